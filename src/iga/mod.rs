//! Isogeometric analysis: a [`Geometry`] of spline patches, a [`Space`] of fields on it, and that space's
//! operators, loads and boundary values.

mod batch;
mod dirichlet;
mod discretisation;
mod face;
mod field;
mod forms;
mod geometry;
mod loads;
mod norms;
mod precondition;
mod projection;
mod space;
mod tessellation;

pub use batch::{Batch, pointwise};
pub use dirichlet::Dirichlet;
pub use field::FieldValues;
pub use forms::{Form, FormBuilder};
pub(crate) use geometry::{Declared, Labels, NamedBoundary, Orientation};
pub use geometry::{Geometry, Side};
pub use loads::BoundaryLoad;
pub use precondition::MassPreconditioner;
pub use space::{Refinement, Space};
pub(crate) use tessellation::Tessellation;
