//! The nodes, head and tail of a collocation, for a number of bits.

use super::arms::ArmSizes;
use super::tuning::{FRACTIONS, OPERATOR_GUARD, SCALAR_GUARD, is_mild};
use crate::kernel::{LANES, LIMB_BITS};
use crate::operator::{Costs, Ellipse, EllipseInclusion, Family, FamilyBounds, OperatorSpec};
use crate::zeta::Demand;

/// The ratio of the Hankel series that balances the cost of head and tail.
const TAIL_RATIO: f64 = 12.0;
/// The same where each branch of the head is paid for at every application.
const SHORT_HEAD_RATIO: f64 = 4.0;
/// The largest ratio that the accuracy of the zeta sums counts on.
const STEEPEST_RATIO: f64 = 64.0;

#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    /// The accuracy of H g relative to |H| |g|.
    pub bits: u32,

    /// The number of nodes, and of Chebyshev coefficients.
    pub nodes: usize,
    /// The coefficients of inputs are expected to fall by this factor each.
    pub decay: f64,
    /// The number of coefficients that inputs may have.
    pub inputs: usize,
    /// Ellipses just inside the singularities, on which aliasing is bounded.
    pub wide: Vec<f64>,
    /// One for each family.
    pub tails: Vec<TailSizes>,
    /// One for each arm of a graph.
    pub arms: Vec<ArmSizes>,
    /// Whether the matrices are kept, or their entries made anew at each application.
    pub stored: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TailSizes {
    /// The first quotient that is not in the head.
    pub from: u64,
    /// θ: the tail is expanded in powers of 1/(m + θ).
    pub offset: i64,
    /// The number of those powers.
    pub terms: usize,
    /// The rate at which their coefficients grow.
    pub growth: f64,
    /// Further bits for the zeta sums, whose factors (2s + k)_j / j! grow with |s|.
    pub swell: u32,
}

/// The B of the transform, for about `n` nodes. It stops growing where the table would take too
/// much memory.
pub(crate) fn transform_block(n: usize) -> usize {
    LANES * ((n as f64).sqrt() / 14.0).round().clamp(1.0, 4.0) as usize
}

/// The least number of nodes from `n` on that fills whole blocks.
fn size_from(n: usize) -> usize {
    (n.max(1)..)
        .find(|&n| n.is_multiple_of(transform_block(n)))
        .unwrap_or(n)
}

/// The terms after which a series of ratio 1/`ratio` is below 2^-bits, if it has a pole of that
/// order at its edge.
pub(super) fn terms(bits: f64, ratio: f64, pole: f64) -> f64 {
    let at = |f: &f64| (bits - pole * (1.0 - f).log2()) / (f * ratio).log2();
    let falling = FRACTIONS.iter().filter(|&f| f * ratio > 1.0);
    falling.map(at).fold(f64::INFINITY, f64::min)
}

/// θ, the middle of ξ. Sums of m^w or 2^(wℓ) times a power of m + θ have a formula only for θ = 0.
pub(crate) fn tail_offset(family: &Family, costs: &Costs, weighted: bool) -> f64 {
    match !weighted || costs.is_eventually_constant() {
        true => family.xi_range().mid().round(),
        false => 0.0,
    }
}

/// |2s|, the order of the poles of the weights.
pub(super) fn pole_order(spec: &OperatorSpec) -> f64 {
    2.0 * spec.point.approx()[0].norm()
}

