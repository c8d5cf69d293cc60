//! Isogeometric analysis.

mod discretisation;
mod forms;
mod precondition;
