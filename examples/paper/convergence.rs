//! Convergence in time on the unit square: 100 × 100 elements of degree 7, up to T = 0.1.

use std::f64::consts::{PI, SQRT_2};

use galpha::iga::{Geometry, Space, pointwise};
use galpha::time::{DEFAULT_RHO, Integrator, Scheme};

use crate::modes::{self, Mode, dot, product, scaled};
use crate::printed::{Block, Reading, equal_blocks, oscillate};
use crate::report::{Outcome, Report, Table, rate};

const DEGREE: usize = 7;
const ELEMENTS: usize = 100;
const END: f64 = 0.1;
/// The first is just within the stability limit at ρ = 0.
const STEPS: [u64; 7] = [100, 141, 200, 283, 400, 566, 800];
/// With the default of 1e-12, the error of order 8 would stop falling at 4e-11.
const FINE_TOLERANCE: f64 = 1e-14;
/// Errors below this are too near the rounding errors to give a rate.
const FLOOR: f64 = 1e-11;

/// (u, v/ω) of `cos ωt + sin ωt` at the end.
fn exact(omega: f64) -> [f64; 2] {
    let (sin, cos) = (omega * END).sin_cos();
    [cos + sin, cos - sin]
}

/// `(τ, errors of u and v/ω)` for each number of steps.
type Curve = Vec<(f64, [f64; 2])>;

fn curve(mut errors: impl FnMut(u64) -> Outcome<[f64; 2]>) -> Outcome<Curve> {
    STEPS.into_iter().map(|steps| Ok((END / steps as f64, errors(steps)?))).collect()
}

/// The rates of u and of v between the last two points above `floor`; NaN if there are not two.
fn rates(curve: &Curve, floor: f64) -> [f64; 2] {
    [0, 1].map(|part| {
        let pair = curve.windows(2).rfind(|pair| pair[1].1[part] > floor);
        pair.map_or(f64::NAN, |pair| rate((pair[0].0, pair[0].1[part]), (pair[1].0, pair[1].1[part])))
    })
}

struct Square {
    space: Space,
    integrator: Integrator,
}

impl Square {
    fn new() -> Outcome<Self> {
        let space = Space::new(&Geometry::cuboid(&[0.0; 2], &[1.0; 2])?, DEGREE, ELEMENTS, 1)?;
        let mut integrator = Integrator::new(&space.mass(1.0)?, None, &space.laplacian(1.0)?)?;
        integrator.fix(&modes::boundary(&space)?, None)?;
        Ok(Self { space, integrator })
    }

    /// u and v/ω at the end, when both start as `shape`.
    fn solve(&mut self, scheme: Scheme, steps: u64, shape: &[f64], omega: f64) -> Outcome<[Vec<f64>; 2]> {
        self.integrator.set_scheme(scheme)?;
        self.integrator.set_time_step(END / steps as f64)?;
        self.integrator.start(0.0, shape, &scaled(omega, shape))?;
        self.integrator.step(steps)?;
        let state = self.integrator.state()?;
        Ok([state.displacement.to_vec(), scaled(1.0 / omega, state.velocity)])
    }
}

pub fn run(report: &mut Report) -> Outcome {
    let mut square = Square::new()?;
    against_the_wave(report, &mut square)?;
    let (_, modes) = modes::of_interval(DEGREE, ELEMENTS)?;
    against_a_mode(report, &mut square, &modes)?;
    as_printed(report, SQRT_2 * modes[39].omega)
}

/// The paper's experiment: order 4 against `sin 10πx sin 10πy (cos ωt + sin ωt)`.
fn against_the_wave(report: &mut Report, square: &mut Square) -> Outcome {
    let omega = 10.0 * SQRT_2 * PI;
    let wave =
        |size: f64| pointwise(move |x, u| u[0] = size * (10.0 * PI * x[0]).sin() * (10.0 * PI * x[1]).sin());
    let space = square.space.clone();
    let shape = space
        .project_with_boundary(&mut space.dirichlet(&space.geometry().boundary("all")?, None)?, wave(1.0))?;
    // The wave's norm is 1/2.
    let spatial = 2.0 * space.l2_error(&shape, wave(1.0), None)?;
    let mut table = Table::new("blocks,rho,tau,u,v,spatial");
    for (blocks, rho) in
        [("equal", 0.0), ("equal", DEFAULT_RHO), ("equal", 0.6), ("equal", 0.9), ("capped", 0.9)]
    {
        let scheme = if blocks == "equal" { equal_blocks(4, rho)? } else { Scheme::new(4, rho)? };
        let curve = curve(|steps| {
            let fields = square.solve(scheme, steps, &shape, omega)?;
            let error = |part: usize| space.l2_error(&fields[part], wave(exact(omega)[part]), None);
            Ok([2.0 * error(0)?, 2.0 * error(1)?])
        })?;
        curve.iter().for_each(|&(tau, [u, v])| table.row(&[&blocks, &rho], &[tau, u, v, spatial]));
        let what = format!("order 4, rho {rho:.2}, {blocks} blocks, rates of u and v");
        report.check(what, rates(&curve, 10.0 * spatial), 3.8..=4.2);
    }
    report.save("convergence", table)
}

