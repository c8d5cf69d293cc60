//! Products with compressed sparse rows.

use rayon::prelude::*;

use super::simd::{vectorised, with_width};
use super::symmetry::Asymmetry;
use super::{Csr, Kernel, Storage, entries, parallel};
use crate::error::Result;

const PIECE_ROWS: usize = 1024;

pub(super) struct Sparse {
    matrix: Csr,
    asymmetry: Option<Asymmetry>,
}

impl Sparse {
    pub(super) fn new(matrix: Csr, asymmetry: Option<Asymmetry>) -> Self {
        Self { matrix, asymmetry }
    }

    #[inline(always)]
    fn rows<const W: usize>(&self, first: usize, x: &[f64], y: &mut [f64]) {
        let x = x.as_chunks::<W>().0;
        for (i, y) in (first..).zip(y.as_chunks_mut::<W>().0) {
            let (columns, values) = entries::row(&self.matrix, i);
            let mut sum = [0.0; W];
            for (&j, value) in columns.iter().zip(values) {
                for c in 0..W {
                    sum[c] += value * x[j as usize][c];
                }
            }
            *y = sum;
        }
    }
}

impl Kernel for Sparse {
    fn size(&self) -> usize {
        self.matrix.rows()
    }

    fn storage(&self) -> Storage {
        Storage::Csr
    }

    fn apply(&self, width: usize, x: &[f64], y: &mut [f64]) -> Result<()> {
        parallel::for_each(
            self.matrix.nnz(),
            y.par_chunks_mut(PIECE_ROWS * width).enumerate(),
            |(piece, y)| {
                with_width!(width, W => vectorised(#[inline(always)] || self.rows::<W>(piece * PIECE_ROWS, x, y)));
            },
        );
        Ok(())
    }

    fn diagonal(&self) -> Option<Vec<f64>> {
        Some(entries::diagonal(&self.matrix))
    }

    fn assemble(&self) -> Result<Csr> {
        Ok(self.matrix.clone())
    }

    fn asymmetry(&self) -> Option<Asymmetry> {
        self.asymmetry
    }
}
