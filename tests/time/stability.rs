//! The critical step, and what happens on either side of it.

use std::f64::consts::PI;

use galpha::ErrorKind;
use galpha::time::{DEFAULT_RHO, Integrator, Scheme};
use proptest::prelude::*;

use crate::common::{assert_close, assert_refused, seeded};
use crate::models::*;

#[test]
fn a_run_is_stable_just_below_the_limit_and_blows_up_just_above() {
    for (order, rho, zeta) in
        ORDERS.into_iter().flat_map(|o| [(o, 0.0, 0.0), (o, DEFAULT_RHO, 0.0), (o, 0.9, 0.1), (o, 0.5, 5.0)])
    {
        let mut integrator = Oscillator { c: 4.0 * zeta, k: 4.0 }.integrator(order, 1.0);
        integrator.set_rho(rho).unwrap();
        let limit = integrator.critical_step().unwrap();
        integrator.set_time_step(0.99 * limit).unwrap();
        integrator.start(0.0, &[1.0], &[1.0]).unwrap();
        integrator.step(50_000).unwrap();
        assert!(motion(&mut integrator)[0].abs() < 1e-6);

        assert_refused(integrator.set_time_step(1.01 * limit), ErrorKind::Unstable, &format!("{limit:.6e}"));
        integrator.set_stability_check(false);
        integrator.set_time_step(1.01 * limit).unwrap();
        integrator.start(0.0, &[1.0], &[1.0]).unwrap();
        assert_refused(integrator.step(500_000), ErrorKind::BlowUp, "blew up");
        let last_good = bits(&mut integrator);
        assert!(motion(&mut integrator).iter().all(|value| value.is_finite()));
        assert_refused(integrator.step(1), ErrorKind::BlowUp, "blew up");
        assert_eq!(bits(&mut integrator), last_good);
    }
}

#[test]
fn every_mode_stays_bounded_at_rho_0_9() {
    let frequencies: Vec<f64> = (1..=48).map(|i| f64::from(i) / 48.0).collect();
    let stiffness: Vec<f64> = frequencies.iter().map(|omega| omega * omega).collect();
    for order in ORDERS {
        let mut integrator = Integrator::new(&diagonal(&[1.0; 48]), None, &diagonal(&stiffness)).unwrap();
        integrator.set_scheme(Scheme::new(order, 0.9).unwrap()).unwrap();
        let limit = integrator.critical_step().unwrap();
        integrator.set_time_step(0.9 * limit).unwrap();
        integrator.start(0.0, &[1.0; 48], &[0.0; 48]).unwrap();
        for _ in 0..100_000 {
            integrator.step(1).unwrap();
            let state = integrator.state().unwrap();
            assert!((0..48).all(|i| state.displacement[i].hypot(state.velocity[i] / frequencies[i]) < 22.0));
        }
    }
}

#[test]
fn the_limit_of_a_long_bar_is_safe_and_within_5_percent() {
    // Fixed at both ends, its top mode has λ = 3 (1 − cos θ) / (2 + cos θ), and the rest crowd below it.
    let n = 400;
    let cos = (PI * (n - 2) as f64 / (n - 1) as f64).cos();
    let omega = (3.0 * (1.0 - cos) / (2.0 + cos)).sqrt();
    for form in [dense, hidden] {
        for (of_mass, of_stiffness) in [(0.0, 0.0), (0.3, 0.0), (0.1, 50.0)] {
            let mut integrator =
                Integrator::new(&form(&line(n, 2.0, 1.0)), None, &dense(&line(n, 3.0, -3.0))).unwrap();
            integrator.fix(&[0, n - 1], None).unwrap();
            integrator.set_rayleigh(of_mass, of_stiffness).unwrap();
            let zeta = 0.5 * (of_mass / omega + of_stiffness * omega);
            let share = integrator.critical_step().unwrap() * omega
                / Scheme::default().stability_limit(zeta).unwrap();
            assert!((0.95..=1.0).contains(&share), "{share}");
        }
    }
}

#[test]
fn a_supplied_top_frequency_replaces_the_estimate() {
    let mut integrator = Oscillator { c: 0.0, k: 4.0 }.integrator(4, 0.1);
    integrator.set_top_frequency(Some(10.0)).unwrap();
    integrator.set_automatic_step();
    assert_close(integrator.time_step().unwrap(), 0.8 * 0.17962756549876, 1e-13);
    assert_eq!(integrator.work().stiffness_products, 0);
}

#[test]
fn models_without_a_usable_limit_say_why() {
    let mut integrator = Oscillator { c: 0.0, k: 0.0 }.integrator(4, 1.0);
    assert_eq!(integrator.critical_step().unwrap(), f64::INFINITY);
    integrator.set_automatic_step();
    assert_refused(integrator.start(0.0, &[0.0], &[1.0]), ErrorKind::Sequence, "set the time step");

    let mut integrator = Oscillator { c: 0.1, k: 1.0 }.integrator(4, 1e-3);
    integrator.set_rho(1.0).unwrap();
    assert_refused(integrator.start(0.0, &[0.0], &[1.0]), ErrorKind::Unstable, "admits no damping");

    for (oscillator, role) in
        [(Oscillator { c: 0.0, k: -1.0 }, "stiffness"), (Oscillator { c: -0.1, k: 1.0 }, "damping")]
    {
        assert_refused(oscillator.integrator(4, 0.1).critical_step(), ErrorKind::Model, role);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    /// One light unknown hides the top mode in a crowd whose masses span twelve decades.
    #[test]
    fn the_limit_is_never_too_high(n in 1..3000usize, place in 0.0..1.0, lead in 1.0..1.3, decades in -6.0..6.0) {
        let top = (place * n as f64) as usize;
        let mass: Vec<f64> = (0..n).map(|i| 10f64.powf(if i == top { decades } else { (i % 13) as f64 - 6.0 })).collect();
        let stiffness: Vec<f64> = (0..n).map(|i| mass[i] * if i == top { lead } else { i as f64 / n as f64 }).collect();
        let mut integrator = Integrator::new(&diagonal(&mass), None, &diagonal(&stiffness)).unwrap();
        let share = integrator.critical_step().unwrap() * f64::sqrt(lead) / 1.7962756549876;
        prop_assert!((0.97..=1.0).contains(&share), "{share}");
    }
}
