//! Fixed-point arithmetic on eight numbers at a time, one in each lane of a vector register.
//!
//! A number is ± Σ limb_i 2^(52 (e + i)), and e + i is called the place of the limb i. The one costly
//! step is the truncated product
//!
//! ```text
//! columns += ± Σ a_i b_j 2^(52 (i + j − skip)),   over i + j ≥ skip,
//! ```
//!
//! where a column is the running sum of one place, and the pairs with one value of i + j form a
//! diagonal. The result is an exact integer, so every instruction set gives the same limbs, and one
//! bound on the rounding serves them all.
//!
//! An `accuracy` is always the binary exponent of an absolute error: the accuracy −100 asks for a
//! result to within about 2^-100. All the `unsafe` code of the crate is in this folder.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod choice;
mod convolution;
mod digits;
mod doubles;
mod elimination;
mod functions;
#[cfg(target_arch = "x86_64")]
mod fused;
mod hankel;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod kronecker;
mod limbs;
#[cfg(test)]
mod model;
mod pack;
mod part;
mod pascal;
mod planes;
mod portable;
mod power_sums;
#[cfg(feature = "probe")]
pub(crate) mod probe;
mod residues;
mod row;
mod scalar;
mod sparse;
mod sum;
#[cfg(test)]
mod tests;
mod vector;

pub use choice::Kernel;
pub(crate) use elimination::{Entries, Factors, Pattern};
pub(crate) use functions::{Series, horner};
pub(crate) use hankel::Hankel;
pub(crate) use pack::Pack;
pub(crate) use pascal::Pascal;
pub(crate) use power_sums::power_sums;
#[cfg(feature = "probe")]
pub(crate) use row::take_steps;
pub(crate) use row::{LANES, LIMB_BITS};
pub(crate) use scalar::Scalar;
pub(crate) use sparse::{Double, Sparse};
pub(crate) use sum::Sum;
pub(crate) use vector::{Vector, par_map, windows};
