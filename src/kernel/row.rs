//! Rows of limbs, and the operands that every instruction set takes.

pub(crate) const LANES: usize = 8;
pub(crate) const LIMB_BITS: i64 = 52;
pub(super) const LIMB_MASK: i64 = (1 << LIMB_BITS) - 1;
/// The most limbs in a sum. A wider one can only come from a value that has blown up, and gets an
/// infinite radius.
pub(super) const MOST_LIMBS: i64 = 1 << 15;

/// The number of steps of Pascal's triangle between two carries. Each step may double a limb, so limbs
/// of about ±2^51 grow to at most ±2^62.
pub(super) const STEPS: usize = 11;
/// A carry c out of a limb is stored as c + `NO_CARRY`, which is positive.
pub(super) const NO_CARRY: u32 = 1 << 11;
/// Adding this to a signed limb leaves its stored carry in the top 12 bits of the word.
pub(super) const BIAS: i64 = i64::MIN + (1 << 51);
/// The new limb is the low 52 bits of that word, plus the stored carry from the limb below, plus this
/// constant.
pub(super) const UNBIAS: i64 = -(1 << 51) - NO_CARRY as i64;

/// One limb of each lane. Stored limbs are in [0, 2^52); those of a running sum are signed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub(super) struct Row(pub [i64; LANES]);

/// The operands of a truncated product.
#[derive(Clone, Copy)]
pub(super) struct Product<'a> {
    /// The limbs of the first factor, from the lowest up.
    pub a: &'a [Row],
    pub b: &'a [Row],
    /// The lane of `b` that multiplies every lane of `a`, if they are not taken lane by lane.
    pub lane: Option<usize>,
    /// The number of low diagonals that are left out. It is less than the number of limbs of `a`, so
    /// every limb of `b` is used.
    pub skip: usize,
    /// The lanes in which the product is subtracted.
    pub negative: u8,
}

/// The description of a finished sum, whose columns now hold the limbs of its modulus.
pub(super) struct SignAndMagnitude {
    pub negative: u8,
    /// The range of columns that are kept. It leaves out the first column, which only guards the
    /// rounding, and the rows of zeros at both ends.
    pub used: std::ops::Range<usize>,
    /// Whether the first column, which is dropped, was not zero.
    pub inexact: bool,
}

impl SignAndMagnitude {
    /// Describes the columns, where `is_used` says whether a row is not all zero.
    #[inline(always)]
    pub fn new(columns: &[Row], negative: u8, is_used: impl Fn(&Row) -> bool) -> Self {
        let end = columns
            .iter()
            .rposition(&is_used)
            .map_or(1, |last| last + 1);
        let start = columns[1..end]
            .iter()
            .position(&is_used)
            .map_or(end, |first| first + 1);
        Self {
            negative,
            used: start..end,
            inexact: is_used(&columns[0]),
        }
    }
}

/// An array s with −1 in the lanes of `mask` and 0 in the others, so that (x ^ s) − s negates just
/// those lanes.
#[inline(always)]
pub(super) fn signs(mask: u8) -> [i64; LANES] {
    std::array::from_fn(|lane| -i64::from(mask >> lane & 1))
}

/// The limb products, the additions of limbs in Pascal's triangles, the butterflies and the products of doubles so far.
#[cfg(feature = "probe")]
pub(super) static STEPS_TAKEN: [std::sync::atomic::AtomicU64; 4] =
    [const { std::sync::atomic::AtomicU64::new(0) }; 4];

#[cfg(feature = "probe")]
pub(crate) fn take_steps(which: usize, steps: usize) {
    STEPS_TAKEN[which].fetch_add(steps as u64, std::sync::atomic::Ordering::Relaxed);
}

/// Counts the limb products that a truncated product forms.
#[cfg(feature = "probe")]
pub(super) fn count(product: &Product) {
    // The pairs with i + j < skip form a triangle, less what sticks out past either factor.
    let triangle = |side: usize| {
        product.skip.saturating_sub(side) * (product.skip.saturating_sub(side) + 1) / 2
    };
    let (a, b) = (product.a.len(), product.b.len());
    let formed = a * b + triangle(a) + triangle(b) - triangle(0);
    take_steps(0, LANES * formed);
}
