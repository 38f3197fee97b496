//! The zeros in s of det(I − z H_{s,w}): one near a point, or all in a box.

use super::boundary::Outline;
use super::cluster::{Cluster, last_place};
use super::entire::EntireDeterminant;
use super::problem::ZeroProblem;
use super::survey::{Rough, survey};
use crate::certify::{POINT_BITS, Zero, are_all};
use crate::error::Shortfall;
use crate::number::{Ball, Disc, Mag, Rectangle};
use crate::operator::{Parameter, Pole};
use crate::pipeline::request::Request;
use crate::solve::{Guess, no_zero, secant};
use crate::{ClosedForm, Error, Result, Value};
use num_complex::Complex64;
use rayon::prelude::*;
use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

/// The accuracy to which the determinant is followed towards a zero.
const ROUGH_BITS: u32 = 24;
/// How far a zero is sought if the secant method fails.
const NEARBY: f64 = 0.25;
/// The digits of the fast mode, and the most at which a zero is told from the boundary.
const FAST_DIGITS: u32 = 8;
const BOUNDARY_DIGITS: u32 = 30;

/// The least and the greatest real part, and the same of the imaginary part.
pub(crate) type Sides<'a> = [[&'a ClosedForm; 2]; 2];

pub(crate) struct Found {
    /// Repeated by multiplicity.
    pub zeros: Vec<Value>,
    /// Why their number is not proved.
    pub doubt: Option<String>,
    pub poles: Vec<Complex64>,
}

/// The error that leaves the rounding to those digits seldom in doubt.
fn goal(s: Complex64, digits: u32) -> f64 {
    (last_place(s, digits) / 64.0).max(1e-11)
}

impl ZeroProblem {
    /// Guesses to those digits, as far as double precision gives them.
    fn guesses(&self, region: Rectangle, digits: u32) -> Result<Vec<Guess>> {
        survey(self, region, &|s| goal(s, digits), &|_, _| {})
    }

    /// The multiplicity of a zero of F, less the orders that F was given at the poles that it agrees with.
    fn net(&self, zero: &Ball, multiplicity: usize) -> usize {
        let is_there = |pole: &&Pole| (zero - pole.ball(zero.precision())).may_be_zero();
        let orders = self
            .regular
            .poles
            .iter()
            .filter(is_there)
            .map(|pole| pole.order);
        multiplicity.saturating_sub(orders.sum())
    }

    fn approx_net(&self, guess: &Guess) -> usize {
        let disc = Disc::new(guess.centre, 4.0 * guess.radius + 1e-12);
        self.net(&disc.to_ball(64), guess.multiplicity)
    }

    /// The zeros of one cluster, with a proof only if one is wanted both here and in the request.
    fn enclosed(&self, cluster: &Cluster, digits: u32, proof: bool) -> Result<Vec<Zero>> {
        let doubt = if proof {
            self.request.doubt()
        } else {
            self.request.without_proof().doubt()
        };
        match doubt.and_then(|reason| cluster.estimated(&self.regular, digits, &reason)) {
            Some(zero) => Ok(vec![zero]),
            None => {
                let around = Rectangle::around(cluster.centre.to_complex64(), 0.0);
                let function = EntireDeterminant::new(self, around, proof)?;
                self.request
                    .spec
                    .control
                    .announce(function.effort(cluster, digits)?)?;
                function.zeros(cluster, digits)
            }
        }
    }

    /// The zero in a region that is nearest to its centre.
    fn nearest(&self, centre: Complex64, half: f64, digits: u32) -> Result<Value> {
        let mut region = Rectangle::around(centre, half);
        region.lo.re = self.edge.map_or(region.lo.re, |edge| {
            region.lo.re.max(edge + (centre.re - edge) / 16.0)
        });
        let problem = self.moved(region)?;
        let guesses = problem.guesses(region, digits)?;
        let distance = |&k: &usize| ((guesses[k].centre - centre).norm() * 1e9) as u64;
        let real = (0..guesses.len()).filter(|&k| problem.approx_net(&guesses[k]) > 0);
        let cluster = Cluster::among(&guesses, real.min_by_key(distance).ok_or_else(no_zero)?);
        let zeros = problem.enclosed(&cluster, digits, true)?.into_iter();
        let mut zeros = zeros.filter(|zero| problem.net(&zero.value, zero.multiplicity) > 0);
        Value::new(zeros.next().ok_or_else(no_zero)?.value, digits)
    }
}

