//! A correction to the start of a damped run.
//!
//! The exact derivatives at t0 are not quite a state that the scheme itself would reach. Without damping
//! the mismatch of a fast mode stays in that mode. Damping hands it on to slow motions, where nothing
//! removes it and each block integrates the one above: the error grows like the step count to the power
//! k − 1, to thousands of times the answer at order 8.
//!
//! A load that enters through centred stencils leaves no such mismatch. So the start is also written as a
//! load, u(t) H(t) being the response from rest to F H + M v0 δ, and the difference between the two starts
//! is carried forward and added to the run once the stencils have passed.

use super::drive::Drive;
use super::engine::{Engine, Matrix};
use super::run::Run;
use super::scheme::Scheme;
use super::stencil::{self, MAX_SAMPLES};
use super::sweep::{Chain, INVERSE_FACTORIAL};
use crate::error::Result;

/// ζ(−n), the constants of the Euler–Maclaurin formula, for odd n from 1 on.
const ZETA: [f64; 10] = [
    -1.0 / 12.0,
    1.0 / 120.0,
    -1.0 / 252.0,
    1.0 / 240.0,
    -1.0 / 132.0,
    691.0 / 32760.0,
    -1.0 / 12.0,
    3617.0 / 8160.0,
    -43867.0 / 14364.0,
    174611.0 / 6600.0,
];

/// What to add to the chain when the run reaches `step`.
pub(super) struct Settling {
    pub(super) step: i64,
    pub(super) change: Chain,
}

impl Engine<'_> {
    /// The step at which a run must take its correction, if it needs one.
    pub(super) fn settling_step(&self, scheme: &Scheme, tau: f64) -> Option<i64> {
        /// Below this τ × damping rate, the mismatch is no larger than rounding errors.
        const SLIGHT: f64 = 0.02;
        /// Above this, a transient is too fast for the step in any case.
        const UNRESOLVED: f64 = 0.25;
        const EARLIEST: f64 = 24.0;
        const LATEST: f64 = 500.0;

        if scheme.order() == 2 || (self.model.damping.is_none() && self.model.rayleigh == (0.0, 0.0)) {
            return None;
        }
        let half = half_width(scheme);
        if let Some((omega, rate)) = self.known_extremes() {
            // Each mode keeps its own mismatch under Rayleigh damping, or if it is the only one.
            let is_alone = self.model.size() == 1 && !self.context.team.is_distributed();
            let is_modal = is_alone || (self.model.damping.is_none() && self.model.rayleigh.0 * tau < SLIGHT);
            if rate * tau < SLIGHT || (is_modal && rate <= omega) {
                return None;
            }
            // Overdamped modes creep from the first step on, so there is no time to lose.
            if rate > 2.0 * omega && rate * tau > UNRESOLVED {
                return Some(half + 1);
            }
        }
        // The impulses excite the spurious roots, which must have died if the order is to hold. They
        // outlast `LATEST` only for a ρ so near 1 that it admits next to no damping.
        let spurious = scheme.blocks().map(|block| (1.0 - 1.0 / block.alpha).abs()).fold(0.0, f64::max);
        let steps = (f64::EPSILON.ln() / spurious.ln()).abs();
        (steps < LATEST).then_some((half as f64 + steps).max(EARLIEST) as i64)
    }
}

fn half_width(scheme: &Scheme) -> i64 {
    (3 * scheme.width() as i64 - 1) / 2
}

