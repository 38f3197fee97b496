//! The choice of the pieces and their charts.
//!
//! A proof needs one ρ for which every branch is analytic on the ellipse E_ρ of its source, and maps it
//! well inside that of its target. The states themselves are tried first. Where they will not do, the
//! pieces that are at fault are halved, which takes them away from singularities and makes their
//! branches more nearly affine. All this is done in doubles, and the bounds check its outcome.

mod fitness;
mod halving;
mod layout;
mod probe;
mod singular;

pub(super) use singular::{decay, singular_hulls};

use self::fitness::{Aim, Fitness, GOOD_DECAY};
use self::layout::Layout;
use self::probe::Probes;
use crate::control::Control;
use crate::model::{BranchMap, Refinement};
use crate::operator::{BoundedSystem, ConjugateSystem, Costs, OperatorSpec};
use crate::{Result, System};
use std::sync::Arc;

/// A guess for branches given as code, whose singularities are not known.
const UNKNOWN_DECAY: f64 = 5.0;
/// The search ends after this many rounds of halving, or once that has added this many pieces.
const MOST_ROUNDS: usize = 48;
const MOST_NEW_PIECES: usize = 600;
/// It also ends after this many rounds in which the best atlas has not gained a fifth, and the pieces were
/// too many to promise that.
const PATIENCE: usize = 2;
/// The most layouts whose bounds are tried.
const MOST_BUILDS: usize = 3;

/// A system with a cost, in the atlas that promises the least work. Unless it `may_split`, each state is
/// one piece.
pub(crate) fn coordinates(
    system: &System,
    costs: Costs,
    may_split: bool,
    control: &Control,
) -> Result<Arc<BoundedSystem>> {
    search(system, costs, (may_split, Aim::Contraction), control)
}

/// The same operator in an atlas for its spectral radius. Möbius branches need not shrink an ellipse for
/// that, and so often do with far fewer pieces.
pub(crate) fn for_positivity(spec: &OperatorSpec) -> OperatorSpec {
    let is_plain = spec.pieces() == spec.source().graph().states.len() && spec.decay >= GOOD_DECAY;
    let found = (spec.is_mobius() && !is_plain).then(|| {
        search(
            spec.source(),
            spec.costs.clone(),
            (true, Aim::Decay),
            &spec.control,
        )
    });
    match found {
        Some(Ok(system)) if system.keeps_intervals() => OperatorSpec {
            system,
            ..spec.clone()
        },
        _ => spec.clone(),
    }
}

fn search(
    system: &System,
    costs: Costs,
    (may_split, aim): (bool, Aim),
    control: &Control,
) -> Result<Arc<BoundedSystem>> {
    let (probes, mut refinement) = (Probes::new(system, &costs), Refinement::new(system));
    let build = |layout: &Layout, decay: f64| {
        let atlas = Arc::new(layout.atlas(&probes));
        BoundedSystem::new(ConjugateSystem::new(atlas, costs.clone())?, decay)
    };
    if system
        .graph()
        .rules()
        .any(|rule| matches!(rule.map, BranchMap::Code(_)))
    {
        return build(&Layout::new(&refinement, &probes)?, UNKNOWN_DECAY);
    }
    let first = best_layout(&refinement, &probes, aim)?;
    let (mut least, mut waited, mut found) = (first.1.effort, 0, vec![first]);
    for _ in 0..MOST_ROUNDS * usize::from(may_split) {
        let latest = &found[found.len() - 1].1;
        let room = (system.graph().states.len() + MOST_NEW_PIECES)
            .saturating_sub(refinement.parents().len());
        if latest.is_good
            || waited >= PATIENCE
            || !halving::halve(&mut refinement, &latest.faulty, room, &probes)?
        {
            break;
        }
        control.check()?;
        let next = best_layout(&refinement, &probes, aim)?;
        if next.1.effort <= 0.8 * least {
            waited = 0;
        } else if next.1.least_effort > 0.5 * least {
            waited += 1;
        }
        least = least.min(next.1.effort);
        found.push(next);
    }
    // The bounds may fail where the probes did not, and the next best layout is then tried.
    let mut outcome = Err(found[found.len() - 1].1.refusal.clone());
    found.sort_by(|a, b| a.1.effort.total_cmp(&b.1.effort));
    // Möbius branches need no ellipse for an estimate.
    found.retain(|(layout, fitness)| fitness.effort.is_finite() || layout.is_mobius());
    for (rank, (layout, fitness)) in found.iter().take(MOST_BUILDS).enumerate() {
        match build(layout, fitness.decay) {
            Ok(system) => return Ok(system),
            Err(error) if rank == 0 => outcome = Err(error),
            Err(_) => {}
        }
    }
    outcome
}

/// The best of a few ways to give these pieces their charts.
fn best_layout(refinement: &Refinement, probes: &Probes, aim: Aim) -> Result<(Layout, Fitness)> {
    let plain = Layout::new(refinement, probes)?;
    // A formula is taken for a Möbius map to place its singularities, which is only a rough guide.
    let skews: &[f64] = match (
        plain.is_mobius(),
        refinement.parents().len() > probes.states(),
    ) {
        (true, false) => &[1.0],
        (true, true) => &[1.0, 0.0],
        (false, false) => &[0.0, 1.0, 2.0],
        (false, true) => &[0.0],
    };
    let mut best: Option<(Layout, Fitness)> = None;
    for layout in std::iter::once(plain.clone()).chain(plain.widened()) {
        for layout in skews.iter().filter_map(|&factor| layout.skewed(factor)) {
            let fitness = Fitness::of(&layout, aim);
            if best.as_ref().is_none_or(|best| fitness.beats(&best.1)) {
                best = Some((layout, fitness));
            }
        }
        if best.as_ref().is_some_and(|best| best.1.is_good) {
            break;
        }
    }
    Ok(best.expect("the first layout has charts"))
}
