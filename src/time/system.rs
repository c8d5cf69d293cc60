//! A model made ready for solving: checked, its massless unknowns found, and its mass factored.

use super::engine::{Context, Matrix};
use super::model::{Model, Shape};
use super::stability::Extremes;
use crate::error::{Error, Result, bail, ensure, error, name_unknown};
use crate::linalg::{Inverse, Operator, SolverOptions, Storage};

pub(super) struct System {
    pub(super) inverse: Inverse,
    /// Whether each unknown is held or massless. The chain is zero there.
    pub(super) idle: Vec<bool>,
    pub(super) massless: Option<Massless>,
    /// Whether prescribed accelerations reach the free unknowns through M.
    pub(super) coupled: bool,
    /// The largest factor by which the fused division scales a force.
    pub(super) largest_reciprocal: f64,
    pub(super) extremes: Extremes,
}

/// The free unknowns without mass, which follow the others statically.
pub(super) struct Massless {
    pub(super) unknowns: Vec<usize>,
    /// Solves with their block of K.
    pub(super) inverse: Inverse,
}

impl System {
    pub(super) fn new(model: &Model, context: &mut Context) -> Result<Self> {
        for matrix in [Matrix::Mass, Matrix::Damping, Matrix::Stiffness] {
            let is_callback =
                model.operator(matrix).is_some_and(|operator| operator.storage() == Storage::Callback);
            if context.team.any(is_callback)? {
                probe_symmetry(model, matrix, context)?;
            }
        }

        let diagonal = model.mass.kernel().diagonal().unwrap_or_default();
        let unknowns: Vec<usize> =
            (0..diagonal.len()).filter(|&i| diagonal[i] == 0.0 && !model.held[i]).collect();
        let mut idle = model.held.clone();
        unknowns.iter().for_each(|&unknown| idle[unknown] = true);
        let massless = if context.team.any(!unknowns.is_empty())? {
            let has_mass = context.team.any(idle.contains(&false))?;
            ensure!(has_mass, Model, "the mass is not positive definite: no free unknown has any mass");
            Some(Massless::new(model, unknowns, context)?)
        } else {
            None
        };

        let inverse = Inverse::new(&model.mass, "mass", &idle, &model.solver, &mut context.team)?;
        let largest_reciprocal =
            inverse.reciprocals().unwrap_or_default().iter().copied().fold(0.0, f64::max);
        let coupled =
            context.team.any(!model.motions.is_empty() && model.mass.storage() != Storage::Diagonal)?;
        Ok(Self { inverse, idle, massless, coupled, largest_reciprocal, extremes: Extremes::default() })
    }
}

impl Massless {
    fn new(model: &Model, unknowns: Vec<usize>, context: &mut Context) -> Result<Self> {
        let mut probe = vec![0.0; model.size()];
        unknowns.iter().for_each(|&unknown| probe[unknown] = 2.0 + context.team.noise(2, unknown));
        let mut image = vec![0.0; model.size()];

        context.apply(model, Matrix::Mass, 1, &probe, &mut image)?;
        let outcome = image.iter().position(|&entry| entry != 0.0).map_or(Ok(()), |unknown| {
            let name = name_unknown(unknown);
            Err(error!(
                Model,
                "the mass is not positive definite: it couples {name} to an unknown with a zero diagonal"
            )
            .at_unknown(unknown))
        });
        context.team.agree(outcome)?;

        context.apply(model, Matrix::Damping, 1, &probe, &mut image)?;
        let damped = unknowns.iter().copied().find(|&unknown| image[unknown] != 0.0);
        context
            .team
            .agree(damped.map_or(Ok(()), |unknown| Err(cannot_condense(unknown, "it has damping"))))?;
        if context.team.any(image.iter().any(|&entry| entry != 0.0))? {
            bail!(
                Model,
                "the damping is not positive semi-definite: it couples to a massless unknown with a zero diagonal"
            );
        }

        let others: Vec<bool> = probe.iter().map(|&entry| entry == 0.0).collect();
        let inverse = Inverse::new(
            &model.stiffness,
            "stiffness",
            &others,
            &SolverOptions::default(),
            &mut context.team,
        )
        .map_err(|error| {
            error.within("the massless unknowns cannot be condensed; fix them or give them mass")
        })?;
        Ok(Self { unknowns, inverse })
    }
}

pub(super) fn cannot_condense(unknown: usize, reason: &str) -> Error {
    let name = name_unknown(unknown);
    error!(
        Model,
        "{name} has no mass and cannot be condensed, because {reason}; remove that, or give it mass"
    )
    .at_unknown(unknown)
}

/// Compares xᵀAy with yᵀAx for random vectors on the free unknowns, as a callback shows no entries.
fn probe_symmetry(model: &Model, matrix: Matrix, context: &mut Context) -> Result<()> {
    const TOLERANCE: f64 = 1e-6;
    let noise = |entry: usize| {
        if model.held[entry / 2] { 0.0 } else { context.team.noise(3 + entry as u64 % 2, entry / 2) }
    };
    let pair: Vec<f64> = (0..2 * model.size()).map(noise).collect();
    let mut image = vec![0.0; pair.len()];
    context.apply(model, matrix, 2, &pair, &mut image)?;
    let mut sums = [0.0; 3];
    for (x, image) in pair.chunks_exact(2).zip(image.chunks_exact(2)) {
        let (forth, back) = (x[0] * image[1], x[1] * image[0]);
        sums = [sums[0] + forth, sums[1] + back, sums[2] + forth * forth + back * back];
    }
    context.team.sum(&mut sums)?;
    let [forth, back, squares] = sums;
    ensure!(
        (forth - back).abs() <= TOLERANCE * squares.sqrt(),
        Model,
        "the {} callback is not symmetric: for two trial vectors, x'Ay is {forth:e} but y'Ax is {back:e}",
        matrix.name()
    );
    Ok(())
}

impl Model {
    pub(super) fn operator(&self, matrix: Matrix) -> Option<&Operator> {
        match matrix {
            Matrix::Mass => Some(&self.mass),
            Matrix::Damping => self.damping.as_ref(),
            Matrix::Stiffness => Some(&self.stiffness),
        }
    }

    /// Turns the direction of each ground acceleration into its load, −M times it.
    pub(super) fn weigh_ground_motions(&mut self, context: &mut Context) -> Result<()> {
        for index in 0..self.loads.len() {
            if let Shape::Ground(direction) = &self.loads[index].shape {
                let mut inertia = vec![0.0; direction.len()];
                context.apply(self, Matrix::Mass, 1, direction, &mut inertia)?;
                context.team.agree(Ok(()))?;
                self.loads[index].shape = Shape::scaled(&inertia, -1.0);
            }
        }
        Ok(())
    }
}
