//! The solver handle.
