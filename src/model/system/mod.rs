//! A graph of intervals, with the inverse branches of an expanding map on its edges.

mod assembly;
mod builder;
mod circle;
mod code;
mod cycles;
mod euclidean;
mod forward;
mod graph;
mod hypotheses;
mod induced;
mod inverse;
mod laps;
mod markov;
mod quotients;
mod recognise;
mod refinement;
mod rule;
mod separation;
mod sequence;
mod sketch;
mod subsystems;
#[cfg(test)]
mod tests;
mod tiling;
mod words;

pub use builder::SystemBuilder;
pub use code::AnalyticBranch;
pub(crate) use code::to_one_ulp;
pub(crate) use graph::{Edge, Graph, State};
pub use quotients::Quotients;
pub(crate) use refinement::{Refinement, Share};
pub(crate) use rule::{BranchMap, MapProgram, Rule, at_member};
pub(crate) use sequence::{Sequence, Shape};
pub use sketch::Sketch;
pub(crate) use tiling::Tiling;
pub use words::Words;

use crate::formula::text::excerpt;
use crate::model::Real;
use crate::model::plane::Plane;
use crate::number::Disc;
use crate::{Algorithm, Cost, Error, Result};
use rug::Rational;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// An interval, or a graph of them, and the inverse branches that map it into itself.
/// Clones share their data.
///
/// ```
/// use ruelle::System;
///
/// let system: System = "Centred".parse()?;
/// assert_eq!(system.name(), "centered");
/// let cantor = System::standard().restrict(&"1,2".parse()?)?;
/// assert_eq!(cantor.name(), "standard with quotients 1,2");
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone)]
pub struct System(Arc<Data>);

struct Data {
    name: String,
    graph: Graph,
    /// The hull of the rational intervals of the states.
    interval: [Rational; 2],
    origin: Origin,
    /// Whether there was only one state, even before those with no endless path were dropped.
    is_one_interval: bool,
    tiling: OnceLock<Tiling>,
    keeps_states: OnceLock<bool>,
    neutral_point: OnceLock<Option<String>>,
    /// It is set if the graph codes a periodic orbit twice, as a cut of its partition lies on that orbit.
    cut_orbit: OnceLock<()>,
}

/// Where the graph of a system comes from.
enum Origin {
    /// The user, or a formula for a named system, gave it.
    Given,
    /// A map of a circle of that length was cut open at a fixed point, and not at the given end.
    CutCircle(Real),
    /// It is that algorithm. Its branches, if it has any, are the divisions.
    Algorithm(Algorithm),
    /// Each of its paths is a path of that system.
    PartOf(System),
    /// The states are discs. The graph of intervals is then empty.
    Plane(Arc<Plane>),
}

impl Data {
    fn new(
        name: String,
        graph: Graph,
        interval: [Rational; 2],
        origin: Origin,
        is_one_interval: bool,
    ) -> Self {
        Self {
            name,
            interval,
            is_one_interval: match &origin {
                Origin::PartOf(whole) => is_one_interval && whole.is_one_interval(),
                _ => is_one_interval,
            },
            graph,
            origin,
            tiling: OnceLock::new(),
            keeps_states: OnceLock::new(),
            neutral_point: OnceLock::new(),
            cut_orbit: OnceLock::new(),
        }
    }
}

impl System {
    /// The system of a graph whose rules have been checked. Its limit set must not be empty.
    fn new(name: String, graph: Graph, origin: Origin) -> Result<Self> {
        let is_one_interval = graph.states.len() == 1;
        let graph = graph.pruned();
        let ends = |k: usize| graph.states.iter().map(move |state| &state.interval[k]);
        let Some((lo, hi)) = ends(0).min().zip(ends(1).max()) else {
            return Err(Error::Hypothesis(format!(
                "the limit set of the system {} is empty: no expansion goes on for ever; allow more quotients or words",
                excerpt(&name)
            )));
        };
        let interval = [lo.clone(), hi.clone()];
        Ok(Self(
            Data::new(name, graph, interval, origin, is_one_interval).into(),
        ))
    }

