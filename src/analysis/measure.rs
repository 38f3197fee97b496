//! The Gibbs measure of a real point (s, w), and the mass that it gives to words and intervals.

use super::transfer::Transfer;
use crate::certify::{Bounded, Dominant};
use crate::formula::text::excerpt;
use crate::model::{Real, interval};
use crate::number::JetOrders;
use crate::pipeline::{Request, SpectralProblem, target_bits};
use crate::pipeline::{measure_of_intervals, measure_of_word};
use crate::{ClosedForm, Cost, Error, Exact, IntoClosedForm, Result, Value, limits};

/// The Gibbs measure of a real point (s, w): the invariant probability measure that is the product of the
/// right and left eigenvectors of H there. At (1, 0), on branches that tile the interval, it is the one
/// that has a density. On a reducible graph it lies on the component with the largest λ.
///
/// An *observable* is a formula of x and of its first quotient m, or the text of a [`Cost`]. It may be
/// piecewise, as in `x on 0..1/2; 1 - x on 1/2..1` or `x in low`, and is 0 where no case holds.
///
/// ```
/// use ruelle::{Cost, System, Transfer};
///
/// let h = Transfer::new(System::standard().restrict(&"1,2".parse()?)?, Cost::steps());
/// let mean = h.measure_at(&h.dimension(20)?, 0)?.integrate("x", 10)?;
/// assert!(mean.is_proved() && mean.to_string() == "0.5486809694");
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Measure {
    /// The cost is `steps` and w is 0, unless the cost changes the measure.
    pub(super) transfer: Transfer,
    pub(super) s: ClosedForm,
    pub(super) w: ClosedForm,
}

impl Transfer {
    /// The Gibbs measure of (1, 0).
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let gauss = Transfer::new(System::standard(), Cost::steps()).measure();
    /// assert_eq!(gauss.integrate("x", 10)?.to_string(), "0.4426950409");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn measure(&self) -> Measure {
        Measure {
            transfer: self.with_cost(Cost::steps()),
            s: Exact::from(1).into(),
            w: Exact::from(0).into(),
        }
    }

    /// The Gibbs measure of a real point.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // At s = 0 it is the measure of maximal entropy.
    /// let h = Transfer::new(System::standard().restrict(&"1,2".parse()?)?, Cost::steps());
    /// assert_eq!(h.measure_at(0, 0)?.word(&[2, 1, 1], 3)?.to_string(), "0.125");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn measure_at(&self, s: impl IntoClosedForm, w: impl IntoClosedForm) -> Result<Measure> {
        let (s, w) = (s.into_closed_form()?, w.into_closed_form()?);
        if !(s.is_real() && w.is_real()) {
            return Err(Error::Hypothesis(
                "a Gibbs measure needs real s and w; drop their imaginary parts".into(),
            ));
        }
        Ok(match w.ball(64).is_zero() || self.cost().is_constant() {
            true => Measure {
                s,
                ..self.measure()
            },
            false => Measure {
                transfer: self.clone(),
                s,
                w,
            },
        })
    }

    /// The strongly connected component on which `size` is largest.
    pub(super) fn leading_component(
        &self,
        digits: u32,
        size: impl Fn(&Self, u32) -> Result<Value>,
    ) -> Result<Self> {
        let parts = self.system().components()?.into_iter();
        let mut parts =
            Vec::from_iter(parts.map(|part| self.with_model(part, self.cost().clone())));
        for digits in [8, digits.max(40)] {
            if parts.len() > 1 {
                let sizes = parts
                    .iter()
                    .map(|part| size(part, digits))
                    .collect::<Result<Vec<_>>>()?;
                let is_beaten = |own: &Value| {
                    sizes
                        .iter()
                        .any(|other| (other.number() - own.number()).is_positive())
                };
                let mut beaten = sizes.iter().map(is_beaten);
                parts.retain(|_| beaten.next() == Some(false));
            }
        }
        match <[_; 1]>::try_from(parts) {
            Ok([part]) => Ok(part),
            Err(_) => Err(Error::Tie(
                "two components of the graph have the largest λ, as far as can be told, so that no one measure is its own; keep one of them".into(),
            )),
        }
    }
}

pub(super) fn require_positive(request: &Request) -> Result<()> {
    request.spec.require_positive_weights().map_err(|_| {
        Error::Hypothesis("a measure needs positive weights, and one here is negative, complex or may vanish; ask for the eigenvalue".into())
    })
}

