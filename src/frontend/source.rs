//! The options that say which system is meant, before any part of it is left out.

use super::args::{COMMON, refuse};
use super::template::mentions;
use crate::formula::names_in;
use crate::formula::text::excerpt;
use crate::model::{read_bytes, split_interval};
use crate::{Cost, Error, NamedSystem, Result, System, SystemFile, Words, limits};
use std::path::{Path, PathBuf};
use std::{fmt, str::FromStr};

const NO_NAMES: &str =
    "--set needs a system file with a [let]; give one as --system, or give --map";

/// The value of a setting that varies its name, from the value that the name has otherwise.
pub const VARY: &str = "vary()";

#[derive(Clone, clap::Args)]
#[command(next_help_heading = COMMON)]
pub struct Source {
    /// standard, centered, odd, centered-dual, odd-dual, another name that `systems` lists, or a TOML file
    #[arg(long, global = true, default_value = "standard")]
    system: PathBuf,
    /// The map itself, in the place of a system: '2x + sin(2 pi x)/10 mod 1'. Points that leave the interval escape
    #[arg(long, global = true, value_name = "FORMULA")]
    map: Option<String>,
    /// The interval of --map [default: 0..1]
    #[arg(long, global = true, value_name = "A..B")]
    interval: Option<Ends>,
    /// A system that was made in code.
    #[arg(skip)]
    pub given: Option<System>,
}

/// A system and a cost, as some options give them.
pub struct Model {
    pub system: System,
    pub cost: Option<Cost>,
    /// The built-in constants, such as `e`, that have another value in the system.
    pub redefined: Vec<String>,
}

impl From<System> for Model {
    fn from(system: System) -> Self {
        Self {
            system,
            cost: None,
            redefined: Vec::new(),
        }
    }
}

impl From<SystemFile> for Model {
    fn from(file: SystemFile) -> Self {
        Self {
            system: file.system().clone(),
            cost: file.cost().cloned(),
            redefined: file.redefined_constants().into(),
        }
    }
}

/// The two ends of an interval, as they were typed.
#[derive(Clone)]
pub struct Ends([String; 2]);

impl Ends {
    pub fn texts(&self) -> [&str; 2] {
        self.0.each_ref().map(String::as_str)
    }
}

impl FromStr for Ends {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self(split_interval(text)?.map(|end| end.trim().into())))
    }
}

impl fmt::Display for Ends {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(".."))
    }
}

/// Words as text, or from the file whose path follows an `@`. That has one on a line, and `#` starts a comment.
pub fn words(text: &str) -> Result<Words> {
    let Some(path) = text.strip_prefix('@') else {
        return text.parse();
    };
    let bytes = read_bytes(Path::new(path), "a file with one word on each line")?;
    limits::check(
        "the length of the file in bytes",
        bytes.len(),
        0..=limits::TEXT_BYTES,
    )?;
    let contents = encoding_rs::UTF_8.decode(&bytes).0;
    let lines = contents
        .split(['\n', '\r'])
        .filter_map(|line| line.split('#').next());
    let lines = Vec::from_iter(lines.filter(|line| !line.trim().is_empty()));
    if lines.is_empty() || lines.iter().any(|line| line.contains([',', ';'])) {
        return refuse(format!(
            "{path:?} has no words, or has commas; write one word on each line, with spaces between its quotients"
        ));
    }
    lines.join(",").parse()
}

