//! The floating-point mode during a call.
//!
//! A host may trap on overflow and NaN, as Fortran debug builds do, or flush small numbers to zero. The library
//! computes with infinities and reports them as errors, so a call runs in the default mode. The pool's threads
//! start within a call, and inherit it.

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    /// MXCSR with every trap masked and rounding to nearest.
    pub(super) const DEFAULT: u32 = 0x1f80;
    /// The bits that record exceptions, and control nothing.
    pub(super) const FLAGS: u32 = 0x3f;
    pub(super) type Bits = u32;

    pub(super) fn read() -> Bits {
        let mut bits = 0;
        // SAFETY: this writes the four bytes of `bits` alone.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut bits, options(nostack)) };
        bits
    }

    pub(super) fn write(bits: Bits) {
        // SAFETY: the bits are the mode that Rust assumes, or the host's own as control goes back to it.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const bits, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    /// FPCR with no trap and rounding to nearest.
    pub(super) const DEFAULT: u64 = 0;
    pub(super) const FLAGS: u64 = 0;
    pub(super) type Bits = u64;

    pub(super) fn read() -> Bits {
        let bits;
        // SAFETY: this only reads a register that every process may read.
        unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nostack)) };
        bits
    }

    pub(super) fn write(bits: Bits) {
        // SAFETY: the bits are the mode that Rust assumes, or the host's own as control goes back to it.
        unsafe { asm!("msr fpcr, {}", in(reg) bits, options(nostack)) };
    }
}

/// The host's mode, which comes back when this is dropped.
pub(super) struct HostMode(register::Bits);

impl HostMode {
    /// Sets the default mode. `None` if the host has it already.
    pub(super) fn set_aside() -> Option<Self> {
        let bits = register::read();
        (bits & !register::FLAGS != register::DEFAULT).then(|| {
            register::write(register::DEFAULT);
            Self(bits)
        })
    }
}

impl Drop for HostMode {
    fn drop(&mut self) {
        register::write(self.0);
    }
}