    /// A system whose states are discs.
    pub(crate) fn in_plane(name: String, plane: Plane) -> Self {
        let end = |side: f64| {
            let ends = plane
                .discs
                .iter()
                .map(|disc| disc.rough() * Disc::real(-side));
            let least = ends.map(Disc::least_real_part).fold(f64::MAX, f64::min);
            Rational::from_f64(-side * least).unwrap_or_default()
        };
        let (interval, origin) = ([-1.0, 1.0].map(end), Origin::Plane(plane.into()));
        let data = Data::new(name, Graph::default(), interval, origin, false);
        // Whether the images overlap is decided with the cover, when a result needs it.
        Self(data.into()).with_tiling(Some(Tiling::Disjoint))
    }

    pub(crate) fn plane(&self) -> Option<&Arc<Plane>> {
        match &self.0.origin {
            Origin::Plane(plane) => Some(plane),
            _ => None,
        }
    }

    /// Whether the states are discs in the complex plane, and not intervals.
    ///
    /// ```
    /// assert!("gaussian:1+i,2".parse::<ruelle::System>()?.is_in_plane());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn is_in_plane(&self) -> bool {
        self.plane().is_some()
    }

    /// Refuses `what` for a system in the plane.
    pub(crate) fn require_line(&self, what: &str) -> Result<()> {
        self.plane().map_or(Ok(()), |_| {
            Err(Error::Unsupported(format!(
                "{what} needs a system of intervals, and this one lies in the plane; ask for its \
                 dimension, its escape rate, or λ, the pressure or σ at a real point"
            )))
        })
    }

    /// The name that results are labelled with.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The algorithm whose divisions this system extends. A restricted system has none.
    pub fn algorithm(&self) -> Option<Algorithm> {
        match self.0.origin {
            Origin::Algorithm(algorithm) => Some(algorithm),
            _ => None,
        }
    }

    pub(crate) fn require_algorithm(&self) -> Result<Algorithm> {
        self.algorithm().ok_or_else(|| {
            Error::Unsupported("this needs an algorithm on integers; choose the standard, centered or odd system, with all its quotients".into())
        })
    }

    /// A rational interval that holds the true intervals of all states, or the real parts of their discs.
    ///
    /// ```
    /// let system = ruelle::System::centered();
    /// assert_eq!(system.interval()[1].to_string(), "1/2");
    /// ```
    pub fn interval(&self) -> &[Rational; 2] {
        &self.0.interval
    }

    /// Whether the images of the branches are proved to fill the intervals without overlap, and have no
    /// weights. Then λ(1, 0) = 1, and the eigenfunction there is an invariant density.
    ///
    /// ```
    /// let gauss = ruelle::System::standard();
    /// assert!(gauss.tiles() && !gauss.restrict(&"even".parse()?)?.tiles());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn tiles(&self) -> bool {
        !self.has_weights() && self.tiling() == Tiling::Full
    }

    /// What the meaning of results rests on but could not be proved, if anything. A dimension is then
    /// estimated. The numbers of the operator are proved without it.
    ///
    /// ```
    /// use ruelle::System;
    ///
    /// let lueroth = System::builder(0, 1).family("1/(m+1) + x/(m (m+1))", 1, 1);
    /// assert!(lueroth.build()?.caveat().is_none());
    /// let halves = System::builder(0, 1).branch("x log(2)/log(4)").branch("(x + 1)/2");
    /// assert!(halves.build()?.caveat().is_some());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn caveat(&self) -> Option<&'static str> {
        const CAVEAT: &str = "A dimension or a limit law also needs images that stay in their intervals and do not overlap, which was seen for the first members of each family, to 90 digits, but not proved.";
        (self.tiling() == Tiling::Undecided).then_some(CAVEAT)
    }

    /// The same system, whose tiling is known from the way in which it was made.
    fn with_tiling(self, tiling: Option<Tiling>) -> Self {
        if let Some(tiling) = tiling {
            self.0.tiling.get_or_init(|| tiling);
        }
        self
    }

    fn with_cut_orbit(self, has_cut_orbit: bool) -> Self {
        if has_cut_orbit {
            self.0.cut_orbit.get_or_init(|| ());
        }
        self
    }

    /// Refuses to count periodic orbits if the graph would count one of them twice.
    pub(crate) fn require_uncut_orbits(&self) -> Result<()> {
        match (self.0.cut_orbit.get(), &self.0.origin) {
            (Some(()), _) => Err(Error::Unsupported(
                "the orbit of an end of a branch or a hole lands on a periodic orbit, which traces, determinants \
                 and later eigenvalues would count twice; ask for the pressure or the dimension, or move that end"
                    .into(),
            )),
            (None, Origin::PartOf(whole)) => whole.require_uncut_orbits(),
            _ => Ok(()),
        }
    }

    /// The length of the circle, if the system is a map of one that was cut open at a fixed point.
    fn circumference(&self) -> Option<&Real> {
        match &self.0.origin {
            Origin::PartOf(whole) => whole.circumference(),
            Origin::CutCircle(length) => Some(length),
            _ => None,
        }
    }

    /// Refuses `what`, which speaks of points or digits, if the map was cut open at a fixed point.
    pub(crate) fn require_given_interval(&self, what: &str) -> Result<()> {
        self.require_line(what)?;
        self.circumference().map_or(Ok(()), |_| {
            Err(Error::Unsupported(format!(
                "{what} depends on where the circle is cut, and it had to be cut at the fixed point \
                 {:.6}, as the orbit of the given end does not close up; ask for what is periodic in x \
                 and sees no digits, or shift x so that an end of the interval is fixed",
                self.interval()[0].to_f64()
            )))
        })
    }

    /// Refuses a cost that would depend on where a circle was cut open.
    pub(crate) fn require_meaning_of(&self, cost: &Cost) -> Result<()> {
        let Some(length) = self.circumference() else {
            return Ok(());
        };
        let mut rest = cost.clone();
        let is_periodic = rest.expression.take().is_none_or(|formula| {
            !formula.mentions("m") && formula.degree(&length.formula()).is_some_and(|d| d == 0)
        });
        match is_periodic && rest.is_constant() {
            true => Ok(()),
            false => self.require_given_interval("this cost"),
        }
    }

    /// Whether this is a clone of the other.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn is_one_interval(&self) -> bool {
        self.0.is_one_interval
    }

    /// Whether the intervals of two states are seen to overlap.
    pub(crate) fn has_overlapping_states(&self) -> bool {
        let mut ends = Vec::from_iter(self.graph().states.iter().map(|state| &state.ends));
        ends.sort_by_cached_key(|[lo, _]| lo.approx_rational());
        ends.windows(2)
            .any(|pair| (&pair[0][1] - &pair[1][0]).is_positive())
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.0.graph
    }

    /// Whether all branches are Möbius maps that are proved to take their states into the next ones.
    pub(crate) fn keeps_states(&self) -> bool {
        *self.0.keeps_states.get_or_init(|| {
            matches!(&self.0.origin, Origin::PartOf(whole) if whole.keeps_states())
                || hypotheses::keeps_states(self.graph())
        })
    }

    /// How the images of the branches lie in the intervals.
    pub(crate) fn tiling(&self) -> Tiling {
        let graph = self.graph();
        let separated = || graph.is_separated().then_some(Tiling::Disjoint);
        let decide = || match &self.0.origin {
            Origin::PartOf(whole) => match whole.tiling() {
                Tiling::Full | Tiling::Gaps => Some(Tiling::Gaps),
                Tiling::Disjoint => Some(Tiling::Disjoint),
                // Forbidden words copy a state, and the images from the copies seem to overlap.
                inherited => (tiling::decide(graph))
                    .filter(|own| !matches!(own, Tiling::Overlap(_)))
                    .or_else(separated)
                    .or(Some(inherited)),
            },
            _ => (tiling::decide(graph).or_else(|| tiling::visible_overlap(graph)))
                .or_else(separated),
        };
        (self
            .0
            .tiling
            .get_or_init(|| decide().unwrap_or(Tiling::Undecided)))
        .clone()
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("System").field(&self.name()).finish()
    }
}
