//! Taylor jets of an eigenpair and of its projection. Every order solves the same bordered system.

use super::correction::approx_correct;
use super::krylov::part_of;
use super::{Seed, approx_solve};
use crate::Result;
use crate::collocation::Collocation;
use crate::control::Control;
use crate::kernel::Vector;
use crate::number::{Ball, JetOrders, MultiIndex};
use crate::operator::JetImage;

/// A guessed jet of scalars and a guessed jet of vectors, both exact.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub scalars: Vec<Ball>,
    pub vectors: JetImage,
}

/// The jets of λ and g. Order α of (H − λ) g = 0 reads
/// (λ₀ − H₀) g_α + λ_α g₀ = Σ_{β>0} H_β g_{α−β} − Σ_{0<β<α} λ_β g_{α−β}.
/// Past the total order `solved`, the guess is 0. `seed` is the one that the pair grew from.
pub(crate) fn approx_eigenjet(
    operator: &Collocation,
    (lambda, g): (Ball, Vector),
    seed: Option<&Seed>,
    orders: JetOrders,
    solved: usize,
    control: &Control,
) -> Result<Candidate> {
    let (one, mut negated) = (Ball::new(2, 1), vec![-&lambda]);
    let mut vectors = JetImage::new(operator, orders);
    vectors.push(operator, g);
    let mut places = 0..orders
        .iter()
        .filter(|alpha| alpha.total() <= solved)
        .count()
        - 1;
    for order in orders.iter().skip(1) {
        let Some(index) = (order.total() <= solved).then(|| places.next()).flatten() else {
            negated.push(Ball::zero(2));
            vectors.push(operator, Vector::default());
            continue;
        };
        let b = vectors.combine(
            vectors
                .times(&negated, orders, order)
                .chain([(&one, vectors.image(order))]),
        );
        let report = part_of(control, "finding the derivatives", index, places.end);
        let pair = (&lambda, vectors.vector(MultiIndex::ZERO));
        let (x, coefficient) = approx_bordered(operator, pair, seed, &b, report)?;
        negated.push(-coefficient);
        vectors.push(operator, x);
    }
    Ok(Candidate {
        scalars: negated.into_iter().map(|x| -x).collect(),
        vectors,
    })
}

/// The jets of a and v in (λ − H) v + a g = u, so that a g is the projection of u.
/// `u` has the orders in s; it does not depend on w.
pub(crate) fn approx_projection(
    operator: &Collocation,
    eigen: &Candidate,
    seed: Option<&Seed>,
    u: &[Vector],
    orders: JetOrders,
    control: &Control,
) -> Result<Candidate> {
    let (g, one) = (&eigen.vectors, Ball::new(2, 1));
    let minus_lambda: Vec<Ball> = eigen.scalars.iter().map(|x| -x).collect();
    let (mut vectors, mut negated) = (JetImage::new(operator, orders), Vec::new());
    for (index, order) in orders.iter().enumerate() {
        let known = [
            Some(vectors.image(order)),
            u.get(order.s()).filter(|_| order.w() == 0),
        ]
        .into_iter()
        .flatten()
        .map(|term| (&one, term));
        let b = vectors.combine(
            known
                .chain(vectors.times(&minus_lambda, g.orders(), order))
                .chain(g.times(&negated, orders, order)),
        );
        let report = part_of(control, "projecting", index, orders.len());
        let pair = (&eigen.scalars[0], g.vector(MultiIndex::ZERO));
        let (x, coefficient) = approx_bordered(operator, pair, seed, &b, report)?;
        negated.push(-coefficient);
        vectors.push(operator, x);
    }
    Ok(Candidate {
        scalars: negated.into_iter().map(|x| -x).collect(),
        vectors,
    })
}

/// Solves (λ − H) x + a g = b: by corrections if the pair has a seed, or else in a Krylov space.
fn approx_bordered(
    operator: &Collocation,
    pair: (&Ball, &Vector),
    seed: Option<&Seed>,
    b: &Vector,
    report: impl Fn(f64) -> Result<()>,
) -> Result<(Vector, Ball)> {
    let corrected = seed.map(|seed| approx_correct(operator, seed, pair, b, &report));
    match corrected.transpose()?.flatten() {
        Some(solution) => Ok(solution),
        None => approx_solve(operator, pair.0, Some(pair.1), b, report),
    }
}
