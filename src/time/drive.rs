//! The loads and prescribed motions of a run, as scaled derivatives on its step grid.

use super::engine::Context;
use super::jumps::{JumpWatch, PROBES};
use super::model::{Model, Shape, Term};
use super::ring::{Active, Ring};
use super::stencil::Extension;
use crate::error::{Error, Result, try_zeros};
use crate::linalg::MAX_WIDTH;

/// Step n is at the time `origin` + n `tau`, so that rounding errors do not add up.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) origin: f64,
    pub(super) tau: f64,
}

impl Grid {
    pub(super) fn time(&self, step: i64) -> f64 {
        self.origin + step as f64 * self.tau
    }

    /// A derivative at a step, as the scheme needs it.
    pub(super) fn moment(&self, step: i64, order: usize) -> Moment {
        Moment { step, offset: 0.0, time: self.time(step), order, reported: false }
    }
}

/// A scaled derivative that is wanted of every signal, `offset` steps after `step`.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub(super) step: i64,
    pub(super) offset: f64,
    pub(super) time: f64,
    pub(super) order: usize,
    /// Output asks the signal itself where it can; a step must use the samples throughout.
    pub(super) reported: bool,
}

impl Moment {
    pub(super) fn differentiated(self, times: usize) -> Self {
        Self { order: self.order + times, ..self }
    }
}

/// What a run keeps for one signal.
pub(super) struct Track {
    pub(super) active: Active,
    /// The signal's latest answer.
    answer: Vec<f64>,
    /// Absent if the signal gives every derivative itself.
    pub(super) ring: Option<Ring>,
    pub(super) watch: Option<JumpWatch>,
}

impl Track {
    fn new(len: usize, ring: Option<Ring>, watch: Option<JumpWatch>) -> Result<Self> {
        Ok(Self { active: Active::new(len), answer: try_zeros("a load", len)?, ring, watch })
    }

    /// A track that never asks the signal, and is zero without a `ring`.
    fn part(&self, ring: Option<Ring>) -> Self {
        Self {
            active: self.active.clone(),
            answer: vec![0.0; if ring.is_some() { self.answer.len() } else { 0 }],
            ring,
            watch: None,
        }
    }

    /// Puts a derivative of the signal into `answer`.
    fn ask(&mut self, term: &mut Term, time: f64, order: usize, context: &mut Context) -> Result<()> {
        self.active.clear(&mut self.answer);
        context.work.force_calls += u64::from(!term.signal.is_table());
        let outcome = term.signal.evaluate(time, order, &mut self.answer);
        self.active.note(&self.answer);
        let outcome = outcome.and_then(|()| {
            let is_finite =
                |run| <[f64]>::iter(&self.answer[run]).fold(true, |all, value| all & value.is_finite());
            let mut suspects = self.active.runs().filter(|run| !is_finite(run.clone())).flatten();
            suspects.find(|&entry| !self.answer[entry].is_finite()).map_or(Ok(()), |entry| {
                let value = self.answer[entry];
                Err(Error::callback(format!("entry {entry} (counted from 0) is {value}; it must be finite")))
            })
        });
        if outcome.is_err() {
            self.active.clear(&mut self.answer);
        }
        let derivative = || if order == 0 { String::new() } else { format!("derivative {order} of ") };
        context.team.defer(
            outcome.map_err(|error| error.within(format!("{}{} at t = {time}", derivative(), term.name))),
        )
    }

    /// Takes the next sample, without yet making it part of the ring. Tells whether it may reveal a jump.
    fn fetch(&mut self, term: &mut Term, grid: Grid, step: i64, context: &mut Context) -> Result<bool> {
        self.ask(term, grid.time(step), 0, context)?;
        let rings = self.ring.iter_mut().map(|ring| &mut ring.samples);
        for slots in rings.chain(self.watch.iter_mut().map(|watch| &mut watch.raw)) {
            self.active.copy(&self.answer, slots.at_mut(step));
        }
        Ok(self.watch.as_ref().is_some_and(|watch| watch.suspects(&self.active, step)))
    }

    /// Corrects the sample of `step` for a jump just before it.
    fn probe(&mut self, term: &mut Term, grid: Grid, step: i64, context: &mut Context) -> Result<()> {
        for probe in 0..PROBES {
            self.ask(term, grid.time(step - 2) + JumpWatch::place(probe) * grid.tau, 0, context)?;
            self.watch.iter_mut().for_each(|watch| watch.record(&self.active, step, probe, &self.answer));
        }
        context.team.agree(Ok(()))?;
        if let (Some(watch), Some(ring)) = (&self.watch, &mut self.ring) {
            watch.mend(&self.active, step, ring.samples.at_mut(step));
        }
        Ok(())
    }

