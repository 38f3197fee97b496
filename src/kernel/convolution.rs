//! Cyclic convolution of residues, by the number-theoretic transform.
//!
//! The block j of a level holds a polynomial modulo z^m − w_j², where w_j is the product of the
//! roots of the orders 2^(b + 2) over the bits b of j. A pass splits it into the blocks 4j to 4j + 3.
//! The way back is the transpose of the way there, so it gives n times the result, with z^−1 for z.
//!
//! Between passes all sizes are at most 2.1, and those of the w_j at most 0.6.

use super::choice::Checked;
use super::doubles::{Doubles, Loop, Plain};
use super::residues::{Residues, reduced, times};
use rayon::prelude::*;
use std::sync::LazyLock;

/// The longest block whose levels are done in turn. Two of them fill the first cache.
const LEAF: usize = 256;
/// The shortest piece of work that is worth handing to another thread.
const SHARED: usize = 1 << 12;
/// The bits of j that one table of the w_j covers.
const TABLE_BITS: u32 = 10;

/// w_j is the product of one entry of each.
static TWIDDLES: LazyLock<[Vec<Residues>; 3]> = LazyLock::new(|| {
    [0, 1, 2].map(|part| {
        let mut table = vec![Residues([1.0; 4])];
        for bit in part * TABLE_BITS..(part + 1) * TABLE_BITS {
            let root = Residues::root(bit + 2);
            let more: Vec<_> = table
                .iter()
                .map(|w| Residues::of(times::<Plain>(w.load(), root.load())))
                .collect();
            table.extend(more);
        }
        table
    })
});

/// Replaces a_i by n Σ a_k b_l, over k + l ≡ −i modulo the length n, and spoils b. That length is a
/// power of 2. Sizes are at most 1 before, and 4.2 after.
pub(super) fn convolve(kernel: Checked, a: &mut [Residues], b: &mut [Residues]) {
    let n = a.len();
    assert!(
        n.is_power_of_two() && n.ilog2() <= 3 * TABLE_BITS && b.len() == n,
        "the roots exist"
    );
    #[cfg(feature = "probe")]
    super::row::take_steps(2, 3 * 4 * n / 2 * n.ilog2() as usize);
    if n.ilog2().is_multiple_of(2) {
        return descend(kernel, a, b, 0);
    }
    let halve = |x: &mut [Residues]| {
        let (low, high) = x.split_at_mut(n / 2);
        let pairs = low.par_iter_mut().zip(high).with_min_len(SHARED);
        pairs.for_each(|(x, y)| {
            let (a, b) = (x.load::<Plain>(), y.load());
            (*x, *y) = (Residues::of(a + b), Residues::of(a - b));
        });
    };
    halve(a);
    halve(b);
    descend_all(kernel, a, b, 0, n / 2);
    halve(a);
}

fn descend(kernel: Checked, a: &mut [Residues], b: &mut [Residues], block: usize) {
    if a.len() <= LEAF {
        return kernel.run(Leaf { a, b, block });
    }
    pass::<true>(kernel, a, block);
    pass::<true>(kernel, b, block);
    descend_all(kernel, a, b, 4 * block, a.len() / 4);
    pass::<false>(kernel, a, block);
}

fn descend_all(
    kernel: Checked,
    a: &mut [Residues],
    b: &mut [Residues],
    first: usize,
    length: usize,
) {
    let one = |(k, (a, b))| descend(kernel, a, b, first + k);
    if length < SHARED {
        a.chunks_mut(length)
            .zip(b.chunks_mut(length))
            .enumerate()
            .for_each(one);
    } else {
        a.par_chunks_mut(length)
            .zip(b.par_chunks_mut(length))
            .enumerate()
            .for_each(one);
    }
}

fn pass<const THERE: bool>(kernel: Checked, x: &mut [Residues], block: usize) {
    let quarters = quarters(x);
    if quarters[0].len() <= SHARED {
        return kernel.run(Pass::<THERE> { quarters, block });
    }
    let [a, b, c, d] = quarters.map(|x| x.par_chunks_mut(SHARED));
    let piece = |quarters: (_, _, _, _)| {
        kernel.run(Pass::<THERE> {
            quarters: quarters.into(),
            block,
        })
    };
    (a, b, c, d).into_par_iter().for_each(piece);
}

