//! Time stepping: the [`Integrator`], its loads, and the analysis of its [`Scheme`].

mod accuracy;
mod analysis;
mod checkpoint;
mod drive;
mod engine;
mod integrator;
mod jumps;
mod model;
mod observer;
mod output;
mod ring;
mod run;
mod scheme;
mod settling;
mod signal;
mod stability;
mod stencil;
mod sweep;
mod system;

pub use analysis::Response;
pub use engine::Work;
pub use integrator::Integrator;
pub use observer::Observer;
pub use output::{Energy, State};
pub use scheme::{Block, DEFAULT_RHO, Scheme};
pub use signal::{Outside, Signal};
