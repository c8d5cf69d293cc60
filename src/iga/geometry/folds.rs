//! The check that a patch is neither folded nor flat.

use super::bounds::{Bounds, cross, dot, norm};
use crate::error::{Result, bail, ensure};
use crate::spline::{GridMap, KnotVector, MapValues, Patch, gauss_legendre, lattice, padded};

/// The Jacobian may have the wrong sign by this share of its largest value: inside an element, and at its
/// rim, where rounded coordinates blur a Jacobian that is meant to vanish.
const SLACK: [f64; 2] = [1e-6, 2e-2];

/// Points of one direction: Gauss points, and on each element one just inside either end.
struct Samples {
    points: Vec<f64>,
    per_element: usize,
}

impl Samples {
    fn new(knots: &KnotVector) -> Self {
        let inner = gauss_legendre(2 * knots.degree() + 1).into_iter().map(|(point, _)| point);
        let fractions: Vec<f64> = [1e-4].into_iter().chain(inner).chain([1.0 - 1e-4]).collect();
        let breaks = knots.breaks();
        let points =
            breaks.windows(2).flat_map(|ends| fractions.iter().map(|t| ends[0] + t * (ends[1] - ends[0])));
        Self { points: points.collect(), per_element: fractions.len() }
    }

    fn at_rim(&self, index: usize) -> bool {
        (index + 1) % self.per_element <= 1
    }
}

/// The tangent of a curve, the normal of a surface, or a vector whose first entry is the determinant of a
/// patch that fills its space.
fn oriented_measure(patch: &Patch, [a, b, c]: [[f64; 3]; 3]) -> [f64; 3] {
    match (patch.dimension(), patch.physical_dimension()) {
        (1, _) => a,
        (2, 2) => [cross(a, b)[2], 0.0, 0.0],
        (2, _) => cross(a, b),
        _ => [dot(cross(a, b), c), 0.0, 0.0],
    }
}

/// Calls `visit` with the indices and the oriented measure of every sample.
fn for_each_sample(
    patch: &Patch,
    samples: &[Samples],
    mut visit: impl FnMut([usize; 3], [f64; 3]),
) -> Result<()> {
    let map = GridMap::new(patch, &samples.iter().map(|samples| &samples.points).collect::<Vec<_>>())?;
    let (mut values, row_len) = (MapValues::default(), samples[0].points.len());
    for tile in map.grid.tiles() {
        map.evaluate(&tile, &mut values);
        for (point, tangents) in values.tangents().enumerate() {
            let oriented = oriented_measure(patch, tangents);
            visit([point % row_len, tile.rows.start + point / row_len, tile.layer], oriented);
        }
    }
    Ok(())
}

pub(super) fn check(patch: &Patch) -> Result<()> {
    let bounds = Bounds::of_patch(patch);
    let size = bounds.diagonal();
    ensure!(
        (1e-30..=1e30).contains(&size),
        Geometry,
        "its control points span a distance of {size:.1e}; it must be from 1e-30 to 1e30"
    );
    ensure!(
        size > 1e3 * bounds.rounding(),
        Geometry,
        "it is only {size:.1e} across, which is lost in the rounding of its coordinates; move it to the origin"
    );
    let samples: Vec<_> = patch.knots().iter().map(Samples::new).collect();
    let place = |indices: [usize; 3]| {
        let parameters: Vec<_> =
            samples.iter().zip(indices).map(|(samples, index)| samples.points[index]).collect();
        let list =
            |values: &[f64]| values.iter().map(|&value| format!("{:?}", value as f32)).collect::<Vec<_>>();
        let position = &patch.at(&parameters).position[..patch.physical_dimension()];
        format!(
            "the parameters ({}), which is the point ({})",
            list(&parameters).join(", "),
            list(position).join(", ")
        )
    };
    if let Some(indices) = flat_element(patch, &samples, bounds)? {
        bail!(Geometry, "it is degenerate: its Jacobian vanishes on the whole element at {}", place(indices));
    }
    let fold = if patch.dimension() == patch.physical_dimension() {
        sign_change(patch, &samples)?
    } else {
        reversal(patch, &samples)?
    };
    if let Some(indices) = fold {
        bail!(
            Geometry,
            "it is folded: its Jacobian changes sign near {}; move the control points there",
            place(indices)
        );
    }
    Ok(())
}

