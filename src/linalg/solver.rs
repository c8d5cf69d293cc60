//! Solves with a mass matrix on its own, and the options that every solve takes.

use super::team::Team;
use super::{Inverse, Operator};
use crate::error::{Result, check_finite, check_length, ensure, try_zeros};

/// A way to solve with a symmetric positive definite operator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolverMethod {
    /// The library chooses, from what the operator brings, its structure and the predicted fill.
    #[default]
    Automatic = 0,
    /// Division by a diagonal matrix.
    Division,
    /// A sparse Cholesky factorisation.
    Cholesky,
    /// Conjugate gradients, preconditioned by the diagonal.
    Jacobi,
    /// Conjugate gradients, preconditioned by IC(0), which is shifted if it breaks down.
    IncompleteCholesky,
    /// Conjugate gradients with the operator's preconditioner: the host's, or that of a spline mass.
    OwnPreconditioner,
    /// The solve that the host attached to the operator.
    HostSolve,
    /// Conjugate gradients with no preconditioner.
    Unpreconditioned,
}

#[derive(Clone, Debug)]
pub(crate) struct SolverOptions {
    pub(super) method: SolverMethod,
    pub(super) tolerance: f64,
    pub(super) max_iterations: usize,
}

impl Default for SolverOptions {
    fn default() -> Self {
        Self { method: SolverMethod::Automatic, tolerance: 1e-12, max_iterations: 10_000 }
    }
}

impl SolverOptions {
    pub(crate) fn set_method(&mut self, method: SolverMethod) {
        self.method = method;
    }

    pub(crate) fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        ensure!(
            (1e-16..1.0).contains(&tolerance),
            Argument,
            "the solver's tolerance is {tolerance:e}; it must be at least 1e-16 and below 1"
        );
        self.tolerance = tolerance;
        Ok(())
    }

    pub(crate) fn set_max_iterations(&mut self, count: usize) -> Result<()> {
        ensure!(count > 0, Argument, "the limit on iterations is 0; it must be 1 or more");
        self.max_iterations = count;
        Ok(())
    }
}

/// Solves `M x = b` for a symmetric positive definite `M`, as the integrator does.
///
/// Each setter prepares the solve again, and leaves the solver as it was if that fails.
///
/// ```
/// use galpha::linalg::{Operator, Solver};
///
/// let mut solver = Solver::new(&Operator::from_dense(2, &[2.0, 1.0, 1.0, 2.0])?)?;
/// let mut x = [0.0; 2];
/// solver.solve(&[4.0, 5.0], &mut x)?;
/// assert!((x[0] - 1.0).abs() < 1e-12 && (x[1] - 2.0).abs() < 1e-12);
/// # Ok::<(), galpha::Error>(())
/// ```
pub struct Solver {
    operator: Operator,
    options: SolverOptions,
    fixed: Vec<bool>,
    inverse: Inverse,
    /// The caller's `x` changes only once the solve has succeeded.
    draft: Vec<f64>,
}

impl Solver {
    /// Chooses a method and prepares it.
    pub fn new(mass: &Operator) -> Result<Self> {
        Self::prepare(mass, SolverOptions::default(), try_zeros("the solver", mass.size())?)
    }

    fn prepare(operator: &Operator, options: SolverOptions, fixed: Vec<bool>) -> Result<Self> {
        let inverse = Inverse::new(operator, "mass", &fixed, &options, &mut Team::default())?;
        let draft = try_zeros("the solver", operator.size())?;
        Ok(Self { operator: operator.clone(), options, fixed, inverse, draft })
    }

    fn change(&mut self, change: impl FnOnce(&mut SolverOptions) -> Result<()>) -> Result<()> {
        let mut options = self.options.clone();
        change(&mut options)?;
        *self = Self::prepare(&self.operator, options, self.fixed.clone())?;
        Ok(())
    }

    /// Overrides the automatic choice.
    pub fn set_method(&mut self, method: SolverMethod) -> Result<()> {
        self.change(|options| {
            options.set_method(method);
            Ok(())
        })
    }

    /// Sets the relative residual at which an iteration stops. The default is 1e-12.
    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        self.change(|options| options.set_tolerance(tolerance))
    }

    /// Sets the number of iterations after which a solve fails. The default is 10,000.
    pub fn set_max_iterations(&mut self, count: usize) -> Result<()> {
        self.change(|options| options.set_max_iterations(count))
    }

    /// Holds these unknowns at zero and leaves their equations out, in place of any fixed before.
    pub fn set_fixed(&mut self, unknowns: &[usize]) -> Result<()> {
        let n = self.operator.size();
        let mut fixed = vec![false; n];
        for &unknown in unknowns {
            ensure!(
                unknown < n,
                Argument,
                "unknown {unknown} cannot be fixed: there are {n}, counted from 0"
            );
            fixed[unknown] = true;
        }
        *self = Self::prepare(&self.operator, self.options.clone(), fixed)?;
        Ok(())
    }

    /// The number of unknowns, fixed ones included.
    pub fn size(&self) -> usize {
        self.operator.size()
    }

    /// The method in use, which is never `Automatic`.
    pub fn method(&self) -> SolverMethod {
        self.inverse.method()
    }

    /// Solves from the first guess in `x`, and returns the iterations, which are 0 for a direct method.
    /// A failure leaves `x` as it was.
    pub fn solve(&mut self, b: &[f64], x: &mut [f64]) -> Result<usize> {
        check_length("b", b.len(), self.draft.len())?;
        check_length("x", x.len(), self.draft.len())?;
        check_finite("b", b)?;
        check_finite("the first guess x", x)?;
        self.draft.copy_from_slice(x);
        let work = self.inverse.solve(1, b, &mut self.draft, &mut Team::default())?;
        check_finite("x", &self.draft).map_err(|_| super::inverse::overflow("mass"))?;
        x.copy_from_slice(&self.draft);
        Ok(work.iterations as usize)
    }
}
