//! Mass preconditioners.
//!
//! Each is a set of [`Block`]s: grids of functions on which the mass is close to a diagonally scaled
//! Kronecker product. They differ in which grids they take, and in the one-dimensional masses.

mod block;
mod entities;
mod line;
mod sweeps;

use block::{Block, Component};
use sweeps::Sweeps;

use super::discretisation::Discretisation;
use crate::error::{Result, ensure, error};
use crate::linalg::banded::Band;
use crate::linalg::{Kernel, Preconditioner};

/// The preconditioner that a spline mass brings to conjugate gradients.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MassPreconditioner {
    /// The best that the library has, which is now [`Orthogonalised`](Self::Orthogonalised).
    #[default]
    Automatic,
    /// The Kronecker product of the parametric masses, scaled to the true diagonal. For one patch only.
    Kronecker,
    /// The sum of each patch's Kronecker preconditioner: additive Schwarz.
    Schwarz,
    /// Kronecker solves on interiors, faces, edges and vertices that are made orthogonal to each other,
    /// with masses that follow the Jacobian. On a lone patch this is one solve.
    Orthogonalised,
}

impl MassPreconditioner {
    /// Refuses a choice that does not suit the space.
    pub(crate) fn check(self, discretisation: &Discretisation) -> Result<()> {
        let patches = discretisation.patches.len();
        ensure!(
            self != Self::Kronecker || patches == 1,
            Argument,
            "the Kronecker preconditioner is for one patch, but the space has {patches}; choose the Schwarz \
             or the orthogonalised one"
        );
        Ok(())
    }
}

/// The preconditioner for the unknowns that are not `held`. `patch_diagonals` has the diagonal of each
/// patch's own scalar mass, in its local numbering.
pub(crate) fn build(
    discretisation: &Discretisation,
    patch_diagonals: &[Vec<f64>],
    choice: MassPreconditioner,
    held: &[bool],
    mass: &dyn Kernel,
) -> Result<Box<dyn Preconditioner>> {
    choice.check(discretisation)?;
    let (patches, count) = (&discretisation.patches, discretisation.components);
    let components = (0..count).map(|index| Component { index, count, held });
    let mut levels: [Vec<Block>; 4] = Default::default();
    if let MassPreconditioner::Kronecker | MassPreconditioner::Schwarz = choice {
        // The diagonal of the whole mass: a patch's own would count shared functions several times over.
        let diagonal = mass.diagonal().ok_or_else(|| error!(Internal, "a spline mass has no diagonal"))?;
        for patch in patches {
            let masses = line::parametric_masses(patch)?;
            for component in components.clone() {
                let own = patch.nodes.iter().map(|&node| diagonal[component.unknown(node)]).collect();
                let cuts = entities::held_sides(patch, component);
                levels[0].extend(Block::new(&masses, &cuts, &patch.nodes, own, component)?);
            }
        }
    } else {
        let masses = patches.iter().map(line::weighted_masses).collect::<Result<Vec<Vec<Band>>>>()?;
        for component in components {
            entities::add_blocks(discretisation, &masses, patch_diagonals, component, &mut levels)?;
        }
    }
    Ok(Box::new(Sweeps::new(levels, count)))
}
