//! The recent samples of a signal on the step grid, and the derivatives that they give.

use std::ops::Range;

use super::stencil::{self, Extension, MAX_SAMPLES, Stencil};
use crate::error::{Result, try_zeros};
use crate::linalg::simd::vectorised;

/// Entries are handled in runs of this length. Most forces touch few unknowns, and a run that has always
/// been zero costs nothing.
const RUN: usize = 128;

/// Entries this much smaller than the largest are the rounding noise of the host's own sums.
pub(super) const NOISE: f64 = 1e-10;

/// Vectors indexed by step number, of which only the latest few are kept.
pub(super) struct Slots {
    len: usize,
    count: i64,
    pub(super) values: Vec<f64>,
}

impl Slots {
    pub(super) fn new(len: usize, count: usize) -> Result<Self> {
        Ok(Self {
            len,
            count: count as i64,
            values: try_zeros("the samples of a load", len.saturating_mul(count))?,
        })
    }

    fn range(&self, step: i64) -> Range<usize> {
        let start = step.rem_euclid(self.count) as usize * self.len;
        start..start + self.len
    }

    pub(super) fn at(&self, step: i64) -> &[f64] {
        &self.values[self.range(step)]
    }

    pub(super) fn at_mut(&mut self, step: i64) -> &mut [f64] {
        let range = self.range(step);
        &mut self.values[range]
    }
}

/// The runs of a vector that have ever held something other than zero.
#[derive(Clone)]
pub(super) struct Active {
    len: usize,
    marks: Vec<bool>,
}

impl Active {
    pub(super) fn new(len: usize) -> Self {
        Self { len, marks: vec![false; len.div_ceil(RUN)] }
    }

    /// Marks the runs in which `values` is not zero.
    pub(super) fn note(&mut self, values: &[f64]) {
        vectorised(
            #[inline(always)]
            || {
                for (mark, run) in self.marks.iter_mut().zip(values.chunks(RUN)) {
                    *mark = *mark || run.iter().fold(0, |bits, value| bits | value.to_bits()) != 0;
                }
            },
        );
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let marked = self.marks.iter().enumerate().filter(|(_, mark)| **mark);
        marked.map(|(run, _)| run * RUN..self.len.min((run + 1) * RUN))
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = usize> {
        self.runs().flatten()
    }

    pub(super) fn clear(&self, values: &mut [f64]) {
        self.runs().for_each(|run| values[run].fill(0.0));
    }

    pub(super) fn copy(&self, from: &[f64], to: &mut [f64]) {
        self.runs().for_each(|run| to[run.clone()].copy_from_slice(&from[run]));
    }

    pub(super) fn largest(&self, values: &[f64]) -> f64 {
        let of_run = |run| <[f64]>::iter(&values[run]).fold(0.0, |most: f64, value| most.max(value.abs()));
        self.runs().map(of_run).fold(0.0, f64::max)
    }
}

/// Samples up to step `newest`. Derivatives at a step use `half` samples on each side of it.
pub(super) struct Ring {
    pub(super) half: usize,
    pub(super) newest: i64,
    pub(super) samples: Slots,
}

impl Ring {
    /// An empty ring whose first sample will be that of step `first`.
    pub(super) fn new(len: usize, half: usize, first: i64) -> Result<Self> {
        // The start needs the most room: from −half to `start_reach`.
        Ok(Self { half, newest: first - 1, samples: Slots::new(len, 3 * half + 3)? })
    }

    /// The last sample that the start looks at.
    pub(super) fn start_reach(&self) -> i64 {
        if self.half == 0 { -1 } else { 2 * self.half as i64 + 2 }
    }

    /// The last sample that the step from `step` needs. Without derivatives that is the step's own.
    pub(super) fn step_reach(&self, step: i64) -> i64 {
        if self.half == 0 { step } else { step + 1 + self.half as i64 }
    }

    pub(super) fn covers(&self, step: i64) -> bool {
        step + self.half as i64 <= self.newest
    }

