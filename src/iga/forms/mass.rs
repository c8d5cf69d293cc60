//! A spline mass in any storage, with the preconditioner that it brings.

use std::sync::Arc;

use super::glued::Glued;
use super::rows::Compressed;
use crate::error::Result;
use crate::iga::discretisation::Discretisation;
use crate::iga::precondition::{self, MassPreconditioner};
use crate::linalg::{Csr, Kernel, Preconditioner, Storage};

pub(super) enum Matrix {
    Patches(Box<Glued>),
    /// With the diagonal of each patch's own mass.
    Rows(Compressed, Vec<Vec<f64>>),
}

pub(super) struct Mass {
    pub(super) matrix: Matrix,
    pub(super) discretisation: Arc<Discretisation>,
    pub(super) choice: MassPreconditioner,
}

impl Mass {
    fn kernel(&self) -> &dyn Kernel {
        match &self.matrix {
            Matrix::Patches(glued) => &**glued,
            Matrix::Rows(rows, _) => rows,
        }
    }
}

impl Kernel for Mass {
    fn size(&self) -> usize {
        self.kernel().size()
    }

    fn storage(&self) -> Storage {
        self.kernel().storage()
    }

    fn apply(&self, width: usize, x: &[f64], y: &mut [f64]) -> Result<()> {
        self.kernel().apply(width, x, y)
    }

    fn diagonal(&self) -> Option<Vec<f64>> {
        self.kernel().diagonal()
    }

    fn assemble(&self) -> Result<Csr> {
        self.kernel().assemble()
    }

    fn preconditioner(&self, held: &[bool]) -> Result<Option<Box<dyn Preconditioner>>> {
        let diagonals = match &self.matrix {
            Matrix::Patches(glued) => glued.patch_diagonals()?,
            Matrix::Rows(_, diagonals) => diagonals,
        };
        precondition::build(&self.discretisation, diagonals, self.choice, held, self).map(Some)
    }
}
