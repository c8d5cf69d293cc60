//! The coefficients of the forms, and their checks.

use super::Form;
use crate::error::{Result, ensure};

/// What multiplies the integrand: the density, the squared speed or the shear modulus; then Lamé's lambda.
pub(super) type Moduli = [f64; 2];

impl Form {
    /// The number of coefficients.
    pub(super) fn width(self) -> usize {
        if self.is_elastic() { 2 } else { 1 }
    }

    pub(super) fn is_elastic(self) -> bool {
        matches!(self, Self::Elasticity | Self::PlaneStress)
    }

    pub(super) fn first_coefficient(self) -> &'static str {
        match self {
            Self::Mass => "the density",
            Self::Laplacian => "the coefficient",
            Self::Elasticity | Self::PlaneStress => "Young's modulus",
        }
    }

    /// Checks and converts the coefficients of one place, which may be without material.
    pub(super) fn moduli(self, given: &[f64]) -> Result<Moduli> {
        let first = given[0];
        ensure!(
            first >= 0.0 && first.is_finite(),
            Argument,
            "{} is {first}; it must be finite and not negative",
            self.first_coefficient()
        );
        if !self.is_elastic() {
            return Ok([first, 0.0]);
        }
        let (poisson, thin) = (given[1], self == Self::PlaneStress);
        ensure!(
            poisson > -1.0 && (poisson < 0.5 || thin && poisson == 0.5),
            Argument,
            "Poisson's ratio is {poisson}; it must be above -1 and {} 0.5",
            if thin { "at most" } else { "below" }
        );
        let shear = first / (2.0 * (1.0 + poisson));
        Ok([shear, 2.0 * shear * poisson / (1.0 - if thin { poisson } else { 2.0 * poisson })])
    }
}
