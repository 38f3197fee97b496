//! A determinant whose zeros are sought in a region, and the operators that stand for it in parts of that.

use super::determinant::Fredholm;
use crate::certify::Regular;
use crate::double::Cover;
use crate::number::{Ball, Rectangle};
use crate::operator::{BoundedSystem, ConjugateSystem, OperatorSpec, Parameter};
use crate::pipeline::request::Request;
use crate::plan::{SectionPlan, thinnest};
use crate::{Error, Result};
use num_complex::Complex64;

/// Poles this near the region are taken out, as ellipses reach nearly as far.
const MARGIN: f64 = 1.1;
/// The accuracy of a usual value, for which the atlas is chosen.
const USUAL_BITS: u32 = 24;
/// A section with no more columns than this is not worth refining.
const FEW_COLUMNS: usize = 48;
/// The phases across a piece that are tried for a section, and the shares of a window that an image may fill.
const PHASES: [f64; 2] = [2.0, 8.0];
const FILLS: [f64; 4] = [0.2, 0.4, 0.65, 0.85];

pub(super) struct ZeroProblem {
    /// At the w of the determinant.
    pub request: Request,
    pub z: Parameter,
    region: Rectangle,
    /// Without bounds.
    pub regular: Regular,
    /// It is `None` if the branches are too many to list.
    pub cover: Option<Cover>,
    /// The real part at which the series stops converging, if it is not continued past that.
    pub edge: Option<f64>,
}

/// A point for which the plans of a region are made. The shift keeps it off the poles.
fn hardest(region: Rectangle) -> Ball {
    Ball::from_complex64(64, region.far_left() + Complex64::I * 1e-3)
}

impl ZeroProblem {
    pub fn new(request: &Request, z: &Parameter, region: Rectangle) -> Result<Self> {
        let mut request = request.clone();
        request.spec.source().require_uncut_orbits()?;
        request.spec.continued = request.spec.keeps_its_poles();
        request.spec = request.spec.at_s(hardest(region));
        let spec = &request.spec;
        spec.gap()?;
        let is_final = |edge: &f64| {
            let beyond = Ball::from_complex64(64, Complex64::new(edge - 0.1, 0.1));
            matches!(spec.at_s(beyond).gap(), Err(Error::Diverges(_)))
        };
        let edge = spec
            .edge(&spec.point.w.ball(64))
            .map(|edge| edge.to_complex64().re);
        Ok(Self {
            regular: Regular::new(spec, z, region.widened(MARGIN))?,
            cover: Cover::new(spec),
            edge: edge.filter(is_final),
            z: z.clone(),
            region,
            request,
        })
    }

    /// The same determinant in another region.
    pub fn moved(&self, region: Rectangle) -> Result<Self> {
        Ok(Self {
            regular: Regular::new(&self.request.spec, &self.z, region.widened(MARGIN))?,
            request: self.request.clone(),
            z: self.z.clone(),
            cover: self.cover.clone(),
            edge: self.edge,
            region,
        })
    }

    /// The operator on the cylinders of a cover, with the columns of its section.
    fn on_cylinders(
        spec: &OperatorSpec,
        cover: &Cover,
        modulus: f64,
    ) -> Option<(usize, OperatorSpec)> {
        let cover = FILLS.iter().find_map(|&fill| cover.widened(fill))?;
        // The singularities are no nearer than before, and the weights must stay moderate on the ellipses.
        let major = spec.decay.midpoint(spec.decay.recip());
        let room = |[lo, hi]: &[f64; 2]| (major - lo.midpoint(*hi).abs()) / (hi - lo) * 2.0;
        let room = cover
            .windows
            .iter()
            .map(room)
            .fold(f64::MAX, f64::min)
            .max(1.0);
        let phase = modulus * cover.variations().into_iter().fold(0.0, f64::max);
        let decay = (room + (room * room - 1.0).sqrt()).min((100.0 / phase).clamp(3.0, 64.0));
        let system = ConjugateSystem::new(
            cover.cylinders.atlas(&cover.windows)?.into(),
            spec.costs.clone(),
        );
        let spec = OperatorSpec {
            system: BoundedSystem::new(system.ok()?, decay.max(1.05)).ok()?,
            ..spec.clone()
        };
        Some((columns(&spec)?, spec))
    }

    /// The operator in the atlas that gives the smallest section at the s of the spec.
    fn refined(&self, spec: OperatorSpec) -> OperatorSpec {
        let modulus = spec.point.approx()[0].norm() + 1.0;
        let plain = columns(&spec).unwrap_or(usize::MAX);
        // Cylinders have the same determinant only if the branches contract in both atlases.
        let contracts = || thinnest(&spec.at_s(Ball::one())).is_ok();
        let Some(cover) = self
            .cover
            .as_ref()
            .filter(|_| plain > FEW_COLUMNS && contracts())
        else {
            return spec;
        };
        let mut covers = Vec::from(PHASES.map(|phase| cover.refined(phase / modulus)));
        covers.dedup_by_key(|cover| cover.windows.len());
        let all = covers
            .iter()
            .filter_map(|cover| Self::on_cylinders(&spec, cover, modulus));
        let best = all
            .min_by_key(|(columns, _)| *columns)
            .filter(|(columns, _)| *columns < plain);
        best.map_or(spec, |(_, refined)| refined)
    }

    /// The determinant in multiprecision, for a part of the region.
    pub fn fredholm(&self, part: Rectangle, proof: bool) -> Result<Fredholm> {
        let request = Request {
            spec: self.refined(self.request.spec.at_s(hardest(part))),
            proof: proof && self.request.proof,
            ..self.request
        };
        let mut fredholm = Fredholm::new(&request, &self.z, USUAL_BITS)?;
        fredholm.matrix.request.spec.continued = request.spec.continued;
        Ok(fredholm)
    }

    /// The same function F as [`regular`](Self::regular), with the bounds of that operator.
    pub fn bounded(&self, fredholm: &Fredholm) -> Result<Regular> {
        let regular = Regular::new(fredholm.spec(), &self.z, self.region.widened(MARGIN))?;
        Ok(if fredholm.matrix.doubt.is_none() {
            regular.tuned()
        } else {
            regular
        })
    }
}

fn columns(spec: &OperatorSpec) -> Option<usize> {
    let plan = SectionPlan::for_truncation(spec, USUAL_BITS + 12).ok()?;
    Some(plan.columns * spec.pieces())
}
