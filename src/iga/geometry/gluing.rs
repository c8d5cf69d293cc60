//! Checking declared interfaces, and finding them from the shape.

use std::collections::HashSet;

use super::bounds::{BoxTree, distance, dot};
use super::{Declared, Locator, Shape, Side, SideShape, dual_basis};
use crate::error::{Result, bail, ensure};
use crate::spline::{KnotVector, MapPoint, Patch, lattice, padded};

/// Sides this close, as a share of their size, coincide. Files often carry only six digits.
const COINCIDENT: f64 = 1e-5;
/// Sides this close all over were surely meant to coincide.
const SUSPICIOUS: f64 = 1e-3;
/// A declared interface may be open by these shares of the whole model and of the side.
const DECLARED: (f64, f64) = (1e-2, 0.25);
/// Places along a side that no symmetry maps to each other, and that no knot is likely to hit.
const PROBES: [f64; 5] = [0.037, 0.291, 0.533, 0.769, 0.958];

/// How the directions along one side lie on those of another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Orientation {
    /// The first direction of one is the second of the other.
    pub(crate) swapped: bool,
    /// For each direction of the first side, whether its partner runs the other way.
    pub(crate) reversed: [bool; 2],
}

impl Orientation {
    fn all(directions: usize) -> impl Iterator<Item = Self> {
        (0..[1, 2, 8][directions])
            .map(|bits| Self { swapped: bits & 4 != 0, reversed: [bits & 1 != 0, bits & 2 != 0] })
    }

    /// The second side's direction that goes with the first side's direction `along`.
    pub(crate) fn partner(self, along: usize) -> usize {
        along ^ usize::from(self.swapped)
    }

    fn map(self, fractions: [f64; 2]) -> [f64; 2] {
        let [a, b] =
            [0, 1].map(|along| if self.reversed[along] { 1.0 - fractions[along] } else { fractions[along] });
        if self.swapped { [b, a] } else { [a, b] }
    }
}

/// Two sides that are glued.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interface {
    pub(crate) first: Side,
    pub(crate) second: Side,
    pub(crate) orientation: Orientation,
}

/// Whether two rising sequences are the same but for their range, and their sense if `reversed`.
pub(crate) fn same_spacing(a: &[f64], b: &[f64], reversed: bool) -> bool {
    let steps = |values: &[f64]| {
        let length = values[values.len() - 1] - values[0];
        values.windows(2).map(|pair| (pair[1] - pair[0]) / length).collect::<Vec<_>>()
    };
    let (a, mut b) = (steps(a), steps(b));
    if reversed {
        b.reverse();
    }
    a.len() == b.len()
        && a.iter().zip(b).all(|(&a, b)| (a - b).abs() <= (0.01 * a.max(b)).min(3.0 * COINCIDENT))
}

fn parameter(knots: &KnotVector, fraction: f64) -> f64 {
    let (start, end) = knots.range();
    (start + fraction * (end - start)).min(end)
}

fn on_side(side: &Patch, fractions: [f64; 2]) -> MapPoint {
    side.at(&padded(side.knots().iter().zip(fractions).map(|(knots, at)| parameter(knots, at)), 0.0))
}

fn probes(side: &Patch) -> impl Iterator<Item = [f64; 2]> + use<> {
    lattice(padded(side.knots().iter().map(|_| 0..PROBES.len()), 0..1))
        .map(|[a, b, _]| [PROBES[a], PROBES[b]])
}

/// Two sides laid on each other.
#[derive(Clone, Copy)]
struct Pair<'a> {
    first: &'a SideShape,
    second: &'a SideShape,
    orientation: Orientation,
}

impl<'a> Pair<'a> {
    /// In the orientation that fits best.
    fn fitted(first: &'a SideShape, second: &'a SideShape) -> Self {
        let pairs =
            Orientation::all(first.patch.dimension()).map(|orientation| Self { first, second, orientation });
        let start = (f64::INFINITY, Self { first, second, orientation: Orientation::default() });
        let rated = pairs.map(|pair| (pair.probed_gap(), pair));
        rated.fold(start, |best, next| if next.0 < best.0 { next } else { best }).1
    }

    fn at(self, fractions: [f64; 2]) -> (MapPoint, MapPoint) {
        (on_side(&self.first.patch, fractions), on_side(&self.second.patch, self.orientation.map(fractions)))
    }

