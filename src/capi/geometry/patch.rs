//! The patch handle: one B-spline or NURBS map.

use super::per_direction;
use crate::capi::status::galpha_status;
use crate::capi::{args, handle, list};
use crate::error::{Result, ensure, error};
use crate::spline::{KnotVector, Patch};

/// A B-spline or NURBS curve, surface or volume of degree 1 to 10. It never changes, so threads may share it.
pub struct galpha_patch(pub(super) Patch);

fn knots_of(patch: &Patch, direction: i32) -> Result<&KnotVector> {
    let knots = patch.knots();
    let missing =
        || error!(Argument, "direction is {direction}, but the patch has {}, counted from 0", knots.len());
    knots.get(args::size("direction", direction)?).ok_or_else(missing)
}

/// The body of a call that makes a patch from another.
unsafe fn derive(
    patch: *const galpha_patch,
    out: *mut *mut galpha_patch,
    make: impl FnOnce(&Patch) -> Result<Patch>,
) -> galpha_status {
    // SAFETY: the caller's promise is passed on.
    unsafe { handle::create(out, || make(&args::handle("patch", patch)?.0).map(galpha_patch)) }
}

/// A patch with `dimension` parametric directions (1 to 3), each with an entry in `degrees` and `knot_counts`.
/// `knots` holds the knots of one direction after another, on any range, with repeated ones written out.
/// `points` holds `point_count` control points, first direction fastest, each of `physical_dimension`
/// coordinates that are not multiplied by the weight. `weights` has one for each, or is NULL for B-splines.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_new(
    dimension: i32,
    degrees: *const i32,
    knot_counts: *const i64,
    knots: *const f64,
    physical_dimension: i32,
    point_count: i64,
    points: *const f64,
    weights: *const f64,
    out: *mut *mut galpha_patch,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        handle::create(out, || {
            let degrees = per_direction("degrees", dimension, degrees)?;
            let counts = per_direction("knot_counts", dimension, knot_counts)?;
            let mut knots = args::slice(
                "knots",
                knots,
                counts.iter().fold(0, |sum: usize, &count| sum.saturating_add(count)),
            )?;
            let vectors = degrees.iter().zip(counts).enumerate().map(|(direction, (&degree, count))| {
                let own = knots.split_off(..count).unwrap_or_default();
                KnotVector::new(degree, own).map_err(|error| error.within(format!("direction {direction}")))
            });
            let vectors: Vec<_> = vectors.collect::<Result<_>>()?;
            let (width, count) = (
                args::size("physical_dimension", physical_dimension)?,
                args::size("point_count", point_count)?,
            );
            // The arrays are read only once their lengths are known to be right.
            let needed = Patch::point_count(&vectors, width)?;
            ensure!(
                count == needed,
                Argument,
                "point_count is {count}, but the knots call for {needed} control points"
            );
            let points = args::slice("points", points, count.saturating_mul(width))?;
            Patch::new(vectors, width, points, args::optional_slice("weights", weights, count)?)
                .map(galpha_patch)
        })
    }
}

/// The number of parametric directions, and of coordinates. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_dimensions(
    patch: *const galpha_patch,
    dimension: *mut i32,
    physical_dimension: *mut i32,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        handle::with("patch", patch, |patch| {
            args::put(dimension, patch.0.dimension() as i32);
            args::put(physical_dimension, patch.0.physical_dimension() as i32);
            Ok(())
        })
    }
}

/// The knots of one direction, their `count`, and the `degree`. `knots` has room for `capacity` of them, or is
/// NULL to ask only for the count. `degree` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_knots(
    patch: *const galpha_patch,
    direction: i32,
    capacity: i64,
    knots: *mut f64,
    count: *mut i64,
    degree: *mut i32,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        handle::with("patch", patch, |patch| {
            let vector = knots_of(&patch.0, direction)?;
            list::give("knots", vector.knots(), 1, (capacity, knots), count)?;
            args::put(degree, vector.degree() as i32);
            Ok(())
        })
    }
}

/// The control points and weights, laid out as for galpha_patch_new, and their `count`. Each array has room for
/// `capacity` points, or is NULL. Weights that are all equal come back as 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_points(
    patch: *const galpha_patch,
    capacity: i64,
    points: *mut f64,
    weights: *mut f64,
    count: *mut i64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        handle::with("patch", patch, |galpha_patch(patch)| {
            let width = patch.physical_dimension();
            if !weights.is_null() {
                let all =
                    patch.weights().map_or_else(|| vec![1.0; patch.points().len() / width], <[f64]>::to_vec);
                list::give("weights", &all, 1, (capacity, weights), count)?;
                if points.is_null() {
                    return Ok(());
                }
            }
            list::give("points", patch.points(), width, (capacity, points), count)
        })
    }
}

/// The map at `count` points, each of `dimension` parameters. For one point after another, `positions` gets the
/// `physical_dimension` coordinates, and `jacobians` their derivatives along one direction after another.
/// Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_evaluate(
    patch: *const galpha_patch,
    count: i64,
    parameters: *const f64,
    positions: *mut f64,
    jacobians: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        handle::with("patch", patch, |galpha_patch(patch)| {
            let len = args::size("count", count)?.saturating_mul(patch.dimension());
            let (mut found, mut slopes) = (Vec::new(), Vec::new());
            for point in args::slice("parameters", parameters, len)?.chunks(patch.dimension()) {
                found.extend(patch.position(point)?);
                slopes.extend(patch.jacobian(point)?);
            }
            list::give_optional("positions", &found, positions)?;
            list::give_optional("jacobians", &slopes, jacobians)
        })
    }
}

/// The B-splines of one direction that are not zero at `parameter`. `values` gets their derivative of the given
/// order (0 for the values), and `first` the index of the first of them. `count` must be the degree plus 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_basis(
    patch: *const galpha_patch,
    direction: i32,
    parameter: f64,
    derivative: i32,
    count: i64,
    values: *mut f64,
    first: *mut i64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        handle::with("patch", patch, |patch| {
            let (index, found) =
                knots_of(&patch.0, direction)?.basis(parameter, args::size("derivative", derivative)?)?;
            ensure!(
                count == found.len() as i64,
                Argument,
                "count is {count}; it must be the degree plus 1, {}",
                found.len()
            );
            args::slice_mut("values", values, found.len())?.copy_from_slice(&found);
            args::put(first, index as i64);
            Ok(())
        })
    }
}

/// The same map with `count` more knots in one direction. A knot may be given several times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_insert_knots(
    patch: *const galpha_patch,
    direction: i32,
    count: i64,
    knots: *const f64,
    out: *mut *mut galpha_patch,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        derive(patch, out, |patch| {
            patch.insert_knots(
                args::size("direction", direction)?,
                args::slice("knots", knots, args::size("count", count)?)?,
            )
        })
    }
}

/// The same map with the given degree in each of its `dimension` directions. No degree may fall.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_elevate(
    patch: *const galpha_patch,
    dimension: i32,
    degrees: *const i32,
    out: *mut *mut galpha_patch,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe { derive(patch, out, |patch| patch.elevate(&per_direction("degrees", dimension, degrees)?)) }
}

/// The same map with every knot span cut into equal parts, whose number is given for each direction.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_refine(
    patch: *const galpha_patch,
    dimension: i32,
    subdivisions: *const i32,
    out: *mut *mut galpha_patch,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        derive(patch, out, |patch| patch.refine(&per_direction("subdivisions", dimension, subdivisions)?))
    }
}

/// Frees a patch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_patch_free(patch: *mut galpha_patch) {
    // SAFETY: the header's contract on pointers.
    unsafe { handle::free(patch) }
}
