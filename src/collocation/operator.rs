//! Building the collocated operator from its head and tails, and applying it.

use super::chebyshev::{Grid, limb_products};
use super::head::{Head, in_blocks};
use super::tail::Tail;
use super::taylor::Taylor;
use super::weights::Weigher;
use crate::control::Control;
use crate::kernel::{Pack, Sum, Vector, spread};
use crate::model::{Digit, Sign};
use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use crate::operator::{FamilyBounds, OperatorSpec, Polydisc, UnitMobius};
use crate::plan::Sizes;
use crate::{Error, Result};
use rug::Rational;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) struct Collocation {
    sizes: Sizes,
    grid: Grid,
    /// One for each pack of nodes.
    heads: Vec<Head>,
    taylors: Vec<Taylor>,
    /// Each tail, with the place of its Taylor map.
    tails: Vec<(usize, Tail, FamilyBounds)>,
    /// Where the series converges; `None` for the continued operator.
    polydisc: Option<Polydisc>,
    /// About the sum of the weights.
    mass: Mag,
    /// The bits by which each order in w changes the size.
    cost_bits: i64,
}

/// The largest operator that is attempted, in bytes beside the stored matrices.
const MOST_BYTES: usize = 1 << 34;

impl Collocation {
    pub fn new(spec: &OperatorSpec, sizes: Sizes) -> Result<Self> {
        let OperatorSpec {
            system,
            costs,
            orders,
            control,
            ..
        } = *spec;
        if (Sizes {
            stored: false,
            ..sizes.clone()
        })
        .bytes(system, orders)
            > MOST_BYTES.max(spec.budget)
        {
            return Err(Error::Unreached(format!(
                "{} nodes would take too much memory; ask for fewer digits or a lower order, or raise the memory budget",
                sizes.nodes
            )));
        }
        control.report("building the operator", 0.0)?;
        let members = system
            .families
            .iter()
            .zip(&sizes.tails)
            .flat_map(|(family, tail)| family.members(tail.from));
        let branches: Vec<(UnitMobius, Digit)> =
            system.branches.iter().cloned().chain(members).collect();
        let maps = branches
            .iter()
            .map(|(map, _)| map)
            .chain(system.families.iter().map(|family| &family.xi));
        let weigher = spec.weigher(
            &sizes,
            maps.map(|map| map.c.to_f64().abs()).fold(0.0, f64::max),
        );
        let grid = Grid::new(sizes.nodes, i64::from(sizes.bits) + 32);

        // Families with one limit share its Taylor coefficients, scaled for the first of them.
        let shift = |r: usize| {
            let base = sizes.tails[r].from as f64 + sizes.tails[r].offset as f64;
            (base.log2()
                - Ball::new(53, &system.families[r].kappa)
                    .size()
                    .approx_log2())
            .round() as i64
        };
        let leader = |r: usize| {
            system
                .families
                .iter()
                .position(|family| family.limit == system.families[r].limit)
                .unwrap_or(r)
        };
        let tail = |r: usize| {
            Tail::new(
                &system.families[r],
                sizes.tails[r],
                shift(leader(r)),
                &sizes,
                &weigher,
                grid.nodes(),
                orders,
            )
        };
        // The tails start first, because the heads are easier to share out.
        let (tails, heads) = rayon::join(
            || (0..system.families.len()).map(tail).collect::<Vec<Tail>>(),
            || heads(&weigher, &branches, grid.nodes(), &sizes, control),
        );
        let heads = heads?;
        let mass = heads.iter().map(Head::mass).fold(Mag::ZERO, Mag::max)
            + tails.iter().map(Tail::mass).sum();
        if !mass.is_finite() || mass.is_zero() {
            return Err(Error::Unreached("the weights could not be computed; move s and w towards (1, 0), and check any cost given as code".into()));
        }

        let leaders: Vec<usize> = (0..tails.len()).filter(|&r| leader(r) == r).collect();
        let taylor = |&first: &usize| {
            let mut gains: Vec<i64> = Vec::new();
            for tail in (0..tails.len())
                .filter(|&r| leader(r) == first)
                .map(|r| &tails[r])
            {
                for (q, gain) in tail
                    .taylor_gains()
                    .map(|gain| gain - mass.exponent())
                    .enumerate()
                {
                    gains.resize(gains.len().max(q + 1), i64::MIN);
                    gains[q] = gains[q].max(gain).max(-(1 << 28));
                }
            }
            Taylor::new(
                system.families[first].limit.clone(),
                shift(first),
                gains,
                &sizes,
            )
        };
        let taylors = leaders.iter().map(taylor).collect();
        let place = |(r, tail): (usize, Tail)| {
            let rest = FamilyBounds::new(&system.families[r], sizes.tails[r].from, costs);
            (
                leaders.partition_point(|&first| first < leader(r)),
                tail,
                rest,
            )
        };
        let tails = tails.into_iter().enumerate().map(place).collect();
        let (polydisc, cost_bits) = (spec.polydisc().ok(), costs.scale().exponent() - 1);
        Ok(Self {
            sizes,
            grid,
            heads,
            taylors,
            tails,
            polydisc,
            mass,
            cost_bits,
        })
    }

