//! What a whole solve is expected to cost, before it has begun.

use super::affine::of_affine;
use super::forecast::{faster_engine, section, solve};
use super::isolate::{Claim, isolate};
use super::request::Request;
use crate::effort::Effort;
use crate::number::{JetOrders, Mag};
use crate::plan::SectionPlan;
use crate::plan::tuning::{BITS_PER_RANK, Condition, estimated_loss, proved_loss, rank_loss};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

/// A section for fewer bits costs little beside any solve that is worth a forecast.
const CHEAP_SECTION_BITS: u32 = 24;
/// The seconds of a solve that is worth a closer look, and the longest step of that look.
const LONG_SECONDS: f64 = 0.5;
const GLANCE: Duration = Duration::from_millis(100);

impl Request {
    /// For the eigenpairs in `places`, to `bits` bits.
    pub fn effort(&self, places: &Range<usize>, bits: u32) -> Effort {
        let (spec, engine) = (&self.spec, faster_engine(&self.spec, places, bits));
        let bits = bits + BITS_PER_RANK * places.end.saturating_sub(1) as u32;
        if self.doubt().is_some() {
            let runs = if self.compares_runs(places) { 2.4 } else { 1.0 };
            let bits = bits + estimated_loss(spec) + rank_loss(spec, places.end);
            return solve(engine, spec, places, bits, 1.0).times(runs);
        }
        let proved = |condition, nu| {
            solve(
                engine,
                spec,
                places,
                bits + proved_loss(spec, condition),
                nu,
            )
        };
        let section_bits = SectionPlan::first_bits(spec, places.end.max(1));
        let [thin, wide] = [2, -2].map(|more| Mag::two_to(i64::from(section_bits) + more));
        let guess = proved(Condition { thin, wide }, 1.02);
        // A jet loses the condition of the eigenvalue at each order, so that is worth knowing.
        if guess.seconds > LONG_SECONDS && spec.orders.total > 0 {
            let mut brief = spec.clone();
            brief.control.callback = None;
            brief.control.forecaster = Some(Arc::new(|step| step.time() < GLANCE));
            if let Ok(certificate) = isolate(&brief, &Claim::Simple(places.clone()), bits) {
                return proved(certificate.condition(), certificate.nu());
            }
        }
        let is_dear = section_bits > CHEAP_SECTION_BITS && of_affine(spec, places).is_none();
        let isolation = is_dear.then(|| {
            let at_point = spec.at(spec.point.clone(), JetOrders::POINT);
            SectionPlan::new(&at_point, section_bits).map(|plan| section(&at_point, &plan))
        });
        guess + isolation.and_then(Result::ok).unwrap_or_default()
    }
}
