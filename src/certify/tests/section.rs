//! The distance of H from its model, and the resolvents, against lower bounds on the true ones.

use crate::certify::{Certificate, LowRank};
use crate::collocation::Collocation;
use crate::kernel::Vector;
use crate::number::{Ball, Circle, JetOrders, Mag};
use crate::operator::{Operator, OperatorSpec, Parameter, Section};
use crate::pipeline::case::{case, finite, gauss, halving, section};
use crate::pipeline::{Claim, isolate};
use crate::plan::{Contours, SectionPlan, Sizes};
use crate::solve::{Factors, approx_factors};
use rug::Integer;

pub(super) fn plan(spec: &OperatorSpec, bits: u32) -> SectionPlan {
    SectionPlan::new(spec, bits).unwrap()
}

/// ε, for the solver's factors.
fn distance(spec: &OperatorSpec, plan: SectionPlan) -> Mag {
    let section = section(spec, &plan).unwrap();
    LowRank::new(
        &section,
        approx_factors(&section, plan.bits, None).unwrap(),
        None,
        plan.bits,
    )
    .distance
}

/// The first columns of the operator that multiplies t^k by 2^−k.
pub(super) fn halving_section(bits: u32) -> Section {
    let spec = halving("0");
    section(&spec, &plan(&spec, bits)).unwrap()
}

/// The product with these columns of X and Y.
fn model<'a>(section: &'a Section, x: &[&[f64]], y: &[&[f64]]) -> LowRank<'a> {
    let column = |entries: &&[f64]| {
        let balls: Vec<Ball> = entries.iter().map(|&x| Ball::new(53, x)).collect();
        Vector::from_balls(&balls, -100)
    };
    let [x, y] = [x, y].map(|matrix| matrix.iter().map(column).collect());
    LowRank::new(section, Factors { x, y }, None, 30)
}

/// The part of ‖H e_k‖ that the rows from `first` to 40 make up.
fn column_norm(spec: &OperatorSpec, nu: f64, k: usize, first: usize) -> Mag {
    let sizes = Sizes::for_section(spec, 200, 96, k + 1, [nu; 2]);
    let operator = Collocation::new(spec, sizes).unwrap();
    let image = &operator.images(&Vector::unit(k), JetOrders::POINT)[0];
    let term = |i: usize| image.entry(i, 64).abs_lower() * Mag::new(nu.powi(i as i32 - k as i32));
    (first..40).map(term).sum()
}

#[test]
fn the_distance_covers_the_columns_that_are_left_out() {
    let spec = gauss();
    for columns in [1, 3, 10] {
        let plan = SectionPlan {
            columns,
            ..plan(&spec, 30)
        };
        assert!(distance(&spec, plan) >= column_norm(&spec, plan.nu, columns, 0));
    }
}

/// The branches contract so strongly that eight columns are plenty, while eight nodes are not.
#[test]
fn the_distance_covers_aliasing() {
    let system = finite(-1, &["1/(1000(3+x))", "1/(1000(3-x))"]);
    let spec = case(&system, "digit:1", "1", "1");
    let smoothing = spec.smoothing(0.9 * spec.decay).unwrap();
    let plan = SectionPlan {
        smoothing,
        wide: smoothing,
        nu: 0.8 * spec.decay,
        bits: 30,
        columns: 8,
        nodes: 8,
        most: 8,
    };
    assert!(distance(&spec, plan) >= column_norm(&spec, plan.nu, 0, 8));
}

#[test]
fn the_distance_covers_poor_factors() {
    // H takes 1 to itself.
    let distance = model(&halving_section(30), &[&[1.0]], &[&[0.25]]).distance;
    assert!((0.75..0.76).contains(&distance.to_f64()));
}

/// Past the computed columns, nothing checks Y. An entry there must not make an eigenvalue.
#[test]
fn a_guess_cannot_reach_past_the_section() {
    let (spec, mut x, mut y) = (halving("0"), [0.0; 4], [&[0.0][..]; 4]);
    let plan = SectionPlan {
        columns: 3,
        ..plan(&spec, 30)
    };
    (x[3], y[3]) = (1.0, &[1000.0]);
    assert!(model(&section(&spec, &plan).unwrap(), &[&x], &y).diagonal()[0].is_zero());
}

