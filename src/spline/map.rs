//! The positions and Jacobians of a patch on a tensor grid.

use super::{Grid, GridValues, Patch, Tile};
use crate::error::Result;
use crate::linalg::simd::vectorised;

/// A patch made ready for one grid of parameters. Threads may share it, each with its own [`MapValues`].
pub(crate) struct GridMap {
    pub(crate) grid: Grid,
    homogeneous: Vec<f64>,
    dimension: usize,
    physical_dimension: usize,
    rational: bool,
}

/// A patch on a tile. Each array has one entry a point, first direction fastest. Reuse it from tile to tile.
#[derive(Default)]
pub(crate) struct MapValues {
    values: GridValues,
    dimension: usize,
    physical_dimension: usize,
    rational: bool,
    zeros: Vec<f64>,
}

impl GridMap {
    /// From the rising parameters of each direction; any beyond the patch's directions are ignored.
    pub(crate) fn new(patch: &Patch, points: &[impl AsRef<[f64]>]) -> Result<Self> {
        Ok(Self {
            grid: Grid::at(patch.knots(), points)?,
            homogeneous: patch.homogeneous(),
            dimension: patch.dimension(),
            physical_dimension: patch.physical_dimension(),
            rational: patch.weights().is_some(),
        })
    }

    pub(crate) fn evaluate(&self, tile: &Tile, out: &mut MapValues) {
        self.grid.evaluate(&self.homogeneous, tile, true, &mut out.values);
        if self.rational {
            out.values.divide_by_last();
        }
        (out.dimension, out.physical_dimension, out.rational) =
            (self.dimension, self.physical_dimension, self.rational);
        out.zeros.resize(out.values.len(), 0.0);
    }
}

impl MapValues {
    /// The number of points.
    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// One coordinate; zeros beyond the physical dimension.
    #[inline(always)]
    pub(crate) fn position(&self, axis: usize) -> &[f64] {
        if axis < self.physical_dimension { self.values.value(axis) } else { &self.zeros }
    }

    /// The derivative of one coordinate along one direction; zeros beyond the patch's dimensions.
    #[inline(always)]
    pub(crate) fn jacobian(&self, axis: usize, direction: usize) -> &[f64] {
        let present = axis < self.physical_dimension && direction < self.dimension;
        if present { self.values.derivative(axis, direction) } else { &self.zeros }
    }

    /// At each point, the derivative of the position along each direction.
    #[inline]
    pub(crate) fn tangents(&self) -> impl Iterator<Item = [[f64; 3]; 3]> {
        let columns = [0, 1, 2].map(|direction| [0, 1, 2].map(|axis| self.jacobian(axis, direction)));
        (0..self.len()).map(move |point| {
            let [a, b, c] = &columns;
            let at = |[x, y, z]: &[&[f64]; 3]| [x[point], y[point], z[point]];
            [at(a), at(b), at(c)]
        })
    }

    /// The weight function of a rational patch.
    pub(crate) fn weight(&self) -> Option<&[f64]> {
        self.rational.then(|| self.values.value(self.physical_dimension))
    }

    /// The derivative of the weight function along one direction; zeros where there is none.
    pub(crate) fn weight_derivative(&self, direction: usize) -> &[f64] {
        let present = self.rational && direction < self.dimension;
        if present { self.values.derivative(self.physical_dimension, direction) } else { &self.zeros }
    }

    /// The positions one point after another, as callbacks take them.
    pub(crate) fn interleave_positions(&self, out: &mut Vec<f64>) {
        out.resize(self.len() * self.physical_dimension, 0.0);
        for axis in 0..self.physical_dimension {
            let points = out.chunks_exact_mut(self.physical_dimension);
            points.zip(self.position(axis)).for_each(|(point, &coordinate)| point[axis] = coordinate);
        }
    }

    /// The length, area or volume that a unit of the parameters maps to. It is never negative.
    pub(crate) fn measures(&self, out: &mut Vec<f64>) {
        let len = self.len();
        out.resize(len, 0.0);
        let out = &mut out[..len];
        vectorised(
            #[inline(always)]
            || {
                let column = |direction| {
                    let [x, y, z] = [0, 1, 2].map(|axis| self.jacobian(axis, direction));
                    (&x[..len], &y[..len], &z[..len])
                };
                let ((ax, ay, az), (bx, by, bz), (cx, cy, cz)) = (column(0), column(1), column(2));
                for i in 0..len {
                    let normal = [
                        ay[i] * bz[i] - az[i] * by[i],
                        az[i] * bx[i] - ax[i] * bz[i],
                        ax[i] * by[i] - ay[i] * bx[i],
                    ];
                    out[i] = match self.dimension {
                        1 => (ax[i] * ax[i] + ay[i] * ay[i] + az[i] * az[i]).sqrt(),
                        2 => (normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]).sqrt(),
                        _ => (normal[0] * cx[i] + normal[1] * cy[i] + normal[2] * cz[i]).abs(),
                    };
                }
            },
        );
    }
}
