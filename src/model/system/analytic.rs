//! Branches given as code, and the numerical checks that they can be put to.

use rug::{Float, Rational};

/// The working precision of the checks.
const PRECISION: u32 = 128;
/// Points closer than 2^−TOLERANCE_BITS of the interval's length count as the same.
const TOLERANCE_BITS: u32 = 80;
/// Steps of the grid on which a branch is inspected.
const GRID: u32 = 64;

/// An inverse branch that is analytic around the interval. Results from it are estimated.
///
/// The k-th analytic branch of a system has the digit (k, +), from k = 1.
///
/// ```
/// use rug::Float;
/// use ruelle::{AnalyticBranch, System};
///
/// /// The inverse branches of the doubling map.
/// struct Half(u32);
///
/// impl AnalyticBranch for Half {
///     fn map(&self, x: &Float) -> Float {
///         (x.clone() + self.0) / 2
///     }
///     fn derivative(&self, x: &Float) -> Float {
///         Float::with_val(x.prec(), 0.5)
///     }
/// }
///
/// let doubling = System::builder(0, 1).analytic(Half(0)).analytic(Half(1)).build()?;
/// # Ok::<(), ruelle::Error>(())
/// ```
pub trait AnalyticBranch: Send + Sync {
    /// h(x), to the precision of `x`.
    fn map(&self, x: &Float) -> Float;
    /// h′(x), to the precision of `x`.
    fn derivative(&self, x: &Float) -> Float;
}

/// The relative error that the checks allow.
pub(super) fn tolerance() -> Rational {
    Rational::from(1) >> TOLERANCE_BITS
}

/// h(x) and h′(x), if both are numbers of a sane size.
pub(super) fn probe(branch: &dyn AnalyticBranch, x: &Rational) -> Option<(Rational, Rational)> {
    let x = Float::with_val(PRECISION + crate::formula::height(x) as u32, x);
    let exact = |y: Float| match y.get_exp() {
        Some(..-4096) => Some(Rational::new()),
        Some(4096..) => None,
        _ => y.to_rational(),
    };
    Some((exact(branch.map(&x))?, exact(branch.derivative(&x))?))
}

/// Says what is wrong with `branch`, as far as a grid shows.
pub(super) fn inspect(branch: &dyn AnalyticBranch, [lo, hi]: &[Rational; 2]) -> Result<(), String> {
    let length = hi.clone() - lo;
    let slack = tolerance() * &length;
    let at = |x: &Rational| {
        probe(branch, x).ok_or_else(|| {
            format!(
                "is not finite at {}; shrink the interval to avoid that point",
                x.to_f64()
            )
        })
    };
    let increasing = at(lo)?.1 > 0;
    for k in 0..=GRID {
        let x = length.clone() * k / GRID + lo;
        let ((y, slope), shown) = (at(&x)?, x.to_f64());
        if y.clone() + &slack < *lo || y.clone() - &slack > *hi {
            let y = y.to_f64();
            return Err(format!(
                "leaves the interval: it maps {shown} to {y}; widen the interval"
            ));
        }
        if slope.is_zero() || (slope > 0) != increasing {
            return Err(format!(
                "is degenerate: its slope vanishes near {shown}; make it monotone"
            ));
        }
        let step: Rational = (length.clone() >> 48u32) * if k == GRID { -1 } else { 1 };
        let secant = (at(&(x + &step))?.0 - y) / step;
        if ((secant / slope).to_f64() - 1.0).abs() > 1e-6 {
            return Err(format!(
                "has a derivative that does not match its map at {shown}; \
                 check both, and compute them to the precision of x"
            ));
        }
    }
    // h(x) − x changes sign on the interval, so bisection finds a fixed point.
    let (mut left, mut width) = (lo.clone(), length);
    for _ in 0..TOLERANCE_BITS {
        width >>= 1u32;
        let middle = left.clone() + &width;
        if at(&middle)?.0 > middle {
            left = middle;
        }
    }
    // A neutral point is a multiple root, and so is found to only part of the precision.
    if at(&left)?.1.to_f64().abs() > 1.0 - 1e-12 {
        return Err(format!(
            "has a neutral or repelling fixed point at {:.6}; induce the map away from that point",
            left.to_f64()
        ));
    }
    Ok(())
}
