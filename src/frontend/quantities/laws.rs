//! The constants of the limit laws, cumulants, covariances and the rate of large deviations.

use super::measure;
use crate::Constant::{Chi, Delta1, Delta1Hat, Delta2Hat, Entropy, Eta, EtaHat, MuHat};
use crate::frontend::args::{Derivative, real, refuse, whole};
use crate::frontend::job::{Compute, Job};
use crate::frontend::report::{Entry, Report};
use crate::{
    Constant, Cost, Cumulant, Density, Error, Exact, Pairs, Result, Trajectories, Transfer, limits,
};
use clap::Args;

#[derive(Args)]
pub struct Constants {
    /// mu, delta2, chi, mu_hat, delta2_hat, entropy (the default: all six); eta, delta1, eta_hat, delta1_hat,
    /// lyapunov; of the standard system hensley, porter, norton, khinchin, levy, wirsing, vallee; of the binary
    /// gcd brent; of bit operations and large costs mean_coefficient, variance_coefficient, tail_coefficient
    #[arg(value_name = "NAME", value_delimiter = ',')]
    names: Vec<Constant>,
    /// The pairs of eta and delta1: coprime or all [default: coprime]
    #[arg(long)]
    pairs: Option<Pairs>,
    /// The start density of eta_hat and delta1_hat, as a formula in x [default: uniform]
    #[arg(long, value_name = "FORMULA")]
    density: Option<Density>,
    #[command(flatten)]
    derivative: Derivative,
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
        wanted
    }
}

/// The leading constants that exist whatever λ(1, 0) is.
const OF_THE_PRESSURE: [Constant; 4] = [Chi, MuHat, Delta2Hat, Entropy];

impl Compute for Constants {
    fn needs_disjoint_images(&self) -> bool {
        true
    }

    fn compute(&self, job: &Job) -> Result<Report> {
        let (mut wanted, transfer) = (self.wanted(), job.starting_from(self.density.as_ref()));
        if wanted.is_empty() {
            wanted = transfer.leading_constants()?;
        }
        let has_pairs = wanted.iter().any(|c| matches!(c, Eta(_) | Delta1(_)));
        let has_density = wanted.contains(&EtaHat) || wanted.contains(&Delta1Hat);
        if self.pairs == Some(Pairs::All) && !has_pairs {
            return refuse(
                "only eta and delta1 depend on --pairs; ask for one of them, or leave it out",
            );
        } else if self.density.is_some() && !has_density {
            return refuse(
                "only eta_hat and delta1_hat depend on --density; ask for one of them, or leave it out",
            );
        }
        let (mut notes, varied) = (Vec::new(), job.varied(&self.derivative)?);
        let values = match transfer.constants_of(&wanted, job.digits) {
            Err(Error::Hypothesis(why)) if self.names.is_empty() && !transfer.system().tiles() => {
                let cause = why.split(';').next().unwrap_or_default();
                notes.push(format!("There is no mu or delta2: {cause}."));
                wanted = OF_THE_PRESSURE.into();
                transfer.constants_of(&wanted, job.digits)?
            }
            values => values?,
        };
        if self.pairs.is_none() && has_pairs {
            notes.push("The pairs are coprime; --pairs all counts every pair.".into());
        }
        let convention = |c: &Constant| Some(format!("{c} is {}.", c.convention()?));
        notes.extend(wanted.iter().filter_map(convention));
        notes.extend(
            wanted
                .iter()
                .filter_map(|&c| Some(transfer.statement(c)?.to_string())),
        );
        let entry =
            |(&name, value)| Entry::new(name, value).of_law(transfer.statement(name).as_ref());
        let mut report = Report::of(wanted.iter().zip(&values).map(entry));
        report.notes = notes;
        if measure::label(&mut report, job)? && wanted.contains(&Entropy) {
            report.notes.push(NO_ENTROPY.into());
            let entropy = report
                .values
                .iter_mut()
                .find(|entry| entry.name == "entropy");
            if let Some(entry) = entropy {
                entry.measure = Some("the Gibbs measure of s = 1, as its Lyapunov exponent");
            }
        }
        match varied {
            Some((name, h)) => {
                report.with_responses(name, &h.constants_response(&wanted, job.digits)?)
            }
            None => Ok(report),
        }
    }

