//! The one way from a request to results: plan, discretise, solve, certify, and repeat with more
//! bits if the digits fall short. Nothing here can make a proved value, or narrow an error.

#[cfg(test)]
pub(crate) mod case;
mod determinant;
mod engine;
mod forecast;
mod isolate;
mod origin;
mod outlook;
mod perron;
mod problem;
mod refine;
mod request;
mod root;
mod spectrum;

pub(crate) use determinant::{determinant, determinant_zero};
pub(crate) use isolate::Claim;
#[cfg(test)]
pub(crate) use isolate::isolate;
pub(crate) use origin::{Origin, Source};
pub(crate) use perron::Perron;
pub(crate) use problem::SpectralProblem;
pub(crate) use request::{Request, target_bits};
pub(crate) use root::Root;
pub(crate) use spectrum::{RankedPair, ranked_pairs};
