//! Arrays that start on a cache line, so that no vector load straddles two.

use std::ops::{Deref, DerefMut};

use crate::error::{Result, try_zeros};

const CACHE_LINE: usize = 64;
const PADDING: usize = CACHE_LINE / size_of::<f64>();

pub(crate) struct Aligned {
    buffer: Vec<f64>,
    start: usize,
}

impl Aligned {
    /// Pages cost memory only once they are written, which an aligned allocation would not give.
    pub(crate) fn zeros(what: &str, len: usize) -> Result<Self> {
        let mut buffer: Vec<f64> = try_zeros(what, len.saturating_add(PADDING))?;
        let start = buffer.as_ptr().align_offset(CACHE_LINE).min(PADDING);
        buffer.truncate(start + len);
        Ok(Self { buffer, start })
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.buffer[self.start..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.buffer[self.start..]
    }
}
