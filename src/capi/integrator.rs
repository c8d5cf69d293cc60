//! The integrator handle.
