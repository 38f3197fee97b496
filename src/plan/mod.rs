//! Every heuristic. A poor choice here costs time or a retry; it cannot make a bound wrong.

mod sizes;

pub(crate) use sizes::{Load, Sizes, TailSizes};
