//! The built-in geometries.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, TAU};

use super::{Geometry, NamedBoundary};
use crate::error::{Result, check_finite, check_positive, ensure};
use crate::spline::{KnotVector, Patch, lattice, padded};

const BLADES: usize = 7;

/// A patch from the position and the weight of each control point.
fn patch(knots: Vec<KnotVector>, point: impl Fn([usize; 3]) -> ([f64; 3], f64)) -> Result<Patch> {
    let dimension = knots.len();
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for (position, weight) in
        lattice(padded(knots.iter().map(|knots| 0..knots.function_count()), 0..1)).map(point)
    {
        points.extend(&position[..dimension]);
        weights.push(weight);
    }
    Patch::new(knots, dimension, &points, Some(&weights))
}

/// The knots of an arc of the unit circle in pieces of at most a right angle, and `[x, y, weight]` of
/// each control point.
fn arc(angle: f64) -> Result<(KnotVector, Vec<[f64; 3]>)> {
    let pieces = (angle / FRAC_PI_2 - 1e-9).ceil().max(1.0) as usize;
    let half = 0.5 * angle / pieces as f64;
    let points = (0..=2 * pieces).map(|index| {
        let weight = if index % 2 == 1 { half.cos() } else { 1.0 };
        let (sine, cosine) = (index as f64 * half).sin_cos();
        [cosine / weight, sine / weight, weight]
    });
    Ok((KnotVector::uniform(1, 1)?.refined(2, pieces, Some(0))?, points.collect()))
}

/// Blade `number` of the fan. Its two edges are the same curve, a seventh of a turn apart, and its middle
/// reaches out further and is twisted about the radius.
fn blade(number: usize) -> Result<Patch> {
    const REACH: [f64; 4] = [0.7, 1.3, 1.3, 0.7];
    const TWIST: [f64; 4] = [0.0, -0.6, 0.6, 0.0];
    let knots = [2, 3, 1].into_iter().map(|degree| KnotVector::uniform(degree, 1)).collect::<Result<_>>()?;
    patch(knots, |[i, j, k]| {
        let out = i as f64 / 2.0;
        let radius = 1.0 + out * REACH[j];
        let angle = (number as f64 + j as f64 / 3.0 - 0.5) * TAU / BLADES as f64 + 0.25 * out * out;
        let height = (k as f64 - 0.5) * (0.3 - 0.1 * out) + out * TWIST[j];
        ([radius * angle.cos(), radius * angle.sin(), height], 1.0)
    })
}

impl Geometry {
    /// Names the free sides by their number. A side that is absent or always glued gets no name.
    fn with_side_names(self, names: &[&str]) -> Self {
        let named = names.iter().enumerate().map(|(number, &name)| {
            let free = self.shape.sides.iter().filter(|side| !side.glued && side.side.number() == number);
            NamedBoundary { name: name.to_owned(), sides: free.map(|side| side.side).collect() }
        });
        let named = named.filter(|boundary| !boundary.sides.is_empty()).collect();
        self.with_boundaries(named)
    }

    /// The interval from `start` to `end`, with the boundaries `xmin` and `xmax`.
    pub fn interval(start: f64, end: f64) -> Result<Self> {
        Self::cuboid(&[start], &[end])
    }

    /// The interval, rectangle or box between two corners, with the boundaries `xmin`, `xmax` and so on.
    pub fn cuboid(lower: &[f64], upper: &[f64]) -> Result<Self> {
        let dimension = lower.len();
        ensure!((1..=3).contains(&dimension), Argument, "a box has 1, 2 or 3 dimensions, not {dimension}");
        crate::error::check_length("the upper corner", upper.len(), dimension)?;
        check_finite("the lower corner", lower)?;
        check_finite("the upper corner", upper)?;
        for (low, high) in lower.iter().zip(upper) {
            ensure!(
                low < high,
                Argument,
                "an edge runs from {low:?} to {high:?}; its end must lie above its start"
            );
        }
        let corner = |ends: [usize; 3]| {
            (padded((0..dimension).map(|axis| [lower, upper][ends[axis]][axis]), 0.0), 1.0)
        };
        let geometry =
            Self::with_interfaces(vec![patch(vec![KnotVector::uniform(1, 1)?; dimension], corner)?], &[])?;
        Ok(geometry.with_side_names(&["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"]))
    }

