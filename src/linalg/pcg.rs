//! Preconditioned conjugate gradients on a block of right-hand sides.
//!
//! The columns share each product and each reduction, but have their own scalars and stop by their own
//! tests. Each is scaled by a power of two, which is exact, so that no square leaves the range of numbers.

use std::array::from_fn;

use rayon::prelude::*;

use super::aligned::Aligned;
use super::simd::vectorised;
use super::team::Team;
use super::{Kernel, MAX_WIDTH, Preconditioner, SolveWork, SolverOptions, parallel};
use crate::error::{Result, bail, ensure};

/// Whole vector registers, and whole rows of a block of any width, so one sweep serves all widths.
const LANES: usize = 24;
/// Groups of lanes in one thread's piece of a sweep.
const PIECE: usize = 256;
/// The plain residual hardly sees rows of tiny mass, such as rotations. So the residual weighted by the
/// diagonal, which no choice of units changes, must come within this factor of the tolerance too.
const WEIGHTED_SLACK: f64 = 100.0;

type Lanes = [f64; LANES];
/// One number for each column.
type Columns = [f64; MAX_WIDTH];

pub(super) struct Pcg {
    role: String,
    tolerance: f64,
    pub(super) max_iterations: usize,
    pub(super) uses_guess: bool,
    /// `None` stands for the weights, which is Jacobi's preconditioner, fused into the sweeps.
    preconditioner: Option<Box<dyn Preconditioner>>,
    /// The reciprocal diagonal, or ones if that is unknown. Zero marks a held row.
    row_weights: Vec<f64>,
    /// The width for which `weights` is laid out.
    width: usize,
    weights: Aligned,
    correction: Aligned,
    r: Aligned,
    p: Aligned,
    /// The preconditioned residual, and then the product with `p`.
    q: Aligned,
}

/// Calls `body` on every entry of the arrays, and sums what it returns by column.
fn sweep<const OUT: usize, const IN: usize, const SUMS: usize>(
    width: usize,
    len: usize,
    outputs: [&mut [f64]; OUT],
    inputs: [&[f64]; IN],
    body: impl Fn(usize, &mut [f64; OUT], [f64; IN]) -> [f64; SUMS] + Sync,
) -> [Columns; SUMS] {
    let groups = len.div_ceil(LANES);
    let whole = Piece {
        groups,
        outputs: outputs.map(|array| &mut array.as_chunks_mut().0[..groups]),
        inputs: inputs.map(|array| &array.as_chunks().0[..groups]),
    };
    let work = len * (2 * OUT + IN);
    let sums = parallel::enter(work, || whole.sum(work, &body));
    sums.map(|lanes| {
        let mut columns = [0.0; MAX_WIDTH];
        for row in lanes.chunks_exact(width) {
            columns.iter_mut().zip(row).for_each(|(sum, lane)| *sum += lane);
        }
        columns
    })
}

struct Piece<'a, const OUT: usize, const IN: usize> {
    groups: usize,
    outputs: [&'a mut [Lanes]; OUT],
    inputs: [&'a [Lanes]; IN],
}

impl<const OUT: usize, const IN: usize> Piece<'_, OUT, IN> {
    fn sum<const SUMS: usize>(
        mut self,
        work: usize,
        body: &(impl Fn(usize, &mut [f64; OUT], [f64; IN]) -> [f64; SUMS] + Sync),
    ) -> [Lanes; SUMS] {
        if self.groups <= PIECE {
            return vectorised(
                #[inline(always)]
                || self.run(body),
            );
        }
        let half = self.groups / 2;
        let outputs = self.outputs.each_mut().map(|array| array.split_off_mut(..half).unwrap_or_default());
        let inputs = self.inputs.each_mut().map(|array| array.split_off(..half).unwrap_or_default());
        self.groups -= half;
        let halves = [Piece { groups: half, outputs, inputs }, self].into_par_iter();
        let add = |a: [Lanes; SUMS], b: [Lanes; SUMS]| from_fn(|s| from_fn(|lane| a[s][lane] + b[s][lane]));
        parallel::reduce(work, halves, |piece| piece.sum(work, body), add).unwrap_or([[0.0; LANES]; SUMS])
    }

    #[inline(always)]
    fn run<const SUMS: usize>(
        self,
        body: &impl Fn(usize, &mut [f64; OUT], [f64; IN]) -> [f64; SUMS],
    ) -> [Lanes; SUMS] {
        let mut sums = [[0.0; LANES]; SUMS];
        for group in 0..self.groups {
            // Copies tell the compiler that the arrays do not overlap.
            let mut outputs: [Lanes; OUT] = from_fn(|k| self.outputs[k][group]);
            let inputs: [Lanes; IN] = from_fn(|k| self.inputs[k][group]);
            for lane in 0..LANES {
                let mut entries = from_fn(|k| outputs[k][lane]);
                let terms = body(lane, &mut entries, from_fn(|k| inputs[k][lane]));
                (0..OUT).for_each(|k| outputs[k][lane] = entries[k]);
                (0..SUMS).for_each(|s| sums[s][lane] += terms[s]);
            }
            (0..OUT).for_each(|k| self.outputs[k][group] = outputs[k]);
        }
        sums
    }
}

