//! Tensor-product splines on a tensor grid of points, by sum factorisation.
//!
//! A grid is worked on a tile at a time, so that nothing of the size of the grid is ever stored. The
//! second direction is contracted last, where it runs along whole rows of points and so vectorises.

use std::ops::Range;

use super::{BasisTable, KnotVector, Quadrature, padded};
use crate::error::Result;
use crate::linalg::simd::vectorised;

/// The points with every first index, a second index in `rows` and the third index `layer`.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub(crate) rows: Range<usize>,
    pub(crate) layer: usize,
}

/// A basis at the points of a grid.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub(crate) tables: [BasisTable; 3],
    dimension: usize,
}

/// Splines on a tile, and the work space to compute them. Reuse it from tile to tile.
#[derive(Default)]
pub(crate) struct GridValues {
    len: usize,
    /// The value and the derivatives that each spline has.
    parts: usize,
    data: Vec<f64>,
    plane: Vec<f64>,
    lines: Vec<f64>,
}

impl GridValues {
    /// The number of points.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn value(&self, spline: usize) -> &[f64] {
        &self.data[spline * self.parts * self.len..][..self.len]
    }

    #[inline(always)]
    pub(crate) fn derivative(&self, spline: usize, direction: usize) -> &[f64] {
        &self.data[(spline * self.parts + 1 + direction) * self.len..][..self.len]
    }

    /// Divides the splines in `data` by one whose value and derivatives are `divisor`.
    #[inline(always)]
    fn divide_parts(data: &mut [f64], parts: usize, len: usize, divisor: &[f64]) {
        for spline in data.chunks_mut(parts * len) {
            let (value, slopes) = spline.split_at_mut(len);
            value.iter_mut().zip(divisor).for_each(|(value, weight)| *value /= weight);
            for (slope, weight_slope) in slopes.chunks_mut(len).zip(divisor[len..].chunks(len)) {
                for (((slope, weight_slope), value), weight) in
                    slope.iter_mut().zip(weight_slope).zip(&*value).zip(divisor)
                {
                    *slope = (*slope - weight_slope * value) / weight;
                }
            }
        }
    }

    /// Divides every other spline by the last one, with the quotient rule for the derivatives.
    pub(crate) fn divide_by_last(&mut self) {
        let last = self.data.len() - self.parts * self.len;
        let (data, divisor) = self.data.split_at_mut(last);
        vectorised(
            #[inline(always)]
            || Self::divide_parts(data, self.parts, self.len, divisor),
        );
    }
}

/// `out = sum of factors[a] * source[a * stride..]`.
#[inline(always)]
fn combine(out: &mut [f64], factors: &[f64], source: &[f64], stride: usize) {
    out.iter_mut().zip(source).for_each(|(out, value)| *out = factors[0] * value);
    for (a, factor) in factors.iter().enumerate().skip(1) {
        out.iter_mut().zip(&source[a * stride..]).for_each(|(out, value)| *out += factor * value);
    }
}

/// The transpose of [`combine`], added to `target`.
#[inline(always)]
fn spread(values: &[f64], factors: &[f64], target: &mut [f64], stride: usize) {
    for (a, factor) in factors.iter().enumerate() {
        target[a * stride..].iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
    }
}

impl Grid {
    /// From one table for each direction of a patch.
    pub(crate) fn new(tables: Vec<BasisTable>) -> Self {
        Self { dimension: tables.len(), tables: padded(tables, BasisTable::absent()) }
    }

    /// From one rule for each direction of a patch.
    pub(crate) fn of_rules(rules: &[Quadrature]) -> Self {
        Self::new(rules.iter().map(|rule| rule.basis.clone()).collect())
    }

    /// From the rising parameters of each direction; any beyond the patch's directions are ignored.
    pub(crate) fn at(knots: &[KnotVector], points: &[impl AsRef<[f64]>]) -> Result<Self> {
        let tables = knots.iter().zip(points).map(|(knots, points)| BasisTable::new(knots, points.as_ref()));
        Ok(Self::new(tables.collect::<Result<_>>()?))
    }

    /// The number of points in each direction, padded with ones.
    pub(crate) fn shape(&self) -> [usize; 3] {
        self.tables.each_ref().map(BasisTable::point_count)
    }

