//! A space cut into straight cells, for output.

use super::Space;
use super::geometry::is_mirrored;
use crate::error::{Result, ensure, try_zeros};
use crate::spline::{Grid, GridMap, GridValues, KnotVector, MapValues, lattice};

/// With this many, eight corners a cell can still be counted in 32 bits.
const MOST_POINTS: usize = 1 << 26;

/// The corners of a cell, round one face and then round the opposite one.
const CORNERS: [[usize; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];

/// Lines, quadrilaterals or hexahedra. The points of one patch follow those of another.
pub(crate) struct Tessellation {
    space: Space,
    grids: Vec<Grid>,
    pub(crate) positions: Vec<[f64; 3]>,
}

impl Tessellation {
    /// Cuts each element into `parts` cells in each direction, or as many as the degree.
    pub(crate) fn new(space: &Space, parts: Option<usize>) -> Result<Self> {
        ensure!(parts != Some(0), Argument, "an element cannot be cut into 0 parts");
        let patches = &space.discretisation().patches;
        let parts = |knots: &KnotVector| parts.unwrap_or(knots.degree());
        let along = |knots: &KnotVector| knots.element_count() as f64 * parts(knots) as f64 + 1.0;
        let count: f64 = patches.iter().map(|patch| patch.knots.iter().map(along).product::<f64>()).sum();
        ensure!(
            count <= MOST_POINTS as f64,
            Memory,
            "the output would have {count:.3e} points, and the most is {MOST_POINTS}; cut each element into fewer parts"
        );
        let mut positions: Vec<[f64; 3]> = try_zeros("the points of the output", count as usize)?;
        let (mut grids, mut values, mut next) = (Vec::new(), MapValues::default(), 0);
        for patch in patches {
            let parameters: Vec<_> = patch.knots.iter().map(|knots| knots.subdivided(parts(knots))).collect();
            let map = GridMap::new(&patch.geometry, &parameters)?;
            for tile in map.grid.tiles() {
                map.evaluate(&tile, &mut values);
                for axis in 0..3 {
                    positions[next..]
                        .iter_mut()
                        .zip(values.position(axis))
                        .for_each(|(point, &x)| point[axis] = x);
                }
                next += values.len();
            }
            grids.push(Grid::at(&patch.knots, &parameters)?);
        }
        Ok(Self { space: space.clone(), grids, positions })
    }

    pub(crate) fn space(&self) -> &Space {
        &self.space
    }

    pub(crate) fn corner_count(&self) -> usize {
        1 << self.space.geometry().dimension()
    }

    /// The patch of each cell, and its corners in the first [`corner_count`](Self::corner_count) places.
    /// They go round in the positive sense, also on a mirrored patch.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (usize, [usize; 8])> {
        let mut next = 0;
        self.grids.iter().enumerate().flat_map(move |(patch, grid)| {
            let (shape, start) = (grid.shape(), next);
            next += shape.iter().product::<usize>();
            let mirror = usize::from(is_mirrored(&self.space.geometry().patches()[patch]));
            lattice(shape.map(|points| 0..(points - 1).max(1))).map(move |[i, j, k]| {
                (
                    patch,
                    CORNERS
                        .map(|[a, b, c]| start + i + (a ^ mirror) + shape[0] * (j + b + shape[1] * (k + c))),
                )
            })
        })
    }

    /// A field at every point, with its components padded by zeros to `width`.
    pub(crate) fn sample(&self, field: &[f64], width: usize) -> Result<Vec<f64>> {
        let mut samples: Vec<f64> = try_zeros("the values of the output", self.positions.len() * width)?;
        let (components, mut values, mut next) = (self.space.components(), GridValues::default(), 0);
        for (patch, grid) in self.space.discretisation().patches.iter().zip(&self.grids) {
            let splines = patch.splines(field, components)?;
            for tile in grid.tiles() {
                grid.evaluate(&splines, &tile, false, &mut values);
                if patch.weights.is_some() {
                    values.divide_by_last();
                }
                for component in 0..components {
                    let points = samples[next * width..].chunks_exact_mut(width);
                    points.zip(values.value(component)).for_each(|(point, &value)| point[component] = value);
                }
                next += values.len();
            }
        }
        Ok(samples)
    }
}