/// A number for each column, repeated across the lanes.
fn spread(width: usize, value: impl Fn(usize) -> f64) -> Lanes {
    let mut lanes = [0.0; LANES];
    (0..width).for_each(|c| lanes[c] = value(c));
    (width..LANES).for_each(|lane| lanes[lane] = lanes[lane - width]);
    lanes
}

#[inline(always)]
fn masked(weight: f64, value: f64) -> f64 {
    if weight == 0.0 { 0.0 } else { value }
}

/// The power of two that brings `size` near 1, and whose reciprocal is a normal number too.
fn normaliser(size: f64) -> f64 {
    let exponent = (size.to_bits() >> 52).clamp(1, 2045);
    f64::from_bits((2046 - exponent) << 52)
}

impl Pcg {
    pub(super) fn new(
        role: &str,
        row_weights: Vec<f64>,
        preconditioner: Option<Box<dyn Preconditioner>>,
        options: &SolverOptions,
    ) -> Result<Self> {
        let len = (row_weights.len() * MAX_WIDTH).next_multiple_of(LANES);
        let block = || Aligned::zeros("the solver's work space", len);
        Ok(Self {
            role: role.to_owned(),
            tolerance: options.tolerance,
            max_iterations: options.max_iterations,
            uses_guess: true,
            preconditioner,
            row_weights,
            width: 0,
            weights: block()?,
            correction: block()?,
            r: block()?,
            p: block()?,
            q: block()?,
        })
    }

    fn lay_out(&mut self, width: usize) {
        if std::mem::replace(&mut self.width, width) == width {
            return;
        }
        for (row, &weight) in self.weights.chunks_exact_mut(width).zip(&self.row_weights) {
            row.fill(weight);
        }
        let len = self.row_weights.len() * width;
        for array in [&mut self.weights, &mut self.q] {
            array[len..len.next_multiple_of(LANES)].fill(0.0);
        }
    }

    /// Improves `x`, whose held rows are zero, until it solves the system.
    pub(super) fn solve(
        &mut self,
        matrix: &dyn Kernel,
        width: usize,
        b: &[f64],
        x: &mut [f64],
        team: &mut Team,
    ) -> Result<SolveWork> {
        self.lay_out(width);
        let len = b.len();
        let mut work = SolveWork::default();
        if self.uses_guess && (team.is_distributed() || x.iter().any(|&entry| entry != 0.0)) {
            work.products += 1;
            team.defer(matrix.apply(width, x, &mut self.q[..len]))?;
        } else {
            self.q[..len].fill(0.0);
        }

        // The right-hand side waits in `p` until the scales are known.
        self.p[..len].copy_from_slice(b);
        let mut sizes = sweep(
            width,
            len,
            [&mut self.p, &mut self.r],
            [&self.q, &self.weights],
            #[inline(always)]
            |_, [b, r], [q, w]| {
                (*b, *r) = (masked(w, *b), masked(w, *b - q));
                [b.abs(), w * b.abs(), r.abs(), w * r.abs()]
            },
        );
        team.sum(sizes.as_flattened_mut())?;
        self.check_range(&[sizes[0], sizes[1]])?;
        // A guess that is worse than zero would leave its rounding errors in the answer.
        let keep = spread(width, |c| f64::from(sizes[2][c] < sizes[0][c] && sizes[3][c] < sizes[1][c]));
        let scale = spread(width, |c| normaliser(sizes[0][c]));
        let arrays = [&mut *self.p, &mut self.r, &mut self.correction];
        let norms = sweep(
            width,
            len,
            arrays,
            [&self.weights],
            #[inline(always)]
            |lane, [p, r, correction], [w]| {
                let b = scale[lane] * *p;
                *r = if keep[lane] == 0.0 { b } else { scale[lane] * *r };
                (*p, *correction) = (0.0, 0.0);
                [*r * *r, w * *r * *r, b * b, w * b * b]
            },
        );

        self.iterate(matrix, norms, &mut work, team)?;

        let unscale = scale.map(f64::recip);
        vectorised(
            #[inline(always)]
            || {
                for (x, correction) in x.chunks_mut(LANES).zip(self.correction.as_chunks::<LANES>().0) {
                    for (lane, x) in x.iter_mut().enumerate() {
                        *x = masked(keep[lane], *x) + unscale[lane] * correction[lane];
                    }
                }
            },
        );
        Ok(work)
    }

