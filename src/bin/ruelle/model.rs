//! The system and the cost that the common options describe.

use crate::args::{Common, Range};
use crate::failure::{Outcome, refuse};
use ruelle::{ClosedForm, Cost, Error, Quotients, System, SystemFile, Words};
use std::path::{Path, PathBuf};

pub struct Model {
    /// The system as it was named or read, and whether it came from a file.
    pub whole: System,
    pub file: Option<PathBuf>,
    file_cost: Option<Cost>,
    cost: Option<Cost>,
    quotients: Option<Quotients>,
    forbidden: Option<Words>,
    settings: Vec<(String, String)>,
    /// The name that a sweep varies, and its values.
    pub varied: Option<(String, Range)>,
}

fn settings(common: &Common) -> Outcome<Vec<(&str, &str)>> {
    let pairs = common.set.iter().map(|setting| {
        setting
            .split_once('=')
            .map(|(name, value)| (name.trim(), value))
    });
    pairs.collect::<Option<_>>().map_or_else(
        || refuse("--set takes a name and a value; write one like --set width=4"),
        Ok,
    )
}

impl Model {
    pub fn new(common: &Common) -> Outcome<Self> {
        let (all, varied) = (settings(common)?, Self::varied(common)?);
        let fixed: Vec<_> = all
            .iter()
            .copied()
            .filter(|(_, value)| !value.contains(".."))
            .collect();
        let (whole, file) = read_system(&common.system, &fixed, !all.is_empty())?;
        Ok(Self {
            whole,
            file_cost: file.as_ref().and_then(SystemFile::cost).cloned(),
            file: file.map(|_| common.system.clone()),
            cost: common.cost.clone(),
            quotients: common.quotients.clone(),
            forbidden: common.forbid.clone(),
            settings: fixed
                .iter()
                .map(|&(name, value)| (name.into(), value.into()))
                .collect(),
            varied,
        })
    }

    pub fn varied(common: &Common) -> Outcome<Option<(String, Range)>> {
        let settings = settings(common)?;
        let mut ranges = settings.iter().filter(|(_, value)| value.contains(".."));
        match (
            ranges
                .next()
                .map(|(name, range)| (name, range.parse::<Range>())),
            ranges.next(),
        ) {
            (None, _) => Ok(None),
            (_, Some(_)) => refuse("a sweep varies one name; give the others one value each"),
            (Some((name, Ok(range))), _) if range.is_real() => Ok(Some(((*name).into(), range))),
            (Some((_, Ok(_))), _) => refuse("--set takes real numbers; leave out the i"),
            (Some((_, Err(cause))), _) => refuse(format!("--set: {cause}")),
        }
    }

    /// The system with its restrictions, and the cost.
    pub fn parts(&self) -> ruelle::Result<(System, Cost)> {
        self.restricted(self.whole.clone(), self.file_cost.as_ref())
    }

    /// The same at one value of the varied name.
    pub fn parts_at(&self, value: &ClosedForm) -> ruelle::Result<(System, Cost)> {
        let (Some(path), Some((name, _)), value) = (&self.file, &self.varied, value.to_string())
        else {
            return self.parts();
        };
        let fixed = self
            .settings
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()));
        let file = SystemFile::read_with(
            path,
            &Vec::from_iter(fixed.chain([(name.as_str(), value.as_str())])),
        )?;
        self.restricted(file.system().clone(), file.cost())
    }

    fn restricted(
        &self,
        mut system: System,
        file_cost: Option<&Cost>,
    ) -> ruelle::Result<(System, Cost)> {
        if let Some(quotients) = &self.quotients {
            system = system.restrict(quotients)?;
        }
        if let Some(words) = &self.forbidden {
            system = system.forbid(words)?;
        }
        Ok((
            system,
            self.cost
                .as_ref()
                .or(file_cost)
                .cloned()
                .unwrap_or_default(),
        ))
    }
}

fn read_system(
    given: &Path,
    settings: &[(&str, &str)],
    sets: bool,
) -> Outcome<(System, Option<SystemFile>)> {
    let text = given.to_string_lossy();
    match text.parse() {
        Ok(_) if sets => refuse("--set needs a system file with a [let]; give one with --system"),
        Ok(system) => Ok((system, None)),
        Err(unknown) if !given.exists() && !text.contains(['.', '/', '\\']) => {
            refuse(format!("{unknown}, or give the path of a TOML file"))
        }
        Err(_) => match SystemFile::read_with(given, settings) {
            Ok(file) => Ok((file.system().clone(), Some(file))),
            Err(error @ Error::Io(_)) => Err(error.into()),
            Err(error) => refuse(format!("{text}: {error}")),
        },
    }
}