impl Run {
    /// The correction for a chain that is the ordinary start under the loads less their `rough` part.
    pub(super) fn settle(
        &mut self,
        engine: &mut Engine,
        rough: Option<&mut Drive>,
        step: i64,
    ) -> Result<Settling> {
        let sources = self.sources(engine, rough)?;
        let (width, half) = (self.scheme.width(), half_width(&self.scheme));
        let gap = Self::at_rest(engine, self.scheme, self.drive.silent(), self.history);
        let mut gap = engine.context.team.agree(gap)?;
        gap.place = self.drive.grid.place(-half - 1);
        while gap.place.step < step {
            let now = gap.place.step;
            if now == 0 {
                gap.chain.add(-1.0, &self.chain);
                // Both starts have u0 in them: the ordinary one in its chain, the other as the load −K u0.
                self.chain.evaluate(0, 0.0, &mut gap.vectors[0]);
                gap.chain.evaluate(0, 0.0, &mut gap.vectors[1]);
                let [u0, u, _] = &mut gap.vectors;
                u.iter_mut().zip(u0).for_each(|(u, u0)| *u += *u0);
                gap.chain.set(0, u);
                gap.staged = None;
            }
            gap.step_with(engine, |force| {
                for (block, (index, source)) in
                    (0..width).flat_map(|b| sources.iter().enumerate().map(move |s| (b, s)))
                {
                    let weight = weight(block, block + 1 == width, index, now, half);
                    if weight != 0.0 {
                        force
                            .chunks_exact_mut(width)
                            .zip(source)
                            .for_each(|(row, source)| row[block] += weight * source);
                    }
                }
            })?;
        }
        Ok(Settling { step, change: gap.chain })
    }

    /// M τv0, and then the scaled derivatives of F − K u0 at the start.
    fn sources(&mut self, engine: &mut Engine, mut rough: Option<&mut Drive>) -> Result<Vec<Vec<f64>>> {
        let zeros = vec![0.0; engine.model.size()];
        let mut sources = vec![zeros.clone(); self.chain.derivatives() - 1];
        (0..2).for_each(|order| self.chain.evaluate(order, 0.0, &mut self.vectors[order]));
        engine.context.apply(engine.model, Matrix::Mass, 1, &self.vectors[1], &mut sources[0])?;
        for (order, source) in sources[1..].iter_mut().enumerate() {
            let moment = self.drive.grid.moment(0, order);
            let displacement = if order == 0 { &self.vectors[0] } else { &zeros };
            let parts = [(&mut self.drive, displacement, 1.0)].into_iter();
            for (drive, displacement, sign) in
                parts.chain(rough.as_deref_mut().map(|rough| (rough, &zeros, -1.0)))
            {
                self.weights.stage_one(displacement, &zeros, &zeros, &mut self.stage);
                engine.forces(drive, &self.weights, &[moment], &mut self.stage)?;
                source.iter_mut().zip(self.stage.force.iter()).for_each(|(sum, force)| *sum += sign * force);
            }
        }
        Ok(sources)
    }
}

/// How much of a source a block gets in the step from `step`, beyond what the ordinary run gives it.
///
/// Source j acts as the jth integral of δ, and block b sees its 3b-th derivative. That is either a derivative
/// of δ, or a power of t from 0 on, whose samples fall short of it by a series of derivatives of δ.
fn weight(block: usize, is_last: bool, source: usize, step: i64, half: i64) -> f64 {
    let at = step + i64::from(!is_last);
    if at.abs() > half {
        return 0.0;
    }
    let derivative_of_impulse = |order: usize| {
        let mut samples = [[0.0]; MAX_SAMPLES];
        samples[(half - at) as usize] = [1.0];
        stencil::differentiate(&mut samples[..=2 * half as usize], &stencil::stencil(order, 0.0))[0]
    };
    let Some(power) = source.checked_sub(3 * block + 1) else {
        return derivative_of_impulse(3 * block - source);
    };
    let term = |order: usize| {
        let zeta = match power + order {
            // The last block has the sample at 0 from the ordinary run, and the others do not.
            0 => {
                if is_last {
                    0.5
                } else {
                    -0.5
                }
            }
            n if n % 2 == 1 => ZETA[n / 2],
            _ => 0.0,
        };
        let sign = if order.is_multiple_of(2) { -1.0 } else { 1.0 };
        sign * zeta * INVERSE_FACTORIAL[power] * INVERSE_FACTORIAL[order] * derivative_of_impulse(order)
    };
    (0..=2 * half as usize).map(term).sum()
}
