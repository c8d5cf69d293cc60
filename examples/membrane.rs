//! A standing wave on a quarter ring whose rim follows the exact solution, and its error as the mesh is refined.

use std::f64::consts::FRAC_PI_2;

use galpha::Result;
use galpha::iga::{Batch, Geometry, Space, pointwise};
use galpha::time::{Integrator, Signal};

/// It solves `u'' = Δu`.
fn exact(t: f64) -> impl Fn(&mut Batch) -> Result<()> {
    pointwise(move |x, u| u[0] = (3.0 * x[0]).sin() * (4.0 * x[1]).sin() * (5.0 * t).cos())
}

fn main() -> Result<()> {
    let ring = Geometry::annulus(1.0, 2.0, FRAC_PI_2, None)?;
    println!("unknowns  L2 error at t = 1");
    for subdivisions in [8, 16, 32, 64] {
        let space = Space::new(&ring, 3, subdivisions, 1)?;
        let mut rim = space.dirichlet(&ring.boundary("all")?, None)?;
        let start = space.project_with_boundary(&mut rim, exact(0.0))?;

        let mut run = Integrator::new(&space.mass(1.0)?, None, &space.laplacian(1.0)?)?;
        let held = rim.unknowns().to_vec();
        run.prescribe(
            &held,
            Signal::from_fn(held.len(), 0, move |t, _, values| rim.project(exact(t), values)),
        )?;
        run.start(0.0, &start, &vec![0.0; space.size()])?;
        run.advance_to(1.0)?;

        let error = space.l2_error(run.state()?.displacement, exact(1.0), None)?;
        println!("{:8}  {error:.2e}", space.size());
    }
    Ok(())
}
