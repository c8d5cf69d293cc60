//! The scheme handle.
