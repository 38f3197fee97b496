//! Formulas as users write them, and their exact or enclosed values.

mod algebraic;
mod budget;
mod calculus;
mod closed_form;
mod exact;
mod expr;
mod expr_ball;
mod expr_exact;
mod fraction;
mod order;
mod program;
mod sign;
pub(crate) mod text;
mod token;

pub(crate) use budget::{Budget, division_by_zero, height};
pub use closed_form::{ClosedForm, IntoClosedForm};
pub use exact::{Exact, IntoExact};
pub(crate) use expr::{Expr, FUNCTIONS};
pub(crate) use program::{Analytic, Program};
pub(crate) use text::rational_text;
