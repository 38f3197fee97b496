//! The choice of nodes, head and tail for a number of bits.
//!
//! Every rule here is a heuristic and its constants are empirical. A poor choice costs time or a
//! retry; it cannot make a bound wrong.

use crate::collocation::chebyshev;
use crate::kernel::{LANES, LIMB_BITS};
use crate::model::Sign;
use crate::number::JetOrders;
use crate::operator::{ConjugateSystem, Costs, Family};

/// Bits carried beyond those asked for, against the growth of rounding bounds.
const GUARD_BITS: u32 = 20;
/// The ratio of the Hankel series that balances the cost of head and tail.
const TAIL_RATIO: f64 = 12.0;
/// The same where each branch of the head is paid for at every application.
const SHORT_HEAD_RATIO: f64 = 4.0;
/// Fractions of the way to a singularity at which the size of a function is modelled.
const FRACTIONS: [f64; 7] = [0.99, 0.97, 0.9, 0.8, 0.6, 0.4, 0.25];

#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    /// The accuracy of H g relative to |H| |g|.
    pub bits: u32,
    /// Further bits for the zeta sums, whose factors (2s + k)_j / j! grow with |s|.
    pub swell: u32,
    /// The number of nodes, and of Chebyshev coefficients.
    pub nodes: usize,
    /// The coefficients of inputs are expected to fall by this factor each.
    pub decay: f64,
    /// The number of coefficients that inputs may have.
    pub inputs: usize,
    /// One for each family.
    pub tails: Vec<TailSizes>,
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
}

/// What the sizes depend on, beside the system.
#[derive(Clone, Copy)]
pub(crate) struct Load<'a> {
    pub system: &'a ConjugateSystem,
    pub costs: &'a Costs,
    /// |2s|.
    pub modulus: f64,
    /// Whether the cost has any effect: w is not 0, or derivatives in w are wanted.
    pub weighted: bool,
    pub orders: JetOrders,
    /// The bytes that the matrices may take.
    pub budget: usize,
}

/// The terms after which a series of ratio 1/`ratio` is below 2^-bits, if it has a pole of that
/// order at its edge.
fn terms(bits: f64, ratio: f64, pole: f64) -> f64 {
    let at = |f: &f64| (bits - pole * (1.0 - f).log2()) / (f * ratio).log2();
    FRACTIONS
        .iter()
        .map(at)
        .filter(|n| *n > 0.0)
        .fold(f64::INFINITY, f64::min)
}

impl Load<'_> {
    /// Sizes for eigenfunctions, whose error is measured on the ellipse E_ν.
    pub fn for_eigenfunctions(&self, bits: u32, nu: f64) -> Sizes {
        let decay = self.system.decay;
        // A proof bounds the weights by their largest values, which doubles the order of their poles.
        let pole = (self.modulus * if nu > 1.0 { 2.0 } else { 1.0 } - 1.0).max(0.0)
            + f64::from(u8::from(self.orders.total > 0));
        let nodes = terms(f64::from(bits), decay / nu, pole)
            .min(4.0 * f64::from(bits + pole as u32) / (decay / nu).log2());
        let nodes = chebyshev::size_from(nodes.min(1e9) as usize + 1);
        self.sizes(
            bits + (nodes as f64 * nu.log2()) as u32,
            nodes,
            nodes,
            decay,
            TAIL_RATIO,
        )
    }

    /// Sizes for the first `inputs` of the polynomials T_k / ν^k, measured on E_ν.
    pub fn for_section(&self, bits: u32, nodes: usize, inputs: usize, nu: f64) -> Sizes {
        let nodes = chebyshev::size_from(nodes.max(inputs));
        self.sizes(
            bits + (nodes as f64 * nu.log2()) as u32,
            nodes,
            inputs,
            nu,
            SHORT_HEAD_RATIO,
        )
    }

    /// Sizes for a square matrix, of which the determinant is wanted.
    pub fn for_determinant(&self, bits: u32, size: usize) -> Sizes {
        let size = chebyshev::size_from(size);
        self.for_section(bits, size, size, self.system.decay.min(1.6))
    }

    fn sizes(&self, bits: u32, nodes: usize, inputs: usize, decay: f64, ratio: f64) -> Sizes {
        let with = |ratio: f64, stored: bool| {
            let tails = self
                .system
                .families
                .iter()
                .map(|family| self.tail(family, bits, decay, ratio))
                .collect();
            Sizes {
                bits: bits + GUARD_BITS,
                swell: (1.3 * (self.modulus - 2.0)) as u32,
                nodes,
                decay,
                inputs,
                tails,
                stored,
            }
        };
        let sizes = with(ratio, true);
        if sizes.matrix_bytes() <= self.budget {
            sizes
        } else {
            with(ratio.min(SHORT_HEAD_RATIO), false)
        }
    }

    fn tail(&self, family: &Family, bits: u32, decay: f64, ratio: f64) -> TailSizes {
        let (xi, costs) = (family.xi_range(), self.costs);
        // Sums of m^w or 2^(wℓ) times a power of m + θ have a formula only for θ = 0.
        let centred = !self.weighted
            || (*costs.per_bit() == 0 && *costs.per_log() == 0 && costs.unbounded().is_none());
        let offset = if centred {
            xi.mid().round().clamp(-1e15, 1e15)
        } else {
            0.0
        };
        let major = (decay + 1.0 / decay) / 2.0;
        let room = (major - 1.0).max((major * major - 1.0).sqrt() - family.limit.to_f64().abs());
        let growth = (xi - offset).sup() + family.kappa.to_f64().abs() / room;
        let base = growth * ratio.max(self.modulus / 6.0);
        let head = ((base.max(2.0) - offset - family.first as f64) / family.step as f64)
            .ceil()
            .clamp(0.0, 1e9);
        let from = family.first + head as u64 * family.step;
        let terms = terms(
            f64::from(bits),
            (from as f64 + offset) / growth,
            2.0 * self.modulus + 2.0,
        );
        TailSizes {
            from,
            offset: offset as i64,
            terms: (terms.min(1e9) as usize + 1).next_multiple_of(LANES),
            growth,
        }
    }
}

