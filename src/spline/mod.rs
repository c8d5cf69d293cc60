//! B-splines and NURBS.
