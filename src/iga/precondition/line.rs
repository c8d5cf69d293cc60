//! One direction of a patch: its mass, and its end functions made orthogonal to the others.

use crate::error::{Result, try_zeros};
use crate::iga::discretisation::PatchSpace;
use crate::linalg::banded::{Band, BandFactor};
use crate::spline::{GridMap, MapValues, Quadrature};

/// Points across each other direction at which the Jacobian is sampled.
const SAMPLES: usize = 6;
/// Keeps a weighted mass definite where a sample of the Jacobian vanishes.
const LEAST_WEIGHT: f64 = 1e-30;
/// A projection decays exponentially, and is cut off where it no longer changes a sum.
const NEGLIGIBLE: f64 = 1e-17;

/// Whether the first and the last function of a direction are set apart from the inner ones.
pub(super) type Cuts = [bool; 2];

/// The L2 projection of an end function on the inner ones.
pub(super) struct End {
    /// 0 or 1.
    pub(super) side: usize,
    /// The share of the end function's squared norm that the projection leaves.
    pub(super) remainder: f64,
    /// The coefficients of the nearest inner functions, in rising order.
    shares: Vec<f64>,
}

fn mass(rule: &Quadrature, weight: impl Fn(usize) -> f64) -> Result<Band> {
    let mut mass = Band::zeros(rule.basis.function_count, rule.basis.order - 1)?;
    for (point, &first) in rule.basis.first.iter().enumerate() {
        let (values, weight) = (rule.basis.at(point, false), rule.weights[point] * weight(point));
        for (a, value) in values.iter().enumerate() {
            (0..=a).for_each(|b| mass.add(first + a, first + b, weight * value * values[b]));
        }
    }
    Ok(mass)
}

/// The mass of each direction's B-splines on their own parameter.
pub(super) fn parametric_masses(patch: &PatchSpace) -> Result<Vec<Band>> {
    patch.quadrature()?[..patch.knots.len()].iter().map(|rule| mass(rule, |_| 1.0)).collect()
}

/// The mass of each direction under the mean of the mass integrand's geometric factor over the others.
/// Where that factor is a product, as on extruded and revolved patches, so is the mass, up to a scale.
pub(super) fn weighted_masses(patch: &PatchSpace) -> Result<Vec<Band>> {
    let rules = &patch.quadrature()?[..patch.knots.len()];
    let samples = |rule: &Quadrature| -> Vec<f64> {
        let count = rule.points.len().min(SAMPLES);
        (0..count).map(|k| rule.points[(2 * k + 1) * rule.points.len() / (2 * count)]).collect()
    };
    let samples: Vec<_> = rules.iter().map(samples).collect();
    let (mut values, mut measures) = (MapValues::default(), Vec::new());
    let weighted = |(direction, rule): (usize, &Quadrature)| {
        let mut points: Vec<&[f64]> = samples.iter().map(Vec::as_slice).collect();
        points[direction] = &rule.points;
        let map = GridMap::new(&patch.geometry, &points)?;
        let row_len = points[0].len();
        let mut sums: Vec<f64> = try_zeros("the preconditioner's weights", rule.points.len())?;
        for tile in map.grid.tiles() {
            map.evaluate(&tile, &mut values);
            values.measures(&mut measures);
            let rational = values.weight().filter(|_| patch.weights.is_some());
            for (at, measure) in measures.iter().enumerate() {
                let point = [at % row_len, tile.rows.start + at / row_len, tile.layer][direction];
                sums[point] += rational.map_or(*measure, |weight| measure / weight[at] / weight[at]);
            }
        }
        let largest = sums.iter().copied().fold(0.0, f64::max);
        mass(rule, |point| (sums[point] / largest).max(LEAST_WEIGHT))
    };
    rules.iter().enumerate().map(weighted).collect()
}

/// The factor of the inner functions' mass, and the ends that are cut off.
pub(super) fn split(mass: &Band, cuts: Cuts) -> Result<(BandFactor, Vec<End>)> {
    let len = mass.len();
    let inner = usize::from(cuts[0])..len - usize::from(cuts[1]);
    let factor = mass.factor(inner.clone())?;
    let end = |side: usize| {
        let at = side * (len - 1);
        let mut shares: Vec<f64> = (0..len).map(|i| mass.at(i, at)).collect();
        factor.solve(&mut shares, 1);
        let own = mass.at(at, at);
        let projected: f64 = inner.clone().map(|i| mass.at(i, at) * shares[i]).sum();
        let matters = |&i: &usize| shares[i].abs() * (mass.at(i, i) / own).sqrt() > NEGLIGIBLE;
        let kept = match side {
            0 => inner.start..inner.clone().rfind(matters).map_or(inner.start, |i| i + 1),
            _ => inner.clone().find(matters).unwrap_or(inner.end)..inner.end,
        };
        End { side, remainder: (1.0 - projected / own).max(f64::EPSILON), shares: shares[kept].to_vec() }
    };
    let ends = (0..2).filter(|&side| cuts[side]).map(end).collect();
    Ok((factor, ends))
}

impl End {
    /// The end's own item of a line, and the inner items that have shares.
    #[inline(always)]
    fn parts<'a, T>(&self, line: &'a mut [T], item: usize) -> (&'a mut [T], &'a mut [T]) {
        let reach = self.shares.len() * item;
        if self.side == 0 {
            line[..item + reach].split_at_mut(item)
        } else {
            let start = line.len() - item - reach;
            let (inner, end) = line[start..].split_at_mut(reach);
            (end, inner)
        }
    }

    /// Adds the projection times the end's item to the inner items of `line`, or with `COLLECT` applies
    /// the transpose. An item is `len` numbers.
    #[inline(always)]
    pub(super) fn couple_items<const COLLECT: bool>(&self, line: &mut [f64], len: usize) {
        let (end, inner) = self.parts(line, len);
        for (item, &share) in inner.chunks_exact_mut(len).zip(&self.shares) {
            let (to, from) = if COLLECT { (&mut *end, &*item) } else { (item, &*end) };
            to.iter_mut().zip(from).for_each(|(to, from)| *to += share * from);
        }
    }

    /// The same for items so short that the end's stays in registers.
    #[inline(always)]
    pub(super) fn couple_entries<const COLLECT: bool, const WIDTH: usize>(&self, line: &mut [[f64; WIDTH]]) {
        let (end, inner) = self.parts(line, 1);
        let mut own = end[0];
        for (entry, &share) in inner.iter_mut().zip(&self.shares) {
            for c in 0..WIDTH {
                if COLLECT {
                    own[c] += share * entry[c];
                } else {
                    entry[c] += share * own[c];
                }
            }
        }
        end[0] = own;
    }
}
