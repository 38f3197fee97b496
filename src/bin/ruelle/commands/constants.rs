//! The constants of the limit laws.

use super::Compute;
use crate::failure::Outcome;
use crate::job::Job;
use crate::report::{Entry, Report};
use clap::Args;
use ruelle::{Constant, Density, Pairs};

#[derive(Args)]
pub struct Constants {
    /// mu, delta2, chi, mu_hat, delta2_hat, entropy (the default: all six); eta, delta1, eta_hat, delta1_hat
    #[arg(value_name = "NAME", value_delimiter = ',')]
    names: Vec<Constant>,
    /// The pairs of eta and delta1: coprime or all [default: coprime]
    #[arg(long)]
    pairs: Option<Pairs>,
    /// The start density of eta_hat and delta1_hat, as a formula in x [default: uniform]
    #[arg(long, value_name = "FORMULA")]
    density: Option<Density>,
}

impl Constants {
    fn wanted(&self) -> Vec<Constant> {
        let mut wanted = Vec::new();
        for name in &self.names {
            let constant = name.on(self.pairs.unwrap_or_default());
            if !wanted.contains(&constant) {
                wanted.push(constant);
            }
        }
        if wanted.is_empty() {
            wanted.extend(Constant::LEADING);
        }
        wanted
    }
}

impl Compute for Constants {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let (wanted, transfer) = (self.wanted(), job.starting_from(self.density.as_ref()));
        let values = transfer.constants_of(&wanted, digits)?;
        let named = wanted.iter().zip(&values);
        let report = Report::of(named.map(|(name, value)| Entry::new(name, value)));
        let unsaid = self.pairs.is_none() && wanted.iter().any(|c| *c != c.on(Pairs::All));
        Ok(match unsaid {
            true => report.with_note("The pairs are coprime; --pairs all counts every pair."),
            false => report,
        })
    }

    fn is_one_real(&self) -> bool {
        self.wanted().len() == 1
    }
}
