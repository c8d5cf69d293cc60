//! Solves with the free rows of a symmetric positive definite operator.

use std::sync::Arc;

use super::callback::BlockFn;
use super::diagonal::scale_rows;
use super::factor::{Analysis, Factor, Reduced, incomplete};
use super::pcg::Pcg;
use super::team::Team;
use super::{Operator, Preconditioner, SolverMethod, SolverOptions, Storage, choice, parallel};
use crate::error::{Error, Result, bail, check_finite, ensure, error, name_unknown};

/// What one solve cost, counted in blocks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SolveWork {
    pub(crate) iterations: u64,
    pub(crate) products: u64,
}

pub(super) enum Engine {
    Direct(Factor),
    Division(Vec<f64>),
    Host(Arc<BlockFn>),
    Iterative(Box<Pcg>),
}

/// The inverse of the submatrix of the unknowns that are not held.
pub(crate) struct Inverse {
    operator: Operator,
    role: String,
    held: Vec<usize>,
    method: SolverMethod,
    engine: Engine,
}

pub(super) fn overflow(role: &str) -> Error {
    error!(BlowUp, "a solve with the {role} matrix left the range of numbers")
}

fn clear_rows(rows: &[usize], width: usize, block: &mut [f64]) {
    for &row in rows {
        block[row * width..][..width].fill(0.0);
    }
}

/// The host's preconditioner or solve, which knows nothing of held rows.
struct Masked {
    function: Arc<BlockFn>,
    held: Vec<usize>,
}

impl Preconditioner for Masked {
    fn apply(&mut self, width: usize, r: &[f64], z: &mut [f64]) -> Result<()> {
        let outcome = self.function.overwrite(width, r, z);
        clear_rows(&self.held, width, z);
        outcome
    }
}

/// The reciprocal diagonal, with zeros on held rows.
fn reciprocals(mut diagonal: Vec<f64>, role: &str, held: &[bool]) -> Result<Vec<f64>> {
    for (i, (entry, &held)) in diagonal.iter_mut().zip(held).enumerate() {
        let is_positive = *entry > 0.0 && entry.recip().is_finite();
        if !held && !is_positive {
            let place = name_unknown(i);
            let error = error!(
                Model,
                "the {role} matrix is not positive definite: its diagonal entry at {place} is {entry:e}"
            );
            return Err(error.at_unknown(i));
        }
        *entry = if held { 0.0 } else { entry.recip() };
    }
    Ok(diagonal)
}

impl Inverse {
    /// `role` names the matrix in messages. Every rank of a team gets the same method, or the same failure.
    pub(crate) fn new(
        operator: &Operator,
        role: &str,
        held: &[bool],
        options: &SolverOptions,
        team: &mut Team,
    ) -> Result<Self> {
        let held_rows: Vec<usize> = (0..held.len()).filter(|&i| held[i]).collect();
        let masked = |function: &Arc<BlockFn>| -> Box<dyn Preconditioner> {
            Box::new(Masked { function: Arc::clone(function), held: held_rows.clone() })
        };
        let examine = || {
            operator.check_symmetric(role)?;
            let weights =
                operator.diagonal().map(|diagonal| reciprocals(diagonal, role, held)).transpose()?;
            let own = match (options.method, &operator.host_preconditioner) {
                (SolverMethod::Automatic | SolverMethod::OwnPreconditioner, Some(host)) => Some(masked(host)),
                (SolverMethod::Automatic | SolverMethod::OwnPreconditioner, None) => {
                    operator.kernel().preconditioner(held)?
                }
                _ => None,
            };
            Ok((weights, own))
        };
        let (weights, own) = team.agree(examine())?;

        let mut counts = [
            operator.storage() != Storage::Diagonal,
            operator.host_solve.is_none(),
            own.is_none(),
            weights.is_none(),
            !held_rows.is_empty(),
        ]
        .map(f64::from);
        team.sum(&mut counts)?;
        let [is_diagonal, has_solve, has_own, has_weights, all_free] = counts.map(|count| count == 0.0);
        let weights = weights.filter(|_| has_weights);
        let weights = weights.unwrap_or_else(|| held.iter().map(|&held| f64::from(!held)).collect());

        let finish = |method, engine| Self {
            operator: operator.clone(),
            role: role.to_owned(),
            held: held_rows.clone(),
            method,
            engine,
        };
        let is_stored =
            matches!(operator.storage(), Storage::Csr | Storage::Blocked) && !team.is_distributed();
        let method = match options.method {
            SolverMethod::Automatic if has_solve => SolverMethod::HostSolve,
            SolverMethod::Automatic if has_own => SolverMethod::OwnPreconditioner,
            SolverMethod::Automatic if is_diagonal => SolverMethod::Division,
            SolverMethod::Automatic if is_stored => {
                let (method, engine) = choice::cheapest(operator.kernel(), role, held, &weights, options)?;
                return Ok(finish(method, engine));
            }
            SolverMethod::Automatic if has_weights => SolverMethod::Jacobi,
            SolverMethod::Automatic => SolverMethod::Unpreconditioned,
            chosen => chosen,
        };
        let iterative = |weights, preconditioner| {
            Ok(Engine::Iterative(Box::new(Pcg::new(role, weights, preconditioner, options)?)))
        };
        let reduce = || Reduced::new(operator.kernel().assemble()?, held);
        let build = || match (method, &operator.host_solve) {
            (SolverMethod::Division, _) => {
                ensure!(
                    is_diagonal,
                    Unsupported,
                    "division needs a diagonal matrix, and the {role} matrix is not; lump it, or choose another method"
                );
                Ok(Engine::Division(weights))
            }
            (SolverMethod::Cholesky, _) => Ok(Engine::Direct(Analysis::new(&reduce()?)?.factorise(role)?)),
            (SolverMethod::IncompleteCholesky, _) => {
                iterative(weights, Some(Box::new(incomplete(&reduce()?, role)?)))
            }
            (SolverMethod::HostSolve, Some(solve)) if all_free => Ok(Engine::Host(Arc::clone(solve))),
            (SolverMethod::HostSolve, Some(solve)) => iterative(weights, Some(masked(solve))),
            (SolverMethod::HostSolve, None) => {
                bail!(Unsupported, "the {role} matrix has no solve of the host's attached to it")
            }
            (SolverMethod::OwnPreconditioner, _) => {
                ensure!(
                    has_own,
                    Unsupported,
                    "the {role} matrix brings no preconditioner; attach one, or choose another method"
                );
                iterative(weights, own)
            }
            (SolverMethod::Unpreconditioned, _) => {
                iterative(weights, has_weights.then(|| Box::new(Identity) as _))
            }
            _ => {
                ensure!(
                    has_weights,
                    Unsupported,
                    "Jacobi's preconditioner needs the diagonal of the {role} matrix; give it with the callback"
                );
                iterative(weights, None)
            }
        };
        Ok(finish(method, team.agree(build())?))
    }

