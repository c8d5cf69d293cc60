//! The integrator's setters. None of them calls the host or another rank.

use super::{Integrator, Outdated};
use crate::error::{Result, check_positive, ensure};
use crate::linalg::SolverMethod;
use crate::linalg::team::Team;
use crate::time::accuracy::Accuracy;
use crate::time::engine::Engine;
use crate::time::model::Shape;
use crate::time::stability::{Settings, StepRule};
use crate::time::{Observer, Scheme, Signal};

impl Integrator {
    /// The order and the dissipation of each block.
    pub fn scheme(&self) -> Scheme {
        self.settings.scheme
    }

    /// Sets the order and the dissipation of each block at once.
    pub fn set_scheme(&mut self, scheme: Scheme) -> Result<()> {
        check_nonlinear(self.model.internal.is_some(), &scheme)?;
        self.change(Settings { scheme, ..self.settings }, Outdated::Chain);
        Ok(())
    }

    /// Sets the order to 2, 4, 6 or 8.
    pub fn set_order(&mut self, order: usize) -> Result<()> {
        let mut scheme = self.scheme();
        scheme.set_order(order)?;
        self.set_scheme(scheme)
    }

    /// Sets the dissipation, as [`Scheme::set_rho`] does.
    pub fn set_rho(&mut self, rho: f64) -> Result<()> {
        let mut scheme = self.scheme();
        scheme.set_rho(rho)?;
        self.set_scheme(scheme)
    }

    /// Adds the damping `of_mass` M + `of_stiffness` K, which costs no product, to any damping operator.
    pub fn set_rayleigh(&mut self, of_mass: f64, of_stiffness: f64) -> Result<()> {
        ensure!(
            [of_mass, of_stiffness].iter().all(|factor| *factor >= 0.0 && factor.is_finite()),
            Argument,
            "the Rayleigh coefficients are {of_mass} and {of_stiffness}; they must be 0 or more, and finite"
        );
        if self.model.rayleigh != (of_mass, of_stiffness) {
            self.model.rayleigh = (of_mass, of_stiffness);
            self.outdate(Outdated::Chain);
        }
        Ok(())
    }

    /// Sets the step. One above the stability limit is refused by the start, or at once during a run.
    pub fn set_time_step(&mut self, dt: f64) -> Result<()> {
        check_positive("the time step", dt)?;
        let settings = Settings { rule: StepRule::Fixed(dt), ..self.settings };
        if let (Some(system), Some(_)) = (&mut self.system, &self.run) {
            let mut engine = Engine { model: &mut self.model, system, context: &mut self.context };
            if engine.knows_limit(&settings) {
                engine.choose_step(&settings)?;
            }
        }
        self.change(settings, Outdated::Step);
        Ok(())
    }

    /// Returns to the default step: 0.8 of the critical one, and no more than any table's spacing.
    pub fn set_automatic_step(&mut self) {
        self.change(Settings { rule: StepRule::Stable, ..self.settings }, Outdated::Step);
    }

    /// Makes the step automatic, and also short enough that modes and smooth loads up to the angular
    /// frequency `omega` keep an error below `tolerance` times their amplitude throughout `duration`.
    pub fn set_accuracy(&mut self, omega: f64, duration: f64, tolerance: f64) -> Result<()> {
        let rule = StepRule::Accurate(Accuracy::new(omega, duration, tolerance)?);
        self.change(Settings { rule, ..self.settings }, Outdated::Step);
        Ok(())
    }

    /// Supplies the model's highest angular frequency, which is trusted in place of an estimate.
    pub fn set_top_frequency(&mut self, omega: Option<f64>) -> Result<()> {
        omega.map_or(Ok(()), |omega| check_positive("the top frequency", omega))?;
        self.change(Settings { top_frequency: omega, ..self.settings }, Outdated::Step);
        Ok(())
    }

    /// Whether a step that was set is checked against the stability limit, as it is by default.
    pub fn set_stability_check(&mut self, enabled: bool) {
        self.change(Settings { check_stability: enabled, ..self.settings }, Outdated::Step);
    }

    /// Overrides the choice of the mass solver.
    pub fn set_solver_method(&mut self, method: SolverMethod) {
        self.model.solver.set_method(method);
        self.outdate_system();
    }

    /// Sets the relative residual of an iterative mass solve, 1e-12 by default. Above 1e-10 it begins to
    /// show at orders 6 and 8.
    pub fn set_solver_tolerance(&mut self, tolerance: f64) -> Result<()> {
        self.model.solver.set_tolerance(tolerance).map(|()| self.outdate_system())
    }

    /// Sets the number of iterations after which a mass solve fails.
    pub fn set_solver_max_iterations(&mut self, iterations: usize) -> Result<()> {
        self.model.solver.set_max_iterations(iterations).map(|()| self.outdate_system())
    }

