//! The constants of Theorems 1 and 3, and the identities between them.

use super::bench::{Bench, Steps};
use super::row::{CheckRow, Form};
use super::{closed, figure};
use crate::analysis::Source;
use crate::number::Ball;
use crate::{Algorithm, Cost, Result};

/// The step in w of the central differences of σ, whose relative error is about its square.
const STEP: f64 = 1.0 / 8192.0;
const DIFFERENCE_TOLERANCE: f64 = 1e-5;

/// `row`, which holds a derivative of σ from a jet, with the same derivative from differences.
fn with_difference(row: CheckRow, difference: f64) -> CheckRow {
    let fits =
        (difference / row.computed().ball().re().to_f64() - 1.0).abs() < DIFFERENCE_TOLERANCE;
    row.with_evidence(
        format!("differences of the roots σ(w) give {difference:.5}"),
        fits,
    )
}

impl Bench<'_> {
    /// 2σ′(0) and 2σ″(0) from the roots σ(±h) and σ(0) = 1, with no derivative of the operator.
    fn differences(&self, algorithm: Algorithm, cost: Cost) -> Result<[f64; 2]> {
        let h = self.transfer(algorithm, cost).without_proof();
        let excess = |w: &str| h.sigma(w, 16).map(|sigma| sigma.to_f64() - 1.0);
        let (up, down) = (excess(&STEP.to_string())?, excess(&(-STEP).to_string())?);
        Ok([(up - down) / STEP, 2.0 * (up + down) / STEP.powi(2)])
    }

    /// Theorem 3(c). Its sides come from different solves, and from the closed form of the entropy.
    pub(super) fn theorems(&self, steps: &Steps) -> Result<Vec<CheckRow>> {
        let algorithm = steps.algorithm;
        let row = |labels, form, computed| self.row_of(steps, labels, form, computed);
        let closed_mu = self.form(&format!("2/({})", figure::column(algorithm)[1]))?;
        let mu = &closed_mu.value().clone();
        // The integral of the density over the x whose quotient is 3.
        let frequency = self.form(match algorithm {
            Algorithm::Standard => "ln(1+1/(3*5))/ln(2)",
            Algorithm::Centered => "ln((phi+2/5)*(phi^2-2/7)/((phi+2/7)*(phi^2-2/5)))/ln(phi)",
            Algorithm::Odd => "ln((phi-1/2)*(phi^2-1/4)/((phi-3/4)*(phi^2-1/2)))/(3*ln(phi))",
        })?;
        let sources = [Source::Pressure(0, 1), Source::Pressure(2, 0)];
        let [digit, curvature] = self.derivatives(algorithm, Cost::digit(3)?, sources)?;
        let bits = Cost::binary_length;
        let [mu_c, delta2_c] = self.derivatives(algorithm, bits(), [1, 2].map(Source::Slope))?;
        let sources = [(0, 1), (0, 2), (1, 1)].map(|(i, j)| Source::Pressure(i, j));
        let [mu_hat, delta2_hat, chi] = &self.derivatives(algorithm, bits(), sources)?;
        let variance = mu_hat.powi(2) * &steps.delta2 + mu * delta2_hat + mu.powi(2) * mu_hat * chi;
        let [_, of_steps] = self.differences(algorithm, Cost::steps())?;
        let [slope, of_bits] = self.differences(algorithm, bits())?;
        let identity = |labels, formula, value, computed, difference| {
            let row = row(labels, Form::identity(formula, value), computed);
            row.map(|row| with_difference(row, difference))
        };
        let mut rows = vec![
            row(["mu", "μ = 2σ′(0) of the steps"], closed_mu, &steps.mu)?,
            row(["mu_hat_digit", "μ̂ of the digit 3"], frequency, &digit)?,
            identity(
                ["delta2", "Theorem 3(c), 2σ″(0) of the steps"],
                "2*Lambda_ss/|Lambda_s|^3",
                &(curvature * mu.powi(3)) / 4,
                &steps.delta2,
                of_steps,
            )?,
            identity(
                ["mu_bits", "Theorem 3(c), 2σ′(0) of the bits"],
                "mu*mu_hat",
                mu * mu_hat,
                &mu_c,
                slope,
            )?,
            identity(
                ["delta2_bits", "Theorem 3(c), 2σ″(0) of the bits"],
                "mu_hat^2*delta2+mu*delta2_hat+mu^2*mu_hat*chi",
                variance,
                &delta2_c,
                of_bits,
            )?,
        ];
        if algorithm == Algorithm::Standard {
            let form = closed::mean_binary_length(self.precision());
            rows.push(row(["mu_hat_bits", "μ̂ of the bits"], form, mu_hat)?);
            rows.extend(self.shifted_lattice(steps, &mu_c, &delta2_c)?);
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
        let sources = [Source::Slope(1), Source::Slope(2), Source::Pressure(1, 1)];
        let [mu_c, delta2_c, chi] =
            self.derivatives(steps.algorithm, "bits+sqrt(2)".parse()?, sources)?;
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
