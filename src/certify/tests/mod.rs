//! The verifier against guesses that are poor or spoiled, and each of its bounds against the truth.

mod contours;
mod determinant;
mod estimated;
mod formulas;
mod geometry;
mod labels;
mod positivity;
mod recursion;
mod remainder;
mod section;
mod starved;
mod truncation;