/// At large |s| the poles say little of the size of a weight. These are the nodes that the bounds
/// themselves ask for, with the ellipse on which they do.
fn measured_nodes(spec: &OperatorSpec, bits: u32, nu: f64) -> Option<(f64, f64)> {
    let bounds = spec.bounds().ok().filter(|_| !is_mild(&spec.point))?;
    let polydisc = spec.polydisc().ok()?;
    let least = bounds.weight(&Ellipse::new(nu), &polydisc).approx_log2();
    let step = |outer: f64| EllipseInclusion::new(bounds, outer, &polydisc);
    let nodes = |fraction: f64| {
        let outer = nu + (spec.system.decay - nu) * fraction;
        // An eigenfunction grows by about W/λ from each inner ellipse to its outer one.
        let next =
            |last: &EllipseInclusion| step(last.inner).filter(|_| last.inner > nu.max(1.001));
        let steps = std::iter::successors(Some(step(outer)?), next).take(24);
        let growth: f64 = steps.map(|step| step.weight.approx_log2() - least).sum();
        Some(((f64::from(bits + 4) + growth) / (outer / nu).log2(), outer))
    };
    FRACTIONS
        .into_iter()
        .filter_map(nodes)
        .min_by(|a, b| a.0.total_cmp(&b.0))
}

/// The bits by which a family, from the quotient `from` on, weighs less than the whole system.
fn spare_bits(spec: &OperatorSpec, family: &Family, from: u64, offset: f64) -> Option<f64> {
    let bounds = spec.bounds().ok().filter(|_| !is_mild(&spec.point))?;
    let polydisc = spec.polydisc().ok()?;
    let tail = FamilyBounds::new(family, from, &spec.costs).weight_at(
        offset as i64,
        &Ellipse::new(1.0),
        &polydisc,
    );
    Some(
        (bounds.weight(&Ellipse::new(1.0), &polydisc) / tail)
            .approx_log2()
            .max(0.0),
    )
}

impl TailSizes {
    fn new(spec: &OperatorSpec, family: &Family, bits: u32, decay: f64, ratio: f64) -> Self {
        let offset = tail_offset(family, &spec.costs, spec.is_weighted());
        let (pole, major) = (pole_order(spec), (decay + 1.0 / decay) / 2.0);
        let room = (major - 1.0).max((major * major - 1.0).sqrt() - family.limit.to_f64().abs());
        let spread = (family.xi_range() - offset).sup();
        let growth = spread + family.kappa.to_f64().abs() / room;
        // The inputs of a section are polynomials, which leaves only the pole of the binomial series.
        let order = if decay < spec.system.decay {
            pole * spread / growth
        } else {
            2.0 * pole
        };
        Self::balanced(spec, family, [offset, growth], ratio, bits, order)
    }

    /// With a head that makes the terms fall by about `ratio` each. They have a pole of that `order`.
    pub(super) fn balanced(
        spec: &OperatorSpec,
        family: &Family,
        [offset, growth]: [f64; 2],
        ratio: f64,
        bits: u32,
        order: f64,
    ) -> Self {
        let with = |ratio: f64| {
            let base = (growth * ratio).max(2.0);
            let head = ((base - offset - family.first as f64) / family.step as f64).ceil();
            let from = family.first + head.clamp(0.0, 1e9) as u64 * family.step;
            let spare = spare_bits(spec, family, from, offset).unwrap_or(0.0);
            let terms = terms(
                f64::from(bits) - spare,
                (from as f64 + offset) / growth,
                order + 2.0,
            );
            Self {
                from,
                offset: offset as i64,
                terms: (terms.min(1e9) as usize + 1).next_multiple_of(LANES),
                growth,
                swell: (1.3 * (pole_order(spec) - 2.0) - spare) as u32,
            }
        };
        // The binomial series needs a head that grows with |s|, unless the tail hardly counts.
        Some(with(ratio))
            .filter(|tail| tail.terms <= LANES)
            .unwrap_or_else(|| with(ratio.max(order / 12.0)))
    }

    /// The zeta sums that this tail needs, to `bits` bits.
    pub fn demand(&self, bits: u32) -> Demand {
        let (count, growth) = (self.terms, self.paced_growth());
        Demand {
            count,
            bits,
            growth,
        }
    }

    /// The growth that the accuracy of the zeta sums keeps pace with. The lanes of a pack share one
    /// radius, so later sums may not be far rougher than earlier ones, however little they matter.
    pub fn paced_growth(&self) -> f64 {
        self.growth.max(self.base() / STEEPEST_RATIO)
    }