/// The middle of an element whose measure is no more than rounding could give it.
fn flat_element(patch: &Patch, samples: &[Samples], bounds: Bounds) -> Result<Option<[usize; 3]>> {
    let per_element = padded(samples.iter().map(|samples| samples.per_element), 1);
    let breaks: Vec<_> = patch.knots().iter().map(KnotVector::breaks).collect();
    let counts = padded(breaks.iter().map(|breaks| breaks.len() - 1), 1);
    let mut largest = vec![0.0_f64; counts.iter().product()];
    for_each_sample(patch, samples, |indices, oriented| {
        let [i, j, k] = [0, 1, 2].map(|direction| indices[direction] / per_element[direction]);
        let slot = &mut largest[i + counts[0] * (j + counts[1] * k)];
        *slot = slot.max(oriented.iter().map(|entry| entry.abs()).sum());
    })?;
    let mut elements = lattice(counts.map(|count| 0..count)).zip(largest);
    let flat = elements.find(|(element, largest)| {
        let ends = || breaks.iter().zip(element).map(|(breaks, &index)| (breaks[index], breaks[index + 1]));
        let middle: Vec<f64> = ends().map(|(start, end)| 0.5 * (start + end)).collect();
        let tangents = patch.at(&middle).tangents;
        let longest = ends().zip(tangents).map(|((start, end), tangent)| (end - start) * norm(tangent));
        let face = longest.fold(0.0, f64::max).powi(patch.dimension() as i32 - 1);
        let measure = largest * ends().map(|(start, end)| end - start).product::<f64>();
        !(measure.is_finite() && measure > 0.25 * bounds.rounding() * face)
    });
    Ok(flat.map(|(element, _)| {
        [0, 1, 2].map(|along| element[along] * per_element[along] + per_element[along] / 2)
    }))
}

/// Where the determinant has the sign opposite to that of its largest value.
fn sign_change(patch: &Patch, samples: &[Samples]) -> Result<Option<[usize; 3]>> {
    // The largest magnitude and its place, for each sign, inside and at the rim.
    let mut extremes = [[(0.0, [0; 3]); 2]; 2];
    for_each_sample(patch, samples, |indices, [determinant, ..]| {
        let at_rim = samples.iter().zip(indices).any(|(samples, index)| samples.at_rim(index));
        let extreme = &mut extremes[usize::from(determinant < 0.0)][usize::from(at_rim)];
        if determinant.abs() > extreme.0 {
            *extreme = (determinant.abs(), indices);
        }
    })?;
    let [positive, negative] = extremes;
    let (right, wrong) =
        if positive[0].0 >= negative[0].0 { (positive, negative) } else { (negative, positive) };
    let mut faults =
        wrong.into_iter().zip(SLACK).filter(|((magnitude, _), slack)| *magnitude > slack * right[0].0);
    Ok(faults.next().map(|((_, indices), _)| indices))
}

/// Where a curve or a surface turns back on itself between two neighbouring samples. A sharp crease at a
/// knot is no fold.
fn reversal(patch: &Patch, samples: &[Samples]) -> Result<Option<[usize; 3]>> {
    let (mut row, mut found) = (vec![None; samples[0].points.len()], None);
    for_each_sample(patch, samples, |indices, oriented| {
        if samples.iter().zip(indices).any(|(samples, index)| samples.at_rim(index)) {
            return;
        }
        let unit = oriented.map(|entry| entry / norm(oriented));
        let element =
            |indices: [usize; 3]| samples.iter().zip(indices).map(|(samples, at)| at / samples.per_element);
        let opposes = |&(place, direction): &([usize; 3], [f64; 3])| {
            dot(direction, unit) < if element(place).eq(element(indices)) { -0.99 } else { -0.999_999 }
        };
        let before = row[..indices[0]].iter().rev().flatten().next();
        if before.into_iter().chain(&row[indices[0]]).any(opposes) {
            found.get_or_insert(indices);
        }
        // A sample on the fold itself has no direction, and must not hide its neighbours from each other.
        if unit.iter().all(|entry| entry.is_finite()) {
            row[indices[0]] = Some((indices, unit));
        }
    })?;
    Ok(found)
}

/// Whether the Jacobian of a patch that fills its space is negative.
pub(crate) fn is_mirrored(patch: &Patch) -> bool {
    let determinant = |place: [usize; 3]| {
        let parameters = patch.knots().iter().zip(place).map(|(knots, index)| {
            let (start, end) = knots.range();
            start + [0.21, 0.52, 0.83][index] * (end - start)
        });
        oriented_measure(patch, patch.at(&padded(parameters, 0.0)).tangents)[0]
    };
    let places = lattice(padded(patch.knots().iter().map(|_| 0..3), 0..1));
    patch.dimension() == patch.physical_dimension() && places.map(determinant).sum::<f64>() < 0.0
}