    /// The ring between two radii, from the x axis through `angle` radians; a solid if it has a `height`.
    ///
    /// The directions are radius, angle and z, and the boundaries `inner`, `outer`, `start`, `end`, `bottom`
    /// and `top`. An angle of 2π closes the ring, and an inner radius of 0 gives a disc.
    pub fn annulus(inner: f64, outer: f64, angle: f64, height: Option<f64>) -> Result<Self> {
        check_positive("the outer radius", outer)?;
        ensure!(
            (0.0..outer).contains(&inner),
            Argument,
            "the inner radius is {inner:?}; it must be 0 or more, and less than the outer radius, {outer:?}"
        );
        // Whoever types 2π to seven digits means the closed ring.
        let closed = (angle - TAU).abs() <= 1e-6;
        ensure!(
            closed || (angle > 0.0 && angle < TAU),
            Argument,
            "the angle is {angle:?}; it must be above 0 and at most 2 pi"
        );
        height.map(|height| check_positive("the height", height)).transpose()?;
        let (round, circle) = arc(if closed { TAU } else { angle })?;
        let straight = KnotVector::uniform(1, 1)?;
        let knots = [straight.clone(), round].into_iter().chain(height.map(|_| straight)).collect();
        let ring = patch(knots, |[i, j, k]| {
            let ([x, y, weight], radius) = (circle[j], [inner, outer][i]);
            ([radius * x, radius * y, k as f64 * height.unwrap_or_default()], weight)
        })?;
        let seam = closed.then_some((super::Side::new(0, 2), super::Side::new(0, 3)));
        let geometry = Self::with_interfaces(vec![ring], seam.as_slice())?;
        Ok(geometry.with_side_names(&["inner", "outer", "start", "end", "bottom", "top"]))
    }

    /// One twisted blade: a regular polynomial solid of degrees 2, 3 and 1, about 1 long, with the boundaries
    /// `root`, `tip`, `leading`, `trailing`, `bottom` and `top`.
    pub fn blade() -> Result<Self> {
        Ok(Self::new(vec![blade(0)?])?
            .with_side_names(&["root", "tip", "leading", "trailing", "bottom", "top"]))
    }

    /// Seven blades glued into a ring round the z axis, with the boundaries `root`, `tip`, `bottom` and `top`.
    pub fn fan() -> Result<Self> {
        let blades = (0..BLADES).map(blade).collect::<Result<_>>()?;
        Ok(Self::new(blades)?.with_side_names(&["root", "tip", "leading", "trailing", "bottom", "top"]))
    }

    /// The solid torus of radii 1 and 1/2 round the z axis: one quadratic NURBS patch that is glued to itself.
    ///
    /// Its section is a square mapped onto a disc, so its Jacobian vanishes along four circles.
    pub fn donut() -> Result<Self> {
        let (round, circle) = arc(TAU)?;
        let across = KnotVector::uniform(2, 1)?;
        let torus = patch(vec![across.clone(), across, round], |[i, j, k]| {
            let (stretch, section_weight) = match (i == 1, j == 1) {
                (false, false) => (FRAC_1_SQRT_2, 1.0),
                (true, true) => (0.0, 1.0),
                _ => (2.0 * FRAC_1_SQRT_2, FRAC_1_SQRT_2),
            };
            let [out, up] = [i, j].map(|index| 0.5 * stretch * (index as f64 - 1.0));
            let [x, y, weight] = circle[k];
            ([(1.0 + out) * x, (1.0 + out) * y, up], section_weight * weight)
        })?;
        Self::new(vec![torus])
    }
}
