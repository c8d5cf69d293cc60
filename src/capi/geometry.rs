//! The geometry handle.
