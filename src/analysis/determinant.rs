//! The Fredholm determinant det(I − z H_{s,w}), continued in s, and its zeros.

use super::transfer::Transfer;
use crate::number::{JetOrders, Mag};
use crate::operator::{Parameter, Point};
use crate::pipeline::{Request, Sides, approx_zeros_within, determinant, zero_near, zeros_within};
use crate::{ClosedForm, Cost, Error, IntoClosedForm, Result, Status, Value, limits};
use num_complex::Complex64;
use std::ops::RangeInclusive;

/// All zeros of a determinant in a box, from [`Transfer::zeros`].
#[derive(Clone, Debug)]
pub struct Zeros {
    values: Vec<Value>,
    status: Status,
    poles: Vec<Complex64>,
}

impl Zeros {
    /// By rising imaginary part, then real part, and repeated by multiplicity.
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// Whether their number is proved.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Whether their number is proved. Each of them is then proved too.
    pub fn is_proved(&self) -> bool {
        self.status == Status::Proved
    }

    /// The poles of the operator in the box. A zero that agrees with one to all digits is taken to
    /// cancel it, and the number of zeros is then only estimated.
    pub fn poles(&self) -> &[Complex64] {
        &self.poles
    }
}

impl Transfer {
    /// det(I − z H_{s,w}), with H continued past the edge of convergence. Its poles are refused.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // 1 is an eigenvalue at s = 1.
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.determinant(1, 0, 1, 5)?.to_string(), "0");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn determinant(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        z: impl IntoClosedForm,
        digits: u32,
    ) -> Result<Value> {
        let (s, w, z) = (s.into_closed_form()?, w.into_closed_form()?, multiplier(z)?);
        let request = self.request()?.at(self.point(&s, &w)?, JetOrders::POINT);
        self.run(|| determinant(&request, &z, digits))
    }

    /// The zero in s of det(I − z H_{s,0}) that the secant method finds from `near`, or else the
    /// nearest within about 1/4.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // The first Maass cusp form of the modular group.
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.zero("0.5+9.5i", -1, 6)?.to_string(), "0.50000 + 9.53370i");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn zero(
        &self,
        near: impl IntoClosedForm,
        z: impl IntoClosedForm,
        digits: u32,
    ) -> Result<Value> {
        self.zero_at(near, 0, z, digits)
    }

    /// As [`zero`](Self::zero), for det(I − z H_{s,w}). If the cost grows along an infinite family and w is
    /// not 0, the zero must lie where the series converges.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // The weight m^w of the two quotients 1 and 2, where the first zero is σ(w).
    /// let h = Transfer::new(System::standard().restrict(&"1,2".parse()?)?, Cost::log());
    /// assert_eq!(h.zero_at("0.8", 1, 1, 10)?.to_string(), h.sigma(1, 10)?.to_string());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn zero_at(
        &self,
        near: impl IntoClosedForm,
        w: impl IntoClosedForm,
        z: impl IntoClosedForm,
        digits: u32,
    ) -> Result<Value> {
        let (near, z) = (near.into_closed_form()?, multiplier(z)?);
        require_within(&near, limits::PARAMETER)?;
        let request = self.request_for_zeros(&near, w)?;
        self.run(|| zero_near(&request, &z, digits))
    }

    /// Every zero in s of det(I − z H_{s,0}) in the box `re` × `im`, with a proof that there are no
    /// others. A zero or a pole on the boundary is refused.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let quarters = System::builder(0, 1).branch("x/4").branch("1 - x/4").build()?;
    /// let zeros = Transfer::new(quarters, Cost::steps()).zeros(0..=1, 1..=5, 1, 6)?;
    /// assert!(zeros.is_proved() && zeros.values().len() == 1);
    /// assert_eq!(zeros.values()[0].to_string(), "0.50000 + 4.53236i");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn zeros(
        &self,
        re: RangeInclusive<impl IntoClosedForm>,
        im: RangeInclusive<impl IntoClosedForm>,
        z: impl IntoClosedForm,
        digits: u32,
    ) -> Result<Zeros> {
        self.zeros_with(re, im, z, digits, |_| {})
    }

    /// As [`zeros`](Self::zeros), and calls `found` with each zero as soon as it is enclosed, once for
    /// each time that it counts. That is in no set order, and before the number of zeros is checked.
    pub fn zeros_with(
        &self,
        re: RangeInclusive<impl IntoClosedForm>,
        im: RangeInclusive<impl IntoClosedForm>,
        z: impl IntoClosedForm,
        digits: u32,
        found: impl Fn(&Value) + Sync,
    ) -> Result<Zeros> {
        self.zeros_at(re, im, 0, z, digits, found)
    }

    /// As [`zeros_with`](Self::zeros_with), for det(I − z H_{s,w}). If the cost grows along an infinite family
    /// and w is not 0, the box must lie where the series converges.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let quarters = System::builder(0, 1).branch("x/4").branch("1 - x/4").build()?;
    /// let w: ruelle::ClosedForm = "log(2)".parse()?;
    /// let zeros = Transfer::new(quarters, Cost::steps()).zeros_at("0.5"..="2", 1..=5, w, 1, 6, |_| {})?;
    /// assert_eq!(zeros.values()[0].to_string(), "1.00000 + 4.53236i");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn zeros_at(
        &self,
        re: RangeInclusive<impl IntoClosedForm>,
        im: RangeInclusive<impl IntoClosedForm>,
        w: impl IntoClosedForm,
        z: impl IntoClosedForm,
        digits: u32,
        found: impl Fn(&Value) + Sync,
    ) -> Result<Zeros> {
        let (sides, z) = (Self::sides(re, im)?, multiplier(z)?);
        let request = self.request_for_zeros(&sides[0][0], w)?;
        let found = self.run(|| zeros_within(&request, borrowed(&sides), &z, digits, &found))?;
        Ok(Zeros {
            values: found.zeros,
            status: found.doubt.map_or(Status::Proved, Status::Estimated),
            poles: found.poles,
        })
    }

    /// The same zeros, estimated to about eight digits, and fast enough for thousands of them. Those on
    /// the boundary count as inside. Their number is not proved.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let quarters = System::builder(0, 1).branch("x/4").branch("1 - x/4").build()?;
    /// let zeros = Transfer::new(quarters, Cost::steps()).zeros_f64(0..=1, 1..=100, 1)?;
    /// assert_eq!(zeros.len(), 22);
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn zeros_f64(
        &self,
        re: RangeInclusive<impl IntoClosedForm>,
        im: RangeInclusive<impl IntoClosedForm>,
        z: impl IntoClosedForm,
    ) -> Result<Vec<Complex64>> {
        self.zeros_f64_at(re, im, 0, z)
    }

    /// As [`zeros_f64`](Self::zeros_f64), for det(I − z H_{s,w}).
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let quarters = System::builder(0, 1).branch("x/4").branch("1 - x/4").build()?;
    /// let w: ruelle::ClosedForm = "log(2)".parse()?;
    /// let zeros = Transfer::new(quarters, Cost::steps()).zeros_f64_at("0.5"..="2", 1..=5, w, 1)?;
    /// assert!((zeros[0].re - 1.0).abs() < 1e-8);
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn zeros_f64_at(
        &self,
        re: RangeInclusive<impl IntoClosedForm>,
        im: RangeInclusive<impl IntoClosedForm>,
        w: impl IntoClosedForm,
        z: impl IntoClosedForm,
    ) -> Result<Vec<Complex64>> {
        let (sides, z) = (Self::sides(re, im)?, multiplier(z)?);
        let request = self.request_for_zeros(&sides[0][0], w)?;
        self.run(|| approx_zeros_within(&request, borrowed(&sides), &z))
    }

    /// At w = 0 the cost plays no part, and must not stand in the way of a proof.
    fn request_for_zeros(&self, s: &ClosedForm, w: impl IntoClosedForm) -> Result<Request> {
        let w = w.into_closed_form()?;
        let plain = w.ball(64).is_zero().then(|| self.with_cost(Cost::steps()));
        let h = plain.as_ref().unwrap_or(self);
        let point = Point::new(s, &h.weight(w)?);
        Ok(h.request()?.at(point, JetOrders::POINT))
    }

    /// The ranges of Re s and of Im s in a box.
    fn sides(
        re: RangeInclusive<impl IntoClosedForm>,
        im: RangeInclusive<impl IntoClosedForm>,
    ) -> Result<[[ClosedForm; 2]; 2]> {
        let re = Self::side(re, limits::PARAMETER)?;
        Ok([re, Self::side(im, limits::HEIGHT)?])
    }

    fn side(range: RangeInclusive<impl IntoClosedForm>, most: u32) -> Result<[ClosedForm; 2]> {
        let (lo, hi) = range.into_inner();
        let [lo, hi] = [lo.into_closed_form()?, hi.into_closed_form()?];
        require_within(&lo, most).and(require_within(&hi, most))?;
        let length = hi.ball(256) - lo.ball(256);
        if !(lo.is_real()
            && hi.is_real()
            && length.is_positive()
            && length.abs_lower() > Mag::two_to(-100))
        {
            return Err(Error::Limit("a side of the box is empty, complex or shorter than 1e-30; give two real ends, the lower first".into()));
        }
        Ok([lo, hi])
    }
}

/// Refuses a real part beyond `most`, or an imaginary part beyond the greatest height of a zero.
fn require_within(s: &ClosedForm, most: u32) -> Result<()> {
    let s = s.to_complex64();
    let holds = s.re.abs() <= f64::from(most) && s.im.abs() <= f64::from(limits::HEIGHT);
    holds.then_some(()).ok_or_else(|| {
        Error::Limit(format!(
            "for zeros, |Re s| is limited to {} and |Im s| to {}; choose a smaller s",
            limits::PARAMETER,
            limits::HEIGHT
        ))
    })
}

fn borrowed(sides: &[[ClosedForm; 2]; 2]) -> Sides<'_> {
    sides.each_ref().map(<[_; 2]>::each_ref)
}

fn multiplier(z: impl IntoClosedForm) -> Result<Parameter> {
    let z = Parameter::Exact(z.into_closed_form()?);
    if z.ball(64).size() > Mag::two_to(100) {
        return Err(Error::Limit(
            "|z| is limited to 1e30; choose a smaller z".into(),
        ));
    }
    Ok(z)
}
