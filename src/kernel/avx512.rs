//! The instructions of AVX-512 IFMA.

pub(super) use std::arch::x86_64::*;

/// Compiles functions for those instructions.
macro_rules! avx512 {
    ($($f:item)*) => {$(#[target_feature(enable = "avx512f,avx512dq,avx512ifma")] $f)*};
}
pub(super) use avx512;
