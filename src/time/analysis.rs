//! What a scheme does to one mode, with no model.

use super::scheme::{Block, Scheme, check_damping_ratio};
use super::sweep::{Chain, INVERSE_FACTORIAL, MAX_DERIVATIVES, Stage, Weights};
use crate::error::{Result, check_positive, ensure};

/// The roots of the amplification matrix for one mode.
///
/// They tell how a mode behaves in the long run. They are those of the single blocks, so they do not show
/// the order; [`Scheme::mode_error`] does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// The largest modulus of any block's roots. The scheme is stable up to 1.
    pub spectral_radius: f64,
    /// The damping ratio of the first block's principal roots. NaN once those are real.
    pub damping_ratio: f64,
    /// Their period over the exact one, less 1. NaN once they are real, or if the mode has no period.
    pub period_error: f64,
}

impl Scheme {
    /// The roots for a mode of damping ratio `zeta`, at ωτ = `omega_tau`.
    pub fn response(&self, omega_tau: f64, zeta: f64) -> Result<Response> {
        check_mode(omega_tau, zeta)?;
        let roots: Vec<_> = self.blocks().map(|block| Roots::new(&block, omega_tau, zeta)).collect();
        let (decay, turn) = roots[0].principal.unwrap_or((f64::NAN, f64::NAN));
        let exact_turn = if zeta < 1.0 { omega_tau * (1.0 - zeta * zeta).sqrt() } else { f64::NAN };
        Ok(Response {
            spectral_radius: roots.iter().map(|roots| roots.radius).fold(0.0, f64::max),
            damping_ratio: decay / decay.hypot(turn),
            period_error: exact_turn / turn - 1.0,
        })
    }

    /// The largest factor by which (u, v/ω) grows within `steps` steps, over all undamped modes up to
    /// ωτ = `omega_tau`. The exact factor is 1. Modes and late steps are sampled, to within a few percent.
    pub fn transient_gain(&self, omega_tau: f64, steps: u64) -> Result<f64> {
        const MODES: u32 = 160;
        check_mode(omega_tau, 0.0)?;
        let mut gain: f64 = 1.0;
        for index in 1..=MODES {
            let mode = Mode {
                omega: omega_tau * (f64::from(index) / f64::from(MODES)).powi(2),
                zeta: 0.0,
                load: 0.0,
            };
            mode.follow(self, steps, Looks::OnSteps(128), |computed, _| {
                gain = gain.max(free_norm(computed))
            })?;
        }
        Ok(gain)
    }

    /// The largest error of (u, v/ω) within `steps` steps of a free vibration of unit amplitude.
    pub fn mode_error(&self, omega_tau: f64, zeta: f64, steps: u64) -> Result<f64> {
        check_mode(omega_tau, zeta)?;
        Ok(Mode { omega: omega_tau, zeta, load: 0.0 }.errors(self, steps, Looks::OnSteps(64))?[0])
    }
}

fn check_mode(omega_tau: f64, zeta: f64) -> Result<()> {
    check_positive("omega_tau", omega_tau)?;
    check_damping_ratio(zeta)?;
    let in_range = (1e-12..=1e6).contains(&omega_tau) && zeta <= 1e6;
    ensure!(in_range, Argument, "the analysis takes omega_tau from 1e-12 to 1e6, and zeta up to 1e6");
    Ok(())
}

/// The three roots λ of a block.
struct Roots {
    radius: f64,
    /// −ln |λ| and arg λ of the complex pair, if there is one.
    principal: Option<(f64, f64)>,
}

impl Roots {
    /// Solves for μ = λ − 1, which keeps its digits in a slow mode.
    fn new(block: &Block, omega: f64, zeta: f64) -> Self {
        // A leading block has the polynomial of a last block with the same ρ.
        let Block { alpha, beta, gamma, .. } = Block::new((block.rho_b, block.rho_s), true);
        let (theta, z) = (omega * omega, 2.0 * zeta * omega);
        let [c2, c1, c0] =
            [1.0 + z * gamma + theta * beta, z + theta * (gamma + 0.5), theta].map(|c| c / alpha);

        let (mut low, mut high) = (-1.0 - c2.max(c1).max(c0), 0.0);
        let mut real = 0.5 * low;
        while low < real && real < high {
            *(if ((real + c2) * real + c1) * real + c0 < 0.0 { &mut low } else { &mut high }) = real;
            real = 0.5 * (low + high);
        }
        // What is left is μ² + sum μ + product. Deflate from the end that does not cancel.
        let product = -c0 / real;
        let sum = if real * real > product { (product - c1) / real } else { c2 + real };
        let (centre, discriminant) = (-0.5 * sum, 0.25 * sum * sum - product);
        let spread = discriminant.abs().sqrt();
        if discriminant >= 0.0 {
            return Self { radius: (1.0 + real).abs().max((1.0 + centre).abs() + spread), principal: None };
        }
        let principal = Some((-0.5 * (product - sum).ln_1p(), spread.atan2(1.0 + centre)));
        Self { radius: (1.0 + real).abs().max((1.0 + centre).hypot(spread)), principal }
    }
}

