//! Building H on Taylor series from its terms, and applying it.

use super::binomials::Binomials;
use super::composition::Common;
use super::fourier::{aliasing, interpolate};
use super::parameters::Parameters;
use super::rounding::Rounding;
use super::space::Taylor;
use super::table::{Gains, column, geometric_gains};
use super::terms::{Blueprint, Term, TermImage};
use super::truncation::{DiscInclusion, Drift};
use crate::error::Shortfall;
use crate::kernel::{Vector, par_map};
use crate::model::Sign;
use crate::number::{Ball, Jet, JetOrders, Mag, MultiIndex};
use crate::operator::{
    Ellipse, FunctionSpace, Level, Operator, OperatorSpec, Piecewise, Point, Polydisc,
    StartFunction, interleaved, separated,
};
use crate::plan::tuning::{FRACTIONS, limb_products};
use crate::plan::{APPROX_GUARD, SeriesSizes};
use crate::{Error, Result};
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) struct SeriesOperator {
    spec: OperatorSpec,
    sizes: SeriesSizes,
    at: Parameters,
    polydisc: Polydisc,
    terms: Vec<Term>,
    /// Each term with each piece that it reads, and for each piece those of these jobs that it sums.
    jobs: Vec<[usize; 2]>,
    edges: Vec<Vec<usize>>,
    /// For each run and each order in s, the table of ρ_N.
    upper: Vec<Vec<Vector>>,
    /// The gains of errors before those factors, and after them.
    gains: [Gains; 2],
    inclusions: Vec<DiscInclusion>,
    /// If there is one, the tables are those of the midpoint of s.
    drift: Option<Drift>,
    approx_norm: Mag,
}

impl SeriesOperator {
    pub fn new(spec: &OperatorSpec, sizes: SeriesSizes) -> Result<Self> {
        let pointwise = || {
            Some(format!(
                "{} has to be evaluated point by point here",
                spec.pointwise().next()?.rule.label.name
            ))
        };
        if let Some(why) = spec.obstacle().or_else(pointwise) {
            return Err(Error::Unsupported(format!(
                "the series method needs Möbius branches, constant weights and a built-in cost, but {why}; choose the method `collocation`"
            )));
        }
        spec.control.report("building the operator", 0.0)?;
        let (polydisc, n) = (spec.polydisc()?, sizes.terms);
        let blueprints = Blueprint::all(spec, &sizes);
        let taper = sizes.common_taper(blueprints.iter().flat_map(Blueprint::tapers));
        let (centre, [radius, _]) = spec.point.centre();
        let drift = Drift::new(spec, radius);
        let s = if drift.is_some() {
            centre.s
        } else {
            spec.point.s.clone()
        };
        let at_centre = OperatorSpec {
            point: Point::new(s, spec.point.w.clone()),
            ..spec.clone()
        };
        let at = Parameters::new(
            &at_centre,
            &polydisc,
            taper.precision(0).max(sizes.precision()),
        );
        let count = sizes
            .tails
            .iter()
            .fold(n, |most, tail| most.max(tail.terms));
        let sums = |blueprint: &Blueprint| {
            blueprint.sums(spec, &at, |tail| tail.demand(sizes.table_bits()))
        };
        let (sums, binomials): (Vec<_>, _) = rayon::join(
            || blueprints.par_iter().map(sums).collect(),
            || Binomials::runs(&at, count, taper),
        );
        let tables = |jets: &[Jet]| {
            at.in_s()
                .iter()
                .map(|alpha| column(&jets[..n], alpha, taper))
                .collect()
        };
        let common = Common {
            at: &at,
            terms: n,
            lower: binomials.iter().map(|run| tables(&run.lower)).collect(),
            largest: Mag::largest(binomials.iter().map(|run| run.largest(n))),
        };
        let (done, total) = (AtomicUsize::new(0), blueprints.len() as f64);
        let build = |(blueprint, sums): (Blueprint, Vec<Jet>)| {
            spec.control.report(
                "building the operator",
                done.fetch_add(1, Ordering::Relaxed) as f64 / total,
            )?;
            let term = blueprint.build((spec, &polydisc), (&common, &binomials), &sums);
            term.ok_or(Error::from(Shortfall::Weights))
        };
        let bounds = spec.bounds()?;
        let inclusion = |&outer: &f64| DiscInclusion::new(bounds, outer, &polydisc);
        let terms = blueprints.into_par_iter().zip(sums).with_max_len(1);
        let (terms, (upper, inclusions)) = rayon::join(
            || terms.map(build).collect::<Result<Vec<Term>>>(),
            || {
                let upper = binomials.iter().map(|run| tables(&run.upper)).collect();
                (upper, sizes.wide.iter().filter_map(inclusion).collect())
            },
        );
        let (terms, (applications, of_pieces)) = (terms?, spec.applications());
        let (mut jobs, mut of_applications) = (Vec::new(), vec![Vec::new(); applications.len()]);
        for (k, term) in terms.iter().enumerate() {
            let first = applications.partition_point(|&[set, _]| set < term.set);
            for place in
                (first..applications.len()).take_while(|&place| applications[place][0] == term.set)
            {
                of_applications[place].push(jobs.len());
                jobs.push([k, applications[place][1]]);
            }
        }
        let jobs_of = |places: &Vec<usize>| {
            places
                .iter()
                .flat_map(|&place| of_applications[place].clone())
                .collect()
        };
        Ok(Self {
            spec: spec.clone(),
            upper,
            gains: [common.largest, Mag::ONE].map(|gain| geometric_gains(gain, Mag::ONE, n)),
            inclusions,
            approx_norm: Self::heaviest(spec, &terms, |term| term.approx_norm),
            edges: of_pieces.iter().map(jobs_of).collect(),
            jobs,
            sizes,
            at,
            polydisc,
            terms,
            drift,
        })
    }

