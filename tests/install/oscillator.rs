//! u'' + 4 u = 0.

use galpha::linalg::Operator;
use galpha::time::Integrator;

fn main() -> galpha::Result<()> {
    let (mass, stiffness) = (Operator::from_diagonal(&[1.0])?, Operator::from_diagonal(&[4.0])?);
    let mut run = Integrator::new(&mass, None, &stiffness)?;
    run.set_time_step(0.01)?;
    run.start(0.0, &[1.0], &[0.0])?;
    run.advance_to(1.0)?;
    assert!((run.state()?.displacement[0] - 2f64.cos()).abs() < 1e-7);
    Ok(())
}
