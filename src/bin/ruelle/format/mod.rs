//! The five formats.

pub mod bfile;
pub mod csv;
pub mod escape;
pub mod json;
pub mod latex;
pub mod text;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    #[value(alias = "tex")]
    Latex,
    #[value(alias = "b-file", alias = "oeis")]
    Bfile,
}