    /// The step of the next sample, if the ring has not got as far as `reach`.
    fn due(&self, reach: impl Fn(&Ring) -> i64) -> Option<i64> {
        self.ring.as_ref().filter(|ring| ring.newest < reach(ring)).map(|ring| ring.newest + 1)
    }

    /// Puts a derivative into `answer`, and gives the factor that makes it the scaled one.
    fn evaluate(&mut self, term: &mut Term, tau: f64, moment: Moment, context: &mut Context) -> Result<f64> {
        let direct = moment.reported && (moment.order <= term.signal.derivatives() || term.signal.is_table());
        if let Some(ring) = self.ring.as_ref().filter(|ring| !direct && ring.covers(moment.step)) {
            ring.derivative(&self.active, (moment.step, moment.offset), moment.order, &mut self.answer);
            return Ok(1.0);
        }
        self.ask(term, moment.time, moment.order, context)?;
        Ok(tau.powi(moment.order as i32))
    }

    /// Calls `sink(unknown, column, value)` for the term's part of each of the `moments`.
    fn spread(
        &mut self,
        term: &mut Term,
        tau: f64,
        moments: impl Iterator<Item = Moment>,
        context: &mut Context,
        sink: &mut impl FnMut(usize, usize, f64),
    ) -> Result<()> {
        let (mut factors, mut width) = ([0.0; MAX_WIDTH], 0);
        for (column, moment) in moments.enumerate() {
            width = column + 1;
            let scale = self.evaluate(term, tau, moment, context)?;
            for run in self.active.runs() {
                let values = self.answer[run.clone()].iter().map(|value| scale * value);
                match &term.shape {
                    Shape::Whole => run.zip(values).for_each(|(unknown, value)| sink(unknown, column, value)),
                    Shape::Listed(entries) => {
                        entries[run]
                            .iter()
                            .zip(values)
                            .for_each(|(entry, value)| sink(entry.0, column, entry.1 * value));
                    }
                    Shape::Scaled(_) | Shape::Ground(_) => factors[column] = scale * self.answer[0],
                }
            }
        }
        if let Shape::Scaled(entries) = &term.shape
            && factors != [0.0; MAX_WIDTH]
        {
            for &(unknown, weight) in entries {
                (0..width).for_each(|column| sink(unknown, column, weight * factors[column]));
            }
        }
        Ok(())
    }
}

/// A track for each load, and then for each prescribed motion.
pub(super) struct Drive {
    pub(super) grid: Grid,
    pub(super) tracks: Vec<Track>,
    /// False for the side runs of a start, whose loads are only what the rings hold.
    pub(super) whole: bool,
}

impl Drive {
    /// Tracks with no samples yet. They begin at step 0, or `centred` on it.
    pub(super) fn empty(
        model: &Model,
        width: usize,
        massless: bool,
        grid: Grid,
        centred: bool,
    ) -> Result<Self> {
        let track = |(index, term): (usize, &Term)| {
            let is_load = index < model.loads.len();
            // Motion enters through M g''. A massless unknown's acceleration follows its load's.
            let (needed, half) = match (is_load, width) {
                (false, _) => (3 * width - 1, (3 * width).div_ceil(2)),
                (true, 1 | 2) if massless => (width + 1, width + 1),
                // A load with a derivative is smooth, and needs no watch for jumps.
                (true, 1) => (1, 0),
                (true, _) => (3 * width - 3, (3 * width - 1) / 2),
            };
            let (len, first) = (term.signal.len(), if centred { -(half as i64) } else { 0 });
            let sampled = term.signal.derivatives() < needed;
            let ring = sampled.then(|| Ring::new(len, half, first)).transpose()?;
            Track::new(len, ring, (sampled && is_load).then(|| JumpWatch::new(len, first)).transpose()?)
        };
        Ok(Self { grid, tracks: model.terms().enumerate().map(track).collect::<Result<_>>()?, whole: true })
    }

    /// No loads and no motion, on the same grid.
    pub(super) fn silent(&self) -> Self {
        Self {
            grid: self.grid,
            tracks: self.tracks.iter().map(|track| track.part(None)).collect(),
            whole: false,
        }
    }

    /// The most samples that any derivative takes from either side.
    pub(super) fn half(&self) -> i64 {
        self.tracks.iter().flat_map(|track| &track.ring).map(|ring| ring.half as i64).max().unwrap_or(0)
    }

