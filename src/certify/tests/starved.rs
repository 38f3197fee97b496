//! Whole proofs from sizes that are far too small, and from spoiled guesses.

use super::{Case, holds, number};
use crate::certify::{Certificate, Claim, Eigenjet};
use crate::collocation::Collocation;
use crate::kernel::Vector;
use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use crate::operator::{JetImage, Lebesgue};
use crate::plan::Sizes;
use crate::solve::{Candidate, Ritz, approx_eigenjet};
use crate::{Result, System};

const BITS: u32 = 100;

/// A proof of the dominant eigenvalue and its jet, stage by stage.
struct Proof {
    case: Case,
    orders: JetOrders,
    certificate: Certificate,
}

impl Proof {
    fn new(case: Case, orders: JetOrders) -> Self {
        let certificate = Certificate::new(&case.spec(orders), &Claim::Places(0..1), BITS);
        Self {
            certificate: certificate.unwrap(),
            case,
            orders,
        }
    }

    /// The operator at sizes that are ample, but for `change`.
    fn operator(&self, change: impl FnOnce(&mut Sizes)) -> Collocation {
        let spec = self.case.spec(self.orders);
        let mut sizes = spec.load().for_eigenfunctions(BITS, self.certificate.nu());
        change(&mut sizes);
        Collocation::new(&spec, sizes).unwrap()
    }

    /// The solver's guess at the eigenpair in that place, with its jet up to the order `solved`.
    fn guess(&self, operator: &Collocation, place: usize, solved: usize) -> Result<Candidate> {
        let (real, control) = (self.case.point.is_real(), &self.case.control);
        let pair = Ritz::new(operator, place + 1, real, control)?.pair(place);
        approx_eigenjet(operator, pair, None, self.orders, solved, control)
    }

    fn verify(&self, guess: &Candidate, left: Option<&Lebesgue>) -> Option<Eigenjet> {
        let spec = self.case.spec(self.orders);
        let space = self.certificate.space(&spec, guess.vectors.nodes());
        let (circle, separation) = self.certificate.separation(&guess.scalars[0])?;
        let real = self.case.point.is_real();
        let found = Eigenjet::new(&space.unwrap(), &separation, guess, real, left)?;
        self.certificate
            .accounts_for([(circle, found.lambda.value())].into_iter())
            .then_some(found)
    }

    fn starved(&self, change: impl FnOnce(&mut Sizes)) -> Option<Eigenjet> {
        let guess = self.guess(&self.operator(change), 0, self.orders.total);
        self.verify(&guess.ok()?, None)
    }
}

fn rows(table: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    table.lines().skip(1).map(|row| row.split(',').collect())
}

fn constant(system: &str, cost: &str, name: &str) -> Ball {
    let mut rows = rows(include_str!("../../../tests/data/constants.csv"));
    number(rows.find(|row| row[..3] == [system, cost, name]).unwrap()[3])
}

/// Starves the proofs of reference eigenvalues and derivatives to each level. At least half must
/// give an enclosure, and of those a third must show the want.
fn starve(levels: &[usize], change: impl Fn(&mut Sizes, usize)) {
    let mut outcomes: Vec<Option<Mag>> = Vec::new();
    for row in rows(include_str!("../../../tests/data/eigenvalues.csv")) {
        let case = Case::new(&row[0].parse().unwrap(), row[1], row[2], row[3]);
        let proof = Proof::new(case, JetOrders::POINT);
        let reference = number(row[4]) + number(row[5]) * Ball::i(2);
        for &level in levels {
            outcomes.push(proof.starved(|sizes| change(sizes, level)).map(|found| {
                let lambda = found.lambda.value();
                assert!(holds(lambda, &reference), "{row:?} at {level}");
                lambda.radius() / reference.size()
            }));
        }
    }
    for (system, cost) in [
        ("standard", "log"),
        ("centered", "bits"),
        ("odd", "digit:1"),
    ] {
        let case = Case::new(&system.parse().unwrap(), cost, "1", "0");
        let proof = Proof::new(case, JetOrders::full(2));
        for &level in levels {
            outcomes.push(proof.starved(|sizes| change(sizes, level)).map(|found| {
                let pressure = found.lambda.ln();
                for (name, order) in [
                    ("mu_hat", (0, 1)),
                    ("delta2_hat", (0, 2)),
                    ("chi", (1, 1)),
                    ("pressure_ss", (2, 0)),
                ] {
                    let held = holds(
                        &pressure.derivative(MultiIndex(order.into())),
                        &constant(system, cost, name),
                    );
                    assert!(held, "{name} of {system}, {cost} at {level}");
                }
                pressure[MultiIndex([1, 1])].radius()
            }));
        }
    }
    let radii: Vec<Mag> = outcomes.iter().flatten().copied().collect();
    let wide = radii.iter().filter(|radius| radius.exponent() > -70);
    assert!(2 * radii.len() >= outcomes.len(), "{outcomes:?}");
    assert!(3 * wide.count() >= radii.len(), "{outcomes:?}");
}

