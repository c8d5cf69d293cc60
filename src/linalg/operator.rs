//! The operator handle, and the traits behind it.

use std::sync::Arc;

use super::callback::{BlockFn, Callback};
use super::diagonal::Diagonal;
use super::entries::{self, CsrMatrix, Layout};
use super::sparse::Sparse;
use super::symmetry::Asymmetry;
use crate::error::{Result, check_finite, check_length, ensure};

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

    /// Whether a product runs the host's code, and so must stay on the calling thread.
    fn calls_host(&self) -> bool {
        self.storage() == Storage::Callback
    }

    /// The pair of entries furthest from symmetry, if the kernel knows of one.
    fn asymmetry(&self) -> Option<Asymmetry> {
        None
    }
}

/// A symmetric positive definite approximation to the inverse of an operator on its free unknowns.
pub(crate) trait Preconditioner: Send {
    /// Overwrites the block `z` with `P⁻¹ r`, without allocating. Held rows are zero in both.
    fn apply(&mut self, width: usize, r: &[f64], z: &mut [f64]) -> Result<()>;
}

/// A square matrix, stored or matrix-free. Clones share the data.
///
/// ```
/// use galpha::linalg::{Layout, Operator};
///
/// let k = Operator::from_triplets(2, &[0, 1, 1], &[0, 0, 1], &[2.0, -1.0, 2.0], Layout::TRIANGLE)?;
/// let mut y = [0.0; 2];
/// k.apply(&[1.0, 3.0], &mut y)?;
/// assert_eq!(y, [-1.0, 5.0]);
/// # Ok::<(), galpha::Error>(())
/// ```
#[derive(Clone)]
pub struct Operator {
    kernel: Arc<dyn Kernel>,
    pub(super) host_preconditioner: Option<Arc<BlockFn>>,
    pub(super) host_solve: Option<Arc<BlockFn>>,
}

impl std::fmt::Debug for Operator {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Operator");
        fields.field("size", &self.size()).field("storage", &self.storage()).finish_non_exhaustive()
    }
}

impl Operator {
    pub(crate) fn from_kernel(kernel: impl Kernel + 'static) -> Self {
        Self { kernel: Arc::new(kernel), host_preconditioner: None, host_solve: None }
    }

    /// Stores a square matrix in the form whose product is fastest.
    pub(crate) fn store(matrix: Csr) -> Result<Self> {
        if entries::triplets(&matrix).all(|(row, column, value)| row == column || value == 0.0) {
            return Ok(Self::from_kernel(Diagonal(entries::diagonal(&matrix))));
        }
        Sparse::new(&matrix).map(Self::from_kernel)
    }

    /// An `n` by `n` matrix from compressed sparse rows. Columns may come in any order, and repeated
    /// entries are summed.
    pub fn from_csr<I: Copy + TryInto<i64>>(
        n: usize,
        row_starts: &[I],
        columns: &[I],
        values: &[f64],
        layout: Layout,
    ) -> Result<Self> {
        entries::from_compressed(n, row_starts, columns, values, layout, false).and_then(Self::store)
    }

    /// An `n` by `n` matrix from compressed sparse columns. Rows may come in any order, and repeated
    /// entries are summed.
    pub fn from_csc<I: Copy + TryInto<i64>>(
        n: usize,
        column_starts: &[I],
        rows: &[I],
        values: &[f64],
        layout: Layout,
    ) -> Result<Self> {
        entries::from_compressed(n, column_starts, rows, values, layout, true).and_then(Self::store)
    }

    /// An `n` by `n` matrix from entries in any order. Repeated entries are summed.
    pub fn from_triplets<I: Copy + TryInto<i64>>(
        n: usize,
        rows: &[I],
        columns: &[I],
        values: &[f64],
        layout: Layout,
    ) -> Result<Self> {
        entries::from_triplets(n, rows, columns, values, layout).and_then(Self::store)
    }