    /// The largest sum, over the edges from one piece, of a number that is given for each term.
    fn heaviest(spec: &OperatorSpec, terms: &[Term], of: impl Fn(&Term) -> Mag) -> Mag {
        let mut sums = vec![Mag::ZERO; spec.sets.len()];
        terms.iter().for_each(|term| sums[term.set] += of(term));
        spec.heaviest(sums)
    }

    /// The first n coefficients of H_α g in the scaled increments, and the largest norm of their error on
    /// one piece, but for the cut of the tails.
    fn apply(&self, g: &Vector, orders: JetOrders, bits: i64) -> (Vec<Vector>, Mag) {
        let nothing = |error| (vec![Vector::default(); orders.len()], error);
        if g.len() > self.sizes.terms * self.edges.len() || !g.size().is_finite() {
            return nothing(Mag::INFINITY);
        }
        if g.size().is_zero() {
            return nothing(Mag::ZERO);
        }
        let accuracy = (g.size() * self.approx_norm).exponent() - bits;
        let pieces = separated(g, self.edges.len());
        let work = 4 * pieces[0].packs() * limb_products(bits);
        let images = par_map(self.jobs.len(), work * self.jobs.len(), |job| {
            self.spec.control.check().ok()?;
            let [term, to] = self.jobs[job];
            Some(self.terms[term].apply(&pieces[to], orders, accuracy, work))
        });
        let Some(images) = images.into_iter().collect::<Option<Vec<TermImage>>>() else {
            return nothing(Mag::INFINITY);
        };
        let jets = par_map(self.edges.len(), work * (self.edges.len() - 1), |piece| {
            let own = Vec::from_iter(
                self.edges[piece]
                    .iter()
                    .map(|&job| (&self.terms[self.jobs[job][0]], &images[job])),
            );
            let mut rounding = Rounding::new(accuracy);
            rounding.error = own.iter().map(|(_, image)| image.error).sum();
            (
                self.gathered(&own, orders, work, &mut rounding),
                rounding.error,
            )
        });
        let (jets, errors): (_, Vec<Mag>) = jets.into_iter().unzip();
        let images = orders.by_order(jets).map(interleaved).collect();
        (images, Mag::largest(errors))
    }

    /// The largest of a bound over the pieces of g.
    fn largest(&self, g: &Vector, bound: impl Fn(&Vector) -> Mag) -> Mag {
        Mag::largest(separated(g, self.edges.len()).iter().map(bound))
    }

    /// Sums the images of some terms, and multiplies by the ρ_N.
    fn gathered(
        &self,
        images: &[(&Term, &TermImage)],
        orders: JetOrders,
        work: usize,
        rounding: &mut Rounding,
    ) -> Vec<Vector> {
        let alphas: Vec<MultiIndex> = orders.iter().collect();
        let run = |run: usize| {
            rounding.shared(alphas.len(), work, |k, rounding| {
                let terms: Vec<_> = images
                    .iter()
                    .map(|(term, image)| term.order(image, run, alphas[k]))
                    .collect();
                rounding.sum(&terms, &self.gains[0])
            })
        };
        let sums: Vec<Vec<Vector>> = (0..self.upper.len()).map(run).collect();
        rounding.shared(alphas.len(), work, |k, rounding| {
            let alpha = alphas[k];
            let terms = sums.iter().zip(&self.upper).flat_map(|(sums, upper)| {
                (0..=alpha.s())
                    .map(move |i| (&sums[orders.index(alpha - MultiIndex::in_s(i))], &upper[i]))
            });
            rounding.scaled(&terms.collect::<Vec<_>>(), &self.gains[1])
        })
    }
}

