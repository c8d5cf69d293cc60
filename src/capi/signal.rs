//! The signal handle: one number that depends on time.

use std::ffi::c_void;

use super::args::{self, User};
use super::handle;
use super::status::galpha_status;
use crate::error::{Result, bail};
use crate::time::{Outside, Signal};

/// A table is zero before its first time and after its last, like an earthquake record.
pub const GALPHA_OUTSIDE_ZERO: i32 = 0;
/// A table keeps its first value before its first time, and its last value after its last.
pub const GALPHA_OUTSIDE_HOLD: i32 = 1;

/// Writes the given time derivative of a force or a motion at `t` into `out`, which has `n` entries and
/// arrives zeroed.
pub type galpha_force_fn =
    Option<unsafe extern "C" fn(t: f64, derivative: i32, n: i64, out: *mut f64, user: *mut c_void) -> i32>;

/// One number that depends on time, for loads and supports. It never changes, and may serve several.
pub struct galpha_signal(Box<dyn Fn() -> Result<Signal> + Send + Sync>);

impl galpha_signal {
    pub(super) fn signal(&self) -> Result<Signal> {
        (self.0)()
    }
}

/// The host's callback `name` as a signal of `len` entries.
pub(super) fn from_callback(
    name: &str,
    len: usize,
    callback: galpha_force_fn,
    derivatives: i32,
    user: User,
) -> Result<Signal> {
    let callback = args::required(name, callback)?;
    Ok(Signal::from_fn(len, args::size("derivatives", derivatives)?, move |t, derivative, out| {
        // SAFETY: the host gave a function of this type, and `out` has the length passed with it.
        args::returned("host's", unsafe {
            callback(t, derivative as i32, out.len() as i64, out.as_mut_ptr(), user.get())
        })
    }))
}

/// A signal from a callback, which is called with n = 1. `derivatives` is the highest that it can give,
/// as for galpha_integrator_set_force.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_signal_callback(
    function: galpha_force_fn,
    derivatives: i32,
    user: *mut c_void,
    out: *mut *mut galpha_signal,
) -> galpha_status {
    let user = User::new(user);
    let make = move || from_callback("function", 1, function, derivatives, user);
    // SAFETY: the header's contract on pointers.
    unsafe { handle::create(out, || make().map(|_| galpha_signal(Box::new(make)))) }
}

/// A signal that is linear between `count` rows. Times must not fall; a time given twice is a jump.
/// `outside` is GALPHA_OUTSIDE_ZERO or GALPHA_OUTSIDE_HOLD. The automatic step never exceeds the least
/// spacing of the times; a longer step that is set by hand can miss rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_signal_table(
    count: i64,
    times: *const f64,
    values: *const f64,
    outside: i32,
    out: *mut *mut galpha_signal,
) -> galpha_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        handle::create(out, || {
            let count = args::size("count", count)?;
            let (times, values) = (
                args::slice("times", times, count)?.to_vec(),
                args::slice("values", values, count)?.to_vec(),
            );
            let outside = match outside {
                GALPHA_OUTSIDE_ZERO => Outside::Zero,
                GALPHA_OUTSIDE_HOLD => Outside::Hold,
                other => bail!(
                    Argument,
                    "outside is {other}; it must be GALPHA_OUTSIDE_ZERO or GALPHA_OUTSIDE_HOLD"
                ),
            };
            let make = move || Signal::table(&times, &values, outside);
            make().map(|_| galpha_signal(Box::new(make)))
        })
    }
}

/// Frees a signal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn galpha_signal_free(signal: *mut galpha_signal) {
    // SAFETY: the header's contract on pointers.
    unsafe { handle::free(signal) }
}
