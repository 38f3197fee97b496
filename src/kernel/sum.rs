//! Sums of products of packs, cut off at an absolute accuracy, with every error in the radius.
//!
//! With u = 2^(52 unit) the lowest limb that is kept, limb products are formed down to one column
//! below u. Those left out of a product whose shorter factor has L limbs sum to less than
//! (L + 1) u, a cut term to less than u, and the final truncation to less than u.

use super::choice::Checked;
use super::part::Part;
use super::{LANES, LIMB_BITS, Pack, Product, Row, Settled};
use crate::number::{Mag, Tally};
use std::cell::RefCell;

/// The widest sum. A wider one comes from a value that has blown up, and gets an infinite radius.
pub(super) const MOST_LIMBS: i64 = 1 << 15;
/// The 52-bit terms that a signed 64-bit column holds, with room for a carry.
const CAPACITY: usize = 2040;
/// The longest factor whose products fit a column at once.
const CHUNK: usize = 512;

pub(crate) struct Sum {
    re: Columns,
    im: Columns,
    complex: bool,
    radius: Tally,
}

thread_local! {
    /// The memory of finished sums, which are many and short-lived.
    static SPARE: RefCell<Vec<Vec<Row>>> = const { RefCell::new(Vec::new()) };
}

/// A running sum of real lanes, with carries put off.
struct Columns {
    kernel: Checked,
    rows: Vec<Row>,
    /// The place of `rows[0]`, one below the lowest limb that is kept.
    base: i64,
    /// The most terms in a column since the last carry.
    load: usize,
    /// The error so far, in units of the lowest limb that is kept.
    lost: f64,
}

impl Sum {
    /// An empty sum that keeps the bits from about 2^accuracy up.
    pub fn new(accuracy: i64) -> Self {
        Self::on(Checked::current(), accuracy)
    }

    pub(super) fn on(kernel: Checked, accuracy: i64) -> Self {
        let base = accuracy.div_euclid(LIMB_BITS) - 1;
        let columns = || Columns {
            kernel,
            rows: Vec::new(),
            base,
            load: 0,
            lost: 0.0,
        };
        Self {
            re: columns(),
            im: columns(),
            complex: false,
            radius: Tally::new((base + 1) * LIMB_BITS),
        }
    }

    /// Sets the accuracy of an empty sum.
    pub fn aim(&mut self, accuracy: i64) {
        debug_assert!(self.re.rows.is_empty() && self.im.rows.is_empty() && self.re.lost == 0.0);
        self.re.base = accuracy.div_euclid(LIMB_BITS) - 1;
        self.im.base = self.re.base;
        self.radius = Tally::new((self.re.base + 1) * LIMB_BITS);
    }

    pub fn add(&mut self, term: &Pack) {
        self.add_signed(term, 0);
    }

    pub fn sub(&mut self, term: &Pack) {
        self.add_signed(term, u8::MAX);
    }

    fn add_signed(&mut self, term: &Pack, flip: u8) {
        if !term.radius.is_zero() {
            self.radius.add(term.radius, Mag::ONE);
        }
        self.re.add(&term.re, flip);
        if let Some(im) = &term.im {
            self.complex = true;
            self.im.add(im, flip);
        }
    }

    /// Adds a b, lane by lane.
    pub fn add_product(&mut self, a: &Pack, b: &Pack) {
        self.multiply(a, b, None, b.size);
    }

    /// Adds a times one lane of `scalars`. A lane that is exactly 0 stands for an absent term.
    pub fn add_scaled(&mut self, a: &Pack, scalars: &Pack, lane: usize) {
        let size = scalars.size_at(lane);
        if !(size.is_zero() && scalars.radius.is_zero()) {
            self.multiply(a, scalars, Some(lane), size);
        }
    }

    /// `size` bounds the lanes of b that are used.
    #[inline(always)]
    fn multiply(&mut self, a: &Pack, b: &Pack, lane: Option<usize>, size: Mag) {
        if !a.radius.is_zero() {
            self.radius.add(a.radius, size);
        }
        if !b.radius.is_zero() {
            self.radius.add(a.size, b.radius);
            self.radius.add(a.radius, b.radius);
        }
        self.re.multiply(&a.re, &b.re, lane, 0);
        if let Some(a_im) = &a.im {
            self.complex = true;
            self.im.multiply(a_im, &b.re, lane, 0);
        }
        if let Some(b_im) = &b.im {
            self.complex = true;
            self.im.multiply(&a.re, b_im, lane, 0);
            if let Some(a_im) = &a.im {
                self.re.multiply(a_im, b_im, lane, u8::MAX);
            }
        }
    }

    pub fn finish(mut self) -> Pack {
        let mut pack = Pack::default();
        self.finish_into(&mut pack);
        pack
    }