#[test]
fn too_few_nodes_widen_the_enclosure() {
    starve(&[8, 16, 24], |sizes, nodes| {
        *sizes = sizes.with_nodes(nodes)
    });
}

#[test]
fn too_few_tail_terms_widen_the_enclosure() {
    starve(&[8, 16], |sizes, terms| {
        sizes.tails.iter_mut().for_each(|tail| tail.terms = terms);
    });
}

#[test]
fn too_few_bits_widen_the_enclosure() {
    starve(&[24, 36, 48], |sizes, bits| sizes.bits = bits as u32);
}

#[test]
fn a_tail_that_does_not_converge_is_refused() {
    let proof = Proof::new(Case::gauss(), JetOrders::POINT);
    let whole = |sizes: &mut Sizes| (sizes.tails[0].from, sizes.tails[0].offset) = (1, 0);
    assert!(proof.starved(whole).is_none());
    assert!(
        proof
            .starved(|sizes| sizes.tails[0].growth *= -1.0)
            .is_none()
    );
}

#[test]
#[should_panic(expected = "a member of its family")]
fn a_tail_must_start_in_its_family() {
    let case = Case::new(&System::odd(), "steps", "1", "0");
    Proof::new(case, JetOrders::POINT).operator(|sizes| sizes.tails[0].from += 1);
}

#[test]
#[should_panic(expected = "a cost that grows")]
fn a_growing_cost_admits_no_offset() {
    let case = Case::new(&System::standard(), "log", "1", "1/4");
    Proof::new(case, JetOrders::POINT).operator(|sizes| sizes.tails[0].offset = 1);
}

#[test]
#[should_panic(expected = "whole blocks")]
fn the_transform_must_accept_the_nodes() {
    Proof::new(Case::gauss(), JetOrders::POINT).operator(|sizes| sizes.nodes += 4);
}

/// Without a family, rounding is the only error of the images.
#[test]
fn coarse_images_hold_fine_ones() {
    let system = System::standard().restrict(&"1..3".parse().unwrap());
    let coefficient = |k: u32| Ball::new(200, k + 2).recip().mid();
    let g = Vector::from_balls(&(0..32).map(coefficient).collect::<Vec<_>>(), -300);
    for (s, orders) in [("1", JetOrders::POINT), ("0.7+2i", JetOrders::full(1))] {
        let case = Case::new(system.as_ref().unwrap(), "log", s, "1/3");
        let spec = case.spec(orders);
        let images = |bits: u32| {
            let mut sizes = spec.load().for_section(bits, 32, 32, 1.0 + 1e-3);
            sizes.bits = bits;
            let images = Collocation::new(&spec, sizes).unwrap().images(&g, orders);
            images.into_iter().flat_map(|image| image.to_balls(600))
        };
        let fine: Vec<Ball> = images(500).collect();
        for bits in (4..160).step_by(5) {
            for (coarse, fine) in images(bits).zip(&fine) {
                assert!(coarse.contains(fine), "{bits} bits at s = {s}");
                assert!(coarse.radius().exponent() < 30 - i64::from(bits));
            }
        }
    }
}