/// The zero that the secant method finds from the s of the request, or else the nearest one.
pub(crate) fn zero_near(request: &Request, z: &Parameter, digits: u32) -> Result<Value> {
    request.target(digits)?;
    let start = request.spec.point.s.ball(128).mid();
    let centre = start.to_complex64();
    let problem = ZeroProblem::new(request, z, Rectangle::around(centre, 0.0))?;
    problem.request.spec.at_s(start.clone()).gap()?;
    let room = problem.edge.map_or(NEARBY, |edge| (centre.re - edge) / 2.0);
    let rough = Rough::new(&problem, Rectangle::around(centre, room.min(NEARBY)))?;
    let size = rough.ln_determinant(centre + 0.01)?.re;
    let found = secant(&start.widened(Mag::two_to(-10)), ROUGH_BITS, |s, _| {
        let value = Ball::from_complex64(64, rough.ln_determinant(s.to_complex64())? - size).exp();
        let is_real = s.is_real() && problem.regular.is_real();
        Ok(if is_real { value.real_part() } else { value })
    });
    match found.and_then(|s| problem.nearest(s.to_complex64(), 0.0, digits)) {
        Err(Error::Diverges(_)) => problem.nearest(centre, NEARBY, digits),
        Err(error) if error.needs_more_bits() => problem.nearest(centre, NEARBY, digits),
        zero => zero,
    }
}

fn rectangle([re, im]: Sides) -> Rectangle {
    let [lo, hi] = [0, 1].map(|k| Complex64::new(re[k].to_complex64().re, im[k].to_complex64().re));
    Rectangle { lo, hi }
}

/// Whether a point lies inside the box. `what` it is, is refused on the boundary.
fn is_inside([re, im]: Sides, z: &Ball, what: &str) -> Result<bool> {
    let precision = z.precision() + 64;
    let parts = [(re, z.clone().real_part()), (im, z.imaginary_part())];
    let gaps = parts
        .map(|([lo, hi], x)| [&x - lo.ball(precision), hi.ball(precision) - &x])
        .concat();
    match (
        gaps.iter().all(Ball::is_positive),
        gaps.iter().any(|gap| (-gap).is_positive()),
    ) {
        (false, false) => Err(Error::Hypothesis(format!(
            "{what} at s = {:.6} lies on the boundary of the box, or too near it to tell; move that side a little",
            z.to_complex64()
        ))),
        (inside, _) => Ok(inside),
    }
}

/// By rising imaginary part, and by rising real part where those cannot be told apart.
fn sort(zeros: &mut [Zero]) {
    let height = |zero: &Zero| zero.value.imaginary_part();
    zeros.sort_by_cached_key(|zero| rug::float::OrdFloat::from(height(zero).re().clone()));
    for level in zeros.chunk_by_mut(|a, b| (height(a) - height(b)).may_be_zero()) {
        level.sort_by(|a, b| a.value.re().total_cmp(b.value.re()));
    }
}

/// The clusters that may lie in the box. One on the boundary is refused here, before any costly step.
fn clusters(
    problem: &ZeroProblem,
    sides: Sides,
    guesses: &[Guess],
    digits: u32,
) -> Result<Vec<Cluster>> {
    let (region, mut clusters) = (rectangle(sides), Vec::new());
    for (k, guess) in guesses.iter().enumerate() {
        let (reach, mut cluster) = (16.0 * guess.radius + 1e-9, Cluster::among(guesses, k));
        let mut may_be_inside = region.widened(reach).contains(guess.centre);
        if may_be_inside && !region.widened(-reach).contains(guess.centre) {
            let zeros = problem.enclosed(&cluster, digits.clamp(12, BOUNDARY_DIGITS), false)?;
            let insides = zeros
                .iter()
                .map(|zero| is_inside(sides, &zero.value, "a zero"));
            may_be_inside = insides.collect::<Result<Vec<_>>>()?.contains(&true);
        }
        let gaps = [guess.centre - region.lo, region.hi - guess.centre];
        cluster.room = gaps
            .iter()
            .fold(f64::MAX, |least, gap| least.min(gap.re).min(gap.im));
        clusters.extend(may_be_inside.then_some(cluster));
    }
    Ok(clusters)
}

