//! Building the collocated operator from its head and tails, and applying it.

use super::chebyshev::Chebyshev;
use super::grid::Grid;
use super::head::{Head, in_blocks};
use super::tail::Tail;
use super::taylor::Taylor;
use super::weights::Weigher;
use crate::kernel::{Pack, Sum, Vector, spread};
use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use crate::operator::{
    Ellipse, EllipseInclusion, Family, FunctionSpace, Majorant, Operator, OperatorSpec, Polydisc,
    UnitMobius, aliasing,
};
use crate::plan::rates::{Rates, on_this_kernel};
use crate::plan::tuning::{FRACTIONS, GRID_GUARD, WEIGHT_GUARD, limb_products};
use crate::plan::{Sizes, TailSizes};
use crate::{Digit, Error, Result, Sign};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// Π is interpolation at the nodes.
pub(crate) struct Collocation {
    spec: OperatorSpec,
    sizes: Sizes,
    grid: Grid,
    /// One for each pack of nodes.
    heads: Vec<Head>,
    /// For each point at which families accumulate, its Taylor map and their tails.
    limits: Vec<(Taylor, Vec<Tail>)>,
    /// Where the series converges; `None` for the continued operator.
    polydisc: Option<Polydisc>,
    /// The wide ellipses of the sizes that could be certified.
    inclusions: OnceLock<Vec<EllipseInclusion>>,
    approx_norm: Mag,
}

impl Collocation {
    pub fn new(spec: &OperatorSpec, sizes: Sizes) -> Result<Self> {
        (spec.control).announce(on_this_kernel(Rates::of_collocation(spec, &sizes).build))?;
        spec.control.report("building the operator", 0.0)?;
        let mut families: Vec<_> = spec.system.families.iter().zip(&sizes.tails).collect();
        let members = families
            .iter()
            .flat_map(|(family, tail)| family.members(tail.from));
        let mut branches = spec.system.branches.clone();
        branches.extend(members);
        families.retain(|(family, tail)| family.reaches(tail.from));
        let maps = branches.iter().map(|(map, _)| map);
        let weigher = Weigher::new(spec, &sizes, maps.chain(families.iter().map(|f| &f.0.xi)));
        let grid = Grid::new(sizes.nodes, i64::from(sizes.bits) + GRID_GUARD);
        // The tails start first, because the heads are easier to share out.
        let (tails, heads) = rayon::join(
            || tails(&weigher, &families, grid.nodes(), &sizes),
            || heads(&weigher, &branches, grid.nodes(), &sizes),
        );
        let heads = heads?;
        let approx_norm = Mag::largest(heads.iter().map(Head::approx_norm))
            + tails.iter().flatten().map(Tail::approx_norm).sum();
        if !approx_norm.is_finite() || approx_norm.is_zero() {
            return Err(Error::Unreached("the weights could not be computed; move s and w towards (1, 0), and check any cost given as code".into()));
        }
        let limit = |tails: Vec<Tail>| (Tail::taylor(&tails, approx_norm, &sizes), tails);
        Ok(Self {
            spec: spec.clone(),
            limits: tails.into_iter().map(limit).collect(),
            sizes,
            grid,
            heads,
            polydisc: spec.polydisc().ok(),
            inclusions: OnceLock::new(),
            approx_norm,
        })
    }

    fn tails(&self) -> impl Iterator<Item = &Tail> {
        self.limits.iter().flat_map(|(_, tails)| tails)
    }

    /// The interpolants of H_α g to `bits` bits, without the cut of the tails. Unless radii are
    /// `kept`, they are dropped at each stage, so that what is below the accuracy costs nothing.
    fn collocate(&self, g: &Vector, orders: JetOrders, bits: i64, kept: bool) -> Vec<Vector> {
        if g.size().is_zero() {
            return vec![Vector::default(); orders.len()];
        }
        // The orders of the spec that `orders` leaves out lie behind g.
        let spare = |order: usize| self.spec.loss_per_order * order as i64 * i64::from(kept);
        let relative = g.size().exponent() - bits + spare(self.spec.orders.total - orders.total);
        let per_order_in_w = self.spec.costs.scale().exponent() - 1;
        let accuracy = |alpha: MultiIndex| {
            relative
                + self.approx_norm.exponent()
                + alpha.w() as i64 * per_order_in_w
                + spare(alpha.total())
        };
        let tidied = |x: Vector| if kept { x } else { x.chopped(Mag::ZERO) };
        let mut series: Vec<Vec<Vector>> = Vec::new();
        for (taylor, tails) in &self.limits {
            let taylor = tidied(taylor.apply(g, relative - 4));
            let jets = tails
                .iter()
                .map(|tail| tail.series(&taylor, orders, &accuracy));
            series.extend(jets.map(|jet| jet.into_iter().map(tidied).collect()));
        }
        let values = self.at_nodes(g, &series, orders, relative, &accuracy);
        let image = |(place, alpha): (usize, MultiIndex)| {
            let values: Vector = values.iter().map(|packs| packs[place].clone()).collect();
            match kept {
                true => self.grid.interpolate(&values, accuracy(alpha)),
                false => self.grid.interpolate(&values.mid(), accuracy(alpha)).mid(),
            }
        };
        orders.iter().enumerate().map(image).collect()
    }

