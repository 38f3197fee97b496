//! What every claim is checked with: the settings, and the constants of the number of steps.

use crate::analysis::Source;
use crate::formula::Expr;
use crate::number::{Ball, bits_for};
use crate::{Algorithm, Cost, Pairs, Result, Transfer};

/// The settings that the claims about one algorithm are checked with.
pub(super) struct Bench<'a> {
    pub settings: &'a Transfer,
    pub algorithm: Algorithm,
    /// The digits that rows show.
    pub shown: u32,
    /// The digits that are computed.
    pub digits: u32,
}

/// The constants of the number of steps, which most claims need.
pub(super) struct Steps {
    pub entropy: Ball,
    pub mu: Ball,
    pub delta2: Ball,
    pub eta: Ball,
    pub eta_on_all_pairs: Ball,
    /// The limit of |Ω_N|/N², which is exp V(0).
    pub size: Ball,
}

impl Bench<'_> {
    pub fn transfer(&self, cost: Cost) -> Transfer {
        let mut transfer = Transfer::new(self.algorithm.into(), cost);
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
        cost: Cost,
        sources: [Source; N],
    ) -> Result<[Ball; N]> {
        let values = self.transfer(cost).combined(&sources, self.digits, Ok)?;
        Ok(std::array::from_fn(|k| values[k].ball().clone()))
    }

    pub fn steps(&self) -> Result<Steps> {
        let sources = [
            Source::Entropy,
            Source::Slope(1),
            Source::Slope(2),
            Source::Intercept(1, Pairs::Coprime),
            Source::Intercept(1, Pairs::All),
            Source::Intercept(0, Pairs::Coprime),
        ];
        let [entropy, mu, delta2, eta, eta_on_all_pairs, size] =
            self.derivatives(Cost::steps(), sources)?;
        Ok(Steps {
            entropy,
            mu,
            delta2,
            eta,
            eta_on_all_pairs,
            size: size.exp(),
        })
    }
}