/// `u'' + 2ζω u' + ω² u = ω² F` at τ = 1, where F is harmonic with the angular frequency `load`.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub(super) omega: f64,
    pub(super) zeta: f64,
    pub(super) load: f64,
}

/// u and v/ω, for a unit value at the start of each of u, v/ω, the load and the load's quadrature.
type Motion = [[f64; 4]; 2];

/// Where a run of a [`Mode`] is looked at, and how many times for each doubling of the stride.
#[derive(Clone, Copy)]
pub(super) enum Looks {
    OnSteps(u64),
    /// Also at the far end of the next step's interpolation.
    BetweenSteps(u64),
}

impl Mode {
    /// The largest errors, relative to the largest motion, of a free and of a forced vibration.
    pub(super) fn errors(&self, scheme: &Scheme, steps: u64, looks: Looks) -> Result<[f64; 2]> {
        let (mut free, mut forced, mut reach) = (0.0_f64, 0.0_f64, f64::MIN_POSITIVE);
        self.follow(scheme, steps, looks, |computed, exact| {
            let error: Motion = [0, 1].map(|i| [0, 1, 2, 3].map(|j| computed[i][j] - exact[i][j]));
            free = free.max(free_norm(&error));
            forced = forced.max(forced_norm(&error));
            reach = reach.max(forced_norm(exact));
        })?;
        Ok([free, forced / reach])
    }

    /// Shows the computed and the exact motion after each of the first steps, and then at a stride that
    /// doubles from time to time, up to `steps`.
    fn follow(
        &self,
        scheme: &Scheme,
        steps: u64,
        looks: Looks,
        mut look: impl FnMut(&Motion, &Motion),
    ) -> Result<()> {
        let mut strides = vec![(self.amplification(scheme)?, self.exact_step())];
        let (mut computed, mut exact) = (self.start(scheme), Matrix::identity(4));
        let (Looks::OnSteps(density) | Looks::BetweenSteps(density)) = looks;
        let taylor = Matrix::taylor(3 * scheme.width());
        let (mut done, mut taken) = (0, 0);
        while done < steps {
            if taken == density * (strides.len() as u64 + 1) {
                strides.extend(strides.last().map(|(step, flow)| (step.times(step), flow.times(flow))));
            }
            let level = (strides.len() - 1).min((steps - done).ilog2() as usize);
            computed = strides[level].0.times(&computed);
            exact = strides[level].1.times(&exact);
            (done, taken) = (done + (1 << level), taken + 1);
            look(&computed.motion(1.0 / self.omega), &exact.motion(1.0));
            if let Looks::BetweenSteps(_) = looks {
                look(
                    &taylor.times(&computed).motion(1.0 / self.omega),
                    &strides[0].1.times(&exact).motion(1.0),
                );
            }
        }
        Ok(())
    }

    /// The weights of the load and its quadrature in the `order`th derivative of ω² F, `ahead` steps on.
    fn force(&self, order: usize, ahead: f64) -> [f64; 2] {
        let (sin, cos) = (self.load * ahead + order as f64 * std::f64::consts::FRAC_PI_2).sin_cos();
        [cos, sin].map(|part| part * self.omega * self.omega * self.load.powi(order as i32))
    }

    /// The chain and the load's two phases, for each of the four unit starts.
    fn start(&self, scheme: &Scheme) -> Matrix {
        let count = 3 * scheme.width();
        let mut y = Matrix::zeros(count + 2, 4);
        (y.rows[0][0], y.rows[1][1], y.rows[count][2], y.rows[count + 1][3]) = (1.0, self.omega, 1.0, 1.0);
        for m in 0..count - 2 {
            let [cos, sin] = self.force(m, 0.0);
            for (j, force) in [0.0, 0.0, cos, sin].into_iter().enumerate() {
                y.rows[m + 2][j] =
                    force - self.omega * (self.omega * y.rows[m][j] + 2.0 * self.zeta * y.rows[m + 1][j]);
            }
        }
        y
    }

