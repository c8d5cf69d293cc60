//! The integrator: starting, advancing and reading a run. Its setters are in `setup`.

mod setup;

use std::fmt;
use std::hash::Hash;
use std::io::Write;
use std::path::Path;

use super::checkpoint::{self, Identity};
use super::drive::Grid;
use super::engine::{Context, Engine, Work};
use super::model::Model;
use super::observer::Observer;
use super::output::{Energy, State};
use super::run::{History, MOST_STEPS, Run};
use super::stability::{Settings, StepRule};
use super::system::System;
use crate::atomic_file;
use crate::error::{Error, Result, check_length, ensure, error};
use crate::linalg::{Operator, SolverMethod};

/// Advances `M u'' + C u' + K u = F(t)`.
///
/// Set it up, [`start`](Self::start) it, then [`step`](Self::step) or [`advance_to`](Self::advance_to). The
/// defaults are order 4, [`DEFAULT_RHO`](super::DEFAULT_RHO), no load, and 0.8 of the critical step, which is
/// stable but need not be accurate. A setting may change during a run, which goes on from its u and v.
///
/// A failed call leaves the integrator as it was, and a failed step leaves the last good state.
pub struct Integrator {
    model: Model,
    settings: Settings,
    context: Context,
    system: Option<System>,
    observer: Option<Observer>,
    run: Option<Run>,
    outdated: Outdated,
}

/// How much of the run the setters have overtaken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Outdated {
    Nothing,
    Step,
    Chain,
}

impl Integrator {
    /// An integrator for symmetric M, C and K. Unknowns with a zero row of M are condensed statically.
    pub fn new(mass: &Operator, damping: Option<&Operator>, stiffness: &Operator) -> Result<Self> {
        Ok(Self {
            model: Model::new(mass, damping, stiffness)?,
            settings: Settings::default(),
            context: Context::default(),
            system: None,
            observer: None,
            run: None,
            outdated: Outdated::Nothing,
        })
    }

    /// The number of unknowns, on this rank.
    pub fn size(&self) -> usize {
        self.model.size()
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        Work { reductions: self.context.team.reductions(), ..self.context.work }
    }

    /// The largest stable step, damping included; infinite if there is no limit. It is never above the true
    /// limit, and within 5% of it without damping or with Rayleigh damping.
    pub fn critical_step(&mut self) -> Result<f64> {
        self.open(Ok(()), "critical step")?;
        ensure!(
            self.model.internal.is_none() || self.settings.top_frequency.is_some(),
            Unsupported,
            "the critical step under a nonlinear internal force depends on the state; supply the top frequency"
        );
        let settings = self.settings;
        self.engine()?.0.critical_step(&settings)
    }

    /// The step that the run takes, or will take.
    pub fn time_step(&mut self) -> Result<f64> {
        self.open(Ok(()), "time step")?;
        match (&self.run, self.outdated, self.settings) {
            (Some(run), Outdated::Nothing, _) => Ok(run.drive.grid.tau),
            (_, _, settings) => self.engine()?.0.choose_step(&settings),
        }
    }

    /// How the mass is solved with.
    pub fn solver_method(&mut self) -> Result<SolverMethod> {
        self.open(Ok(()), "solver method")?;
        Ok(self.engine()?.0.system.inverse.method())
    }

    /// Starts a run at `t0`, or starts again. The entries of held and massless unknowns are not used.
    pub fn start(&mut self, t0: f64, u0: &[f64], v0: &[f64]) -> Result<()> {
        let checked = check_time("t0", t0)
            .and(self.model.check_vector("u0", u0))
            .and(self.model.check_vector("v0", v0));
        self.open(checked, ("start", t0.to_bits()))?;
        let settings = self.settings;
        let (mut engine, run, _) = self.engine()?;
        let grid = Grid::new(t0, engine.choose_step(&settings)?)?;
        let history = History { first_time: t0, earlier_steps: 0, observed: None };
        *run = Some(Run::begin(&mut engine, settings.scheme, grid, history, [u0, v0])?);
        self.outdated = Outdated::Nothing;
        Ok(())
    }

