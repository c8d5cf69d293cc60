//! Heavy and local damping, which an uncorrected start turns into errors far larger than the answer.

use galpha::time::{DEFAULT_RHO, Integrator, Signal};

use crate::common::{assert_close, distance};
use crate::models::*;

#[test]
fn an_overdamped_mode_creeps_as_it_should() {
    // The roots are −1 and −1e-7, to fourteen digits.
    let (slow, fast) = (1e-7, 1.0);
    let creep = |t: f64| ((-slow * t).exp() - (-fast * t).exp()) / (fast - slow);
    let loaded = |t: f64| (-(-slow * t).exp_m1() / slow + (-fast * t).exp_m1() / fast) / (fast - slow);
    for (order, rho, is_checked) in [4, 6, 8]
        .into_iter()
        .flat_map(|o| [(o, 0.0, true), (o, DEFAULT_RHO, true), (o, 0.7, true), (o, DEFAULT_RHO, false)])
    {
        for (velocity, load) in [(1.0, 0.0), (0.0, 1.0)] {
            let mut integrator = Oscillator { c: slow + fast, k: slow * fast }.integrator(order, 0.9);
            integrator.set_rho(rho).unwrap();
            if is_checked {
                integrator.set_automatic_step();
            }
            integrator.set_stability_check(is_checked);
            integrator.set_force(Signal::scalar(move |_| load)).unwrap();
            integrator.start(0.0, &[0.0], &[velocity]).unwrap();
            // At order 8, rounding errors alone grow like the cube of the step count.
            for steps in [500, if order == 8 { 3000 } else { 100_000 }] {
                integrator.step(steps).unwrap();
                let t = integrator.time().unwrap();

                assert_close(
                    motion(&mut integrator)[0] / (velocity * creep(t) + load * loaded(t)),
                    1.0,
                    0.01,
                );
            }
        }
    }
}

#[test]
fn a_ramp_on_an_overdamped_mode_stays_right_when_the_step_changes() {
    for order in ORDERS {
        let mut integrator = Oscillator { c: 1.0, k: 0.0 }.integrator(order, 0.9);
        integrator.set_force(Signal::scalar(|t| t + 5.0 * f64::from(t > 2.25))).unwrap();
        integrator.start(0.0, &[0.0], &[0.0]).unwrap();
        integrator.step(20).unwrap();
        integrator.set_time_step(0.8).unwrap();
        integrator.advance_to(2e4).unwrap();
        assert_close(motion(&mut integrator)[0] / (2e8 + 4.0 * 2e4), 1.0, 1e-6);
    }
}

#[test]
fn a_bar_with_an_absorbing_end_comes_to_rest_where_its_momentum_says() {
    // Total momentum plus c u at the dashpot is conserved, so the bar stops at its momentum over c.
    let n = 60;
    for (order, dashpot) in ORDERS.into_iter().flat_map(|order| [(order, 1.0), (order, 0.2)]) {
        let damping: Vec<f64> = (0..n).map(|i| if i == 0 { dashpot } else { 0.0 }).collect();
        let mut integrator =
            Integrator::new(&diagonal(&vec![1.0; n]), Some(&diagonal(&damping)), &dense(&line(n, 1.0, -1.0)))
                .unwrap();
        integrator.set_order(order).unwrap();
        integrator.start(0.0, &vec![0.0; n], &vec![1.0; n]).unwrap();
        integrator.advance_to(4000.0).unwrap();
        let rest = n as f64 / dashpot;
        assert_close(
            distance(integrator.state().unwrap().displacement, &vec![rest; n]) / rest,
            0.0,
            if order == 2 { 0.01 } else { 1e-4 },
        );
    }
}
