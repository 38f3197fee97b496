//! The constants of the limit laws, all from jets at (s, w) = (1, 0).

use super::transfer::Transfer;
use crate::certify::Bounded;
use crate::formula::text::choose;
use crate::model::Tiling;
use crate::pipeline::{Origin, Source, target_bits};
use crate::{Cost, Error, Pairs, Result, Value};
use std::fmt;
use std::str::FromStr;

/// A constant of the limit laws.
///
/// On pairs up to N, the total cost has mean μ log N + η and variance δ² log N + δ₁. On n steps of
/// a real trajectory, it has mean μ̂ n + η̂ and variance δ̂² n + δ̂₁.
///
/// ```
/// use ruelle::{Constant, Cost, System, Transfer};
///
/// let h = Transfer::new(System::standard(), Cost::steps());
/// assert_eq!(h.constant(Constant::Delta2, 10)?.to_string(), "0.5160624089");
/// assert_eq!("mu_hat".parse(), Ok(Constant::MuHat));
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Constant {
    /// μ(c) = 2σ′(0).
    Mu,
    /// δ²(c) = 2σ″(0). For the standard system and the cost `steps`, this is Hensley's constant.
    Delta2,
    /// χ(c) = Λ_sw(1, 0).
    Chi,
    /// μ̂(c) = Λ_w(1, 0).
    MuHat,
    /// δ̂²(c) = Λ_ww(1, 0).
    Delta2Hat,
    /// −Λ_s(1, 0).
    Entropy,
    /// η(c), the constant term of the mean. Only for the three algorithms.
    Eta(Pairs),
    /// δ₁(c), the constant term of the variance. Only for the three algorithms.
    Delta1(Pairs),
    /// η̂(c), for the [start density](Transfer::with_density).
    EtaHat,
    /// δ̂₁(c), for the [start density](Transfer::with_density).
    Delta1Hat,
}

