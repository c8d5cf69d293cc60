//! Geometries of known tensor rank.

use std::f64::consts::FRAC_PI_2;

use galpha::iga::Geometry;
use galpha::spline::{KnotVector, Patch};

/// A quadratic patch with two uneven spans a direction, whose control points are `map` of a regular grid on the
/// unit cube. `weight` of the same grid makes it rational.
pub fn mapped(
    dimension: usize,
    map: impl Fn([f64; 3]) -> Vec<f64>,
    weight: Option<fn([f64; 3]) -> f64>,
) -> Patch {
    let knots = KnotVector::new(2, &[1.0, 1.0, 1.0, 1.8, 3.0, 3.0, 3.0]).unwrap();
    let grid =
        (0..4_usize.pow(dimension as u32)).map(|at| [at % 4, at / 4 % 4, at / 16].map(|i| i as f64 / 3.0));
    let points: Vec<Vec<f64>> = grid.clone().map(map).collect();
    let weights: Option<Vec<f64>> = weight.map(|weight| grid.map(weight).collect());
    Patch::new(vec![knots; dimension], points[0].len(), &points.concat(), weights.as_deref()).unwrap()
}

/// Moves a point by an amount that no sum of a few products describes.
pub fn jolt(point: [f64; 3], axis: usize) -> f64 {
    let [u, v, w] = point;
    point[axis] + 0.05 * (17.0 * u * (1.0 + v) + 29.0 * v * w + 11.0 * w * u + 5.0 * w + axis as f64).sin()
}

/// A distorted line, surface or solid in `axes` coordinates.
pub fn warped(dimension: usize, axes: usize, rational: bool) -> Geometry {
    let weight: fn([f64; 3]) -> f64 = |[u, v, w]| 1.0 + 0.3 * (4.0 * u + 3.0 * v * (1.0 + u) + 2.0 * w).sin();
    let patch = mapped(
        dimension,
        |point| (0..axes).map(|axis| jolt(point, axis)).collect(),
        rational.then_some(weight),
    );
    Geometry::new(vec![patch]).unwrap()
}

/// A distorted section, drawn out along the given direction.
pub fn extruded(direction: usize) -> Geometry {
    let map = |point: [f64; 3]| {
        let section = [point[(direction + 1) % 3], point[(direction + 2) % 3], 0.0];
        vec![jolt(section, 0), jolt(section, 1), 2.0 * point[direction]]
    };
    Geometry::new(vec![mapped(3, map, None)]).unwrap()
}

/// The mirror image of a warped solid or surface, whose Jacobian is negative.
pub fn mirrored(dimension: usize) -> Geometry {
    let map =
        |point| (0..dimension).map(|axis| if axis == 0 { -1.0 } else { 1.0 } * jolt(point, axis)).collect();
    Geometry::new(vec![mapped(dimension, map, None)]).unwrap()
}

/// Unit squares or cubes in a row along x, from 0.
pub fn row_of_boxes(dimension: usize, count: usize) -> Geometry {
    let map = |index: usize| move |[u, v, w]: [f64; 3]| [u + index as f64, v, w][..dimension].to_vec();
    Geometry::new((0..count).map(|index| mapped(dimension, map(index), None)).collect()).unwrap()
}

pub fn ring() -> Geometry {
    Geometry::annulus(1.0, 2.0, FRAC_PI_2, Some(1.0)).unwrap()
}
