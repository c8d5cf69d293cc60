//! The coefficients of the method and their stability limits.

use crate::error::{Result, ensure};
use crate::linalg::MAX_WIDTH;

/// The ρ at which a block's leading phase error vanishes: the real root of 11ρ³ − 36ρ² + 39ρ − 10.
pub const DEFAULT_RHO: f64 = 0.366_534_079_750_882;

/// A member of the family: an order 2k, and the dissipation of each of its k blocks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scheme {
    blocks: usize,
    rho: [(f64, f64); MAX_WIDTH],
}

/// The coefficients and limits of one block.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// The modulus of the principal roots where they turn real.
    pub rho_b: f64,
    /// The modulus of the spurious root there.
    pub rho_s: f64,
    /// The weight of the new acceleration in the balance of forces.
    pub alpha: f64,
    /// The share of the correction that goes to the displacement.
    pub beta: f64,
    /// The share of the correction that goes to the velocity.
    pub gamma: f64,
    /// The ωτ at which the principal roots turn real.
    pub bifurcation_limit: f64,
    /// The largest stable ωτ without damping.
    pub stability_limit: f64,
    /// The largest stable 2ζωτ without stiffness.
    pub damping_limit: f64,
}

impl Block {
    pub(super) fn new((rho_b, rho_s): (f64, f64), last: bool) -> Self {
        let (b, s) = (rho_b, rho_s);
        let q = 2.0 + s - b * s;
        let alpha = q / ((1.0 + b) * (1.0 + s));
        let (beta, gamma) = if last {
            (5.0 + 3.0 * b + s * (4.0 - 2.0 * b * (1.0 + b) + s * (1.0 - b)), alpha + 0.5)
        } else {
            ((1.0 - b) * (1.0 - b * s).powi(2), alpha - 0.5)
        };
        // Written in 1 − ρ, since both terms of the quotient vanish at ρ = 1.
        let (db, ds) = (1.0 - b, 1.0 - s);
        let r = 4.0 * db + 2.0 * ds - 3.0 * db * ds;
        let below = 16.0 * db + ds * (8.0 - db * (12.0 + db * (2.0 + db * s)));
        Self {
            rho_b,
            rho_s,
            alpha,
            beta: beta / ((1.0 + b).powi(2) * (1.0 + s) * q),
            gamma,
            bifurcation_limit: ((1.0 + b) * q).sqrt(),
            stability_limit: if r == 0.0 { 2.0 } else { (4.0 * (1.0 + b) * q * r / below).sqrt() },
            damping_limit: r / q,
        }
    }

    /// The root of (ωτ / stability limit)² + 2ζωτ / damping limit = 1.
    fn critical_step(&self, omega: f64, rate: f64) -> f64 {
        let damped = if rate == 0.0 { 0.0 } else { 0.5 * rate / self.damping_limit };
        1.0 / (damped + damped.hypot(omega / self.stability_limit))
    }
}

impl Default for Scheme {
    /// Order 4 with [`DEFAULT_RHO`].
    fn default() -> Self {
        Self { blocks: 2, rho: [(DEFAULT_RHO, DEFAULT_RHO); MAX_WIDTH] }
    }
}

impl Scheme {
    /// The scheme of order 2, 4, 6 or 8 with the dissipation of [`set_rho`](Self::set_rho).
    pub fn new(order: usize, rho: f64) -> Result<Self> {
        let mut scheme = Self::default();
        scheme.set_order(order)?;
        scheme.set_rho(rho)?;
        Ok(scheme)
    }

    /// The order of accuracy.
    pub fn order(&self) -> usize {
        2 * self.blocks
    }

    /// Sets the order to 2, 4, 6 or 8. Each block keeps its ρ.
    pub fn set_order(&mut self, order: usize) -> Result<()> {
        ensure!(matches!(order, 2 | 4 | 6 | 8), Argument, "the order is {order}; it must be 2, 4, 6 or 8");
        self.blocks = order / 2;
        Ok(())
    }

    /// Gives the first block `rho`, from 0 (most dissipation) to 1 (none), and every other block the lesser
    /// of `rho` and [`DEFAULT_RHO`]. Equal blocks with little dissipation would resonate.
    pub fn set_rho(&mut self, rho: f64) -> Result<()> {
        ensure!((0.0..=1.0).contains(&rho), Argument, "rho is {rho}; it must be from 0 to 1");
        let capped = rho.min(DEFAULT_RHO);
        self.rho = [(capped, capped); MAX_WIDTH];
        self.rho[0] = (rho, rho);
        Ok(())
    }

    /// Sets one block's 0 ≤ `rho_s` ≤ `rho_b` ≤ 1, with no cap. [`transient_gain`](Self::transient_gain)
    /// tells what a choice costs.
    pub fn set_block_rho(&mut self, block: usize, rho_b: f64, rho_s: f64) -> Result<()> {
        self.block(block)?;
        ensure!(
            0.0 <= rho_s && rho_s <= rho_b && rho_b <= 1.0,
            Argument,
            "rho_b is {rho_b} and rho_s is {rho_s}; they must satisfy 0 <= rho_s <= rho_b <= 1"
        );
        self.rho[block] = (rho_b, rho_s);
        Ok(())
    }

    /// One of the order / 2 blocks, counted from 0.
    pub fn block(&self, block: usize) -> Result<Block> {
        ensure!(
            block < self.blocks,
            Argument,
            "there is no block {block} (counted from 0): order {} has {}; set the order first",
            self.order(),
            self.blocks
        );
        Ok(Block::new(self.rho[block], block + 1 == self.blocks))
    }

    /// The largest stable ωτ for a mode of damping ratio `zeta`.
    pub fn stability_limit(&self, zeta: f64) -> Result<f64> {
        check_damping_ratio(zeta)?;
        Ok(self.critical_step(1.0, 2.0 * zeta))
    }

    /// The k of order 2k.
    pub(super) fn width(&self) -> usize {
        self.blocks
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = Block> {
        (0..self.blocks).map(|block| Block::new(self.rho[block], block + 1 == self.blocks))
    }

    /// The largest stable step for `u'' + rate u' + omega² u`.
    pub(super) fn critical_step(&self, omega: f64, rate: f64) -> f64 {
        self.blocks().map(|block| block.critical_step(omega, rate)).fold(f64::INFINITY, f64::min)
    }
}

pub(super) fn check_damping_ratio(zeta: f64) -> Result<()> {
    ensure!(zeta >= 0.0 && zeta.is_finite(), Argument, "zeta is {zeta}; it must be 0 or more, and finite");
    Ok(())
}
