//! A small matrix of H in double precision, for the solvers. No bound rests on it.

use super::parameters::Parameters;
use super::terms::{Blueprint, Source};
use crate::number::{Ball, JetOrders};
use crate::operator::{Family, OperatorSpec, UnitMobius};
use crate::plan::{SeriesSizes, TailSizes};
use crate::zeta::Demand;
use nalgebra::DMatrix;
use num_complex::Complex64;

const BITS: u32 = 60;
/// The range of the largest entry that leaves room for products and rounding errors.
const NORMS: std::ops::Range<f64> = 1e-250..1e250;

/// A matrix on Taylor coefficients from which eigenpairs can be refined, and the number of
/// coefficients that eigenfunctions need.
pub(crate) fn approx_section(spec: &OperatorSpec) -> Option<(DMatrix<Complex64>, usize)> {
    let spec = &OperatorSpec {
        orders: JetOrders::POINT,
        ..spec.clone()
    };
    let (sizes, needed) =
        SeriesSizes::for_seeds(spec).filter(|_| spec.is_mobius() && spec.obstacle().is_none())?;
    spec.suits_seeds(needed).then_some(())?;
    let at = Parameters::new(spec, &spec.polydisc().ok()?, BITS);
    let n = sizes.terms;
    let z = at.s.mul_2exp(1).to_complex64();
    let mut blocks = vec![DMatrix::zeros(n, n); spec.sets.len()];
    for blueprint in Blueprint::all(spec, &sizes) {
        let matrix = &mut blocks[blueprint.set];
        spec.control.check().ok()?;
        let weight = blueprint.weight(spec, &at).0.value().clone();
        let Source::Tail(family, sizes, _) = blueprint.source else {
            *matrix += powers_of(&blueprint.map, z, weight.to_complex64(), (n, n));
            continue;
        };
        let demand = Demand {
            count: sizes.terms + n,
            bits: BITS,
            growth: sizes.base(),
        };
        let factors = std::iter::successors(Some(weight), |x: &Ball| Some(x * sizes.base() as i64));
        let sums = blueprint
            .sums(spec, &at, |_| demand)
            .into_iter()
            .zip(factors);
        let sums: Vec<Complex64> = sums
            .map(|(sum, x)| (sum.value() * x).to_complex64())
            .collect();
        let tail = tail(family, sizes, &sums, z, n);
        *matrix += powers_of(&blueprint.map, z, Complex64::ONE, (n, tail.nrows())) * tail;
    }
    let is_usable = |matrix: &DMatrix<Complex64>| {
        matrix.iter().all(|z| z.is_finite()) && NORMS.contains(&matrix.camax())
    };
    Some(spec.assembled(&blocks, needed)).filter(|(matrix, _)| is_usable(matrix))
}

/// The column k has the coefficients of weight · (1 + ct)^−z ((at + b)/(1 + ct))^k.
fn powers_of(
    map: &UnitMobius,
    z: Complex64,
    weight: Complex64,
    (rows, columns): (usize, usize),
) -> DMatrix<Complex64> {
    let map = map.doubles();
    let mut matrix = DMatrix::from_element(rows, columns, weight);
    for j in 1..rows {
        matrix[(j, 0)] = matrix[(j - 1, 0)] * (z + (j - 1) as f64) * (-map.c / j as f64);
    }
    for k in 1..columns {
        matrix[(0, k)] = matrix[(0, k - 1)] * map.b;
        for j in 1..rows {
            matrix[(j, k)] = matrix[(j, k - 1)] * map.b + matrix[(j - 1, k - 1)] * map.a
                - matrix[(j - 1, k)] * map.c;
        }
    }
    matrix
}

/// The tails of the first n powers of t, as series in ζ. `sums` are the D_N (M + θ)^N.
fn tail(
    family: &Family,
    sizes: &TailSizes,
    sums: &[Complex64],
    z: Complex64,
    n: usize,
) -> DMatrix<Complex64> {
    let (base, limit, kappa) = (sizes.base(), family.limit.to_f64(), family.kappa.to_f64());
    let rows = sizes.terms;
    let mut hankel = DMatrix::zeros(rows, n);
    for k in 0..n {
        let mut factor = Complex64::ONE;
        for (j, sum) in sums.iter().skip(k).take(rows).enumerate() {
            hankel[(j, k)] = factor * sum;
            factor *= -(z + (k + j) as f64) / (base * (j + 1) as f64);
        }
    }
    // Multiplying by t = limit + (κ/(M + θ)) x moves each column of the Hankel matrix to the left.
    let mut matrix = DMatrix::zeros(rows, n);
    for m in 0..n {
        matrix.set_column(m, &hankel.column(0));
        for (k, j) in (0..n - m - 1).flat_map(|k| (0..rows).map(move |j| (k, j))) {
            hankel[(j, k)] = hankel[(j, k)] * limit + hankel[(j, k + 1)] * (kappa / base);
        }
    }
    matrix
}
