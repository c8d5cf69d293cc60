//! Making, using and freeing handles.
//!
//! A handle is a counted pointer, and a call that may reach a callback holds a count of its own. So a
//! callback that frees the handle it serves does no harm.

use std::sync::{Arc, Mutex, TryLockError};

use super::args;
use super::status::{galpha_status, guard};
use crate::error::{Result, bail};

/// The body of a constructor. `*out` is NULL after a failure.
pub(super) unsafe fn create<H>(out: *mut *mut H, make: impl FnOnce() -> Result<H>) -> galpha_status {
    guard(|| {
        // SAFETY: the caller vouches for `out`.
        let out = unsafe { args::out("out", out) }?.write(std::ptr::null_mut());
        // A malformed GALPHA_NUM_THREADS is reported here, since kernels cannot fail.
        crate::threads()?;
        *out = Arc::into_raw(Arc::new(make()?)).cast_mut();
        Ok(())
    })
}

/// The body of a `_free` function.
pub(super) unsafe fn free<H>(handle: *mut H) {
    if !handle.is_null() {
        guard(|| {
            // SAFETY: the pointer came from `create`, and the host gives up its count.
            drop(unsafe { Arc::from_raw(handle) });
            Ok(())
        });
    }
}

/// The body of a call on a handle, which stays alive until the call ends.
pub(super) unsafe fn with<H>(
    name: &str,
    handle: *const H,
    body: impl FnOnce(&H) -> Result<()>,
) -> galpha_status {
    guard(|| {
        // SAFETY: a pointer that passes the check came from `create` and is live, so it has a count to add to.
        let held = unsafe {
            args::handle(name, handle)?;
            Arc::increment_strong_count(handle);
            Arc::from_raw(handle)
        };
        body(&held)
    })
}

/// The content of a handle that calls change. A second user gets an error and never waits.
pub(super) struct Exclusive<T>(Mutex<T>);

impl<T> Exclusive<T> {
    pub(super) fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    pub(super) fn with<R>(&self, name: &str, body: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        match self.0.try_lock() {
            Ok(mut value) => body(&mut value),
            Err(TryLockError::WouldBlock) => bail!(
                Busy,
                "the {name} is in use: a callback may not call the {name} that it serves, and two threads may \
                 not use one {name} at once"
            ),
            Err(TryLockError::Poisoned(_)) => {
                bail!(Internal, "the {name} met an internal error earlier; free it")
            }
        }
    }
}
