//! Arithmetic on eight numbers at once, and the small matrix product that most kernels here are made of.
//!
//! Data is laid out in [`Lanes`] on every machine; narrower instruction sets take one in several registers.

use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

/// Compiles `$body` for each instruction set, with `$simd` as its token, and runs the best. All that it calls
/// must be `#[inline(always)]`.
macro_rules! with_simd {
    ($simd:ident => $body:expr) => {
        match $crate::linalg::simd::arch() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4($simd) => $simd.vectorize($crate::iga::forms::lanes::once(
                #[inline(always)]
                || $body,
            )),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($simd) => $simd.vectorize($crate::iga::forms::lanes::once(
                #[inline(always)]
                || $body,
            )),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon($simd) => $simd.vectorize($crate::iga::forms::lanes::once(
                #[inline(always)]
                || $body,
            )),
            _ => {
                let $simd = pulp::Scalar::new();
                $body
            }
        }
    };
}

/// Evaluates `$body` with the constant `$name` equal to `$degree`, which is 0 to `MAX_DEGREE`.
macro_rules! with_degree {
    ($degree:expr, $name:ident => $body:expr) => {
        with_degree!($degree, $name => $body, 0 1 2 3 4 5 6 7 8 9 10)
    };
    ($degree:expr, $name:ident => $body:expr, $($value:literal)+) => {
        match $degree {
            $($value => {
                const $name: usize = $value;
                $body
            })+
            other => unreachable!("a spline of degree {other}"),
        }
    };
}

pub(super) use {with_degree, with_simd};

/// Makes a closure `FnOnce` alone. Any other is called through a shim that keeps the baseline instructions.
#[inline(always)]
pub(super) fn once<R, F: FnOnce() -> R>(kernel: F) -> F {
    kernel
}

#[inline(always)]
pub(super) fn lanes(values: &[f64]) -> &[Lanes] {
    values.as_chunks().0
}

#[inline(always)]
pub(super) fn lanes_mut(values: &mut [f64]) -> &mut [Lanes] {
    values.as_chunks_mut().0
}

/// [`Lanes`] in registers.
#[derive(Clone, Copy)]
pub(super) struct Pack<S> {
    simd: S,
    pub(super) lanes: Lanes,
}

/// Applies a method of `Simd` to each register of the given packs.
macro_rules! by_register {
    ($method:ident, $first:ident $(, $other:ident)*) => {{
        let mut result = $first;
        for register in 0..Self::REGISTERS {
            S::as_mut_simd_f64s(&mut result.lanes).0[register] = $first.simd.$method(
                S::as_simd_f64s(&$first.lanes).0[register] $(, S::as_simd_f64s(&$other.lanes).0[register])*
            );
        }
        result
    }};
}

macro_rules! operators {
    ($($operator:ident $name:ident $method:ident,)+) => {$(
        impl<S: Simd> $operator for Pack<S> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                by_register!($method, self, other)
            }
        }
    )+};
}

operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s,);

impl<S: Simd> Pack<S> {
    const REGISTERS: usize = LANES / S::F64_LANES;

    #[inline(always)]
    pub(super) fn new(simd: S, lanes: &Lanes) -> Self {
        Self { simd, lanes: *lanes }
    }

    #[inline(always)]
    pub(super) fn splat(simd: S, value: f64) -> Self {
        let mut lanes = [0.0; LANES];
        S::as_mut_simd_f64s(&mut lanes).0.fill(simd.splat_f64s(value));
        Self { simd, lanes }
    }

    /// The eight numbers from `at`, which need not be a multiple of eight.
    #[inline(always)]
    pub(super) fn load(simd: S, values: &[f64], at: usize) -> Self {
        Self::new(simd, &lanes(&values[at..at + LANES])[0])
    }

    /// Adds to the eight numbers from `at`.
    #[inline(always)]
    pub(super) fn add_at(self, values: &mut [f64], at: usize) {
        self.add_to(&mut lanes_mut(&mut values[at..at + LANES])[0]);
    }

    #[inline(always)]
    pub(super) fn add_to(self, sum: &mut Lanes) {
        *sum = (self + Self::new(self.simd, sum)).lanes;
    }

    /// `self * factor + sum`.
    #[inline(always)]
    pub(super) fn mul_add(self, factor: Self, sum: Self) -> Self {
        by_register!(mul_add_e_f64s, self, factor, sum)
    }

    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        by_register!(sqrt_f64s, self)
    }

    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        by_register!(abs_f64s, self)
    }

    #[inline(always)]
    pub(super) fn min(self, other: Self) -> Self {
        by_register!(min_f64s, self, other)
    }
}

