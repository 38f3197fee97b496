//! Building the collocated operator from its heads and tails, and applying it.

use super::build::{CollocatedSet, SizedSet};
use super::calculus::Nodal;
use super::chebyshev::Chebyshev;
use super::grid::Grid;
use super::head::in_blocks;
use super::tail::{CollocatedTail, Cut};
use super::weights::Weigher;
use crate::error::Shortfall;
use crate::kernel::{LANES, Pack, Scalar, Sum, Vector, par_map};
use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use crate::operator::{
    Calculus, Ellipse, FunctionSpace, Level, Operator, OperatorSpec, Piecewise, Polydisc,
    Smoothing, StartFunction, aliasing, interleaved, separated,
};
use crate::plan::Sizes;
use crate::plan::tuning::{FRACTIONS, GRID_GUARD, limb_products};
use crate::{Result, Sign};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// The projection Π of this operator is interpolation at the nodes.
pub(crate) struct Collocation {
    spec: OperatorSpec,
    sizes: Sizes,
    grid: Grid,
    space: Arc<Piecewise<Chebyshev>>,
    sets: Vec<CollocatedSet>,
    /// The distinct pairs of a set and a target, and for each piece those of the edges from it.
    applications: Vec<[usize; 2]>,
    edges: Vec<Vec<usize>>,
    /// It is `None` where the series diverges, and H is not continued.
    polydisc: Option<Polydisc>,
    /// The steps up to the wide ellipses of the sizes, as far as they are proved.
    smoothings: OnceLock<Vec<Smoothing>>,
    approx_norm: Mag,
}

/// One function, as the heads and the tails take it.
struct Input<'a> {
    /// For each piece, its series. It is empty where the function is 0.
    series: Vec<Vec<Scalar<'a>>>,
    /// For each application and each of its tails, the coefficients of each order of the tail's sum.
    tails: Vec<Vec<Vec<Vec<Scalar<'a>>>>>,
    /// Whether the stored rows serve. Otherwise the series are in blocks.
    stored: bool,
    /// The series are read to within about 2^this.
    relative: i64,
    /// The limb products for one pack of nodes.
    work: usize,
}

impl Collocation {
    pub fn new(spec: &OperatorSpec, sizes: Sizes) -> Result<Self> {
        spec.control.report("building the operator", 0.0)?;
        let sized = SizedSet::all(&spec.sets, &sizes);
        let maps = sized.iter().flat_map(|set| {
            let singles = set.singles.iter().map(|branch| &branch.map);
            singles.chain(set.tails.iter().map(|(family, _)| &family.xi))
        });
        let weigher = Weigher::new(spec, &sizes, maps);
        let grid = Grid::new(sizes.nodes, i64::from(sizes.bits) + GRID_GUARD);
        let done = AtomicUsize::new(0);
        let total = (sized.len() * grid.nodes().packs()) as f64;
        let report = || {
            (spec.control).report(
                "building the operator",
                done.fetch_add(1, Ordering::Relaxed) as f64 / total,
            )
        };
        let build = |k: usize| sized[k].collocated(&weigher, grid.nodes(), &sizes, &report);
        let mut sets = par_map(sized.len(), (sized.len() - 1) << 20, build)
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let approx_norm = spec.heaviest(sets.iter().map(CollocatedSet::approx_norm));
        if !approx_norm.is_finite() || approx_norm.is_zero() {
            return Err(Shortfall::Weights.into());
        }
        for set in &mut sets {
            set.taylors = Vec::from_iter(
                set.tails
                    .iter()
                    .map(|group| CollocatedTail::taylor(group, approx_norm, &sizes)),
            );
        }
        let (applications, edges) = spec.applications();
        Ok(Self {
            spec: spec.clone(),
            space: Arc::new(Piecewise {
                basis: Chebyshev,
                atlas: spec.atlas.clone(),
            }),
            sizes,
            grid,
            sets,
            applications,
            edges,
            polydisc: spec.polydisc().ok(),
            smoothings: OnceLock::new(),
            approx_norm,
        })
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
        let pieces = separated(g, self.edges.len());
        let of_tails = |&[set, to]: &[usize; 2]| {
            let (set, mut jets) = (&self.sets[set], Vec::<Vec<Vector>>::new());
            for (taylor, tails) in set
                .taylors
                .iter()
                .zip(&set.tails)
                .filter(|_| !pieces[to].size().is_zero())
            {
                let taylor = tidied(taylor.apply(&pieces[to], relative - 4));
                let series = tails
                    .iter()
                    .map(|tail| tail.series(&taylor, orders, &accuracy));
                jets.extend(series.map(|jet| jet.into_iter().map(tidied).collect()));
            }
            jets
        };
        let tails = Vec::from_iter(self.applications.iter().map(of_tails));
        let pieces = Vec::from_iter(pieces.into_iter().map(|g| g.chopped(Mag::ZERO)));
        let longest = pieces.iter().map(Vector::len).max().unwrap_or(0);
        let stored =
            orders.total == 0 && longest <= self.sizes.stored_columns().next_multiple_of(LANES);
        let pieces = Vec::from_iter(pieces.into_iter().map(|g| {
            if stored {
                g
            } else {
                in_blocks(&g, relative - 16)
            }
        }));
        let input = Input {
            series: Vec::from_iter(pieces.iter().map(|g| {
                if g.size().is_zero() && g.is_exact() {
                    Vec::new()
                } else {
                    g.scalars()
                }
            })),
            tails: Vec::from_iter(tails.iter().map(|jets| {
                jets.iter()
                    .map(|jet| jet.iter().map(Vector::scalars).collect())
                    .collect()
            })),
            stored,
            relative,
            work: longest * orders.len() * limb_products(g.size().exponent() - relative),
        };
        let on_piece = |piece: usize| -> Vec<Vector> {
            let is_reached = |&k: &usize| !input.series[self.applications[k][1]].is_empty();
            if !self.edges[piece].iter().any(is_reached) {
                return vec![Vector::default().padded(self.sizes.nodes); orders.len()];
            }
            let values = self.at_nodes(piece, &input, orders, &accuracy);
            let image = |(place, alpha): (usize, MultiIndex)| {
                let values: Vector = values.iter().map(|packs| packs[place].clone()).collect();
                match kept {
                    true => self.grid.interpolate(&values, accuracy(alpha)),
                    false => self.grid.interpolate(&values.mid(), accuracy(alpha)).mid(),
                }
            };
            orders.iter().enumerate().map(image).collect()
        };
        let jets = par_map(self.edges.len(), (self.edges.len() - 1) << 10, on_piece);
        orders.by_order(jets).map(interleaved).collect()
    }

