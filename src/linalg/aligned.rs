//! Arrays that start on a cache line, so that no vector load straddles two. On Linux large ones get huge
//! pages, which makes a pass over them up to half as fast again.

use std::ops::{Deref, DerefMut, Range};

use crate::error::{Result, try_zeros};

const CACHE_LINE: usize = 64;
const PADDING: usize = CACHE_LINE / size_of::<f64>();

pub(crate) struct Aligned {
    memory: Memory,
    range: Range<usize>,
}

enum Memory {
    Heap(Vec<f64>),
    #[cfg(target_os = "linux")]
    Mapped(memmap2::MmapMut),
}

impl Aligned {
    /// Pages cost memory only once they are written, which an aligned allocation would not give.
    pub(crate) fn zeros(what: &str, len: usize) -> Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(mapped) = Self::mapped(len) {
            return Ok(mapped);
        }
        try_zeros(what, len.saturating_add(PADDING)).map(Self::within)
    }

    fn within(padded: Vec<f64>) -> Self {
        let start = padded.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<f64>();
        Self { range: start..start + padded.len() - PADDING, memory: Memory::Heap(padded) }
    }

    #[cfg(target_os = "linux")]
    fn mapped(len: usize) -> Option<Self> {
        use std::sync::atomic::{AtomicUsize, Ordering};
        const HUGE_PAGE: usize = 2 << 20;
        static SERIAL: AtomicUsize = AtomicUsize::new(0);

        let bytes = len.checked_mul(size_of::<f64>()).filter(|&bytes| bytes >= HUGE_PAGE)?;
        let map = memmap2::MmapMut::map_anon(bytes.checked_add(3 * HUGE_PAGE)?).ok()?;
        let first_page = map.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        // Arrays that are swept together must not all start in the same set of the cache.
        let stagger = SERIAL.fetch_add(1, Ordering::Relaxed) % 8 * 73 * CACHE_LINE;
        // A short tail is not worth a whole huge page. If the advice is refused, small pages serve too.
        let advised = (stagger + bytes + HUGE_PAGE / 2) / HUGE_PAGE * HUGE_PAGE;
        let _ = map.advise_range(memmap2::Advice::HugePage, first_page, advised);
        let start = (first_page + stagger) / size_of::<f64>();
        Some(Self { memory: Memory::Mapped(map), range: start..start + len })
    }
}

impl Clone for Aligned {
    fn clone(&self) -> Self {
        let mut copy = Self::within(vec![0.0; self.len() + PADDING]);
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        match &self.memory {
            Memory::Heap(buffer) => &buffer[self.range.clone()],
            #[cfg(target_os = "linux")]
            Memory::Mapped(map) => &bytemuck::cast_slice(map)[self.range.clone()],
        }
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        match &mut self.memory {
            Memory::Heap(buffer) => &mut buffer[self.range.clone()],
            #[cfg(target_os = "linux")]
            Memory::Mapped(map) => &mut bytemuck::cast_slice_mut(map)[self.range.clone()],
        }
    }
}
