//! Four lanes of numbers, which hold one row of a block of any width.
//!
//! Sparse kernels multiply a row of a block by one matrix entry at a time, so wider registers would idle.
//! They wait on memory in any case.

use std::array::from_fn;

pub(super) const LANES: usize = 4;

pub(super) trait Quads: Copy {
    type Quad: Copy;

    fn pack(self, lanes: [f64; LANES]) -> Self::Quad;
    fn unpack(self, quad: Self::Quad) -> [f64; LANES];
    fn add(self, a: Self::Quad, b: Self::Quad) -> Self::Quad;
    /// `factor * a`.
    fn scale(self, factor: f64, a: Self::Quad) -> Self::Quad;
    /// `factor * a + b`.
    fn scale_add(self, factor: f64, a: Self::Quad, b: Self::Quad) -> Self::Quad;

    #[inline(always)]
    fn zero(self) -> Self::Quad {
        self.pack([0.0; LANES])
    }

    #[inline(always)]
    fn load<const W: usize>(self, row: &[f64; W]) -> Self::Quad {
        let mut lanes = [0.0; LANES];
        lanes[..W].copy_from_slice(row);
        self.pack(lanes)
    }

    #[inline(always)]
    fn store<const W: usize>(self, quad: Self::Quad, row: &mut [f64; W]) {
        row.copy_from_slice(&self.unpack(quad)[..W]);
    }
}

/// Plain arrays, which the compiler maps to the baseline registers: NEON or SSE2.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Quads for Portable {
    type Quad = [f64; LANES];

    #[inline(always)]
    fn pack(self, lanes: [f64; LANES]) -> Self::Quad {
        lanes
    }

    #[inline(always)]
    fn unpack(self, quad: Self::Quad) -> [f64; LANES] {
        quad
    }

    #[inline(always)]
    fn add(self, a: Self::Quad, b: Self::Quad) -> Self::Quad {
        from_fn(|lane| a[lane] + b[lane])
    }

    #[inline(always)]
    fn scale(self, factor: f64, a: Self::Quad) -> Self::Quad {
        from_fn(|lane| factor * a[lane])
    }

    #[inline(always)]
    fn scale_add(self, factor: f64, a: Self::Quad, b: Self::Quad) -> Self::Quad {
        // Elsewhere a fused multiply-add would be a library call.
        if cfg!(target_arch = "aarch64") {
            from_fn(|lane| factor.mul_add(a[lane], b[lane]))
        } else {
            self.add(self.scale(factor, a), b)
        }
    }
}

#[cfg(target_arch = "x86_64")]
impl Quads for pulp::x86::V3 {
    type Quad = pulp::f64x4;

    #[inline(always)]
    fn pack(self, lanes: [f64; LANES]) -> Self::Quad {
        pulp::cast(lanes)
    }

    #[inline(always)]
    fn unpack(self, quad: Self::Quad) -> [f64; LANES] {
        pulp::cast(quad)
    }

    #[inline(always)]
    fn add(self, a: Self::Quad, b: Self::Quad) -> Self::Quad {
        self.add_f64x4(a, b)
    }

    #[inline(always)]
    fn scale(self, factor: f64, a: Self::Quad) -> Self::Quad {
        self.mul_f64x4(self.splat_f64x4(factor), a)
    }

    #[inline(always)]
    fn scale_add(self, factor: f64, a: Self::Quad, b: Self::Quad) -> Self::Quad {
        self.mul_add_f64x4(self.splat_f64x4(factor), a, b)
    }
}

/// Only the first two lanes, for narrow blocks.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(super) struct Halves(pub(super) pulp::x86::V3);

#[cfg(target_arch = "x86_64")]
impl Quads for Halves {
    type Quad = pulp::f64x2;

    #[inline(always)]
    fn pack(self, lanes: [f64; LANES]) -> Self::Quad {
        pulp::cast([lanes[0], lanes[1]])
    }

    #[inline(always)]
    fn unpack(self, quad: Self::Quad) -> [f64; LANES] {
        [quad.0, quad.1, 0.0, 0.0]
    }

    #[inline(always)]
    fn add(self, a: Self::Quad, b: Self::Quad) -> Self::Quad {
        self.0.add_f64x2(a, b)
    }

    #[inline(always)]
    fn scale(self, factor: f64, a: Self::Quad) -> Self::Quad {
        self.0.mul_f64x2(self.0.splat_f64x2(factor), a)
    }

    #[inline(always)]
    fn scale_add(self, factor: f64, a: Self::Quad, b: Self::Quad) -> Self::Quad {
        self.0.mul_add_f64x2(self.0.splat_f64x2(factor), a, b)
    }
}

/// AVX2 with FMA, which every processor with AVX-512 has too.
#[cfg(target_arch = "x86_64")]
pub(super) fn avx() -> Option<pulp::x86::V3> {
    match super::simd::arch() {
        pulp::Arch::V3(simd) => Some(simd),
        pulp::Arch::V4(simd) => Some(*simd),
        _ => None,
    }
}

/// The bound makes the closure a plain `FnOnce`. Any other is called through a shim, which is not inlined if it
/// is large, and then every vector instruction becomes a call.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn with_avx<R>(simd: pulp::x86::V3, kernel: impl FnOnce() -> R) -> R {
    simd.vectorize(kernel)
}

/// Evaluates `$body` with `$simd` bound to this processor's best [`Quads`] for the first `$lanes` lanes. All
/// that it calls must be `#[inline(always)]`.
macro_rules! with_quads {
    ($lanes:expr, $simd:ident => $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($simd) = $crate::linalg::quad::avx() {
                break 'chosen $crate::linalg::quad::with_avx(
                    $simd,
                    #[inline(always)]
                    || {
                        if const { $lanes <= 2 } {
                            let $simd = $crate::linalg::quad::Halves($simd);
                            $body
                        } else {
                            $body
                        }
                    },
                );
            }
            let $simd = $crate::linalg::quad::Portable;
            break 'chosen $body;
        }
    };
}

pub(super) use with_quads;
