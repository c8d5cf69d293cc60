//! The transient growth that the spectral radius hides, with equal blocks and with capped ones.

use galpha::time::{DEFAULT_RHO, Scheme};

use crate::printed::equal_blocks;
use crate::report::{Outcome, Report, Table};

const STEPS: u64 = 200_000;

/// ρ, and the gains of orders 2 to 8 with equal and with capped blocks, to two digits. They come from
/// separate NumPy implementations of the method.
const EXPECTED: [(f64, [f64; 4], [f64; 4]); 5] = [
    (0.0, [2.0, 3.4, 12.0, 46.0], [2.0, 3.4, 12.0, 46.0]),
    (DEFAULT_RHO, [3.0, 7.8, 7.1, 7.0], [3.0, 7.8, 7.1, 7.0]),
    (0.5, [3.6, 12.0, 20.0, 106.0], [3.6, 7.1, 6.6, 7.9]),
    (0.7, [4.6, 49.0, 880.0, 3.2e4], [4.6, 10.0, 8.9, 12.0]),
    (0.9, [7.2, 1700.0, 2.8e5, 1.3e8], [7.2, 18.0, 16.0, 21.0]),
];

/// At 0.9 of the critical step: with equal blocks, then with capped ones.
fn gains(order: usize, rho: f64) -> galpha::Result<[f64; 2]> {
    let gain = |scheme: Scheme| scheme.transient_gain(0.9 * scheme.stability_limit(0.0)?, STEPS);
    Ok([gain(equal_blocks(order, rho)?)?, gain(Scheme::new(order, rho)?)?])
}

pub fn run(report: &mut Report) -> Outcome {
    let mut table = Table::new("order,rho,equal,capped");
    let mut grid: Vec<f64> = (0..=18).map(|index| f64::from(index) / 20.0).chain([DEFAULT_RHO]).collect();
    grid.sort_by(f64::total_cmp);
    for (column, order) in [2, 4, 6, 8].into_iter().enumerate() {
        let mut ratios = Vec::new();
        for &rho in &grid {
            let found = gains(order, rho)?;
            table.row(&[&order, &rho], &found);
            if let Some((_, equal, capped)) = EXPECTED.iter().find(|row| row.0 == rho) {
                ratios.extend([found[0] / equal[column], found[1] / capped[column]]);
            }
        }
        report.check(format!("order {order}, gain over the reference value"), ratios, 0.95..=1.05);
    }
    report.save("gain", table)
}