    /// Takes `count` steps. From between two steps, the first one ends at the later of them.
    pub fn step(&mut self, count: u64) -> Result<()> {
        self.open(self.started().map(drop), ("step", count))?;
        let (mut engine, run, observer) = self.resume()?;
        ensure!(
            count <= (MOST_STEPS - run.place.step) as u64,
            Argument,
            "{count} steps are more than a run can take"
        );
        let target = if count == 0 { run.place } else { run.drive.grid.place(run.place.step + count as i64) };
        run.advance(&mut engine, observer, target)
    }

    /// Advances to `time`, at full order and without a short step: the run stops at the last step before
    /// it, and interpolates. So output times do not alter the solution.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        self.open(self.started().and(check_time("t", time)), ("advance", time.to_bits()))?;
        let Run { place, drive, .. } = self.started()?;
        ensure!(
            !drive.grid.precedes(time, place.time),
            Argument,
            "t = {time} lies before the present time, {}; start again to go back",
            place.time
        );
        let (mut engine, run, observer) = self.resume()?;
        let target = run.drive.grid.locate(time, run.place.step);
        ensure!(target.step <= MOST_STEPS, Argument, "t = {time:e} is more steps away than a run can take");
        run.advance(&mut engine, observer, target)
    }

    /// The time at which the last start, step or advance ended.
    pub fn time(&self) -> Result<f64> {
        Ok(self.started()?.place.time)
    }

    /// The time, displacement and velocity there.
    pub fn state(&mut self) -> Result<State<'_>> {
        self.report(false)
    }

    /// The same, with the acceleration that the equation of motion gives.
    pub fn state_with_acceleration(&mut self) -> Result<State<'_>> {
        self.report(true)
    }

    fn report(&mut self, with_acceleration: bool) -> Result<State<'_>> {
        self.open(self.started().map(drop), "state")?;
        let with_acceleration = self.context.team.any(with_acceleration)?;
        // The free unknowns can be read even if new settings would fail to start.
        let is_plain = !with_acceleration && !self.model.held.contains(&true);
        if self.outdated == Outdated::Chain && {
            let (engine, ..) = self.engine()?;
            engine.context.team.any(!is_plain || engine.system.massless.is_some())?
        } {
            self.resume()?;
        }
        let (mut engine, run, _) = self.engine()?;
        let run = run.as_mut().ok_or_else(not_started)?;
        run.report(&mut engine, with_acceleration)?;
        Ok(run.state(with_acceleration))
    }

    /// The kinetic and the strain energy at the present time.
    pub fn energy(&mut self) -> Result<Energy> {
        self.open(self.started().map(drop), "energy")?;
        let (mut engine, run, _) = self.resume()?;
        run.energy(&mut engine)
    }

    /// The forces that the supports exert, `M a + C v + K u − F`, with zero at the other unknowns.
    pub fn reactions(&mut self) -> Result<&[f64]> {
        self.open(self.started().map(drop), "reactions")?;
        let (mut engine, run, _) = self.resume()?;
        run.reactions(&mut engine)
    }

    /// The run as bytes that [`restore`](Self::restore) continues bit for bit.
    pub fn checkpoint(&mut self) -> Result<Vec<u8>> {
        self.open(self.started().map(drop), "checkpoint")?;
        let automatic_step = !matches!(self.settings.rule, StepRule::Fixed(_));
        let (mut engine, run, _) = self.resume()?;
        Ok(checkpoint::encode(run, &Identity::new(&mut engine)?, automatic_step))
    }

    pub(crate) fn checkpoint_into(&mut self, buffer: &mut [u8]) -> Result<()> {
        let bytes = self.checkpoint()?;
        self.context.team.agree(check_length("the checkpoint's buffer", buffer.len(), bytes.len()))?;
        buffer.copy_from_slice(&bytes);
        Ok(())
    }

    /// Writes a checkpoint. If that fails, a file that was there is left as it was.
    pub fn write_checkpoint(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let bytes = self.checkpoint()?;
        self.context.team.agree(atomic_file::write(path.as_ref(), |file| file.write_all(&bytes)))
    }

    /// Continues a saved run, in place of a start. The matrices, loads and supports must be set up as they
    /// were; the order, ρ and the step come from the checkpoint.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<()> {
        let content = checkpoint::unwrap(bytes);
        self.open(content.clone().map(drop), "restore")?;
        let scheme = self.settings.scheme;
        let (mut engine, ..) = self.engine()?;
        let decoded = checkpoint::decode(content?, &Identity::new(&mut engine)?, &engine, scheme);
        let (run, automatic_step) = engine.context.team.agree(decoded)?;
        let moment = || format!("{:?}", (run.scheme, run.drive.grid.tau, run.place.time, run.count()));
        let unanimous = engine.context.team.unanimous(Ok(()), |hasher| moment().hash(hasher))?;
        ensure!(unanimous, Format, "the ranks' checkpoints are not from the same moment of one run");

        self.settings.scheme = run.scheme;
        self.settings.rule = match self.settings.rule {
            _ if !automatic_step => StepRule::Fixed(run.drive.grid.tau),
            StepRule::Fixed(_) => StepRule::Stable,
            automatic => automatic,
        };
        (self.run, self.outdated) = (Some(run), Outdated::Nothing);
        Ok(())
    }

    /// Restores a run from a file.
    pub fn read_checkpoint(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        match std::fs::read(path) {
            Ok(bytes) => self.restore(&bytes).map_err(|error| error.within(path.display())),
            Err(cause) => Err(self.refuse(error!(Io, "cannot read {}: {cause}", path.display()))),
        }
    }

    /// Ends a call that every rank makes, when it fails on this one before it has begun.
    pub(crate) fn refuse(&mut self, error: Error) -> Error {
        self.open(Err(error.clone()), ()).err().unwrap_or(error)
    }

    pub(crate) fn is_distributed(&self) -> bool {
        self.context.team.is_distributed()
    }

    /// Begins a call that every rank makes. All must have sound arguments, and must mean the same.
    fn open(&mut self, arguments: Result<()>, call: impl Hash) -> Result<()> {
        let Self { model, settings, context, system, observer, outdated, .. } = self;
        let unanimous = context.team.unanimous(arguments, |hasher| {
            (call, *outdated, system.is_some(), model.damping.is_some(), model.internal.is_some())
                .hash(hasher);
            format!("{settings:?} {:?} {:?} {observer:?}", model.rayleigh, model.solver).hash(hasher);
            model.terms().for_each(|term| {
                (term.name, term.signal.derivatives(), term.signal.spacing().to_bits()).hash(hasher)
            });
        })?;
        ensure!(
            unanimous,
            Sequence,
            "the ranks disagree: each must make the same calls, with the same settings, loads and observer"
        );
        Ok(())
    }

    fn started(&self) -> Result<&Run> {
        self.run.as_ref().ok_or_else(not_started)
    }

    /// The parts of the integrator, with the mass ready to solve with.
    fn engine(&mut self) -> Result<(Engine<'_>, &mut Option<Run>, Option<&mut Observer>)> {
        let Self { model, context, system, observer, run, .. } = self;
        let system = match system {
            Some(system) => system,
            None => system.insert(System::new(model, context)?),
        };
        Ok((Engine { model, system, context }, run, observer.as_mut()))
    }

    /// The same, with the run brought up to date with the settings.
    fn resume(&mut self) -> Result<(Engine<'_>, &mut Run, Option<&mut Observer>)> {
        let (settings, outdated) = (self.settings, self.outdated);
        if outdated != Outdated::Nothing {
            let (mut engine, run, _) = self.engine()?;
            let run = run.as_mut().ok_or_else(not_started)?;
            let tau = engine.choose_step(&settings)?;
            if outdated == Outdated::Chain
                || (tau != run.drive.grid.tau && !run.try_rescale(&mut engine, tau)?)
            {
                *run = run.begin_again(&mut engine, settings.scheme, tau)?;
            }
            self.outdated = Outdated::Nothing;
        }
        let (engine, run, observer) = self.engine()?;
        Ok((engine, run.as_mut().ok_or_else(not_started)?, observer))
    }
}

impl fmt::Debug for Integrator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Integrator");
        fields.field("size", &self.size()).field("settings", &self.settings).field("time", &self.time().ok());
        fields.finish_non_exhaustive()
    }
}

fn not_started() -> Error {
    error!(Sequence, "the integrator has not been started; start it, or restore a checkpoint, first")
}

fn check_time(name: &str, time: f64) -> Result<()> {
    ensure!(time.is_finite(), Argument, "{name} is {time}; it must be finite");
    Ok(())
}