impl Sizes {
    /// The same accuracy on another number of nodes.
    pub fn with_nodes(&self, nodes: usize) -> Self {
        let nodes = chebyshev::size_from(nodes);
        Self {
            nodes,
            inputs: nodes,
            ..self.clone()
        }
    }

    /// The sizes for the branches of one sign, which are applied only a few times.
    pub fn for_part(&self, whole: &ConjugateSystem, sign: Sign) -> Self {
        let tails = whole
            .families
            .iter()
            .zip(&self.tails)
            .filter(|(family, _)| family.sign == sign)
            .map(|(_, tail)| *tail);
        Self {
            tails: tails.collect(),
            stored: false,
            ..self.clone()
        }
    }

    /// The number of coefficients that the stored matrices serve.
    pub fn stored_columns(&self) -> usize {
        if self.stored { self.inputs } else { 0 }
    }

    /// The precision of scalars.
    pub fn precision(&self) -> u32 {
        self.bits + self.swell + 96
    }

    /// The bits that the coefficient k of an input is expected to have above the noise.
    pub fn taper(&self, k: usize) -> i64 {
        let last = (self.inputs as f64).max(f64::from(self.bits) / self.decay.log2());
        let left = (last - k as f64) * self.decay.log2();
        (left as i64 + i64::from(GUARD_BITS)).min(self.bits.into())
    }

    fn pack_bytes(&self, fraction: f64) -> f64 {
        (f64::from(self.bits) * fraction / LIMB_BITS as f64 + 4.0) * 64.0
    }

    /// The memory of the stored matrices.
    fn matrix_bytes(&self) -> usize {
        let terms = self
            .tails
            .iter()
            .map(|tail| tail.terms)
            .max()
            .unwrap_or(0)
            .min(self.inputs);
        let head = (self.nodes * self.inputs) as f64 * self.pack_bytes(0.5);
        let taylor =
            terms as f64 * (self.inputs as f64 - terms as f64 / 2.0) * self.pack_bytes(0.4);
        ((head + taylor) / LANES as f64) as usize
    }

    /// An estimate of the peak memory of a solve.
    pub fn bytes(&self, system: &ConjugateSystem, orders: JetOrders) -> usize {
        let heads = system
            .families
            .iter()
            .zip(&self.tails)
            .map(|(family, tail)| ((tail.from - family.first) / family.step) as f64);
        let branches = heads.sum::<f64>() + (system.branches.len() + system.analytic.len()) as f64;
        let root = (self.nodes as f64).sqrt().min(32.0);
        // Per node: the branches, the transform, the Krylov basis, and the tails' powers and windows.
        let tails = self.tails.len() * (root as usize + LANES * orders.len());
        let vectors = branches * (11 + orders.most.s()) as f64
            + 4.0 * root
            + (tails + 4 * orders.len() + 2 * LANES) as f64;
        let rest = vectors * (self.nodes / LANES) as f64 * self.pack_bytes(1.0);
        (rest as usize).saturating_add(if self.stored { self.matrix_bytes() } else { 0 })
    }
}
