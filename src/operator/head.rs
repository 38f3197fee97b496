//! The head: the branches that are summed one by one.

use super::Sizes;
use super::weights::Term;
use crate::kernel::{LANES, Pack, Sum, Vector};
use crate::number::{Mag, Order};

/// The head at eight nodes.
pub(super) struct Head {
    terms: Vec<Term>,
    /// Σ_h weight · T_k(h) for each k, if it is stored.
    row: Option<Vec<Pack>>,
}

impl Head {
    pub fn new(terms: Vec<Term>) -> Self {
        Self { terms, row: None }
    }

    /// A bound on the sum of the weights.
    pub fn mass(&self) -> Mag {
        self.terms.iter().map(|term| term.in_s[0].above()).sum()
    }

    /// Stores the row, each entry only as accurately as its coefficient needs. An error δ in a
    /// step of U_{k+1} = 2y U_k − U_{k−1} has grown to at most (k + 1) δ by step k.
    pub fn store(&mut self, sizes: &Sizes, scale: i64) {
        let guard = 2 * i64::from(sizes.inputs.ilog2()) - 4;
        let mut states: Vec<[Pack; 3]> = self.terms.iter().map(|_| Default::default()).collect();
        let (mut step, mut total, mut errors) = (Sum::new(0), Sum::new(0), Mag::ZERO);
        let mut entry = |k: usize| {
            let accuracy = scale - sizes.taper(k) - guard;
            step.aim(accuracy);
            total.aim(accuracy);
            for (term, [before, last, next]) in self.terms.iter().zip(&mut states) {
                match k {
                    0 => step.add(&term.in_s[0]),
                    1 => step.add_product(last, &term.values),
                    _ => {
                        step.add_product(last, &term.twice);
                        step.sub(before);
                    }
                }
                step.finish_into(next);
                errors += next.take_radius();
                total.add(next);
                std::mem::swap(before, last);
                std::mem::swap(last, next);
            }
            let mut entry = Pack::default();
            total.finish_into(&mut entry);
            entry.widened(errors * Mag::new((k + 1) as f64))
        };
        self.row = Some((0..sizes.inputs).map(&mut entry).collect());
    }

    /// Adds the head of H g from the stored row. Returns false if there is none for so long a g.
    pub fn add_stored(&self, g: &Vector, sum: &mut Sum) -> bool {
        let Some(row) = self.row.as_ref().and_then(|row| row.get(..g.used())) else {
            return false;
        };
        for (k, entry) in row.iter().enumerate() {
            sum.add_scaled(entry, &g[k / LANES], k % LANES);
        }
        true
    }

    /// Adds the head of H_α g to the sum of each order α. `coefficients` has those of g in every
    /// lane; g is evaluated to within about 2^accuracy.
    pub fn add_jet(&self, coefficients: &[Pack], accuracy: i64, sums: &mut [(Order, Sum)]) {
        for term in &self.terms {
            let value = clenshaw(coefficients, term, accuracy);
            let bits = value.size().exponent() - accuracy;
            let highest = sums.iter().map(|(order, _)| order.1).max().unwrap_or(0);
            let with_cost: Vec<Pack> = term.in_w[1..=highest]
                .iter()
                .map(|power| value.times(power, bits))
                .collect();
            for ((i, j), sum) in &mut *sums {
                sum.add_product(
                    &term.in_s[*i],
                    if *j == 0 { &value } else { &with_cost[*j - 1] },
                );
            }
        }
    }
}

/// g at the values of a branch. An error in a step acts as an error in c_k, and |T_k| ≤ 1.
fn clenshaw(coefficients: &[Pack], term: &Term, accuracy: i64) -> Pack {
    let [mut after, mut next, mut step]: [Pack; 3] = Default::default();
    let (mut sum, mut errors) = (Sum::new(accuracy), Mag::ZERO);
    for (k, coefficient) in coefficients.iter().enumerate().rev() {
        sum.add_product(if k == 0 { &term.values } else { &term.twice }, &next);
        sum.sub(&after);
        sum.add(coefficient);
        sum.finish_into(&mut step);
        errors += step.take_radius();
        std::mem::swap(&mut after, &mut next);
        std::mem::swap(&mut next, &mut step);
    }
    next.widened(errors)
}