    /// `norms` holds this rank's squares of the residual and of the right-hand side, plain and weighted.
    fn iterate(
        &mut self,
        matrix: &dyn Kernel,
        norms: [Columns; 4],
        work: &mut SolveWork,
        team: &mut Team,
    ) -> Result<()> {
        let width = self.width;
        let len = self.row_weights.len() * width;
        let [mut rr, mut rwr, own_bb, own_bwb] = norms;
        let tolerance = self.tolerance;
        let is_open = |rr: f64, rwr: f64, bb: f64, bwb: f64| {
            !(rr <= tolerance.powi(2) * bb && rwr <= (WEIGHTED_SLACK * tolerance).powi(2) * bwb)
        };
        let mut old_rz = [f64::INFINITY; MAX_WIDTH];
        loop {
            // A team preconditions first, so that the test shares its reduction with `r·z`.
            if !team.is_distributed() && !(0..width).any(|c| is_open(rr[c], rwr[c], own_bb[c], own_bwb[c])) {
                return Ok(());
            }
            let mut rz = rwr;
            if let Some(preconditioner) = &mut self.preconditioner {
                team.defer(preconditioner.apply(width, &self.r[..len], &mut self.q[..len]))?;
                [rz] = sweep(
                    width,
                    len,
                    [],
                    [&self.r, &self.q],
                    #[inline(always)]
                    |_, [], [r, z]| [r * z],
                );
            }
            let mut sums = [rr, rwr, own_bb, own_bwb, rz];
            team.sum(sums.as_flattened_mut())?;
            self.check_range(&sums)?;
            let [total_rr, total_rwr, bb, bwb, rz] = sums;
            let open: [bool; MAX_WIDTH] = from_fn(|c| is_open(total_rr[c], total_rwr[c], bb[c], bwb[c]));
            if !open.contains(&true) {
                return Ok(());
            }
            let role = &self.role;
            if work.iterations >= self.max_iterations as u64 {
                let reached = (0..width).map(|c| (total_rr[c] / bb[c]).sqrt()).fold(0.0, f64::max);
                bail!(
                    NoConvergence,
                    "the solve with the {role} matrix reached a relative residual of {reached:.1e} in {} iterations, \
                     and the tolerance is {tolerance:e}; check that the matrix is symmetric positive definite, \
                     allow more iterations, or choose another method",
                    work.iterations
                );
            }
            let positive = |values: Columns| (0..width).all(|c| !open[c] || values[c] > 0.0);
            ensure!(positive(rz), Model, "the preconditioner of the {role} matrix is not positive definite");

            let live = spread(width, |c| f64::from(open[c]));
            let beta = spread(width, |c| if open[c] { rz[c] / old_rz[c] } else { 0.0 });
            old_rz = rz;
            if self.preconditioner.is_some() {
                sweep(
                    width,
                    len,
                    [&mut self.p],
                    [&self.q],
                    #[inline(always)]
                    |lane, [p], [z]| {
                        *p = live[lane] * z + beta[lane] * *p;
                        []
                    },
                );
            } else {
                sweep(
                    width,
                    len,
                    [&mut self.p],
                    [&self.r, &self.weights],
                    #[inline(always)]
                    |lane, [p], [r, w]| {
                        *p = live[lane] * (w * r) + beta[lane] * *p;
                        []
                    },
                );
            }

            work.iterations += 1;
            work.products += 1;
            team.defer(matrix.apply(width, &self.p[..len], &mut self.q[..len]))?;
            let [mut pq] = sweep(
                width,
                len,
                [],
                [&self.p, &self.q],
                #[inline(always)]
                |_, [], [p, q]| [p * q],
            );
            team.sum(&mut pq)?;
            self.check_range(&[pq])?;
            ensure!(
                positive(pq),
                Model,
                "the {role} matrix is not positive definite: conjugate gradients met a direction of zero or \
                 negative curvature"
            );
            let alpha = spread(width, |c| if open[c] { rz[c] / pq[c] } else { 0.0 });
            let (outputs, inputs) =
                ([&mut *self.correction, &mut self.r], [&*self.p, &self.q, &self.weights]);
            [rr, rwr] = sweep(
                width,
                len,
                outputs,
                inputs,
                #[inline(always)]
                |lane, [x, r], [p, q, w]| {
                    *x += alpha[lane] * p;
                    *r = masked(w, *r - alpha[lane] * q);
                    [*r * *r, w * *r * *r]
                },
            );
        }
    }

    fn check_range(&self, sums: &[Columns]) -> Result<()> {
        let finite = sums.as_flattened().iter().all(|sum| sum.is_finite());
        if finite { Ok(()) } else { Err(super::inverse::overflow(&self.role)) }
    }
}
