//! The integrator's loads and supports.

use std::ffi::c_void;

use super::{galpha_integrator, model_size, with_integrator};
use crate::capi::args::{self, User};
use crate::capi::signal::{from_callback, galpha_force_fn, galpha_signal};
use crate::capi::status::galpha_status;

/// Writes the nonlinear internal force f(t, u, v) into `out`, which arrives zeroed. All have `n` entries.
pub type galpha_internal_force_fn = Option<
    unsafe extern "C" fn(
        t: f64,
        n: i64,
        u: *const f64,
        v: *const f64,
        out: *mut f64,
        user: *mut c_void,
    ) -> i32,
>;

/// Sets the general force F(t), in place of any earlier one. NULL removes it.
///
/// `derivatives` is the highest one that the callback can give; 0 for F alone. Order 2k uses those up to 3k - 3.
/// With fewer it works from F alone, at full order, by sampling once per step and up to 3k + 1 steps ahead.
/// Order 2 never looks ahead, unless there are massless unknowns. No call is for a time before the start.
/// Pass 0 if F has a jump or a corner: a jump is then located by a few further calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_integrator_set_force(
    integrator: *mut galpha_integrator,
    force: galpha_force_fn,
    derivatives: i32,
    user: *mut c_void,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with_integrator(integrator, |integrator| {
            if force.is_none() {
                return integrator.clear_force();
            }
            integrator.set_force(from_callback(
                "force",
                integrator.size(),
                force,
                derivatives,
                User::new(user),
            )?)
        })
    }
}

/// Adds `vector` times the signal to the force. Only the signal's one number is ever sampled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_integrator_add_load(
    integrator: *mut galpha_integrator,
    n: i64,
    vector: *const f64,
    signal: *const galpha_signal,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with_integrator(integrator, |integrator| {
            let vector = args::slice("vector", vector, model_size(integrator, n)?)?;
            integrator.add_load(vector, args::handle("signal", signal)?.signal()?)
        })
    }
}

/// Adds the load -M `direction` a(t), where a is the signal, which makes u the motion relative to the ground.
/// `direction` is each unknown's displacement when the ground moves by one unit, supports included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_integrator_add_ground_acceleration(
    integrator: *mut galpha_integrator,
    n: i64,
    direction: *const f64,
    signal: *const galpha_signal,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with_integrator(integrator, |integrator| {
            let direction = args::slice("direction", direction, model_size(integrator, n)?)?;
            integrator.add_ground_acceleration(direction, args::handle("signal", signal)?.signal()?)
        })
    }
}

/// Removes the general force, the added loads and the ground accelerations.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_integrator_clear_loads(integrator: *mut galpha_integrator) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with_integrator(integrator, |integrator| {
            integrator.clear_loads();
            Ok(())
        })
    }
}

/// Adds f(t, u, v) to the left of the equation, beside K u; NULL removes it. If f is the whole internal force,
/// K must be zero. It needs order 2, set beforehand, and a step set by the host. It is called once per step and
/// again for the start and for accelerations, so it must not count its calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_integrator_set_internal_force(
    integrator: *mut galpha_integrator,
    force: galpha_internal_force_fn,
    user: *mut c_void,
) -> galpha_status {
    let user = User::new(user);
    // SAFETY: the header's contract on pointers.
    unsafe {
        with_integrator(integrator, |integrator| {
            let Some(force) = force else {
                integrator.clear_internal_force();
                return Ok(());
            };
            integrator.set_internal_force(move |t, u, v, out| {
                args::returned(
                    "host's",
                    force(t, u.len() as i64, u.as_ptr(), v.as_ptr(), out.as_mut_ptr(), user.get()),
                )
            })
        })
    }
}

/// Holds `count` unknowns at `values`, or at zero if that is NULL. Matrices and vectors keep their full size.
/// Where an unknown is held twice, the later call counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_integrator_fix(
    integrator: *mut galpha_integrator,
    count: i64,
    unknowns: *const i64,
    values: *const f64,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with_integrator(integrator, |integrator| {
            let unknowns = args::indices("unknowns", unknowns, count)?;
            integrator.fix(&unknowns, args::optional_slice("values", values, unknowns.len())?)
        })
    }
}

/// Makes `count` unknowns follow `motion`, which is called with n = `count`. Order 2k uses derivatives up to
/// 3k - 1; with fewer it samples the motion, at full order, up to 3k + 3 steps ahead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_integrator_prescribe(
    integrator: *mut galpha_integrator,
    count: i64,
    unknowns: *const i64,
    motion: galpha_force_fn,
    derivatives: i32,
    user: *mut c_void,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with_integrator(integrator, |integrator| {
            let unknowns = args::indices("unknowns", unknowns, count)?;
            integrator.prescribe(
                &unknowns,
                from_callback("motion", unknowns.len(), motion, derivatives, User::new(user))?,
            )
        })
    }
}

/// Makes `count` unknowns follow their `amplitudes` times the signal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_integrator_prescribe_scaled(
    integrator: *mut galpha_integrator,
    count: i64,
    unknowns: *const i64,
    amplitudes: *const f64,
    signal: *const galpha_signal,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        with_integrator(integrator, |integrator| {
            let unknowns = args::indices("unknowns", unknowns, count)?;
            let amplitudes = args::slice("amplitudes", amplitudes, unknowns.len())?;
            integrator.prescribe_scaled(&unknowns, amplitudes, args::handle("signal", signal)?.signal()?)
        })
    }
}