impl Measure {
    /// The operator on the component that carries the measure.
    pub(super) fn support(&self, digits: u32) -> Result<Transfer> {
        target_bits(digits)?;
        let (s, w) = (&self.s, &self.w);
        self.transfer
            .leading_component(digits, |part, digits| part.eigenvalue(s, w, digits))
    }

    pub(super) fn at_point(&self, support: &Transfer, request: Request) -> Result<Request> {
        require_positive(&request)?;
        Ok(request.at(support.point(&self.s, &self.w)?, JetOrders::POINT))
    }

    /// Solves for the eigenfunction, and reads results from it with what `prepare` has made once. They are
    /// expected to be about 2^-`smallness` of the functions that they come from.
    pub(super) fn values<T: Sync>(
        &self,
        (digits, smallness): (u32, usize),
        orders: JetOrders,
        prepare: impl FnOnce(&crate::operator::OperatorSpec) -> Result<T> + Send,
        read: impl Fn(&Dominant, &T) -> Result<Vec<Bounded>> + Sync + Send,
    ) -> Result<Vec<Value>> {
        let support = self.support(digits)?;
        let request = self.at_point(&support, support.request_on_nodes()?)?;
        let point = request.spec.point.clone();
        let bits = target_bits(digits)? + smallness as u32;
        support.run(|| {
            let problem = SpectralProblem::dominant(request.at(point.clone(), orders), bits)?;
            let prepared = prepare(&problem.spec().at(point, JetOrders::POINT))?;
            let mut target = problem.target(digits)?;
            (target.loss, target.depth) = (smallness as u32, target.depth + 2 * smallness as u32);
            problem.values_to(target, |mode| read(mode, &prepared))
        })
    }

    /// The measure of the points whose expansion starts with these quotients, with either sign.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // This is log₂(4/3).
    /// let gauss = Transfer::new(System::standard(), Cost::steps()).measure();
    /// assert_eq!(gauss.word(&[1], 10)?.to_string(), "0.4150374993");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn word(&self, word: &[u64], digits: u32) -> Result<Value> {
        let system = self.transfer.system();
        system.require_branches()?;
        system.require_given_interval("a word")?;
        limits::check("the length of a word", word.len(), 1..=limits::WORD_LENGTH)?;
        for &m in word {
            limits::check("a quotient in a word", m, 0..=limits::QUOTIENT)?;
            if !system
                .graph()
                .rules()
                .any(|rule| rule.quotients.between(m, Some(m + 1)).is_some())
            {
                return Err(Error::Hypothesis(format!(
                    "{m} is no quotient of the system {}; use quotients that it has, with spaces between them",
                    excerpt(system.name())
                )));
            }
        }
        let read = |mode: &Dominant, _: &()| Ok(vec![measure_of_word(&mode.gibbs(), word)?]);
        Ok(self
            .values((digits, word.len() / 2), JetOrders::POINT, |_| Ok(()), read)?
            .swap_remove(0))
    }

    /// The measure of the closed interval between two real numbers, which may be closed forms.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // This is the Cantor function at 1/4.
    /// let thirds = System::builder(0, 1).branch("x/3").branch("(x + 2)/3").build()?;
    /// let cantor = Transfer::new(thirds, Cost::steps()).measure();
    /// assert_eq!(cantor.interval("0", "1/4", 10)?.to_string(), "0.3333333333");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn interval(&self, lo: &str, hi: &str, digits: u32) -> Result<Value> {
        let (system, mut intervals) = (self.transfer.system(), vec![interval([lo, hi])?]);
        if system.require_given_interval("an interval").is_err() {
            intervals = around_circle(&intervals[0], &system.graph().states[0].ends)?;
        }
        let read =
            |mode: &Dominant, _: &()| Ok(vec![measure_of_intervals(&mode.gibbs(), &intervals)?]);
        Ok(self
            .values((digits, 0), JetOrders::POINT, |_| Ok(()), read)?
            .swap_remove(0))
    }
}

/// The translates of an arc that may meet the interval on which a circle was cut open.
fn around_circle([lo, hi]: &[Real; 2], [start, end]: &[Real; 2]) -> Result<Vec<[Real; 2]>> {
    let length = end - start;
    let turns = ((start - lo) / &length)
        .approx_rational()
        .map(|turns| turns.round());
    match turns.filter(|_| !(hi - lo - &length).is_positive()) {
        Some(turns) => Ok(Vec::from_iter((-2..=2).map(|k| {
            let shift = &length * Real::from(turns.clone() + k);
            [lo + &shift, hi + &shift]
        }))),
        None => Err(Error::Hypothesis(
            "the interval is longer than the circle; shorten it".into(),
        )),
    }
}
