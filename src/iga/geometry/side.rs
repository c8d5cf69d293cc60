//! The sides of patches, and how messages name them.

use super::bounds::{Bounds, distance};
use crate::spline::{Patch, lattice};

/// A side has collapsed if it is this much shorter than its patch is elsewhere. Five digits in a file blur a
/// point that much.
const COLLAPSED: f64 = 3e-5;

/// The names of a patch's sides, by number.
pub(super) const SIDE_NAMES: [&str; 6] = ["umin", "umax", "vmin", "vmax", "wmin", "wmax"];

/// One side of one patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Side {
    patch: usize,
    number: usize,
}

impl Side {
    /// Both count from 0. Side `2 d` is where parameter `d` is least, and side `2 d + 1` where it is greatest.
    pub fn new(patch: usize, number: usize) -> Self {
        Self { patch, number }
    }

    /// The patch.
    pub fn patch(self) -> usize {
        self.patch
    }

    /// The side's number on its patch, 0 to 5.
    pub fn number(self) -> usize {
        self.number
    }

    /// The direction whose parameter is constant on the side.
    pub(crate) fn normal(self) -> usize {
        self.number / 2
    }

    pub(crate) fn is_upper(self) -> bool {
        self.number % 2 == 1
    }

    /// The directions along the side, in rising order, including any that the patch lacks.
    pub(crate) fn tangents(self) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][self.normal()]
    }

    /// The constant parameter.
    pub(crate) fn parameter(self, patch: &Patch) -> f64 {
        let (start, end) = patch.knots()[self.normal()].range();
        if self.is_upper() { end } else { start }
    }

    /// The places of this side's entries in an array with the given counts, first direction fastest.
    pub(crate) fn entries(self, counts: [usize; 3]) -> impl Iterator<Item = usize> + Clone {
        let mut ranges = counts.map(|count| 0..count);
        let layer = if self.is_upper() { counts[self.normal()] - 1 } else { 0 };
        ranges[self.normal()] = layer..layer + 1;
        lattice(ranges).map(move |[i, j, k]| i + counts[0] * (j + counts[1] * k))
    }

    pub(super) fn index(self, dimension: usize) -> usize {
        self.patch * 2 * dimension + self.number
    }
}

/// The numbers that a file gave its patches. Its sides count from 1.
#[derive(Default)]
pub(crate) struct Labels(pub(crate) Option<Vec<usize>>);

impl Labels {
    pub(crate) fn patch(&self, index: usize) -> String {
        match &self.0 {
            Some(ids) => format!("patch {} of the file", ids[index]),
            None => format!("patch {index}"),
        }
    }

    pub(crate) fn side(&self, side: Side) -> String {
        let (patch, number) =
            self.0.as_ref().map_or((side.patch, side.number), |ids| (ids[side.patch], side.number + 1));
        let origin = if self.0.is_some() { "the file's " } else { "" };
        format!("{origin}patch {patch} side {number} ({})", SIDE_NAMES[side.number])
    }
}

/// A side as a shape of its own.
pub(crate) struct SideShape {
    pub(crate) side: Side,
    /// It has one direction fewer than its patch, so none on a curve.
    pub(crate) patch: Patch,
    /// It has shrunk to a point or a line.
    pub(crate) collapsed: bool,
    pub(crate) glued: bool,
    pub(super) bounds: Bounds,
    /// How far the patch extends away from the side.
    pub(crate) depth: f64,
    /// The least of the depth and the side's own widths.
    thinnest: f64,
}

/// The longest control polygon along `direction`.
fn length(patch: &Patch, direction: usize) -> f64 {
    let counts = patch.counts();
    let stride: usize = counts[..direction].iter().product();
    let polygon = |start: usize| {
        let point = |step: usize| patch.point(start + step * stride);
        (1..counts[direction]).map(|step| distance(point(step - 1), point(step))).sum()
    };
    Side::new(0, 2 * direction).entries(counts).map(polygon).fold(0.0, f64::max)
}

impl SideShape {
    pub(super) fn all(index: usize, whole: &Patch) -> impl Iterator<Item = Self> {
        let lengths: Vec<f64> = (0..whole.dimension()).map(|direction| length(whole, direction)).collect();
        (0..2 * whole.dimension()).map(move |number| {
            let side = Side::new(index, number);
            let patch = whole.layer(side.normal(), side.entries(whole.counts()));
            let bounds = Bounds::of_patch(&patch);
            // Each direction is measured against itself, so the rim of a thin plate is not collapsed.
            let widths =
                (0..patch.dimension()).map(|along| (length(&patch, along), lengths[side.tangents()[along]]));
            let open: Vec<f64> = widths
                .filter(|(own, most)| *own > COLLAPSED * most + bounds.rounding())
                .map(|(own, _)| own)
                .collect();
            let (collapsed, depth) = (open.len() < patch.dimension(), lengths[side.normal()]);
            let thinnest = open.into_iter().fold(depth, f64::min);
            Self { side, patch, collapsed, glued: false, bounds, depth, thinnest }
        })
    }

    /// The length against which gaps are judged.
    pub(super) fn size(&self) -> f64 {
        if self.collapsed || self.patch.dimension() == 0 { self.depth } else { self.bounds.diagonal() }
    }

    /// A distance that is `fraction` of the side, but far less than the thickness of its patch.
    pub(super) fn tolerance(&self, fraction: f64) -> f64 {
        (fraction * self.size()).min(0.01 * self.thinnest) + self.bounds.rounding()
    }
}
