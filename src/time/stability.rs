//! The critical step of a model, and the choice of the step.

use super::accuracy::Accuracy;
use super::engine::{Engine, Matrix};
use super::scheme::Scheme;
use crate::error::{Result, bail, ensure};
use crate::linalg::lanczos::{self, Pencil, Spectrum};
use crate::linalg::team::Team;

/// Nearer the limit, the highest modes grow for a while before they decay.
const AUTOMATIC_FRACTION: f64 = 0.8;

/// Bounds on the eigenvalues of M⁻¹K and M⁻¹C, as far as they have been computed.
#[derive(Clone, Copy, Default)]
pub(super) struct Extremes {
    stiffness: Option<f64>,
    damping: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum StepRule {
    Stable,
    Accurate(Accuracy),
    Fixed(f64),
}

/// The host's choices about the scheme and the step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Settings {
    pub(super) scheme: Scheme,
    pub(super) rule: StepRule,
    pub(super) top_frequency: Option<f64>,
    pub(super) check_stability: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { scheme: Scheme::default(), rule: StepRule::Stable, top_frequency: None, check_stability: true }
    }
}

impl Engine<'_> {
    /// Whether [`critical_step`](Self::critical_step) would need no product.
    pub(super) fn knows_limit(&self, settings: &Settings) -> bool {
        let Extremes { stiffness, damping } = self.system.extremes;
        stiffness.or(settings.top_frequency).is_some() && (damping.is_some() || self.model.damping.is_none())
    }

    /// The top frequency and the largest damping rate, if they have been computed.
    pub(super) fn known_extremes(&self) -> Option<(f64, f64)> {
        let Extremes { stiffness, damping } = self.system.extremes;
        let operator = if self.model.damping.is_some() { damping? } else { 0.0 };
        stiffness.map(|top| (top.sqrt(), operator + self.model.rayleigh.0 + self.model.rayleigh.1 * top))
    }

    /// The stability limit of the linear part of the model; infinite if nothing limits it.
    pub(super) fn critical_step(&mut self, settings: &Settings) -> Result<f64> {
        let omega = match settings.top_frequency {
            Some(omega) => omega,
            None => self.top_eigenvalue(Matrix::Stiffness)?.sqrt(),
        };
        Ok(settings.scheme.critical_step(omega, self.damping_rate()?(omega)))
    }

    /// A bound on 2ζω for a mode of given ω.
    fn damping_rate(&mut self) -> Result<impl Fn(f64) -> f64 + use<>> {
        let operator = if self.model.damping.is_some() { self.top_eigenvalue(Matrix::Damping)? } else { 0.0 };
        let (of_mass, of_stiffness) = self.model.rayleigh;
        Ok(move |omega: f64| operator + of_mass + of_stiffness * omega * omega)
    }

    /// The step that `settings` call for, if it is stable.
    pub(super) fn choose_step(&mut self, settings: &Settings) -> Result<f64> {
        ensure!(
            self.model.internal.is_none() || self.system.massless.is_none(),
            Unsupported,
            "massless unknowns cannot be condensed under a nonlinear internal force; give every free unknown a mass"
        );
        if let StepRule::Fixed(tau) = settings.rule {
            if settings.check_stability {
                let limit = self.usable_limit(settings)?;
                ensure!(
                    tau <= limit,
                    Unstable,
                    "the time step {tau:.6e} is above the stability limit {limit:.6e}; take a smaller step, or \
                     turn the stability check off"
                );
            }
            return Ok(tau);
        }
        ensure!(
            self.model.internal.is_none(),
            Sequence,
            "with a nonlinear internal force the host must set the time step"
        );
        let spacing = self.model.terms().map(|term| term.signal.spacing()).fold(f64::INFINITY, f64::min);
        let longest = spacing.min(AUTOMATIC_FRACTION * self.usable_limit(settings)?);
        if let StepRule::Accurate(accuracy) = settings.rule {
            return accuracy.step(&settings.scheme, longest, self.damping_rate()?);
        }
        ensure!(
            longest.is_finite(),
            Sequence,
            "no stiffness or damping limits the step of this model; set the time step"
        );
        Ok(longest)
    }

    fn usable_limit(&mut self, settings: &Settings) -> Result<f64> {
        let limit = self.critical_step(settings)?;
        ensure!(
            limit > 0.0,
            Unstable,
            "the stability limit is 0, because rho = 1 admits no damping; lower rho"
        );
        Ok(limit)
    }

    fn top_eigenvalue(&mut self, matrix: Matrix) -> Result<f64> {
        let is_stiffness = matches!(matrix, Matrix::Stiffness);
        let Extremes { stiffness, damping } = self.system.extremes;
        if let Some(known) = if is_stiffness { stiffness } else { damping } {
            return Ok(known);
        }
        let scale = self.mass_scale()?;
        let spare = [(); 2].map(|()| vec![0.0; scale.len()]);
        let top = match lanczos::bound(&mut ModelPencil { engine: self, matrix, spare }, &scale)? {
            Spectrum::Below(top) => top,
            Spectrum::Negative(lowest) => bail!(
                Model,
                "the {} is not positive semi-definite: relative to the mass it has an eigenvalue of {lowest:.3e} or \
                 less. Check its sign, or set the time step and turn the stability check off",
                matrix.name()
            ),
        };
        let extremes = &mut self.system.extremes;
        *(if is_stiffness { &mut extremes.stiffness } else { &mut extremes.damping }) = Some(top);
        Ok(top)
    }

    /// The roots of the diagonal of M, or of its mean if that is all there is to know.
    fn mass_scale(&mut self) -> Result<Vec<f64>> {
        let size = self.model.size();
        let diagonal = self.model.mass.kernel().diagonal();
        let mut mean = 0.0;
        if self.context.team.any(diagonal.is_none())? {
            let probe: Vec<f64> = (0..size).map(|row| self.context.team.noise(5, row)).collect();
            let mut image = vec![0.0; size];
            self.context.apply(self.model, Matrix::Mass, 1, &probe, &mut image)?;
            let mut sums = [&image, &probe].map(|other| probe.iter().zip(other).map(|(a, b)| a * b).sum());
            self.context.team.sum(&mut sums)?;
            ensure!(sums[0] > 0.0 || sums[1] == 0.0, Model, "the mass is not positive definite");
            mean = sums[0] / sums[1];
        }
        let entry = |row: usize| diagonal.as_ref().map_or(mean, |diagonal| diagonal[row]);
        Ok((0..size).map(|row| if self.system.idle[row] { 0.0 } else { entry(row).sqrt() }).collect())
    }
}

struct ModelPencil<'a, 'b> {
    engine: &'a mut Engine<'b>,
    matrix: Matrix,
    spare: [Vec<f64>; 2],
}

impl Pencil for ModelPencil<'_, '_> {
    fn apply(&mut self, x: &[f64], y: &mut [f64]) -> Result<()> {
        self.engine.context.apply(self.engine.model, self.matrix, 1, x, y)?;
        self.engine.condense(1, y, &mut self.spare)
    }

    fn solve(&mut self, b: &[f64], x: &mut [f64]) -> Result<()> {
        self.engine.solve(1, b, x)
    }

    fn team(&mut self) -> &mut Team {
        &mut self.engine.context.team
    }
}
