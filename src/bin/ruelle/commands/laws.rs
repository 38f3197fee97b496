//! The constants of the limit laws, cumulants, covariances and the rate of large deviations.

use crate::args::values::{real, whole};
use crate::failure::Outcome;
use crate::job::{Compute, Job};
use crate::report::{Entry, Report};
use clap::Args;
use ruelle::{
    Constant, Cost, Cumulant, Density, Error, Exact, Pairs, Trajectories, Transfer, limits,
};

#[derive(Args)]
pub struct Constants {
    /// mu, delta2, chi, mu_hat, delta2_hat, entropy (the default: all six); eta, delta1, eta_hat, delta1_hat,
    /// lyapunov; of the standard system hensley, porter, norton, khinchin, levy, wirsing, vallee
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

/// The leading constants that exist whatever λ(1, 0) is.
const OF_THE_PRESSURE: [Constant; 4] = [
    Constant::Chi,
    Constant::MuHat,
    Constant::Delta2Hat,
    Constant::Entropy,
];

impl Compute for Constants {
    fn rests_on_the_images(&self) -> bool {
        true
    }

    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let (mut wanted, transfer) = (self.wanted(), job.starting_from(self.density.as_ref()));
        let mut report = Report::default();
        let values = match transfer.constants_of(&wanted, digits) {
            Err(Error::Hypothesis(why)) if self.names.is_empty() && !transfer.system().tiles() => {
                let cause = why.split(';').next().unwrap_or_default();
                report
                    .notes
                    .push(format!("There is no mu or delta2: {cause}."));
                wanted = OF_THE_PRESSURE.into();
                transfer.constants_of(&wanted, digits)?
            }
            values => values?,
        };
        let named = wanted.iter().zip(&values);
        report
            .values
            .extend(named.map(|(name, value)| Entry::new(name, value)));
        if self.pairs.is_none() && wanted.iter().any(|c| *c != c.on(Pairs::All)) {
            report
                .notes
                .push("The pairs are coprime; --pairs all counts every pair.".into());
        }
        let convention = |c: &Constant| Some(format!("{c} is {}.", c.convention()?));
        report.notes.extend(wanted.iter().filter_map(convention));
        if caveats(&wanted).next().is_some() && !transfer.tiles(digits.min(12))? {
            report.notes.extend(caveats(&wanted).map(str::to_owned));
        }
        Ok(report)
    }

    fn is_one_real(&self) -> bool {
        self.wanted().len() == 1
    }
}

/// What the constants mean where the branches do not tile the interval, or have weights.
fn caveats(wanted: &[Constant]) -> impl Iterator<Item = &'static str> {
    let caveats: [(&[Constant], _); 2] = [
        (
            &[Constant::Entropy],
            "The branches do not tile the interval, or have weights: `entropy` is the Lyapunov exponent −Λ_s(1, 0), which is an entropy only if λ(1, 0) = 1 with no weights.",
        ),
        (
            &[Constant::Chi, Constant::MuHat, Constant::Delta2Hat],
            "chi, mu_hat and delta2_hat are derivatives of Λ at (1, 0). With weights or without a tiling they describe the Gibbs measure of s = 1, not a point drawn from a density.",
        ),
    ];
    let due = caveats
        .into_iter()
        .filter(|(of, _)| of.iter().any(|c| wanted.contains(c)));
    due.map(|(_, caveat)| caveat)
}

/// What the total cost is taken over.
#[derive(Args)]
struct Over {
    /// coprime or all [default: coprime]
    #[arg(long)]
    pairs: Option<Pairs>,
    /// Take n steps of a real trajectory, and not the pairs up to N
    #[arg(long, conflicts_with = "pairs")]
    real: bool,
    /// The start density of real trajectories, as a formula in x [default: uniform]
    #[arg(long, value_name = "FORMULA", requires = "real")]
    density: Option<Density>,
}

impl Over {
    fn transfer(&self, job: &Job) -> (Transfer, Trajectories) {
        let on = match self.real {
            true => Trajectories::Real,
            false => self.pairs.unwrap_or_default().into(),
        };
        (job.starting_from(self.density.as_ref()), on)
    }

    fn size(&self) -> &'static str {
        if self.real { "n" } else { "log N" }
    }

    fn report<'a>(&self, lines: impl IntoIterator<Item = (String, &'a Cumulant)>) -> Report {
        let over = match self.real {
            true => "n steps of a real trajectory".to_owned(),
            false => format!("{} pairs up to N", self.pairs.unwrap_or_default()),
        };
        let size = self.size();
        let mut report = Report::default().with_note(format!(
            "On {over}, each is asymptotic to slope · {size} + constant."
        ));
        for (name, line) in lines {
            let entry = |term, value| Entry::new(format!("{name}_{term}"), value);
            report.values.push(entry("slope", line.slope()));
            match line.constant() {
                Ok(constant) => report.values.push(entry("constant", constant)),
                Err(error) => report.notes.push(format!("No constant terms: {error}.")),
            }
        }
        report.notes.dedup();
        report
    }
}

#[derive(Args)]
pub struct Cumulants {
    /// The highest order: 1 is the mean, and 2 the variance
    #[arg(long, value_name = "K", default_value = "4", value_parser = whole(1..=limits::ORDER))]
    order: usize,
    /// Also give the moment polynomials up to that order
    #[arg(long)]
    moments: bool,
    #[command(flatten)]
    over: Over,
}

impl Compute for Cumulants {
    fn rests_on_the_images(&self) -> bool {
        true
    }

    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let (h, on) = self.over.transfer(job);
        // These come first, as they are refused for more systems.
        let mut moments = Vec::new();
        for k in (1..=self.order).filter(|_| self.moments) {
            let polynomial = h.moment_polynomial(k, on, digits)?;
            let entry = |(j, coefficient)| Entry::new(format!("moment_{k}_{j}"), coefficient);
            moments.extend(polynomial.iter().enumerate().map(entry));
        }
        let cumulants = h.cumulants(self.order, on, digits)?;
        let names = (1..).map(|k| format!("kappa_{k}"));
        let mut report = self.over.report(names.zip(&cumulants));
        if self.moments {
            report.values.extend(moments);
            let size = self.over.size();
            report.notes.push(format!(
                "moment_k_j is the coefficient of ({size})^j in the mean of the k-th power of the cost."
            ));
        }
        Ok(report)
    }
}

#[derive(Args)]
pub struct Covariance {
    /// The other cost
    #[arg(long, value_name = "COST")]
    with: Cost,
    #[command(flatten)]
    over: Over,
}

impl Compute for Covariance {
    fn rests_on_the_images(&self) -> bool {
        true
    }

    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let (h, on) = self.over.transfer(job);
        let covariance = h.covariance(&self.with, on, digits)?;
        Ok(self.over.report([("covariance".into(), &covariance)]))
    }
}

#[derive(Args)]
pub struct Rate {
    /// The total cost divided by log N
    #[arg(long, value_parser = real)]
    y: Exact,
    /// coprime or all
    #[arg(long, default_value = "coprime")]
    pairs: Pairs,
}

impl Compute for Rate {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let rate = job.transfer.rate(&self.y, self.pairs, digits)?;
        Ok(Report::single("rate", &rate).with_note(
            "The cost is near y log N with probability N^(-rate + o(1)); the paper proves this for y near μ.",
        ))
    }

    fn is_one_real(&self) -> bool {
        true
    }
}
