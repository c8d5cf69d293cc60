//! Results whose length the host does not know beforehand.
//!
//! The host passes a capacity and an array, and gets the length. It may pass NULL to ask for the length alone.

use super::args;
use crate::error::{Result, ensure};

/// Gives `items`, each of which is `width` entries.
pub(super) unsafe fn give<T: Copy>(
    name: &str,
    items: &[T],
    width: usize,
    (capacity, array): (i64, *mut T),
    count: *mut i64,
) -> Result<()> {
    let len = items.len() / width;
    // SAFETY: the caller vouches for both pointers, and the array has room for what is written.
    unsafe {
        if array.is_null() {
            return args::give("count", count, || Ok(len as i64));
        }
        ensure!(capacity >= len as i64, Argument, "capacity is {capacity}, but {name} needs {len}");
        args::slice_mut(name, array, items.len())?.copy_from_slice(items);
        args::put(count, len as i64);
    }
    Ok(())
}

/// As [`give`], for indices.
pub(super) unsafe fn give_indices(
    name: &str,
    indices: impl IntoIterator<Item = usize>,
    width: usize,
    array: (i64, *mut i64),
    count: *mut i64,
) -> Result<()> {
    let indices: Vec<i64> = indices.into_iter().map(|index| index as i64).collect();
    // SAFETY: the caller's promise is passed on.
    unsafe { give(name, &indices, width, array, count) }
}

/// Gives numbers whose count the host knows, and which it may decline by passing NULL.
pub(super) unsafe fn give_optional(name: &str, values: &[f64], array: *mut f64) -> Result<()> {
    // SAFETY: the caller's promise is passed on.
    if let Some(array) = unsafe { args::optional_slice_mut(name, array, values.len()) }? {
        array.copy_from_slice(values);
    }
    Ok(())
}
