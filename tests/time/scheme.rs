//! The analysis of the scheme, against closed forms and against real runs.

use galpha::time::{DEFAULT_RHO, Scheme};
use proptest::prelude::*;

use crate::common::{assert_close, seeded};
use crate::models::*;

fn equal_blocks(order: usize, rho_b: f64, rho_s: f64) -> Scheme {
    let mut scheme = Scheme::new(order, 0.0).unwrap();
    (0..order / 2).for_each(|block| scheme.set_block_rho(block, rho_b, rho_s).unwrap());
    scheme
}

#[test]
fn the_default_has_its_known_limit_and_no_leading_phase_error() {
    let rho = DEFAULT_RHO;
    assert_close(((11.0 * rho - 36.0) * rho + 39.0) * rho - 10.0, 0.0, 1e-13);
    assert_close(Scheme::default().stability_limit(0.0).unwrap(), 1.7962756549876, 1e-12);
    let period_error = |rho| Scheme::new(2, rho).unwrap().response(1e-3, 0.0).unwrap().period_error;
    assert!(period_error(rho).abs() < 1e-12);
    // Without dissipation the roots are those of central differences.
    assert_close(period_error(1.0), -1e-6 / 24.0, 1e-12);
}

#[test]
fn rho_is_capped_above_the_first_block() {
    let scheme = Scheme::new(8, 0.9).unwrap();
    assert_eq!(
        [0, 1, 2, 3].map(|block| scheme.block(block).unwrap().rho_b),
        [0.9, DEFAULT_RHO, DEFAULT_RHO, DEFAULT_RHO]
    );
    assert_eq!(Scheme::new(4, 0.2).unwrap().block(1).unwrap().rho_s, 0.2);
}

#[test]
fn damping_lowers_the_limit_sharply_near_rho_1() {
    let scheme = Scheme::new(2, 0.9).unwrap();
    assert_close(scheme.stability_limit(0.0).unwrap(), 1.99, 0.005);
    assert_close(scheme.stability_limit(0.1).unwrap(), 1.01, 0.005);
    let scheme = Scheme::new(2, 1.0).unwrap();
    assert_eq!([0.0, 0.1].map(|zeta| scheme.stability_limit(zeta).unwrap()), [2.0, 0.0]);
}

#[test]
fn transient_gains_match_the_prototypes() {
    let gain =
        |scheme: Scheme| scheme.transient_gain(0.9 * scheme.stability_limit(0.0).unwrap(), 200_000).unwrap();
    for (order, rho, equal, capped) in [
        (2, 0.0, 2.0, 2.0),
        (2, 0.9, 7.2, 7.2),
        (8, 0.0, 45.0, 45.0),
        (4, DEFAULT_RHO, 7.8, 7.8),
        (6, 0.7, 880.0, 8.9),
        (4, 0.9, 1700.0, 18.0),
        (8, 0.9, 1.3e8, 21.0),
    ] {
        assert_close(gain(equal_blocks(order, rho, rho)) / equal, 1.0, 0.1);
        assert_close(gain(Scheme::new(order, rho).unwrap()) / capped, 1.0, 0.1);
    }
}

#[test]
fn the_roots_predict_the_decay_and_period_of_a_run() {
    let (omega_tau, zeta) = (0.6, 0.02);
    let response = Scheme::new(2, 0.1).unwrap().response(omega_tau, zeta).unwrap();
    let mut integrator = Oscillator { c: 2.0 * zeta, k: 1.0 }.integrator(2, omega_tau);
    integrator.set_rho(0.1).unwrap();
    integrator.start(0.0, &[1.0], &[0.0]).unwrap();
    integrator.step(40).unwrap();
    // Once the spurious root has died, u obeys a three-term recurrence; four values give its roots.
    let [a, b, c, d] = [(); 4].map(|()| integrator.step(1).map(|()| motion(&mut integrator)[0]).unwrap());
    let (sum, product) = ((b * c - a * d) / (b * b - a * c), (c * c - b * d) / (b * b - a * c));
    let (decay, turn) = (-0.5 * product.ln(), (0.5 * sum / product.sqrt()).acos());
    assert_close(response.spectral_radius, product.sqrt(), 1e-10);
    assert_close(response.damping_ratio, decay / decay.hypot(turn), 1e-10);
    assert_close(response.period_error, omega_tau * (1.0 - zeta * zeta).sqrt() / turn - 1.0, 1e-10);
}

#[test]
fn the_mode_error_is_that_of_a_run() {
    let oscillator = Oscillator { c: 0.0, k: 1.0 };
    for order in ORDERS {
        let mut integrator = oscillator.integrator(order, 0.2);
        integrator.start(0.0, &[1.0], &[0.0]).unwrap();
        integrator.step(3000).unwrap();
        let (found, exact) = (motion(&mut integrator), oscillator.free([1.0, 0.0], 600.0));
        let predicted = integrator.scheme().mode_error(0.2, 0.0, 3000).unwrap();
        assert_close((found[0] - exact[0]).hypot(found[1] - exact[1]) / predicted, 0.9, 0.11);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn limits_are_where_the_roots_say(rho_b in 0.02..0.98, share in 0.0..1.0, zeta in 0.0..3.0, blocks in 1..=4usize) {
        let scheme = equal_blocks(2 * blocks, rho_b, share * rho_b);
        let response = |omega_tau, zeta| scheme.response(omega_tau, zeta).unwrap();
        for zeta in [0.0, zeta] {
            let limit = scheme.stability_limit(zeta).unwrap();
            prop_assert!((1..=20).all(|i| response(0.04999 * f64::from(i) * limit, zeta).spectral_radius <= 1.0));
            prop_assert!(response(1.0001 * limit, zeta).spectral_radius > 1.0);
        }
        let bifurcation = scheme.block(0).unwrap().bifurcation_limit;
        prop_assert!((response(bifurcation, 0.0).spectral_radius - rho_b).abs() < 1e-4);
        prop_assert!(response(0.999 * bifurcation, 0.0).period_error.is_finite());
    }
}
