//! The choice of ellipses and sizes for a section. These are heuristics: no bound rests on them.

use super::geometry::{Rung, aliasing, embedding};
use crate::operator::{Ellipse, Problem, Region, Sizes, Skeleton};
use crate::{Error, Result};

/// The most columns that are computed.
const MOST_COLUMNS: usize = 1200;

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// ν lies between the ellipses of this rung, which bounds the columns that are left out.
    pub(super) rung: Rung,
    /// A wider rung, which bounds aliasing.
    pub(super) wide: Rung,
    pub(super) nu: f64,
    pub(super) bits: u32,
    pub(super) columns: usize,
    pub(super) nodes: usize,
}

impl Plan {
    /// For a section that is within 2^-bits of H, relative to its weight on the interval.
    pub fn new(skeleton: &Skeleton, decay: f64, region: &Region, bits: u32) -> Result<Self> {
        let weight = skeleton.mass(&Ellipse::new(1.0), region).approx_log2();
        let rung = |fraction: &f64| Rung::new(skeleton, 1.0 + (decay - 1.0) * fraction, region);
        let rungs: Vec<Rung> = [0.75, 0.55, 0.35, 0.22, 0.12, 0.06, 0.02]
            .iter()
            .filter_map(rung)
            .collect();
        let excess = |rung: &Rung| rung.mass.approx_log2() - weight;
        // A weight that grows on the ellipse also makes the resolvent grow, and a wide ellipse
        // takes more precision. The widest is left for the aliasing.
        let effort = |rung: &&Rung| {
            let columns =
                (f64::from(bits) + 4.0 + 2.0 * excess(rung)) / (rung.outer / rung.inner).log2();
            columns * (1.0 + rung.outer.log2()).powf(0.3)
        };
        let shrinking = rungs
            .iter()
            .skip(usize::from(rungs.len() > 1))
            .filter(|rung| rung.inner < rung.outer);
        let rung = *shrinking.min_by(|a, b| effort(a).total_cmp(&effort(b))).ok_or_else(|| {
            Error::Unreached("no ellipse was found that the branches map into itself; go without proof, or compose the branches with each other".into())
        })?;
        let nu = rung.outer * (rung.inner / rung.outer).powf(0.08);
        let count = |bits: f64, ratio: f64| (bits.max(1.0) / ratio.log2()).min(1e9) as usize + 1;
        let columns = count(
            f64::from(bits) + excess(&rung) + embedding(nu, rung.outer).approx_log2(),
            nu / rung.inner,
        );
        let nodes = |wide: &Rung| {
            let growth = columns as f64 * (wide.inner / nu).log2().max(0.0);
            count(
                f64::from(bits)
                    + 2.0
                    + excess(wide)
                    + growth
                    + aliasing(nu, wide.outer, 0).approx_log2(),
                wide.outer / nu,
            )
        };
        let wide = *rungs
            .iter()
            .filter(|wide| wide.outer > nu)
            .min_by_key(|wide| nodes(wide))
            .unwrap_or(&rung);
        Ok(Self {
            rung,
            wide,
            nu,
            bits,
            columns,
            nodes: nodes(&wide),
        })
    }

    /// The columns that each bit takes.
    pub fn columns_per_bit(&self) -> f64 {
        self.columns as f64 / f64::from(self.bits)
    }

    pub(super) fn sizes(&self, problem: &Problem) -> Result<Sizes> {
        if self.columns > MOST_COLUMNS || self.nodes > 2 * MOST_COLUMNS {
            return Err(Error::Unreached(format!(
                "the proof needs a section of {} columns, and {MOST_COLUMNS} is the most; go without proof",
                self.columns.max(self.nodes / 2)
            )));
        }
        Ok(problem
            .load()
            .for_section(self.bits + 4, self.nodes, self.columns, self.nu))
    }
}
