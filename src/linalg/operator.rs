//! The operator handle, and the traits behind it.

use std::sync::Arc;

use crate::error::Result;

/// A whole sparse matrix by rows, with sorted and distinct columns in each.
pub(crate) type Csr = sprs::CsMatI<f64, u32, usize>;

/// How an operator holds its data and forms a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    /// A diagonal.
    Diagonal = 1,
    /// Compressed sparse rows.
    Csr,
    /// Dense node blocks, or one triangle of a symmetric matrix, or both.
    Blocked,
    /// The host's callback.
    Callback,
    /// Sum factorisation over the quadrature points of spline patches.
    SumFactorised,
    /// A short sum of Kronecker products on spline patches.
    Kronecker,
}

/// A square linear map that applies to a block of vectors.
pub(crate) trait Kernel: Send + Sync {
    fn size(&self) -> usize;

    fn storage(&self) -> Storage;

    /// Overwrites the block `y` with `A x`, without allocating. `width` is 1 to `MAX_WIDTH`.
    fn apply(&self, width: usize, x: &[f64], y: &mut [f64]) -> Result<()>;

    /// The diagonal, which only a callback may lack.
    fn diagonal(&self) -> Option<Vec<f64>>;

    /// The entries. A callback has none, and gives an error.
    fn assemble(&self) -> Result<Csr>;

    /// The preconditioner that the operator brings for the unknowns that are not `held`.
    fn preconditioner(&self, _held: &[bool]) -> Result<Option<Box<dyn Preconditioner>>> {
        Ok(None)
    }
}

/// A symmetric positive definite approximation to the inverse of an operator on its free unknowns.
pub(crate) trait Preconditioner: Send {
    /// Overwrites the block `z` with `P⁻¹ r`, without allocating. Held rows are zero in both.
    fn apply(&mut self, width: usize, r: &[f64], z: &mut [f64]) -> Result<()>;
}

/// A square matrix, stored or matrix-free. Clones share the data.
#[derive(Clone)]
pub struct Operator {
    kernel: Arc<dyn Kernel>,
}

impl Operator {
    pub(crate) fn from_kernel(kernel: impl Kernel + 'static) -> Self {
        Self { kernel: Arc::new(kernel) }
    }

    pub(crate) fn kernel(&self) -> &dyn Kernel {
        &*self.kernel
    }

    /// The number of rows, and of columns.
    pub fn size(&self) -> usize {
        self.kernel.size()
    }

    /// How the operator holds its data.
    pub fn storage(&self) -> Storage {
        self.kernel.storage()
    }
}
