//! The tail of a family. With z = 2s, ξ = θ + ζ and a_k the Taylor coefficients of g at the limit,
//!
//! ```text
//! Σ_m e^(wc) |h_m′|^s g(h_m) = |κξ′|^s Σ_j ((−ζ)^j / j!) Σ_k a_k κ^k (z + k)_j D_{k+j},
//! ```
//!
//! cut off at k + j = K. Since (z + k)_j = (z)_{k+j}/(z)_k, the inner sum is a Hankel product
//! between two diagonal scalings. A factor γ^k is moved between them to keep the lanes of a pack
//! alike in size.

use super::taylor::Taylor;
use super::weights::Weigher;
use crate::kernel::{LANES, Pack, Scalar, Sum, Vector, horner};
use crate::kernel::{par_map, windows};
use crate::model::{Mobius, Real};
use crate::number::{Ball, Interval, Jet, JetOrders, Linear, Mag, MultiIndex, Rising};
use crate::operator::{Ellipse, Family, FamilyBounds, Polydisc, dirichlet};
use crate::plan::tuning::{WEIGHT_GUARD, limb_products};
use crate::plan::{Sizes, TailSizes};
use rug::Rational;

/// The powers of x that are kept at each node.
const MOST_POWERS: usize = 24;

/// The Hankel product over one run of k.
struct Hankel {
    /// For each order in s, the factors from Taylor coefficients to the input u.
    scalings: Vec<Vector>,
    /// For each order, and each N, the entries Δ_N to Δ_{N+7}.
    windows: Vec<Vec<Pack>>,
}

/// For each circle in v, the ρ of an ellipse that holds the argument of g, and the factor on the
/// bound of g there.
pub(super) struct Cut(Vec<(Mag, Mag)>);

impl Cut {
    /// For a g that is at most `sup(ρ)` on each E_ρ.
    pub fn bound(&self, sup: impl Fn(Mag) -> Mag) -> Mag {
        self.0
            .iter()
            .map(|&(rho, factor)| sup(rho) * factor)
            .fold(Mag::INFINITY, Mag::min)
    }
}

pub(super) struct CollocatedTail {
    sizes: TailSizes,
    bounds: FamilyBounds,
    /// The point of the Taylor coefficients, and the power of 2 by which each order is divided.
    limit: (Rational, i64),
    orders: JetOrders,
    hankels: Vec<Hankel>,
    /// (γ ζ_max)^j / j!.
    factors: Vector,
    /// For each pack of nodes, the powers of −ζ/ζ_max, and the jet in s of |κξ′|^s.
    nodes: Vec<(Vec<Pack>, Vec<Pack>)>,
    /// A bound on |κξ′|^s, and the size of D_0.
    front: Mag,
    leading: Mag,
    /// For each pack of u, the bits by which an error in it can grow.
    gains: Vec<i64>,
}

impl CollocatedTail {
    /// `shift` is that of the Taylor coefficients to come.
    pub fn new(
        family: &Family,
        tail: TailSizes,
        shift: i64,
        sizes: &Sizes,
        weigher: &Weigher,
        nodes: &Vector,
    ) -> Self {
        let (precision, bits) = (sizes.precision(), i64::from(sizes.bits) + WEIGHT_GUARD);
        let (orders, costs) = (weigher.spec.orders, &weigher.spec.costs);
        let zeta_max = Mag::new((family.xi_range() - tail.offset as f64).sup()).to_f64();
        let gamma = ((3.0 * tail.terms as f64).sqrt() / tail.base())
            .log2()
            .round() as i32;
        // The lanes of a window share the radius of its last entry, which is needed to fewer bits.
        let per_lane =
            ((tail.terms as f64 / tail.paced_growth()).log2() as i32 - gamma).clamp(0, 10);
        let demand = tail.demand(sizes.bits + tail.swell + 7 * per_lane as u32);
        let (start, point) = ((tail.from, tail.offset), [&weigher.s, &weigher.w]);
        let sums = dirichlet(family, start, costs, point, orders, demand);
        assert!(
            sums.len() == tail.terms && tail.terms.is_multiple_of(LANES),
            "each term before the cut has its sum and its lane"
        );

        let z = Linear::s(&weigher.s).scaled(&Ball::new(2, 2));
        let ratio = family.kappa.ball(precision).mul_2exp(shift as i32 + gamma);
        let runs = Rising::runs(&z.jet(JetOrders::in_s(orders.most.s())), tail.terms);
        let hankel = |rising| Hankel::new(rising, &sums, &ratio, gamma, bits);
        let hankels: Vec<Hankel> = runs.iter().map(hankel).collect();
        let mut factors = vec![Ball::new(precision, 1)];
        for j in 1..tail.terms {
            factors.push(&(&factors[j - 1] * Ball::new(53, zeta_max)).mul_2exp(gamma) / j as i64);
        }
        let factors = Vector::floating(&factors, bits);
        let nodes = powers_at(nodes, family, &tail, zeta_max, weigher, bits);
        let front = Mag::largest(nodes.iter().map(|(_, front)| front[0].abs_upper()));
        Self {
            sizes: tail,
            bounds: FamilyBounds::new(family, tail.from, costs),
            limit: (family.limit.clone(), shift),
            orders,
            gains: gains(&hankels, &factors, front),
            hankels,
            factors,
            nodes,
            front,
            leading: sums[0].value().abs_upper(),
        }
    }

