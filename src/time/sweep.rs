//! The chain of scaled derivatives `y[m] = τ^m · d^m u / dt^m`, and the sweeps over it.
//!
//! Eight unknowns and all their derivatives form a tile, so that a sweep reads one stream. One sweep
//! finishes a step and writes what the next step's products need.

use std::ops::{Add, Mul};
use std::slice::ChunksExactMut;

use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use super::scheme::Scheme;
use crate::error::{Result, try_zeros};
use crate::linalg::aligned::Aligned;
use crate::linalg::prefetch::prefetch;
use crate::linalg::simd::{arch, vectorised, with_width};
use crate::linalg::{MAX_WIDTH, parallel};

const LANES: usize = 8;
const TILES_PER_TASK: usize = 256;
/// How many tiles ahead of their use a sweep asks for its data.
const AHEAD: usize = 6;
pub(super) const MAX_DERIVATIVES: usize = 3 * MAX_WIDTH;
/// A decayed motion would otherwise settle among the subnormal numbers, which are very slow.
const NEGLIGIBLE: f64 = 1e-290;

pub(super) const INVERSE_FACTORIAL: [f64; MAX_DERIVATIVES] = {
    let (mut table, mut factorial, mut i) = ([1.0; MAX_DERIVATIVES], 1.0, 1);
    while i < MAX_DERIVATIVES {
        factorial *= i as f64;
        table[i] = 1.0 / factorial;
        i += 1;
    }
    table
};

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Lanes([f64; LANES]);

#[allow(unsafe_code)]
// SAFETY: eight numbers fill the 64 bytes, and any bits are a number.
unsafe impl bytemuck::Pod for Lanes {}
#[allow(unsafe_code)]
// SAFETY: as for `Pod`.
unsafe impl bytemuck::Zeroable for Lanes {}

impl Lanes {
    #[inline(always)]
    fn from_fn(lane: impl Fn(usize) -> f64) -> Self {
        let mut lanes = Self::default();
        for i in 0..LANES {
            lanes.0[i] = lane(i);
        }
        lanes
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::from_fn(|i| self.0[i].abs())
    }

    /// The `part`th native vector.
    #[inline(always)]
    fn get<S: Simd>(&self, part: usize) -> S::f64s {
        S::as_simd_f64s(&self.0).0[part]
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, part: usize, value: S::f64s) {
        S::as_mut_simd_f64s(&mut self.0).0[part] = value;
    }

    /// Lanes from a slice of at most eight values.
    #[inline(always)]
    fn padded(values: &[f64]) -> Self {
        match values.first_chunk() {
            Some(&full) => Self(full),
            None => Self::from_fn(|i| values.get(i).copied().unwrap_or(0.0)),
        }
    }
}

macro_rules! lanewise {
    ($($trait:ident $method:ident $operator:tt),*) => {$(
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(|i| self.0[i] $operator other.0[i])
            }
        }
    )*};
}
lanewise!(Add add +, Mul mul *);

impl Mul<f64> for Lanes {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self::from_fn(|i| self.0[i] * factor)
    }
}

/// The blocks that one solve works on. Column b belongs to the derivative m = 3b, and `x` stands for the
/// predictor in a leading block and for the old state in the last. C = αM + βK is the Rayleigh damping.
pub(super) struct Stage {
    /// −τ² x_m − τβ x_{m+1}, for K to multiply.
    pub(super) stiff: Aligned,
    /// −τ x_{m+1}, for a damping operator to multiply.
    pub(super) damp: Vec<f64>,
    /// The forces, τ² (f − K x − C x'), without the term in α.
    pub(super) force: Aligned,
    /// The guess x_{m+2} + τα x_{m+1}, and then M⁻¹ `force`.
    pub(super) solution: Vec<f64>,
    pub(super) spare: [Vec<f64>; 2],
}

impl Stage {
    /// Blocks padded to whole tiles. Those that a model never uses take no memory.
    pub(super) fn new(size: usize, width: usize) -> Result<Self> {
        let (what, len) = ("a block of vectors", size.next_multiple_of(LANES) * width);
        let (block, aligned) = (|| try_zeros(what, len), || Aligned::zeros(what, len));
        let spare = [block()?, block()?];
        Ok(Self { stiff: aligned()?, damp: block()?, force: aligned()?, solution: block()?, spare })
    }
}