#[inline(always)]
fn quarters(x: &mut [Residues]) -> [&mut [Residues]; 4] {
    let length = x.len() / 4;
    let (low, high) = x.split_at_mut(2 * length);
    let ((a, b), (c, d)) = (low.split_at_mut(length), high.split_at_mut(length));
    [a, b, c, d]
}

/// The product of the entries of the later tables, which is the same for all of a level of a leaf.
#[inline(always)]
fn coarse<D: Doubles>(j: usize) -> D {
    let [_, middle, high] = &*TWIDDLES;
    times(
        middle[(j >> TABLE_BITS) % (1 << TABLE_BITS)].load(),
        high[j >> (2 * TABLE_BITS)].load(),
    )
}

/// w_j, w_2j and w_2j+1, from the first table and the coarse part of w_2j.
#[inline(always)]
fn twiddles<D: Doubles>(fine: &[Residues], coarse: D, j: usize) -> [D; 3] {
    let place = (2 * j) % (1 << TABLE_BITS);
    let (even, odd) = (
        times(fine[place].load(), coarse),
        times(fine[place + 1].load(), coarse),
    );
    [times(even, even), even, odd]
}

#[inline(always)]
fn butterflies<D: Doubles, const THERE: bool>(
    [p, q, r, s]: [&mut [Residues]; 4],
    [w, even, odd]: [D; 3],
) {
    for (((p, q), r), s) in p.iter_mut().zip(q).zip(r).zip(s) {
        let (a, b, c, d): (D, D, D, D) = (p.load(), q.load(), r.load(), s.load());
        let [a, b, c, d] = if THERE {
            let (x, y, z) = (reduced(a), times(c, w), times(d, w));
            let (u, v) = (times(b + z, even), times(b - z, odd));
            [x + y + u, x + y - u, x - y + v, x - y - v]
        } else {
            let (x, y, u, v) = (a + b, c + d, times(a - b, even), times(c - d, odd));
            [reduced(x + y), u + v, times(x - y, w), times(u - v, w)]
        };
        (*p, *q, *r, *s) = (
            Residues::of(a),
            Residues::of(b),
            Residues::of(c),
            Residues::of(d),
        );
    }
}

struct Pass<'a, const THERE: bool> {
    quarters: [&'a mut [Residues]; 4],
    block: usize,
}

impl<const THERE: bool> Loop for Pass<'_, THERE> {
    #[inline(always)]
    fn run<D: Doubles>(self) {
        let twiddles = twiddles::<D>(&TWIDDLES[0], coarse::<D>(2 * self.block), self.block);
        butterflies::<D, THERE>(self.quarters, twiddles);
    }
}

struct Leaf<'a> {
    a: &'a mut [Residues],
    b: &'a mut [Residues],
    block: usize,
}

impl Loop for Leaf<'_> {
    #[inline(always)]
    fn run<D: Doubles>(self) {
        let Self { a, b, block } = self;
        let (fine, n) = (&TWIDDLES[0], a.len());
        // The level that has `count` blocks keeps its twiddles from the place count/3 on.
        let (mut kept, mut count) = ([[D::splat(0.0); 3]; LEAF / 3], 1);
        while count < n {
            let (coarse, kept) = (
                coarse::<D>(2 * block * count),
                &mut kept[count / 3..][..count],
            );
            for (j, w) in (block * count..).zip(&mut *kept) {
                *w = twiddles::<D>(fine, coarse, j);
            }
            level::<D, true>(a, kept);
            level::<D, true>(b, kept);
            count *= 4;
        }
        for (a, b) in a.iter_mut().zip(&*b) {
            *a = Residues::of(times::<D>(a.load(), reduced(b.load())));
        }
        while count > 1 {
            count /= 4;
            level::<D, false>(a, &kept[count / 3..][..count]);
        }
    }
}

#[inline(always)]
fn level<D: Doubles, const THERE: bool>(x: &mut [Residues], twiddles: &[[D; 3]]) {
    for (x, &w) in x.chunks_exact_mut(x.len() / twiddles.len()).zip(twiddles) {
        butterflies::<D, THERE>(quarters(x), w);
    }
}
