//! Isogeometric analysis.

mod forms;
mod precondition;
