//! Explicit generalized-α time stepping of order 2, 4, 6 and 8 for `M u'' + C u' + K u = F(t)`.

mod atomic_file;
mod capi;
mod error;
pub mod iga;
pub mod io;
pub mod linalg;
pub mod spline;
pub mod time;

pub use error::{Error, ErrorKind, Result};
pub use linalg::parallel::{set_threads, threads};
