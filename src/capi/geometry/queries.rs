//! What a geometry tells about itself.

use std::ffi::c_char;

use super::galpha_geometry;
use super::patch::galpha_patch;
use crate::capi::status::galpha_status;
use crate::capi::{args, handle, list};
use crate::error::{Result, error};
use crate::iga::{Geometry, Side};

unsafe fn with(
    geometry: *const galpha_geometry,
    body: impl FnOnce(&Geometry) -> Result<()>,
) -> galpha_status {
    // SAFETY: the caller's promise is passed on.
    unsafe { handle::with("geometry", geometry, |handle| body(&handle.geometry)) }
}

fn numbers(side: Side) -> [usize; 2] {
    [side.patch(), side.number()]
}

/// The number of parametric directions, and of coordinates. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_geometry_dimensions(
    geometry: *const galpha_geometry,
    dimension: *mut i32,
    physical_dimension: *mut i32,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(geometry, |geometry| {
            args::put(dimension, geometry.dimension() as i32);
            args::put(physical_dimension, geometry.physical_dimension() as i32);
            Ok(())
        })
    }
}

/// The number of patches, of interfaces and of named boundaries. Any output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_geometry_counts(
    geometry: *const galpha_geometry,
    patches: *mut i64,
    interfaces: *mut i64,
    boundaries: *mut i64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(geometry, |geometry| {
            args::put(patches, geometry.patches().len() as i64);
            args::put(interfaces, geometry.interfaces().len() as i64);
            args::put(boundaries, geometry.boundary_names().len() as i64);
            Ok(())
        })
    }
}

/// The length, area or volume.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_geometry_measure(
    geometry: *const galpha_geometry,
    measure: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe { with(geometry, |geometry| args::give("measure", measure, || geometry.measure())) }
}

/// A copy of one patch, on open knot vectors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_geometry_patch(
    geometry: *const galpha_geometry,
    patch: i64,
    out: *mut *mut galpha_patch,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        handle::create(out, || {
            let geometry = &args::handle("geometry", geometry)?.geometry;
            Ok(galpha_patch(geometry.patch(args::size("patch", patch)?)?.clone()))
        })
    }
}

/// The glued sides, laid out as for galpha_geometry_new_with_interfaces, and the `count` of interfaces. `interfaces`
/// has room for `capacity` of them (four numbers each), or is NULL to ask only for the count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_geometry_interfaces(
    geometry: *const galpha_geometry,
    capacity: i64,
    interfaces: *mut i64,
    count: *mut i64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(geometry, |geometry| {
            let sides = geometry.interfaces().into_iter().flat_map(<[Side; 2]>::from);
            list::give_indices("interfaces", sides.flat_map(numbers), 4, (capacity, interfaces), count)
        })
    }
}

/// The name of a named boundary. The string lives as long as the geometry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_geometry_boundary_name(
    geometry: *const galpha_geometry,
    index: i64,
    name: *mut *const c_char,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        handle::with("geometry", geometry, |handle| {
            let names = &handle.boundary_names;
            let missing = || {
                error!(
                    Argument,
                    "index is {index}, but there are {} named boundaries, counted from 0",
                    names.len()
                )
            };
            args::give("name", name, || {
                Ok(names.get(args::size("index", index)?).ok_or_else(missing)?.as_ptr())
            })
        })
    }
}

/// The sides that `boundary` chooses, each as a patch and its side, and their `count`. `sides` has room for
/// `capacity` of them (two numbers each), or is NULL to ask only for the count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_geometry_boundary_sides(
    geometry: *const galpha_geometry,
    boundary: *const c_char,
    capacity: i64,
    sides: *mut i64,
    count: *mut i64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(geometry, |geometry| {
            let chosen = geometry.boundary(args::string("boundary", boundary)?)?;
            list::give_indices("sides", chosen.into_iter().flat_map(numbers), 2, (capacity, sides), count)
        })
    }
}

/// For each of `count` points of `physical_dimension` coordinates, a patch that holds it and the `dimension`
/// parameters there. A point further outside than 1e-7 of a patch's size is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_geometry_locate(
    geometry: *const galpha_geometry,
    count: i64,
    points: *const f64,
    patches: *mut i64,
    parameters: *mut f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with(geometry, |geometry| {
            let (count, axes) = (args::size("count", count)?, geometry.physical_dimension());
            let (mut indices, mut places) = (Vec::new(), Vec::new());
            for point in args::slice("points", points, count.saturating_mul(axes))?.chunks(axes) {
                let (patch, place) = geometry.locate(point)?;
                indices.push(patch as i64);
                places.extend(place);
            }
            args::slice_mut("parameters", parameters, places.len())?.copy_from_slice(&places);
            args::slice_mut("patches", patches, count)?.copy_from_slice(&indices);
            Ok(())
        })
    }
}
