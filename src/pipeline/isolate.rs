//! The search for a certificate: finer and finer sections, until one separates the eigenvalues.

use super::affine::of_affine;
use super::forecast;
use crate::certify::{Certificate, LowRank};
use crate::collocation::section;
use crate::number::{Ball, JetOrders, Mag};
use crate::operator::OperatorSpec;
use crate::plan::tuning::CLUSTER_BITS;
use crate::plan::{Contours, SectionPlan};
use crate::solve::approx_factors;
use crate::{Error, Result};
use std::ops::Range;

const ATTEMPTS: usize = 6;

/// What a certificate is to show.
#[derive(Clone)]
pub(crate) enum Claim {
    /// The eigenvalues in these places, by falling modulus from 0, are simple.
    Simple(Range<usize>),
    /// The eigenvalues in these places are so many, with their multiplicities.
    Counted(Range<usize>),
    /// The same for the eigenvalue that is nearest a number, and has about that place.
    Near(Ball, usize),
    /// 1 is not an eigenvalue.
    Invertible,
}

impl Claim {
    pub fn places(&self) -> Range<usize> {
        match self {
            Self::Simple(places) | Self::Counted(places) => places.clone(),
            Self::Near(_, place) => *place..place + 1,
            Self::Invertible => 0..0,
        }
    }
}

/// The place of the eigenvalue that is nearest to `value`.
fn place_of(value: &Ball, values: &[Ball]) -> Range<usize> {
    let distance = |z: &&Ball| (*z - value).size().approx_log2();
    let nearest = values
        .iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .unwrap_or(value);
    let place = values.iter().filter(|z| z.size() > nearest.size()).count();
    place..place + 1
}

/// `bits` is about the accuracy that will be wanted, which decides how thin an ellipse pays.
pub(crate) fn isolate(spec: &OperatorSpec, claim: &Claim, bits: u32) -> Result<Certificate> {
    let (orders, control) = (JetOrders::POINT, spec.control.quiet());
    let at_point = OperatorSpec {
        orders,
        control,
        ..spec.clone()
    };
    if let Some(certificate) = of_affine(&at_point, &claim.places()) {
        return Ok(certificate);
    }
    let first_bits = SectionPlan::first_bits(spec, claim.places().end.max(1));
    let (mut section_bits, mut cluster) = (first_bits, None);
    for attempt in 0..ATTEMPTS {
        let done = attempt as f64 / ATTEMPTS as f64;
        spec.control.report("isolating the eigenvalues", done)?;
        let plan = SectionPlan::new(&at_point, section_bits)?;
        (spec.control).announce(forecast::section(&at_point, &plan))?;
        let section = match (section(&at_point, &plan), cluster.take()) {
            (Err(Error::Unreached(_)), Some(cluster)) => return Err(cluster),
            (section, _) => section?,
        };
        let model = LowRank::new(
            &section,
            approx_factors(&section, section_bits)?,
            section_bits,
        );
        let around = |wanted: &Range<usize>, gather| {
            Contours::around(model.diagonal(), wanted, spec.point.is_real(), gather)
        };
        let contours = match claim {
            Claim::Simple(wanted) => around(wanted, false),
            Claim::Counted(wanted) => around(wanted, true),
            Claim::Near(value, _) => around(&place_of(value, model.diagonal()), true),
            Claim::Invertible => Some(Contours::at_one()),
        };
        let certify =
            |contours| Certificate::new(&model, contours, plan.descent(spec, contours, bits));
        let excess = match contours.as_ref().map_or(Err(Mag::INFINITY), certify) {
            Ok(certificate) => return Ok(certificate),
            Err(excess) => excess,
        };
        cluster = contours.and_then(|contours| contours.cluster());
        if cluster.is_some() && section_bits >= first_bits + CLUSTER_BITS {
            break;
        }
        section_bits = SectionPlan::next_bits(section_bits, excess, attempt);
    }
    Err(cluster.unwrap_or_else(|| {
        Error::Unreached("the proof could not separate the eigenvalues; go without proof".into())
    }))
}
