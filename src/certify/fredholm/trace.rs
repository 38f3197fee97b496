//! The trace of a power of H, with its jet in w.
//!
//! An operator is kept as a matrix A and a bound ε on the nuclear norm of the difference. That norm
//! bounds the trace, and that of a product is at most the nuclear norm of one factor times the norm
//! of the other.

use super::matrix::{Matrix, split};
use crate::Result;
use crate::certify::bounded::Bounded;
use crate::control::Control;
use crate::kernel::{Vector, par_map};
use crate::number::{Ball, Jet, JetOrders, Mag};
use crate::operator::Costs;
use crate::plan::tuning::SECTION_GUARD;

#[derive(Clone)]
struct Nuclear {
    columns: Vec<Vector>,
    error: Mag,
}

impl Nuclear {
    fn norm(&self) -> Mag {
        Mag::largest(self.columns.iter().map(|column| column.norm(Mag::ONE)))
    }

    /// Σ a b, to `bits` bits.
    fn sum_of_products(pairs: &[[&Self; 2]], bits: i64, control: &Control) -> Result<Self> {
        let norms: Vec<[Mag; 2]> = pairs.iter().map(|pair| pair.map(Self::norm)).collect();
        let accuracy = Mag::largest(norms.iter().map(|[a, b]| *a * *b))
            .exponent()
            .max(-1 << 40)
            - bits;
        let (one, size) = (Ball::one(), pairs[0][0].columns.len());
        let column = |k: usize| {
            control.check()?;
            let terms = Vec::from_iter(
                pairs
                    .iter()
                    .map(|[a, b]| Vector::mix(&a.columns, &b.columns[k], accuracy)),
            );
            let terms: Vec<_> = terms.iter().map(|term| (&one, term)).collect();
            Ok(split(Vector::combination(&terms, accuracy)))
        };
        let (columns, roundings): (_, Vec<Mag>) = par_map(size, usize::MAX, column)
            .into_iter()
            .collect::<Result<_>>()?;
        let inherited = |([a, b], [of_a, of_b]): (&[&Self; 2], &[Mag; 2])| {
            *of_a * b.error + a.error * (*of_b + b.error)
        };
        let error = pairs
            .iter()
            .zip(&norms)
            .map(inherited)
            .chain(roundings)
            .sum();
        Ok(Self { columns, error })
    }

    fn trace(&self, precision: u32) -> Ball {
        let diagonal = self
            .columns
            .iter()
            .enumerate()
            .map(|(k, column)| column.entry(k, precision));
        diagonal
            .fold(Ball::zero(precision), |sum, entry| sum + entry)
            .to_disc()
            .widened(self.error)
    }
}

/// The product of two jets in w.
fn times(a: &[Nuclear], b: &[Nuclear], bits: i64, control: &Control) -> Result<Vec<Nuclear>> {
    let order = |j: usize| {
        Nuclear::sum_of_products(
            &Vec::from_iter((0..=j).map(|i| [&a[i], &b[j - i]])),
            bits,
            control,
        )
    };
    (0..a.len()).map(order).collect()
}

/// The jet of Tr H^`power`, from the orders of H in w. It is real if `is_real` says that H is.
pub(crate) fn trace(
    orders: &[Bounded<Matrix>],
    power: u32,
    is_real: bool,
    bits: u32,
    control: &Control,
) -> Result<Bounded<Jet>> {
    let nuclear = |matrix: &Bounded<Matrix>| Nuclear {
        columns: matrix.columns.clone(),
        error: matrix.errors.iter().copied().sum::<Mag>() + matrix.later,
    };
    let h = Vec::from_iter(orders.iter().map(nuclear));
    let fine = i64::from(bits) + SECTION_GUARD;
    let mut product = h.clone();
    for place in (0..power.ilog2()).rev() {
        control.report(
            "taking the power",
            1.0 - f64::from(place + 1) / f64::from(power.ilog2()),
        )?;
        product = times(&product, &product, fine, control)?;
        if power >> place & 1 == 1 {
            product = times(&product, &h, fine, control)?;
        }
    }
    let jet = Jet::from_fn(JetOrders::in_w(orders.len() - 1), |alpha| {
        product[alpha.w()].trace(bits + 64)
    });
    Ok(orders[0].map(|_| if is_real { jet.real_part() } else { jet }))
}

impl Bounded {
    /// The cost of a step, if it is the same on all digits.
    pub fn uniform_cost(costs: &Costs, precision: u32) -> Option<Self> {
        Some(Self::new(costs.uniform(precision)?, None))
    }
}

impl Bounded<Jet> {
    /// From the jet of a trace, the mean and the variance of the cost.
    pub fn mean_and_variance(&self) -> [Bounded; 2] {
        let logarithm = self.map(|jet| jet.scaled(&jet.value().recip()).ln());
        [1, 2].map(|order| logarithm.in_w(order))
    }
}
