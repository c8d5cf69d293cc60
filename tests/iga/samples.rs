//! Patches and files that several topics use.

use galpha::iga::Geometry;
use galpha::io::Gluing;
use galpha::linalg::Operator;
use galpha::spline::{KnotVector, Patch};

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn product(operator: &Operator, x: &[f64]) -> Vec<f64> {
    let mut y = vec![0.0; x.len()];
    operator.apply(x, &mut y).unwrap();
    y
}

pub fn knots(degree: usize, values: &[f64]) -> KnotVector {
    KnotVector::new(degree, values).unwrap()
}

/// Every index of a box with these counts, first direction fastest.
pub fn indices(counts: &[usize]) -> Vec<Vec<usize>> {
    let index = |mut flat: usize| {
        let digit = |count: &usize| {
            let digit = flat % count;
            flat /= count;
            digit
        };
        counts.iter().map(digit).collect()
    };
    (0..counts.iter().product()).map(index).collect()
}

/// The B-spline patch whose control points are `map` at the Greville points. It is `map` itself if that is
/// linear in each parameter.
pub fn mapped(knots: Vec<KnotVector>, map: impl Fn(&[f64]) -> Vec<f64>) -> Patch {
    let greville = |(knots, &index): (&KnotVector, &usize)| {
        knots.knots()[index + 1..=index + knots.degree()].iter().sum::<f64>() / knots.degree() as f64
    };
    let counts: Vec<_> = knots.iter().map(KnotVector::function_count).collect();
    let point = |index: &Vec<usize>| map(&knots.iter().zip(index).map(greville).collect::<Vec<_>>());
    let points: Vec<_> = indices(&counts).iter().map(point).collect();
    Patch::new(knots, points[0].len(), &points.concat(), None).unwrap()
}

pub fn linear(dimension: usize, map: impl Fn(&[f64]) -> Vec<f64>) -> Patch {
    mapped(vec![KnotVector::uniform(1, 1).unwrap(); dimension], map)
}

pub fn block(lower: &[f64], upper: &[f64]) -> Patch {
    linear(lower.len(), |p| {
        (0..p.len()).map(|axis| lower[axis] + p[axis] * (upper[axis] - lower[axis])).collect()
    })
}

/// The same shape with direction `d` taken from direction `order[d]`, and reversed if bit `d` of `flips` is set.
pub fn reoriented(patch: &Patch, order: &[usize], flips: usize) -> Patch {
    let flipped = |direction: usize| flips >> direction & 1 == 1;
    let vector = |direction: usize| {
        let old = &patch.knots()[order[direction]];
        let mirrored: Vec<_> = old.knots().iter().rev().map(|knot| 7.0 - 3.0 * knot).collect();
        if flipped(direction) { knots(old.degree(), &mirrored) } else { old.clone() }
    };
    let vectors: Vec<_> = (0..order.len()).map(vector).collect();
    let counts: Vec<_> = vectors.iter().map(KnotVector::function_count).collect();
    let stride = |old: usize| patch.knots()[..old].iter().map(KnotVector::function_count).product::<usize>();
    let source = |index: &Vec<usize>| -> usize {
        (0..order.len())
            .map(|d| stride(order[d]) * if flipped(d) { counts[d] - 1 - index[d] } else { index[d] })
            .sum()
    };
    let (sources, width): (Vec<_>, _) =
        (indices(&counts).iter().map(source).collect(), patch.physical_dimension());
    let points: Vec<_> =
        sources.iter().flat_map(|&at| &patch.points()[at * width..][..width]).copied().collect();
    let weights: Option<Vec<_>> =
        patch.weights().map(|weights| sources.iter().map(|&at| weights[at]).collect());
    Patch::new(vectors, width, &points, weights.as_deref()).unwrap()
}

/// The parameters at the given shares of each direction's range.
pub fn parameters(patch: &Patch, shares: &[f64]) -> Vec<f64> {
    let at = |(knots, share): (&KnotVector, &f64)| {
        let (start, end) = knots.range();
        (start + share * (end - start)).min(end)
    };
    patch.knots().iter().zip(shares).map(at).collect()
}

pub fn parse(text: &str) -> galpha::Result<Geometry> {
    Geometry::parse(text.as_bytes(), Gluing::Automatic)
}

/// Half a ring of radii 1 and 2, in two quarters of which the second runs inwards.
pub const GEOPDES: &str = include_str!("../fixtures/half_ring.txt");
pub const GISMO: &str = include_str!("../fixtures/half_ring.xml");