    /// An `n` by `n` matrix from all its entries, one row after another.
    pub fn from_dense(n: usize, values: &[f64]) -> Result<Self> {
        entries::from_dense(n, values, false).and_then(Self::store)
    }

    /// A diagonal matrix, such as a lumped mass. It may be empty, for a rank that holds no rows.
    pub fn from_diagonal(values: &[f64]) -> Result<Self> {
        entries::check_limit(values.len())?;
        check_finite("the diagonal", values)?;
        Ok(Self::from_kernel(Diagonal(values.to_vec())))
    }

    /// A matrix-free operator. `product(count, x, y)` writes `A x` into `y`, which arrives zeroed, for
    /// `count` vectors of `n` entries that follow one another. It runs only on the calling thread.
    ///
    /// With its `diagonal`, a mass gets a Jacobi preconditioner and may have massless unknowns.
    pub fn from_fn(
        n: usize,
        diagonal: Option<&[f64]>,
        product: impl Fn(usize, &[f64], &mut [f64]) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        if let Some(diagonal) = diagonal {
            check_length("the diagonal", diagonal.len(), n)?;
            check_finite("the diagonal", diagonal)?;
        }
        let product = BlockFn::new("operator", n, product)?;
        Ok(Self::from_kernel(Callback { product, diagonal: diagonal.map(<[f64]>::to_vec) }))
    }

    /// The same matrix with the host's preconditioner, which solves with it then use.
    ///
    /// `precondition(count, r, z)` writes `P⁻¹ r` into `z`, with vectors as in [`from_fn`](Self::from_fn).
    /// `P` must be symmetric, positive definite and the same in every call.
    pub fn with_preconditioner(
        &self,
        precondition: impl Fn(usize, &[f64], &mut [f64]) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        let function = BlockFn::new("preconditioner", self.size(), precondition)?;
        Ok(Self { host_preconditioner: Some(Arc::new(function)), ..self.clone() })
    }

    /// The same matrix with the host's own solve, which is trusted to be accurate.
    ///
    /// `solve(count, b, x)` writes `A⁻¹ b` into `x`, which arrives holding a first guess, with vectors as
    /// in [`from_fn`](Self::from_fn). Where unknowns are fixed it preconditions conjugate gradients.
    pub fn with_solve(
        &self,
        solve: impl Fn(usize, &[f64], &mut [f64]) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        let function = BlockFn::new("solve", self.size(), solve)?;
        Ok(Self { host_solve: Some(Arc::new(function)), ..self.clone() })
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

    /// The diagonal, which only a callback may lack.
    pub fn diagonal(&self) -> Option<Vec<f64>> {
        self.kernel.diagonal()
    }

    /// The entries, which only a callback lacks. A matrix-free spline operator is assembled for this.
    pub fn to_csr(&self) -> Result<CsrMatrix> {
        self.kernel.assemble().map(CsrMatrix::new)
    }

    /// Overwrites `y` with `A x`.
    pub fn apply(&self, x: &[f64], y: &mut [f64]) -> Result<()> {
        check_length("x", x.len(), self.size())?;
        check_length("y", y.len(), self.size())?;
        check_finite("x", x)?;
        self.kernel.apply(1, x, y)?;
        ensure!(check_finite("y", y).is_ok(), BlowUp, "the product overflowed; scale the matrix or x");
        Ok(())
    }

    /// Whether a product or a solve may run the host's code.
    pub(crate) fn calls_host(&self) -> bool {
        self.kernel.calls_host() || self.host_preconditioner.is_some() || self.host_solve.is_some()
    }

    /// Refuses stored entries that are unsymmetric beyond rounding. `role` is "mass", "stiffness" or the like.
    pub(crate) fn check_symmetric(&self, role: &str) -> Result<()> {
        self.kernel.asymmetry().map_or(Ok(()), |asymmetry| asymmetry.check(role))
    }
}