    pub fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    pub fn bits(&self) -> i64 {
        self.sizes.bits.into()
    }

    /// About the norm of H.
    pub fn mass(&self) -> Mag {
        self.mass
    }

    /// H g to about `bits` bits, for a solver: it has no radii.
    pub fn approx_apply(&self, g: &Vector, bits: i64) -> Vector {
        self.collocate(g, JetOrders::POINT, bits, None)
            .swap_remove(0)
    }

    /// For an exact g, the interpolants at the nodes of the Taylor coefficients H_α g of the true
    /// operator. The radii hold all rounding and the cut of the tails.
    pub fn images(&self, g: &Vector, orders: JetOrders) -> Vec<Vector> {
        assert!(g.is_exact(), "the error analysis takes the input as exact");
        let cut = |polydisc: &Polydisc| {
            self.tails
                .iter()
                .map(|(_, tail, rest)| tail.truncation(g, rest, polydisc))
                .sum()
        };
        let cut: Mag = self.polydisc.as_ref().map_or(Mag::INFINITY, cut);
        // Values that are off by ε give coefficients that are off by at most 2ε.
        let cut = |order: MultiIndex| {
            self.polydisc
                .as_ref()
                .map_or(cut, |polydisc| (cut * polydisc.cauchy(order)).shifted(1))
        };
        self.collocate(g, orders, self.bits(), Some(&cut))
    }

    fn collocate(
        &self,
        g: &Vector,
        orders: JetOrders,
        bits: i64,
        cut: Option<&(dyn Fn(MultiIndex) -> Mag + Sync)>,
    ) -> Vec<Vector> {
        if g.size().is_zero() {
            return vec![Vector::default(); orders.len()];
        }
        let relative = g.size().exponent() - bits;
        let accuracy = |MultiIndex([_, j]): MultiIndex| {
            relative + self.mass.exponent() + j as i64 * self.cost_bits
        };
        // Without radii, what is below the accuracy costs nothing further on.
        let tidied = |x: Vector| {
            if cut.is_some() {
                x
            } else {
                x.chopped(Mag::ZERO)
            }
        };
        let taylors: Vec<Vector> = self
            .taylors
            .iter()
            .map(|taylor| tidied(taylor.apply(g, relative - 4)))
            .collect();
        let series: Vec<Vec<Vector>> = self
            .tails
            .iter()
            .map(|(at, tail, _)| tail.series(&taylors[*at], orders, &accuracy))
            .map(|orders| orders.into_iter().map(tidied).collect())
            .collect();
        let series: Vec<Vec<_>> = series
            .iter()
            .map(|orders| orders.iter().map(Vector::scalars).collect())
            .collect();
        let stored = orders.total == 0 && g.len() <= self.heads[0].row().len();
        let blocks = (!stored).then(|| in_blocks(g, relative - 16));
        let scalars = blocks.as_ref().unwrap_or(g).scalars();
        let work = self.heads.len() * g.len() * orders.len() * limb_products(bits);
        let values = spread(self.heads.len(), work, |p| {
            let mut sums: Vec<(MultiIndex, Sum)> = orders
                .iter()
                .map(|order| (order, Sum::new(accuracy(order))))
                .collect();
            if stored {
                sums[0].1.add_dot(self.heads[p].row(), &scalars);
            } else {
                self.heads[p].add_jet(&scalars, relative - 4, &mut sums);
            }
            self.tails
                .iter()
                .zip(&series)
                .for_each(|((_, tail, _), series)| {
                    tail.add(series, orders, p, &accuracy, &mut sums)
                });
            sums.into_iter()
                .map(|(_, sum)| sum.finish())
                .collect::<Vec<Pack>>()
        });
        let image = |(index, order): (usize, MultiIndex)| {
            let values: Vector = values.iter().map(|packs| packs[index].clone()).collect();
            let image = |values: &Vector| self.grid.interpolate(values, accuracy(order));
            match cut {
                Some(cut) => image(&values).widened(cut(order)),
                None => image(&values.mid()).mid(),
            }
        };
        orders.iter().enumerate().map(image).collect()
    }

