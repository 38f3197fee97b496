//! The library's results against publications, an independent solver, closed forms and identities.

mod data;
mod hard_cases;
mod properties;
mod records;
mod reference;
mod settings;
mod spectrum;
mod systems;
