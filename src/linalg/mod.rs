//! Operators, and solves with them.
//!
//! Inside the library a *block* of `width` vectors is interleaved: entry `i` of vector `c` is at
//! `i * width + c`, so that one pass over a matrix serves them all.

pub(crate) mod aligned;
pub(crate) mod banded;
mod callback;
mod choice;
mod diagonal;
pub(crate) mod entries;
mod factor;
mod inverse;
pub(crate) mod lanczos;
mod lumping;
mod operator;
pub(crate) mod parallel;
mod pcg;
pub(crate) mod prefetch;
mod quad;
pub(crate) mod scratch;
pub(crate) mod simd;
mod solver;
mod sparse;
pub(crate) mod symmetry;
pub(crate) mod team;
pub(crate) mod workers;

pub use entries::{CsrMatrix, Layout};
pub(crate) use inverse::{Inverse, SolveWork};
pub use lumping::Lumping;
pub(crate) use operator::{Csr, Kernel, Preconditioner};
pub use operator::{Operator, Storage};
pub(crate) use solver::SolverOptions;
pub use solver::{Solver, SolverMethod};

/// The widest block: order 8 advances four vectors together.
pub(crate) const MAX_WIDTH: usize = 4;
