//! The systems that have a name. But for those of the Euclidean algorithms, each is a system file that
//! is built into the library.

use super::{Real, System, SystemFile, plane};
use crate::formula::Definitions;
use crate::formula::text::{check_length, excerpt, refuse_unknown};
use crate::{Error, Result};
use std::str::FromStr;

/// The systems that are not read from a file: the name, and what it is.
pub(crate) const EUCLIDEAN: [(&str, &str); 8] = [
    ("standard", "The Gauss map, of Euclid's algorithm"),
    ("centered", "The centered Euclidean algorithm"),
    ("odd", "The Euclidean algorithm with odd quotients"),
    ("centered-dual", "The dual of the centered algorithm"),
    ("odd-dual", "The dual of the odd algorithm"),
    ("binary", "The binary gcd, with Brent's operator"),
    ("subtractive", "The gcd by subtractions, on integers"),
    (
        "by-excess",
        "The gcd by divisions that round up, on integers",
    ),
];

/// A system file that is built in. Values for its parameters follow the name, as in `nakada:39/100`.
///
/// ```
/// use ruelle::{NamedSystem, System};
///
/// let system: System = "schottky:2,2,2".parse()?;
/// assert_eq!(system.name(), "schottky:2,2,2");
/// assert!(NamedSystem::text_of("beta:3")?.contains("beta = \"3\""));
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Debug)]
pub struct NamedSystem {
    name: &'static str,
    text: &'static str,
    /// Names of the file's `[let]`.
    parameters: &'static [&'static str],
    /// The parameters for which the file is the system that it is named after: formulas that must be
    /// positive, and the same in words.
    range: (&'static [&'static str], &'static str),
}

macro_rules! named {
    ($name:literal) => {
        named!($name, [], [], "")
    };
    ($name:literal, $parameters:expr, $positive:expr, $range:literal) => {
        NamedSystem {
            name: $name,
            text: include_str!(concat!("../../examples/systems/", $name, ".toml")),
            parameters: &$parameters,
            range: (&$positive, $range),
        }
    };
}

/// A term 1e-999 lets the closed end of a range pass a test for being positive.
static ALL: &[NamedSystem] = &[
    named!("apollonian"),
    named!("backward"),
    named!("beta", ["beta"], ["beta - 1"], "beta > 1"),
    named!("bolyai-renyi"),
    named!("farey"),
    named!("forbidden"),
    named!("gaussian", ["b1", "b2", "…"], [], ""),
    named!("hecke", ["width"], ["width - 2 + 1e-999"], "width ≥ 2"),
    named!("julia", ["c"], [], ""),
    named!("lanford"),
    named!("lueroth"),
    named!("matrices"),
    named!("n-continued-2"),
    named!(
        "nakada",
        ["alpha"],
        ["alpha + 1e-999", "1 - alpha + 1e-999"],
        "alpha from 0 to 1"
    ),
    named!("quarters"),
    named!("rabbit"),
    named!(
        "rosen",
        ["q"],
        ["q - 2", "1e-999 - q mod 1"],
        "a whole q ≥ 3"
    ),
    named!("rosen-4"),
    named!(
        "schottky",
        ["l1", "l2", "l3"],
        ["l1", "l2", "l3"],
        "positive lengths"
    ),
    named!("tent"),
    named!("three-reflections"),
    named!(
        "torus",
        ["l1", "l2", "angle"],
        [
            "l1",
            "angle",
            "pi - angle",
            "sinh(l1/2) sinh(l2/2) sin(angle) - 1"
        ],
        "positive lengths and an angle between 0 and pi, with sinh(l1/2) sinh(l2/2) sin(angle) > 1"
    ),
    named!("viswanath"),
    named!("wavy"),
];

/// The value of a line `key = value`, without its quotes, if the line has that key.
fn value_on<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    Some(
        line.strip_prefix(key)?
            .strip_prefix(" = ")?
            .trim_matches('"'),
    )
}