pub(crate) fn zeros_within(
    request: &Request,
    sides: Sides,
    z: &Parameter,
    digits: u32,
    tell: &(dyn Fn(&Value) + Sync),
) -> Result<Found> {
    request.target(digits)?;
    let (region, mut poles) = (rectangle(sides), Vec::new());
    let problem = ZeroProblem::new(request, z, region)?;
    for pole in problem
        .regular
        .poles
        .iter()
        .map(|pole| pole.ball(POINT_BITS))
    {
        let is_new = !poles.contains(&pole.to_complex64());
        poles.extend((is_inside(sides, &pole, "a pole")? && is_new).then(|| pole.to_complex64()));
    }
    let net = |zero: &Zero| problem.net(&zero.value, zero.multiplicity);
    let (found, told) = (Mutex::new(Vec::new()), Mutex::new(HashSet::new()));
    let key = |zero: &Zero| {
        [zero.value.re(), zero.value.imaginary_part().re()].map(|x| x.to_f64().to_bits())
    };
    let tell = |zero: &Zero| {
        let value = Value::new(zero.value.clone(), digits);
        value
            .iter()
            .for_each(|value| (0..net(zero)).for_each(|_| tell(value)));
    };
    let early = |guesses: &[Guess], own: Rectangle| {
        let is_clear = |&k: &usize| {
            [own, region.widened(-1e-3)]
                .iter()
                .all(|part| part.contains(guesses[k].centre))
        };
        let zero = |k: usize| {
            Cluster::among(guesses, k).estimated(&problem.regular, digits, &request.doubt()?)
        };
        for zero in (0..guesses.len()).filter(is_clear).filter_map(zero) {
            told.lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(key(&zero));
            tell(&zero);
        }
    };
    let guesses = survey(&problem, region, &|s| goal(s, digits), &early)?;
    let told = told.into_inner().unwrap_or_else(PoisonError::into_inner);
    let keep = |zero: Zero| {
        if is_inside(sides, &zero.value, "a zero")? {
            if !told.contains(&key(&zero)) {
                tell(&zero);
            }
            found
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(zero);
        }
        Ok::<_, Error>(())
    };
    let corner = |[i, j]: [usize; 2]| {
        sides[0][i].ball(POINT_BITS) + sides[1][j].ball(POINT_BITS) * Ball::i(2)
    };
    let mut outline = Outline::new([[0, 0], [1, 0], [1, 1], [0, 1]].map(corner), region);
    let (mut doubt, mut waiting) = (request.doubt(), vec![Vec::new(); outline.tiles()]);
    for cluster in clusters(&problem, sides, &guesses, digits)? {
        match doubt
            .as_ref()
            .and_then(|reason| cluster.estimated(&problem.regular, digits, reason))
        {
            Some(zero) => keep(zero)?,
            None => waiting[outline.tile_of(cluster.centre.to_complex64())].push(cluster),
        }
    }
    let is_needed = |&k: &usize| !waiting[k].is_empty() || (doubt.is_none() && outline.touches(k));
    let mut tiles = Vec::from_iter((0..outline.tiles()).filter(is_needed));
    tiles.sort_by(|&a, &b| {
        outline
            .tile(a)
            .modulus()
            .total_cmp(&outline.tile(b).modulus())
    });
    // The work grows with |s|, so a tile two thirds of the way out costs about the mean. It goes first,
    // and forecasts them all.
    let typical = 2 * tiles.len() / 3;
    if let Some(nearer) = tiles.get_mut(..=typical) {
        nearer.rotate_right(1);
    }
    for (done, &k) in tiles.iter().enumerate() {
        let clusters = &waiting[k];
        let control = &request.spec.control;
        let stage = if doubt.is_none() {
            "proving the zeros and their number"
        } else {
            "refining the zeros"
        };
        control.report(stage, done as f64 / tiles.len() as f64)?;
        let mut function = EntireDeterminant::new(&problem, outline.tile(k), doubt.is_none())?;
        doubt = doubt.or(function.fredholm.matrix.doubt.clone());
        let stretches = doubt
            .is_none()
            .then(|| outline.stretches(k, &function, &problem, &guesses));
        let stretches = stretches.transpose()?.unwrap_or_default();
        let alike = if done == 0 { tiles.len() } else { 1 };
        function.prepare(outline.tile(k), clusters, &stretches, digits, alike)?;
        (clusters.par_iter().with_max_len(1)).try_for_each(|cluster| {
            function
                .zeros(cluster, digits)?
                .into_iter()
                .try_for_each(keep)
        })?;
        outline.walk(&function, stretches)?;
    }
    let mut zeros = found.into_inner().unwrap_or_else(PoisonError::into_inner);
    sort(&mut zeros);
    if doubt.is_none() {
        let winding = outline.winding();
        are_all(&zeros, &winding)
            .then_some(())
            .ok_or(Shortfall::MissingZeros)?;
        doubt = winding
            .doubt()
            .or(zeros.iter().find_map(|zero| zero.value.doubt()))
            .map(String::from);
    }
    let cancels = zeros.iter().any(|zero| net(zero) < zero.multiplicity);
    let doubt = doubt.or(cancels
        .then(|| "a zero that agrees with a pole to all digits is taken to cancel it".into()));
    let repeated = zeros
        .iter()
        .flat_map(|zero| vec![zero.value.clone(); net(zero)]);
    Ok(Found {
        zeros: Value::all(repeated.collect(), digits)?,
        doubt,
        poles,
    })
}

/// The guesses themselves, repeated by multiplicity. Those on the boundary count as inside.
pub(crate) fn approx_zeros_within(
    request: &Request,
    sides: Sides,
    z: &Parameter,
) -> Result<Vec<Complex64>> {
    let region = rectangle(sides);
    let problem = ZeroProblem::new(&request.without_proof(), z, region)?;
    let guesses = problem.guesses(region, FAST_DIGITS)?.into_iter();
    let inside = guesses.filter(|guess| {
        region
            .widened(4.0 * guess.radius + 1e-9)
            .contains(guess.centre)
    });
    let mut zeros =
        Vec::from_iter(inside.flat_map(|guess| vec![guess.centre; problem.approx_net(&guess)]));
    zeros.sort_by_key(|s| [s.im, s.re].map(|x| (x * 1e6).round() as i64));
    Ok(zeros)
}