    /// The interpolants of the jet in s of |x′(t)|^s, which is the constant function 1 of x.
    pub fn unit(&self, spec: &OperatorSpec) -> Vec<Vector> {
        let weigher = spec.weigher(&self.sizes, spec.system.to_x.c.to_f64().abs());
        let map = weigher.prepare(&spec.system.to_x, &Rational::from(1), &Ball::zero(64));
        let terms: Vec<_> = self
            .grid
            .nodes()
            .iter()
            .map(|nodes| weigher.mobius(&map, nodes))
            .collect();
        (0..=spec.orders.most.s())
            .map(|i| self.interpolate(&terms.iter().map(|term| term.in_s[i].clone()).collect()))
            .collect()
    }

    /// The interpolant of a function of t.
    pub fn sample(&self, f: impl Fn(&Ball) -> Result<Ball>) -> Result<Vector> {
        let values: Vec<Ball> = self
            .grid
            .nodes()
            .to_balls(self.sizes.precision())
            .iter()
            .map(f)
            .collect::<Result<_>>()?;
        let size = values.iter().map(Ball::size).fold(Mag::ZERO, Mag::max);
        Ok(self.interpolate(&Vector::from_balls(&values, size.exponent() - self.bits())))
    }

    fn interpolate(&self, values: &Vector) -> Vector {
        self.grid
            .interpolate(values, values.size().exponent() - self.bits())
    }
}

fn heads(
    weigher: &Weigher,
    branches: &[(UnitMobius, Digit)],
    nodes: &Vector,
    sizes: &Sizes,
    control: &Control,
) -> Result<Vec<Head>> {
    let cost = |digit: &Digit| weigher.costs.at(digit, weigher.s.precision());
    let prepared: Vec<_> = branches
        .iter()
        .map(|(map, digit)| weigher.prepare(map, &1.into(), &cost(digit)))
        .collect();
    let analytic: Vec<_> = (1..)
        .zip(&weigher.system.analytic)
        .map(|(m, branch)| (branch, cost(&Digit::new(m, Sign::Plus))))
        .collect();
    let work = nodes.len() * (prepared.len() + analytic.len()) * limb_products(sizes.bits.into());
    let done = AtomicUsize::new(0);
    let head = |p: usize| {
        let fraction = done.fetch_add(1, Ordering::Relaxed) as f64 / nodes.packs() as f64;
        control.report("building the operator", fraction)?;
        let analytic = analytic
            .iter()
            .map(|(branch, cost)| weigher.analytic(branch.as_ref(), cost, &nodes[p]));
        let mobius = prepared.iter().map(|map| weigher.mobius(map, &nodes[p]));
        let mut head = Head::new(mobius.chain(analytic), i64::from(sizes.bits) + 24);
        head.store(sizes);
        Ok(head)
    };
    spread(nodes.packs(), work, head).into_iter().collect()
}