impl NamedSystem {
    /// All of them, in the order of their names.
    pub fn all() -> &'static [Self] {
        ALL
    }

    /// The name, without values.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The names of the values that may follow it.
    pub fn parameters(&self) -> &'static [&'static str] {
        self.parameters
    }

    /// What the system is, in a few words.
    pub fn title(&self) -> &'static str {
        match self.name {
            // The built-in files of these two are only special cases.
            "gaussian" => {
                "Continued fractions with complex quotients; by default all Gaussian integers with Re b > 0"
            }
            "julia" => "Julia set of z^2 + c, where that map is hyperbolic",
            _ => self.default("name"),
        }
    }

    fn default(&self, key: &str) -> &'static str {
        let mut lines = self.text.lines();
        lines
            .find_map(|line| value_on(line, key))
            .unwrap_or_default()
    }

    /// The system that a text such as `nakada:2/5` names, with the values in the text.
    pub(crate) fn find(text: &str) -> Result<(&'static Self, Vec<&str>)> {
        check_length(text)?;
        let (name, values) = text
            .split_once(':')
            .map_or((text, None), |(a, b)| (a, Some(b)));
        let key = name.trim().to_lowercase().replace(['_', ' '], "-");
        let Some(named) = ALL.iter().find(|named| named.name == key) else {
            let euclidean = EUCLIDEAN.iter().map(|(name, _)| *name);
            let names = euclidean.chain(ALL.iter().map(|named| named.name));
            return refuse_unknown("system", text, &Vec::from_iter(names));
        };
        Ok((
            named,
            values
                .into_iter()
                .flat_map(|values| values.split(','))
                .map(str::trim)
                .collect(),
        ))
    }

    /// The system file of a name, with the values that follow the name written into it.
    pub fn text_of(name: &str) -> Result<String> {
        Self::text_with(name, &[])
    }

    /// The system and the cost of a name, with other values for some names of its `[let]`.
    pub fn read(name: &str, settings: &[(&str, &str)]) -> Result<SystemFile> {
        let text = Self::text_with(name, settings)?;
        SystemFile::from_bytes_with(text.as_bytes(), settings).map_err(|error| match error {
            Error::File { message, .. } => {
                Error::Hypothesis(format!("{}: {message}", excerpt(name)))
            }
            other => other,
        })
    }

    fn text_with(name: &str, settings: &[(&str, &str)]) -> Result<String> {
        let (named, texts) = Self::find(name)?;
        // A value that has been read as a formula has no quote in it, but it may have a line break.
        let values = Vec::from_iter(texts.iter().map(|x| x.replace(char::is_whitespace, " ")));
        let given = Vec::from_iter(settings.iter().copied().filter(|set| set.1 != "vary()"));
        match plane::text_of(named.name, &values, &given)? {
            Some(text) => return Ok(text),
            None if named.name == "gaussian" => return Ok(named.text.into()),
            None => named.check(&texts, &given)?,
        }
        let label = (!values.is_empty()).then(|| format!("{}:{}", named.name, values.join(",")));
        let changes = named.parameters.iter().copied().zip(values);
        let mut lines = Vec::from_iter(named.text.lines().map(String::from));
        for (key, value) in changes.chain(label.map(|label| ("name", label))) {
            if let Some(line) = lines.iter_mut().find(|line| value_on(line, key).is_some()) {
                *line = format!("{key} = \"{value}\"");
            }
        }
        Ok(lines.join("\n") + "\n")
    }

    /// Refuses parameters that are too few, too many, given twice, or out of range.
    fn check(&self, values: &[&str], settings: &[(&str, &str)]) -> Result<()> {
        let name = self.name;
        if !values.is_empty() && values.len() != self.parameters.len() {
            let form = format!("{name}:{}", self.parameters.join(","));
            return Err(Error::Parse(format!(
                "the system {name} has {} parameters, not {}; write {}",
                self.parameters.len(),
                values.len(),
                form.trim_end_matches(':')
            )));
        }
        let mut definitions = Definitions::default();
        for (k, &key) in self.parameters.iter().enumerate() {
            let set = settings.iter().find(|set| set.0.eq_ignore_ascii_case(key));
            if set.is_some() && !values.is_empty() {
                return Err(Error::Parse(format!(
                    "`{key}` is set, and also follows the name of the system; name it as {name} alone"
                )));
            }
            let value = values.get(k).or(set.map(|set| &set.1));
            definitions.define(key, value.unwrap_or(&self.default(key)))?;
        }
        let holds = |text: &&str| {
            let formula = definitions.formula("a condition", text, &[]);
            formula.is_ok_and(|formula| Real::of(&formula).is_positive())
        };
        match self.range {
            (conditions, _) if conditions.iter().all(holds) => Ok(()),
            (_, range) => Err(Error::Hypothesis(format!(
                "the parameters of the system {name} are out of its range; choose {range}"
            ))),
        }
    }
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::euclidean(text).or_else(|_| Ok(NamedSystem::read(text, &[])?.system().clone()))
    }
}