/// Every order against a mode of the discrete system, which has no spatial error. Mode 10 is the paper's
/// wave. Its errors at orders 6 and 8 soon drown in rounding errors, so their rates are taken from mode 40.
fn against_a_mode(report: &mut Report, square: &mut Square, modes: &[Mode]) -> Outcome {
    let mass = square.space.mass(1.0)?;
    square.integrator.set_solver_tolerance(FINE_TOLERANCE)?;
    let mut table = Table::new("mode,order,tau,omega_tau,u,v");
    for number in [10, 40] {
        let line = &modes[number - 1];
        let omega = SQRT_2 * line.omega;
        let shape: Vec<f64> = line.shape.iter().flat_map(|&y| scaled(y, &line.shape)).collect();
        for order in [2, 4, 6, 8] {
            let scheme = Scheme::new(order, DEFAULT_RHO)?;
            let (blocks, mut gaps) = (Block::corrected(&scheme)?, Vec::new());
            let curve = curve(|steps| {
                let fields = square.solve(scheme, steps, &shape, omega)?;
                let distance = |part: usize, amplitude: f64| -> Outcome<f64> {
                    let gap: Vec<f64> =
                        fields[part].iter().zip(&shape).map(|(u, s)| u - amplitude * s).collect();
                    Ok(dot(&gap, &product(&mass, &gap)?).sqrt())
                };
                let alone =
                    oscillate(&blocks, Reading::Corrected, omega * END / steps as f64, steps, [1.0; 2]);
                gaps.extend([distance(0, alone[0])?, distance(1, alone[1])?]);
                Ok([distance(0, exact(omega)[0])?, distance(1, exact(omega)[1])?])
            })?;
            curve.iter().for_each(|&(tau, [u, v])| table.row(&[&number, &order], &[tau, omega * tau, u, v]));
            let what = format!("mode {number}, order {order}");
            report.check(format!("{what}, distance from one oscillator's steps"), gaps, 0.0..=0.2 * FLOOR);
            if (number == 40) == (order > 4) {
                // The default ρ has no leading phase error, which lets the next power of τ show.
                let expected = order as f64 - 0.1..=order as f64 + 1.25;
                report.check(format!("{what}, rates of u and v"), rates(&curve, FLOOR), expected);
            }
        }
    }
    report.save("orders", table)
}

/// The paper's two readings on one oscillator, at ρ = 0, where its coefficients are the library's.
fn as_printed(report: &mut Report, omega: f64) -> Outcome {
    let mut table = Table::new("reading,order,omega_tau,u,v");
    for (name, reading, order, expected) in [
        ("equations", Reading::Equations, 4, 1.0),
        ("matrix", Reading::Matrix, 6, 4.0),
        ("matrix", Reading::Matrix, 8, 4.0),
    ] {
        let mut blocks = vec![Block::leading(0.0, 0.0); order / 2 - 1];
        blocks.push(Block::last(0.0, 0.0));
        let errors = |steps: u64| {
            let found = oscillate(&blocks, reading, omega * END / steps as f64, steps, [1.0; 2]);
            [0, 1].map(|part| (found[part] - exact(omega)[part]).abs())
        };
        for (tau, [u, v]) in curve(|steps| Ok(errors(steps)))? {
            table.row(&[&name, &order], &[omega * tau, u, v]);
        }
        // An error of order 1 is too large at the plotted steps to show its rate.
        let [coarse, fine] = [3200, 6400].map(|steps| (END / steps as f64, errors(steps)));
        let what = format!("order {order} by the printed {name}, rates of u and v");
        report.check(what, rates(&vec![coarse, fine], 0.0), expected - 0.2..=expected + 0.2);
    }
    report.save("orders_printed", table)
}
