//! The space handle.

use std::ffi::c_void;

use super::args::{self, User};
use crate::error::Result;
use crate::iga::{Batch, Space};

/// Continuous scalar or vector splines on a geometry. It never changes, so threads may share it.
pub struct galpha_space(pub(super) Space);

/// A function of position. `points` holds `count` points, one after another, of `dimension` coordinates each.
/// Write `width` numbers for each point, one point after another, into `values`, which arrives zeroed.
pub type galpha_field_fn = Option<
    unsafe extern "C" fn(
        count: i64,
        dimension: i32,
        points: *const f64,
        width: i32,
        values: *mut f64,
        user: *mut c_void,
    ) -> i32,
>;

/// The host's function of position as a closure. The caller vouches for `function` and `user`.
pub(super) unsafe fn field(
    name: &'static str,
    function: galpha_field_fn,
    user: *mut c_void,
) -> Result<impl Fn(&mut Batch) -> Result<()> + Send + Sync + 'static> {
    let (function, user) = (args::required(name, function)?, User::new(user));
    Ok(move |batch: &mut Batch| {
        let (count, dimension, width) =
            (batch.count() as i64, batch.dimension() as i32, batch.width() as i32);
        let (points, values) = batch.arrays();
        // SAFETY: the arrays have the lengths that the callback is told.
        args::returned(name, unsafe {
            function(count, dimension, points.as_ptr(), width, values.as_mut_ptr(), user.get())
        })
    })
}
