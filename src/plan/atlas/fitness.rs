//! How well a layout would serve a proof, and which of its pieces are at fault.

use super::layout::{Arrow, Layout};
use super::probe::Probe;
use crate::Error;
use crate::operator::{Ellipse, rho_through};
use num_complex::Complex64;
use rayon::prelude::*;

/// The ellipses that are tried, as fractions of the way to the nearest singularity.
const WIDTHS: [f64; 7] = [1.0, 0.8, 0.6, 0.4, 0.22, 0.1, 0.03];
/// The points on half the rim of an ellipse.
const RIM_POINTS: u32 = 10;
/// A layout is good if eigenfunctions decay this fast, and ln(ρ/inner ρ) is this large or as large as a
/// slow fixed point allows. Möbius maps are cheap enough to be left whole at a slower decay.
pub(super) const GOOD_DECAY: f64 = 2.2;
const GOOD_MOBIUS_DECAY: f64 = 1.5;
const GOOD_GAIN: f64 = 0.12;

/// What an atlas is to give.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// Ellipses that the branches map well inside each other.
    Contraction,
    /// Only eigenfunctions whose coefficients fall fast.
    Decay,
}

pub(super) struct Fitness {
    /// The ρ of the widest ellipse that is mapped into itself.
    pub decay: f64,
    /// The largest ln(ρ/inner ρ), which is negative if no ellipse is mapped into itself.
    gain: f64,
    /// About the seconds of a proof. It is infinite if there can be none.
    pub effort: f64,
    /// What that effort would be if these pieces were good ones.
    pub least_effort: f64,
    pub is_good: bool,
    /// The pieces that are to be halved.
    pub faulty: Vec<usize>,
    /// What is to be said if no better layout is found.
    pub refusal: Error,
}

/// ln(ρ/r), where the arrow takes the ellipse E_ρ into E_r.
fn gain(layout: &Layout, arrow: &Arrow, rho: f64) -> f64 {
    let ([from, to], ellipse) = (
        arrow.windows.map(|window| layout.windows[window]),
        Ellipse::new(rho),
    );
    let inner = |k: u32| {
        let (sin, cos) = (std::f64::consts::PI * f64::from(k) / f64::from(RIM_POINTS)).sin_cos();
        let t = Complex64::new(ellipse.major.mid() * cos, ellipse.minor.mid() * sin);
        let image = to.t_at(arrow.probe.at(from.u_at(t)));
        if image.is_finite() {
            rho_through(image)
        } else {
            2.0 * rho
        }
    };
    (rho / (0..=RIM_POINTS).map(inner).fold(1.0, f64::max)).ln()
}

/// −ln |h′| at the fixed point of an arrow from a window to itself. No chart can gain more than that.
fn gain_at_fixed_point(layout: &Layout, arrow: &Arrow) -> f64 {
    let (window, at) = (layout.windows[arrow.windows[0]], |u: f64| {
        arrow.probe.at(u.into()).re
    });
    let mut u = window.ends[0];
    for k in 0..14 {
        let middle = u + window.half() * 0.5f64.powi(k);
        u = if at(middle) > middle { middle } else { u };
    }
    let step = window.half() / 8192.0;
    (-((at(u + step) - at(u)) / step).abs().ln()).max(0.0)
}

