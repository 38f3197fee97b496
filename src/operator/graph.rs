//! A graph of intervals, each carried to t ∈ [−1, 1] by a chart, with a cost on its branches.

use super::arm::{Arm, Chart};
use super::costs::Costs;
use crate::Result;
use crate::model::{Edge, Graph};
use crate::number::{Ball, Mag};
use std::collections::BTreeMap;

/// The arms of the edges that share their rules and both their charts.
#[derive(Clone)]
pub(crate) struct Bundle {
    pub arms: Vec<Arm>,
    pub charts: [usize; 2],
}

#[derive(Clone)]
pub(crate) struct ConjugateGraph {
    /// States with the same interval share a chart.
    pub charts: Vec<Chart>,
    pub chart_of: Vec<usize>,
    pub bundles: Vec<Bundle>,
    pub edges: Vec<Edge>,
}

impl ConjugateGraph {
    /// The charts are affine, until better ones are chosen.
    pub fn new(graph: &Graph, costs: &Costs) -> Result<Self> {
        let (mut charts, mut known) = (Vec::new(), BTreeMap::new());
        let mut chart_of = Vec::new();
        for state in &graph.states {
            chart_of.push(*known.entry(&state.interval).or_insert(charts.len()));
            charts.extend(
                (known.len() > charts.len()).then(|| Chart::new(&state.interval, &0.into())),
            );
        }
        let (mut bundles, mut edges, mut known) = (Vec::new(), Vec::new(), BTreeMap::new());
        for edge in &graph.edges {
            let ends = [chart_of[edge.from], chart_of[edge.to]];
            let bundle = *known.entry((edge.bundle, ends)).or_insert(bundles.len());
            if bundle == bundles.len() {
                let inside = charts[ends[0]].to_x.at((1, 7).into());
                let arms = graph.bundles[edge.bundle]
                    .iter()
                    .map(|rule| Arm::all(rule, costs, &inside));
                bundles.push(Bundle {
                    arms: arms.collect::<Result<Vec<_>>>()?.concat(),
                    charts: ends,
                });
            }
            edges.push(Edge { bundle, ..*edge });
        }
        Ok(Self {
            charts,
            chart_of,
            bundles,
            edges,
        })
    }

    pub fn states(&self) -> usize {
        self.chart_of.len()
    }

    pub fn charts_of(&self, bundle: &Bundle) -> [&Chart; 2] {
        bundle.charts.map(|chart| &self.charts[chart])
    }

    pub fn arms(&self) -> impl Iterator<Item = &Arm> {
        self.bundles.iter().flat_map(|bundle| &bundle.arms)
    }

    /// The largest sum, over the edges from one state, of what their bundles have.
    pub fn heaviest(&self, of_bundles: &[Mag]) -> Mag {
        let mut sums = vec![Mag::ZERO; self.states()];
        self.edges
            .iter()
            .for_each(|edge| sums[edge.from] += of_bundles[edge.bundle]);
        Mag::largest(sums)
    }

    /// For each arm with no end, the a, b and γ for which it converges where Re(as − γw) > b.
    pub fn convergence(&self, costs: &Costs, precision: u32) -> Vec<[Ball; 3]> {
        let condition = |arm: &Arm| {
            let decay = arm.decay.as_ref()?;
            Some([
                Ball::new(precision, &decay.a),
                Ball::new(precision, arm.abscissa()? + &decay.b),
                arm.growth(precision) + costs.growth(precision),
            ])
        };
        self.arms().filter_map(condition).collect()
    }
}
