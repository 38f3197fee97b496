//! The limit laws. All come from the quasi-power
//!
//! ```text
//! E_N[exp(wC)] ≈ exp(U(w) log N + V(w) − V(0)),   U(w) = 2(σ(w) − 1).
//! ```

mod cumulants;
mod distribution;
mod edgeworth;
mod rate;
mod saddle;
mod tail;

pub use cumulants::{Cumulant, Trajectories};
pub use distribution::Distribution;
pub use edgeworth::Law;
pub use tail::Tail;