impl Fitness {
    pub fn of(layout: &Layout, aim: Aim) -> Self {
        let arrows = Vec::from_iter(layout.arrows.iter().filter(|arrow| !arrow.is_limit));
        let (is_mobius, share) = (layout.is_mobius(), if layout.is_mobius() { 256 } else { 1 });
        let each = |of: &(dyn Fn(&Arrow) -> f64 + Sync)| -> Vec<f64> {
            arrows
                .par_iter()
                .with_min_len(share)
                .map(|arrow| of(arrow))
                .collect()
        };
        let decays = if is_mobius {
            layout.decays()
        } else {
            Vec::new()
        };
        let reaches = each(&|arrow| match is_mobius {
            true => decays[arrow.windows[0]],
            false => arrow
                .probe
                .analytic_rho(layout.windows[arrow.windows[0]])
                .min(64.0),
        });
        let (nearest, top) = least(&reaches);
        let mut tried = Vec::<(f64, Vec<f64>)>::new();
        // The ellipse through the singular points of Möbius maps is at best mapped onto itself.
        for width in WIDTHS.into_iter().filter(|_| top > 1.0) {
            let rho = 1.0 + (top - 1.0) * if is_mobius { width.min(0.97) } else { width };
            // For decay alone it is enough that the images stay where eigenfunctions converge.
            let slack = if aim == Aim::Decay {
                (top / rho).ln() + 0.01 * top.ln()
            } else {
                0.0
            };
            tried.push((rho, each(&|arrow| gain(layout, arrow, rho) + slack)));
            if let [.., before, last] = &tried[..]
                && least(&last.1).1 < least(&before.1).1
                && least(&last.1).1 > 0.0
            {
                break;
            }
        }
        let best = tried
            .iter()
            .max_by(|a, b| least(&a.1).1.total_cmp(&least(&b.1).1));
        let (slowest, gain) = best.map_or((nearest, -1.0), |best| least(&best.1));
        let decay = match tried.iter().position(|(_, gains)| least(gains).1 > 0.0) {
            Some(first)
                if !is_mobius
                    || (first > 0 && aim == Aim::Decay)
                    || (first > 0 && layout.windows.len() > 1) =>
            {
                tried[first].0
            }
            _ => top,
        };
        let loops = arrows
            .iter()
            .filter(|arrow| gain < GOOD_GAIN && arrow.windows[0] == arrow.windows[1]);
        let wanted = loops
            .map(|arrow| 0.3 * gain_at_fixed_point(layout, arrow))
            .fold(if aim == Aim::Decay { 0.0 } else { GOOD_GAIN }, f64::min);
        let good_decay = if is_mobius && !layout.is_split() {
            GOOD_MOBIUS_DECAY
        } else {
            GOOD_DECAY
        };
        // A piece is at fault if it is too near a singularity, or if its ellipses are not shrunk: the best
        // one, or the widest that is wanted.
        let widest = tried
            .iter()
            .rev()
            .find(|(rho, _)| *rho >= good_decay)
            .or(tried.first());
        let is_faulty = |&k: &usize| {
            reaches[k] < good_decay.min(2.0 * top - 0.99)
                || best.is_some_and(|best| best.1[k] < wanted.min((best.0 - 1.0) / 8.0))
                || (decay < good_decay && widest.is_some_and(|widest| widest.1[k] <= 0.0))
        };
        let mut is_bad = vec![false; layout.windows.len()];
        (0..arrows.len())
            .filter(is_faulty)
            .for_each(|k| is_bad[arrows[k].windows[0]] = true);
        let (worst, place) = (
            arrows[slowest],
            layout.approx_place(arrows[slowest].windows[0]),
        );
        let refusal = worst.rule.refusal_at(&worst.member, &match top > 1.0 {
            true => format!("was not shown to contract near x = {place:.6}, even together with the branches before it; if a cycle there is neutral or nearly so, induce the map away from it"),
            false => format!("has a singularity or a critical point at about x = {place:.6}, or its weight or the cost has a singularity there; change that formula, or keep that point off the interval"),
        });
        let effort = |decay: f64, gain: f64| {
            effort(
                layout,
                &arrows,
                decay,
                (aim == Aim::Contraction).then_some(gain),
            )
        };
        Self {
            decay,
            gain,
            effort: if gain > 0.0 {
                effort(decay, gain)
            } else {
                f64::INFINITY
            },
            least_effort: effort(decay.max(GOOD_DECAY), gain.max(wanted)),
            is_good: decay >= good_decay && gain >= wanted && gain > 0.0,
            faulty: (0..layout.window_of.len())
                .filter(|&piece| is_bad[layout.window_of[piece]])
                .collect(),
            refusal,
        }
    }

    pub fn beats(&self, other: &Self) -> bool {
        self.effort < other.effort || (other.effort.is_infinite() && self.gain > other.gain)
    }
}

/// The place and the value of the least number.
fn least(values: &[f64]) -> (usize, f64) {
    let places = values.iter().copied().enumerate();
    places
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((0, f64::INFINITY))
}

/// About the seconds of a few solves at 30 digits, and of a section if there is a `gain`. A section that would be very large
/// is taken to be avoided.
fn effort(layout: &Layout, arrows: &[&Arrow], decay: f64, gain: Option<f64>) -> f64 {
    let nodes = 80.0 / decay.ln() + 8.0;
    let per_node = |arrow: &&Arrow| {
        let members = if arrow.rule.quotients.after(16).is_some() {
            8.0
        } else {
            1.0
        };
        members
            * (4e-7 * nodes
                + if matches!(*arrow.probe, Probe::Mobius(_)) {
                    1e-5
                } else {
                    2e-4
                })
    };
    let columns = gain.map_or(0.0, |gain| {
        (layout.window_of.len() as f64 * 8.0 / gain).min(1000.0)
    });
    nodes * arrows.iter().map(per_node).sum::<f64>() + 1e-6 * columns * columns
}
