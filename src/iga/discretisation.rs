//! A spline space on glued patches, as the forms and the preconditioners see it.

use crate::error::{Result, try_zeros};
use crate::spline::{KnotVector, Patch, Quadrature, padded};

/// The basis on one patch.
pub(crate) struct PatchSpace {
    /// Refined and open, one for each direction.
    pub(crate) knots: Vec<KnotVector>,
    /// Present when the basis is rational: `R_i = w_i B_i / W`, where `W` is the geometry's weight function.
    pub(crate) weights: Option<Vec<f64>>,
    /// Unrefined and open, on the same range of parameters.
    pub(crate) geometry: Patch,
    /// The node of each function, first direction fastest. A patch that is glued to itself repeats nodes.
    pub(crate) nodes: Vec<u32>,
}

/// Unknown `node * components + component` is the coefficient of one component at one node.
///
/// Nodes are numbered as they are first met, patch by patch. So a lone patch that is not glued to itself
/// has the identity numbering.
pub(crate) struct Discretisation {
    pub(crate) patches: Vec<PatchSpace>,
    pub(crate) node_count: usize,
    pub(crate) components: usize,
}

impl PatchSpace {
    /// The number of functions in each direction, padded with ones.
    pub(crate) fn counts(&self) -> [usize; 3] {
        padded(self.knots.iter().map(KnotVector::function_count), 1)
    }

    /// The rule of every integral, `degree + 1` Gauss points an element, padded to three directions.
    pub(crate) fn quadrature(&self) -> Result<[Quadrature; 3]> {
        let rules = self.knots.iter().map(|knots| Quadrature::new(knots, knots.degree() + 1));
        Ok(padded(rules.collect::<Result<Vec<_>>>()?, Quadrature::absent()))
    }

    /// A field as B-spline coefficients, one component after another. For a rational basis these are the
    /// numerators, and the weights follow as the denominator.
    pub(crate) fn splines(&self, field: &[f64], components: usize) -> Result<Vec<f64>> {
        let count = self.nodes.len();
        let mut splines = try_zeros("a field", count * (components + usize::from(self.weights.is_some())))?;
        for (component, spline) in splines.chunks_mut(count).enumerate() {
            for (index, (value, &node)) in spline.iter_mut().zip(&self.nodes).enumerate() {
                let weight = self.weights.as_ref().map_or(1.0, |weights| weights[index]);
                *value = weight
                    * if component < components {
                        field[node as usize * components + component]
                    } else {
                        1.0
                    };
            }
        }
        Ok(splines)
    }
}

impl Discretisation {
    pub(crate) fn unknown_count(&self) -> usize {
        self.node_count * self.components
    }

    pub(crate) fn dimension(&self) -> usize {
        self.patches[0].geometry.dimension()
    }

    pub(crate) fn physical_dimension(&self) -> usize {
        self.patches[0].geometry.physical_dimension()
    }
}
