//! Rectangles in the complex plane, with sides along the axes.

use num_complex::Complex64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rectangle {
    /// The lower left corner, and the upper right one.
    pub lo: Complex64,
    pub hi: Complex64,
}

impl Rectangle {
    pub fn around(centre: Complex64, half: f64) -> Self {
        Self {
            lo: centre,
            hi: centre,
        }
        .widened(half)
    }

    pub fn widened(self, margin: f64) -> Self {
        let margin = Complex64::new(margin, margin);
        Self {
            lo: self.lo - margin,
            hi: self.hi + margin,
        }
    }

    /// The width and the height, as the parts of one number.
    pub fn diagonal(self) -> Complex64 {
        self.hi - self.lo
    }

    /// Counterclockwise, from the lower left.
    pub fn corners(self) -> [Complex64; 4] {
        let Self { lo, hi } = self;
        [
            lo,
            Complex64::new(hi.re, lo.im),
            hi,
            Complex64::new(lo.re, hi.im),
        ]
    }

    pub fn contains(self, z: Complex64) -> bool {
        (self.lo.re..=self.hi.re).contains(&z.re) && (self.lo.im..=self.hi.im).contains(&z.im)
    }

    /// Cut across the longer side.
    pub fn halves(self) -> [Self; 2] {
        let (Self { lo, hi }, middle) = (self, (self.lo + self.hi) / 2.0);
        let [end, start] = match self.diagonal().re > self.diagonal().im {
            true => [
                Complex64::new(middle.re, hi.im),
                Complex64::new(middle.re, lo.im),
            ],
            false => [
                Complex64::new(hi.re, middle.im),
                Complex64::new(lo.re, middle.im),
            ],
        };
        [Self { lo, hi: end }, Self { lo: start, hi }]
    }
}
