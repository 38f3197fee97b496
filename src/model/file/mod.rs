//! System files: a system, and perhaps a cost, in TOML.

mod decode;
mod document;

use std::collections::BTreeMap;
use std::{fs::File, io::Read, path::Path, str::FromStr};

use self::decode::{decode, tidy};
use self::document::{Document, Item};
use super::system::Part;
use super::{Cost, Digit, Sign, System, SystemBuilder};
use crate::{Error, Result, limits};

/// The newest format that is read.
const FORMAT: u64 = 1;
const KEYS: [&str; 6] = ["format", "name", "interval", "branch", "family", "cost"];

/// A system, and perhaps a cost, read from TOML. The format is described in `docs/system-files.md`.
///
/// Decimals are read exactly. A mistake is an [`Error::File`], with its line.
///
/// ```
/// let file: ruelle::SystemFile = r#"
///     format = 1
///     name = "2-continued"
///     interval = [0, 1]
///
///     [[family]]
///     map = "2/(m + x)"
///     first = 2
/// "#.parse()?;
/// assert_eq!(file.system().name(), "2-continued");
/// assert!(file.cost().is_none());
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SystemFile {
    system: System,
    cost: Option<Cost>,
}

impl SystemFile {
    /// Reads the file at `path`, as [`from_bytes`](Self::from_bytes) does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        // One byte past the limit is enough to refuse a file, even one without end.
        let most = limits::TEXT_BYTES as u64 + 1;
        if let Err(cause) =
            File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
        {
            let message = format!("cannot read {path:?}: {cause}; give the path of a TOML file");
            return Err(Error::Io(message));
        }
        Self::from_bytes(&bytes)
    }

    /// Reads UTF-8, UTF-16 or UTF-32, with any line ends, with or without a byte-order mark.
    /// Comments may be in Latin-1 or another code page.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        check_size(bytes.len())?;
        Self::from_text(&decode(bytes))
    }

    /// The system, whose hypotheses have been checked.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The cost, if the file gives one.
    pub fn cost(&self) -> Option<&Cost> {
        self.cost.as_ref()
    }

    fn from_text(text: &str) -> Result<Self> {
        let text = tidy(text);
        let document = Document::parse(&text)?;
        let root = document.root();
        // The version comes first: a newer file may well have keys that are unknown here.
        let version = root.count_or("format", FORMAT, u64::MAX)?;
        if version > FORMAT {
            return Err(root.require("format", "1")?.mistake(format!(
                "format {version} is newer than format {FORMAT}, which is read here; upgrade ruelle"
            )));
        }
        root.check_keys(&KEYS, &[])?;
        root.require("format", "1")?;
        Ok(Self {
            system: system(root)?,
            cost: root.get("cost").map(cost).transpose()?,
        })
    }
}

impl FromStr for SystemFile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        check_size(text.len())?;
        Self::from_text(text)
    }
}

fn check_size(bytes: usize) -> Result<()> {
    if bytes <= limits::TEXT_BYTES {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "the system file is larger than {} bytes; write long runs of branches as families",
        limits::TEXT_BYTES
    )))
}

fn system(root: Item) -> Result<System> {
    let interval = root.require("interval", "[0, 1]")?;
    let [lo, hi] = interval.numbers("[0, 0.5]")?;
    let mut builder = interval.blame(System::builder(lo, hi).checked())?;
    if let Some(name) = root.get("name") {
        builder = named(builder, name)?;
    }
    let (branches, families) = (root.list("branch"), root.list("family"));
    for (k, &item) in branches.iter().enumerate() {
        builder = definition(item).blame(branch(builder, item, k as u64 + 1)?.checked())?;
    }
    for &item in &families {
        builder = definition(item).blame(family(builder, item)?.checked())?;
    }
    builder
        .build_or_blame()
        .map_err(|(part, error)| match part {
            Some(Part::Branch(k)) => definition(branches[k]).mistake(error),
            Some(Part::Family(k)) => definition(families[k]).mistake(error),
            _ => root.mistake(error),
        })
}

fn named(builder: SystemBuilder, name: Item) -> Result<SystemBuilder> {
    let complaint = match name.string()? {
        text if text.contains(char::is_control) => {
            "a control character; keep it to one line of text"
        }
        text if text.contains(char::REPLACEMENT_CHARACTER) => {
            "letters of an unknown code page; save the file as UTF-8"
        }
        text if text.trim().is_empty() => return Ok(builder),
        text => return Ok(builder.name(text)),
    };
    Err(name.mistake(format!("`name` has {complaint}")))
}

/// The value that gives the map of a branch or a family.
fn definition(item: Item) -> Item {
    item.get("map").or(item.get("coefficients")).unwrap_or(item)
}

fn sign(item: Item) -> Result<Option<Sign>> {
    item.get("sign").map(Item::parse).transpose()
}

fn branch(builder: SystemBuilder, item: Item, place: u64) -> Result<SystemBuilder> {
    item.check_keys(&["map", "coefficients", "quotient", "sign"], &KEYS)?;
    let quotient = item.count_or("quotient", place, limits::QUOTIENT)?;
    let digit = Digit::new(quotient, sign(item)?.unwrap_or(Sign::Plus));
    let Some(coefficients) = item.get("coefficients") else {
        let map = item.require("map", "\"1/(1 + x)\"")?;
        return Ok(builder.branch_with_digit(map.string()?, digit));
    };
    if item.get("map").is_some() {
        return Err(coefficients.mistake("the branch has `map` and `coefficients`; keep one"));
    }
    Ok(builder.coefficients_with_digit(coefficients.numbers("[0, 1, 1, 2]")?, digit))
}

fn family(builder: SystemBuilder, item: Item) -> Result<SystemBuilder> {
    item.check_keys(&["map", "first", "step", "sign"], &KEYS)?;
    let map = item.require("map", "\"1/(m + x)\"")?.string()?;
    let first = item.require("first", "1")?.count(limits::FAMILY_FIRST)?;
    let step = item.count_or("step", 1, limits::FAMILY_STEP)?;
    Ok(builder.family_with_sign(map, first, step, sign(item)?.unwrap_or(Sign::Plus)))
}

fn cost(item: Item) -> Result<Cost> {
    if !item.is_table() {
        return item.parse();
    }
    item.check_keys(&["formula", "table"], &KEYS)?;
    let formula = item.require("formula", "\"steps\"")?;
    let mut table = BTreeMap::new();
    for row in item.list("table") {
        row.check_keys(&["quotient", "sign", "value"], &KEYS)?;
        let quotient = row.require("quotient", "1")?.count(limits::QUOTIENT)?;
        let value = row.require("value", "0.5")?.number()?;
        for sign in sign(row)?.map_or(vec![Sign::Plus, Sign::Minus], |sign| vec![sign]) {
            let digit = Digit::new(quotient, sign);
            if table.insert(digit.clone(), value.clone()).is_some() {
                return Err(row.mistake(format!("the digit {digit} has a value already; keep one")));
            }
        }
    }
    formula.blame(formula.parse::<Cost>()?.with_overrides(table))
}
