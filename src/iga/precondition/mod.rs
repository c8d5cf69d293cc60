//! Mass preconditioners.
