//! The real or the imaginary part of a pack: eight real numbers, each as a sign and a magnitude.

use super::limbs::Limbs;
use super::row::{LANES, LIMB_BITS, LIMB_MASK, Row};
use crate::number::Mag;
use gmp_mpfr_sys::gmp::limb_t;
use rug::{Float, Integer, integer::Order};

const RADIX: f64 = (1u64 << LIMB_BITS) as f64;

/// The lane l is ± Σ limbs[i][l] 2^(52 (exponent + i)). The top row of limbs is not all zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Part {
    pub limbs: Limbs,
    pub exponent: i64,
    /// The bit l is set if the lane l is negative.
    pub negative: u8,
}

/// A borrowed view of a part, as the products take it.
#[derive(Clone, Copy)]
pub(super) struct Factor<'a> {
    pub limbs: &'a [Row],
    pub exponent: i64,
    pub negative: u8,
}

impl Part {
    #[inline(always)]
    pub fn factor(&self) -> Factor<'_> {
        Factor {
            limbs: &self.limbs,
            exponent: self.exponent,
            negative: self.negative,
        }
    }

    /// The view for multiplying by one lane: it ends at the top limb of that lane, and has its sign in
    /// all lanes.
    pub fn factor_at(&self, lane: usize) -> Factor<'_> {
        let top = self.limbs.iter().rposition(|row| row.0[lane] != 0);
        Factor {
            limbs: &self.limbs[..top.map_or(0, |top| top + 1)],
            exponent: self.exponent,
            negative: (self.negative >> lane & 1).wrapping_neg(),
        }
    }

    /// The place just above the top limb, so that all lanes are below 2^(52 top).
    pub fn top(&self) -> i64 {
        self.exponent + self.limbs.len() as i64
    }

    /// The numbers n · 2^shift, each given as (n, shift), and cut towards 0 to a multiple of 2^(52
    /// unit).
    pub fn from_integers(lanes: &[(&Integer, i64)], unit: i64) -> Self {
        let present = || lanes.iter().enumerate().filter(|(_, (n, _))| !n.is_zero());
        let top = present()
            .map(|(_, (n, shift))| i64::from(n.significant_bits()) + shift - 1)
            .max();
        let bottom = present()
            .map(|(_, (n, shift))| i64::from(n.find_one(0).unwrap_or(0)) + shift)
            .min();
        let exponent = bottom.map_or(unit, |bit| bit.div_euclid(LIMB_BITS).max(unit));
        let length = top
            .map_or(0, |bit| bit.div_euclid(LIMB_BITS) + 1 - exponent)
            .max(0);
        let mut part = Self {
            limbs: Limbs::zeros(length as usize),
            exponent,
            negative: 0,
        };
        for (lane, (n, shift)) in present() {
            part.negative |= u8::from(n.is_negative()) << lane;
            for (place, row) in (exponent..).zip(part.limbs.iter_mut()) {
                row.0[lane] = limb_at(n.as_limbs(), place * LIMB_BITS - shift);
            }
        }
        part
    }

    /// A part of lanes from other parts. If `sources[l]` is (part, lane, negate), then the lane l of
    /// the result is that lane of that part, negated if `negate` is set.
    pub fn gather(sources: [(&Self, usize, bool); LANES]) -> Self {
        let parts = sources.map(|(part, ..)| part);
        let present = || parts.into_iter().filter(|part| !part.limbs.is_empty());
        let exponent = present().map(|part| part.exponent).min().unwrap_or(0);
        let top = present().map(Self::top).max().unwrap_or(0);
        let mut part = Self {
            limbs: Limbs::zeros((top - exponent) as usize),
            exponent,
            negative: 0,
        };
        for (lane, (source, from, negate)) in sources
            .into_iter()
            .enumerate()
            .filter(|(_, s)| !s.0.limbs.is_empty())
        {
            part.negative |= ((source.negative >> from & 1) ^ u8::from(negate)) << lane;
            for (row, limb) in part.limbs[(source.exponent - exponent) as usize..]
                .iter_mut()
                .zip(source.limbs.iter())
            {
                row.0[lane] = limb.0[from];
            }
        }
        part.trim();
        part
    }

    /// Drops rows of zeros from the top.
    pub fn trim(&mut self) {
        let top = self.limbs.iter().rposition(|row| *row != Row::default());
        self.limbs.truncate(top.map_or(0, |top| top + 1));
    }

    /// One lane exactly, as (n, shift) for n · 2^shift.
    pub fn lane(&self, lane: usize) -> (Integer, i64) {
        let mut words = vec![0u64; self.limbs.len() + 1];
        for (i, row) in self.limbs.iter().enumerate() {
            let bit = i * LIMB_BITS as usize;
            let wide = (row.0[lane] as u128) << (bit % 64);
            words[bit / 64] |= wide as u64;
            words[bit / 64 + 1] |= (wide >> 64) as u64;
        }
        let n = Integer::from_digits(&words, Order::Lsf);
        (n * self.sign(lane), self.exponent * LIMB_BITS)
    }

    /// The modulus of each lane from the top two rows, in units of the top place.
    #[inline]
    fn leading(&self) -> [f64; LANES] {
        match &self.limbs[..] {
            [] => [0.0; LANES],
            [top] => top.0.map(|limb| limb as f64),
            [.., next, top] => std::array::from_fn(|l| top.0[l] as f64 + next.0[l] as f64 / RADIX),
        }
    }

    /// An upper bound on the moduli of all lanes.
    #[inline]
    pub fn sup(&self) -> Mag {
        let Some(top) = self.limbs.len().checked_sub(1) else {
            return Mag::ZERO;
        };
        let largest = self.limbs[top].0.into_iter().fold(0, i64::max);
        // The next limb matters only where the top one is small, and only in lanes that tie on it.
        let next = match top {
            0 => 0,
            _ if largest >> 24 > 0 => LIMB_MASK,
            _ => {
                let ties = (0..LANES).filter(|&l| self.limbs[top].0[l] == largest);
                ties.map(|l| self.limbs[top - 1].0[l]).fold(0, i64::max)
            }
        };
        self.abs_upper(top, largest, next)
    }

    /// An upper bound on the modulus of one lane.
    #[inline(always)]
    pub fn bound(&self, lane: usize) -> Mag {
        let Some(top) = self.limbs.iter().rposition(|row| row.0[lane] != 0) else {
            return Mag::ZERO;
        };
        let next = top
            .checked_sub(1)
            .map_or(0, |next| self.limbs[next].0[lane]);
        self.abs_upper(top, self.limbs[top].0[lane], next)
    }

    /// An upper bound on a number whose nonzero top limb has the index `top`, and is followed by
    /// `next`. The limbs below those add less than 2^-52 of the top one.
    #[inline(always)]
    fn abs_upper(&self, top: usize, limb: i64, next: i64) -> Mag {
        let leading = (limb as f64 + next as f64 / RADIX) * (1.0 + 4.0 * f64::EPSILON);
        Mag::normal(leading, (self.exponent + top as i64) * LIMB_BITS)
    }

    /// The lanes divided by 2^scale, with an error of about 2^-52 of the largest lane.
    pub fn approx(&self, scale: i64) -> [f64; LANES] {
        // The power of 2 is built from its bits, which is exact. The least one stands for 0.
        let exponent = ((self.top() - 1) * LIMB_BITS - scale).clamp(-1023, 900);
        let unit = f64::from_bits(((exponent + 1023) as u64) << 52);
        let leading = self.leading();
        std::array::from_fn(|l| leading[l] * unit * f64::from(self.sign(l)))
    }

    fn sign(&self, lane: usize) -> i32 {
        1 - 2 * i32::from(self.negative >> lane & 1)
    }
}

/// A finite `Float` as (n, shift) for n · 2^shift.
pub(super) fn split(x: &Float) -> (Integer, i64) {
    x.to_integer_exp()
        .map_or((Integer::new(), 0), |(n, shift)| (n, shift.into()))
}

/// The 52 bits from the bit `start` upwards, of the magnitude that has these GMP words. Bits outside
/// it are 0.
#[inline]
pub(super) fn limb_at(words: &[limb_t], start: i64) -> i64 {
    let width = i64::from(limb_t::BITS);
    let (first, offset) = (start.div_euclid(width), start.rem_euclid(width));
    let word = |i: i64| {
        words
            .get((first + i) as usize)
            .map_or(0, |&word| u128::from(word) << (i * width))
    };
    ((0..128 / width).map(word).sum::<u128>() >> offset) as i64 & LIMB_MASK
}
