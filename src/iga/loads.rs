//! Load vectors: the integrals of given functions against the basis.

use super::batch::{self, Function};
use super::face::Face;
use super::geometry::apply_rule;
use super::{Batch, Side, Space};
use crate::error::{Result, check_finite, ensure, try_zeros};
use crate::spline::{Grid, GridMap, GridValues, MapValues, Tile};

/// What the function of a boundary load gives, per unit of the boundary's measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundaryLoad {
    /// One value for each component: the traction on a solid, or the flux `c² ∂u/∂n` of a scalar field.
    Traction = 0,
    /// One value, which pushes against the outward normal of a solid.
    Pressure,
    /// For each component a vector, whose part along the outward normal acts: the rows of a stress
    /// tensor, or `c² ∇u` for a scalar field.
    Stress,
}

/// Integrals against the B-splines of a patch or a side, gathered tile by tile.
pub(super) struct Moments<'a> {
    grid: &'a Grid,
    /// One component after another.
    sums: Vec<f64>,
    count: usize,
    weighted: Vec<f64>,
    work: GridValues,
}

impl<'a> Moments<'a> {
    pub(super) fn new(grid: &'a Grid, components: usize) -> Result<Self> {
        let count = grid.function_count();
        let sums = try_zeros("a load vector", count * components)?;
        Ok(Self { grid, sums, count, weighted: Vec::new(), work: GridValues::default() })
    }

    /// `values` has the components of one point after another, and `factors` has one entry a point.
    pub(super) fn add(&mut self, tile: &Tile, factors: &[f64], values: &[f64]) {
        let components = self.sums.len() / self.count;
        for (component, sums) in self.sums.chunks_mut(self.count).enumerate() {
            let points = values.chunks_exact(components).zip(factors);
            self.weighted.clear();
            self.weighted.extend(points.map(|(point, factor)| point[component] * factor));
            self.grid.accumulate(&self.weighted, tile, &mut self.work, sums);
        }
    }

    /// Adds each function's integrals, times its weight, to the entries of its node.
    pub(super) fn scatter(&self, nodes: &[u32], weights: Option<&[f64]>, load: &mut [f64]) {
        let components = self.sums.len() / self.count;
        for (component, sums) in self.sums.chunks(self.count).enumerate() {
            for (index, (sum, &node)) in sums.iter().zip(nodes).enumerate() {
                load[node as usize * components + component] +=
                    sum * weights.map_or(1.0, |weights| weights[index]);
            }
        }
    }
}

fn checked(load: Vec<f64>) -> Result<Vec<f64>> {
    ensure!(
        check_finite("", &load).is_ok(),
        BlowUp,
        "the integral of the function overflowed; scale it down"
    );
    Ok(load)
}

impl Space {
    /// The load vector of a force per unit volume, which has one value for each component.
    pub fn body_load(&self, mut force: impl FnMut(&mut Batch) -> Result<()>) -> Result<Vec<f64>> {
        self.moments(&mut force)
    }

    /// The load vector of a flux, a traction or a pressure on the given sides.
    pub fn boundary_load(
        &self,
        sides: &[Side],
        kind: BoundaryLoad,
        mut function: impl FnMut(&mut Batch) -> Result<()>,
    ) -> Result<Vec<f64>> {
        self.boundary_moments(sides, kind, &mut function)
    }

    pub(super) fn moments(&self, function: Function) -> Result<Vec<f64>> {
        let mut load = try_zeros("a load vector", self.size())?;
        let (mut geometry, mut points, mut factors, mut values) =
            (MapValues::default(), Vec::new(), Vec::new(), Vec::new());
        for patch in &self.discretisation().patches {
            let rules = patch.quadrature()?;
            let map = GridMap::new(&patch.geometry, &rules.each_ref().map(|rule| &rule.points))?;
            let grid = Grid::of_rules(&rules[..patch.knots.len()]);
            let mut moments = Moments::new(&grid, self.components())?;
            for tile in grid.tiles() {
                map.evaluate(&tile, &mut geometry);
                geometry.interleave_positions(&mut points);
                batch::sample(
                    function,
                    patch.geometry.physical_dimension(),
                    &points,
                    self.components(),
                    &mut values,
                )?;
                geometry.measures(&mut factors);
                apply_rule(&rules, &tile, &mut factors);
                if let Some(divisors) = geometry.weight().filter(|_| patch.weights.is_some()) {
                    factors.iter_mut().zip(divisors).for_each(|(factor, divisor)| *factor /= divisor);
                }
                moments.add(&tile, &factors, &values);
            }
            moments.scatter(&patch.nodes, patch.weights.as_deref(), &mut load);
        }
        checked(load)
    }

    fn boundary_moments(&self, sides: &[Side], kind: BoundaryLoad, function: Function) -> Result<Vec<f64>> {
        let (components, axes) = (self.components(), self.geometry().physical_dimension());
        ensure!(
            kind != BoundaryLoad::Pressure || (components == axes && axes == self.geometry().dimension()),
            Argument,
            "a pressure needs a solid with one component for each of its {axes} coordinates, but this space has \
             {components} on patches with {} directions; give a traction or a flux",
            self.geometry().dimension()
        );
        let width = match kind {
            BoundaryLoad::Traction => components,
            BoundaryLoad::Pressure => 1,
            BoundaryLoad::Stress => components * axes,
        };
        let (mut load, mut given) = (try_zeros("a load vector", self.size())?, Vec::new());
        for side in self.distinct(sides)? {
            if self.geometry().side(side)?.collapsed {
                continue;
            }
            let face = Face::new(self, side)?;
            face.integrate(components, &mut load, &mut |points, tractions| {
                batch::sample(function, axes, face.positions(points.clone()), width, &mut given)?;
                tractions.clear();
                for (given, normal) in given.chunks_exact(width).zip(&face.normals[points]) {
                    let along_normal = |row: &[f64]| row.iter().zip(normal).map(|(a, b)| a * b).sum::<f64>();
                    match kind {
                        BoundaryLoad::Traction => tractions.extend(given),
                        BoundaryLoad::Pressure => {
                            tractions.extend(normal[..axes].iter().map(|n| -given[0] * n))
                        }
                        BoundaryLoad::Stress => tractions.extend(given.chunks_exact(axes).map(along_normal)),
                    }
                }
                Ok(())
            })?;
        }
        checked(load)
    }

    /// The sides, checked, and each of them once.
    pub(super) fn distinct(&self, sides: &[Side]) -> Result<Vec<Side>> {
        sides.iter().try_for_each(|&side| self.geometry().side(side).map(drop))?;
        Ok(sides.iter().copied().collect::<std::collections::BTreeSet<_>>().into_iter().collect())
    }
}
