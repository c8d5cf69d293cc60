//! Isogeometric analysis.

mod batch;
mod discretisation;
mod forms;
mod geometry;
mod precondition;
mod space;

pub use batch::{Batch, pointwise};
pub use geometry::{Geometry, Side};
pub use precondition::MassPreconditioner;
pub use space::{Refinement, Space};
