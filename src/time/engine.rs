//! From displacements and velocities to accelerations: the products, the loads and the solve.

use super::drive::{Drive, Moment};
use super::model::Model;
use super::sweep::{Stage, Weights};
use super::system::{System, cannot_condense};
use crate::error::{Result, check_callback_output};
use crate::linalg::team::Team;

/// The work done since the integrator was made. A product or an iteration serves all blocks of a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Steps taken.
    pub steps: u64,
    /// Passes over K.
    pub stiffness_products: u64,
    /// Passes over C. Rayleigh damping needs none.
    pub damping_products: u64,
    /// Passes over M, those of the solver included.
    pub mass_products: u64,
    /// Iterations of the mass solver. A direct solve has none.
    pub solver_iterations: u64,
    /// Calls of the host's forces, time functions and prescribed motions.
    pub force_calls: u64,
    /// Calls of the sum over ranks.
    pub reductions: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Matrix {
    Mass,
    Damping,
    Stiffness,
}

impl Matrix {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Mass => "mass",
            Self::Damping => "damping",
            Self::Stiffness => "stiffness",
        }
    }
}

/// What every part of a call shares.
#[derive(Default)]
pub(super) struct Context {
    pub(super) team: Team,
    pub(super) work: Work,
}

impl Context {
    /// A counted product, whose failure is deferred. An absent damping is zero.
    pub(super) fn apply(
        &mut self,
        model: &Model,
        matrix: Matrix,
        width: usize,
        x: &[f64],
        y: &mut [f64],
    ) -> Result<()> {
        let len = model.size() * width;
        let Some(operator) = model.operator(matrix) else {
            y[..len].fill(0.0);
            return Ok(());
        };
        *match matrix {
            Matrix::Mass => &mut self.work.mass_products,
            Matrix::Damping => &mut self.work.damping_products,
            Matrix::Stiffness => &mut self.work.stiffness_products,
        } += 1;
        let outcome = operator.kernel().apply(width, &x[..len], &mut y[..len]);
        if outcome.is_err() {
            // A team goes on for a while, and should not go on with whatever the callback left.
            y[..len].fill(0.0);
        }
        self.team.defer(outcome.map_err(|error| error.within(format_args!("the {}", matrix.name()))))
    }
}

pub(super) struct Engine<'a> {
    pub(super) model: &'a mut Model,
    pub(super) system: &'a mut System,
    pub(super) context: &'a mut Context,
}