    /// Moves the total into `pack`, reusing its memory, and leaves this sum empty.
    pub fn finish_into(&mut self, pack: &mut Pack) {
        let mut lost = self.re.finish_into(&mut pack.re);
        if std::mem::take(&mut self.complex) {
            lost += self.im.finish_into(pack.im.get_or_insert_default());
        } else {
            pack.im = None;
        }
        pack.radius = self.radius.total(lost);
        self.radius = Tally::new((self.re.base + 1) * LIMB_BITS);
        pack.measure();
    }
}

impl Columns {
    /// Makes room for `terms` more in each column below the place `top`.
    #[inline(always)]
    fn prepare(&mut self, top: i64, terms: usize) -> bool {
        let ready = self.load + terms <= CAPACITY && top - self.base <= self.rows.len() as i64;
        let room = ready || self.make_room(top, terms);
        self.load += terms;
        room
    }

    #[inline(never)]
    fn make_room(&mut self, top: i64, terms: usize) -> bool {
        if top - self.base > MOST_LIMBS {
            self.lost = f64::INFINITY;
            return false;
        }
        if self.load + terms > CAPACITY {
            let carry = self.kernel.carry(&mut self.rows);
            // Folding the carry back keeps a negative sum from growing by a row each time.
            match self.rows.last_mut() {
                Some(last) if carry.0.iter().all(|c| (-1..=0).contains(c)) => {
                    (0..LANES).for_each(|l| last.0[l] += carry.0[l] << LIMB_BITS);
                }
                _ => self.rows.push(carry),
            }
            self.load = 1;
        }
        if self.rows.capacity() == 0 {
            self.rows = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        }
        self.rows.resize(
            self.rows.len().max((top - self.base) as usize),
            Row::default(),
        );
        true
    }

    fn add(&mut self, term: &Part, flip: u8) {
        if term.limbs.is_empty() {
            return;
        }
        let start = term.exponent.max(self.base);
        self.lost += f64::from(u8::from(term.exponent < self.base));
        if start < term.top() && self.prepare(term.top(), 1) {
            let limbs = &term.limbs[(start - term.exponent) as usize..];
            self.kernel.add(
                &mut self.rows[(start - self.base) as usize..],
                limbs,
                term.negative ^ flip,
            );
        }
    }

    #[inline(always)]
    fn multiply(&mut self, a: &Part, b: &Part, lane: Option<usize>, flip: u8) {
        if a.limbs.is_empty() || b.limbs.is_empty() {
            return;
        }
        let b_negative = lane.map_or(b.negative, |lane| (b.negative >> lane & 1).wrapping_neg());
        let negative = a.negative ^ b_negative ^ flip;
        let mut place = a.exponent + b.exponent;
        if place < self.base {
            self.lost += (a.limbs.len().min(b.limbs.len()) + 1) as f64;
        }
        // Limbs of b that reach no column, even with the top limb of a, are passed over.
        let unused =
            (self.base - place - (a.limbs.len() as i64 - 1)).clamp(0, b.limbs.len() as i64);
        place += unused;
        for chunk in b.limbs[unused as usize..].chunks(CHUNK) {
            let top = place + (a.limbs.len() + chunk.len()) as i64;
            if !self.prepare(top, 2 * a.limbs.len().min(chunk.len())) {
                return;
            }
            let (offset, skip) = (
                (place - self.base).max(0) as usize,
                (self.base - place).max(0) as usize,
            );
            let product = Product {
                a: &a.limbs,
                b: chunk,
                lane,
                skip,
                negative,
            };
            #[cfg(feature = "probe")]
            super::count(&product);
            self.kernel
                .multiply(&mut self.rows[offset..][..product.width()], &product);
            place += chunk.len() as i64;
        }
    }

    /// Returns the error in units of the lowest limb.
    fn finish_into(&mut self, part: &mut Part) -> f64 {
        part.limbs.truncate(0);
        part.exponent = self.base + 1;
        part.negative = 0;
        if !self.rows.is_empty() {
            // One more row takes the carries, so that what is carried out of it is only a sign.
            self.rows.push(Row::default());
            let Settled {
                negative,
                used,
                inexact,
            } = self.kernel.settle(&mut self.rows);
            self.lost += f64::from(u8::from(inexact));
            (part.negative, part.exponent) = (negative, self.base + used.start as i64);
            part.limbs.assign(&self.rows[used]);
            self.rows.clear();
        }
        self.load = 0;
        std::mem::take(&mut self.lost)
    }
}

impl Drop for Columns {
    fn drop(&mut self) {
        if self.rows.capacity() > 0 {
            self.rows.clear();
            SPARE.with_borrow_mut(|spare| spare.push(std::mem::take(&mut self.rows)));
        }
    }
}
