//! The distance between a field and a function.

use super::batch::{self, Function};
use super::geometry::{apply_rule, dot, dual_basis};
use super::{Batch, Space};
use crate::error::{Result, ensure};
use crate::spline::{Grid, GridMap, GridValues, MapValues, Quadrature, padded};

const MOST_POINTS: usize = 32;

impl Space {
    /// The L2 norm of `field - exact`. A field of zeros gives the norm of `exact`.
    ///
    /// `points` is the number of Gauss points an element in each direction. The default is the degree plus
    /// two; with one fewer, as GeoPDEs has it, the leading term of the error can vanish at every point.
    pub fn l2_error(
        &self,
        field: &[f64],
        mut exact: impl FnMut(&mut Batch) -> Result<()>,
        points: Option<usize>,
    ) -> Result<f64> {
        self.error(field, &mut exact, None, points)
    }

    /// The full H1 norm of `field - exact`, with `points` as for [`l2_error`](Self::l2_error).
    ///
    /// `gradient` gives the gradient of one component of `exact` after another. On a surface only its
    /// tangential part counts.
    pub fn h1_error(
        &self,
        field: &[f64],
        mut exact: impl FnMut(&mut Batch) -> Result<()>,
        mut gradient: impl FnMut(&mut Batch) -> Result<()>,
        points: Option<usize>,
    ) -> Result<f64> {
        self.error(field, &mut exact, Some(&mut gradient), points)
    }

    fn error(
        &self,
        field: &[f64],
        exact: Function,
        mut gradient: Option<Function>,
        points: Option<usize>,
    ) -> Result<f64> {
        self.check_field("the field", field)?;
        if let Some(points) = points {
            ensure!(
                (1..=MOST_POINTS).contains(&points),
                Argument,
                "points is {points}; it must be 1 to {MOST_POINTS}"
            );
        }
        let (components, dimension) = (self.components(), self.geometry().dimension());
        let axes = self.geometry().physical_dimension();
        let (mut geometry, mut found) = (MapValues::default(), GridValues::default());
        let (mut positions, mut measures, mut wanted, mut total) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
        for patch in &self.discretisation().patches {
            let rules =
                patch.knots.iter().map(|knots| Quadrature::new(knots, points.unwrap_or(knots.degree() + 2)));
            let rules = padded(rules.collect::<Result<Vec<_>>>()?, Quadrature::absent());
            let map = GridMap::new(&patch.geometry, &rules.each_ref().map(|rule| &rule.points))?;
            let (grid, splines) = (Grid::of_rules(&rules[..dimension]), patch.splines(field, components)?);
            for tile in grid.tiles() {
                map.evaluate(&tile, &mut geometry);
                geometry.interleave_positions(&mut positions);
                geometry.measures(&mut measures);
                apply_rule(&rules, &tile, &mut measures);
                grid.evaluate(&splines, &tile, gradient.is_some(), &mut found);
                if patch.weights.is_some() {
                    found.divide_by_last();
                }
                batch::sample(exact, axes, &positions, components, &mut wanted)?;
                for component in 0..components {
                    let pairs = found.value(component).iter().zip(wanted.chunks_exact(components));
                    let terms = pairs
                        .zip(&measures)
                        .map(|((found, wanted), measure)| measure * (found - wanted[component]).powi(2));
                    total += terms.sum::<f64>();
                }
                if let Some(gradient) = &mut gradient {
                    batch::sample(*gradient, axes, &positions, components * axes, &mut wanted)?;
                    total += gradient_error(&geometry, &measures, &found, &wanted, (dimension, axes));
                }
            }
        }
        ensure!(total.is_finite(), BlowUp, "the square of the error overflowed; scale the field down");
        Ok(total.sqrt())
    }
}

/// The integral over a tile of the squared difference of the gradients. It is taken along the tangents,
/// which drops the part of the wanted gradient that is normal to a surface.
fn gradient_error(
    geometry: &MapValues,
    measures: &[f64],
    found: &GridValues,
    wanted: &[f64],
    (dimension, axes): (usize, usize),
) -> f64 {
    let mut total = 0.0;
    let points = geometry.tangents().zip(measures).zip(wanted.chunks_exact(wanted.len() / measures.len()));
    for (point, ((tangents, &measure), wanted)) in
        points.enumerate().filter(|(_, ((_, measure), _))| **measure > 0.0)
    {
        let duals = dual_basis(tangents, dimension);
        for (component, wanted) in wanted.chunks_exact(axes).enumerate() {
            let wanted = std::array::from_fn(|axis| wanted.get(axis).copied().unwrap_or_default());
            let mut difference = [0.0; 3];
            for along in 0..dimension {
                let slope = found.derivative(component, along)[point] - dot(wanted, tangents[along]);
                difference.iter_mut().zip(duals[along]).for_each(|(sum, dual)| *sum += slope * dual);
            }
            total += measure * dot(difference, difference);
        }
    }
    total
}
