//! The README's picture, which is not in the paper: a pulse that runs out from the hub of the fan, and echoes.

use galpha::iga::{Geometry, Refinement, Space, pointwise};
use galpha::time::Integrator;

use crate::report::{Outcome, Report, Table};

const FRAMES: [(&str, f64); 2] = [("wave_early", 0.55), ("wave_late", 1.8)];
const WIDTH: f64 = 0.13;

/// A field on a grid of `count` × `count` points on each side of the boundary, which is numbered as `face`.
pub fn surface(space: &Space, field: &[f64], count: usize) -> Outcome<Table> {
    let mut table = Table::new("face,x,y,z,u");
    for (face, side) in space.geometry().boundary("all")?.into_iter().enumerate() {
        let patch = &space.geometry().patches()[side.patch()];
        for index in 0..count * count {
            let mut shares = [index % count, index / count].map(|i| i as f64 / (count - 1) as f64).to_vec();
            shares.insert(side.number() / 2, (side.number() % 2) as f64);
            let ranges = patch.knots().iter().map(|knots| knots.range());
            let at: Vec<f64> =
                ranges.zip(shares).map(|((low, high), share)| low + share * (high - low)).collect();
            let mut row = patch.position(&at)?;
            row.extend(space.evaluate_on_patch(field, side.patch(), &at)?.values());
            table.row(&[&face], &row);
        }
    }
    Ok(table)
}

pub fn run(report: &mut Report) -> Outcome {
    let space = Space::with_refinements(&Geometry::fan()?, &[30, 40, 4].map(|n| Refinement::new(3, n)), 1)?;
    let pulse = space.project(pointwise(|x, u| {
        let squared = ((x[0].hypot(x[1]) - 1.0) / WIDTH).powi(2);
        u[0] = (1.0 - 2.0 * squared) * (-squared).exp();
    }))?;
    let mut run = Integrator::new(&space.mass(1.0)?, None, &space.laplacian(1.0)?)?;
    run.start(0.0, &pulse, &vec![0.0; space.size()])?;
    let before = run.energy()?.strain;
    for (name, time) in FRAMES {
        run.advance_to(time)?;
        report.save(name, surface(&space, run.state()?.displacement, 101)?)?;
    }
    let after = run.energy()?;
    println!("          {} unknowns, {} steps", space.size(), run.work().steps);
    // The pulse has a kink at the hub, whose shortest waves the scheme damps.
    report.check("share of the energy lost", [1.0 - (after.kinetic + after.strain) / before], 0.0..=0.01);
    Ok(())
}
