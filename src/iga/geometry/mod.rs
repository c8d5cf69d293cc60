//! Patches, how they are glued, and the names of their boundaries.

mod boundary;
mod bounds;
mod folds;
mod gluing;
mod locate;
mod shapes;
mod side;

use std::sync::{Arc, OnceLock};

pub(crate) use boundary::NamedBoundary;
pub(crate) use bounds::{cross, dot, norm};
pub(crate) use folds::is_mirrored;
pub(crate) use gluing::{Interface, Orientation, same_spacing};
use locate::Locator;
pub(crate) use locate::dual_basis;
pub use side::Side;
pub(crate) use side::{Labels, SideShape};

use crate::error::{Result, check_finite, check_length, ensure, error};
use crate::spline::{GridMap, MapValues, Patch, Quadrature, Tile, padded};
use bounds::Bounds;

/// A domain made of spline patches that meet along whole sides. Clones share the data.
#[derive(Clone)]
pub struct Geometry {
    shape: Arc<Shape>,
    boundaries: Arc<Vec<NamedBoundary>>,
}

struct Shape {
    patches: Vec<Patch>,
    labels: Labels,
    /// The sides of the first patch, then those of the second, and so on.
    sides: Vec<SideShape>,
    interfaces: Vec<Interface>,
    locator: OnceLock<Locator>,
}

impl std::fmt::Debug for Geometry {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Geometry");
        fields
            .field("dimension", &self.dimension())
            .field("patches", &self.patches().len())
            .finish_non_exhaustive()
    }
}

/// An interface as a user or a file declares it. Without an orientation, the one that fits is taken.
pub(crate) type Declared = (Side, Side, Option<Orientation>);

impl Geometry {
    /// Glues the patches wherever two sides coincide, also two sides of one patch.
    ///
    /// A folded patch is refused, and so are sides that touch without matching.
    pub fn new(patches: Vec<Patch>) -> Result<Self> {
        Self::build(patches, Labels::default(), None)
    }

    /// Glues the given pairs of sides and no others, so that cracks stay open and small gaps are closed.
    pub fn with_interfaces(patches: Vec<Patch>, interfaces: &[(Side, Side)]) -> Result<Self> {
        let declared: Vec<_> = interfaces.iter().map(|&(first, second)| (first, second, None)).collect();
        Self::build(patches, Labels::default(), Some(&declared))
    }

    pub(crate) fn build(patches: Vec<Patch>, labels: Labels, declared: Option<&[Declared]>) -> Result<Self> {
        ensure!(!patches.is_empty(), Argument, "a geometry needs one patch or more");
        let dimensions = |patch: &Patch| (patch.dimension(), patch.physical_dimension());
        let expected = dimensions(&patches[0]);
        let check = |(index, patch): (usize, Patch)| {
            let found = dimensions(&patch);
            ensure!(
                found == expected,
                Geometry,
                "{} has {} directions and {} coordinates, but {} has {} and {}",
                labels.patch(index),
                found.0,
                found.1,
                labels.patch(0),
                expected.0,
                expected.1
            );
            let checked = patch.clamped().and_then(|patch| folds::check(&patch).map(|()| patch));
            checked.map_err(|error| error.within(labels.patch(index)))
        };
        let patches: Vec<Patch> = patches.into_iter().enumerate().map(check).collect::<Result<_>>()?;
        let sides =
            patches.iter().enumerate().flat_map(|(index, patch)| SideShape::all(index, patch)).collect();
        let mut shape = Shape { patches, labels, sides, interfaces: Vec::new(), locator: OnceLock::new() };
        shape.interfaces = match declared {
            Some(declared) => shape.check_interfaces(declared)?,
            None => shape.find_interfaces()?,
        };
        for side in shape.interfaces.iter().flat_map(|interface| [interface.first, interface.second]) {
            shape.sides[side.index(expected.0)].glued = true;
        }
        Ok(Self { shape: Arc::new(shape), boundaries: Arc::default() })
    }

    /// The number of parametric directions of every patch.
    pub fn dimension(&self) -> usize {
        self.shape.patches[0].dimension()
    }

