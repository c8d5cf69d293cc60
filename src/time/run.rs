//! A run in progress: its start, its steps, and a change of step.

use super::drive::{Drive, Grid};
use super::engine::Engine;
use super::scheme::Scheme;
use super::settling::Settling;
use super::sweep::{self, Chain, Stage, Weights};
use crate::error::{ErrorKind, Result, ensure, error, try_zeros};
use crate::linalg::MAX_WIDTH;

/// Beyond this the solution has blown up. Energies and further products still fit in a double.
const LARGEST: f64 = 1e100;
/// A time within this fraction of a step from the grid counts as reaching that step.
pub(super) const NEAR: f64 = 1e-9;
/// Step numbers up to here convert to times exactly.
pub(super) const MOST_STEPS: i64 = 1 << 52;

/// Changes fewer steps apart than this are treated as a setting that varies, not as single events.
const IN_QUICK_SUCCESSION: i64 = 8;

/// A time, as a step and the fraction of a step beyond it.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) step: i64,
    pub(super) offset: f64,
    pub(super) time: f64,
}

impl Grid {
    pub(super) fn new(origin: f64, tau: f64) -> Result<Self> {
        ensure!(
            tau > 16.0 * f64::EPSILON * origin.abs() && (1e-100..1e100).contains(&tau),
            Argument,
            "a time step of {tau:e} cannot be resolved at t = {origin:e}; shift or rescale the time"
        );
        Ok(Self { origin, tau })
    }

    pub(super) fn place(&self, step: i64) -> Place {
        Place { step, offset: 0.0, time: self.time(step) }
    }

    /// The gap below which two times near `time` differ only by rounding.
    pub(super) fn rounding(&self, time: f64) -> f64 {
        4.0 * f64::EPSILON * time.abs().max(self.origin.abs())
    }

    /// Whether `time` lies before `other` by more than a run can tell apart.
    pub(super) fn precedes(&self, time: f64, other: f64) -> bool {
        time < other - self.rounding(other) - NEAR * self.tau
    }

    /// The place of a time, measured from step `earliest` or a later one.
    pub(super) fn locate(&self, time: f64, earliest: i64) -> Place {
        let time = time.max(self.origin);
        let reach = (time - self.origin + self.rounding(time)) / self.tau + NEAR;
        let step = (reach.floor() as i64).max(earliest);
        let beyond = time - self.time(step);
        Place {
            step,
            offset: if beyond.abs() <= self.rounding(time) { 0.0 } else { beyond / self.tau },
            time,
        }
    }
}

/// What a run inherits when the settings change under it.
#[derive(Clone, Copy)]
pub(super) struct History {
    /// The time of the host's start. No signal is asked about an earlier one.
    pub(super) first_time: f64,
    /// The steps from that start to step 0 of the present grid.
    pub(super) earlier_steps: u64,
    /// The time and the step count at which an observer last saw the run.
    pub(super) observed: Option<(f64, u64)>,
}

pub(super) struct Run {
    pub(super) scheme: Scheme,
    pub(super) drive: Drive,
    pub(super) weights: Weights,
    /// The state at `place.step`.
    pub(super) chain: Chain,
    /// u and τv as the host gave them, where a run-up has moved the chain's step 0 away from them.
    pub(super) given: Option<[Vec<f64>; 2]>,
    pub(super) settling: Option<Settling>,
    pub(super) place: Place,
    pub(super) history: History,
    pub(super) stage: Stage,
    /// The chain's magnitude, while the stage holds the inputs of the next step.
    pub(super) staged: Option<f64>,
    /// Three derivatives in a row, for the start and for output.
    pub(super) vectors: [Vec<f64>; 3],
}

impl Run {
    /// A run at rest at step 0.
    pub(super) fn at_rest(engine: &Engine, scheme: Scheme, drive: Drive, history: History) -> Result<Self> {
        let (size, width) = (engine.model.size(), scheme.width());
        let vector = || try_zeros("a vector", size);
        Ok(Self {
            scheme,
            weights: engine.weights(&scheme, drive.grid.tau),
            chain: Chain::zeros(size, width)?,
            given: None,
            settling: None,
            place: drive.grid.place(0),
            drive,
            history,
            stage: Stage::new(size, width)?,
            staged: None,
            vectors: [vector()?, vector()?, vector()?],
        })
    }