impl Operator for SeriesOperator {
    fn spec(&self) -> &OperatorSpec {
        &self.spec
    }

    fn space(&self) -> Arc<dyn FunctionSpace> {
        Arc::new(Piecewise {
            basis: Taylor,
            atlas: self.spec.atlas.clone(),
        })
    }

    fn bits(&self) -> i64 {
        self.sizes.bits.into()
    }

    fn precision(&self) -> u32 {
        self.sizes.precision()
    }

    fn approx_norm(&self) -> Mag {
        self.approx_norm
    }

    fn approx_profile(&self) -> (usize, f64) {
        (self.sizes.terms, self.sizes.radius)
    }

    fn approx_apply(&self, g: &Vector, bits: i64) -> Vector {
        self.apply(g, JetOrders::POINT, bits + APPROX_GUARD)
            .0
            .swap_remove(0)
    }

    /// A function that is at most ε for |t| ≤ 1 has no coefficient above ε.
    fn images(&self, g: &Vector, orders: JetOrders) -> Vec<Vector> {
        assert!(g.is_exact(), "the error analysis takes the input as exact");
        let bits = self.bits() + i64::from(self.sizes.guard);
        let (images, error) = self.apply(g, orders, bits);
        if g.size().is_zero() {
            return images;
        }
        let cut = Self::heaviest(&self.spec, &self.terms, |term| {
            self.largest(g, |series| term.cut(series))
        });
        let enclosure = |(mut image, alpha): (Vector, MultiIndex)| {
            let shift = self.at.shift(alpha);
            if shift != 0 && !image.size().is_zero() {
                let factor = Ball::one().mul_2exp(shift);
                let accuracy = (g.size() * self.approx_norm).exponent() - bits;
                image = Vector::combination(&[(&factor, &image)], accuracy + i64::from(shift));
            }
            let drift = self.drift.as_ref().map_or(Mag::ZERO, |drift| {
                self.largest(g, |series| drift.bound(series, alpha))
            });
            let radius = error.mul_2exp(shift.into()) + cut * self.polydisc.cauchy(alpha) + drift;
            image
                .padded(self.sizes.terms * self.edges.len())
                .widened(radius)
        };
        images
            .into_iter()
            .zip(orders.iter())
            .map(enclosure)
            .collect()
    }

    fn truncation(&self, g: &Vector, level: Level) -> Mag {
        let radius = Ellipse::new(level).major.hi;
        let rest = |disc: &DiscInclusion| {
            self.largest(g, |series| disc.rest(series, self.sizes.terms, radius))
        };
        self.inclusions
            .iter()
            .map(rest)
            .fold(Mag::INFINITY, Mag::min)
    }

    /// Π is interpolation on the unit circle here.
    fn expand(&self, f: &StartFunction, alpha: MultiIndex) -> Result<Vector> {
        if !f.sup(&Ellipse::disc(1.1)).is_finite() {
            return Err(Error::Unsupported(
                "the density has a singularity too near the interval for the series method; choose the method `collocation`".into(),
            ));
        }
        let (bits, precision) = (self.bits() + i64::from(self.sizes.guard), self.precision());
        let on_piece = |piece| {
            interpolate(
                &f.values(piece, alpha, precision),
                self.sizes.terms,
                bits,
                precision,
            )
        };
        Ok(interleaved(
            (0..self.edges.len()).map(on_piece).collect::<Result<_>>()?,
        ))
    }

    /// The function may be singular well inside the widest disc.
    fn expansion_error(&self, f: &StartFunction, level: Level) -> Mag {
        let radius = Ellipse::new(level).major.hi;
        let bound = |fraction: f64| {
            let outer = radius + (self.sizes.radius - radius) * fraction;
            f.sup(&Ellipse::disc(outer)) * aliasing(radius, outer, self.sizes.terms)
        };
        let mut bounds = FRACTIONS.into_iter().chain([0.1, 0.05]).map(bound);
        bounds
            .find(|bound| bound.is_finite())
            .unwrap_or(Mag::INFINITY)
    }

    fn with_sign(&self, sign: Sign) -> Result<Arc<dyn Operator>> {
        let (mut sizes, mut families) = (self.sizes.clone(), self.spec.families());
        sizes
            .tails
            .retain(|_| families.next().is_some_and(|family| family.sign == sign));
        Ok(Arc::new(Self::new(&self.spec.with_sign(sign)?, sizes)?))
    }
}