/// The numbers that a sweep needs.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    /// 1/α, β and γ of each block.
    blocks: [[f64; 3]; MAX_WIDTH],
    stiff: [f64; 2],
    damp: Option<f64>,
    /// τα of the Rayleigh damping.
    pub(super) drag: f64,
    guess: bool,
}

impl Weights {
    pub(super) fn new(scheme: &Scheme, tau: f64, rayleigh: (f64, f64), damped: bool, guess: bool) -> Self {
        let mut blocks = [[0.0; 3]; MAX_WIDTH];
        for (weights, block) in blocks.iter_mut().zip(scheme.blocks()) {
            *weights = [1.0 / block.alpha, block.beta, block.gamma];
        }
        let stiff = [-tau * tau, -tau * rayleigh.1];
        Self { blocks, stiff, damp: damped.then_some(-tau), drag: tau * rayleigh.0, guess }
    }

    /// What x_{m + `derivative`} adds to the inputs of K, C and M, in a row whose motion is known.
    pub(super) fn known_motion(&self, derivative: usize) -> [f64; 3] {
        match derivative {
            0 => [self.stiff[0], 0.0, 0.0],
            1 => [self.stiff[1], self.damp.unwrap_or(0.0), -self.drag],
            _ => [0.0, 0.0, -1.0],
        }
    }

    /// Fills a stage of width 1 from x_m, x_{m+1} and a guess of x_{m+2}.
    pub(super) fn stage_one(&self, x: &[f64], rate: &[f64], guess: &[f64], stage: &mut Stage) {
        for i in 0..x.len() {
            stage.stiff[i] = x[i] * self.stiff[0] + rate[i] * self.stiff[1];
            stage.solution[i] = guess[i] + rate[i] * self.drag;
        }
        if let Some(damp) = self.damp {
            stage.damp.iter_mut().zip(rate).for_each(|(input, rate)| *input = rate * damp);
        }
    }
}

/// The 3k scaled derivatives of every unknown.
#[derive(Clone)]
pub(super) struct Chain {
    size: usize,
    width: usize,
    values: Aligned,
}

impl Chain {
    pub(super) fn zeros(size: usize, width: usize) -> Result<Self> {
        let values = Aligned::zeros("the state", size.next_multiple_of(LANES) * 3 * width)?;
        Ok(Self { size, width, values })
    }

    fn tiles(&self) -> &[Lanes] {
        bytemuck::cast_slice(&self.values)
    }

    fn tiles_mut(&mut self) -> ChunksExactMut<'_, Lanes> {
        bytemuck::cast_slice_mut(&mut self.values).chunks_exact_mut(3 * self.width)
    }

    pub(super) fn derivatives(&self) -> usize {
        3 * self.width
    }

    pub(super) fn set(&mut self, derivative: usize, values: &[f64]) {
        for (tile, values) in self.tiles_mut().zip(values.chunks(LANES)) {
            tile[derivative] = Lanes::padded(values);
        }
    }

    /// A scaled derivative of the Taylor polynomial, a fraction `offset` of a step ahead.
    pub(super) fn evaluate(&self, derivative: usize, offset: f64, out: &mut [f64]) {
        let terms = if offset == 0.0 { 1 } else { self.derivatives() - derivative };
        for (tile, out) in self.tiles().chunks_exact(self.derivatives()).zip(out.chunks_mut(LANES)) {
            let mut sum = tile[derivative + terms - 1];
            for j in (1..terms).rev() {
                sum = tile[derivative + j - 1] + sum * (offset / j as f64);
            }
            out.copy_from_slice(&sum.0[..out.len()]);
        }
    }

    /// Adds `factor` times another chain.
    pub(super) fn add(&mut self, factor: f64, other: &Self) {
        self.values.iter_mut().zip(&*other.values).for_each(|(own, other)| *own += other * factor);
    }

    /// Expresses the same derivatives for a step `ratio` times as long.
    pub(super) fn rescale(&mut self, ratio: f64) {
        for tile in self.tiles_mut() {
            tile.iter_mut().zip(0..).for_each(|(lanes, m)| *lanes = *lanes * ratio.powi(m));
        }
    }

    /// Writes the inputs of the coming step. Gives the sum of the magnitudes of the chain.
    pub(super) fn stage(&mut self, weights: &Weights, stage: &mut Stage) -> f64 {
        self.sweep(weights, stage, Solved::NotYet)
    }

    /// Takes the step whose solves are in `stage`, then does what [`stage`](Self::stage) does.
    /// With `reciprocals` of a diagonal mass, the division happens here.
    pub(super) fn advance(
        &mut self,
        weights: &Weights,
        stage: &mut Stage,
        reciprocals: Option<&[f64]>,
    ) -> f64 {
        self.sweep(weights, stage, reciprocals.map_or(Solved::InSolution, Solved::ByDivision))
    }

    fn sweep(&mut self, weights: &Weights, stage: &mut Stage, solved: Solved) -> f64 {
        let width = self.width;
        let entries = TILES_PER_TASK * LANES * width;
        let tasks = (
            bytemuck::cast_slice_mut::<_, Lanes>(&mut self.values).par_chunks_mut(TILES_PER_TASK * 3 * width),
            stage.stiff.par_chunks_mut(entries),
            stage.damp.par_chunks_mut(entries),
            stage.force.par_chunks(entries),
            stage.solution.par_chunks_mut(entries),
        );
        let task = |(index, (tiles, stiff, damp, force, solution))| {
            let solved = match solved {
                Solved::ByDivision(reciprocals) => {
                    Solved::ByDivision(&reciprocals[index * TILES_PER_TASK * LANES..])
                }
                other => other,
            };
            let piece = Piece { tiles, stiff, damp, force, solution };
            with_width!(width, K => arch().dispatch(Sweep::<K> { piece, weights, solved }))
        };
        parallel::reduce(self.size * 8 * width, tasks.into_par_iter().enumerate(), task, f64::add)
            .unwrap_or(0.0)
    }
}