    /// For each pack of nodes, the head plus the tails, whose `series` are given, in each order.
    /// g is read to within about 2^relative.
    fn at_nodes(
        &self,
        g: &Vector,
        series: &[Vec<Vector>],
        orders: JetOrders,
        relative: i64,
        accuracy: &(dyn Fn(MultiIndex) -> i64 + Sync),
    ) -> Vec<Vec<Pack>> {
        let series = series
            .iter()
            .map(|jet| jet.iter().map(Vector::scalars).collect());
        let series: Vec<Vec<_>> = series.collect();
        let stored = orders.total == 0 && g.len() <= self.heads[0].row().len();
        let blocks = (!stored).then(|| in_blocks(g, relative - 16));
        let scalars = blocks.as_ref().unwrap_or(g).scalars();
        let products = self.heads.len() * g.len() * orders.len();
        let work = products * limb_products(g.size().exponent() - relative);
        spread(self.heads.len(), work, |p| {
            let start = |alpha| (alpha, Sum::new(accuracy(alpha)));
            let mut sums: Vec<(MultiIndex, Sum)> = orders.iter().map(start).collect();
            match stored {
                true => sums[0].1.add_dot(self.heads[p].row(), &scalars),
                false => self.heads[p].add_jet(&scalars, relative - 4, &mut sums),
            }
            for (tail, series) in self.tails().zip(&series) {
                tail.add(series, orders, p, accuracy, &mut sums);
            }
            sums.into_iter().map(|(_, sum)| sum.finish()).collect()
        })
    }

    fn inclusions(&self) -> &[EllipseInclusion] {
        let certified = |&outer: &f64| {
            EllipseInclusion::new(self.spec.bounds().ok()?, outer, self.polydisc.as_ref()?)
        };
        (self.inclusions).get_or_init(|| self.sizes.wide.iter().filter_map(certified).collect())
    }
}

impl Operator for Collocation {
    fn spec(&self) -> &OperatorSpec {
        &self.spec
    }

    fn space(&self) -> Arc<dyn FunctionSpace> {
        Arc::new(Chebyshev)
    }

    fn bits(&self) -> i64 {
        self.sizes.bits.into()
    }

    fn precision(&self) -> u32 {
        self.sizes.precision()
    }

    fn approx_norm(&self) -> Mag {
        self.approx_norm
    }

    fn approx_profile(&self) -> (usize, f64) {
        (self.sizes.inputs, self.sizes.decay)
    }

    fn approx_apply(&self, g: &Vector, bits: i64) -> Vector {
        self.collocate(g, JetOrders::POINT, bits, false)
            .swap_remove(0)
    }

    /// Values that the cut of the tails leaves off by ε give coefficients that are off by at most 2ε.
    fn images(&self, g: &Vector, orders: JetOrders) -> Vec<Vector> {
        assert!(g.is_exact(), "the error analysis takes the input as exact");
        let cut = |disc| self.tails().map(|tail| tail.cut(g, disc)).sum::<Mag>();
        let cut = self.polydisc.as_ref().map(|disc| (cut(disc), disc));
        let error = |alpha| cut.map_or(Mag::INFINITY, |(cut, disc)| cut * disc.cauchy(alpha));
        let images = self.collocate(g, orders, self.bits(), true).into_iter();
        let widened = |(image, alpha): (Vector, _)| image.widened(error(alpha).shifted(1));
        images.zip(orders.iter()).map(widened).collect()
    }