impl Source {
    fn text(&self) -> std::borrow::Cow<'_, str> {
        self.system.to_string_lossy()
    }

    pub fn is_map(&self) -> bool {
        self.map.is_some()
    }

    /// Whether no option has chosen a system.
    pub fn is_default(&self) -> bool {
        self.given.is_none() && !self.is_map() && self.text() == "standard"
    }

    /// The same options with another name or file.
    pub fn with_system(&self, system: &str) -> Self {
        let system = system.into();
        Self {
            system,
            ..self.clone()
        }
    }

    /// Whether the map mentions that name, or the `[let]` of the file with those `contents` has it.
    pub fn has_name(&self, contents: Option<&[u8]>, name: &str) -> bool {
        if let Some(map) = &self.map {
            return [map]
                .into_iter()
                .chain(self.interval.iter().flat_map(|ends| &ends.0))
                .any(|text| mentions(text, name));
        }
        // An unknown name is refused before anything is built.
        let is_unknown = |error: Error| matches!(error, Error::Parse(cause) if cause.starts_with("unknown name") || cause.contains("no [let]"));
        self.require_parameters().is_ok()
            && !self.model(contents, &[(name, VARY)]).is_err_and(is_unknown)
    }

    pub fn has_interval(&self) -> bool {
        self.interval.is_some()
    }

    /// Refuses a system that has no names to vary.
    pub fn require_parameters(&self) -> Result<()> {
        match self.given.is_none() && self.require_names().is_ok() {
            true => Ok(()),
            false => refuse(
                "this system has no parameters; give --derivative a name of --map, or of the [let] of a system file",
            ),
        }
    }

    /// Refuses a system that has no names to set.
    pub fn require_names(&self) -> Result<()> {
        match self.is_map() || System::euclidean(&self.text()).is_err() {
            true => Ok(()),
            false => refuse(NO_NAMES),
        }
    }

    /// The path of the system, unless that is a name. A file hides all names but the Euclidean ones.
    pub fn file(&self) -> Option<&Path> {
        let is_name = System::euclidean(&self.text()).is_ok()
            || (NamedSystem::find(&self.text()).is_ok() && !self.system.is_file());
        (!is_name).then_some(&self.system)
    }

    /// The bytes of the system file, if there is one.
    pub fn read_file(&self) -> Result<Option<Vec<u8>>> {
        let (Some(path), text) = (self.file(), self.text()) else {
            return Ok(None);
        };
        if let Err(unknown) = NamedSystem::find(&text)
            && !path.exists()
            && (!text.contains(['.', '/', '\\']) || text.find(':').is_some_and(|place| place > 1))
        {
            return refuse(format!("{unknown}, or give the path of a TOML file"));
        }
        read_bytes(path, "a TOML file").map(Some)
    }

    /// The system, and its own cost if it has one. `contents` are those of its file.
    pub fn model(&self, contents: Option<&[u8]>, settings: &[(&str, &str)]) -> Result<Model> {
        if let Some(system) = &self.given {
            return match self.is_map() || self.text() != "standard" {
                true => refuse("the branches give the whole system; leave out --system and --map"),
                false => Ok(system.clone().into()),
            };
        }
        match (&self.map, contents) {
            (Some(_), _) if self.text() != "standard" => {
                refuse("--map and --system each give the whole system; keep one of the two")
            }
            (Some(map), _) => (self.of_map(map, settings))
                .or_else(|error| self.of_circle(map, settings).ok_or(error)),
            _ if self.interval.is_some() => {
                refuse("--interval belongs to --map; give a map, or leave it out")
            }
            (None, Some(bytes)) => SystemFile::from_bytes_with(bytes, settings).map(Model::from),
            (None, None) => match System::euclidean(&self.text()) {
                Ok(system) if settings.is_empty() => Ok(system.into()),
                Ok(_) => refuse(NO_NAMES),
                Err(_) => NamedSystem::read(&self.text(), settings).map(Model::from),
            },
        }
    }

    /// A map of the circle whose parameter is varied, where the end of the interval is fixed at this one
    /// value. From another start it is cut at its fixed point, which may move.
    fn of_circle(&self, map: &str, settings: &[(&str, &str)]) -> Option<Model> {
        settings.iter().find(|set| set.1 == VARY)?;
        let [lo, hi] = self.interval.as_ref().map_or(["0", "1"], Ends::texts);
        let ends = [lo, hi].map(|end| format!("({end}) + (({hi}) - ({lo}))/7"));
        let shifted = Self {
            interval: Some(Ends(ends)),
            ..self.clone()
        };
        let model = shifted.of_map(map, settings).ok()?;
        model
            .system
            .require_given_interval("")
            .is_err()
            .then_some(model)
    }

    fn of_map(&self, map: &str, settings: &[(&str, &str)]) -> Result<Model> {
        let [lo, hi] = self.interval.as_ref().map_or(["0", "1"], Ends::texts);
        let texts = [map, lo, hi]
            .into_iter()
            .chain(settings.iter().map(|set| set.1));
        let used = Vec::from_iter(texts.flat_map(|text| names_in(&text.replace('|', " "))));
        let mut name = map.split_whitespace().collect::<Vec<_>>().join(" ");
        name.extend(self.interval.iter().map(|ends| format!(" on {ends}")));
        let mut builder = System::graph_builder().name(name);
        let (varied, values): (Vec<&(&str, &str)>, Vec<_>) =
            settings.iter().partition(|set| set.1 == VARY);
        let is_among = |name: &str, all: &[&(&str, &str)]| {
            all.iter().any(|set| set.0.eq_ignore_ascii_case(name))
        };
        if let Some((name, _)) = varied.iter().find(|set| !is_among(set.0, &values)) {
            let name = excerpt(name);
            return Err(Error::Parse(format!(
                "unknown name `{name}`; use it in the map, and give it a value with --set"
            )));
        }
        for (key, value) in values {
            builder = match is_among(key, &varied) {
                true => builder.define(key, &format!("vary({value})")),
                false => builder.define(key, value),
            };
        }
        let builder = builder.state("", lo, hi).forward(map).checked();
        let builder = builder.map_err(|error| match error {
            Error::Parse(cause) if cause.contains("; choose from x") => {
                Error::Parse(format!("{cause}, or give it a value with --set"))
            }
            other => other,
        })?;
        match settings
            .iter()
            .find(|set| !used.contains(&set.0.to_lowercase()))
        {
            Some((key, _)) => refuse(format!(
                "setting `{0}` has no effect, as the map does not depend on it; use `{0}` in the map, or set another name",
                excerpt(key)
            )),
            None => Ok(Model {
                redefined: builder.definitions().redefined(),
                ..builder.build()?.into()
            }),
        }
    }

    /// The path that a mistake in the file is reported under.
    pub fn path(&self) -> &Path {
        &self.system
    }

    /// The options that give this system again, if its `name` is that.
    pub fn arguments(&self, name: &str) -> Vec<String> {
        let Some(map) = &self.map else {
            let is_euclidean = System::euclidean(&self.text()).is_ok();
            return vec![format!(
                "--system={}",
                if is_euclidean {
                    name.into()
                } else {
                    self.text()
                }
            )];
        };
        let interval = self
            .interval
            .iter()
            .map(|ends| format!("--interval={ends}"));
        [format!("--map={map}")]
            .into_iter()
            .chain(interval)
            .collect()
    }
}