#[derive(Clone, Copy)]
enum Solved<'a> {
    NotYet,
    InSolution,
    ByDivision(&'a [f64]),
}

/// One task's rows of the chain and the stage.
struct Piece<'a> {
    tiles: &'a mut [Lanes],
    stiff: &'a mut [f64],
    damp: &'a mut [f64],
    force: &'a [f64],
    solution: &'a mut [f64],
}

/// The derivatives of one tile, as the three of each block.
type Tile<const K: usize> = [[Lanes; 3]; K];
/// The rows of one tile in an interleaved block.
type Rows<const K: usize> = [[f64; K]; LANES];

struct Sweep<'a, const K: usize> {
    piece: Piece<'a>,
    weights: &'a Weights,
    solved: Solved<'a>,
}

/// Asks for a later item of `items`, which may lie past their end.
#[inline(always)]
fn fetch<T>(items: &[T], index: usize) {
    let later = items.as_ptr().wrapping_add(index + AHEAD).cast::<Lanes>();
    for line in 0..size_of::<T>() / size_of::<Lanes>() {
        prefetch(later.wrapping_add(line));
    }
}

impl<const K: usize> WithSimd for Sweep<'_, K> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let Self { piece, weights, solved } = self;
        let tiles: &mut [Tile<K>] = piece.tiles.as_chunks_mut().0.as_chunks_mut().0;
        let force: &[Rows<K>] = piece.force.as_chunks().0.as_chunks().0;
        let stiff: &mut [Rows<K>] = piece.stiff.as_chunks_mut().0.as_chunks_mut().0;
        let damp: &mut [Rows<K>] = piece.damp.as_chunks_mut().0.as_chunks_mut().0;
        let solution: &mut [Rows<K>] = piece.solution.as_chunks_mut().0.as_chunks_mut().0;

        let mut magnitude = Lanes::default();
        for index in 0..tiles.len() {
            fetch(tiles, index);
            fetch(stiff, index);
            let y = &mut tiles[index];
            let accelerations = match solved {
                Solved::NotYet => None,
                Solved::InSolution => {
                    fetch(solution, index);
                    Some(columns(&solution[index]))
                }
                Solved::ByDivision(reciprocals) => {
                    fetch(force, index);
                    let reciprocal = Lanes::padded(&reciprocals[index * LANES..]);
                    let mut solved = columns(&force[index]);
                    for column in &mut solved {
                        *column = *column * reciprocal;
                    }
                    Some(solved)
                }
            };

            let mut x = [[Lanes::default(); 3]; K];
            for part in 0..LANES / S::F64_LANES {
                let mut chain = [[simd.splat_f64s(0.0); 3]; K];
                for m in 0..3 * K {
                    chain[m / 3][m % 3] = y[m / 3][m % 3].get::<S>(part);
                }
                if let Some(solved) = &accelerations {
                    correct(simd, &mut chain, |b| solved[b].get::<S>(part), weights);
                    for m in 0..3 * K {
                        y[m / 3][m % 3].set::<S>(part, chain[m / 3][m % 3]);
                    }
                }
                predict(simd, &mut chain, 3 * K - 3);
                for m in 0..3 * K {
                    x[m / 3][m % 3].set::<S>(part, chain[m / 3][m % 3]);
                }
            }

            magnitude = magnitude + (x[0][0].abs() + x[0][1].abs());
            store(&mut stiff[index], |b| x[b][0] * weights.stiff[0] + x[b][1] * weights.stiff[1]);
            if let Some(weight) = weights.damp {
                store(&mut damp[index], |b| x[b][1] * weight);
            }
            if weights.guess {
                store(&mut solution[index], |b| x[b][2] + x[b][1] * weights.drag);
            }
        }
        magnitude.0.iter().sum()
    }
}

