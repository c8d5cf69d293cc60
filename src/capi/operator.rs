//! The operator handle.

use crate::linalg::Operator;

/// A square matrix, stored or matrix-free. It never changes, so threads may share it.
pub struct galpha_operator(pub(super) Operator);
