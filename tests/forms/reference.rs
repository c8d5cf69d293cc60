//! The textbook assembly: every pair of functions at every point, into a dense matrix.

use std::f64::consts::PI;

use galpha::iga::{Form, Space};
use galpha::spline::{KnotVector, Patch};

/// The points and weights of `degree + 1` Gauss points on every element.
fn rule(knots: &KnotVector) -> Vec<(f64, f64)> {
    let n = knots.degree() + 1;
    let legendre = |x: f64| {
        let (mut last, mut value) = (0.0, 1.0);
        for k in (0..n).map(|k| k as f64) {
            (last, value) = (value, ((2.0 * k + 1.0) * x * value - k * last) / (k + 1.0));
        }
        (value, n as f64 * (last - x * value) / (1.0 - x * x))
    };
    let start = |index: usize| (PI * (4 * index + 3) as f64 / (4 * n + 2) as f64).cos();
    let roots = (0..n).map(|index| (0..20).fold(start(index), |x, _| x - legendre(x).0 / legendre(x).1));
    let on = |(a, b): (f64, f64)| {
        roots
            .clone()
            .map(move |x| (a + (b - a) * (1.0 + x) / 2.0, (b - a) / (1.0 - x * x) / legendre(x).1.powi(2)))
    };
    knots.knots().windows(2).map(|ends| (ends[0], ends[1])).filter(|(a, b)| a < b).flat_map(on).collect()
}

/// The weights of the geometry once it has the basis of the space.
fn refined_weights(patch: &Patch, knots: &[KnotVector]) -> Option<Vec<f64>> {
    patch.weights()?;
    // Below the geometry's degree the basis is not rational.
    let mut patch = patch.elevate(&knots.iter().map(KnotVector::degree).collect::<Vec<_>>()).ok()?;
    for (direction, wanted) in knots.iter().enumerate() {
        let mut present = patch.knots()[direction].knots().iter().peekable();
        let missing: Vec<f64> =
            wanted.knots().iter().copied().filter(|knot| present.next_if_eq(&knot).is_none()).collect();
        patch = patch.insert_knots(direction, &missing).unwrap();
    }
    patch.weights().map(<[f64]>::to_vec)
}

/// A function at a point: its index on the patch, its value, and its derivatives.
type Shape = (usize, f64, [f64; 3]);

fn shapes(knots: &[KnotVector], weights: Option<&[f64]>, parameters: &[f64]) -> Vec<Shape> {
    let (mut shapes, mut step) = (vec![(0, 1.0, [1.0; 3])], 1);
    for (direction, knots) in knots.iter().enumerate() {
        let [(first, values), (_, slopes)] =
            [0, 1].map(|order| knots.basis(parameters[direction], order).unwrap());
        let times = |(index, value, slope): Shape, a: usize| {
            let slope = std::array::from_fn(|along| {
                slope[along] * if along == direction { slopes[a] } else { values[a] }
            });
            (index + (first + a) * step, value * values[a], slope)
        };
        shapes = shapes.iter().flat_map(|&shape| (0..values.len()).map(move |a| times(shape, a))).collect();
        step *= knots.function_count();
    }
    let Some(weights) = weights else { return shapes };
    let total: f64 = shapes.iter().map(|shape| weights[shape.0] * shape.1).sum();
    let slopes =
        [0, 1, 2].map(|along| shapes.iter().map(|shape| weights[shape.0] * shape.2[along]).sum::<f64>());
    let quotient = |&(index, value, slope): &Shape| {
        let slope = [0, 1, 2]
            .map(|along| weights[index] * (slope[along] * total - value * slopes[along]) / (total * total));
        (index, weights[index] * value / total, slope)
    };
    shapes.iter().map(quotient).collect()
}

/// The measure, and the gradient in space of each parameter, by Gram-Schmidt on the tangents.
fn metric(tangents: &[f64], axes: usize) -> (f64, Vec<Vec<f64>>) {
    let tangents: Vec<&[f64]> = tangents.chunks(axes).collect();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let orthogonal = |order: Vec<usize>| {
        let mut found: Vec<Vec<f64>> = Vec::new();
        for index in order {
            let mut vector = tangents[index].to_vec();
            for earlier in &found {
                let share = dot(&vector, earlier) / dot(earlier, earlier);
                vector.iter_mut().zip(earlier).for_each(|(entry, earlier)| *entry -= share * earlier);
            }
            found.push(vector);
        }
        found
    };
    let all = 0..tangents.len();
    let gradient = |own: usize| {
        let normal =
            orthogonal(all.clone().filter(|&other| other != own).chain([own]).collect()).pop().unwrap();
        normal.iter().map(|entry| entry / dot(&normal, &normal)).collect()
    };
    let measure = orthogonal(all.clone().collect()).iter().map(|vector| dot(vector, vector).sqrt()).product();
    (measure, all.clone().map(gradient).collect())
}

/// The matrix by rows. `coefficients(patch, position)` gives those of the form.
pub fn assemble(space: &Space, form: Form, coefficients: impl Fn(usize, &[f64]) -> Vec<f64>) -> Vec<f64> {
    let (n, components, axes) = (space.size(), space.components(), space.geometry().physical_dimension());
    let mut matrix = vec![0.0; n * n];
    for (index, patch) in space.geometry().patches().iter().enumerate() {
        let (knots, nodes) = (space.knots(index).unwrap(), space.nodes(index).unwrap());
        let weights = refined_weights(patch, knots);
        let mut points = vec![(Vec::new(), 1.0)];
        for rule in knots.iter().map(rule) {
            let extend = |(place, weight): &(Vec<f64>, f64)| {
                rule.iter()
                    .map(|&(point, own)| ([&place[..], &[point]].concat(), weight * own))
                    .collect::<Vec<_>>()
            };
            points = points.iter().flat_map(extend).collect();
        }
        for (parameters, weight) in points {
            let (measure, gradients) = metric(&patch.jacobian(&parameters).unwrap(), axes);
            let given = coefficients(index, &patch.position(&parameters).unwrap());
            let (modulus, nu) = (given[0] * weight * measure, given.get(1).copied().unwrap_or(0.0));
            let mu = modulus / (2.0 + 2.0 * nu);
            let lambda = modulus * nu
                / if form == Form::PlaneStress { 1.0 - nu * nu } else { (1.0 + nu) * (1.0 - 2.0 * nu) };
            let mut shapes = shapes(knots, weights.as_deref(), &parameters);
            for (_, _, slope) in &mut shapes {
                let along = |axis: usize| {
                    gradients.iter().zip(&*slope).map(|(gradient, slope)| gradient[axis] * slope).sum()
                };
                *slope = [0, 1, 2].map(|axis| if axis < axes { along(axis) } else { 0.0 });
            }
            for &(a, v, dv) in &shapes {
                for &(b, u, du) in &shapes {
                    let both = dv[0] * du[0] + dv[1] * du[1] + dv[2] * du[2];
                    for c in 0..components {
                        let row = &mut matrix[(nodes[a] * components + c) * n + nodes[b] * components..]
                            [..components];
                        match form {
                            Form::Mass => row[c] += modulus * u * v,
                            Form::Laplacian => row[c] += modulus * both,
                            _ => {
                                row[c] += mu * both;
                                (0..components)
                                    .for_each(|d| row[d] += lambda * dv[c] * du[d] + mu * dv[d] * du[c]);
                            }
                        }
                    }
                }
            }
        }
    }
    matrix
}
