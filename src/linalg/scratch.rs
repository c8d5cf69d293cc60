//! Work space for kernels that are shared between threads and must not allocate.

use std::sync::{Mutex, MutexGuard, PoisonError};

const CACHE_LINE: usize = 64;
const PADDING: usize = CACHE_LINE / size_of::<f64>();

/// A stock of equal buffers. It grows only when more threads use it at once than ever before.
pub(crate) struct Scratch {
    len: usize,
    spare: Mutex<Vec<Vec<f64>>>,
}

impl Scratch {
    /// Buffers of `len` numbers, `count` of them made now. Pages cost memory only once they are used.
    pub(crate) fn new(len: usize, count: usize) -> Self {
        Self { len, spare: Mutex::new((0..count).map(|_| vec![0.0; len + PADDING]).collect()) }
    }

    /// Lends a buffer that starts on a cache line and holds whatever its last user left.
    pub(crate) fn with<R>(&self, job: impl FnOnce(&mut [f64]) -> R) -> R {
        let spare = self.lock().pop();
        let mut buffer = spare.unwrap_or_else(|| vec![0.0; self.len + PADDING]);
        let start = buffer.as_ptr().align_offset(CACHE_LINE).min(PADDING);
        let result = job(&mut buffer[start..start + self.len]);
        self.lock().push(buffer);
        result
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Vec<f64>>> {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
