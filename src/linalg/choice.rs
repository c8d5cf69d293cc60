//! The automatic choice of a solve for a stored matrix.
//!
//! Costs are modelled and iterations are counted, but nothing is timed, so the choice is the same on every
//! run and for any number of threads. The unit is the time of one factor entry in a Cholesky solve.

use super::factor::{Analysis, Reduced, incomplete};
use super::inverse::Engine;
use super::pcg::Pcg;
use super::team::Team;
use super::{Kernel, SolverMethod, SolverOptions};
use crate::error::{ErrorKind, Result};

/// A stored entry in a product, and in the two sweeps of IC(0).
const PRODUCT_ENTRY: f64 = 1.0;
const INCOMPLETE_ENTRY: f64 = 1.4;
/// A row's share of the triangular sweeps, beyond its entries.
const FACTOR_ROW: f64 = 6.0;
/// An unknown's share of the vector sweeps in one iteration.
const SWEEPS: f64 = 2.0;
/// The square of a column's length, in the factorisation.
const FACTORISATION: f64 = 0.03;
/// The solves over which the factorisation is spread.
const SOLVES: f64 = 1000.0;
/// An iteration's start costs about as much as this many steps of Jacobi's.
const START: f64 = 1.5;
/// A larger factor, of about 4 GB while it is made, is used only on request.
const MOST_FILL: f64 = 2e8;
/// A trial is given up after this many iterations.
const LONGEST_TRIAL: f64 = 500.0;

/// The iterations that a solve from zero takes on a rough right-hand side, unless they are over `most`.
fn trial(pcg: &mut Pcg, matrix: &dyn Kernel, weights: &[f64], most: f64) -> Result<Option<f64>> {
    let mut team = Team::default();
    let entry =
        |(i, &weight): (usize, &f64)| if weight == 0.0 { 0.0 } else { team.noise(0, i) / weight.sqrt() };
    let b: Vec<f64> = weights.iter().enumerate().map(entry).collect();
    let limit = std::mem::replace(&mut pcg.max_iterations, most.min(LONGEST_TRIAL) as usize);
    let outcome = pcg.solve(matrix, 1, &b, &mut vec![0.0; b.len()], &mut team);
    pcg.max_iterations = limit;
    match outcome {
        Ok(work) => Ok(Some(work.iterations as f64)),
        Err(error) if error.kind() == ErrorKind::NoConvergence => Ok(None),
        Err(error) => Err(error),
    }
}

/// Prepares the method whose solves cost least. `weights` is the reciprocal diagonal, zero on held rows.
pub(super) fn cheapest(
    matrix: &dyn Kernel,
    role: &str,
    held: &[bool],
    weights: &[f64],
    options: &SolverOptions,
) -> Result<(SolverMethod, Engine)> {
    let reduced = Reduced::new(matrix.assemble()?, held)?;
    let analysis = Analysis::new(&reduced)?;
    let (rows, entries) = (reduced.rows() as f64, reduced.entries() as f64);
    let (fill, squares) = analysis
        .column_counts()
        .fold((0.0, 0.0), |(fill, squares), count| (fill + count as f64, squares + (count as f64).powi(2)));
    let fits = fill <= MOST_FILL;
    let direct_cost =
        if fits { fill + FACTOR_ROW * rows + FACTORISATION * squares / SOLVES } else { f64::INFINITY };
    let jacobi_step = PRODUCT_ENTRY * entries + SWEEPS * rows * reduced.copies as f64;
    let incomplete_step = jacobi_step + INCOMPLETE_ENTRY * entries + FACTOR_ROW * rows;
    let start = START * jacobi_step;

    let iterative = || -> Result<Option<(SolverMethod, Pcg)>> {
        // A direct solve is exact and proves the matrix definite, so an iteration must beat it clearly.
        let mut budget = direct_cost / 1.25 - start;
        if rows == 0.0 || budget < incomplete_step {
            return Ok(None);
        }
        let factor = Box::new(incomplete(&reduced, role)?);
        let mut pcg = Pcg::new(role, weights.to_vec(), Some(factor), options)?;
        let count = trial(&mut pcg, matrix, weights, budget / incomplete_step)?;
        if let Some(count) = count {
            budget = count * incomplete_step;
            // On a tensor grid IC(0) is exact, and a guess would only cost its product.
            pcg.uses_guess = count > 1.0;
        }
        let mut jacobi = Pcg::new(role, weights.to_vec(), None, options)?;
        if trial(&mut jacobi, matrix, weights, budget / jacobi_step)?.is_some() {
            return Ok(Some((SolverMethod::Jacobi, jacobi)));
        }
        Ok((count.is_some() || !fits).then_some((SolverMethod::IncompleteCholesky, pcg)))
    };
    match iterative() {
        Ok(Some((method, pcg))) => Ok((method, Engine::Iterative(Box::new(pcg)))),
        Err(error) if !fits => Err(error),
        // Where an iteration found the matrix indefinite, the factorisation names an unknown.
        _ => Ok((SolverMethod::Cholesky, Engine::Direct(analysis.factorise(role)?))),
    }
}