    /// The matrix of one step, found by running the integrator's own sweeps on the unit states.
    fn amplification(&self, scheme: &Scheme) -> Result<Matrix> {
        let (width, count) = (scheme.width(), 3 * scheme.width());
        let mut step = Matrix::identity(count + 2);
        let (mut chain, mut stage) = (Chain::zeros(count + 2, width)?, Stage::new(count + 2, width)?);
        (0..count).for_each(|m| chain.set(m, &step.rows[m][..count + 2]));
        let weights = Weights::new(scheme, 1.0, (2.0 * self.zeta * self.omega, 0.0), false, false);
        chain.stage(&weights, &mut stage);
        stage.solution = stage.stiff.iter().map(|input| input * self.omega * self.omega).collect();
        for block in 0..width {
            let force = self.force(3 * block, if block + 1 == width { 0.0 } else { 1.0 });
            (0..2).for_each(|phase| stage.solution[(count + phase) * width + block] += force[phase]);
        }
        chain.advance(&weights, &mut stage, None);
        (0..count).for_each(|m| chain.evaluate(m, 0.0, &mut step.rows[m][..count + 2]));
        let (sin, cos) = self.load.sin_cos();
        step.rows[count][count..count + 2].copy_from_slice(&[cos, sin]);
        step.rows[count + 1][count..count + 2].copy_from_slice(&[-sin, cos]);
        Ok(step)
    }

    /// The exact flow over one step: a short Taylor series, squared up.
    fn exact_step(&self) -> Matrix {
        let halvings = (self.load.max(self.omega) * (2.0 + 2.0 * self.zeta)).log2().ceil().max(0.0) as i32;
        let [omega, load] = [self.omega, self.load].map(|rate| rate * 0.5_f64.powi(halvings));
        let mut rate = Matrix::zeros(4, 4);
        rate.rows[0][1] = omega;
        rate.rows[1][..3].copy_from_slice(&[-omega, -2.0 * self.zeta * omega, omega]);
        (rate.rows[2][3], rate.rows[3][2]) = (load, -load);
        let mut flow = Matrix::identity(4);
        for term in (1..=20).rev() {
            flow = rate.times(&flow);
            for i in 0..4 {
                flow.rows[i].iter_mut().for_each(|entry| *entry /= f64::from(term));
                flow.rows[i][i] += 1.0;
            }
        }
        (0..halvings).fold(flow, |flow, _| flow.times(&flow))
    }
}

fn free_norm(motion: &Motion) -> f64 {
    spectral_norm([motion[0][0], motion[0][1], motion[1][0], motion[1][1]])
}

fn forced_norm(motion: &Motion) -> f64 {
    spectral_norm([motion[0][2], motion[0][3], motion[1][2], motion[1][3]])
}

/// The norm of a 2 × 2 matrix; infinite once it has overflowed.
fn spectral_norm([a, b, c, d]: [f64; 4]) -> f64 {
    let norm = 0.5 * ((a + d).hypot(b - c) + (a - d).hypot(b + c));
    if norm.is_nan() { f64::INFINITY } else { norm }
}

const LARGEST: usize = MAX_DERIVATIVES + 2;

struct Matrix {
    shape: (usize, usize),
    rows: [[f64; LARGEST]; LARGEST],
}

impl Matrix {
    fn zeros(rows: usize, columns: usize) -> Self {
        Self { shape: (rows, columns), rows: [[0.0; LARGEST]; LARGEST] }
    }

    fn identity(size: usize) -> Self {
        let mut identity = Self::zeros(size, size);
        (0..size).for_each(|i| identity.rows[i][i] = 1.0);
        identity
    }

    /// From `count` derivatives to the first two, one step ahead.
    fn taylor(count: usize) -> Self {
        let mut taylor = Self::zeros(2, count);
        (0..2).for_each(|i| taylor.rows[i][i..count].copy_from_slice(&INVERSE_FACTORIAL[..count - i]));
        taylor
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::zeros(self.shape.0, other.shape.1);
        for i in 0..self.shape.0 {
            for j in 0..other.shape.1 {
                product.rows[i][j] = (0..self.shape.1).map(|l| self.rows[i][l] * other.rows[l][j]).sum();
            }
        }
        product
    }

    fn motion(&self, velocity_scale: f64) -> Motion {
        [[0, 1, 2, 3].map(|j| self.rows[0][j]), [0, 1, 2, 3].map(|j| self.rows[1][j] * velocity_scale)]
    }
}
