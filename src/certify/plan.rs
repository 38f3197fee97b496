//! The choice of ellipses and sizes for a section. These are heuristics: no bound rests on them.

use super::geometry::{EllipseInclusion, aliasing, embedding};
use crate::operator::{Ellipse, OperatorSpec, Polydisc, SystemBounds};
use crate::plan::Sizes;
use crate::{Error, Result};

/// The most columns that are computed.
const MOST_COLUMNS: usize = 1200;

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// ν lies between the ellipses of this inclusion, which bounds the columns that are left out.
    pub(super) inclusion: EllipseInclusion,
    /// A wider inclusion, which bounds aliasing.
    pub(super) wide: EllipseInclusion,
    pub(super) nu: f64,
    pub(super) bits: u32,
    pub(super) columns: usize,
    pub(super) nodes: usize,
}

impl Plan {
    /// For a section that is within 2^-bits of H, relative to its weight on the interval.
    pub fn new(bounds: &SystemBounds, decay: f64, polydisc: &Polydisc, bits: u32) -> Result<Self> {
        let weight = bounds.mass(&Ellipse::new(1.0), polydisc).approx_log2();
        let inclusion = |fraction: &f64| {
            EllipseInclusion::new(bounds, 1.0 + (decay - 1.0) * fraction, polydisc)
        };
        let inclusions: Vec<EllipseInclusion> = [0.75, 0.55, 0.35, 0.22, 0.12, 0.06, 0.02]
            .iter()
            .filter_map(inclusion)
            .collect();
        let excess = |inclusion: &EllipseInclusion| inclusion.mass.approx_log2() - weight;
        // A weight that grows on the ellipse also makes the resolvent grow, and a wide ellipse
        // takes more precision. The widest is left for the aliasing.
        let effort = |inclusion: &&EllipseInclusion| {
            let columns = (f64::from(bits) + 4.0 + 2.0 * excess(inclusion))
                / (inclusion.outer / inclusion.inner).log2();
            columns * (1.0 + inclusion.outer.log2()).powf(0.3)
        };
        let shrinking = inclusions
            .iter()
            .skip(usize::from(inclusions.len() > 1))
            .filter(|inclusion| inclusion.inner < inclusion.outer);
        let inclusion = *shrinking.min_by(|a, b| effort(a).total_cmp(&effort(b))).ok_or_else(|| {
            Error::Unreached("no ellipse was found that the branches map into itself; go without proof, or compose the branches with each other".into())
        })?;
        let nu = inclusion.outer * (inclusion.inner / inclusion.outer).powf(0.08);
        let count = |bits: f64, ratio: f64| (bits.max(1.0) / ratio.log2()).min(1e9) as usize + 1;
        let columns = count(
            f64::from(bits) + excess(&inclusion) + embedding(nu, inclusion.outer).approx_log2(),
            nu / inclusion.inner,
        );
        let nodes = |wide: &EllipseInclusion| {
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
        let wide = *inclusions
            .iter()
            .filter(|wide| wide.outer > nu)
            .min_by_key(|wide| nodes(wide))
            .unwrap_or(&inclusion);
        Ok(Self {
            inclusion,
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

    pub(super) fn sizes(&self, spec: &OperatorSpec) -> Result<Sizes> {
        if self.columns > MOST_COLUMNS || self.nodes > 2 * MOST_COLUMNS {
            return Err(Error::Unreached(format!(
                "the proof needs a section of {} columns, and {MOST_COLUMNS} is the most; go without proof",
                self.columns.max(self.nodes / 2)
            )));
        }
        Ok(spec
            .load()
            .for_section(self.bits + 4, self.nodes, self.columns, self.nu))
    }
}
