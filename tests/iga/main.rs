//! Splines, geometries and fields.

#[path = "../common/mod.rs"]
mod common;

mod fields;
mod files;
mod gluing;
mod samples;
mod shapes;
mod splines;
mod statics;
mod waves;
