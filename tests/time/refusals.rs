//! Bad input is named, and costs nothing that was there.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use galpha::linalg::Operator;
use galpha::time::{Integrator, Outside, Signal};
use galpha::{Error, ErrorKind};

use crate::common::assert_refused;
use crate::models::*;

#[test]
fn matrices_that_the_method_cannot_take_are_refused() {
    let (good, skew) =
        (line(3, 2.0, 1.0), vec![vec![2.0, 1.0, 0.0], vec![-1.0, 2.0, 0.0], vec![0.0, 0.0, 2.0]]);
    let limit = |m: Operator, c: Operator, k: Operator| Integrator::new(&m, Some(&c), &k)?.critical_step();
    for form in [dense, hidden] {
        assert_refused(limit(form(&skew), form(&good), form(&good)), ErrorKind::Model, "mass");
        assert_refused(limit(form(&good), form(&skew), form(&good)), ErrorKind::Model, "damping");
        assert_refused(limit(form(&good), form(&good), form(&skew)), ErrorKind::Model, "stiffness");
        assert_refused(
            limit(form(&line(3, 1.0, 2.0)), form(&good), form(&good)),
            ErrorKind::Model,
            "not positive definite",
        );
    }
    let hollow = vec![vec![0.0, 1.0, 0.0], vec![1.0, 2.0, 0.0], vec![0.0, 0.0, 2.0]];
    for mass in [dense(&hollow), diagonal(&[1.0, -1.0, 1.0]), diagonal(&[0.0; 3])] {
        assert_refused(
            limit(mass, diagonal(&[0.0; 3]), dense(&good)),
            ErrorKind::Model,
            "not positive definite",
        );
    }
    assert_refused(limit(dense(&good), dense(&good), diagonal(&[1.0])), ErrorKind::Argument, "size 1");
}

#[test]
fn bad_tables_are_refused() {
    let table = |times: &[f64]| Signal::table(times, &vec![1.0; times.len()], Outside::Zero);
    assert_refused(table(&[0.0]), ErrorKind::Argument, "at least 2 rows");
    assert_refused(table(&[0.0, 2.0, 1.0]), ErrorKind::Argument, "falls from 2 to 1 in row 2");
    assert_refused(table(&[1.0, 1.0, 1.0]), ErrorKind::Argument, "three times");
    assert_refused(table(&[0.0, f64::NAN]), ErrorKind::Argument, "NaN");
}

#[test]
fn a_nonlinear_force_needs_order_2_and_a_step() {
    let mut integrator = Oscillator { c: 0.0, k: 1.0 }.integrator(4, 0.1);
    assert_refused(
        integrator.set_internal_force(|_, _, _, _| Ok(())),
        ErrorKind::Unsupported,
        "needs order 2",
    );
    integrator.set_order(2).unwrap();
    integrator.set_internal_force(|_, _, _, _| Ok(())).unwrap();
    assert_refused(integrator.set_order(6), ErrorKind::Unsupported, "derivatives of that force");
    assert_refused(integrator.critical_step(), ErrorKind::Unsupported, "depends on the state");
    integrator.set_automatic_step();
    assert_refused(integrator.start(0.0, &[1.0], &[0.0]), ErrorKind::Sequence, "must set the time step");
}

#[test]
fn new_settings_that_cannot_run_leave_the_state_readable() {
    let mut integrator = Oscillator { c: 0.0, k: 1.0 }.integrator(4, 1.7);
    integrator.start(0.0, &[1.0], &[0.0]).unwrap();
    integrator.step(3).unwrap();
    let before = bits(&mut integrator);
    integrator.set_rho(0.0).unwrap();
    assert_refused(integrator.step(1), ErrorKind::Unstable, "stability limit");
    assert_refused(integrator.start(0.0, &[2.0], &[0.0]), ErrorKind::Unstable, "stability limit");
    assert_eq!(bits(&mut integrator), before);
}

/// Whichever call of whichever callback fails, trying again gives the run that never failed.
#[test]
fn a_failing_callback_loses_nothing() {
    let model = Manufactured::bar(4);
    let run = |order, derivatives, failing_call: u64| {
        let calls = Arc::new(AtomicU64::new(0));
        let fails = move || calls.fetch_add(1, Ordering::Relaxed) == failing_call;
        let (stiffness, twin, also_fails) = (model.matrices[2].clone(), model.clone(), fails.clone());
        let product = move |_, x: &[f64], y: &mut [f64]| {
            x.chunks(4).zip(y.chunks_mut(4)).for_each(|(x, y)| y.copy_from_slice(&times(&stiffness, x)));
            if fails() { Err(Error::callback("no")) } else { Ok(()) }
        };
        let force = Signal::from_fn(4, derivatives, move |t, order, out| {
            out.copy_from_slice(&twin.force(t, order));
            out[0] += f64::from(derivatives == 0 && t > 0.72) + f64::from(derivatives == 0 && t > 2.22);
            out[1] += if also_fails() { f64::NAN } else { 0.0 };
            Ok(())
        });
        let mut integrator =
            Integrator::new(&dense(&model.matrices[0]), None, &Operator::from_fn(4, None, product).unwrap())
                .unwrap();
        integrator.set_order(order).unwrap();
        integrator.set_time_step(0.1).unwrap();
        integrator.set_force(force).unwrap();
        integrator.prescribe(&[3], harmonic(1.0, 0)).unwrap();
        let mut failures = Vec::new();
        while let Err(error) = integrator.start(0.5, &[1.0; 4], &[0.0; 4]) {
            failures.push(error.kind());
        }
        while let Err(error) = integrator.advance_to(6.0) {
            failures.push(error.kind());
        }
        (bits(&mut integrator), failures)
    };
    for (order, derivatives) in [(2, 0), (4, 0), (8, 0), (6, ALL)] {
        let (clean, _) = run(order, derivatives, u64::MAX);
        (0..110).for_each(|call| {
            assert_eq!(
                run(order, derivatives, call),
                (clean.clone(), vec![ErrorKind::Callback]),
                "call {call}"
            )
        });
    }
}
