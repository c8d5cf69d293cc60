//! What a run reports: the motion of every unknown, energies and reactions.

use super::drive::Moment;
use super::engine::{Engine, Matrix};
use super::run::{Place, Run};
use super::sweep;
use crate::error::{Result, error};

/// The motion at one time, in the host's numbering, with held and massless unknowns included.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct State<'a> {
    /// The time.
    pub time: f64,
    /// The whole steps taken since the start.
    pub step: u64,
    /// u.
    pub displacement: &'a [f64],
    /// u'.
    pub velocity: &'a [f64],
    /// u'', if it was asked for. It costs a solve with the mass.
    pub acceleration: Option<&'a [f64]>,
}

/// The energy of the whole model, summed over all ranks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Energy {
    /// ½ vᵀMv.
    pub kinetic: f64,
    /// ½ uᵀKu, which leaves out a nonlinear internal force.
    pub strain: f64,
}

impl Run {
    /// Puts the free part of the first `count` scaled derivatives into `vectors`.
    pub(super) fn interpolate(&mut self, count: usize) {
        (0..count).for_each(|order| self.chain.evaluate(order, self.place.offset, &mut self.vectors[order]));
        if let (Some(given), 0, 0.0) = (&self.given, self.place.step, self.place.offset) {
            (0..2).for_each(|order| self.vectors[order].copy_from_slice(&given[order]));
        }
    }

    pub(super) fn unscale(&mut self, count: usize) {
        for order in 1..count {
            let scale = self.drive.grid.tau.powi(order as i32);
            self.vectors[order].iter_mut().for_each(|value| *value /= scale);
        }
    }

    fn reported(&self, order: usize) -> Moment {
        let Place { step, offset, time } = self.place;
        Moment { step, offset, time, order, reported: true }
    }

    /// The chain's own second derivative is one order short, so it only serves as the first guess.
    fn accelerate(&mut self, engine: &mut Engine) -> Result<()> {
        self.staged = None;
        self.interpolate(3);
        let moment = self.reported(0);
        engine.accelerate(&mut self.drive, &self.weights, moment, &mut self.vectors, &mut self.stage)
    }

    /// Puts u, v and perhaps a, whole and unscaled, into `vectors`.
    pub(super) fn report(&mut self, engine: &mut Engine, with_acceleration: bool) -> Result<()> {
        let count = if with_acceleration { 3 } else { 2 };
        if with_acceleration {
            self.accelerate(engine)?;
        } else {
            self.interpolate(2);
        }
        for order in 0..count {
            let moment = [self.reported(order)];
            let vector = &mut self.vectors[order];
            self.drive.motions(engine.model, engine.context, (&moment, 0), |unknown, _, value| {
                vector[unknown] += value
            })?;
            if engine.system.massless.is_some() {
                let [force, shift] = &mut self.stage.spare;
                engine.context.apply(engine.model, Matrix::Stiffness, 1, vector, force)?;
                self.drive.loads(engine.model, engine.context, &moment, |unknown, _, value| {
                    force[unknown] -= value
                })?;
                engine.balance(1, force, shift)?;
                vector.iter_mut().zip(&*shift).for_each(|(value, shift)| *value -= shift);
            }
        }
        self.unscale(count);
        let is_finite = !with_acceleration || sweep::magnitude(&self.vectors[2]).is_finite();
        let overflow =
            || error!(BlowUp, "the acceleration at t = {} is too large to compute", self.place.time);
        engine.context.team.agree(if is_finite { Ok(()) } else { Err(overflow()) })
    }

    /// The state that [`report`](Self::report) has prepared.
    pub(super) fn state(&self, with_acceleration: bool) -> State<'_> {
        let [displacement, velocity, acceleration] = &self.vectors;
        let acceleration = with_acceleration.then_some(&acceleration[..]);
        State { time: self.place.time, step: self.count(), displacement, velocity, acceleration }
    }

    pub(super) fn energy(&mut self, engine: &mut Engine) -> Result<Energy> {
        self.report(engine, false)?;
        let mut sums = [0.0; 2];
        for (order, matrix) in [Matrix::Stiffness, Matrix::Mass].into_iter().enumerate() {
            let (vector, image) = (&self.vectors[order], &mut self.stage.spare[0]);
            engine.context.apply(engine.model, matrix, 1, vector, image)?;
            sums[order] = 0.5 * vector.iter().zip(&*image).map(|(a, b)| a * b).sum::<f64>();
        }
        engine.context.team.sum(&mut sums)?;
        Ok(Energy { strain: sums[0], kinetic: sums[1] })
    }

    /// M a + C v + K u + f − F on the held unknowns, and zero on the others.
    pub(super) fn reactions(&mut self, engine: &mut Engine) -> Result<&[f64]> {
        self.accelerate(engine)?;
        let reactions = &mut self.vectors[2];
        engine.context.apply(engine.model, Matrix::Mass, 1, &self.stage.solution, reactions)?;
        for (i, &held) in engine.model.held.iter().enumerate() {
            reactions[i] =
                if held { (reactions[i] - self.stage.force[i]) / self.drive.grid.tau.powi(2) } else { 0.0 };
        }
        engine.context.team.agree(Ok(&self.vectors[2][..]))
    }
}