impl Engine<'_> {
    /// Fills `stage.force` from the staged inputs, with a column for each of the `moments`.
    pub(super) fn forces(
        &mut self,
        drive: &mut Drive,
        weights: &Weights,
        moments: &[Moment],
        stage: &mut Stage,
    ) -> Result<()> {
        let Self { model, system, context } = self;
        let width = moments.len();
        let len = model.size() * width;
        let Stage { stiff, damp, force, spare: [inertia, image], .. } = stage;

        // A held row's own inertia matters only to its reaction.
        let with_inertia = system.coupled || (moments[0].reported && !model.motions.is_empty());
        if with_inertia {
            inertia[..len].fill(0.0);
        }
        for derivative in 0..3 {
            let [to_stiff, to_damp, to_inertia] = weights.known_motion(derivative);
            let to_inertia = if with_inertia { to_inertia } else { 0.0 };
            if [to_stiff, to_damp, to_inertia] != [0.0; 3] {
                drive.motions(model, context, (moments, derivative), |unknown, column, value| {
                    let at = unknown * width + column;
                    stiff[at] += to_stiff * value;
                    damp[at] += to_damp * value;
                    inertia[at] += to_inertia * value;
                })?;
            }
        }

        context.apply(model, Matrix::Stiffness, width, stiff, force)?;
        for (matrix, input, wanted) in
            [(Matrix::Damping, damp, model.damping.is_some()), (Matrix::Mass, inertia, with_inertia)]
        {
            if wanted {
                context.apply(model, matrix, width, input, image)?;
                force[..len].iter_mut().zip(&*image).for_each(|(force, part)| *force += part);
            }
        }

        // With damping in proportion to K, a loaded massless unknown would lag behind its static value.
        let guarded = system.massless.is_some() && model.rayleigh.1 != 0.0;
        let massless = system.massless.as_ref().map_or(&[][..], |massless| &massless.unknowns);
        let mut lagging = None;
        let square = drive.grid.tau * drive.grid.tau;
        drive.loads(model, context, moments, |unknown, column, value| {
            force[unknown * width + column] += square * value;
            if guarded && value != 0.0 && system.idle[unknown] && massless.binary_search(&unknown).is_ok() {
                lagging = Some(unknown);
            }
        })?;
        let reason = "it has both a load and Rayleigh damping in proportion to the stiffness";
        context.team.defer(lagging.map_or(Ok(()), |unknown| Err(cannot_condense(unknown, reason))))
    }

    /// Takes the nonlinear force from `stage.force`. The spare vectors hold the free parts of u and τv.
    pub(super) fn internal_force(
        &mut self,
        drive: &mut Drive,
        moment: Moment,
        stage: &mut Stage,
    ) -> Result<()> {
        let (size, tau) = (self.model.size(), drive.grid.tau);
        for (derivative, vector) in stage.spare.iter_mut().enumerate() {
            drive.motions(self.model, self.context, (&[moment], derivative), |unknown, _, value| {
                vector[unknown] += value
            })?;
        }
        let Some(internal) = &mut self.model.internal else { return Ok(()) };
        let ([u, v], out) = (&mut stage.spare, &mut stage.damp[..size]);
        v[..size].iter_mut().for_each(|v| *v /= tau);
        out.fill(0.0);
        self.context.work.force_calls += 1;
        let outcome = internal(moment.time, &u[..size], &v[..size], out)
            .and_then(|()| check_callback_output("its result", out));
        if outcome.is_ok() {
            stage.force.iter_mut().zip(out).for_each(|(force, part)| *force -= tau * tau * *part);
        }
        self.context.team.defer(
            outcome.map_err(|error| error.within(format!("the internal force at t = {}", moment.time))),
        )
    }

    /// The displacements of the massless unknowns that balance their rows of `force`.
    pub(super) fn balance(&mut self, width: usize, force: &[f64], shift: &mut [f64]) -> Result<()> {
        let len = self.model.size() * width;
        shift[..len].fill(0.0);
        if let Some(massless) = &mut self.system.massless {
            let work =
                massless.inverse.solve(width, &force[..len], &mut shift[..len], &mut self.context.team)?;
            self.context.work.stiffness_products += work.products;
        }
        Ok(())
    }

    /// Passes the forces on the massless unknowns on to the others.
    pub(super) fn condense(
        &mut self,
        width: usize,
        force: &mut [f64],
        [shift, image]: &mut [Vec<f64>; 2],
    ) -> Result<()> {
        if self.system.massless.is_some() {
            self.balance(width, force, shift)?;
            self.context.apply(self.model, Matrix::Stiffness, width, shift, image)?;
            force[..self.model.size() * width]
                .iter_mut()
                .zip(&*image)
                .for_each(|(force, part)| *force -= part);
        }
        Ok(())
    }

    /// Solves with the mass. `solution` holds the first guess.
    pub(super) fn solve(&mut self, width: usize, force: &[f64], solution: &mut [f64]) -> Result<()> {
        let len = self.model.size() * width;
        let work =
            self.system.inverse.solve(width, &force[..len], &mut solution[..len], &mut self.context.team)?;
        self.context.work.solver_iterations += work.iterations;
        self.context.work.mass_products += work.products;
        Ok(())
    }

    /// The scaled derivative that the equation of motion gives from the two before it, on the free unknowns.
    /// `next` holds a first guess.
    pub(super) fn accelerate(
        &mut self,
        drive: &mut Drive,
        weights: &Weights,
        moment: Moment,
        [x, rate, next]: &mut [Vec<f64>; 3],
        stage: &mut Stage,
    ) -> Result<()> {
        let size = self.model.size();
        weights.stage_one(x, rate, next, stage);
        self.forces(drive, weights, &[moment], stage)?;
        if self.model.internal.is_some() && drive.whole {
            stage.spare[0][..size].copy_from_slice(x);
            stage.spare[1][..size].copy_from_slice(rate);
            self.internal_force(drive, moment, stage)?;
        }
        self.condense(1, &mut stage.force, &mut stage.spare)?;
        self.solve(1, &stage.force, &mut stage.solution)?;
        (0..size).for_each(|i| next[i] = stage.solution[i] - weights.drag * rate[i]);
        Ok(())
    }
}
