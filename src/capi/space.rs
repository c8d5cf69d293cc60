//! The space handle.
