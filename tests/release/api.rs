//! Every public item of the release, with its signature and its traits. It has only to compile.
#![allow(dead_code, clippy::type_complexity)]

use ruelle::nalgebra::DMatrix;
use ruelle::num_complex::Complex64;
use ruelle::rug::{Complex, Float, Integer, Rational};
use ruelle::*;
use serde::{Serialize, de::DeserializeOwned};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, Neg, RangeInclusive, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::{convert::Infallible, path::Path, str::FromStr};

/// `Type, Type: Bounds;`
macro_rules! implement {
    ($($($type:ty),+: [$($bounds:tt)+];)+) => {$(
        const _: fn() = || {
            fn has<T: $($bounds)+>() {}
            $(has::<$type>();)+
        };
    )+};
}

/// Each function coerces to a pointer of this signature, with these types for its `impl` arguments.
macro_rules! signatures {
    ($($type:ident { $($($name:ident),+: $signature:ty;)+ })+) => {$($($(
        const _: $signature = $type::$name;
    )+)+)+};
}

implement! {
    Algorithm, Bin, Cancellation, Census, Check, CheckRow, Constant, Constants, Cost, Cumulant,
    Density, Derivatives, Digit, Distribution, Eigenpair, Enclosure, Error, Exact, Histogram,
    Kernel, Lattice, Law, Pairs, Progress<'static>, Quotients, Reading, ResolventNorm, Run, Sample,
    Sign, Status, System, SystemFile, Tail, Trajectories, Transfer, TransferMatrix, Value,
    Verdict: [Clone + Debug + Send + Sync + Unpin + 'static];
    SystemBuilder: [Debug + Send + Sync + Unpin];
    Algorithm, Bin, Cancellation, Check, CheckRow, Constant, Constants, Cumulant, Density,
    Derivatives, Digit, Enclosure, Error, Exact, Histogram, Kernel, Law, Pairs, Quotients,
    ResolventNorm, Run, Sample, Status, Tail, Value: [UnwindSafe + RefUnwindSafe];
    Algorithm, Constant, Kernel, Pairs, Progress<'static>, Reading, ResolventNorm, Sign, Tail,
    Trajectories, Verdict: [Copy];
    Cost, Density, Lattice, Law, ResolventNorm, Sample, Tail: [PartialEq];
    Bin, Constant, Error, Histogram, Kernel, Quotients, Reading, Run, Status, Trajectories,
    Verdict: [Eq];
    Algorithm, Digit, Exact, Pairs, Sign: [Eq + Hash];
    Digit, Sign: [Ord];
    Cancellation, Cost, Density, Exact, Pairs: [Default];
    Digit, Reading, Tail, Value, Verdict: [Display];
    Algorithm, Constant, Cost, Density, Exact, Kernel, Pairs, Quotients, Sign,
    System: [Display + FromStr<Err = Error>];
    SystemFile: [FromStr<Err = Error>];
    Algorithm, Bin, Check, CheckRow, Constants, Cumulant, Derivatives, Digit, Histogram, Law, Pairs,
    Reading, ResolventNorm, Run, Sample, Sign, Status, Tail, Trajectories, Value,
    Verdict: [Serialize + DeserializeOwned];
    Census, Distribution, Eigenpair: [Serialize];
    Error: [std::error::Error + From<Infallible>];
    Cost: [Add<Output = Cost> + Sub<Output = Cost> + Neg<Output = Cost>];
    System: [From<Algorithm>];
    Trajectories: [From<Pairs>];
    i32, i64, u32, u64, usize, Integer, &Integer, Rational, &Rational, Exact,
    &Exact: [Into<Exact> + IntoExact];
    &str, String, &String, f64, Complex64: [TryInto<Exact, Error = Error> + IntoExact];
    fn(&Float) -> Float: [Observable];
}

/// A user's own type in every place where the release takes a trait.
struct Own;

impl IntoExact for Own {
    fn into_exact(self) -> Result<Exact> {
        1.into_exact()
    }
}

macro_rules! convert {
    ($($target:ty = $value:expr),+) => {$(
        impl From<Own> for $target {
            fn from(_: Own) -> Self {
                $value
            }
        }
    )+};
}
convert!(
    Complex64 = Self::ONE,
    Integer = Self::from(1),
    String = Self::new(),
    Trajectories = Self::Real
);

impl AsRef<Path> for Own {
    fn as_ref(&self) -> &Path {
        Path::new("system.toml")
    }
}

impl AnalyticBranch for Own {
    fn map(&self, x: &Float) -> Float {
        x.clone() / 2
    }

    fn derivative(&self, x: &Float) -> Float {
        Float::with_val(x.prec(), 0.5)
    }
}

impl DigitCost for Own {
    fn cost(&self, digit: &Digit, precision: u32) -> Float {
        Float::with_val(precision, digit.quotient()).recip()
    }
}

impl Observable for Own {
    fn at(&self, x: &Float) -> Float {
        x.clone()
    }
}

type Branch = dyn AnalyticBranch;
type OnDigits = dyn DigitCost;
type OnPoints = dyn Observable;
type Builder = SystemBuilder;

signatures! {
    Branch { map, derivative: fn(&Branch, &Float) -> Float; }
    OnDigits {
        cost: fn(&OnDigits, &Digit, u32) -> Float;
        name: fn(&OnDigits) -> String;
        beyond: fn(&OnDigits) -> Option<(u64, Cost)>;
        growth: fn(&OnDigits) -> f64;
    }
    OnPoints {
        at: fn(&OnPoints, &Float) -> Float;
        name: fn(&OnPoints) -> String;
    }
    ruelle {
        check: fn(u32) -> Result<Check, Error>;
        check_with: fn(&Transfer, u32) -> Result<Check>;
    }
    Transfer {
        new: fn(System, Cost) -> Transfer;
        without_proof: fn(Transfer) -> Transfer;
        with_threads: fn(Transfer, usize) -> Result<Transfer>;
        with_memory_budget: fn(Transfer, usize) -> Transfer;
        with_progress: fn(Transfer, Box<dyn Fn(Progress) + Send + Sync>) -> Transfer;
        with_cancellation: fn(Transfer, Cancellation) -> Transfer;
        with_density: fn(Transfer, Density) -> Transfer;
        system: fn(&Transfer) -> &System;
        cost: fn(&Transfer) -> &Cost;
        memory_estimate: fn(&Transfer, u32) -> Result<usize>;
        constants: fn(&Transfer, u32) -> Result<Constants>;
        constant: fn(&Transfer, Constant, u32) -> Result<Value>;
        constants_of: fn(&Transfer, &[Constant], u32) -> Result<Vec<Value>>;
        eigenvalue, pressure, zero: fn(&Transfer, Own, Own, u32) -> Result<Value>;
        eigenvalue_derivatives, pressure_derivatives:
            fn(&Transfer, Own, Own, usize, u32) -> Result<Derivatives>;
        convergence: fn(&Transfer, Own, Own, u32) -> Result<Vec<(usize, f64)>>;
        determinant: fn(&Transfer, Own, Own, Own, u32) -> Result<Value>;
        dirichlet: fn(&Transfer, Own, Own, Pairs, u32) -> Result<Value>;
        eigenfunction: fn(&Transfer, Own, Own, u32) -> Result<Eigenpair>;
        eigenpair: fn(&Transfer, Own, Own, usize, u32) -> Result<Eigenpair>;
        spectrum: fn(&Transfer, Own, Own, usize, u32) -> Result<Vec<Eigenpair>>;
        invariant_density: fn(&Transfer, u32) -> Result<Eigenpair>;
        sigma: fn(&Transfer, Own, u32) -> Result<Value>;
        sigma_derivatives: fn(&Transfer, Own, usize, u32) -> Result<Vec<Value>>;
        dimension: fn(&Transfer, u32) -> Result<Value>;
        eigenvalue_f64: fn(&Transfer, Own, Own) -> Result<Complex64>;
        matrix: fn(&Transfer, Own, Own) -> Result<TransferMatrix>;
        matrix_with_nodes: fn(&Transfer, Own, Own, usize) -> Result<TransferMatrix>;
        resolvent_norm: fn(&Transfer, Own, Own) -> Result<ResolventNorm>;
        census: fn(&Transfer, Own, Pairs) -> Result<Census>;
        sample: fn(&Transfer, Own, Pairs, usize, u64) -> Result<Sample>;
        cumulants: fn(&Transfer, usize, Own, u32) -> Result<Vec<Cumulant>>;
        moment_polynomial: fn(&Transfer, usize, Own, u32) -> Result<Vec<Value>>;
        covariance: fn(&Transfer, &Cost, Own, u32) -> Result<Cumulant>;
        distribution: fn(&Transfer, Own, Pairs, u32) -> Result<Distribution>;
        rate: fn(&Transfer, Own, Pairs, u32) -> Result<Value>;
        rate_curve: fn(&Transfer, Pairs, usize) -> Result<Vec<(f64, f64)>>;
    }
    Value {
        digits: fn(&Value) -> u32;
        status: fn(&Value) -> &Status;
        is_proved, is_real: fn(&Value) -> bool;
        enclosure: fn(&Value) -> Option<Enclosure>;
        to_float, error: fn(&Value) -> Float;
        to_complex: fn(&Value) -> Complex;
        to_f64: fn(&Value) -> f64;
        to_complex64: fn(&Value) -> Complex64;
        real_text, error_text: fn(&Value) -> &str;
        imag_text: fn(&Value) -> Option<&str>;
    }
    Status { Estimated: fn(String) -> Status; Proved: Status; }
    Enclosure {
        center: fn(&Enclosure) -> Complex;
        radius: fn(&Enclosure) -> Float;
        real_bounds: fn(&Enclosure) -> [Float; 2];
        real_bounds_f64: fn(&Enclosure) -> [f64; 2];
        contains: fn(&Enclosure, &Float) -> bool;
    }
    Exact {
        new: fn(Rational, Rational) -> Exact;
        re, im: fn(&Exact) -> &Rational;
        is_real, is_zero: fn(&Exact) -> bool;
        to_complex64: fn(&Exact) -> Complex64;
        to_integer: fn(&Exact) -> Result<Integer>;
    }
    Error {
        Parse, Limit, Diverges, Pole, Hypothesis, Unsupported, Io, Unreached, Tie:
            fn(String) -> Error;
        Cancelled: Error;
        is_refusal: fn(&Error) -> bool;
    }
    Constant {
        Mu, Delta2, Chi, MuHat, Delta2Hat, Entropy, EtaHat, Delta1Hat: Constant;
        Eta, Delta1: fn(Pairs) -> Constant;
        LEADING: [Constant; 6];
        on: fn(Constant, Pairs) -> Constant;
    }
    Constants { mu, delta2, chi, mu_hat, delta2_hat, entropy: fn(&Constants) -> &Value; }
    Derivatives {
        value: fn(&Derivatives) -> &Value;
        get: fn(&Derivatives, usize, usize) -> Option<&Value>;
    }
    Eigenpair {
        value: fn(&Eigenpair) -> &Value;
        rank: fn(&Eigenpair) -> usize;
        tied_ranks: fn(&Eigenpair) -> RangeInclusive<usize>;
        at: fn(&Eigenpair, Own) -> Result<Value>;
        interval: fn(&Eigenpair) -> [Rational; 2];
    }
    TransferMatrix {
        nodes: fn(&TransferMatrix) -> &[f64];
        as_matrix: fn(&TransferMatrix) -> &DMatrix<Complex64>;
        into_matrix: fn(TransferMatrix) -> DMatrix<Complex64>;
        eigenvalue: fn(&TransferMatrix) -> Result<Complex64>;
        eigenvalues: fn(&TransferMatrix) -> Result<Vec<Complex64>>;
    }
    ResolventNorm {
        lower, upper: fn(&ResolventNorm) -> f64;
        nodes: fn(&ResolventNorm) -> usize;
        status: fn(&ResolventNorm) -> Status;
    }
    Trajectories { Rational: fn(Pairs) -> Trajectories; Real: Trajectories; }
    Cumulant {
        slope: fn(&Cumulant) -> &Value;
        constant: fn(&Cumulant) -> Result<&Value>;
    }
    Distribution {
        max: fn(&Distribution) -> &Integer;
        pairs: fn(&Distribution) -> Pairs;
        cost: fn(&Distribution) -> &Cost;
        lattice: fn(&Distribution) -> &Lattice;
        mean, variance: fn(&Distribution) -> &Value;
        gaussian: fn(&Distribution) -> &Law;
        edgeworth: fn(&Distribution, usize) -> Result<Law>;
        unshifted: fn(&Distribution) -> Result<Distribution>;
        above, at_most: fn(&Distribution, Own) -> Result<Tail>;
    }
    Law {
        order: fn(&Law) -> usize;
        span: fn(&Law) -> Option<f64>;
        cdf, density: fn(&Law, f64) -> f64;
        probability: fn(&Law, f64) -> Result<f64>;
        probabilities: fn(&Law) -> Result<Vec<(f64, f64)>>;
    }
    Tail { probability, ln_probability, tilt: fn(&Tail) -> f64; }
    Check {
        rows: fn(&Check) -> &[CheckRow];
        row: for<'a> fn(&'a Check, &str) -> Option<&'a CheckRow>;
        passed: fn(&Check) -> bool;
        with_closed_form: fn(Check, &str, &str) -> Result<Check>;
    }
    CheckRow {
        name, claim, closed_form: fn(&CheckRow) -> &str;
        reading: fn(&CheckRow) -> Reading;
        expected, computed: fn(&CheckRow) -> &Value;
        agreeing_digits: fn(&CheckRow) -> u32;
        evidence: fn(&CheckRow) -> Option<&str>;
        verdict: fn(&CheckRow) -> Verdict;
    }
    Reading { Stated, Printed, Corrected: Reading; }
    Verdict { Confirmed, Refuted, Failed: Verdict; }
    Census {
        new: fn(Algorithm, &Cost, Own, Pairs) -> Result<Census>;
        algorithm: fn(&Census) -> Algorithm;
        cost: fn(&Census) -> &Cost;
        max, count: fn(&Census) -> u64;
        pairs: fn(&Census) -> Pairs;
        histogram: fn(&Census) -> &Histogram;
        exact_sum, exact_sum_of_squares, exact_mean, exact_variance:
            fn(&Census) -> Option<Rational>;
        sum, sum_of_squares, mean, variance: fn(&Census, u32) -> Result<Value>;
    }
    Histogram {
        bins: fn(&Histogram) -> &[Bin];
        width: fn(&Histogram) -> Option<&Rational>;
        count: fn(&Histogram) -> u64;
    }
    Bin { value: fn(&Bin) -> &Rational; count: fn(&Bin) -> u64; }
    Sample {
        new: fn(Algorithm, &Cost, Own, Pairs, usize, u64) -> Result<Sample>;
        seed, count: fn(&Sample) -> u64;
        histogram: fn(&Sample) -> &Histogram;
        mean, variance, mean_error, variance_error: fn(&Sample) -> f64;
        mean_interval, variance_interval: fn(&Sample, f64) -> Result<[f64; 2]>;
    }
    Run {
        digits: fn(&Run) -> &[Digit];
        gcd: fn(&Run) -> &Integer;
        exact_total: fn(&Run, &Cost) -> Option<Rational>;
        total: fn(&Run, &Cost, u32) -> Result<Value>;
    }
    Algorithm {
        Standard, Centered, Odd: Algorithm;
        run: fn(Algorithm, Own, Own) -> Result<Run>;
    }
    Pairs { Coprime, All: Pairs; }
    Cancellation {
        new: fn() -> Cancellation;
        cancel: fn(&Cancellation);
        is_cancelled: fn(&Cancellation) -> bool;
    }
    Kernel {
        Ifma, Avx2, Portable: Kernel;
        available: fn() -> Vec<Kernel>;
        current: fn() -> Kernel;
        select: fn(Kernel) -> Result<()>;
    }
    System {
        standard, centered, odd, centered_dual, odd_dual: fn() -> System;
        builder: fn(Own, Own) -> Builder;
        name: fn(&System) -> &str;
        restrict: fn(&System, &Quotients) -> Result<System>;
        algorithm: fn(&System) -> Option<Algorithm>;
        interval: fn(&System) -> &[Rational; 2];
    }
    Builder {
        name, analytic: fn(Builder, Own) -> Builder;
        branch: fn(Builder, &str) -> Builder;
        branch_with_digit: fn(Builder, &str, Digit) -> Builder;
        branch_from_coefficients: fn(Builder, [Own; 4]) -> Builder;
        family: fn(Builder, &str, u64, u64) -> Builder;
        family_with_sign: fn(Builder, &str, u64, u64, Sign) -> Builder;
        build: fn(Builder) -> Result<System>;
    }
    SystemFile {
        read: fn(Own) -> Result<SystemFile>;
        from_bytes: fn(&[u8]) -> Result<SystemFile>;
        system: fn(&SystemFile) -> &System;
        cost: fn(&SystemFile) -> Option<&Cost>;
    }
    Cost {
        steps, binary_length, log, negative: fn() -> Cost;
        digit: fn(Own) -> Result<Cost>;
        custom, observable: fn(Own) -> Cost;
        with_overrides: fn(Cost, Vec<(Digit, Own)>) -> Result<Cost>;
        scaled: fn(Cost, Own) -> Result<Cost>;
        lattice: fn(&Cost, &System) -> Lattice;
    }
    Lattice { NonLattice, Unknown: Lattice; span: fn(&Lattice) -> Option<Rational>; }
    Digit {
        new: fn(Own, Sign) -> Digit;
        quotient: fn(&Digit) -> &Integer;
        sign: fn(&Digit) -> Sign;
    }
    Quotients { contains: fn(&Quotients, &Integer) -> bool; }
}

