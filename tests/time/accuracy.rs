//! The automatic step that meets a tolerance.

use galpha::ErrorKind;
use proptest::prelude::*;

use crate::common::{assert_refused, seeded};
use crate::models::*;

/// The largest error of (u, v/ω) over a run, relative to the largest motion.
fn error(order: usize, oscillator: Oscillator, load: Option<f64>, duration: f64, tolerance: f64) -> f64 {
    let omega = oscillator.k.sqrt();
    let mut integrator = oscillator.integrator(order, 1.0);
    integrator.set_accuracy(omega.max(load.unwrap_or(0.0)), duration, tolerance).unwrap();
    let first = if load.is_some() { [0.0, 0.0] } else { [0.6, 0.8 * omega] };
    load.into_iter().for_each(|load| integrator.set_force(harmonic(load, 0)).unwrap());
    integrator.start(0.0, &first[..1], &first[1..]).unwrap();
    let (mut worst, mut reach) = (0.0_f64, first[0].hypot(first[1] / omega));
    for i in 1..=500 {
        let t = duration * (f64::from(i) / 500.0).powi(2);
        integrator.advance_to(t).unwrap();
        let (found, exact) = (
            motion(&mut integrator),
            load.map_or(oscillator.free(first, t), |load| oscillator.forced(load, first, t)),
        );
        worst = worst.max((found[0] - exact[0]).hypot((found[1] - exact[1]) / omega));
        reach = reach.max(exact[0].hypot(exact[1] / omega));
    }
    worst / reach
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_tolerance_is_met(
        blocks in 1..=4usize,
        zeta in prop_oneof![Just(0.0), 0.0..0.05, 0.0..0.9],
        load in proptest::option::of(0.1..20.0),
        duration in 1.0..100.0,
        digits in 2.0..7.0,
    ) {
        let tolerance = 10f64.powf(-f64::min(digits, 2.0 + 2.0 * blocks as f64));
        let found = error(2 * blocks, Oscillator { c: 6.0 * zeta, k: 9.0 }, load, duration, tolerance);
        prop_assert!(found <= tolerance, "{found:e} for {tolerance:e}");
    }
}

#[test]
fn the_step_is_not_much_shorter_than_it_need_be() {
    for order in ORDERS {
        assert!(error(order, Oscillator { c: 0.0, k: 9.0 }, None, 200.0, 1e-5) > 1e-7, "order {order}");
    }
}

#[test]
fn a_tolerance_beyond_rounding_is_refused() {
    let mut integrator = Oscillator { c: 0.1, k: 1.0 }.integrator(2, 0.1);
    integrator.set_accuracy(1.0, 1000.0, 1e-13).unwrap();
    assert_refused(integrator.time_step(), ErrorKind::Unsupported, "raise the order");
}
