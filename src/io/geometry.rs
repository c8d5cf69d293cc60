//! Geometry files.