    /// For each pack of the nodes of a piece, the heads plus the tails of its edges, in each order.
    fn at_nodes(
        &self,
        piece: usize,
        g: &Input,
        orders: JetOrders,
        accuracy: &(dyn Fn(MultiIndex) -> i64 + Sync),
    ) -> Vec<Vec<Pack>> {
        let packs = self.grid.nodes().packs();
        par_map(packs, packs * g.work / self.edges.len(), |p| {
            let start = |alpha| (alpha, Sum::new(accuracy(alpha)));
            let mut sums: Vec<(MultiIndex, Sum)> = orders.iter().map(start).collect();
            for &k in &self.edges[piece] {
                let [set, to] = self.applications[k];
                let (set, series) = (&self.sets[set], &g.series[to]);
                match g.stored {
                    _ if series.is_empty() => continue,
                    true => sums[0].1.add_dot(set.heads[p].row(), series),
                    false => set.heads[p].add_jet(series, g.relative - 4, &mut sums),
                }
                for (tail, series) in set.all_tails().zip(&g.tails[k]) {
                    tail.add(series, orders, p, accuracy, &mut sums);
                }
            }
            sums.into_iter().map(|(_, sum)| sum.finish()).collect()
        })
    }

    /// What the cuts of the Möbius tails leave out on an ellipse, as a function of a bound on the input
    /// over each E_ρ.
    pub(super) fn cut(
        &self,
        on: &Ellipse,
        polydisc: &Polydisc,
    ) -> impl Fn(&dyn Fn(Mag) -> Mag) -> Mag {
        let of_set = |set: &CollocatedSet| {
            Vec::from_iter(set.all_tails().map(|tail| tail.cut(on, polydisc)))
        };
        let cuts: Vec<Vec<Cut>> = self.sets.iter().map(of_set).collect();
        move |sup| {
            self.spec.heaviest(
                cuts.iter()
                    .map(|cuts| cuts.iter().map(|cut| cut.bound(sup)).sum()),
            )
        }
    }

