//! Loops on whole numbers that are held exactly in doubles. Each is written once, over the registers
//! of any instruction set.

use std::ops::{Add, Mul, Sub};

/// Adding and subtracting this rounds a number of at most 2^51 to a whole one.
const ROUNDER: f64 = (3u64 << 51) as f64;

pub(super) trait Loop {
    fn run<D: Doubles>(self);
}

/// Four doubles. Every implementation gives the same results.
pub(super) trait Doubles:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn load(lanes: [f64; 4]) -> Self;

    fn lanes(self) -> [f64; 4];

    /// self + a b, where the product and the sum are both doubles.
    fn plus_product(self, a: Self, b: Self) -> Self;

    /// a b − q p for whole numbers below 2^52, where it and `rounded` − q p are below 2^52 in modulus.
    /// `rounded` is the product a b as a double.
    fn rest(a: Self, b: Self, rounded: Self, q: Self, p: Self) -> Self;

    #[inline(always)]
    fn splat(x: f64) -> Self {
        Self::load([x; 4])
    }

    /// The nearest whole numbers, for moduli of at most 2^51.
    #[inline(always)]
    fn nearest(self) -> Self {
        (self + Self::splat(ROUNDER)) - Self::splat(ROUNDER)
    }
}

/// In plain Rust, with no fused multiply-add.
#[derive(Clone, Copy)]
pub(super) struct Plain([f64; 4]);

macro_rules! lanewise {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Plain {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(std::array::from_fn(|l| self.0[l].$method(other.0[l])))
            }
        }
    )*};
}
lanewise!(Add add, Sub sub, Mul mul);

impl Doubles for Plain {
    #[inline(always)]
    fn load(lanes: [f64; 4]) -> Self {
        Self(lanes)
    }

    #[inline(always)]
    fn lanes(self) -> [f64; 4] {
        self.0
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }

    #[inline(always)]
    fn rest(a: Self, b: Self, _: Self, q: Self, p: Self) -> Self {
        let product = |x: Self, y: Self, l: usize| (x.0[l] as i64).wrapping_mul(y.0[l] as i64);
        Self(std::array::from_fn(|l| {
            product(a, b, l).wrapping_sub(product(q, p, l)) as f64
        }))
    }
}
