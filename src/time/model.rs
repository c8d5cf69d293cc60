//! What the host hands over: matrices, loads and supports.

use std::collections::BTreeMap;

use super::signal::Signal;
use crate::error::{Result, check_finite, check_length, ensure, error, name_unknown, try_zeros};
use crate::linalg::{Operator, SolverOptions};

pub(super) type InternalFn = Box<dyn FnMut(f64, &[f64], &[f64], &mut [f64]) -> Result<()> + Send>;

/// A signal, and the unknowns that it acts on.
pub(super) struct Term {
    /// What to call the signal in a message.
    pub(super) name: &'static str,
    pub(super) signal: Signal,
    pub(super) shape: Shape,
}

pub(super) enum Shape {
    /// Entry i of the signal acts on unknown i.
    Whole,
    /// The signal's one entry acts on each of these unknowns, with a weight.
    Scaled(Vec<(usize, f64)>),
    /// Entry i acts on the ith of these unknowns, with a weight.
    Listed(Vec<(usize, f64)>),
    /// The direction of a ground acceleration, until a product with the mass makes it `Scaled`.
    Ground(Vec<f64>),
}

impl Shape {
    pub(super) fn scaled(vector: &[f64], factor: f64) -> Self {
        let nonzero = vector.iter().enumerate().filter(|(_, value)| **value != 0.0);
        Self::Scaled(nonzero.map(|(unknown, value)| (unknown, factor * value)).collect())
    }
}

pub(super) struct Model {
    pub(super) mass: Operator,
    pub(super) damping: Option<Operator>,
    pub(super) stiffness: Operator,
    /// The factors of M and K in the Rayleigh damping.
    pub(super) rayleigh: (f64, f64),
    pub(super) internal: Option<InternalFn>,
    pub(super) solver: SolverOptions,
    pub(super) loads: Vec<Term>,
    /// Whether each unknown is fixed or has its motion prescribed.
    pub(super) held: Vec<bool>,
    /// The fixed values that are not zero.
    pub(super) offsets: BTreeMap<usize, f64>,
    pub(super) motions: Vec<Term>,
}

impl Model {
    pub(super) fn new(mass: &Operator, damping: Option<&Operator>, stiffness: &Operator) -> Result<Self> {
        let size = mass.size();
        for (role, operator) in [("mass", Some(mass)), ("damping", damping), ("stiffness", Some(stiffness))] {
            let Some(operator) = operator else { continue };
            let found = operator.size();
            ensure!(found == size, Argument, "the {role} has size {found}, but the mass has size {size}");
            operator.check_symmetric(role)?;
        }
        let diagonal = mass.kernel().diagonal().unwrap_or_default();
        if let Some(unknown) = diagonal.iter().position(|&entry| entry < 0.0) {
            let (name, entry) = (name_unknown(unknown), diagonal[unknown]);
            return Err(error!(
                Model,
                "the mass is not positive definite: its diagonal is {entry:e} at {name}"
            )
            .at_unknown(unknown));
        }
        Ok(Self {
            mass: mass.clone(),
            damping: damping.cloned(),
            stiffness: stiffness.clone(),
            rayleigh: (0.0, 0.0),
            internal: None,
            solver: SolverOptions::default(),
            loads: Vec::new(),
            held: try_zeros("the list of supports", size)?,
            offsets: BTreeMap::new(),
            motions: Vec::new(),
        })
    }

    pub(super) fn size(&self) -> usize {
        self.held.len()
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.loads.iter().chain(&self.motions)
    }

    pub(super) fn check_vector(&self, name: &str, vector: &[f64]) -> Result<()> {
        check_length(name, vector.len(), self.size())?;
        check_finite(name, vector)
    }

    pub(super) fn set_force(&mut self, force: Option<Signal>) -> Result<()> {
        force.as_ref().map_or(Ok(()), |force| check_length("the force", force.len(), self.size()))?;
        self.loads.retain(|term| !matches!(term.shape, Shape::Whole));
        // It goes first, so that the order of the host's calls does not change the sums.
        self.loads.splice(..0, force.map(|signal| Term { name: "the force", signal, shape: Shape::Whole }));
        Ok(())
    }

    pub(super) fn add_load(&mut self, name: &'static str, shape: Shape, signal: Signal) -> Result<()> {
        check_length(name, signal.len(), 1)?;
        self.loads.push(Term { name, signal, shape });
        Ok(())
    }

    pub(super) fn fix(&mut self, unknowns: &[usize], values: Option<&[f64]>) -> Result<()> {
        let entries = self.take_hold(unknowns, "the fixed values", values)?;
        if values.is_some() {
            self.offsets.extend(entries.into_iter().filter(|&(_, value)| value != 0.0));
        }
        Ok(())
    }

    /// Without `amplitudes` the signal has an entry for each unknown; with them, one entry.
    pub(super) fn prescribe(
        &mut self,
        unknowns: &[usize],
        amplitudes: Option<&[f64]>,
        signal: Signal,
    ) -> Result<()> {
        let name = "the prescribed motion";
        check_length(name, signal.len(), if amplitudes.is_some() { 1 } else { unknowns.len() })?;
        let entries = self.take_hold(unknowns, "the amplitudes", amplitudes)?;
        let shape = if amplitudes.is_some() { Shape::Scaled(entries) } else { Shape::Listed(entries) };
        self.motions.push(Term { name, signal, shape });
        Ok(())
    }

    /// Marks `unknowns` as held, and pairs them with their weights, which default to 1. Where an unknown is
    /// named again, here or in an earlier call, the last mention counts and the others get weight 0.
    fn take_hold(
        &mut self,
        unknowns: &[usize],
        name: &str,
        weights: Option<&[f64]>,
    ) -> Result<Vec<(usize, f64)>> {
        if let Some(weights) = weights {
            check_length(name, weights.len(), unknowns.len())?;
            check_finite(name, weights)?;
        }
        let size = self.size();
        for &unknown in unknowns {
            ensure!(unknown < size, Argument, "there is no {}: the model has {size}", name_unknown(unknown));
        }
        let last_mention: BTreeMap<usize, usize> = unknowns.iter().copied().zip(0..).collect();
        for term in &mut self.motions {
            if let Shape::Scaled(entries) | Shape::Listed(entries) = &mut term.shape {
                entries
                    .iter_mut()
                    .filter(|entry| last_mention.contains_key(&entry.0))
                    .for_each(|entry| entry.1 = 0.0);
            }
        }
        let entries = unknowns.iter().enumerate().map(|(place, &unknown)| {
            self.held[unknown] = true;
            self.offsets.remove(&unknown);
            let weight = weights.map_or(1.0, |weights| weights[place]);
            (unknown, if last_mention[&unknown] == place { weight } else { 0.0 })
        });
        Ok(entries.collect())
    }
}