    /// Never `Automatic`.
    pub(crate) fn method(&self) -> SolverMethod {
        self.method
    }

    pub(crate) fn uses_guess(&self) -> bool {
        match &self.engine {
            Engine::Direct(_) | Engine::Division(_) => false,
            Engine::Host(_) => true,
            Engine::Iterative(pcg) => pcg.uses_guess,
        }
    }

    /// For a division, the reciprocal diagonal with zeros on held rows.
    pub(crate) fn reciprocals(&self) -> Option<&[f64]> {
        if let Engine::Division(reciprocals) = &self.engine { Some(reciprocals) } else { None }
    }

    /// Solves for a block. `x` holds the first guess. Held rows are ignored in both, and come back zero.
    pub(crate) fn solve(
        &mut self,
        width: usize,
        b: &[f64],
        x: &mut [f64],
        team: &mut Team,
    ) -> Result<SolveWork> {
        match &mut self.engine {
            Engine::Division(reciprocals) => scale_rows(reciprocals, width, b, x),
            Engine::Direct(factor) => factor.solve(width, b, x),
            Engine::Host(solve) => team.defer(solve.update(width, b, x))?,
            Engine::Iterative(pcg) => {
                clear_rows(&self.held, width, x);
                let stays_here = self.operator.calls_host() || team.is_distributed();
                let (matrix, work) = (self.operator.kernel(), if stays_here { 0 } else { 32 * b.len() });
                return parallel::enter(work, || pcg.solve(matrix, width, b, x, team));
            }
        }
        team.defer(check_finite("x", x).map_err(|_| overflow(&self.role)))?;
        Ok(SolveWork::default())
    }
}

struct Identity;

impl Preconditioner for Identity {
    fn apply(&mut self, _width: usize, r: &[f64], z: &mut [f64]) -> Result<()> {
        z.copy_from_slice(r);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::entries;

    #[test]
    fn columns_of_any_scale_are_solved_together() {
        const SCALES: [f64; 4] = [1e250, 1e-250, 0.0, 1.0];
        let (nodes, team) = (37, &mut Team::default());
        for copies in 1..=3 {
            let n = nodes * copies;
            let pairs = (0..n * n).map(|at| (at / n, at % n)).filter(|(i, j)| i % copies == j % copies);
            let band = pairs.map(|(i, j): (usize, usize)| {
                (i, j, *[5.0, 1.0, 0.0, 0.5, 0.0, 0.0, 0.7].get(i.abs_diff(j) / copies).unwrap_or(&0.0))
            });
            let operator = entries::gather(n, band).and_then(Operator::store).unwrap();
            let held: Vec<bool> = (0..n).map(|i| i / copies == 4).collect();
            for method in [SolverMethod::Cholesky, SolverMethod::Jacobi, SolverMethod::IncompleteCholesky] {
                let options = SolverOptions { method, ..Default::default() };
                let mut inverse = Inverse::new(&operator, "mass", &held, &options, team).unwrap();
                for width in [4, 1, 3, 2] {
                    let entry =
                        |at: usize| f64::from(!held[at / width]) * SCALES[at % width] * team.noise(1, at);
                    let exact: Vec<f64> = (0..n * width).map(entry).collect();
                    let (mut b, mut x) = (vec![0.0; n * width], vec![1.0; n * width]);
                    operator.kernel().apply(width, &exact, &mut b).unwrap();
                    inverse.solve(width, &b, &mut x, team).unwrap();
                    let is_close = |at: usize| (x[at] - exact[at]).abs() <= 1e-10 * SCALES[at % width];
                    assert!((0..n * width).all(is_close), "{method:?}, {copies} copies, width {width}");
                }
            }
        }
    }
}