    fn gap_at(self, places: impl Iterator<Item = [f64; 2]>) -> f64 {
        places.map(|place| self.at(place)).map(|(a, b)| distance(a.position, b.position)).fold(0.0, f64::max)
    }

    fn probed_gap(self) -> f64 {
        self.gap_at(probes(&self.first.patch))
    }

    /// Enough places on every element to tell two splines on it apart.
    fn places(self) -> impl Iterator<Item = [f64; 2]> {
        let fractions = self.first.patch.knots().iter().enumerate().map(|(along, knots)| {
            let degree =
                knots.degree().max(self.second.patch.knots()[self.orientation.partner(along)].degree());
            let (start, end) = knots.range();
            knots.subdivided(degree + 1).iter().map(|cut| (cut - start) / (end - start)).collect()
        });
        let [a, b, _] = padded(fractions, vec![0.0]);
        lattice([0..a.len(), 0..b.len(), 0..1]).map(move |[i, j, _]| [a[i], b[j]])
    }

    fn tolerance(self, fraction: f64) -> f64 {
        self.first.tolerance(fraction).min(self.second.tolerance(fraction))
    }

    fn coincides(self) -> bool {
        let tolerance = self.tolerance(COINCIDENT);
        self.probed_gap() <= tolerance && self.gap_at(self.places()) <= tolerance
    }
}

impl Shape {
    fn name_pair(&self, first: Side, second: Side) -> String {
        format!("{} and {}", self.labels.side(first), self.labels.side(second))
    }

    pub(super) fn check_interfaces(&self, declared: &[Declared]) -> Result<Vec<Interface>> {
        let (mut interfaces, mut seen, size) = (Vec::new(), HashSet::new(), self.size());
        for &(first, second, orientation) in declared {
            let fitted = Pair::fitted(self.side(first)?, self.side(second)?);
            ensure!(first != second, Geometry, "an interface joins {} to itself", self.labels.side(first));
            let pair = Pair { orientation: orientation.unwrap_or(fitted.orientation), ..fitted };
            let (gap, close) = (pair.gap_at(pair.places()), pair.tolerance(COINCIDENT));
            let allowed = (DECLARED.0 * size).min(DECLARED.1 * pair.first.size().min(pair.second.size()));
            let turned = fitted.probed_gap() < 0.1 * pair.probed_gap();
            ensure!(
                gap <= close || (gap <= allowed && !turned),
                Geometry,
                "the interface between {} is open: matching points lie up to {gap:.2e} apart in a model {size:.2e} \
                 across{}; correct the list of interfaces, or ignore it and have them found \
                 (GALPHA_GLUING_FOUND, or Gluing::Found in Rust)",
                self.name_pair(first, second),
                if turned { ", and the sides fit better in another orientation" } else { "" }
            );
            if seen.insert((first.min(second), first.max(second))) {
                interfaces.push(self.conforming(pair)?);
            }
        }
        Ok(interfaces)
    }

    pub(super) fn find_interfaces(&self) -> Result<Vec<Interface>> {
        let sides: Vec<&SideShape> = self.sides.iter().filter(|side| !side.collapsed).collect();
        let middles: Vec<_> = sides.iter().map(|side| on_side(&side.patch, [0.5; 2]).position).collect();
        let round = |(side, &middle): (&&SideShape, &[f64; 3])| {
            super::Bounds::of([middle].into_iter()).widened(side.tolerance(COINCIDENT))
        };
        let tree = BoxTree::new(sides.iter().zip(&middles).map(round));
        // Sides that are glued, directly or through others, have the same group.
        let (mut interfaces, mut groups) = (Vec::new(), Vec::from_iter(0..sides.len()));
        for (index, side) in sides.iter().enumerate() {
            let earlier = tree.at(middles[index]).into_iter().filter(|&other| other < index);
            let mut pairs = earlier.map(|other| (other, Pair::fitted(sides[other], side)));
            if let Some((other, pair)) = pairs.find(|(_, pair)| pair.coincides()) {
                interfaces.push(self.conforming(pair)?);
                groups[index] = groups[other];
            }
        }
        self.check_contacts(&sides, &groups)?;
        Ok(interfaces)
    }

