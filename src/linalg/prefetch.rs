//! Getting numbers from memory to the processor in time. Its own guesses stop at the end of each page.

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    request::<true>(address.cast());
}

/// Asks for the line of `data[at]`, which need not exist, long before its use: it waits in the second cache.
#[inline(always)]
pub(crate) fn prefetch_early<T>(data: &[T], at: usize) {
    request::<false>(data.as_ptr().wrapping_add(at).cast());
}

#[inline(always)]
#[allow(unsafe_code, unused_variables)]
fn request<const NEAREST: bool>(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither faults nor changes anything.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        if NEAREST { _mm_prefetch::<_MM_HINT_T0>(address) } else { _mm_prefetch::<_MM_HINT_T1>(address) }
    }
}