/// One model stands for both ends of the ball, where H takes 1 to 2^−s.
#[test]
fn the_distance_covers_a_ball_of_parameters() {
    let (mut spec, radius) = (halving("0"), 1e-3);
    spec.point.s = Parameter::Ball(Ball::zero(64).widened(Mag::new(radius)));
    let distance = distance(&spec, plan(&spec, 30)).to_f64();
    assert!(distance >= (radius.exp2() - (-radius).exp2()) / 2.0 && distance < 0.1);
}

/// For X = I and Y = [1, K; 0, 1/2], the corner of the resolvent is K/((z − 1)(z − 1/2)).
#[test]
fn the_resolvent_covers_the_couplings() {
    let section = halving_section(8);
    let identity: [&[f64]; 2] = [&[1.0], &[0.0, 1.0]];
    let model = model(&section, &identity, &[&[1.0], &[1000.0, 0.5]]);
    let resolvent = |radius: f64| {
        let (centre, radius) = (Ball::new(2, 0.5), Mag::new(radius));
        model.resolvent(&Circle { centre, radius }).to_f64()
    };
    let truth = 1000.0 / (0.4 * 0.1);
    assert!((truth..2.0 * truth).contains(&resolvent(0.1)));
    assert!(resolvent(0.5).is_infinite());
}

/// The diagonal of [1, 1; 1, 1/2] says nothing of its eigenvalues, which are near 1.78 and −0.28.
#[test]
fn strong_couplings_are_refused() {
    let section = halving_section(8);
    let identity: [&[f64]; 2] = [&[1.0], &[0.0, 1.0]];
    let model = model(&section, &identity, &[&[1.0, 1.0], &[1.0, 0.5]]);
    let (centre, radius) = (Ball::new(2, 1), Mag::new(0.2));
    assert!(!model.resolvent(&Circle { centre, radius }).is_finite());
}

/// (I − H)⁻¹ divides t^k by 1 − 2^(−s−k). On a thin ellipse that is a large operator, since a T_n
/// is small there and its first coefficients are not.
#[test]
fn the_descent_covers_a_thin_ellipse() {
    let spec = halving("-7/2");
    let certificate = isolate(&spec, &Claim::Invertible, 60_000);
    let (certificate, degree) = (certificate.unwrap(), 1001);
    // The coefficients of t, t³, … in T_n, and the value of (I − H)⁻¹ T_n at 1.
    let (mut coefficient, mut value) = (Integer::from(degree), Ball::zero(2000));
    for k in (1..=degree).step_by(2) {
        let eigenvalue = Ball::new(2000, 2).sqrt().mul_2exp(3 - k);
        value += &(Ball::new(2000, &coefficient) / (&-eigenvalue + 1));
        coefficient = coefficient * (k * k - degree * degree) / ((k + 1) * (k + 2));
    }
    let least = value.abs_lower().to_f64() / certificate.level().powi(degree);
    assert!(least > 1e6, "{least}");
    assert!(certificate.inverse().to_f64() >= least);
}

/// With XY = 1/2 and ε = 1/5, H may be 7/10, where (1 − H)⁻¹ = 10/3. If the norms differ by a
/// factor 3 and W = 7/10, inequality (9) then gives 1 + (10/3) · 3 · (7/10) = 8.
#[test]
fn a_step_of_the_descent_has_all_its_terms() {
    let mut section = halving_section(30);
    section.columns = vec![Vector::from_balls(&[Ball::new(2, 0.5)], -100)];
    (section.rest, section.embedding) = (Mag::new(0.2), Mag::new(3.0));
    section.smoothing = section.smoothing.with_norm(Mag::new(0.7));
    let model = model(&section, &[&[1.0]], &[&[0.5]]);
    let certificate = Certificate::new(&model, &Contours::at_one(), |_| false).unwrap();
    assert!((8.0..8.1).contains(&certificate.inverse().to_f64()));
}
