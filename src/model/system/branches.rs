//! The geometry of a system: an interval, and the branches on it.

use std::sync::Arc;

use rug::Rational;

use super::analytic::AnalyticBranch;
use super::mobius::{Branch, Family};

/// The inverse branches of a map, of all three kinds. They need not meet the hypotheses.
#[derive(Clone, Default)]
pub(super) struct Branches {
    pub interval: [Rational; 2],
    pub singles: Vec<Branch>,
    pub families: Vec<Family>,
    pub analytic: Vec<Arc<dyn AnalyticBranch>>,
}