    /// Samples until every ring has got as far as `reach`. After a failure the rings are still sound.
    pub(super) fn sample(
        &mut self,
        model: &mut Model,
        context: &mut Context,
        reach: impl Fn(&Ring) -> i64,
    ) -> Result<()> {
        const VOTES: usize = 16;
        while self.whole && self.tracks.iter().any(|track| track.due(&reach).is_some()) {
            // A callback may exchange data between ranks, so all of them probe if one does.
            let mut votes = [0.0; VOTES];
            let terms = model.loads.iter_mut().chain(&mut model.motions);
            for (index, (track, term)) in self.tracks.iter_mut().zip(terms).enumerate() {
                if let Some(step) = track.due(&reach) {
                    votes[index % VOTES] += f64::from(track.fetch(term, self.grid, step, context)?);
                }
            }
            context.team.sum(&mut votes)?;
            let terms = model.loads.iter_mut().chain(&mut model.motions);
            for (index, (track, term)) in self.tracks.iter_mut().zip(terms).enumerate() {
                let Some(step) = track.due(&reach) else { continue };
                if votes[index % VOTES] > 0.0
                    && track.watch.as_ref().is_some_and(|watch| step - 2 >= watch.first)
                {
                    track.probe(term, self.grid, step, context)?;
                }
                track.ring.iter_mut().for_each(|ring| ring.newest = step);
            }
        }
        Ok(())
    }

    /// Takes the first samples and extends them backwards. Gives the part that is too rough for that, if
    /// there is any on any rank.
    pub(super) fn begin(&mut self, model: &mut Model, context: &mut Context) -> Result<Option<Self>> {
        self.sample(model, context, Ring::start_reach)?;
        let (grid, loads) = (self.grid, model.loads.len());
        let remainder = |(index, (track, term)): (usize, (&mut Track, &Term))| {
            let slope = term.signal.table_slope(grid.origin).filter(|_| index >= loads);
            let extend = |samples: &mut [f64]| match slope {
                Some(slope) => Extension::line(samples[0], slope * grid.tau),
                None => Extension::fit(samples, index >= loads),
            };
            let ring = track.ring.as_mut().filter(|ring| ring.half > 0);
            let ring = ring.map(|ring| ring.extend_backwards(&track.active, extend)).transpose()?.flatten();
            Ok(track.part(ring))
        };
        let tracks: Vec<Track> = context
            .team
            .agree(self.tracks.iter_mut().zip(model.terms()).enumerate().map(remainder).collect())?;
        let rough = context.team.any(tracks.iter().any(|track| track.ring.is_some()))?;
        Ok(rough.then_some(Self { grid: self.grid, tracks, whole: false }))
    }

    /// Whether this drive, centred on `step` of `old`, gives the derivatives that `old` gave.
    pub(super) fn continues(&self, old: &Self, step: i64) -> bool {
        let ratio = self.grid.tau / old.grid.tau;
        self.tracks.iter().zip(&old.tracks).all(|(new, old)| match (&new.ring, &old.ring) {
            (Some(ring), Some(old_ring)) if ring.half > 0 => {
                [&new.active, &old.active].iter().all(|active| ring.continues(active, old_ring, step, ratio))
            }
            _ => true,
        })
    }

    /// Calls `sink(unknown, column, value)` for the loads, with a column for each of the `moments`.
    pub(super) fn loads(
        &mut self,
        model: &mut Model,
        context: &mut Context,
        moments: &[Moment],
        mut sink: impl FnMut(usize, usize, f64),
    ) -> Result<()> {
        for (track, term) in self.tracks.iter_mut().zip(&mut model.loads) {
            if self.whole || track.ring.is_some() {
                track.spread(term, self.grid.tau, moments.iter().copied(), context, &mut sink)?;
            }
        }
        Ok(())
    }

    /// The same for the supports, with the `moments` differentiated a further `times` times.
    pub(super) fn motions(
        &mut self,
        model: &mut Model,
        context: &mut Context,
        (moments, times): (&[Moment], usize),
        mut sink: impl FnMut(usize, usize, f64),
    ) -> Result<()> {
        let moments = moments.iter().map(|moment| moment.differentiated(times));
        for (column, _) in moments.clone().enumerate().filter(|(_, moment)| self.whole && moment.order == 0) {
            model.offsets.iter().for_each(|(&unknown, &value)| sink(unknown, column, value));
        }
        for (track, term) in self.tracks[model.loads.len()..].iter_mut().zip(&mut model.motions) {
            if self.whole || track.ring.is_some() {
                track.spread(term, self.grid.tau, moments.clone(), context, &mut sink)?;
            }
        }
        Ok(())
    }
}
