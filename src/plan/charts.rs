//! The charts of a graph, and the ellipse on which its branches are analytic.

use crate::model::Graph;
use crate::number::Ball;
use crate::operator::{Chart, ConjugateGraph, Costs, GraphBounds};
use crate::{Error, Result};
use rug::Rational;

/// The ρ that are tried, from the widest down, are the powers of this.
const RATIO: f64 = 1.2;
const WIDEST: i32 = 21;
/// The p of the charts, in sixteenths. Each direction is followed for as long as it gains.
const SHIFTS: [i32; 6] = [2, 4, 6, 8, 11, 14];
/// Where an image fills its target, the target is widened until it fills only this much.
const FILLS: [f64; 3] = [0.7, 0.85, 0.95];

/// A graph, with the ρ of the widest ellipse that it is known to map into itself.
pub(super) struct Charted {
    pub bounds: GraphBounds,
    pub decay: f64,
}

/// The charts in which the widest ellipse is mapped into itself.
pub(super) fn charted(graph: &Graph, costs: &Costs) -> Result<Charted> {
    let plain = ConjugateGraph::new(graph, costs)?;
    let given: Vec<[Rational; 2]> = plain
        .charts
        .iter()
        .map(|chart| [-1, 1].map(|t| chart.to_x.at(t.into())))
        .collect();
    let widened = FILLS
        .iter()
        .filter(|_| given.len() > 1)
        .filter_map(|&fill| widened(&plain, &given, fill));
    for intervals in [given.clone()].into_iter().chain(widened) {
        let trial = |shift: i32, above: i32| {
            let charts = intervals
                .iter()
                .map(|interval| Chart::new(interval, &(shift, 16).into()));
            attempt(
                ConjugateGraph {
                    charts: charts.collect(),
                    ..plain.clone()
                },
                costs,
                above,
            )
        };
        let mut best = trial(0, 0)?;
        for direction in [1, -1] {
            for shift in SHIFTS {
                match trial(direction * shift, best.as_ref().map_or(0, |best| best.0))? {
                    None if best.is_some() => break,
                    found => best = found,
                }
            }
        }
        let Some((widest, mut found)) = best else {
            continue;
        };
        if let Some(k) = (1..=widest)
            .rev()
            .find(|&k| found.bounds.widen(RATIO.powi(k)))
        {
            return Ok(Charted {
                decay: RATIO.powi(k),
                ..found
            });
        }
    }
    Err(Error::Hypothesis("no neighbourhood of the intervals was found on which the branches and the cost are analytic and the branches contract; shorten the intervals, compose the branches with each other, list the members of a family that lie near its poles in m as single branches, or induce the map away from any neutral fixed point".into()))
}

/// The power of the widest ellipse that is mapped well into itself, if it is `above` the best so far.
fn attempt(graph: ConjugateGraph, costs: &Costs, above: i32) -> Result<Option<(i32, Charted)>> {
    let bounds = GraphBounds::new(graph, costs)?;
    let shrinks = |&k: &i32| {
        bounds
            .approx_inner(RATIO.powi(k), RATIO.powi(k) * 0.97)
            .is_some()
    };
    let widest = (above + 1..=WIDEST).rev().find(shrinks);
    Ok(widest.map(|k| (k, Charted { bounds, decay: 0.0 })))
}

/// Intervals of which no image fills more than `fill`. Each keeps its centre.
fn widened(
    graph: &ConjugateGraph,
    given: &[[Rational; 2]],
    fill: f64,
) -> Option<Vec<[Rational; 2]>> {
    let mut fills = Vec::new();
    for bundle in &graph.bundles {
        for arm in &bundle.arms {
            let branch = arm
                .compiled(Some(&arm.quotients.least()), graph.charts_of(bundle), 64)
                .ok()?;
            let [a, b] = [-1, 1]
                .map(|t| Ball::new(64, t))
                .map(|t| branch.at(&t, &t).image.re().to_f64());
            fills.push((bundle.charts, (a + b).abs() / 2.0, (a - b).abs() / 2.0));
        }
    }
    let mut factors = vec![1.0f64; given.len()];
    for _ in 0..64 {
        for &([from, to], centre, radius) in &fills {
            factors[to] = factors[to]
                .max(radius * factors[from] / fill)
                .max(centre + radius * factors[from]);
        }
    }
    let wider = |([lo, hi], factor): (&[Rational; 2], f64)| {
        let margin = Rational::from_f64(((factor - 1.0) * 4096.0).ceil() / 8192.0)
            .filter(|_| factor < 8.0)?
            * (hi.clone() - lo);
        Some([lo.clone() - &margin, margin + hi])
    };
    given.iter().zip(factors).map(wider).collect()
}