    /// Writes the active entries of a scaled derivative, `offset` steps after `step`.
    pub(super) fn derivative(
        &self,
        active: &Active,
        (step, offset): (i64, f64),
        order: usize,
        out: &mut [f64],
    ) {
        if order == 0 && offset == 0.0 {
            return active.copy(self.samples.at(step), out);
        }
        let stencil = stencil::stencil(order, offset);
        // A window of known size stays in registers.
        let differentiate = match self.half {
            0 | 1 => unreachable!("a ring this short has no derivatives"),
            2 => Self::differentiate::<5>,
            3 => Self::differentiate::<7>,
            4 => Self::differentiate::<9>,
            5 => Self::differentiate::<11>,
            _ => Self::differentiate::<MAX_SAMPLES>,
        };
        differentiate(self, active, step, &stencil, out);
    }

    fn differentiate<const COUNT: usize>(
        &self,
        active: &Active,
        step: i64,
        stencil: &Stencil,
        out: &mut [f64],
    ) {
        const LANES: usize = 8;
        let window: [&[f64]; COUNT] =
            std::array::from_fn(|j| self.samples.at(step + j as i64 - self.half as i64));
        vectorised(
            #[inline(always)]
            || {
                for run in active.runs() {
                    let whole = run.start + run.len() / LANES * LANES;
                    for start in (run.start..whole).step_by(LANES) {
                        differentiate_at::<COUNT, LANES>(&window, start, stencil, out);
                    }
                    for start in whole..run.end {
                        differentiate_at::<COUNT, 1>(&window, start, stencil, out);
                    }
                }
            },
        );
    }

    /// Fills the steps before 0 from each entry's [`Extension`]. Gives what the extensions miss of the
    /// first samples, if that is anything.
    pub(super) fn extend_backwards(
        &mut self,
        active: &Active,
        extend: impl Fn(&mut [f64]) -> Extension,
    ) -> Result<Option<Self>> {
        let half = self.half as i64;
        let mut rough = Self::new(active.len, self.half, half + 1)?;
        let mut any_rough = false;
        let mut first = [0.0; MAX_SAMPLES + 2];
        let first = &mut first[..2 * self.half + 3];
        for entry in active.entries() {
            first.iter_mut().zip(0..).for_each(|(sample, step)| *sample = self.samples.at(step)[entry]);
            let mut backwards = extend(first);
            let mut forwards = backwards;
            for step in 1..=half {
                self.samples.at_mut(-step)[entry] = backwards.previous();
                let missed = self.samples.at(step)[entry] - forwards.following();
                if step as usize > forwards.last_matched && missed != 0.0 {
                    rough.samples.at_mut(step)[entry] = missed;
                    any_rough = true;
                }
            }
        }
        Ok(any_rough.then_some(rough))
    }

    /// Whether this ring at step 0 and `old` at `step`, whose spacing was 1 / `ratio` of ours, give the same
    /// derivatives. They do not near a jump or a corner.
    pub(super) fn continues(&self, active: &Active, old: &Self, step: i64, ratio: f64) -> bool {
        const TOLERANCE: f64 = 1e-5;
        let window = -(self.half as i64)..=self.half as i64;
        let mut sizes = vec![0.0; active.len];
        for at in window {
            active
                .entries()
                .for_each(|entry| sizes[entry] = self.samples.at(at)[entry].abs().max(sizes[entry]));
        }
        let floor = NOISE * active.largest(&sizes);
        let [mut new_values, mut old_values] = [(); 2].map(|()| vec![0.0; active.len]);
        (1..=2 * self.half).all(|order| {
            self.derivative(active, (0, 0.0), order, &mut new_values);
            old.derivative(active, (step, 0.0), order, &mut old_values);
            let gap = |entry: usize| (new_values[entry] - old_values[entry] * ratio.powi(order as i32)).abs();
            active.entries().all(|entry| gap(entry) <= TOLERANCE * sizes[entry] + floor)
        })
    }
}

#[inline(always)]
fn differentiate_at<const COUNT: usize, const N: usize>(
    window: &[&[f64]; COUNT],
    start: usize,
    stencil: &Stencil,
    out: &mut [f64],
) {
    let mut samples = [[0.0; N]; COUNT];
    for j in 0..COUNT {
        samples[j].copy_from_slice(&window[j][start..start + N]);
    }
    out[start..start + N].copy_from_slice(&stencil::differentiate(&mut samples, stencil));
}
