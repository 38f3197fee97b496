//! Sums of powers over arithmetic progressions, with the weights of the built-in costs.

mod bernoulli;
mod direct;
mod finite;
mod hankel;
mod maclaurin;
mod primes;
mod remainder;
mod sum;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use {sum::Demand, terms::ZetaSum};

pub(crate) use primes::prime_sums;
