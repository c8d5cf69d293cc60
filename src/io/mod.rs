//! File formats. The readers are methods of the types that they make, such as
//! [`Operator::read_matrix_market`](crate::linalg::Operator::read_matrix_market) and
//! [`Geometry::read`](crate::iga::Geometry::read).

mod geometry;
mod matrix;
mod text;
mod vtk;

pub use geometry::Gluing;
pub use vtk::VtkSeries;
