//! The search for a certificate: finer and finer sections, until one separates the eigenvalues.

use super::engine::section_of;
use super::escalate::{Attempt, Escalation};
use super::forecast::{self, has_constant_weights};
use crate::Result;
use crate::certify::{Certificate, LowRank};
use crate::error::Shortfall;
use crate::number::{Ball, JetOrders, Mag};
use crate::operator::{OperatorSpec, Section};
use crate::plan::tuning::{CLUSTER_BITS, is_mild};
use crate::plan::{Contours, SectionPlan};
use crate::solve::{Leading, approx_factors, approx_leading_factors};
use std::ops::Range;

const ATTEMPTS: u32 = 8;
/// After this many, a section is no longer deflated.
const DEFLATED_ATTEMPTS: u32 = 2;
/// An attempt that lacks fewer bits than this has missed narrowly.
const NEAR_MISS: i64 = 10;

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

    /// The circles that would show it, from rough eigenvalues.
    fn contours(&self, values: &[Ball], is_real: bool) -> Option<Contours> {
        match self {
            Self::Simple(wanted) => Contours::around(values, wanted, is_real, false),
            Self::Counted(wanted) => Contours::around(values, wanted, is_real, true),
            Self::Near(value, _) => {
                Contours::around(values, &place_of(value, values), is_real, true)
            }
            Self::Invertible => Some(Contours::at_one()),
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

/// The leading part of a section with its remainder, and the circles of a claim, unless doubles do not find them.
fn deflated<'a>(
    section: &'a Section,
    claim: &Claim,
    bits: u32,
) -> Result<Option<(LowRank<'a>, Contours)>> {
    let Some(leading) = Leading::of(section, claim.places().end, bits)? else {
        return Ok(None);
    };
    let factors = approx_leading_factors(section, &leading, bits)?;
    let model = LowRank::new(section, factors, Some(&leading), bits);
    let values = [model.diagonal(), &leading.approx_others(model.diagonal())].concat();
    Ok(claim
        .contours(&values, section.spec.is_real())
        .map(|contours| (model, contours)))
}

/// `bits` is about the accuracy that will be wanted, which decides how low a level pays.
pub(crate) fn isolate(spec: &OperatorSpec, claim: &Claim, bits: u32) -> Result<Certificate> {
    let (orders, control) = (JetOrders::POINT, spec.control.quiet());
    let at_point = OperatorSpec {
        orders,
        control,
        ..spec.clone()
    };
    let weights = has_constant_weights(&at_point, &claim.places());
    let weights = weights.filter(|_| spec.pieces() == 1 || matches!(claim, Claim::Simple(_)));
    if let Some(certificate) =
        weights.and_then(|weights| Certificate::of_constant_weights(&at_point, &weights))
    {
        return Ok(certificate);
    }
    let first_bits = SectionPlan::first_bits(spec, claim.places().end.max(1));
    let (mut cluster, mut is_triangular, mut near_miss) = (None, is_mild(&spec.point), NEAR_MISS);
    let mut may_deflate = matches!(claim, Claim::Simple(_) | Claim::Counted(_));
    Escalation::new(first_bits, ATTEMPTS).run(|section_bits, round| {
        let plan = SectionPlan::new(&at_point, section_bits)?;
        // A section that has grown too large on the way to a cluster is not the cause of the failure.
        plan.sizes(&at_point)
            .map_err(|error| cluster.take().unwrap_or(error))?;
        let deflates = may_deflate && plan.suits_deflation(spec, &claim.places());
        let effort = forecast::section(&at_point, &plan, deflates);
        let section = section_of(&at_point, &plan, effort)?.swap_remove(0);
        spec.control.report(
            "isolating the eigenvalues",
            f64::from(round + 1) / f64::from(ATTEMPTS),
        )?;
        let certify = |model: &LowRank, contours: &Contours| {
            Certificate::new(model, contours, plan.descent(spec, contours, bits))
        };
        if deflates {
            let found = deflated(&section, claim, section_bits)?;
            match found.map(|(model, contours)| certify(&model, &contours)) {
                Some(Ok(certificate)) => return Ok(Attempt::Done(certificate)),
                Some(Err(excess)) if excess.is_finite() && round < DEFLATED_ATTEMPTS => {
                    let more = SectionPlan::more_bits(section_bits, excess, 0);
                    return Attempt::lacks(more, Shortfall::NotIsolated);
                }
                _ => may_deflate = false,
            }
            (spec.control).announce(forecast::section(&at_point, &plan, false))?;
        }
        let leading = Some(claim.places().end)
            .filter(|&count| count > 0 && is_triangular && spec.pieces() > 1);
        let factors = approx_factors(&section, section_bits, leading)?;
        let model = LowRank::new(&section, factors, None, section_bits);
        let contours = claim.contours(model.diagonal(), spec.is_real());
        let excess = match (contours.as_ref())
            .map_or(Err(Mag::INFINITY), |contours| certify(&model, contours))
        {
            Ok(certificate) => return Ok(Attempt::Done(certificate)),
            Err(excess) => excess,
        };
        // Neither form of the small eigenvalues is always the better, so on a graph the two take turns.
        // One that misses narrowly, and by less each time, keeps its turn.
        match excess.exponent() < near_miss {
            true => near_miss = excess.exponent() - 1,
            false => is_triangular = !is_triangular,
        }
        cluster = contours.and_then(|contours| contours.cluster());
        let is_hopeless = cluster.is_some() && section_bits >= first_bits + CLUSTER_BITS;
        let more = if is_hopeless {
            0
        } else {
            SectionPlan::more_bits(section_bits, excess, round)
        };
        Ok(Attempt::Lacks(
            more,
            cluster.clone().unwrap_or(Shortfall::NotIsolated.into()),
        ))
    })
}