    /// The enclosures of `images` to `bits` bits, if those cuts count for `cut` at the nodes. Values
    /// that are off by ε give coefficients that are off by at most 2ε.
    pub(super) fn images_to(
        &self,
        g: &Vector,
        orders: JetOrders,
        bits: i64,
        cut: Mag,
    ) -> Vec<Vector> {
        assert!(g.is_exact(), "the error analysis takes the input as exact");
        let virtual_cut = |&(level, factor): &(Level, Mag)| factor * self.space.norm(g, level);
        let cut = cut
            + self.spec.heaviest(
                self.sets
                    .iter()
                    .map(|set| set.virtual_cuts.iter().map(virtual_cut).sum()),
            );
        let error =
            |alpha| (self.polydisc.as_ref()).map_or(Mag::INFINITY, |disc| cut * disc.cauchy(alpha));
        let images = self.collocate(g, orders, bits, true).into_iter();
        let widened = |(image, alpha): (Vector, _)| image.widened(error(alpha).mul_2exp(1));
        images.zip(orders.iter()).map(widened).collect()
    }

    fn smoothings(&self) -> &[Smoothing] {
        if self.smoothings.get().is_none() {
            // This is outside the lock, since a thread that waits in the pool may come back here.
            _ = (self.smoothings).set(
                self.sizes
                    .wide
                    .iter()
                    .filter_map(|&outer| self.spec.smoothing(outer))
                    .collect(),
            );
        }
        self.smoothings.get().map_or(&[], Vec::as_slice)
    }
}

impl Operator for Collocation {
    fn spec(&self) -> &OperatorSpec {
        &self.spec
    }

    fn space(&self) -> Arc<dyn FunctionSpace> {
        self.space.clone()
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

    fn images(&self, g: &Vector, orders: JetOrders) -> Vec<Vector> {
        let pieces = separated(g, self.edges.len());
        let sup = |rho: Mag| Mag::largest(pieces.iter().map(|series| series.norm(rho)));
        let cut = (self.polydisc.as_ref()).map_or(Mag::INFINITY, |disc| {
            self.cut(&Ellipse::new(1.0), disc)(&sup)
        });
        self.images_to(g, orders, self.bits(), cut)
    }

    /// If the branches map E_R into E_r, then H g is at most W times the norm of g on E_r, all over E_R.
    fn truncation(&self, g: &Vector, level: Level) -> Mag {
        let bound = |wide: &Smoothing| {
            wide.norm()
                * self.space.norm(g, wide.inner())
                * aliasing(level, wide.outer(), self.sizes.nodes)
        };
        self.smoothings()
            .iter()
            .map(bound)
            .fold(Mag::INFINITY, Mag::min)
    }

    fn expand(&self, f: &StartFunction, alpha: MultiIndex) -> Result<Vector> {
        let nodes = self.grid.nodes().to_balls(self.precision());
        let on_piece = |piece: usize| {
            let values = nodes
                .iter()
                .map(f.values(piece, alpha, self.precision()))
                .collect::<Result<Vec<Ball>>>()?;
            let accuracy = Mag::largest(values.iter().map(Ball::size)).exponent() - self.bits();
            Ok(self
                .grid
                .interpolate(&Vector::from_balls(&values, accuracy), accuracy))
        };
        Ok(interleaved(
            (0..self.edges.len()).map(on_piece).collect::<Result<_>>()?,
        ))
    }

    /// The function may be singular, or rise steeply, well inside the widest ellipse.
    fn expansion_error(&self, f: &StartFunction, level: Level) -> Mag {
        let widest = self
            .smoothings()
            .iter()
            .fold(level, |most, wide| wide.outer().max(most));
        let bound = |fraction: f64| {
            let outer = level + (widest - level) * fraction;
            f.sup(&Ellipse::new(outer)) * aliasing(level, outer, self.sizes.nodes)
        };
        let bounds = FRACTIONS.into_iter().chain([0.1, 0.05]).map(bound);
        bounds.fold(Mag::INFINITY, Mag::min)
    }

    fn with_sign(&self, sign: Sign) -> Result<Arc<dyn Operator>> {
        let mut sizes = self.sizes.clone();
        let mut families = self.spec.families();
        let mut pointwise = self.spec.pointwise();
        (sizes.tails).retain(|_| families.next().is_some_and(|family| family.sign == sign));
        (sizes.pointwise).retain(|_| {
            pointwise
                .next()
                .is_some_and(|branches| branches.rule.sign == sign)
        });
        sizes.stored = false;
        Ok(Arc::new(Self::new(&self.spec.with_sign(sign)?, sizes)?))
    }

    fn calculus(&self) -> Option<Box<dyn Calculus<'_> + '_>> {
        Some(Box::new(Nodal {
            grid: &self.grid,
            space: &self.space,
            sizes: &self.sizes,
        }))
    }
}