    /// About the sum of the weights.
    pub fn approx_norm(&self) -> Mag {
        self.front * self.leading
    }

    /// The Taylor map for tails that share a limit, as accurate as the most sensitive one needs.
    pub fn taylor(tails: &[Self], approx_norm: Mag, sizes: &Sizes) -> Taylor {
        let packs = tails.iter().map(|tail| tail.gains.len()).max().unwrap_or(0);
        let gain = |q: usize| {
            let of = |tail: &Self| {
                let scalings = tail
                    .hankels
                    .iter()
                    .map(|hankel| hankel.scalings[0][q].size());
                Some(
                    tail.gains.get(q)? + Mag::largest(scalings).exponent() - approx_norm.exponent(),
                )
            };
            tails.iter().filter_map(of).fold(-(1 << 28), i64::max)
        };
        let (point, shift) = tails[0].limit.clone();
        Taylor::new(point, shift, (0..packs).map(gain).collect(), sizes)
    }

    /// The coefficients in x of the jet of the sum, without its front factor. An order is computed
    /// to within about 2^accuracy(order).
    pub fn series(
        &self,
        taylor: &Vector,
        orders: JetOrders,
        accuracy: &(dyn Fn(MultiIndex) -> i64 + Sync),
    ) -> Vec<Vector> {
        let scale = |scaling: &Vector| -> Vector {
            let input = |((a, factor), gain): ((&Pack, &Pack), &i64)| {
                a.product(factor, accuracy(MultiIndex::ZERO) - gain - 4)
            };
            taylor
                .iter()
                .zip(scaling.iter())
                .zip(&self.gains)
                .map(input)
                .collect()
        };
        let input =
            |hankel: &Hankel| Vec::from_iter(hankel.scalings[..=orders.most.s()].iter().map(scale));
        let inputs: Vec<Vec<Vector>> = self.hankels.iter().map(input).collect();
        let inputs = inputs
            .iter()
            .map(|jet| jet.iter().map(Vector::scalars).collect());
        let inputs: Vec<Vec<Vec<Scalar>>> = inputs.collect();
        let (orders, packs): (Vec<MultiIndex>, _) = (orders.iter().collect(), self.factors.packs());
        let bits =
            self.approx_norm().exponent() + taylor.size().exponent() - accuracy(MultiIndex::ZERO);
        let work = orders.len() * packs * taylor.len() / 4 * limb_products(bits);
        let coefficients = par_map(orders.len() * packs, work, |job| {
            let (MultiIndex([i, j]), p) = (orders[job / packs], job % packs);
            let accuracy = accuracy(MultiIndex([i, j])) - self.front.exponent() - 4;
            let mut sum = Sum::new(accuracy - self.factors[p].size().exponent());
            for (hankel, inputs) in self.hankels.iter().zip(&inputs) {
                for (first, u) in inputs[..=i].iter().enumerate() {
                    let windows =
                        &hankel.windows[self.orders.index(MultiIndex([i - first, j]))][p * LANES..];
                    sum.add_dot(windows, u);
                }
            }
            sum.finish().product(&self.factors[p], accuracy)
        });
        coefficients
            .chunks(packs)
            .map(|packs| packs.iter().cloned().collect())
            .collect()
    }

    /// Adds the tail at one pack of nodes to the sum of each order.
    pub fn add(
        &self,
        series: &[Vec<Scalar>],
        orders: JetOrders,
        pack: usize,
        accuracy: &dyn Fn(MultiIndex) -> i64,
        sums: &mut [(MultiIndex, Sum)],
    ) {
        let (powers, front) = &self.nodes[pack];
        let value = |(order, series): (MultiIndex, &Vec<Scalar>)| {
            horner(series, powers, accuracy(order) - self.front.exponent())
        };
        let values: Vec<Pack> = orders.iter().zip(series).map(value).collect();
        for (MultiIndex([i, j]), sum) in sums {
            (0..=*i).for_each(|first| {
                sum.add_product(
                    &front[first],
                    &values[orders.index(MultiIndex([*i - first, *j]))],
                )
            });
        }
    }

