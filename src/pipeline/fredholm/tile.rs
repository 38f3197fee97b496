//! The plan of a pencil, which gives proved values of the determinant in doubles all over one tile of a box.

use super::boundary::Stretch;
use super::cluster::Cluster;
use super::determinant::Fredholm;
use super::entire::EntireDeterminant;
use super::zero::{MOST_IN_DOUBLES, RIM_BITS};
use crate::Result;
use crate::certify::{Contour, Pencil, nuclear_norm};
use crate::double::elimination_ranks;
use crate::effort::Effort;
use crate::number::{Ball, Disc, Mag, Oval, Rectangle};
use crate::pipeline::forecast;
use crate::plan::SectionPlan;
use num_complex::Complex64;

/// The margins of the contour that are tried, from this one down by a factor each.
const WIDEST: f64 = 6.0;
const NARROWING: f64 = 0.77;
const MARGINS: i32 = 22;
const MOST_NODES: usize = 120;
/// The bits that the inverse is at first expected to lose.
const LOSS: u32 = 6;
/// More bits of a section would be lost in the rounding of doubles.
const MOST_BITS: u32 = 62;
/// The relative accuracy of the values that a count needs.
const COUNT_BITS: u32 = 17;

/// A contour, with the nodes that leave an error of 2^-bits.
struct PencilPlan {
    contour: Contour,
    nodes: usize,
    bits: u32,
    /// Of all the sections, and of one value.
    efforts: [Effort; 2],
}

impl Fredholm {
    /// For values on a tile that have about `relative` bits.
    fn pencil_plan(&self, tile: Rectangle, relative: u32) -> Option<PencilPlan> {
        let oval = Oval::around(tile.widened(1e-3));
        let spec = self.clone().quiet().matrix.request.spec;
        let bits = (relative + LOSS + self.z_bits()).min(MOST_BITS);
        let plan = SectionPlan::for_truncation(&spec, bits).ok()?;
        let section = forecast::truncation(&spec, &plan.sizes(&spec).ok()?, bits, 0.0);
        let (lo, hi) = (oval.centre - oval.axes(), oval.centre + oval.axes());
        let approx_nodes = |margin: f64| {
            let corner = Rectangle { lo, hi }.widened(margin).far_left();
            let norm = nuclear_norm(&spec, &plan, Disc::new(corner, margin / 12.0).to_ball(64));
            let level = |x: Complex64| {
                let (x, root) = (
                    x / oval.scale,
                    ((x / oval.scale).powi(2) - 4.0 * oval.q).sqrt(),
                );
                (x + root).norm().max((x - root).norm()) / 2.0
            };
            let reach = oval.axes() + Complex64::new(0.9, 0.9) * margin;
            let rate = level(reach.re.into())
                .min(level(Complex64::I * reach.im))
                .log2();
            (norm.approx_log2().max(0.0) + f64::from(bits)) / rate
        };
        let margins = (0..MARGINS).map(|k| WIDEST * NARROWING.powi(k));
        let mut choices: Vec<(f64, f64)> = Vec::new();
        for margin in margins {
            // The nodes fall and then rise again.
            let nodes = approx_nodes(margin);
            if choices.iter().filter(|choice| choice.0 < nodes).count() > 3 {
                break;
            }
            choices.extend((nodes < MOST_NODES as f64).then_some((nodes, margin)));
        }
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        let contour = choices
            .iter()
            .find_map(|&(_, margin)| Contour::new(&spec, &plan, oval, margin))?;
        let is_enough =
            |&nodes: &usize| contour.approx_error(nodes) < Mag::two_to(-i64::from(bits));
        let nodes = (2..=MOST_NODES).step_by(2).find(is_enough)?;
        Some(PencilPlan {
            efforts: [
                section.times(nodes as f64),
                Effort::of(1e-4 + 1.2e-8 * ((plan.columns * spec.pieces()) as f64).powi(2)),
            ],
            contour,
            nodes,
            bits,
        })
    }

    /// The pencil of a plan, or of one with more bits if its values have fewer than `relative`.
    fn pencil(&self, plan: &PencilPlan, tile: Rectangle, relative: u32) -> Result<Option<Pencil>> {
        let ranks = elimination_ranks(self.spec().pieces(), &self.spec().edges);
        let build = |plan: &PencilPlan| {
            Pencil::new(
                &plan.contour,
                &self.z,
                plan.nodes,
                Mag::two_to(-i64::from(plan.bits)),
                &ranks,
            )
        };
        let Some(pencil) = build(plan)? else {
            return Ok(None);
        };
        // Of two points, one is unlikely to lie near a zero.
        let lacking = [0.013, 0.11].map(|share| {
            let s = tile.far_left() + (tile.lo + tile.diagonal() / 2.0 - tile.far_left()) * share;
            let value = pencil.determinant(&Ball::from_complex64(64, s), |_| false);
            value.map_or(10, |value| (value.radius() / value.size()).exponent())
                + i64::from(relative)
        });
        let lacking = lacking[0].min(lacking[1]);
        let finer = (lacking > 0 && plan.bits < MOST_BITS)
            .then(|| self.pencil_plan(tile, relative + lacking as u32 + 3));
        Ok(finer
            .flatten()
            .map_or(Ok(None), |plan| build(&plan))?
            .or(Some(pencil)))
    }
}

impl EntireDeterminant {
    /// Forecasts that many `tiles` like this one, and makes the pencil for its stretches and its clusters.
    pub fn prepare(
        &mut self,
        tile: Rectangle,
        clusters: &[Cluster],
        stretches: &[Stretch],
        digits: u32,
        tiles: usize,
    ) -> Result<()> {
        let discs = clusters
            .iter()
            .filter_map(|cluster| cluster.disc_bits(digits));
        let discs = Vec::from_iter(
            discs.filter(|&bits| bits <= MOST_IN_DOUBLES && self.fredholm.matrix.doubt.is_none()),
        );
        let relative = discs
            .iter()
            .fold(COUNT_BITS, |most, bits| most.max(bits + RIM_BITS + 2));
        let points = |stretch: &Stretch| {
            stretch
                .segment
                .points(stretch.least.mul_2exp(-i64::from(Stretch::FIRST_MARGIN)))
        };
        let points = (stretches.iter().map(points).sum::<usize>() + 12 * discs.len()) as f64;
        let plan = (points > 0.0)
            .then(|| self.fredholm.pencil_plan(tile, relative))
            .flatten();
        let values = match &plan {
            _ if points == 0.0 => Effort::default(),
            Some(plan) => plan.efforts[0] + plan.efforts[1].times(points),
            None => self
                .fredholm
                .effort(self.fredholm.loss() + Stretch::FIRST_MARGIN)?
                .times(points),
        };
        let slow = (clusters.len() - discs.len()) as f64;
        let each = clusters.first().map_or(Ok(Effort::default()), |cluster| {
            self.effort(cluster, digits)
        })?;
        self.fredholm
            .spec()
            .control
            .announce((values + each.times(slow)).times(tiles as f64))?;
        self.pencil = plan.map_or(Ok(None), |plan| self.fredholm.pencil(&plan, tile, relative))?;
        Ok(())
    }
}
