//! Watching a run as it goes.

use std::fmt;
use std::ops::ControlFlow;

use super::engine::Engine;
use super::output::State;
use super::run::{Place, Run};
use crate::error::{Result, check_finite, ensure, error};

type ObserverFn = Box<dyn FnMut(&State) -> ControlFlow<()> + Send>;

/// A callback that sees the state during [`step`](super::Integrator::step) and
/// [`advance_to`](super::Integrator::advance_to). It does not alter the run.
///
/// If it breaks, the call ends there with [`ErrorKind::Stopped`](crate::ErrorKind::Stopped), and a later
/// call goes on from that state.
pub struct Observer {
    schedule: Schedule,
    with_acceleration: bool,
    callback: ObserverFn,
}

#[derive(Debug)]
enum Schedule {
    Every(u64),
    At(Vec<f64>),
}

impl Observer {
    /// Sees the initial state, and the state after every `steps` steps.
    pub fn every(
        steps: u64,
        callback: impl FnMut(&State) -> ControlFlow<()> + Send + 'static,
    ) -> Result<Self> {
        ensure!(steps > 0, Argument, "the observer's interval must be 1 step or more");
        Ok(Self { schedule: Schedule::Every(steps), with_acceleration: false, callback: Box::new(callback) })
    }

    /// Sees the state at each of the rising `times` that the run passes. They need not fall on steps.
    pub fn at(
        times: &[f64],
        callback: impl FnMut(&State) -> ControlFlow<()> + Send + 'static,
    ) -> Result<Self> {
        check_finite("the observer's times", times)?;
        for (entry, pair) in (1..).zip(times.windows(2)) {
            ensure!(
                pair[0] < pair[1],
                Argument,
                "the observer's times must rise, and entry {entry} (counted from 0) does not"
            );
        }
        Ok(Self {
            schedule: Schedule::At(times.to_vec()),
            with_acceleration: false,
            callback: Box::new(callback),
        })
    }

    /// Shows the acceleration too, at the cost of a solve with the mass each time.
    #[must_use]
    pub fn with_acceleration(self) -> Self {
        Self { with_acceleration: true, ..self }
    }

    /// The next place to be seen before the run takes another step or stops at `target`.
    fn due(&self, run: &Run, target: Place) -> Option<Place> {
        let (here, observed) = (run.place, run.history.observed);
        match &self.schedule {
            Schedule::Every(steps) => {
                let is_new = observed.is_none_or(|(_, count)| count != run.count());
                (is_new && here.offset == 0.0 && run.count().is_multiple_of(*steps)).then_some(here)
            }
            Schedule::At(times) => {
                let grid = run.drive.grid;
                let seen = observed.map_or(f64::NEG_INFINITY, |(time, _)| time);
                let is_past = |&time: &f64| grid.precedes(time, here.time) || time <= seen;
                let time = *times.get(times.partition_point(is_past))?;
                let place = grid.locate(time, here.step);
                (place.step == here.step && !grid.precedes(target.time, time)).then_some(place)
            }
        }
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Observer");
        fields.field("schedule", &self.schedule).field("with_acceleration", &self.with_acceleration);
        fields.finish_non_exhaustive()
    }
}

impl Run {
    /// Steps on to `target`, showing the observer what is due on the way.
    pub(super) fn advance(
        &mut self,
        engine: &mut Engine,
        mut observer: Option<&mut Observer>,
        target: Place,
    ) -> Result<()> {
        loop {
            while let Some(observer) = &mut observer
                && let Some(place) = observer.due(self, target)
            {
                self.place = place;
                self.report(engine, observer.with_acceleration)?;
                self.history.observed = Some((place.time, self.count()));
                let flow = (observer.callback)(&self.state(observer.with_acceleration));
                if engine.context.team.any(flow.is_break())? {
                    return Err(error!(Stopped, "the observer stopped the run at t = {}", place.time));
                }
            }
            if self.place.step >= target.step {
                break;
            }
            self.step(engine)?;
        }
        self.place = target;
        Ok(())
    }
}