    /// Refuses sides that touch but are not glued, which would leave a crack that nobody asked for.
    fn check_contacts(&self, sides: &[&SideShape], groups: &[usize]) -> Result<()> {
        let locator = |fraction| {
            Locator::with_tolerances(sides.iter().map(|side| (&side.patch, side.tolerance(fraction))))
        };
        let (touching, near) = (locator(COINCIDENT), locator(SUSPICIOUS));
        let glued: HashSet<usize> =
            (0..sides.len()).filter(|&index| groups[index] != index).map(|index| groups[index]).collect();
        for (index, side) in sides.iter().enumerate().filter(|(index, _)| !glued.contains(&groups[*index])) {
            // The sides round the rim of a thin patch are close to its faces, and touch nothing by that.
            let apart = |other: usize| {
                let (a, b) = (side.side, sides[other].side);
                other != index && (a.patch() != b.patch() || a.normal() == b.normal())
            };
            let meets = |locator: &Locator, place, fraction| {
                let point = on_side(&side.patch, place).position;
                let (other, parameters) =
                    locator.find(|other| apart(other).then(|| &sides[other].patch), point)?;
                (distance(point, sides[other].patch.at(&parameters).position) <= side.tolerance(fraction))
                    .then_some(other)
            };
            let contact =
                probes(&side.patch).find_map(|place| meets(&touching, place, COINCIDENT)).or_else(|| {
                    probes(&side.patch)
                        .map(|place| meets(&near, place, SUSPICIOUS))
                        .try_fold(0, |_, other| other)
                });
            if let Some(other) = contact {
                bail!(
                    Geometry,
                    "{} form a non-conforming interface: they touch, but not point for point over both whole sides; \
                     give them the same knots and control points, or list the interfaces yourself",
                    self.name_pair(side.side, sides[other].side)
                );
            }
        }
        Ok(())
    }

    /// Refuses a pair on which the two patches cannot have the same functions.
    fn conforming(&self, pair: Pair) -> Result<Interface> {
        let Pair { first, second, orientation } = pair;
        let names = || self.name_pair(first.side, second.side);
        for (along, knots) in first.patch.knots().iter().enumerate() {
            let (own, other) = (knots.breaks(), second.patch.knots()[orientation.partner(along)].breaks());
            ensure!(
                same_spacing(&own, &other, orientation.reversed[along]),
                Geometry,
                "{} form a non-conforming interface: their knots differ ({} and {} spans); insert knots until they match",
                names(),
                own.len() - 1,
                other.len() - 1
            );
        }
        if first.patch.weights().is_some() || second.patch.weights().is_some() {
            let ratio = |place| {
                let (a, b) = pair.at(place);
                a.weight / b.weight
            };
            let middle = ratio([0.5; 2]);
            ensure!(
                pair.places().all(|place| (ratio(place) / middle - 1.0).abs() <= SUSPICIOUS),
                Geometry,
                "{} form a non-conforming interface: their weights are not proportional",
                names()
            );
        }
        ensure!(
            !self.overlaps(pair),
            Geometry,
            "the patches overlap: they lie on the same side of {}",
            names()
        );
        Ok(Interface { first: first.side, second: second.side, orientation })
    }

    /// Whether both patches leave a pair of sides in the same direction.
    fn overlaps(&self, pair: Pair) -> bool {
        let inward = |side: Side, fractions: [f64; 2]| {
            let patch = &self.patches[side.patch()];
            let mut at = [if side.is_upper() { 1.0 } else { 0.0 }; 3];
            side.tangents()
                .into_iter()
                .zip(fractions)
                .for_each(|(direction, fraction)| at[direction] = fraction);
            let parameters =
                padded(patch.knots().iter().zip(at).map(|(knots, at)| parameter(knots, at)), 0.0);
            let gradient = dual_basis(patch.at(&parameters).tangents, patch.dimension())[side.normal()];
            let length = super::norm(gradient) * if side.is_upper() { -1.0 } else { 1.0 };
            gradient.map(|entry| entry / length)
        };
        let same_way = |place| {
            dot(inward(pair.first.side, place), inward(pair.second.side, pair.orientation.map(place)))
                > 0.999_999
        };
        !pair.first.collapsed && probes(&pair.first.patch).all(same_way)
    }
}