    /// M + θ.
    pub fn base(&self) -> f64 {
        self.from as f64 + self.offset as f64
    }

    /// The radii in v = 1/(m + θ) on which Cauchy's estimate of the cut is tried.
    pub fn radii(&self) -> impl Iterator<Item = f64> {
        let fractions = [1.3, 0.12].into_iter().chain(FRACTIONS);
        fractions.map(|fraction| fraction / self.growth)
    }
}

impl Sizes {
    /// For eigenfunctions, whose error is measured on the ellipse E_ν.
    pub fn for_eigenfunctions(spec: &OperatorSpec, bits: u32, nu: f64) -> Self {
        let (decay, order) = (spec.system.decay, pole_order(spec));
        // A proof bounds the weights by their largest values, which doubles the order of their poles.
        let pole = (order * if nu > 1.0 { 2.0 } else { 1.0 } - 1.0).max(0.0)
            + f64::from(u8::from(spec.orders.total > 0));
        let nodes = terms(f64::from(bits), decay / nu, pole)
            .min(4.0 * f64::from(bits + pole as u32) / (decay / nu).log2());
        let measured = measured_nodes(spec, bits, nu).filter(|(fewer, _)| *fewer < nodes);
        let nodes = size_from(measured.map_or(nodes, |m| m.0).min(1e9) as usize + 1);
        let bits = bits + (nodes as f64 * nu.log2()) as u32;
        let mut sizes =
            Self::new(spec, bits, [nodes; 2], decay, TAIL_RATIO).aliased_beyond(spec, nu);
        sizes.wide.extend(measured.map(|(_, outer)| outer));
        sizes
    }

    /// For the first `inputs` of the polynomials T_k / ν^k, measured on E_ν.
    pub fn for_section(
        spec: &OperatorSpec,
        bits: u32,
        nodes: usize,
        inputs: usize,
        nu: f64,
    ) -> Self {
        let nodes = size_from(nodes.max(inputs));
        let bits = bits + (nodes as f64 * nu.log2()) as u32;
        // The head is summed once for all columns, and the tails for each.
        let effort = |sizes: &Self| {
            let terms = sizes
                .tails
                .iter()
                .map(|tail| tail.terms * (nodes + tail.terms / 2));
            sizes.branches(spec) * (nodes * (inputs + 40)) as f64
                + (inputs * terms.sum::<usize>()) as f64
        };
        let with = |k: i32| {
            Self::new(
                spec,
                bits,
                [nodes, inputs],
                nu,
                SHORT_HEAD_RATIO * 2f64.powi(k),
            )
        };
        let longer = (1..4)
            .filter(|_| inputs > 48 && spec.graph.is_none())
            .map(with);
        longer.fold(with(0), |best, next| {
            if effort(&next) < effort(&best) {
                next
            } else {
                best
            }
        })
    }

    /// For a square matrix, of which the determinant is wanted.
    pub fn for_determinant(spec: &OperatorSpec, bits: u32, size: usize) -> Self {
        Self::for_section(
            spec,
            bits,
            size,
            size_from(size),
            spec.system.decay.min(1.6),
        )
    }

    fn new(
        spec: &OperatorSpec,
        bits: u32,
        [nodes, inputs]: [usize; 2],
        decay: f64,
        ratio: f64,
    ) -> Self {
        let mut arms = Vec::new();
        for (graph, bundle) in spec
            .graph
            .iter()
            .flat_map(|graph| graph.bundles.iter().map(move |bundle| (graph, bundle)))
        {
            arms.extend(
                bundle
                    .arms
                    .iter()
                    .map(|arm| ArmSizes::new(spec, arm, graph.charts_of(bundle), bits, decay)),
            );
        }
        let with = |ratio: f64, stored: bool| {
            let tail = |family| TailSizes::new(spec, family, bits, decay, ratio);
            Self {
                bits: bits + OPERATOR_GUARD,

                nodes,
                decay,
                inputs,
                wide: Vec::new(),
                arms: arms.clone(),
                tails: spec.system.families.iter().map(tail).collect(),
                stored,
            }
        };
        Some(with(ratio, true))
            .filter(|sizes| sizes.matrix_bytes() <= spec.budget)
            .unwrap_or_else(|| with(ratio.min(SHORT_HEAD_RATIO), false))
    }