/// Replaces the first `count` derivatives by their Taylor series, one step ahead.
#[inline(always)]
fn predict<S: Simd, const K: usize>(simd: S, chain: &mut [[S::f64s; 3]; K], count: usize) {
    let chain = chain.as_flattened_mut();
    // Loops of a fixed length unroll, which keeps the chain in registers.
    for i in 0..3 * K - 1 {
        // Small terms first.
        let mut tail = simd.mul_f64s(chain[3 * K - 1], simd.splat_f64s(INVERSE_FACTORIAL[3 * K - 1 - i]));
        for back in 2..3 * K {
            let j = 3 * K - back;
            if j > i {
                tail = simd.mul_add_e_f64s(chain[j], simd.splat_f64s(INVERSE_FACTORIAL[j - i]), tail);
            }
        }
        if i < count {
            chain[i] = simd.add_f64s(chain[i], tail);
        }
    }
}

#[inline(always)]
fn correct<S: Simd, const K: usize>(
    simd: S,
    chain: &mut [[S::f64s; 3]; K],
    solved: impl Fn(usize) -> S::f64s,
    weights: &Weights,
) {
    let last = chain[K - 1];
    predict(simd, chain, 3 * K);
    for b in 0..K {
        let x = if b + 1 == K { last } else { chain[b] };
        let [inverse_alpha, beta, gamma] = weights.blocks[b];
        let acceleration = simd.mul_add_e_f64s(x[1], simd.splat_f64s(-weights.drag), solved(b));
        let p = simd.mul_f64s(simd.sub_f64s(acceleration, x[2]), simd.splat_f64s(inverse_alpha));
        for (value, weight) in chain[b].iter_mut().zip([beta, gamma, 1.0]) {
            let sum = simd.mul_add_e_f64s(p, simd.splat_f64s(weight), *value);
            let is_negligible = simd.less_than_f64s(simd.abs_f64s(sum), simd.splat_f64s(NEGLIGIBLE));
            *value = simd.select_f64s(is_negligible, simd.splat_f64s(0.0), sum);
        }
    }
}

#[inline(always)]
fn columns<const K: usize>(rows: &Rows<K>) -> [Lanes; K] {
    let mut columns = [Lanes::default(); K];
    for b in 0..K {
        columns[b] = Lanes::from_fn(|i| rows[i][b]);
    }
    columns
}

#[inline(always)]
fn store<const K: usize>(rows: &mut Rows<K>, column: impl Fn(usize) -> Lanes) {
    let mut columns = [Lanes::default(); K];
    for b in 0..K {
        columns[b] = column(b);
    }
    for i in 0..LANES {
        for b in 0..K {
            rows[i][b] = columns[b].0[i];
        }
    }
}

/// The sum of the magnitudes of `values`. It is NaN if any of them is.
pub(super) fn magnitude(values: &[f64]) -> f64 {
    let task = |values: &[f64]| {
        vectorised(
            #[inline(always)]
            || {
                let (whole, rest) = values.as_chunks();
                let sum =
                    whole.iter().fold(Lanes::padded(rest).abs(), |sum, &lanes| sum + Lanes(lanes).abs());
                sum.0.iter().sum()
            },
        )
    };
    parallel::reduce(values.len() / 2, values.par_chunks(1 << 14), task, f64::add).unwrap_or(0.0)
}
