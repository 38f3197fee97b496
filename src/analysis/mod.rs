//! What users ask for: eigenvalues, σ(w), constants, spectra and dimensions, to a number of digits.

mod binary;
mod constant;
mod constants;
mod convergence;
mod density;
mod determinant;
mod double;
mod eigenfunction;
mod eigenpair;
mod eigenvalue;
mod entropy;
mod integers;
mod laws;
mod measure;
mod multifractal;
mod neutral;
mod observable;
mod plane;
mod resolvent;
mod response;
mod series;
mod sigma;
mod trace;
mod transfer;

pub use constant::Constant;
pub use constants::Constants;
pub use density::Density;
pub use determinant::Zeros;
pub use double::TransferMatrix;
pub use eigenpair::Eigenpair;
pub use eigenvalue::Derivatives;
#[cfg(feature = "frontend")]
pub(crate) use laws::Regime;
pub use laws::{Cumulant, Distribution, HeavyTail, Law, Statement, Tail, Trajectories};
pub use measure::Measure;
pub use resolvent::ResolventNorm;
pub use trace::PeriodicOrbits;
pub use transfer::Transfer;
