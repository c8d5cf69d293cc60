//! File formats. The readers are methods of the types that they make, such as
//! [`Operator::read_matrix_market`](crate::linalg::Operator::read_matrix_market) and
//! [`Geometry::read`](crate::iga::Geometry::read).

mod geometry;
mod matrix_entries;
mod matrix_market;
mod matrix_triplets;
mod text;
mod vtk;

pub use geometry::Gluing;
pub use matrix_market::read_matrix_market_vector;
pub use vtk::VtkSeries;