    /// The number of coordinates of a point.
    pub fn physical_dimension(&self) -> usize {
        self.shape.patches[0].physical_dimension()
    }

    /// The patches, on open knot vectors.
    pub fn patches(&self) -> &[Patch] {
        &self.shape.patches
    }

    /// The pairs of sides that are glued.
    pub fn interfaces(&self) -> Vec<(Side, Side)> {
        self.shape.interfaces.iter().map(|interface| (interface.first, interface.second)).collect()
    }

    /// The length, area or volume.
    pub fn measure(&self) -> Result<f64> {
        let (mut values, mut measures, mut total) = (MapValues::default(), Vec::new(), 0.0);
        for patch in self.patches() {
            // Polynomial volumes are exact with 3p/2 points. Weights and square roots need more.
            let exact = patch.weights().is_none() && patch.dimension() == patch.physical_dimension();
            let rules = patch.knots().iter().map(|knots| {
                Quadrature::new(knots, (3 * knots.degree()).div_ceil(2) + if exact { 0 } else { 12 })
            });
            let rules = padded(rules.collect::<Result<Vec<_>>>()?, Quadrature::absent());
            let map = GridMap::new(patch, &rules.each_ref().map(|rule| &rule.points))?;
            for tile in map.grid.tiles() {
                map.evaluate(&tile, &mut values);
                values.measures(&mut measures);
                apply_rule(&rules, &tile, &mut measures);
                total += measures.iter().sum::<f64>();
            }
        }
        Ok(total)
    }

    /// A patch that holds the point, and the parameters there. The point may lie outside it by 1e-7 of
    /// the patch's size.
    pub fn locate(&self, point: &[f64]) -> Result<(usize, Vec<f64>)> {
        check_length("the point", point.len(), self.physical_dimension())?;
        check_finite("the point", point)?;
        let locator = self.shape.locator.get_or_init(|| Locator::new(self.patches()));
        let found = locator.find(|patch| self.patches().get(patch), padded(point.iter().copied(), 0.0));
        let (patch, parameters) =
            found.ok_or_else(|| error!(Argument, "the point {point:?} lies outside the geometry"))?;
        Ok((patch, parameters[..self.dimension()].to_vec()))
    }

    pub(crate) fn oriented_interfaces(&self) -> &[Interface] {
        &self.shape.interfaces
    }

    pub(crate) fn labels(&self) -> &Labels {
        &self.shape.labels
    }

    /// Refuses a side that the geometry does not have.
    pub(crate) fn side(&self, side: Side) -> Result<&SideShape> {
        self.shape.side(side)
    }

    /// Refuses a patch that the geometry does not have.
    pub(crate) fn patch(&self, index: usize) -> Result<&Patch> {
        self.shape.patch(index)
    }
}

impl Shape {
    fn patch(&self, index: usize) -> Result<&Patch> {
        let count = self.patches.len();
        ensure!(
            index < count,
            Argument,
            "there is no patch {index}: the geometry has {count}, counted from 0"
        );
        Ok(&self.patches[index])
    }

    fn side(&self, side: Side) -> Result<&SideShape> {
        let dimension = self.patch(side.patch())?.dimension();
        let (number, count) = (side.number(), 2 * dimension);
        ensure!(
            number < count,
            Argument,
            "there is no side {number}: a patch here has {count}, counted from 0"
        );
        Ok(&self.sides[side.index(dimension)])
    }

    fn size(&self) -> f64 {
        self.patches.iter().map(Bounds::of_patch).fold(Bounds::EMPTY, Bounds::union).diagonal()
    }
}

/// Multiplies the values on a tile by the weights of a tensor-product rule.
pub(crate) fn apply_rule([u, v, w]: &[Quadrature; 3], tile: &Tile, values: &mut [f64]) {
    for (row, values) in tile.rows.clone().zip(values.chunks_mut(u.weights.len())) {
        let factor = v.weights[row] * w.weights[tile.layer];
        values.iter_mut().zip(&u.weights).for_each(|(value, weight)| *value *= factor * weight);
    }
}
