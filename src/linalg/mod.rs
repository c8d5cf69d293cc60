//! Operators, and solves with them.
//!
//! Inside the library a *block* of `width` vectors is interleaved: entry `i` of vector `c` is at
//! `i * width + c`, so that one pass over a matrix serves them all.

mod operator;
pub(crate) mod parallel;
pub(crate) mod scratch;
pub(crate) mod simd;
pub(crate) mod team;

pub(crate) use operator::{Csr, Kernel, Preconditioner};
pub use operator::{Operator, Storage};

/// The widest block: order 8 advances four vectors together.
pub(crate) const MAX_WIDTH: usize = 4;
