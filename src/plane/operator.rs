//! H at one real point (s, w): the steps of a network, each with its degrees and its matrices.

use super::cauchy::Cauchy;
use super::composition::{Composition, sum_of};
use super::degrees::{Degrees, GUARD, approx_degree};
use super::lattice::LatticeSum;
use super::network::{Action, Network, Step};
use super::table::Table;
use super::tail::ProgressionSum;
use crate::kernel::{Vector, par_map};
use crate::number::{Ball, Interval, Mag};
use crate::operator::PositiveOperator;
use crate::{Error, Result};
use std::sync::{Mutex, PoisonError};

/// A series that needs more terms than this for each bit is given up.
const MOST_TERMS_PER_BIT: usize = 8;

pub(super) enum Matrices {
    Branch(Composition),
    Progression(Box<ProgressionSum>),
    Lattice(LatticeSum),
}

pub(crate) struct PlaneOperator<'a> {
    pub(super) network: &'a Network,
    pub(super) degrees: Degrees,
    pub(super) steps: Vec<Vec<(Matrices, Cauchy)>>,
    /// The accuracy of each node.
    pub(super) accuracies: Vec<i64>,
    /// The last function that a solver has given, with its image.
    last: Mutex<Option<[Vector; 2]>>,
}

/// The function at a node, with a bound on its rounding error.
type Rounded = (Table, Mag);

impl<'a> PlaneOperator<'a> {
    /// The operator at a real s, where each rule has that positive factor, from its weight and its cost.
    pub fn new(network: &'a Network, s: &Ball, factors: &[Ball], degrees: Degrees) -> Self {
        let (pieces, bits) = (network.pieces(), i64::from(degrees.bits) + GUARD);
        let degrees = degrees.consistent(network);
        let factor = |slope: &Ball, rule: Option<usize>, divisor: f64| {
            let precision = slope.precision();
            let power = ((slope / Ball::new(precision.max(64), divisor).powi(2)).ln()
                * s.with_precision(precision))
            .exp();
            rule.map_or(power.clone(), |rule| power * &factors[rule])
        };
        // The sum of the weights at the centre: a bound for a branch, and a guess for a tail.
        let mass = |step: &Step| match &step.action {
            Action::Branch(arrow, rule, divisor) => {
                let slope = arrow
                    .map
                    .expansion(arrow.from, &Ball::zero(64), 2, 64)
                    .slope;
                factor(&slope, *rule, *divisor).abs_upper()
            }
            Action::Tail(tail) => tail.approx_mass(s.re().to_f64()),
        };
        let each_node = |node: usize| Vec::from_iter(network.nodes[node].iter().map(mass));
        let masses = par_map(network.nodes.len(), 4096 * network.nodes.len(), each_node);
        // The size of each node as an input, where g is about 1, and as an output.
        let mut inputs = vec![Mag::ONE; network.nodes.len()];
        let output = |node: usize, inputs: &[Mag]| {
            let terms = network.nodes[node].iter().zip(&masses[node]);
            terms
                .map(|(step, &mass)| mass * inputs[step.input])
                .sum::<Mag>()
        };
        (pieces..inputs.len()).for_each(|node| inputs[node] = output(node, &inputs));
        let outputs = Vec::from_iter((0..inputs.len()).map(|node| output(node, &inputs)));
        let build = |node: usize, k: usize| {
            let (step, degrees, mass) = (
                &network.nodes[node][k],
                degrees.steps[node][k],
                masses[node][k],
            );
            let size = inputs[step.input];
            let spare =
                (outputs[node].exponent() - (mass * size).exponent()).clamp(0, bits - GUARD);
            let (matrices, mass) = match &step.action {
                Action::Branch(arrow, rule, divisor) => {
                    let factor = |slope: &Ball| factor(slope, *rule, *divisor);
                    (
                        Matrices::Branch(arrow.composition(
                            s,
                            factor,
                            degrees,
                            (size, bits - spare),
                        )),
                        mass,
                    )
                }
                Action::Tail(tail) if tail.is_lattice => {
                    let (sum, mass) = LatticeSum::new(tail, s, degrees, (size, bits));
                    (Matrices::Lattice(sum), mass)
                }
                Action::Tail(tail) => {
                    let (sum, mass) = tail.progression(s, degrees, (size, bits));
                    (Matrices::Progression(sum.into()), mass)
                }
            };
            (matrices, step.ladder.at(Interval::real_part(s), mass))
        };
        let each_node = |node: usize| {
            let count = network.nodes[node].len();
            par_map(count, 1024 * count, |k| build(node, k))
        };
        Self {
            network,
            steps: par_map(network.nodes.len(), usize::MAX, each_node),
            accuracies: outputs.iter().map(|size| size.exponent() - bits).collect(),
            last: Mutex::default(),
            degrees,
        }
    }