type Named = (&'static str, Constant);
const NAMES: [Named; 10] = [
    ("mu", Constant::Mu),
    ("delta2", Constant::Delta2),
    ("chi", Constant::Chi),
    ("mu_hat", Constant::MuHat),
    ("delta2_hat", Constant::Delta2Hat),
    ("entropy", Constant::Entropy),
    ("eta", Constant::Eta(Pairs::Coprime)),
    ("delta1", Constant::Delta1(Pairs::Coprime)),
    ("eta_hat", Constant::EtaHat),
    ("delta1_hat", Constant::Delta1Hat),
];

impl Constant {
    /// The six leading constants, which [`Transfer::constants`] computes.
    pub const LEADING: [Self; 6] = [
        Self::Mu,
        Self::Delta2,
        Self::Chi,
        Self::MuHat,
        Self::Delta2Hat,
        Self::Entropy,
    ];

    /// The same constant on other pairs. Only η and δ₁ depend on them.
    pub fn on(self, pairs: Pairs) -> Self {
        match self {
            Self::Eta(_) => Self::Eta(pairs),
            Self::Delta1(_) => Self::Delta1(pairs),
            other => other,
        }
    }

    fn source(self) -> Source {
        match self {
            Self::Mu => Source::Slope(1),
            Self::Delta2 => Source::Slope(2),
            Self::Chi => Source::Pressure(1, 1),
            Self::MuHat => Source::Pressure(0, 1),
            Self::Delta2Hat => Source::Pressure(0, 2),
            Self::Entropy => Source::Entropy,
            Self::Eta(pairs) => Source::Intercept(1, pairs),
            Self::Delta1(pairs) => Source::Intercept(2, pairs),
            Self::EtaHat => Source::RealIntercept(1),
            Self::Delta1Hat => Source::RealIntercept(2),
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = NAMES
            .iter()
            .find(|named| named.1 == self.on(Pairs::Coprime));
        f.pad(named.map_or("", |named| named.0))
    }
}

impl FromStr for Constant {
    type Err = Error;
    /// `eta` and `delta1` are read as those on coprime pairs.
    fn from_str(text: &str) -> Result<Self> {
        let spellings = NAMES.map(|(name, constant)| (name.replace('_', "-"), constant));
        let aliases = spellings
            .each_ref()
            .map(|(name, constant)| (name.as_str(), *constant));
        choose("constant", text, &NAMES, &aliases)
    }
}

/// The six leading constants of a system and a cost; see [`Constant`] for their meaning.
///
/// ```
/// use ruelle::{Cost, System, Transfer};
///
/// let c = Transfer::new(System::standard(), Cost::steps()).constants(8)?;
/// assert_eq!(format!("{} {}", c.mu(), c.chi()), "0.84276591 0");
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Constants {
    mu: Value,
    delta2: Value,
    chi: Value,
    mu_hat: Value,
    delta2_hat: Value,
    entropy: Value,
}

impl Constants {
    /// μ(c).
    pub fn mu(&self) -> &Value {
        &self.mu
    }

    /// δ²(c).
    pub fn delta2(&self) -> &Value {
        &self.delta2
    }

    /// χ(c).
    pub fn chi(&self) -> &Value {
        &self.chi
    }

    /// μ̂(c).
    pub fn mu_hat(&self) -> &Value {
        &self.mu_hat
    }

    /// δ̂²(c).
    pub fn delta2_hat(&self) -> &Value {
        &self.delta2_hat
    }

    /// The entropy of the system.
    pub fn entropy(&self) -> &Value {
        &self.entropy
    }
}

impl Transfer {
    /// The six leading constants.
    pub fn constants(&self, digits: u32) -> Result<Constants> {
        let values = self.constants_of(&Constant::LEADING, digits)?;
        let [mu, delta2, chi, mu_hat, delta2_hat, entropy] =
            std::array::from_fn(|k| values[k].clone());
        Ok(Constants {
            mu,
            delta2,
            chi,
            mu_hat,
            delta2_hat,
            entropy,
        })
    }

    /// One constant. Only what it needs is computed.
    pub fn constant(&self, constant: Constant, digits: u32) -> Result<Value> {
        Ok(self.constants_of(&[constant], digits)?.swap_remove(0))
    }

    /// Several constants from one solve, in the order given.
    ///
    /// ```
    /// # use ruelle::{Constant, Cost, Pairs, System, Transfer};
    /// let h = Transfer::new(System::odd(), Cost::steps());
    /// let values = h.constants_of(&[Constant::Mu, Constant::Eta(Pairs::Coprime)], 4)?;
    /// assert_eq!(values[1].to_string(), "0.6232");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn constants_of(&self, constants: &[Constant], digits: u32) -> Result<Vec<Value>> {
        let sources: Vec<Source> = constants.iter().map(|constant| constant.source()).collect();
        self.combined(&sources, digits, |numbers| numbers)
    }

    /// The results of `formula` on some derivatives at (1, 0), each to `digits` digits.
    pub(crate) fn combined(
        &self,
        sources: &[Source],
        digits: u32,
        formula: impl Fn(Vec<Bounded>) -> Vec<Bounded> + Sync,
    ) -> Result<Vec<Value>> {
        self.run(|| {
            let origin = self.origin(sources, digits)?;
            origin
                .problem
                .values(digits, |mode| origin.read(mode).map(&formula))
        })
    }

    pub(super) fn origin<'a>(&'a self, sources: &'a [Source], digits: u32) -> Result<Origin<'a>> {
        let bits = target_bits(digits)?;
        let is_rational = |source: &Source| matches!(source, Source::Intercept(..));
        if sources.iter().any(is_rational) {
            self.system().require_algorithm()?;
        }
        let is_local = |source: &Source| matches!(source, Source::Entropy | Source::Pressure(..));
        if !sources.iter().all(is_local) {
            self.require_unit_eigenvalue(digits)?;
        }
        Origin::new(&self.request()?, sources, &self.density.0, bits)
    }

    /// Refuses a system unless λ(1, 0) is 1, as far as can be told.
    fn require_unit_eigenvalue(&self, digits: u32) -> Result<()> {
        let tiling = self.system().tiling();
        if tiling == Tiling::Full {
            return Ok(());
        }
        let pressure = self
            .with_cost(Cost::steps())
            .pressure(1, 0, digits.min(30))?;
        if tiling != Tiling::Gaps && pressure.number().may_be_zero() {
            return Ok(());
        }
        Err(Error::Hypothesis(format!(
            "the limit laws need λ(1, 0) = 1, but the branches do not tile the interval and it is {:.9}; \
             ask for entropy, mu_hat, delta2_hat or chi, or for the dimension",
            pressure.to_f64().exp()
        )))
    }
}