/// `out[r][c] = sum of factors[r][k] * input[k][c]` over `k`, where an entry of `input` or `out` is [`Lanes`].
///
/// Each entry is summed in the order of `k`, so it does not depend on the other sizes.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub(super) rows: usize,
    pub(super) depth: usize,
    pub(super) columns: usize,
    /// From one `r` to the next, and from one `k` to the next.
    pub(super) factor_steps: [usize; 2],
    pub(super) input_step: usize,
    pub(super) out_step: usize,
    /// Whether to add to `out`.
    pub(super) adds: bool,
}

impl Product {
    /// For arrays without gaps, overwriting `out`.
    pub(super) fn dense(rows: usize, depth: usize, columns: usize) -> Self {
        let (input_step, out_step) = (columns, columns);
        Self { rows, depth, columns, factor_steps: [depth, 1], input_step, out_step, adds: false }
    }

    pub(super) fn run(&self, factors: &[f64], input: &[Lanes], out: &mut [Lanes]) {
        if self.rows == 0 || self.columns == 0 {
            return;
        }
        let last = |count: usize, step: usize| (count - 1).saturating_mul(step);
        assert!(self.depth > 0);
        let [row_step, depth_step] = self.factor_steps;
        assert!(last(self.rows, row_step).saturating_add(last(self.depth, depth_step)) < factors.len());
        assert!(last(self.depth, self.input_step).saturating_add(self.columns) <= input.len());
        assert!(last(self.rows, self.out_step).saturating_add(self.columns) <= out.len());
        with_simd!(simd => self.all_rows(simd, factors, input, out));
    }

    #[inline(always)]
    fn all_rows<S: Simd>(self, simd: S, factors: &[f64], input: &[Lanes], out: &mut [Lanes]) {
        let wide = S::F64_LANES == LANES;
        let mut row = 0;
        while row < self.rows {
            row += match self.rows - row {
                8.. if wide && self.columns == 1 => {
                    self.block::<S, 8, 1>(simd, [row, 0], factors, input, out)
                }
                1 => self.some_rows::<S, 1>(simd, row, factors, input, out),
                2 => self.some_rows::<S, 2>(simd, row, factors, input, out),
                3 | 6 => self.some_rows::<S, 3>(simd, row, factors, input, out),
                5 => self.some_rows::<S, 5>(simd, row, factors, input, out),
                _ => self.some_rows::<S, 4>(simd, row, factors, input, out),
            };
        }
    }

    #[inline(always)]
    fn some_rows<S: Simd, const R: usize>(
        self,
        simd: S,
        row: usize,
        factors: &[f64],
        input: &[Lanes],
        out: &mut [Lanes],
    ) -> usize {
        let mut column = 0;
        while S::F64_LANES == LANES && column + 4 <= self.columns {
            self.block::<S, R, 4>(simd, [row, column], factors, input, out);
            column += 4;
        }
        for column in column..self.columns {
            self.block::<S, R, 1>(simd, [row, column], factors, input, out);
        }
        R
    }

    /// `R` rows of `C` columns, summed in registers. Returns `R`.
    #[inline(always)]
    #[allow(unsafe_code, reason = "a check on each load costs a third of the speed")]
    fn block<S: Simd, const R: usize, const C: usize>(
        self,
        simd: S,
        [row, column]: [usize; 2],
        factors: &[f64],
        input: &[Lanes],
        out: &mut [Lanes],
    ) -> usize {
        debug_assert!(row + R <= self.rows && column + C <= self.columns);
        let mut sums = [[Pack::splat(simd, 0.0); C]; R];
        // SAFETY: the block lies within `rows` and `columns`, and `run` has checked the last index of each array.
        unsafe {
            if self.adds {
                for r in 0..R {
                    for c in 0..C {
                        sums[r][c].lanes = *out.get_unchecked((row + r) * self.out_step + column + c);
                    }
                }
            }
            for k in 0..self.depth {
                let mut values = [Pack::splat(simd, 0.0); C];
                for c in 0..C {
                    values[c].lanes = *input.get_unchecked(k * self.input_step + column + c);
                }
                for r in 0..R {
                    let at = (row + r) * self.factor_steps[0] + k * self.factor_steps[1];
                    let factor = Pack::splat(simd, *factors.get_unchecked(at));
                    for c in 0..C {
                        sums[r][c] = factor.mul_add(values[c], sums[r][c]);
                    }
                }
            }
            for r in 0..R {
                for c in 0..C {
                    *out.get_unchecked_mut((row + r) * self.out_step + column + c) = sums[r][c].lanes;
                }
            }
        }
        R
    }
}
