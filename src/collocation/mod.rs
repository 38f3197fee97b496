//! H on Chebyshev coefficients, by collocation at Chebyshev nodes.
//!
//! The first branches form the head; the infinitely many others form the tails, which are kept as
//! three factors and never multiplied out.

mod chebyshev;
mod grid;
mod head;
mod operator;
mod section;
mod tail;
mod taylor;
mod weights;

pub(crate) use operator::Collocation;

pub(crate) use section::section;
