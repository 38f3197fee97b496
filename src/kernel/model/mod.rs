//! The IFMA kernel on software instructions, so that any processor can test its logic.

mod avx512;
#[allow(clippy::duplicate_mod, reason = "the same source is what is tested")]
#[path = "../ifma.rs"]
pub(super) mod ifma;
