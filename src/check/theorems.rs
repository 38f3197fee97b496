//! The constants of Theorems 1 and 3, and the identities between them.

use super::row::Form;
use super::{Bench, CheckRow, closed, figure};
use crate::analysis::Source;
use crate::number::Ball;
use crate::{Algorithm, Cost, Pairs, Result};

/// The constants of the number of steps, which most claims need.
pub(super) struct Steps {
    pub algorithm: Algorithm,
    pub entropy: Ball,
    /// Λ_ss(1, 0).
    curvature: Ball,
    pub mu: Ball,
    pub delta2: Ball,
    pub eta: Ball,
    eta_on_all_pairs: Ball,
    /// The limit of |Ω_N|/N², which is exp V(0).
    pub size: Ball,
}

/// μ(c), δ²(c), μ̂(c), δ̂²(c) and χ(c).
const LEADING: [Source; 5] = [
    Source::Slope(1),
    Source::Slope(2),
    Source::Pressure(0, 1),
    Source::Pressure(0, 2),
    Source::Pressure(1, 1),
];

impl Bench<'_> {
    pub(super) fn derivatives<const N: usize>(
        &self,
        algorithm: Algorithm,
        cost: Cost,
        sources: [Source; N],
    ) -> Result<[Ball; N]> {
        let values = self
            .transfer(algorithm, cost)
            .combined(&sources, self.digits, Ok)?;
        Ok(std::array::from_fn(|k| values[k].ball().clone()))
    }

    pub(super) fn steps(&self, algorithm: Algorithm) -> Result<Steps> {
        let sources = [
            Source::Entropy,
            Source::Pressure(2, 0),
            Source::Slope(1),
            Source::Slope(2),
            Source::Intercept(1, Pairs::Coprime),
            Source::Intercept(1, Pairs::All),
            Source::Intercept(0, Pairs::Coprime),
        ];
        let [entropy, curvature, mu, delta2, eta, eta_on_all_pairs, size] =
            self.derivatives(algorithm, Cost::steps(), sources)?;
        Ok(Steps {
            algorithm,
            entropy,
            curvature,
            mu,
            delta2,
            eta,
            eta_on_all_pairs,
            size: size.exp(),
        })
    }

    /// A row whose name and claim say which algorithm it is about.
    pub(super) fn row_of(
        &self,
        steps: &Steps,
        [name, claim]: [&str; 2],
        form: Form,
        computed: &Ball,
    ) -> Result<CheckRow> {
        let algorithm = steps.algorithm;
        let labels = [
            &format!("{name}_{algorithm}"),
            &format!("{algorithm}: {claim}"),
        ];
        self.row(labels.map(String::as_str), form, computed)
    }

    pub(super) fn theorems(&self, steps: &Steps) -> Result<Vec<CheckRow>> {
        let (algorithm, mu) = (steps.algorithm, &steps.mu);
        let row = |labels, form, computed| self.row_of(steps, labels, form, computed);
        // The integral of the density over the x whose quotient is 3.
        let frequency = match algorithm {
            Algorithm::Standard => "ln(1+1/(3*5))/ln(2)",
            Algorithm::Centered => "ln((phi+2/5)*(phi^2-2/7)/((phi+2/7)*(phi^2-2/5)))/ln(phi)",
            Algorithm::Odd => "ln((phi-1/2)*(phi^2-1/4)/((phi-3/4)*(phi^2-1/2)))/(3*ln(phi))",
        };
        let [digit] = self.derivatives(algorithm, Cost::digit(3)?, [Source::Pressure(0, 1)])?;
        let bits = self.derivatives(algorithm, Cost::binary_length(), LEADING)?;
        let [mu_c, delta2_c, mu_hat, delta2_hat, chi] = &bits;
        let variance = mu_hat.powi(2) * &steps.delta2 + mu * delta2_hat + mu.powi(2) * mu_hat * chi;
        let mut rows = vec![
            row(
                ["mu", "μ = 2σ′(0) of the steps"],
                self.form(&format!("2/({})", figure::column(algorithm)[1]))?,
                mu,
            )?,
            row(
                ["mu_hat_digit", "μ̂ of the digit 3"],
                self.form(frequency)?,
                &digit,
            )?,
            row(
                ["delta2", "Theorem 3(c), 2σ″(0) of the steps"],
                Form::identity(
                    "2*Lambda_ss/|Lambda_s|^3",
                    steps.curvature.shifted(1) / steps.entropy.powi(3),
                ),
                &steps.delta2,
            )?,
            row(
                ["mu_bits", "Theorem 3(c), 2σ′(0) of the bits"],
                Form::identity("mu*mu_hat", mu * mu_hat),
                mu_c,
            )?,
            row(
                ["delta2_bits", "Theorem 3(c), 2σ″(0) of the bits"],
                Form::identity("mu_hat^2*delta2+mu*delta2_hat+mu^2*mu_hat*chi", variance),
                delta2_c,
            )?,
        ];
        if algorithm == Algorithm::Standard {
            let form = closed::mean_binary_length(self.precision());
            rows.push(row(["mu_hat_bits", "μ̂ of the bits"], form, mu_hat)?);
            rows.extend(self.shifted_lattice(steps, mu_c, delta2_c)?);
        }
        Ok(rows)
    }

    /// Section 5.4, for the cost c = d + L₀ with d the bits and L₀ = √2.
    fn shifted_lattice(
        &self,
        steps: &Steps,
        mu_d: &Ball,
        delta2_d: &Ball,
    ) -> Result<[CheckRow; 2]> {
        let Steps { mu, delta2, .. } = steps;
        let shift = self.evaluate("sqrt(2)", None)?;
        let [mu_c, delta2_c, _, _, chi] =
            self.derivatives(steps.algorithm, "bits+sqrt(2)".parse()?, LEADING)?;
        let cross = chi * mu.powi(2) + (&mu_c / mu * delta2).shifted(1);
        let variance = delta2_c + shift.powi(2) * delta2 - &shift * cross;
        Ok([
            self.row_of(
                steps,
                ["shifted_mu", "μ(c − L₀) for c = bits + √2"],
                Form::identity("mu(c)-mu*L0", mu_c - mu * shift),
                mu_d,
            )?,
            self.row_of(
                steps,
                ["shifted_delta2", "δ²(c − L₀) for c = bits + √2"],
                Form::identity(
                    "delta2(c)+L0^2*delta2-L0*(chi(c)*mu^2+2*mu(c)/mu*delta2)",
                    variance,
                ),
                delta2_d,
            )?,
        ])
    }

    /// Khinchin's, Porter's and Norton's constants, from the standard algorithm.
    pub(super) fn classical(&self, steps: &Steps) -> Result<[CheckRow; 3]> {
        let [log] = self.derivatives(steps.algorithm, Cost::log(), [Source::Pressure(0, 1)])?;
        let [porter, norton] = closed::porter_and_norton(self.precision());
        Ok([
            self.row(
                ["khinchin", "Khinchin's constant, exp μ̂(log)"],
                closed::khinchin(self.precision()),
                &log.exp(),
            )?,
            self.row(
                ["porter", "Porter's constant, η + 1 + μ/2"],
                porter,
                &(&(&steps.eta + steps.mu.shifted(-1)) + 1),
            )?,
            self.row(
                ["norton", "Norton's constant, η + 1/2 on all pairs"],
                norton,
                &(&steps.eta_on_all_pairs + Ball::new(2, 0.5)),
            )?,
        ])
    }
}
