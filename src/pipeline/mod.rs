//! The one way from a request to results: plan, discretise, solve, certify, and repeat with more
//! bits if the digits fall short. Nothing here can make a proved value, or narrow an error.

mod brent;
#[cfg(test)]
pub(crate) mod case;
mod constants;
mod engine;
mod escalate;
mod forecast;
mod fredholm;
mod gibbs;
mod guess;
mod isolate;
mod legendre;
mod observable;
mod perron;
mod plane;
mod problem;
mod refine;
mod request;
mod root;
mod spectrum;

pub(crate) use brent::{BrentJet, BrentProblem};
pub(crate) use constants::{ConstantsProblem, Source, by_convexity};
pub(crate) use engine::discretise;
pub(crate) use escalate::{Attempt, Escalation};
pub(crate) use fredholm::{
    Sides, approx_zeros_within, determinant, traces, zero_near, zeros_within,
};
pub(crate) use gibbs::{correlations, measure_of_intervals, measure_of_word, variations};
pub(crate) use isolate::Claim;
#[cfg(test)]
pub(crate) use isolate::isolate;
pub(crate) use legendre::Legendre;
pub(crate) use observable::Factor;
pub(crate) use perron::Perron;
pub(crate) use plane::PlaneProblem;
pub(crate) use problem::SpectralProblem;
pub(crate) use request::{Request, target_bits};
pub(crate) use root::Root;
pub(crate) use spectrum::{RankedPair, ranked_pairs};