    /// Aliasing is least on an ellipse that keeps off the poles by about their order over n.
    fn aliased_beyond(mut self, spec: &OperatorSpec, nu: f64) -> Self {
        let margin = ((pole_order(spec) + 1.5) / self.nodes as f64).max(0.004);
        self.wide = [1.0, 2.5, 6.0]
            .map(|k| self.decay / (1.0 + k * margin))
            .into();
        self.wide.push((nu * self.decay).sqrt());
        self
    }

    /// The same accuracy on another number of nodes.
    pub fn with_nodes(mut self, nodes: usize) -> Self {
        (self.nodes, self.inputs) = (size_from(nodes), size_from(nodes));
        self
    }

    /// The number of coefficients that the stored matrices serve.
    pub fn stored_columns(&self) -> usize {
        if self.stored { self.inputs } else { 0 }
    }

    /// The precision of scalars.
    pub fn precision(&self) -> u32 {
        let swell = self.tails.iter().map(|tail| tail.swell).max();
        self.bits + swell.unwrap_or(0) + SCALAR_GUARD
    }

    /// The bits that the coefficient k of an input is expected to have above the noise.
    pub fn taper(&self, k: usize) -> i64 {
        let last = (self.inputs as f64).max(f64::from(self.bits) / self.decay.log2());
        let left = (last - k as f64) * self.decay.log2();
        (left as i64 + i64::from(OPERATOR_GUARD)).min(self.bits.into())
    }

    fn pack_bytes(&self, fraction: f64) -> f64 {
        (f64::from(self.bits) * fraction / LIMB_BITS as f64 + 4.0) * 64.0
    }

    /// The memory of the stored matrices.
    fn matrix_bytes(&self) -> usize {
        let inputs = self.stored_columns() as f64;
        let terms = self.tails.iter().map(|tail| tail.terms as f64);
        let terms = terms.fold(0.0, f64::max).min(inputs);
        let head = self.nodes as f64 * inputs * self.pack_bytes(0.5);
        let taylor = terms * (inputs - terms / 2.0) * self.pack_bytes(0.4);
        ((head + taylor) / LANES as f64) as usize
    }

    /// The number of branches in the head.
    pub fn branches(&self, spec: &OperatorSpec) -> f64 {
        let system = &spec.system;
        let members = |(family, tail): (&Family, &TailSizes)| family.count(tail.from);
        let members: u64 = system.families.iter().zip(&self.tails).map(members).sum();
        let arms: usize = self.arms.iter().map(|arm| arm.members + arm.points).sum();
        members as f64 + (system.branches.len() + system.analytic.len() + arms) as f64
    }

    /// The memory of all else. Each node has the branches, the transform, the Krylov basis, and the
    /// tails' powers and windows.
    fn working_bytes(&self, spec: &OperatorSpec) -> usize {
        let (orders, branches) = (spec.orders, self.branches(spec));
        let root = (self.nodes as f64).sqrt().min(32.0);
        let tails = self.tails.len() * (root as usize + LANES * orders.len());
        let vectors = branches * (11 + orders.most.s()) as f64
            + 4.0 * root
            + (tails + 4 * orders.len() + 2 * LANES) as f64;
        (vectors * (self.nodes / LANES) as f64 * self.pack_bytes(1.0)) as usize
    }

    /// An estimate of the peak memory of a solve.
    pub fn bytes(&self, spec: &OperatorSpec) -> usize {
        self.working_bytes(spec).saturating_add(self.matrix_bytes())
    }
}