    /// Tiles that fit the cache, and that cover the grid in the order of its points.
    pub(crate) fn tiles(&self) -> impl Iterator<Item = Tile> + use<> {
        const POINTS: usize = 4096;
        let [row_len, rows, layers] = self.shape();
        let height = rows.div_ceil(rows.div_ceil(POINTS.div_ceil(row_len)));
        (0..layers).flat_map(move |layer| {
            (0..rows).step_by(height).map(move |row| Tile { rows: row..rows.min(row + height), layer })
        })
    }

    pub(crate) fn function_count(&self) -> usize {
        self.tables.iter().map(|table| table.function_count).product()
    }

    /// Evaluates the splines whose coefficients follow one another, with their first derivatives if asked.
    pub(crate) fn evaluate(
        &self,
        coefficients: &[f64],
        tile: &Tile,
        derivatives: bool,
        out: &mut GridValues,
    ) {
        let [u, v, w] = &self.tables;
        let (functions, row_len) = (v.functions(&tile.rows), u.point_count());
        let layer_len = u.function_count * v.function_count;
        let start = w.first[tile.layer] * layer_len + functions.start * u.function_count;
        out.len = tile.rows.len() * row_len;
        out.parts = if derivatives { 1 + self.dimension } else { 1 };
        out.data.resize(coefficients.len() / self.function_count() * out.parts * out.len, 0.0);
        out.plane.resize(functions.len() * u.function_count, 0.0);
        out.lines.resize(functions.len() * row_len, 0.0);
        let GridValues { len, parts, data, plane, lines } = out;
        vectorised(
            #[inline(always)]
            || {
                for (spline, results) in
                    coefficients.chunks(self.function_count()).zip(data.chunks_mut(*parts * *len))
                {
                    // In this order each part reuses the most of the one before it.
                    for part in [0, 2, 1, 3].into_iter().filter(|part| part < parts) {
                        if part == 0 || part == 3 {
                            combine(plane, w.at(tile.layer, part == 3), &spline[start..], layer_len);
                        }
                        if part != 2 {
                            for (line, source) in
                                lines.chunks_mut(row_len).zip(plane.chunks(u.function_count))
                            {
                                for (point, value) in line.iter_mut().enumerate() {
                                    let terms = u.at(point, part == 1).iter().zip(&source[u.first[point]..]);
                                    *value = terms.fold(0.0, |sum, (factor, value)| sum + factor * value);
                                }
                            }
                        }
                        for (row, result) in tile.rows.clone().zip(results[part * *len..].chunks_mut(row_len))
                        {
                            let source = &lines[(v.first[row] - functions.start) * row_len..];
                            combine(result, v.at(row, part == 2), source, row_len);
                        }
                    }
                }
            },
        );
    }

    /// Adds to each function's entry of `sums` the sum over the tile of that function times `values`.
    pub(crate) fn accumulate(&self, values: &[f64], tile: &Tile, work: &mut GridValues, sums: &mut [f64]) {
        let [u, v, w] = &self.tables;
        let (functions, row_len) = (v.functions(&tile.rows), u.point_count());
        let layer_len = u.function_count * v.function_count;
        let start = w.first[tile.layer] * layer_len + functions.start * u.function_count;
        let GridValues { plane, lines, .. } = work;
        for (buffer, len) in [(&mut *plane, u.function_count), (&mut *lines, row_len)] {
            buffer.clear();
            buffer.resize(functions.len() * len, 0.0);
        }
        vectorised(
            #[inline(always)]
            || {
                for (row, values) in tile.rows.clone().zip(values.chunks(row_len)) {
                    let target = &mut lines[(v.first[row] - functions.start) * row_len..];
                    spread(values, v.at(row, false), target, row_len);
                }
                for (line, target) in lines.chunks(row_len).zip(plane.chunks_mut(u.function_count)) {
                    for (point, value) in line.iter().enumerate() {
                        let terms = target[u.first[point]..].iter_mut().zip(u.at(point, false));
                        terms.for_each(|(sum, factor)| *sum += factor * value);
                    }
                }
                spread(plane, w.at(tile.layer, false), &mut sums[start..], layer_len);
            },
        );
    }
}
