//! What users ask for: eigenvalues, σ(w), constants, spectra and dimensions, to a number of digits.

mod constants;
mod convergence;
mod density;
mod determinant;
mod double;
mod eigenpair;
mod eigenvalue;
mod estimate;
mod integers;
mod laws;
mod resolvent;
mod root;
mod series;
mod sigma;
mod site;
mod transfer;
mod zero;

pub(crate) use constants::Source;
pub use constants::{Constant, Constants};
pub use density::Density;
pub use double::TransferMatrix;
pub use eigenpair::Eigenpair;
pub(crate) use eigenpair::chart;
pub use eigenvalue::Derivatives;
pub use laws::{Cumulant, Distribution, Law, Tail, Trajectories};
pub use resolvent::ResolventNorm;
pub(crate) use site::SpectralProblem;
pub use transfer::Transfer;
pub(crate) use transfer::target_bits;
