//! The values of a field at given points.

use super::Space;
use super::geometry::dual_basis;
use crate::error::{Result, ensure, try_zeros};
use crate::spline::for_each_function;

/// A field at a list of points.
#[derive(Clone, Debug)]
pub struct FieldValues {
    values: Vec<f64>,
    gradients: Vec<f64>,
}

impl FieldValues {
    /// The components at one point after another.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// At one point after another, the gradient in space of one component after another.
    ///
    /// On a surface it is the tangential gradient. It is not finite where the geometry is singular.
    pub fn gradients(&self) -> &[f64] {
        &self.gradients
    }
}

fn count_points(name: &str, coordinates: &[f64], width: usize) -> Result<usize> {
    let len = coordinates.len();
    ensure!(len.is_multiple_of(width), Argument, "{name} has {len} entries, but each point takes {width}");
    Ok(len / width)
}

impl Space {
    /// A field at points in space, whose coordinates follow one another. A point outside is refused.
    ///
    /// To follow a point through time, [`locate`](super::Geometry::locate) it once instead.
    pub fn evaluate(&self, field: &[f64], points: &[f64]) -> Result<FieldValues> {
        let axes = self.geometry().physical_dimension();
        self.evaluate_each(field, count_points("the array of points", points, axes)?, &|point| {
            self.geometry().locate(&points[point * axes..][..axes])
        })
    }

    /// A field at points of one patch, whose parameters follow one another.
    pub fn evaluate_on_patch(&self, field: &[f64], patch: usize, parameters: &[f64]) -> Result<FieldValues> {
        let shape = self.geometry().patch(patch)?;
        self.evaluate_each(
            field,
            count_points("the array of parameters", parameters, shape.dimension())?,
            &|point| {
                let parameters = &parameters[point * shape.dimension()..][..shape.dimension()];
                shape.check_parameters(parameters).map(|()| (patch, parameters.to_vec()))
            },
        )
    }

    fn evaluate_each(
        &self,
        field: &[f64],
        count: usize,
        place: &dyn Fn(usize) -> Result<(usize, Vec<f64>)>,
    ) -> Result<FieldValues> {
        self.check_field("the field", field)?;
        let (components, axes) = (self.components(), self.geometry().physical_dimension());
        let mut values = try_zeros("the values", count * components)?;
        let mut gradients = try_zeros("the gradients", count * components * axes)?;
        for point in 0..count {
            let (patch, parameters) =
                place(point).map_err(|error| error.within(format!("point {point} (counted from 0)")))?;
            let patch = &self.discretisation().patches[patch];
            // The value and the parametric derivatives of each component's numerator.
            let mut sums = [[0.0; 4]; 3];
            for_each_function(&patch.knots, &parameters, |index, basis| {
                let weight = patch.weights.as_ref().map_or(1.0, |weights| weights[index]);
                let coefficients = &field[patch.nodes[index] as usize * components..][..components];
                for (sum, coefficient) in sums.iter_mut().zip(coefficients) {
                    sum.iter_mut().zip(basis).for_each(|(sum, factor)| *sum += weight * coefficient * factor);
                }
            });
            let map = patch.geometry.at(&parameters);
            let (divisor, divisor_slopes) =
                patch.weights.as_ref().map_or((1.0, [0.0; 3]), |_| (map.weight, map.weight_slopes));
            let duals = dual_basis(map.tangents, parameters.len());
            for (entry, [numerator, slopes @ ..]) in (point * components..).zip(&sums[..components]) {
                let value = numerator / divisor;
                let slope = |along: usize| (slopes[along] - value * divisor_slopes[along]) / divisor;
                values[entry] = value;
                for axis in 0..axes {
                    gradients[entry * axes + axis] =
                        (0..parameters.len()).map(|along| slope(along) * duals[along][axis]).sum();
                }
            }
        }
        Ok(FieldValues { values, gradients })
    }
}
