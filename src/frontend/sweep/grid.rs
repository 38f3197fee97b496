//! The points that a sweep visits.

use crate::frontend::args::{Range, refuse};
use crate::{ClosedForm, Exact, Result};
use std::collections::BTreeSet;

/// One point of a sweep.
#[derive(Clone)]
pub struct Place {
    /// The exponent of |h′|.
    pub s: ClosedForm,
    /// The weight of the cost.
    pub w: ClosedForm,
    /// Names of the system file's `[let]`, with their values at this point.
    pub set: Vec<(String, String)>,
}

/// The product of the values of one name, if one is varied, and the axes s, Im s, w and Im w. The
/// last axis varies fastest.
pub struct Grid {
    pub varied: Option<(String, Range)>,
    axes: [Range; 4],
    pub count: usize,
}

impl Grid {
    pub fn new(varied: Option<(String, Range)>, axes: [Range; 4]) -> Result<Self> {
        if !(axes[1].is_real() && axes[3].is_real()) {
            return refuse("--s-imag and --w-imag take real numbers; leave out the i");
        }
        let ranges = axes.iter().chain(varied.as_ref().map(|(_, values)| values));
        let count = ranges.map(Range::count).fold(1, usize::saturating_mul);
        Self::require_count(count)?;
        Ok(Self {
            varied,
            axes,
            count,
        })
    }

    /// Refuses a number of points that is past the limit.
    pub fn require_count(count: usize) -> Result<()> {
        if count <= Range::MOST {
            return Ok(());
        }
        let most = Range::MOST;
        refuse(format!("a grid is limited to {most} points; choose fewer"))
    }

    pub fn at(&self, mut index: usize) -> Place {
        let mut steps = [0; 4];
        for (step, axis) in steps.iter_mut().zip(&self.axes).rev() {
            (index, *step) = (index / axis.count(), index % axis.count());
        }
        let [s, w] = [0, 2].map(|k| {
            let [z, height] = [k, k + 1].map(|k| self.axes[k].at(steps[k]));
            ClosedForm::combination([(1.into(), &z), (Exact::new(0.into(), 1.into()), &height)])
        });
        let setting =
            |(name, values): &(String, Range)| (name.clone(), values.at(index).to_string());
        let set = Vec::from_iter(self.varied.as_ref().map(setting));
        Place { s, w, set }
    }

    /// The points that are first or last along each of the four axes.
    pub fn corners(&self) -> impl Iterator<Item = Place> {
        let mut indices = BTreeSet::from([0]);
        for n in self.axes.iter().map(Range::count) {
            indices = indices
                .iter()
                .flat_map(|k| [k * n, k * n + n - 1])
                .collect();
        }
        indices.into_iter().map(|index| self.at(index))
    }
}