fn derivatives(of: &Derivatives) -> impl Iterator<Item = (usize, usize, &Value)> {
    of.iter()
}

fn progress<'a>(of: &'a Progress<'_>) -> (&'a str, f64) {
    (of.stage(), of.fraction())
}

fn sign(of: Sign) -> i32 {
    match of {
        Sign::Plus => 1,
        Sign::Minus => -1,
    }
}

fn place(of: Error) -> Option<(usize, String)> {
    match of {
        Error::File { line, message, .. } => Some((line, message)),
        _ => None,
    }
}

fn lattices(value: Cost, shift: Cost, [span, spacing, zero]: [Rational; 3]) -> [Lattice; 3] {
    [
        Lattice::Constant { value },
        Lattice::Shifted {
            shift,
            spacing: spacing.clone(),
        },
        Lattice::Rational {
            span,
            shift: zero,
            spacing,
        },
    ]
}

/// A limit keeps its type, and may only be loosened.
macro_rules! limits {
    ($($name:ident: $type:ty = $least:expr;)+) => {$(
        const _: () = {
            let limit: $type = limits::$name;
            assert!(limit >= $least);
        };
    )+};
}

limits! {
    DIGITS: u32 = 20_000;
    ORDER: usize = 40;
    EIGENVALUES: usize = 200;
    PARAMETER: u32 = 1000;
    WEIGHT: u32 = 1_000_000;
    LAW_BITS: u32 = 1_000_000;
    LAW_ROWS: usize = 1_000_000;
    CURVE_POINTS: usize = 10_000;
    MATRIX_NODES: usize = 1024;
    THREADS: usize = 1024;
    TEXT_BYTES: usize = 2 << 20;
    TOKENS: usize = 1000;
    NESTING: usize = 64;
    NUMBER_BITS: u64 = 1 << 22;
    COEFFICIENT_BITS: u64 = 512;
    COST_BITS: u64 = 1 << 17;
    BRANCHES: usize = 10_000;
    FAMILIES: usize = 64;
    FAMILY_FIRST: u64 = 1_000_000_000;
    FAMILY_STEP: u64 = 10_000;
    QUOTIENT: u64 = 1_000_000_000_000_000_000;
    CENSUS: u64 = 2_000_000;
    BINNED_CENSUS: u64 = 200_000;
    RUN_BITS: u32 = 1 << 20;
    SAMPLES: usize = 10_000_000;
}
const _: () = assert!(limits::LAW_LEAST <= 10u32);
