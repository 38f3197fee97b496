//! Figures of the limit laws.

use super::figure::{DIGITS, Figure, Layer, Mark, Point};
use crate::analysis::Regime;
use crate::frontend::args::{Population, refuse, whole};
use crate::frontend::job::Job;
use crate::frontend::quantities::distribution::{MOST_ORDER, NO_CORRECTIONS, heavy_law, law_name};
use crate::model::gcd;
use crate::{Bin, Histogram, Pairs, Result, limits};
use clap::Args;
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

/// Past this many bars, neighbouring bins share a bar.
const MOST_BARS: u32 = 80;
const CURVE_STEPS: u32 = 240;
const DEFAULT_ORDER: usize = 2;
/// The part of the pairs that the bars show, where a few totals are far larger than the rest.
const SHOWN_OF_HEAVY_TAIL: f64 = 0.9;

/// A density, as a function of the total.
type Curve = Box<dyn Fn(f64) -> f64>;

#[derive(Args)]
pub struct Census {
    #[command(flatten)]
    of: Population,
    /// The order of the Edgeworth law; 0 leaves it out
    #[arg(long, value_name = "K", default_value_t = DEFAULT_ORDER, value_parser = whole(0..=MOST_ORDER))]
    order: usize,
}

impl Census {
    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let size = self.of.size();
        let pairs = self.of.pairs;
        let rough = job.rough();
        let regime = rough.regime().ok();
        let is_quasi_power = regime == Some(Regime::Moderate) && !size.is_fixed;
        if !is_quasi_power && ![0, DEFAULT_ORDER].contains(&self.order) {
            return refuse(NO_CORRECTIONS);
        }
        let mut laws: Vec<(String, Curve)> = Vec::new();
        if is_quasi_power {
            let distribution = rough.distribution(size.clone(), pairs, DIGITS)?;
            for order in BTreeSet::from([0, self.order]) {
                let law = distribution.edgeworth(order)?;
                laws.push((law_name(order), Box::new(move |x| law.density(x))));
            }
        }
        let census = rough.census(size.clone(), pairs)?;
        let (mut shown, mut notes) = (1.0, Vec::new());
        if rough.has_heavy_tail() {
            shown = SHOWN_OF_HEAVY_TAIL;
            notes.push(format!(
                "The bars stop once they hold {}% of the pairs.",
                100.0 * shown
            ));
            match rough.heavy_tail(size, DIGITS) {
                Ok(law) => {
                    notes.push(law.statement().to_string());
                    laws.push((heavy_law(&law).0.into(), Box::new(move |x| law.density(x))));
                }
                Err(error) if error.is_refusal() => {
                    notes.push(format!("No law is drawn: {error}."))
                }
                Err(error) => return Err(error),
            }
        } else if !is_quasi_power {
            // The constant terms of these laws are unknown or conjectured, and matter at the size of a census.
            let [mean, variance] =
                [census.mean(DIGITS)?, census.variance(DIGITS)?].map(|x| x.to_f64());
            let gaussian = move |x: f64| {
                (-(x - mean).powi(2) / (2.0 * variance)).exp() / (TAU * variance).sqrt()
            };
            if variance > 0.0 {
                let name = "Gaussian law with the same mean and variance";
                laws.push((name.into(), Box::new(gaussian)));
            }
            notes.push("Conjecture: the total is asymptotically Gaussian.".into());
        }
        let (width, bars) = bars(census.histogram(), shown);
        let [lo, hi] = [bars.first(), bars.last()].map(|bar| bar.map_or(0.0, |bar| bar.0));
        let (lo, span) = (lo - width / 2.0, hi - lo + width);
        let label = format!("census of {} pairs", census.count());
        let mut layers = vec![Layer::new(label, Mark::Bars(width), bars)];
        for (name, density) in laws {
            let totals =
                (0..=CURVE_STEPS).map(|k| lo + span * f64::from(k) / f64::from(CURVE_STEPS));
            layers.push(Layer::new(
                name,
                Mark::Line,
                totals.map(|x| (x, density(x))).collect(),
            ));
        }
        let axes = ["total cost", "probability per unit of cost"];
        let mut figure = Figure::new("The census and its asymptotic laws", axes, layers);
        figure.notes.extend(notes);
        Ok(figure)
    }
}

/// Returns the width of the bars, and the centre and the density of each. They stop once they hold the
/// `shown` part of the pairs.
fn bars(histogram: &Histogram, shown: f64) -> (f64, Vec<Point>) {
    let mut left = (histogram.count() as f64 * shown).ceil();
    let is_shown = |bin: &&Bin| {
        let had_room = left > 0.0;
        left -= bin.count() as f64;
        had_room
    };
    let bins = histogram.bins();
    let (bins, later) = bins.split_at(bins.iter().take_while(is_shown).count());
    let Some((first, last)) = bins.first().zip(bins.last()) else {
        return (1.0, Vec::new());
    };
    let offset = |total: &Rational| total.clone() - first.value();
    // Every bar must cover as many of the possible totals, or the heights would not compare.
    let spacing = gcd(bins.iter().map(|bin| offset(bin.value())));
    let spacing = Some(spacing)
        .filter(|spacing| *spacing > 0)
        .unwrap_or(1.into());
    // A bin starts at its value, and an exact total stands in the middle of its cell.
    let (margin, cell) = match histogram.width() {
        Some(width) => (Rational::new(), width.clone()),
        None => (spacing.clone() / 2, spacing),
    };
    let width = ((offset(last.value()) / &cell + 1u32) / MOST_BARS).ceil() * cell;
    let mut counts = BTreeMap::new();
    let index = |bin: &Bin| (offset(bin.value()) / &width).floor();
    // The last bar is filled from the later bins.
    for bin in bins
        .iter()
        .chain(later.iter().take_while(|bin| index(bin) == index(last)))
    {
        let index = index(bin);
        *counts.entry(index).or_insert(0) += bin.count();
    }
    let centre: Rational = width.clone() / 2 + first.value() - margin;
    let scale = histogram.count() as f64 * width.to_f64();
    let bar = |(index, count): (Rational, u64)| {
        ((index * &width + &centre).to_f64(), count as f64 / scale)
    };
    (width.to_f64(), counts.into_iter().map(bar).collect())
}

#[derive(Args)]
pub struct Rate {
    /// coprime or all
    #[arg(long, default_value = "coprime")]
    pairs: Pairs,
    /// About how many points the curve has
    #[arg(long, value_name = "K", default_value = "41", value_parser = whole(3..=limits::CURVE_POINTS))]
    points: usize,
}

impl Rate {
    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let curve = job.transfer.rate_curve(self.pairs, self.points)?;

        let axes = ["y = total cost / log N", "I(y)"];
        Ok(Figure::curve("The rate of large deviations", axes, curve))
    }
}