    /// The tables of the pieces, at the degrees of this operator, as one vector.
    pub fn flattened(&self, g: &[Table]) -> Vector {
        let tables = g.iter().enumerate();
        tables
            .flat_map(|(piece, table)| table.flattened(self.degrees.of_node(piece)))
            .collect()
    }

    /// The exact tables that such a vector holds.
    pub fn tables(&self, g: &Vector) -> Vec<Table> {
        let mut packs = g.iter().map(|pack| pack.clone().mid());
        let table = |piece| Table::read(&mut packs, self.degrees.of_node(piece));
        (0..self.network.pieces()).map(table).collect()
    }

    /// The bits of its arithmetic.
    pub(super) fn working_bits(&self) -> i64 {
        i64::from(self.degrees.bits) + GUARD
    }

    /// The sum of the steps of a node, at these degrees.
    pub(super) fn node<'t>(
        &self,
        node: usize,
        input: impl Fn(usize) -> &'t Table,
        degrees: &[[usize; 2]],
    ) -> Table {
        let (steps, built) = (&self.network.nodes[node], &self.steps[node]);
        match &built[0].0 {
            Matrices::Progression(sum) => sum.apply(input(steps[0].input), degrees[0]),
            Matrices::Lattice(sum) => sum.apply(input(steps[0].input), degrees[0]),
            Matrices::Branch(_) => {
                let term = |k: usize| match &built[k].0 {
                    Matrices::Branch(branch) => (branch, input(steps[k].input), degrees[k]),
                    _ => unreachable!("a tail is the only step of its node"),
                };
                let terms = Vec::from_iter((0..steps.len()).map(term));
                sum_of(&terms, self.accuracies[node])
            }
        }
    }

    /// The function at each node, and the profile of each as an input. `degrees` is given a node, the place of one of
    /// its steps, and the profile that this step reads.
    fn nodes(
        &self,
        g: &[Table],
        degrees: impl Fn(usize, usize, &[Mag]) -> [usize; 2] + Sync,
    ) -> (Vec<Rounded>, Vec<Vec<Mag>>) {
        let evaluate = |node: usize, later: &[Rounded], profiles: &[Vec<Mag>]| {
            let input = |node: usize| g.get(node).unwrap_or_else(|| &later[node - g.len()].0);
            let steps = self.network.nodes[node].iter().enumerate();
            let degrees = steps.map(|(k, step)| degrees(node, k, &profiles[step.input]));
            let mut table = self.node(node, input, &Vec::from_iter(degrees));
            let error = table.take_radius();
            (table, error)
        };
        let (mut later, mut profiles) = (Vec::new(), Vec::from_iter(g.iter().map(Table::profile)));
        for node in g.len()..self.steps.len() {
            let function = evaluate(node, &later, &profiles);
            profiles.push(function.0.profile());
            later.push(function);
        }
        let each = |piece| evaluate(piece, &later, &profiles);
        let mut all = par_map(g.len(), 4096 * g.len(), each);
        all.extend(later);
        (all, profiles)
    }

    /// The truncated H g, with no radii. A small g needs only some of the terms.
    pub(super) fn approx_apply(&self, g: &Vector) -> Vector {
        let degrees = |node: usize, k: usize, profile: &[Mag]| {
            let (own, steps) = (self.degrees.steps[node][k], &self.steps[node]);
            let tolerance =
                Mag::two_to(self.accuracies[node] + GUARD - 8) / Mag::new(steps.len() as f64);
            let [input, output] = steps[k]
                .1
                .approx_degrees(profile, tolerance, own[0].max(own[1]));
            let kept = own[1].min(self.degrees.of_node(node));
            [input.min(own[0]).min(profile.len()), output.min(kept)]
        };
        let nodes = self.nodes(&self.tables(g), degrees).0.into_iter();
        self.flattened(&Vec::from_iter(
            nodes.take(self.network.pieces()).map(|node| node.0),
        ))
    }

    /// Upper bounds on |Hg − λg| on each piece, for the true H and a real λ, and lower bounds on g there.
    pub(super) fn residuals(&self, lambda: &Ball, g: &Vector) -> Vec<[Mag; 2]> {
        let g = self.tables(g);
        let (nodes, profiles) = self.nodes(&g, |node, k, _| self.degrees.steps[node][k]);
        let mut errors = vec![Mag::ZERO; nodes.len()];
        let error = |node: usize, errors: &[Mag]| {
            let steps = self.network.nodes[node].iter().zip(&self.steps[node]);
            let each =
                steps
                    .zip(&self.degrees.steps[node])
                    .map(|((step, (_, cauchy)), &degrees)| {
                        let profile = &profiles[step.input];
                        cauchy.unread(profile, degrees[0])
                            + cauchy.unwritten(profile, degrees)
                            + cauchy.norm * errors[step.input]
                    });
            each.sum::<Mag>() + nodes[node].1
        };
        (g.len()..nodes.len()).for_each(|node| errors[node] = error(node, &errors));
        par_map(g.len(), 4096 * g.len(), |piece| {
            let (image, g) = (&nodes[piece].0, &g[piece]);
            let residual = image.distance(lambda, g, self.accuracies[piece]);
            [residual + error(piece, &errors), g.least_value()]
        })
    }

    /// The degrees that an eigenfunction like g needs for the bits of this operator, and whether it has them.
    pub fn approx_degrees(&self, g: &Vector) -> Result<(Degrees, bool)> {
        let (g, bits) = (self.tables(g), self.degrees.bits);
        // Of the pieces, only the values at the centres are wanted.
        let (nodes, profiles) = self.nodes(&g, |node, k, _| match self.degrees.steps[node][k] {
            [input, _] if node < g.len() => [input.min(16), 1],
            degrees => degrees,
        });
        let most = MOST_TERMS_PER_BIT * (bits as usize + 8);
        let of_node = |node: usize| {
            let steps = self.network.nodes[node].iter().zip(&self.steps[node]);
            let share = nodes[node].0.at_centre().size() / Mag::new(steps.len() as f64);
            let tolerance = share.mul_2exp(-i64::from(bits));
            let degrees = |(step, (_, cauchy)): (&Step, &(_, Cauchy))| {
                let [input, output] = cauchy.approx_degrees(&profiles[step.input], tolerance, most);
                // A step that reads all its input should go on doing so as that grows.
                [
                    if input >= profiles[step.input].len() {
                        input + input / 4 + 1
                    } else {
                        input
                    },
                    output,
                ]
            };
            Vec::from_iter(steps.map(degrees))
        };
        let steps = par_map(nodes.len(), 4096 * nodes.len(), of_node);
        if steps.iter().flatten().any(|[_, output]| *output >= most) {
            return Err(Error::Limit(
                "the series on the discs converge too slowly, as a branch is near a singularity or |s| is large; choose a smaller |s|, or split the discs".into(),
            ));
        }
        let pairs = steps
            .iter()
            .flatten()
            .zip(self.degrees.steps.iter().flatten());
        let has_them = pairs
            .into_iter()
            .all(|(needed, own)| needed[1] <= own[1] + 1 + own[1] / 64);
        let pieces = profiles[..g.len()]
            .iter()
            .map(|profile| approx_degree(profile, bits));
        let needed = Degrees {
            steps,
            of_g: pieces.collect(),
            bits,
        };
        let kept = needed.clone().consistent(self.network).of_g;
        let keeps_them = (kept.iter().zip(&self.degrees.of_g))
            .all(|(needed, own)| *needed <= own + 1 + own / 64);
        Ok((needed, has_them && keeps_them))
    }
}

impl PositiveOperator for PlaneOperator<'_> {
    /// H is linear, and a small change of g has fewer terms and fewer limbs than g.
    fn approx_image(&self, g: &Vector, bits: i64) -> Vector {
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().take();
        let image = known.map_or_else(
            || self.approx_apply(g),
            |[before, image]| {
                let change = self.approx_apply(&g.plus(&-Ball::one(), &before, -bits));
                (image.plus(&Ball::one(), &change, image.size().exponent() - bits)).mid()
            },
        );
        *last() = Some([g.clone(), image.clone()]);
        image
    }

    /// The accuracies of the nodes are those for a g whose first entry is 1.
    fn approx_anchor(&self, _: &Vector) -> usize {
        0
    }

    fn relative_residual(&self, lambda: &Ball, g: &Vector) -> Mag {
        let bounds = self.residuals(lambda, g).into_iter();
        Mag::largest(bounds.map(|[residual, least]| residual / least))
    }
}
