//! Load vectors on a space.

use std::ffi::{c_char, c_void};

use super::{field, galpha_field_fn, galpha_space, space_size, with};
use crate::capi::args;
use crate::capi::status::galpha_status;
use crate::error::{Result, bail};
use crate::iga::{BoundaryLoad, Space};

/// One value for each component: the traction on a solid, or the flux c^2 du/dn of a scalar field.
pub const GALPHA_LOAD_TRACTION: i32 = 0;
/// One value, which pushes against the outward normal of a solid.
pub const GALPHA_LOAD_PRESSURE: i32 = 1;
/// For one component after another a vector, whose part along the outward normal acts: the rows of a stress
/// tensor, or c^2 grad u for a scalar field.
pub const GALPHA_LOAD_STRESS: i32 = 2;

/// Adds what `integrate` gives to the host's vector, which is not touched while a callback may run.
unsafe fn add(
    space: *const galpha_space,
    (n, load): (i64, *mut f64),
    integrate: impl FnOnce(&Space) -> Result<Vec<f64>>,
) -> galpha_status {
    // SAFETY: the caller's promise is passed on.
    unsafe {
        with(space, |space| {
            let n = space_size(space, n)?;
            args::slice("load", load, n)?;
            let added = integrate(space)?;
            args::slice_mut("load", load, n)?.iter_mut().zip(added).for_each(|(sum, entry)| *sum += entry);
            Ok(())
        })
    }
}

/// Adds to `load` the load vector of a force per unit volume, which has one value for each component. Pass the
/// sum to galpha_integrator_add_load, or call this inside a force callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_space_add_body_load(
    space: *const galpha_space,
    force: galpha_field_fn,
    user: *mut c_void,
    n: i64,
    load: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe { add(space, (n, load), |space| space.body_load(field("force", force, user)?)) }
}

/// Adds to `load` the load vector of a flux, a traction or a pressure on `boundary`. `kind` is one of the
/// GALPHA_LOAD_ constants, and says what `function` gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_space_add_boundary_load(
    space: *const galpha_space,
    boundary: *const c_char,
    kind: i32,
    function: galpha_field_fn,
    user: *mut c_void,
    n: i64,
    load: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        add(space, (n, load), |space| {
            let kind = match kind {
                GALPHA_LOAD_TRACTION => BoundaryLoad::Traction,
                GALPHA_LOAD_PRESSURE => BoundaryLoad::Pressure,
                GALPHA_LOAD_STRESS => BoundaryLoad::Stress,
                other => bail!(Argument, "kind is {other}; it must be one of the GALPHA_LOAD_ constants"),
            };
            let sides = space.geometry().boundary(args::string("boundary", boundary)?)?;
            space.boundary_load(&sides, kind, field("function", function, user)?)
        })
    }
}
