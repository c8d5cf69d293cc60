//! Polynomials through equally spaced samples.
//!
//! Everything here works by repeated differences. Those of neighbouring samples are nearly exact, so the
//! rounding errors of successive steps cancel; a weighted sum of the samples would let them add up.

use std::sync::LazyLock;

/// The most samples on each side of the centre: prescribed motion at order 8.
pub(super) const MAX_HALF: usize = 6;
pub(super) const MAX_SAMPLES: usize = 2 * MAX_HALF + 1;

/// The weight of each central difference in a derivative.
pub(super) type Stencil = [f64; MAX_SAMPLES];

/// `STIRLING[m][j]` is the mth derivative at 0 of the polynomial that multiplies the jth central difference.
static STIRLING: LazyLock<[Stencil; MAX_SAMPLES]> = LazyLock::new(|| {
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    let mut table = [[0.0; MAX_SAMPLES]; MAX_SAMPLES];
    table[0][0] = 1.0;
    // The coefficients of s (s² − 1) … (s² − i²).
    let mut odd = [0.0; MAX_SAMPLES + 2];
    odd[1] = 1.0;
    for i in 0..MAX_HALF {
        for m in (1..=2 * i + 1).step_by(2) {
            table[m][2 * i + 1] = odd[m] * factorial(m) / factorial(2 * i + 1);
            table[m + 1][2 * i + 2] = odd[m] * factorial(m + 1) / factorial(2 * i + 2);
        }
        for m in (1..=2 * i + 3).rev() {
            odd[m] = if m >= 2 { odd[m - 2] } else { 0.0 } - odd[m] * ((i + 1) * (i + 1)) as f64;
        }
    }
    table
});

/// The stencil of a derivative with respect to the step number, `offset` steps from the centre.
pub(super) fn stencil(order: usize, offset: f64) -> Stencil {
    let mut weights = STIRLING[order];
    if offset != 0.0 {
        let mut term = 1.0;
        for m in order + 1..MAX_SAMPLES {
            term *= offset / (m - order) as f64;
            weights.iter_mut().zip(&STIRLING[m]).for_each(|(weight, higher)| *weight += term * higher);
        }
    }
    weights
}

/// Applies a stencil to an odd number of samples of `N` entries each, and destroys the samples.
#[inline(always)]
pub(super) fn differentiate<const N: usize>(samples: &mut [[f64; N]], stencil: &Stencil) -> [f64; N] {
    let half = samples.len() / 2;
    let mut sum = samples[half].map(|value| value * stencil[0]);
    for level in 1..samples.len() {
        for j in 0..samples.len() - level {
            for i in 0..N {
                samples[j][i] = samples[j + 1][i] - samples[j][i];
            }
        }
        // Odd differences fall between the samples, so the two beside the centre are averaged.
        let (before, after) = (&samples[half - level.div_ceil(2)], &samples[half - level / 2]);
        for i in 0..N {
            sum[i] += 0.5 * stencil[level] * (before[i] + after[i]);
        }
    }
    sum
}

/// Newton's polynomial through the first samples of one entry, of the degree that suits them: high for a
/// smooth function, low for a rough one.
#[derive(Clone, Copy)]
pub(super) struct Extension {
    degree: usize,
    /// The last sample that it passes through.
    pub(super) last_matched: usize,
    differences: [f64; MAX_SAMPLES],
}

impl Extension {
    /// Each further degree must shrink the differences by this factor to be worth its wilder swing.
    const PENALTY: f64 = 1.25;

    /// What a motion's differences must shrink by before it is bent. A wrong slope at the start would give
    /// the unknowns beside it a wrong momentum, where a load only gets a slightly wrong impulse.
    const BEND_PENALTY: f64 = 3.0;

    pub(super) fn line(value: f64, slope: f64) -> Self {
        let mut differences = [0.0; MAX_SAMPLES];
        differences[..2].copy_from_slice(&[value, slope]);
        Self { degree: 1, last_matched: 0, differences }
    }

    /// Fits a degree of up to `samples.len() − 3`, and destroys the samples.
    pub(super) fn fit(samples: &mut [f64], is_motion: bool) -> Self {
        let mut fit = Self::line(0.0, 0.0);
        let (mut least, mut penalty) = (f64::INFINITY, 1.0);
        for degree in 0..samples.len() - 2 {
            fit.differences[degree] = samples[0];
            let mut largest: f64 = 0.0;
            for j in 0..samples.len() - degree - 1 {
                samples[j] = samples[j + 1] - samples[j];
                largest = largest.max(samples[j].abs());
            }
            if penalty * largest < least {
                (least, fit.degree, fit.last_matched) = (penalty * largest, degree, degree);
            }
            penalty *= if is_motion && degree == 1 { Self::BEND_PENALTY } else { Self::PENALTY };
        }
        fit
    }

    /// Moves one sample back, and gives the value there.
    pub(super) fn previous(&mut self) -> f64 {
        (0..self.degree).rev().for_each(|level| self.differences[level] -= self.differences[level + 1]);
        self.differences[0]
    }

    /// Moves one sample on, and gives the value there.
    pub(super) fn following(&mut self) -> f64 {
        (0..self.degree).for_each(|level| self.differences[level] += self.differences[level + 1]);
        self.differences[0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stencil_is_exact_for_a_polynomial_of_its_degree() {
        for half in 0..=MAX_HALF {
            let degree = 2 * half;
            for (order, offset) in (0..=degree).flat_map(|order| [(order, 0.0), (order, 0.75)]) {
                let power = |j: usize| (j as f64 - half as f64 + 0.5).powi(degree as i32);
                let mut samples: Vec<_> = (0..=degree).map(|j| [power(j)]).collect();
                let [found] = differentiate(&mut samples, &stencil(order, offset));
                let falling: f64 = (degree - order + 1..=degree).map(|factor| factor as f64).product();
                let exact = falling * (offset + 0.5_f64).powi((degree - order) as i32);
                assert!(
                    (found - exact).abs() < 1e-8 * exact.max(1.0),
                    "{half} {order} {offset}: {found} {exact}"
                );
            }
        }
    }

    #[test]
    fn a_cubic_is_extended_exactly_and_a_jump_by_a_constant() {
        let mut cubic = Extension::fit(&mut [0.0, 1.0, 8.0, 27.0, 64.0, 125.0, 216.0], false);
        assert_eq!((cubic.previous(), cubic.previous(), cubic.following()), (-1.0, -8.0, -1.0));
        let mut jump = Extension::fit(&mut [2.0, 2.0, 3.0, 3.0, 3.0, 3.0, 3.0], false);
        assert_eq!((jump.degree, jump.previous()), (0, 2.0));
    }
}