#[test]
fn the_integral_needs_no_guess_at_the_highest_order() {
    for name in ["standard", "centered", "centered-dual", "odd-dual"] {
        let system: System = name.parse().unwrap();
        let proof = Proof::new(Case::new(&system, "steps", "1", "0"), JetOrders::in_s(1));
        let left = Lebesgue::new(&system, &proof.case.system, 200);
        let entropy = constant(name.trim_end_matches("-dual"), "steps", "entropy");
        for nodes in [24, 32] {
            let operator = proof.operator(|sizes| *sizes = sizes.with_nodes(nodes));
            let found = proof.verify(&proof.guess(&operator, 0, 0).unwrap(), Some(&left));
            let slope = -&found.unwrap().lambda[MultiIndex::S];
            assert!(holds(&slope, &entropy), "{name}");
            assert!(slope.radius() < Mag::ONE, "{name}: {slope:?}");
        }
    }
}

#[test]
fn a_changed_coefficient_widens_the_enclosure() {
    let proof = Proof::new(Case::gauss(), JetOrders::in_s(1));
    let operator = proof.operator(|_| ());
    let sound = proof.guess(&operator, 0, 1).unwrap();
    let truth = [Ball::new(2, 1), -constant("standard", "steps", "entropy")];
    let (one, change) = (Ball::new(2, 1), Ball::new(53, 1e-9));
    let radius = |guess: &Candidate, order: usize| {
        let lambda = proof.verify(guess, None).unwrap().lambda;
        assert!(lambda.terms().iter().zip(&truth).all(|(x, y)| holds(x, y)));
        lambda[MultiIndex::in_s(order)].radius().to_f64()
    };
    for order in 0..2 {
        assert!(radius(&sound, order) < 1e-20);
        let mut spoiled = sound.clone();
        spoiled.scalars[order] += &change;
        assert!(radius(&spoiled, order) > 1e-9);
        for k in [0, 1, 7, 30] {
            let mut spoiled = sound.clone();
            spoiled.vectors = JetImage::new(&operator, proof.orders);
            for i in 0..2 {
                let (vector, unit) = (sound.vectors.vector(MultiIndex::in_s(i)), Vector::unit(k));
                let terms = [(&one, vector), (&change, &unit)];
                let terms = &terms[..=usize::from(i == order)];
                let vector = Vector::combination(terms, -200);
                spoiled.vectors.push(&operator, vector);
            }
            assert!(radius(&spoiled, order) > 1e-11, "{order} {k}");
        }
    }
}

#[test]
fn the_second_eigenvector_does_not_pass_for_the_first() {
    let proof = Proof::new(Case::gauss(), JetOrders::POINT);
    let operator = proof.operator(|_| ());
    let mut second = proof.guess(&operator, 1, 0).unwrap();
    assert!(proof.verify(&second, None).is_none());
    second.scalars[0] = Ball::new(2, 1);
    assert!(proof.verify(&second, None).is_none());
    second.vectors = JetImage::new(&operator, JetOrders::POINT);
    second.vectors.push(&operator, Vector::default());
    assert!(proof.verify(&second, None).is_none());
}

#[test]
fn one_eigenvalue_does_not_stand_for_two() {
    let case = Case::halving("0");
    let claim = Claim::Places(0..2);
    let certificate = Certificate::new(&case.spec(JetOrders::POINT), &claim, BITS).unwrap();
    let [first, second, third] = [1.0, 0.5, 0.25].map(|x| Ball::new(2, x));
    let accounts = |found: [&Ball; 2]| {
        let circle = |z| Some((certificate.separation(z)?.0, z));
        certificate.accounts_for(found.into_iter().filter_map(circle))
    };
    assert!(accounts([&second, &first]));
    assert!(!accounts([&first, &first]) && !accounts([&first, &third]));
    assert!(!accounts([&first, &second.clone().widened(Mag::new(0.15))]));
}
