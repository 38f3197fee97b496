//! The degrees below which an operator in the plane keeps its series, for the nodes and the steps of a `network`.
//! They are a guess.

use super::network::{Action, Network};
use crate::effort::Effort;
use crate::kernel::{LANES, LIMB_BITS};
use crate::number::Mag;

/// The bits that the arithmetic has beyond those of the truncation.
pub(super) const GUARD: i64 = 28;

#[derive(Clone)]
pub(crate) struct Degrees {
    /// For each step of each node, the degrees below which it reads its input and writes its output.
    pub(super) steps: Vec<Vec<[usize; 2]>>,
    /// The degree of g on each piece. The bounds on the steps are not sharp, so a proof writes more terms of Hg.
    pub(super) of_g: Vec<usize>,
    /// The bits that they are meant to give.
    pub(super) bits: u32,
}

/// The degree at which a series with this profile has that many bits. Its last terms may be noise, so
/// this goes by the rate at which the earlier ones fall.
pub(super) fn approx_degree(profile: &[Mag], bits: u32) -> usize {
    let (mut degree, mut rest) = (profile.len() - 1, profile[profile.len() - 1]);
    let reliable = profile[0].mul_2exp(-i64::from(bits) * 7 / 8);
    while degree > 1 && rest + profile[degree - 1] <= reliable {
        (degree, rest) = (degree - 1, rest + profile[degree - 1]);
    }
    let fall = (profile[0] / rest).approx_log2().clamp(1.0, bits.into());
    let needed = degree as f64 * f64::from(bits + 3) / fall;
    (needed as usize).min(2 * profile.len()) + 2
}

impl Degrees {
    /// The same degree everywhere.
    pub fn uniform(network: &Network, degree: usize, bits: u32) -> Self {
        let steps = network
            .nodes
            .iter()
            .map(|steps| vec![[degree; 2]; steps.len()]);
        Self {
            steps: steps.collect(),
            of_g: vec![degree; network.pieces()],
            bits,
        }
    }

    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The degrees in proportion, for other bits.
    pub fn scaled(&self, bits: u32) -> Self {
        let ratio = f64::from(bits + 8) / f64::from(self.bits + 8);
        let mut scaled = Self {
            bits,
            ..self.clone()
        };
        for degree in (scaled.steps.iter_mut().flatten().flatten()).chain(&mut scaled.of_g) {
            *degree = (*degree as f64 * ratio).ceil() as usize;
        }
        scaled
    }

    /// The same degrees, except that g has no more terms than Hg, and no step reads more than its input has.
    pub(super) fn consistent(mut self, network: &Network) -> Self {
        for piece in 0..self.of_g.len() {
            self.of_g[piece] = self.of_g[piece].min(self.written(piece));
        }
        let of_nodes = Vec::from_iter((0..self.steps.len()).map(|node| self.of_node(node)));
        let steps = network.nodes.iter().flatten();
        for (step, [input, _]) in steps.zip(self.steps.iter_mut().flatten()) {
            *input = of_nodes[step.input].min(*input);
        }
        self
    }

    /// The degrees with which a solver gets at most that many bits. It writes no more terms than g has.
    pub(super) fn for_solver(&self, bits: u32, network: &Network) -> Self {
        let mut degrees = self.scaled(bits.min(self.bits)).consistent(network);
        for (steps, &most) in degrees.steps.iter_mut().zip(&degrees.of_g) {
            steps
                .iter_mut()
                .for_each(|[_, output]| *output = most.min(*output));
        }
        degrees
    }

    /// The degree of the sum of the steps of a node.
    fn written(&self, node: usize) -> usize {
        let outputs = self.steps[node].iter().map(|[_, output]| *output);
        outputs.fold(1, usize::max)
    }

    /// The degree of a node as an input.
    pub(super) fn of_node(&self, node: usize) -> usize {
        (self.of_g.get(node).copied()).unwrap_or_else(|| self.written(node))
    }

    /// The cost of finding an eigenfunction with these degrees. The constants are empirical.
    pub fn effort(&self, network: &Network) -> Effort {
        let limbs = (i64::from(self.bits) + GUARD) as f64 / LIMB_BITS as f64 + 1.0;
        let (mut products, mut packs, mut entries) = (0.0, 0.0, 0.0);
        let steps = self.for_solver(self.bits, network).steps;
        for (step, degrees) in network.nodes.iter().flatten().zip(steps.iter().flatten()) {
            let [input, output] = degrees.map(|degree| degree as f64 + 4.0);
            let repeats = match &step.action {
                Action::Branch(..) => 1.0,
                Action::Tail(tail) if tail.is_lattice => output / 4.0,
                Action::Tail(_) => 2.5,
            };
            products += repeats * input * output * (input + output) / 4.0 / LANES as f64;
            entries += input * output;
            packs += repeats * 1.5 * input * output / LANES as f64;
        }
        Effort {
            seconds: products * (60.0 + 4.0 * limbs + 0.3 * limbs * limbs) * 2e-8
                + 1.2e-5 * entries,
            bytes: packs * (800.0 + 280.0 * limbs),
        }
    }
}
