//! The C API: it checks and converts arguments, and holds no numerics.
//!
//! Doc comments here become `galpha.h`, so they address a C programmer. Every function trusts its caller
//! for one thing, stated once at the top of the header: a pointer that is not NULL points to what its
//! type and its length say.

#![allow(unsafe_code, non_camel_case_types, clippy::too_many_arguments)]

mod args;
mod forms;
mod geometry;
mod handle;
mod integrator;
mod library;
mod list;
mod operator;
mod scheme;
mod signal;
mod solver;
mod space;
mod status;