    /// Sets the general force F(t), with an entry for each unknown, in place of any earlier one.
    pub fn set_force(&mut self, force: Signal) -> Result<()> {
        self.model.set_force(Some(force)).map(|()| self.outdate(Outdated::Chain))
    }

    pub(crate) fn clear_force(&mut self) -> Result<()> {
        self.model.set_force(None).map(|()| self.outdate(Outdated::Chain))
    }

    /// Adds `vector` times a signal of one entry to the force. Only that one number is ever sampled.
    pub fn add_load(&mut self, vector: &[f64], factor: Signal) -> Result<()> {
        self.model.check_vector("the load vector", vector)?;
        let shape = Shape::scaled(vector, 1.0);
        self.model
            .add_load("the time function of a load", shape, factor)
            .map(|()| self.outdate(Outdated::Chain))
    }

    /// Adds the load −M `direction` a(t), which makes u the motion relative to the ground. `direction` is
    /// each unknown's displacement when the ground moves by one unit, supports included.
    pub fn add_ground_acceleration(&mut self, direction: &[f64], acceleration: Signal) -> Result<()> {
        self.model.check_vector("the direction", direction)?;
        let shape = Shape::Ground(direction.to_vec());
        self.model
            .add_load("the ground acceleration", shape, acceleration)
            .map(|()| self.outdate(Outdated::Chain))
    }

    /// Removes the general force, the added loads and the ground accelerations.
    pub fn clear_loads(&mut self) {
        self.model.loads.clear();
        self.outdate(Outdated::Chain);
    }

    /// Adds `f(t, u, v)` to the left of the equation, beside `K u`. `force(t, u, v, out)` gets `out` zeroed,
    /// and may be called more than once for one time. It needs order 2, and a step set by the host.
    pub fn set_internal_force(
        &mut self,
        force: impl FnMut(f64, &[f64], &[f64], &mut [f64]) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        check_nonlinear(true, &self.settings.scheme)?;
        self.model.internal = Some(Box::new(force));
        self.outdate(Outdated::Chain);
        Ok(())
    }

    /// Removes the nonlinear internal force.
    pub fn clear_internal_force(&mut self) {
        self.model.internal = None;
        self.outdate(Outdated::Chain);
    }

    /// Holds `unknowns` at `values`, or at zero. Where an unknown is held twice, the later call counts.
    pub fn fix(&mut self, unknowns: &[usize], values: Option<&[f64]>) -> Result<()> {
        self.model.fix(unknowns, values).map(|()| self.outdate_system())
    }

    /// Makes `unknowns` follow `motion`, which has an entry for each.
    pub fn prescribe(&mut self, unknowns: &[usize], motion: Signal) -> Result<()> {
        self.model.prescribe(unknowns, None, motion).map(|()| self.outdate_system())
    }

    /// Makes `unknowns` follow their `amplitudes` times a signal of one entry.
    pub fn prescribe_scaled(&mut self, unknowns: &[usize], amplitudes: &[f64], motion: Signal) -> Result<()> {
        self.model.prescribe(unknowns, Some(amplitudes), motion).map(|()| self.outdate_system())
    }

    /// Sets the observer, or removes it.
    pub fn set_observer(&mut self, observer: Option<Observer>) {
        self.observer = observer;
    }

    /// Makes this integrator one rank of a distributed model, whose rows here begin at `first_row`. `sum`
    /// replaces each value by its sum over all ranks, and must give every rank the same bits.
    ///
    /// Every rank must then make the same calls, and a failure on one rank fails the call on all.
    pub fn set_reduction(
        &mut self,
        first_row: u64,
        sum: impl FnMut(&mut [f64]) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        ensure!(self.run.is_none(), Sequence, "the reduction must be set before the start");
        self.context.team = Team::distributed(first_row, Box::new(sum));
        self.outdate_system();
        Ok(())
    }

    /// Setting what is already set must not disturb the run.
    fn change(&mut self, settings: Settings, outdated: Outdated) {
        if settings != self.settings {
            self.settings = settings;
            self.outdate(outdated);
        }
    }

    fn outdate(&mut self, outdated: Outdated) {
        if self.run.is_some() {
            self.outdated = self.outdated.max(outdated);
        }
    }

    fn outdate_system(&mut self) {
        self.system = None;
        self.outdate(Outdated::Chain);
    }
}

fn check_nonlinear(is_nonlinear: bool, scheme: &Scheme) -> Result<()> {
    ensure!(
        !is_nonlinear || scheme.order() == 2,
        Unsupported,
        "a nonlinear internal force needs order 2, not {}: higher orders differentiate the equation in time, \
         which takes derivatives of that force. Set order 2 first",
        scheme.order()
    );
    Ok(())
}
