//! Projection, evaluation and errors.

use std::ffi::{c_char, c_void};

use super::boundary::dirichlet;
use super::{field, galpha_field_fn, galpha_space, optional_count, space_size, with};
use crate::capi::status::galpha_status;
use crate::capi::{args, list};
use crate::error::Result;
use crate::iga::FieldValues;

unsafe fn give(found: &FieldValues, values: *mut f64, gradients: *mut f64) -> Result<()> {
    // SAFETY: the caller's promise is passed on.
    unsafe {
        list::give_optional("values", found.values(), values)?;
        list::give_optional("gradients", found.gradients(), gradients)
    }
}

/// Sets `u` to the L2 projection of `function`, which has one value for each component.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_space_project(
    space: *const galpha_space,
    function: galpha_field_fn,
    user: *mut c_void,
    n: i64,
    u: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(space, |space| {
            let n = space_size(space, n)?;
            let projected = space.project(field("function", function, user)?)?;
            args::slice_mut("u", u, n).map(|u| u.copy_from_slice(&projected))
        })
    }
}

/// As galpha_space_project, among the fields that have galpha_space_boundary_values of `function` on `boundary`.
/// This is the initial state that agrees with the boundary data.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_space_project_with_boundary(
    space: *const galpha_space,
    boundary: *const c_char,
    component: i32,
    function: galpha_field_fn,
    user: *mut c_void,
    n: i64,
    u: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(space, |space| {
            let n = space_size(space, n)?;
            let projected = space.project_with_boundary(
                &mut dirichlet(space, boundary, component)?,
                field("function", function, user)?,
            )?;
            args::slice_mut("u", u, n).map(|u| u.copy_from_slice(&projected))
        })
    }
}

/// The field `u` at `count` points of `physical_dimension` coordinates. For one point after another, `values` gets
/// the components, and `gradients` the `physical_dimension` derivatives of one component after another. Either
/// output may be NULL. A gradient is not finite where the geometry is singular. A point outside is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_space_evaluate(
    space: *const galpha_space,
    n: i64,
    u: *const f64,
    count: i64,
    points: *const f64,
    values: *mut f64,
    gradients: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(space, |space| {
            let len = args::size("count", count)?.saturating_mul(space.geometry().physical_dimension());
            let u = args::slice("u", u, space_size(space, n)?)?;
            give(&space.evaluate(u, args::slice("points", points, len)?)?, values, gradients)
        })
    }
}

/// As galpha_space_evaluate, at `count` points of one patch, each given by its `dimension` parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_space_evaluate_on_patch(
    space: *const galpha_space,
    n: i64,
    u: *const f64,
    patch: i64,
    count: i64,
    parameters: *const f64,
    values: *mut f64,
    gradients: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(space, |space| {
            let len = args::size("count", count)?.saturating_mul(space.geometry().dimension());
            let (u, patch) = (args::slice("u", u, space_size(space, n)?)?, args::size("patch", patch)?);
            give(
                &space.evaluate_on_patch(u, patch, args::slice("parameters", parameters, len)?)?,
                values,
                gradients,
            )
        })
    }
}

/// The L2 norm of `u` less `exact`. `gauss_points` is their number an element in each direction, or 0 for the degree
/// plus 2; with one fewer, as GeoPDEs has it, the leading term of the error can vanish at every point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_space_l2_error(
    space: *const galpha_space,
    n: i64,
    u: *const f64,
    exact: galpha_field_fn,
    gauss_points: i32,
    user: *mut c_void,
    error: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(space, |space| {
            let (u, points) =
                (args::slice("u", u, space_size(space, n)?)?, optional_count("gauss_points", gauss_points)?);
            args::give("error", error, || space.l2_error(u, field("exact", exact, user)?, points))
        })
    }
}

/// As galpha_space_l2_error, in the full H1 norm. `gradient` gives the gradient of one component of `exact` after
/// another; on a surface only its tangential part counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_space_h1_error(
    space: *const galpha_space,
    n: i64,
    u: *const f64,
    exact: galpha_field_fn,
    gradient: galpha_field_fn,
    gauss_points: i32,
    user: *mut c_void,
    error: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(space, |space| {
            let (u, points) =
                (args::slice("u", u, space_size(space, n)?)?, optional_count("gauss_points", gauss_points)?);
            args::give("error", error, || {
                space.h1_error(u, field("exact", exact, user)?, field("gradient", gradient, user)?, points)
            })
        })
    }
}