    /// |H g| ≤ W Σ |c_k| r^k on E_R, if the branches map it into E_r.
    fn truncation(&self, g: &Vector, on: &Ellipse) -> Mag {
        let bound = |wide: &EllipseInclusion| {
            wide.weight
                * g.norm(Mag::new(wide.inner))
                * aliasing(on.rho, wide.outer, self.sizes.nodes)
        };
        self.inclusions()
            .iter()
            .map(bound)
            .fold(Mag::INFINITY, Mag::min)
    }

    fn expand(&self, f: &dyn Fn(&Ball) -> Result<Ball>) -> Result<Vector> {
        let nodes = self.grid.nodes().to_balls(self.precision());
        let values: Vec<Ball> = nodes.iter().map(f).collect::<Result<_>>()?;
        let accuracy = Mag::largest(values.iter().map(Ball::size)).exponent() - self.bits();
        Ok(self
            .grid
            .interpolate(&Vector::from_balls(&values, accuracy), accuracy))
    }

    /// The function may be singular, or rise steeply, well inside the widest ellipse.
    fn expansion_error(&self, f: Majorant, on: &Ellipse) -> Mag {
        let widest = self
            .inclusions()
            .iter()
            .fold(on.rho, |most, wide| wide.outer.max(most));
        let bound = |fraction: f64| {
            let outer = on.rho + (widest - on.rho) * fraction;
            f(&Ellipse::new(outer)) * aliasing(on.rho, outer, self.sizes.nodes)
        };
        let bounds = FRACTIONS.into_iter().chain([0.1, 0.05]).map(bound);
        bounds.fold(Mag::INFINITY, Mag::min)
    }

    fn with_sign(&self, sign: Sign) -> Result<Arc<dyn Operator>> {
        let (mut sizes, mut families) = (self.sizes.clone(), self.spec.system.families.iter());
        sizes
            .tails
            .retain(|_| families.next().is_some_and(|family| family.sign == sign));
        sizes.stored = false;
        Ok(Arc::new(Self::new(&self.spec.with_sign(sign), sizes)?))
    }
}

/// The tails, in groups that share a limit, and so its Taylor coefficients.
fn tails(
    weigher: &Weigher,
    families: &[(&Family, &TailSizes)],
    nodes: &Vector,
    sizes: &Sizes,
) -> Vec<Vec<Tail>> {
    let mut families = families.to_vec();
    families.sort_by_key(|(family, _)| &family.limit);
    let group = |group: &[(&Family, &TailSizes)]| {
        // The coefficients are scaled for the first family, whose images span about κ/(M + θ).
        let kappa = Ball::new(53, &group[0].0.kappa).size();
        let shift = (group[0].1.base().log2() - kappa.approx_log2()).round() as i64;
        let tail =
            |&(family, tail): &(_, &_)| Tail::new(family, *tail, shift, sizes, weigher, nodes);
        group.iter().map(tail).collect()
    };
    families
        .chunk_by(|a, b| a.0.limit == b.0.limit)
        .map(group)
        .collect()
}

fn heads(
    weigher: &Weigher,
    branches: &[(UnitMobius, Digit)],
    nodes: &Vector,
    sizes: &Sizes,
) -> Result<Vec<Head>> {
    let spec = weigher.spec;
    let cost = |digit: &Digit| spec.costs.at(digit, weigher.s.precision());
    let prepare = |(map, digit): &_| weigher.prepare(map, &1.into(), &cost(digit));
    let prepared: Vec<_> = branches.iter().map(prepare).collect();
    let digits = (1..=spec.system.analytic.len()).map(|m| Digit::new(m, Sign::Plus));
    let costs: Vec<Ball> = digits.map(|digit| cost(&digit)).collect();
    let work = nodes.len() * (prepared.len() + costs.len()) * limb_products(sizes.bits.into());
    let done = AtomicUsize::new(0);
    let head = |p: usize| {
        let fraction = done.fetch_add(1, Ordering::Relaxed) as f64 / nodes.packs() as f64;
        spec.control.report("building the operator", fraction)?;
        let analytic = spec.system.analytic.iter().zip(&costs);
        let analytic = analytic.map(|(branch, cost)| weigher.analytic(&**branch, cost, &nodes[p]));
        let mobius = prepared.iter().map(|map| weigher.mobius(map, &nodes[p]));
        let mut head = Head::new(mobius.chain(analytic), i64::from(sizes.bits) + WEIGHT_GUARD);
        head.store(sizes);
        Ok(head)
    };
    spread(nodes.packs(), work, head).into_iter().collect()
}
