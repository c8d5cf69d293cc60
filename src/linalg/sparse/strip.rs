//! A run of block rows, and its share of a product.

use std::ops::Range;

use crate::linalg::quad::{Quads, with_quads};
use crate::linalg::simd::with_width;

/// How many values ahead of their use they are asked for. The processor's own guess stops at each page.
const AHEAD: usize = 384;

/// A row of blocks. Every block is square and of full size: that of a node which has lost unknowns to
/// supports overlaps its neighbour's, with zeros.
#[derive(Clone, Copy)]
pub(super) struct BlockRow {
    pub(super) first_unknown: u32,
    /// The row starts with this many blocks that stand for themselves alone.
    pub(super) single: u32,
    /// It ends with this many that stand for their mirror images too.
    pub(super) mirrored: u32,
}

#[derive(Default)]
pub(super) struct Strip {
    /// The first row that the strip writes.
    pub(super) start: usize,
    /// The rows that no strip has written before this one runs.
    pub(super) fresh: Range<usize>,
    pub(super) rows: Vec<BlockRow>,
    /// The first unknown of each block.
    pub(super) columns: Vec<u32>,
    /// Each block by rows, or its one factor if it is a multiple of the identity.
    pub(super) values: Vec<f64>,
}

#[inline(always)]
fn window<const B: usize, const W: usize>(block: &[f64], at: usize) -> &[[f64; W]] {
    block[at..at + B * W].as_chunks().0
}

#[inline(always)]
fn window_mut<const B: usize, const W: usize>(block: &mut [f64], at: usize) -> &mut [[f64; W]] {
    block[at..at + B * W].as_chunks_mut().0
}

/// Adds a block of `V` values times `x` to `sums`.
#[inline(always)]
fn gather<S: Quads, const B: usize, const V: usize, const W: usize>(
    simd: S,
    block: &[f64; V],
    x: &[[f64; W]],
    sums: &mut [S::Quad; B],
) {
    for line in 0..V.div_ceil(8) {
        simd.prefetch(block.as_ptr().wrapping_add(AHEAD + 8 * line));
    }
    for r in 0..B {
        if V == 1 {
            sums[r] = simd.add(sums[r], simd.scale(block[0], simd.load(&x[r])));
        } else {
            // A sum of its own keeps the chain from block to block one addition long.
            let mut sum = simd.scale(block[r * B], simd.load(&x[0]));
            for c in 1..B {
                sum = simd.scale_add(block[r * B + c], simd.load(&x[c]), sum);
            }
            sums[r] = simd.add(sums[r], sum);
        }
    }
}

/// Adds the transpose of a block times `x` to `y`.
#[inline(always)]
fn scatter<S: Quads, const B: usize, const V: usize, const W: usize>(
    simd: S,
    block: &[f64; V],
    x: &[S::Quad; B],
    y: &mut [[f64; W]],
) {
    for c in 0..B {
        let mut sum = simd.load(&y[c]);
        if V == 1 {
            sum = simd.scale_add(block[0], x[c], sum);
        } else {
            for r in 0..B {
                sum = simd.scale_add(block[r * B + c], x[r], sum);
            }
        }
        simd.store(sum, &mut y[c]);
    }
}

impl Strip {
    /// Adds the strip's share of the product to `y`, which begins at row `start`.
    pub(super) fn multiply(&self, size: usize, scalar: bool, width: usize, x: &[f64], y: &mut [f64]) {
        if !self.fresh.is_empty() {
            y[(self.fresh.start - self.start) * width..(self.fresh.end - self.start) * width].fill(0.0);
        }
        // A scalar block treats all numbers of a node alike, so they are regrouped into the fewest registers.
        match (scalar, size, size * width) {
            (true, _, 6) => self.run::<2, 1, 3>(width, x, y),
            (true, _, 8) => self.run::<2, 1, 4>(width, x, y),
            (true, _, 9) => self.run::<3, 1, 3>(width, x, y),
            (true, _, 12) => self.run::<3, 1, 4>(width, x, y),
            (true, _, lanes) => with_width!(lanes, W => self.run::<1, 1, W>(width, x, y)),
            (false, 2, _) => with_width!(width, W => self.run::<2, 4, W>(width, x, y)),
            (false, 3, _) => with_width!(width, W => self.run::<3, 9, W>(width, x, y)),
            (false, ..) => with_width!(width, W => self.run::<6, 36, W>(width, x, y)),
        }
    }

    fn run<const B: usize, const V: usize, const W: usize>(&self, width: usize, x: &[f64], y: &mut [f64]) {
        with_quads!(simd => self.kernel::<_, B, V, W>(simd, if V == 1 { width } else { W }, x, y));
    }

    #[inline(always)]
    fn kernel<S: Quads, const B: usize, const V: usize, const W: usize>(
        &self,
        simd: S,
        width: usize,
        x: &[f64],
        y: &mut [f64],
    ) {
        // With `x` cut as `y` is, one bounds check serves both.
        let (start, near) = (self.start as u32, &x[self.start * width..][..y.len()]);
        let (mut columns, mut blocks) = (&self.columns[..], self.values.as_chunks::<V>().0);
        for row in &self.rows {
            let (single, count) = (row.single as usize, (row.single + row.mirrored) as usize);
            let (row_columns, row_blocks) = (&columns[..count], &blocks[..count]);
            (columns, blocks) = (&columns[count..], &blocks[count..]);
            simd.prefetch(columns.as_ptr().wrapping_add(AHEAD / 2));

            let own = (row.first_unknown - start) as usize * width;
            let (mut sums, mut own_x) = ([simd.zero(); B], [simd.zero(); B]);
            for (&j, block) in row_columns[..single].iter().zip(row_blocks) {
                gather(simd, block, window::<B, W>(x, j as usize * width), &mut sums);
            }
            for r in 0..B {
                own_x[r] = simd.load(&window::<B, W>(near, own)[r]);
            }
            for (&j, block) in row_columns[single..].iter().zip(&row_blocks[single..]) {
                let at = (j - start) as usize * width;
                gather(simd, block, window::<B, W>(near, at), &mut sums);
                scatter(simd, block, &own_x, window_mut::<B, W>(y, at));
            }
            for (y, sum) in window_mut::<B, W>(y, own).iter_mut().zip(sums) {
                simd.store(simd.add(simd.load(y), sum), y);
            }
        }
    }
}
