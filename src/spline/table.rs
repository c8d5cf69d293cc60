//! The basis of one direction, tabulated at given points or at those of a Gauss rule.

use std::f64::consts::PI;
use std::ops::Range;

use super::KnotVector;
use crate::error::{Result, try_zeros};

/// The functions that are not zero at each of a rising sequence of points.
#[derive(Clone, Debug)]
pub(crate) struct BasisTable {
    /// The number of such functions: the degree plus one.
    pub(crate) order: usize,
    pub(crate) function_count: usize,
    /// The first such function at each point.
    pub(crate) first: Vec<usize>,
    /// Function `first[point] + a` is at `point * order + a`.
    pub(crate) values: Vec<f64>,
    /// First derivatives, laid out as the values.
    pub(crate) derivatives: Vec<f64>,
}

impl BasisTable {
    pub(crate) fn new(knots: &KnotVector, points: &[f64]) -> Result<Self> {
        Self::on_spans(knots, points, points.iter().map(|&point| knots.span_of(point)))
    }

    /// A direction that the patch lacks: one point, at which one function is 1.
    pub(crate) fn absent() -> Self {
        Self { order: 1, function_count: 1, first: vec![0], values: vec![1.0], derivatives: vec![0.0] }
    }

    fn on_spans(knots: &KnotVector, points: &[f64], spans: impl Iterator<Item = usize>) -> Result<Self> {
        let order = knots.degree() + 1;
        let what = "the table of basis functions";
        let mut table = Self {
            order,
            function_count: knots.function_count(),
            first: try_zeros(what, points.len())?,
            values: try_zeros(what, points.len() * order)?,
            derivatives: try_zeros(what, points.len() * order)?,
        };
        for (index, (&point, span)) in points.iter().zip(spans).enumerate() {
            table.first[index] = span - knots.degree();
            table.values[index * order..][..order].copy_from_slice(&knots.local(span, point, 0)[..order]);
            table.derivatives[index * order..][..order]
                .copy_from_slice(&knots.local(span, point, 1)[..order]);
        }
        Ok(table)
    }

    pub(crate) fn point_count(&self) -> usize {
        self.first.len()
    }

    /// The values, or the derivatives, at one point.
    #[inline(always)]
    pub(crate) fn at(&self, point: usize, derivative: bool) -> &[f64] {
        &(if derivative { &self.derivatives } else { &self.values })[point * self.order..][..self.order]
    }

    /// The functions that are not zero somewhere in a range of points, which may not be empty.
    pub(crate) fn functions(&self, points: &Range<usize>) -> Range<usize> {
        self.first[points.start]..self.first[points.end - 1] + self.order
    }
}

/// A Gauss rule on every element of one direction. Element `e` has the points from `e * per_element`.
#[derive(Clone, Debug)]
pub(crate) struct Quadrature {
    pub(crate) per_element: usize,
    pub(crate) points: Vec<f64>,
    /// They include the element's length.
    pub(crate) weights: Vec<f64>,
    pub(crate) basis: BasisTable,
}

impl Quadrature {
    pub(crate) fn new(knots: &KnotVector, per_element: usize) -> Result<Self> {
        let rule = gauss_legendre(per_element);
        let count = knots.element_count() * per_element;
        let mut points = try_zeros("the quadrature rule", count)?;
        let mut weights = try_zeros("the quadrature rule", count)?;
        let spans = knots.spans().flat_map(|span| std::iter::repeat_n(span, per_element));
        for (index, (span, (point, weight))) in spans.clone().zip(rule.iter().cycle()).enumerate() {
            let (start, end) = (knots.knots()[span], knots.knots()[span + 1]);
            points[index] = start + (end - start) * point;
            weights[index] = (end - start) * weight;
        }
        let basis = BasisTable::on_spans(knots, &points, spans)?;
        Ok(Self { per_element, points, weights, basis })
    }

    /// A direction that the patch lacks: one point of weight 1.
    pub(crate) fn absent() -> Self {
        Self { per_element: 1, points: vec![0.0], weights: vec![1.0], basis: BasisTable::absent() }
    }
}

/// The points and weights of the Gauss-Legendre rule on [0, 1], in rising order.
pub(crate) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let legendre = |x: f64| {
        let (below, value) = (1..count).fold((1.0, x), |(below, value), k| {
            (value, ((2 * k + 1) as f64 * x * value - k as f64 * below) / (k + 1) as f64)
        });
        (value, n * (x * value - below) / (x * x - 1.0))
    };
    let root = |index: usize| {
        // Newton's method doubles the digits of this estimate, which has two or more.
        let mut x = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..5 {
            let (value, slope) = legendre(x);
            x -= value / slope;
        }
        (0.5 + 0.5 * x, 1.0 / ((1.0 - x * x) * legendre(x).1.powi(2)))
    };
    (0..count).map(root).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gauss_rule_is_exact_up_to_its_degree() {
        for count in 1..=32 {
            for power in 0..2 * count as i32 {
                let sum: f64 = gauss_legendre(count).iter().map(|(x, weight)| weight * x.powi(power)).sum();
                assert!((sum * f64::from(power + 1) - 1.0).abs() < 2e-14, "{count} points, power {power}");
            }
        }
    }
}
