//! What every claim is checked with: the settings, and the constants of the number of steps.

use crate::analysis::Source;
use crate::formula::Expr;
use crate::number::{Ball, bits_for};
use crate::{Algorithm, Cost, Pairs, Result, System, Transfer};

/// The settings that every claim is checked with.
pub(super) struct Bench<'a> {
    pub settings: &'a Transfer,
    /// The digits that rows show.
    pub shown: u32,
    /// The digits that are computed.
    pub digits: u32,
}

/// The constants of the number of steps, which most claims need.
pub(super) struct Steps {
    pub algorithm: Algorithm,
    pub entropy: Ball,
    pub mu: Ball,
    pub delta2: Ball,
    pub eta: Ball,
    pub eta_on_all_pairs: Ball,
    /// The limit of |Ω_N|/N², which is exp V(0).
    pub size: Ball,
}

impl Bench<'_> {
    pub fn transfer(&self, algorithm: Algorithm, cost: Cost) -> Transfer {
        let system = match algorithm {
            Algorithm::Standard => System::standard(),
            Algorithm::Centered => System::centered(),
            Algorithm::Odd => System::odd(),
        };
        let mut transfer = Transfer::new(system, cost);
        transfer.proof = self.settings.proof;
        transfer.budget = self.settings.budget;
        transfer.pool = self.settings.pool.clone();
        transfer.control = self.settings.control.quiet();
        transfer
    }

    pub fn precision(&self) -> u32 {
        bits_for(self.digits) + 64
    }

    /// The value of a closed form is read from its text, so that the two cannot differ.
    pub fn evaluate(&self, formula: &str, x: Option<&Ball>) -> Result<Ball> {
        Expr::parse(formula)?.ball(self.precision(), x)
    }

    pub fn derivatives<const N: usize>(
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

    pub fn steps(&self, algorithm: Algorithm) -> Result<Steps> {
        let sources = [
            Source::Entropy,
            Source::Slope(1),
            Source::Slope(2),
            Source::Intercept(1, Pairs::Coprime),
            Source::Intercept(1, Pairs::All),
            Source::Intercept(0, Pairs::Coprime),
        ];
        let [entropy, mu, delta2, eta, eta_on_all_pairs, size] =
            self.derivatives(algorithm, Cost::steps(), sources)?;
        Ok(Steps {
            algorithm,
            entropy,
            mu,
            delta2,
            eta,
            eta_on_all_pairs,
            size: size.exp(),
        })
    }
}