    pub(super) fn begin(
        engine: &mut Engine,
        scheme: Scheme,
        grid: Grid,
        history: History,
        [u, v]: [&[f64]; 2],
    ) -> Result<Self> {
        engine.model.weigh_ground_motions(engine.context)?;
        let run = engine
            .empty_drive(&scheme, grid, false)
            .and_then(|drive| Self::at_rest(engine, scheme, drive, history));
        let mut run = engine.context.team.agree(run)?;
        let rough = run.drive.begin(engine.model, engine.context)?;
        for (i, &idle) in engine.system.idle.iter().enumerate() {
            (run.vectors[0][i], run.vectors[1][i]) = if idle { (0.0, 0.0) } else { (u[i], grid.tau * v[i]) };
        }
        run.differentiate(engine)?;

        let mut early = rough.map(|rough| run.run_up(engine, rough)).transpose()?;
        if let Some(step) = engine.settling_step(&scheme, grid.tau) {
            run.settling = Some(run.settle(engine, early.as_mut().map(|early| &mut early.drive), step)?);
        }
        early.iter().for_each(|early| run.chain.add(1.0, &early.chain));

        let magnitude = run.chain.stage(&run.weights, &mut run.stage);
        run.staged = Some(magnitude);
        engine.context.team.agree(run.check_bounded(magnitude))?;
        Ok(run)
    }

    /// Derivatives taken across a jump are huge, and cancel only over the jump's whole passage through the
    /// stencil. So the `rough` part of the loads is met from rest, a stencil early. That run is
    /// returned, to be added, and this one's start is left with the smooth part alone.
    fn run_up(&mut self, engine: &mut Engine, rough: Drive) -> Result<Self> {
        let early = Self::at_rest(engine, self.scheme, rough, self.history);
        let mut early = engine.context.team.agree(early)?;
        early.place = self.drive.grid.place(-self.drive.half());
        while early.place.step < 0 {
            early.step(engine)?;
        }
        let effect = early.chain.clone();
        if self.history.earlier_steps == 0 {
            (0..2).for_each(|order| self.chain.evaluate(order, 0.0, &mut self.vectors[order]));
            self.given = Some([0, 1].map(|order| self.vectors[order].clone()));
        } else {
            // The u and v of a run that was under way have felt the jump's approach already.
            (0..2).for_each(|order| effect.evaluate(order, 0.0, &mut early.vectors[order]));
        }
        early.differentiate(engine)?;
        self.chain.add(-1.0, &early.chain);
        Ok(Self { chain: effect, ..early })
    }

    /// Fills the chain from the first two `vectors`, by differentiating the equation of motion.
    fn differentiate(&mut self, engine: &mut Engine) -> Result<()> {
        (0..2).for_each(|derivative| self.chain.set(derivative, &self.vectors[derivative]));
        for order in 0..self.chain.derivatives() - 2 {
            let moment = self.drive.grid.moment(0, order);
            self.vectors[2].fill(0.0);
            engine.accelerate(&mut self.drive, &self.weights, moment, &mut self.vectors, &mut self.stage)?;
            self.chain.set(order + 2, &self.vectors[2]);
            self.vectors.rotate_left(1);
        }
        Ok(())
    }

    /// The steps since the host's start.
    pub(super) fn count(&self) -> u64 {
        self.history.earlier_steps + self.place.step as u64
    }

    pub(super) fn step(&mut self, engine: &mut Engine) -> Result<()> {
        self.step_with(engine, |_| ())
    }

    /// Takes one step, in which `push` may add to the forces. The chain changes only when nothing can fail
    /// any more.
    pub(super) fn step_with(&mut self, engine: &mut Engine, push: impl FnOnce(&mut [f64])) -> Result<()> {
        let (step, width, grid) = (self.place.step, self.scheme.width(), self.drive.grid);
        let magnitude =
            self.staged.take().unwrap_or_else(|| self.chain.stage(&self.weights, &mut self.stage));
        engine.context.team.defer(self.check_bounded(magnitude))?;
        self.drive.sample(engine.model, engine.context, |ring| ring.step_reach(step))?;

        let moments: [_; MAX_WIDTH] =
            std::array::from_fn(|b| grid.moment(step + i64::from(b + 1 < width), 3 * b));
        let stage = &mut self.stage;
        engine.forces(&mut self.drive, &self.weights, &moments[..width], stage)?;
        push(&mut stage.force);
        if engine.model.internal.is_some() && self.drive.whole {
            let size = engine.model.size();
            (0..2).for_each(|derivative| {
                self.chain.evaluate(derivative, 0.0, &mut stage.spare[derivative][..size])
            });
            engine.internal_force(&mut self.drive, moments[0], stage)?;
        }

        let solved = engine.condense(width, &mut stage.force, &mut stage.spare).and_then(|()| {
            if engine.system.inverse.reciprocals().is_some() {
                return Ok(sweep::magnitude(&stage.force) * engine.system.largest_reciprocal);
            }
            engine.solve(width, &stage.force, &mut stage.solution)?;
            Ok(sweep::magnitude(&stage.solution))
        });
        let magnitude =
            solved.map_err(|error| if error.kind() == ErrorKind::BlowUp { self.blow_up() } else { error })?;
        engine.context.team.agree(self.check_bounded(magnitude))?;

        self.staged =
            Some(self.chain.advance(&self.weights, &mut self.stage, engine.system.inverse.reciprocals()));
        self.place = grid.place(step + 1);
        if let Some(settling) = self.settling.take_if(|settling| settling.step == step + 1) {
            self.chain.add(1.0, &settling.change);
            self.staged = None;
        }
        engine.context.work.steps += u64::from(self.drive.whole);
        Ok(())
    }