    /// What the cut at K terms leaves out on an ellipse, over the polydisc.
    ///
    /// The terms with k + j = N are the Taylor coefficient N in v = 1/(m + θ) of
    /// G(v) = (1 + vζ)^−z g(limit + κv/(1 + vζ)), so Cauchy's estimate on |v| = V bounds the rest
    /// by sup |G| (v/V)^K / (1 − v/V).
    pub fn cut(&self, on: &Ellipse, polydisc: &Polydisc) -> Cut {
        let (sizes, rest) = (self.sizes, &self.bounds);
        let largest = Interval::point(1.0) / (rest.from + sizes.offset as f64);
        let spread = rest
            .xi
            .real_range(on)
            .map_or(f64::INFINITY, |xi| (xi - sizes.offset as f64).sup());
        let weight = rest.weight_at(sizes.offset, sizes.terms, on, polydisc);
        let circle = |radius: Interval| {
            let (ratio, least) = (largest / radius, -(radius * spread) + 1.0);
            (ratio.lo > 0.0 && ratio.hi < 1.0 && largest.lo > 0.0 && least.lo > 0.0).then(|| {
                let ellipse = Ellipse::around(rest.limit, rest.kappa * radius / least);
                let size = (-least.ln() * polydisc.modulus()).exp_above();
                let ratio = Mag::new(ratio.hi);
                (
                    Mag::new(ellipse.rho),
                    weight * size * ratio.pow(sizes.terms) / Mag::ONE.sub_down(ratio),
                )
            })
        };
        Cut(sizes
            .radii()
            .map(Interval::point)
            .filter_map(circle)
            .collect())
    }
}

/// For each pack of nodes, the first powers of x = (θ − ξ)/ζ_max, and the jet in s of |κξ′|^s. That
/// x is a Möbius map too, with |κξ′| = |κ ζ_max x′|.
fn powers_at(
    nodes: &Vector,
    family: &Family,
    tail: &TailSizes,
    zeta_max: f64,
    weigher: &Weigher,
    bits: i64,
) -> Vec<(Vec<Pack>, Vec<Pack>)> {
    let scale = Rational::from_f64(zeta_max).unwrap_or_else(|| 1.into());
    let x = family.xi.then(&Mobius::new(-1, tail.offset, 0, &scale));
    let x = weigher.prepare(
        &x,
        [&(Real::from(scale) * &family.kappa), &family.weight],
        &Ball::zero(weigher.s.precision()),
    );
    let block = (tail.terms.isqrt() + 1).min(MOST_POWERS);
    par_map(nodes.packs(), nodes.len() * 8 * limb_products(bits), |p| {
        let term = weigher.mobius(&x, &nodes[p]);
        let next = |power: &Pack| Some(power.product(&term.values, -bits));
        let powers = std::iter::successors(Some(Pack::one()), next);
        (powers.take(block + 1).collect(), term.in_s)
    })
}

/// For each pack of the input u, the bits by which an error in it can grow.
fn gains(hankels: &[Hankel], factors: &Vector, front: Mag) -> Vec<i64> {
    let gain = |k: usize| {
        let windows = hankels
            .iter()
            .map(|hankel| hankel.windows[0][k..].iter().step_by(LANES));
        let products = windows.flat_map(|windows| windows.zip(factors.iter()));
        Mag::largest(products.map(|(window, factor)| window.abs_upper() * factor.size()))
    };
    let of_pack = |q: usize| (front * (q * LANES..(q + 1) * LANES).map(gain).sum()).exponent();
    (0..factors.packs()).map(of_pack).collect()
}

impl Hankel {
    /// u_k = A_k ratio^k / (z)_k, and Δ_N = (z)_N D_N / γ^N with γ = 2^gamma.
    fn new(rising: &Rising, sums: &[Jet], ratio: &Ball, gamma: i32, bits: i64) -> Self {
        let (orders, zero) = (sums[0].orders(), Ball::zero(2));
        let mut power = ratio.powi(rising.range.start as u32);
        let scaling = |k: usize| {
            let jet = rising.at(k).recip().scaled(&power);
            power = &power * ratio;
            jet
        };
        let scalings: Vec<Jet> = rising.range.clone().map(scaling).collect();
        let entry = |n: usize| {
            (&rising.at(n).with_orders(orders) * &sums[n]).map(|x| x.mul_2exp(-gamma * n as i32))
        };
        let first = rising.range.start;
        let work = sums.len() * (orders.len() - 1) * limb_products(bits);
        let entries = par_map(sums.len() - first, work, |k| entry(first + k));
        let all = Vec::from_iter(orders.iter());
        let column = |jets: &[Jet], order: MultiIndex| -> Vec<Ball> {
            let term = |k: usize| {
                jets.get(k.wrapping_sub(rising.range.start))
                    .map_or(&zero, |jet| &jet[order])
                    .clone()
            };
            (0..sums.len()).map(term).collect()
        };
        Self {
            scalings: (0..=orders.most.s())
                .map(|i| Vector::floating(&column(&scalings, MultiIndex::in_s(i)), bits))
                .collect(),
            windows: par_map(all.len(), work, |k| {
                windows(&column(&entries, all[k]), bits)
            }),
        }
    }
}
