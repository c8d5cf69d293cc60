//! How the library asks for a function of position.

use crate::error::{Error, Result};

/// Points at which a function of position is wanted, and the place for its values.
///
/// Such a function is a closure that fills the batch. It runs only on the calling thread, and may stop the
/// call with [`Error::callback`]. [`pointwise`] makes one from a closure of a single point.
#[derive(Debug)]
pub struct Batch<'a> {
    dimension: usize,
    points: &'a [f64],
    values: &'a mut [f64],
}

impl Batch<'_> {
    /// The number of points, which is never 0.
    pub fn count(&self) -> usize {
        self.points.len() / self.dimension
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of values wanted at a point.
    pub fn width(&self) -> usize {
        self.values.len() / self.count()
    }

    /// All the coordinates and all the values, one point after another. The values arrive zeroed.
    pub fn arrays(&mut self) -> (&[f64], &mut [f64]) {
        (self.points, self.values)
    }

    /// Each point with its values.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&[f64], &mut [f64])> {
        let width = self.width();
        self.points.chunks_exact(self.dimension).zip(self.values.chunks_exact_mut(width))
    }
}

/// Makes a function of position from `function(point, values)`.
pub fn pointwise(function: impl Fn(&[f64], &mut [f64])) -> impl Fn(&mut Batch) -> Result<()> {
    move |batch| {
        batch.iter_mut().for_each(|(point, values)| function(point, values));
        Ok(())
    }
}

/// A function of position, as the library holds one during a call.
pub(crate) type Function<'a> = &'a mut dyn FnMut(&mut Batch) -> Result<()>;

/// Sets `values` to `width` finite numbers for each of the points, which have `dimension` coordinates.
pub(crate) fn sample(
    function: Function,
    dimension: usize,
    points: &[f64],
    width: usize,
    values: &mut Vec<f64>,
) -> Result<()> {
    values.clear();
    values.resize(points.len() / dimension * width, 0.0);
    function(&mut Batch { dimension, points, values })?;
    if crate::error::check_finite("", values).is_ok() {
        return Ok(());
    }
    let at = values.iter().position(|value| !value.is_finite()).unwrap_or_default();
    let point = &points[at / width * dimension..][..dimension];
    Err(Error::callback(format!(
        "the function of position gave {} at {point:?}; it must be finite",
        values[at]
    )))
}
