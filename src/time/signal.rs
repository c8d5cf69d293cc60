//! Functions of time: callbacks and tables.

use std::fmt;

use crate::error::{Result, check_finite, check_length, ensure};

type SignalFn = Box<dyn FnMut(f64, usize, &mut [f64]) -> Result<()> + Send>;

/// A vector that depends on time: a force, the factor of a load, or a prescribed motion.
pub struct Signal {
    len: usize,
    source: Source,
}

enum Source {
    Function { derivatives: usize, function: SignalFn },
    Table(Table),
}

/// The value of a table before its first time and after its last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outside {
    /// Zero, as for an earthquake record.
    Zero,
    /// The nearest value, as for a ramp that is then held.
    Hold,
}

impl Signal {
    /// `function(t, derivative, out)` writes that time derivative into `out`, which has `len` entries and
    /// arrives zeroed. `derivatives` is the highest one that it can give.
    ///
    /// With too few for the order, the integrator works from values alone, at full order. It then calls
    /// the function a few steps ahead of the solution, except for a load at order 2.
    pub fn from_fn(
        len: usize,
        derivatives: usize,
        function: impl FnMut(f64, usize, &mut [f64]) -> Result<()> + Send + 'static,
    ) -> Self {
        Self { len, source: Source::Function { derivatives, function: Box::new(function) } }
    }

    /// One number, given without derivatives.
    pub fn scalar(mut function: impl FnMut(f64) -> f64 + Send + 'static) -> Self {
        Self::from_fn(1, 0, move |t, _, out| {
            out[0] = function(t);
            Ok(())
        })
    }

    /// One number, linear between the rows of a table. Times must not fall; a time given twice is a jump.
    pub fn table(times: &[f64], values: &[f64], outside: Outside) -> Result<Self> {
        check_length("the table's values", values.len(), times.len())?;
        check_finite("the table's times", times)?;
        check_finite("the table's values", values)?;
        ensure!(times.len() >= 2, Argument, "a table needs at least 2 rows, and this has {}", times.len());
        for row in 1..times.len() {
            ensure!(
                times[row] >= times[row - 1],
                Argument,
                "the table's time falls from {} to {} in row {row} (counted from 0)",
                times[row - 1],
                times[row]
            );
            ensure!(
                row < 2 || times[row] > times[row - 2],
                Argument,
                "the table has the time {} three times; give a jump as two rows",
                times[row]
            );
        }
        Ok(Self {
            len: 1,
            source: Source::Table(Table { times: times.to_vec(), values: values.to_vec(), outside }),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The highest derivative that a step may ask for. Those of a table would miss its corners.
    pub(super) fn derivatives(&self) -> usize {
        match self.source {
            Source::Function { derivatives, .. } => derivatives,
            Source::Table(_) => 0,
        }
    }

    pub(super) fn is_table(&self) -> bool {
        matches!(self.source, Source::Table(_))
    }

    /// The slope of a table just after `t`.
    pub(super) fn table_slope(&self, t: f64) -> Option<f64> {
        let Source::Table(table) = &self.source else { return None };
        Some(table.evaluate(t, 1))
    }

    /// The shortest interval of a table; infinite for a function.
    pub(super) fn spacing(&self) -> f64 {
        let Source::Table(table) = &self.source else { return f64::INFINITY };
        table
            .times
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|&gap| gap > 0.0)
            .fold(f64::INFINITY, f64::min)
    }

    /// Writes a derivative into `out`, which is zero.
    pub(super) fn evaluate(&mut self, t: f64, derivative: usize, out: &mut [f64]) -> Result<()> {
        match &mut self.source {
            Source::Function { function, .. } => function(t, derivative, out),
            Source::Table(table) => {
                out[0] = table.evaluate(t, derivative);
                Ok(())
            }
        }
    }
}

impl fmt::Debug for Signal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Signal").field("len", &self.len).finish_non_exhaustive()
    }
}

struct Table {
    times: Vec<f64>,
    values: Vec<f64>,
    outside: Outside,
}

impl Table {
    /// At a jump or a corner, the side after it counts.
    fn evaluate(&self, t: f64, derivative: usize) -> f64 {
        let Self { times, values, .. } = self;
        let next = times.partition_point(|&time| time <= t);
        if next == 0 || next == times.len() {
            let end = next.saturating_sub(1);
            // A step that is meant to land on the first or last row may miss it by rounding.
            let on_row = (t - times[end]).abs() <= 4.0 * f64::EPSILON * t.abs();
            return if derivative == 0 && (on_row || self.outside == Outside::Hold) {
                values[end]
            } else {
                0.0
            };
        }
        let (width, rise) = (times[next] - times[next - 1], values[next] - values[next - 1]);
        match derivative {
            0 => values[next - 1] + rise * ((t - times[next - 1]) / width),
            1 => rise / width,
            _ => 0.0,
        }
    }
}