    fn is_one_real(&self) -> bool {
        self.wanted().len() == 1 && self.derivative.name.is_none()
    }
}

const NO_ENTROPY: &str = "`entropy` is the Lyapunov exponent −Λ_s(1, 0), which is an entropy only if λ(1, 0) = 1 with no weights.";

/// The trajectories over which the total cost is taken.
#[derive(Args)]
struct Ensemble {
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

impl Ensemble {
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

    /// Reports the slope and the constant term of each cumulant, and then the `further` values.
    fn report<'a>(
        &self,
        job: &Job,
        lines: impl IntoIterator<Item = (String, &'a Cumulant)>,
        further: Vec<Entry>,
    ) -> Result<Report> {
        let mut report = Report::default();
        for (name, line) in lines {
            let entry = |term, value| Entry::new(format!("{name}_{term}"), value);
            report.values.push(entry("slope", line.slope()));
            match line.constant() {
                Ok(constant) => report.values.push(entry("constant", constant)),
                Err(error) => report.notes.push(format!("No constant terms: {error}.")),
            }
        }
        report.notes.dedup();
        report.values.extend(further);
        let over = match (self.real, measure::label(&mut report, job)?) {
            (true, false) => "n steps of a real trajectory".to_owned(),
            (true, true) => "weighted paths of n branches".to_owned(),
            (false, _) => format!("{} pairs up to N", self.pairs.unwrap_or_default()),
        };
        let size = self.size();
        let note = format!("On {over}, each is asymptotic to slope · {size} + constant.");
        report.notes.insert(0, note);
        Ok(report)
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
    ensemble: Ensemble,
}

impl Compute for Cumulants {
    fn needs_disjoint_images(&self) -> bool {
        true
    }

    fn compute(&self, job: &Job) -> Result<Report> {
        let (h, on) = self.ensemble.transfer(job);
        // The moments come first, as they are refused for more systems.
        let mut moments = Vec::new();
        for k in (1..=self.order).filter(|_| self.moments) {
            let polynomial = h.moment_polynomial(k, on, job.digits)?;
            let entry = |(j, coefficient)| Entry::new(format!("moment_{k}_{j}"), coefficient);
            moments.extend(polynomial.iter().enumerate().map(entry));
        }
        let cumulants = h.cumulants(self.order, on, job.digits)?;
        let names = (1..).map(|k| format!("kappa_{k}"));
        let mut report = self.ensemble.report(job, names.zip(&cumulants), moments)?;
        if self.moments {
            let size = self.ensemble.size();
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
    ensemble: Ensemble,
}

impl Compute for Covariance {
    fn needs_disjoint_images(&self) -> bool {
        true
    }

    fn compute(&self, job: &Job) -> Result<Report> {
        let (h, on) = self.ensemble.transfer(job);
        let covariance = h.covariance(&self.with, on, job.digits)?;
        self.ensemble
            .report(job, [("covariance".into(), &covariance)], Vec::new())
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
    /// Take n steps of an orbit, and not the pairs up to N; y is then the mean cost of a step
    #[arg(long)]
    real: bool,
}

impl Compute for Rate {
    fn compute(&self, job: &Job) -> Result<Report> {
        if self.real && self.pairs == Pairs::All {
            return refuse("orbits have no pairs; leave out --pairs or --real");
        }
        let (rate, note) = match self.real {
            true => (
                job.transfer.orbit_rate(&self.y, job.digits)?,
                "The mean cost of n steps is near y with probability exp(-n rate + o(n)).",
            ),
            false => (
                job.transfer.rate(&self.y, self.pairs, job.digits)?,
                "The cost is near y log N with probability N^(-rate + o(1)); the paper proves this for y near μ.",
            ),
        };
        let mut report = Report::single("rate", &rate).with_note(note);
        measure::label(&mut report, job)?;
        Ok(report)
    }

    fn is_one_real(&self) -> bool {
        true
    }
}
