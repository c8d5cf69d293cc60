//! Choosing sides by name.

use std::sync::Arc;

use super::side::SIDE_NAMES;
use super::{Geometry, Side};
use crate::error::{Result, bail, ensure};

#[derive(Clone)]
pub(crate) struct NamedBoundary {
    pub(crate) name: String,
    pub(crate) sides: Vec<Side>,
}

/// Letter case and the amount of space between words do not matter.
fn key(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

impl Geometry {
    /// The same geometry with one more named boundary.
    pub fn with_boundary(&self, name: &str, sides: &[Side]) -> Result<Self> {
        ensure!(!key(name).is_empty(), Argument, "the boundary's name is empty");
        ensure!(!name.contains('\0'), Argument, "the boundary's name holds a NUL character");
        ensure!(self.named(name).is_none(), Argument, "there is a boundary named {name:?} already");
        sides.iter().try_for_each(|&side| self.side(side).map(drop))?;
        let added = NamedBoundary { name: name.to_owned(), sides: sides.to_vec() };
        Ok(self.clone().with_boundaries(self.boundaries.iter().cloned().chain([added]).collect()))
    }

    pub(crate) fn with_boundaries(self, boundaries: Vec<NamedBoundary>) -> Self {
        Self { boundaries: Arc::new(boundaries), ..self }
    }

    /// The names that the file, the built-in shape or [`with_boundary`](Self::with_boundary) gave.
    pub fn boundary_names(&self) -> Vec<&str> {
        self.boundaries.iter().map(|boundary| boundary.name.as_str()).collect()
    }

    /// The sides that a name selects, sorted. Letter case does not matter.
    ///
    /// | name | sides |
    /// |---|---|
    /// | one of [`boundary_names`](Self::boundary_names) | those that it was given |
    /// | `3` | those of the third named boundary, as GeoPDEs counts them |
    /// | `all` | every side that is neither glued nor collapsed |
    /// | `umin`, `umax`, `vmin`, `vmax`, `wmin`, `wmax` | that side of every patch where it is not glued |
    /// | `vmax@2` | that side of patch 2, counted from 0 |
    /// | `inner, wmin` | those of several names together |
    pub fn boundary(&self, name: &str) -> Result<Vec<Side>> {
        let mut sides = match self.named(name) {
            Some(sides) => sides,
            None => name.split(',').map(|part| self.select(part)).collect::<Result<Vec<_>>>()?.concat(),
        };
        sides.sort_unstable();
        sides.dedup();
        Ok(sides)
    }

    fn named(&self, name: &str) -> Option<Vec<Side>> {
        let wanted = key(name);
        let matches = self.boundaries.iter().filter(|boundary| key(&boundary.name) == wanted);
        matches.map(|boundary| boundary.sides.clone()).reduce(|all, more| [all, more].concat())
    }

    fn select(&self, name: &str) -> Result<Vec<Side>> {
        let wanted = key(name);
        let numbered = || self.boundaries.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        if let Some(sides) = self.named(name).or_else(|| numbered().map(|boundary| boundary.sides.clone())) {
            return Ok(sides);
        }
        let free = self.shape.sides.iter().filter(|side| !side.glued);
        if wanted == "all" {
            return Ok(free.filter(|side| !side.collapsed).map(|side| side.side).collect());
        }
        let side_names = &SIDE_NAMES[..2 * self.dimension()];
        let number = |name: &str| side_names.iter().position(|&known| known == name.trim());
        if let Some(number) = number(&wanted) {
            let sides: Vec<_> = free.map(|side| side.side).filter(|side| side.number() == number).collect();
            ensure!(
                !sides.is_empty(),
                Argument,
                "the side {wanted} is glued on every patch; write {wanted}@0 to choose it on patch 0 all the same"
            );
            return Ok(sides);
        }
        let single = |(side, patch): (&str, &str)| Some(Side::new(patch.trim().parse().ok()?, number(side)?));
        if let Some(side) = wanted.split_once('@').and_then(single) {
            return self.side(side).map(|_| vec![side]);
        }
        let known: String =
            self.boundaries.iter().take(20).map(|known| format!("{:?}, ", known.name)).collect();
        bail!(
            Argument,
            "there is no boundary named {:?}; use {known}all, {}, or a side of one patch such as umin@0",
            name.trim(),
            side_names.join(", ")
        )
    }
}
