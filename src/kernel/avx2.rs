//! The kernel for AVX2 with FMA: two fused products of doubles split a 104-bit product exactly.
//!
//! high = fma(a, b, 2^104) holds round(ab / 2^52) in its low bits, and fma(a, b, 2^104 − high) is
//! the signed rest, which adding 1.5 · 2^52 moves into the low bits too.

use super::{LANES, Product, Row, Settled, portable, signs};
use std::arch::x86_64::*;

const HALF: usize = LANES / 2;
/// Limbs of `b` held in registers while `a` streams past them.
const TILE: usize = 4;
const TWO_52: f64 = (1u64 << 52) as f64;
const HIGH: f64 = TWO_52 * TWO_52;
const LOW: f64 = 1.5 * TWO_52;

#[inline]
#[target_feature(enable = "avx2")]
fn load(lanes: &[i64; LANES], half: usize) -> __m256i {
    // SAFETY: the slice is 32 bytes long, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(lanes[half * HALF..][..HALF].as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn doubles(row: &Row, half: usize) -> __m256d {
    let offset = _mm256_set1_pd(TWO_52);
    _mm256_sub_pd(
        _mm256_or_pd(_mm256_castsi256_pd(load(&row.0, half)), offset),
        offset,
    )
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn multiply(columns: &mut [Row], product: &Product) {
    for half in 0..2 {
        let mut end = product.b.len();
        while end >= TILE {
            end -= TILE;
            tile::<TILE>(columns, product, end, half);
        }
        match end {
            3 => tile::<3>(columns, product, 0, half),
            2 => tile::<2>(columns, product, 0, half),
            1 => tile::<1>(columns, product, 0, half),
            _ => {}
        }
    }
}

/// Adds the products of `a` with the limbs `at..at + T` of `b`, in four of the lanes.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn tile<const T: usize>(columns: &mut [Row], product: &Product, at: usize, half: usize) {
    let Product { a, lane, skip, .. } = *product;
    let zero = _mm256_setzero_pd();
    let limb = |i: usize| a.get(i).map_or(zero, |row| doubles(row, half));
    let b: [__m256d; T] = std::array::from_fn(|t| match lane {
        None => doubles(&product.b[at + t], half),
        Some(lane) => _mm256_set1_pd(product.b[at + t].0[lane] as f64),
    });
    let first = skip.saturating_sub(at);
    let mut window: [__m256d; T] = std::array::from_fn(|t| limb(first.wrapping_sub(t + 1)));
    let sign = load(&signs(product.negative), half);
    // The exponent bits that T products leave in a column.
    let bias = (HIGH.to_bits().wrapping_add(LOW.to_bits()))
        .wrapping_mul(T as u64)
        .wrapping_neg();
    let mut high = _mm256_set1_epi64x(HIGH.to_bits().wrapping_mul(T as u64) as i64);
    for (i, column) in (first..).zip(&mut columns[first + at - skip..a.len() + at + T - skip]) {
        for t in (1..T).rev() {
            window[t] = window[t - 1];
        }
        window[0] = limb(i);
        let mut low = _mm256_add_epi64(high, _mm256_set1_epi64x(bias as i64));
        high = _mm256_setzero_si256();
        for t in 0..T {
            let rounded = _mm256_fmadd_pd(window[t], b[t], _mm256_set1_pd(HIGH));
            let rest = _mm256_fmadd_pd(
                window[t],
                b[t],
                _mm256_sub_pd(_mm256_set1_pd(HIGH), rounded),
            );
            high = _mm256_add_epi64(high, _mm256_castpd_si256(rounded));
            low = _mm256_add_epi64(
                low,
                _mm256_castpd_si256(_mm256_add_pd(rest, _mm256_set1_pd(LOW))),
            );
        }
        let signed = _mm256_sub_epi64(_mm256_xor_si256(low, sign), sign);
        let total = _mm256_add_epi64(load(&column.0, half), signed);
        // SAFETY: the slice is 32 bytes long, and the store needs no alignment.
        unsafe { _mm256_storeu_si256(column.0[half * HALF..][..HALF].as_mut_ptr().cast(), total) }
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn add(columns: &mut [Row], limbs: &[Row], negative: u8) {
    portable::add(columns, limbs, negative);
}

#[target_feature(enable = "avx2")]
pub(super) fn carry(columns: &mut [Row]) -> Row {
    portable::carry(columns)
}

#[target_feature(enable = "avx2")]
pub(super) fn settle(columns: &mut [Row]) -> Settled {
    portable::settle(columns)
}
