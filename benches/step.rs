//! The cost of one step.
fn main() {}