    fn check_bounded(&self, magnitude: f64) -> Result<()> {
        if magnitude <= LARGEST { Ok(()) } else { Err(self.blow_up()) }
    }

    fn blow_up(&self) -> crate::Error {
        error!(
            BlowUp,
            "the solution blew up past {LARGEST:e} at t = {}, with a time step of {:e}; check the step against the \
             stability limit, and check the loads",
            self.place.time,
            self.drive.grid.tau
        )
    }

    pub(super) fn is_on_grid(&self) -> bool {
        self.place.offset.abs() <= 2.0 * NEAR
    }

    /// Goes on with the step `tau` by rescaling the chain, if that is sound. Otherwise the run must begin
    /// again from u and v.
    pub(super) fn try_rescale(&mut self, engine: &mut Engine, tau: f64) -> Result<bool> {
        // The highest derivatives are the least accurate, and a much longer step would magnify them.
        const LARGEST_RATIO: f64 = 2.0;
        let (step, ratio) = (self.place.step, tau / self.drive.grid.tau);
        let grid = Grid::new(self.drive.grid.time(step), tau)?;
        if !self.is_on_grid()
            || ratio > LARGEST_RATIO
            || grid.time(-self.drive.half()) < self.history.first_time
        {
            return Ok(false);
        }
        // Rescaling leaves the kind of mismatch that settling removes. Only a start can have it removed, and
        // that takes some steps, which a step that changes all the time does not allow.
        let is_quick = step < IN_QUICK_SUCCESSION && self.history.earlier_steps > 0;
        if !is_quick && engine.settling_step(&self.scheme, tau.max(self.drive.grid.tau)).is_some() {
            return Ok(false);
        }
        let drive = engine.empty_drive(&self.scheme, grid, true);
        let mut drive = engine.context.team.agree(drive)?;
        drive.sample(engine.model, engine.context, |ring| ring.step_reach(-1))?;
        if engine.context.team.any(!drive.continues(&self.drive, step))? {
            return Ok(false);
        }
        self.chain.rescale(ratio);
        self.history.earlier_steps = self.count();
        self.weights = engine.weights(&self.scheme, tau);
        (self.drive, self.place) = (drive, grid.place(0));
        (self.staged, self.given, self.settling) = (None, None, None);
        Ok(true)
    }

    /// A new run from this one's time, displacement and velocity.
    pub(super) fn begin_again(&mut self, engine: &mut Engine, scheme: Scheme, tau: f64) -> Result<Self> {
        let ratio = tau / self.drive.grid.tau;
        self.interpolate(2);
        self.unscale(2);
        let history = History { earlier_steps: self.count(), ..self.history };
        let grid = Grid::new(self.place.time, tau)?;
        let mut run = Self::begin(engine, scheme, grid, history, [&self.vectors[0], &self.vectors[1]])?;

        // A start has no memory of the step before, so starts at every step would cost order 2 its order.
        let is_quick = self.place.step < IN_QUICK_SUCCESSION && self.count() > 0;
        if scheme.order() == 2 && self.scheme.order() == 2 && is_quick && self.is_on_grid() && ratio <= 2.0 {
            self.chain.evaluate(2, 0.0, &mut run.vectors[2]);
            for (lagged, &idle) in run.vectors[2].iter_mut().zip(&engine.system.idle) {
                *lagged *= if idle { 0.0 } else { ratio * ratio };
            }
            run.chain.set(2, &run.vectors[2]);
            run.staged = None;
        }
        Ok(run)
    }
}

impl Engine<'_> {
    fn weights(&self, scheme: &Scheme, tau: f64) -> Weights {
        Weights::new(
            scheme,
            tau,
            self.model.rayleigh,
            self.model.damping.is_some(),
            self.system.inverse.uses_guess(),
        )
    }

    pub(super) fn empty_drive(&self, scheme: &Scheme, grid: Grid, centred: bool) -> Result<Drive> {
        Drive::empty(self.model, scheme.width(), self.system.massless.is_some(), grid, centred)
    }
}
