//! The options that make an operator.

use super::args::{
    COMMON, Call, Range, assignment, bytes, one_value_each, parse_with, refuse, whole,
};
use super::source::{Ends, Model, Source, VARY, words};
use super::template::{Setting, Template, filled, mentions};
use super::workers::Workers;
use crate::formula::names_in;
use crate::{
    ClosedForm, Cost, Error, Kernel, Method, Quotients, Result, System, Transfer, Words, limits,
};
use std::ffi::OsString;
use std::path::Path;

const KERNEL_VARIABLE: &str = "RUELLE_KERNEL";

/// A system, a cost, and how to compute with them.
#[derive(Clone, clap::Parser)]
#[command(next_help_heading = COMMON, about = None, long_about = None)]
pub struct Setup {
    #[command(flatten)]
    source: Source,
    /// Keep only these quotients: `1,2`, `1..5`, `1-5`, `2..`, `2,4,..`, even, odd, primes, `m^2`, `2^m`, `1,primes`
    #[arg(long, global = true)]
    quotients: Option<Template<Quotients>>,
    /// Leave out the expansions that contain one of these words: '1 2 1, 2 1 2', or @FILE with one on each line
    #[arg(long, global = true, value_name = "WORDS", value_parser = words)]
    forbid: Option<Words>,
    /// Forbid each word backwards too
    #[arg(long, global = true)]
    reversals: bool,
    /// Leave out the orbits that enter this interval; may be repeated
    #[arg(long, global = true, value_name = "A..B")]
    hole: Vec<Ends>,
    /// Give a value to a name in --map, --quotients, --hole, --cost or the system's `[let]`; may be repeated. `sweep` takes a range
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<Setting>,
    /// steps, digit:M, bits, log, negative, a sum like `2*steps+bits`, or a formula of m and x like `1/m`; on integers also shifts, swaps, bit-operations, largest [default: the file's, or steps]
    #[arg(long, global = true)]
    cost: Option<Template<Cost>>,
    /// Estimate the error instead of proving it
    #[arg(long, global = true)]
    no_proof: bool,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_parser = whole(1..=limits::THREADS))]
    threads: Option<usize>,
    /// The budget for stored matrices, such as 512M; past it the work is matrix-free [default: 4G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    memory: Option<usize>,
    /// collocation or series, each a check of the other; auto takes the faster [default: auto]
    #[arg(long, global = true)]
    method: Option<Method>,
    /// ifma, avx2 or portable; all give the same digits [default: RUELLE_KERNEL, or the fastest]
    #[arg(long, global = true)]
    kernel: Option<Kernel>,
}

/// An operator that is ready for requests, with the options that made it.
pub struct Session {
    setup: Setup,
    contents: Option<Vec<u8>>,
    /// The name of the system before any restriction.
    name: String,
    /// The built-in constants that have another value in the system.
    redefined: Vec<String>,
    /// The name that a sweep varies, and its values.
    pub(super) varied: Option<(String, Range)>,
    transfer: Transfer,
}

impl Setup {
    /// Reads options such as `--system odd --cost bits`.
    pub fn parse(words: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Self> {
        Ok(parse_with(words, &[])?.0)
    }

    /// Takes a system that no words can give, such as one with branches in code.
    pub fn with_system(mut self, system: System) -> Self {
        self.source.given = Some(system);
        self
    }

    /// Takes a cost that no words can give, in the place of `--cost`.
    pub fn with_cost(mut self, cost: Cost) -> Self {
        self.cost = Some(Template::of(cost));
        self
    }

    /// Starts the threads, with the kernel that they are to use.
    pub fn workers(&self) -> Result<Workers> {
        let variable = std::env::var_os(KERNEL_VARIABLE).filter(|name| !name.is_empty());
        let kernel = match (self.kernel, variable) {
            (Some(kernel), _) => kernel,
            (None, Some(name)) => (name.to_string_lossy().parse())
                .or_else(|error| refuse(format!("{KERNEL_VARIABLE}: {error}")))?,
            (None, None) => Kernel::current(),
        };
        Workers::start(self.threads, kernel)
    }

    /// The path of the system, unless that is the name of a built-in one.
    pub(super) fn file(&self) -> Option<&Path> {
        self.source.file()
    }

    /// Builds the operator. A system file is read here and never again, unless its `contents` are
    /// given, as [`Session::contents`] returned them.
    pub fn open(mut self, contents: Option<Vec<u8>>) -> Result<Session> {
        self.set = one_value_each("--set", &self.set)?;
        let contents = contents.map_or_else(|| self.source.read_file(), |bytes| Ok(Some(bytes)))?;
        if std::mem::take(&mut self.reversals) {
            let Some(words) = &self.forbid else {
                return refuse("--reversals has no effect without --forbid; give the words");
            };
            self.forbid = Some(words.with_reversals()?);
        }
        let varied = self.varied()?;
        // Only a file has a value of its own for the name that a sweep varies. Others are opened at the first.
        let first = |(name, value): &Setting| match value.split_once("..") {
            Some((first, _)) => (self.source.is_map() || self.is_in_options(name))
                .then(|| (name.clone(), first.into())),
            None => Some((name.clone(), value.clone())),
        };
        let settings = Vec::from_iter(self.set.iter().filter_map(first));
        let mut session = Session::new(self, contents, &settings, true)?;
        let setup = &session.setup;
        let mut transfer = (session.transfer).with_method(setup.method.unwrap_or_default());
        if setup.no_proof {
            transfer = transfer.without_proof();
        }
        if let Some(bytes) = setup.memory {
            transfer.system().require_line("--memory")?;
            transfer = transfer.with_memory_budget(bytes);
        }
        (session.varied, session.transfer) = (varied, transfer);
        Ok(session)
    }

    fn varied(&self) -> Result<Option<(String, Range)>> {
        match Vec::from_iter(self.set.iter().filter(|(_, value)| value.contains("..")))[..] {
            [] => Ok(None),
            [(name, range)] => match range.parse::<Range>() {
                Ok(range) if range.is_real() => Ok(Some((
                    name.clone(),
                    match self.quotients.iter().any(|q| q.needs(name)) {
                        true => range.or_whole_steps(),
                        false => range,
                    },
                ))),
                Ok(_) => refuse("--set takes real numbers; leave out the i"),
                Err(cause) => refuse(format!("--set: {cause}")),
            },
            _ => refuse("a sweep varies one name; give the others one value each"),
        }
    }

    /// Whether `--quotients`, `--hole` or `--cost` needs a value for that name.
    fn is_in_options(&self, name: &str) -> bool {
        let mut ends = self.hole.iter().flat_map(Ends::texts);
        self.quotients.iter().any(|quotients| quotients.needs(name))
            || self.cost.iter().any(|cost| cost.needs(name))
            || ends.any(|end| mentions(end, name) && end.parse::<ClosedForm>().is_err())
    }

    /// The name of the system before any restriction, the system and the cost, with those values for the
    /// names. A mistake in a file may be `located` by its path.
    fn model(
        &self,
        contents: Option<&[u8]>,
        settings: &[Setting],
        located: bool,
    ) -> Result<(String, Model)> {
        let quotients = self
            .quotients
            .as_ref()
            .map(|quotients| quotients.with("--quotients", settings))
            .transpose()?;
        let cost = self
            .cost
            .as_ref()
            .map(|cost| cost.with("--cost", settings))
            .transpose()?;
        let is_own = |(name, _): &&Setting| {
            !self.is_in_options(name) || self.source.has_name(contents, name)
        };
        let own = Vec::from_iter(
            settings
                .iter()
                .filter(is_own)
                .map(|(name, value)| (&**name, &**value)),
        );
        if self.set.iter().any(|set| is_own(&set)) {
            self.source.require_names()?;
        }
        let mut model = self.source.model(contents, &own).map_err(|error| {
            match located && contents.is_some() {
                true => Error::Parse(format!("{}: {error}", self.source.path().display())),
                false => error,
            }
        })?;
        let name = model.system.name().to_owned();
        if let Some(quotients) = &quotients {
            model.system = model.system.restrict(quotients)?;
        }
        let named = Vec::from_iter(
            settings
                .iter()
                .filter(|set| self.is_in_options(&set.0))
                .cloned(),
        );
        let holes = Vec::from_iter(
            self.hole
                .iter()
                .map(|hole| hole.texts().map(|end| filled(end, &named))),
        );
        model.system = model.system.with_holes(&Vec::from_iter(
            holes.iter().map(|hole| hole.each_ref().map(String::as_str)),
        ))?;
        if let Some(words) = &self.forbid {
            model.system = model.system.forbid(words)?;
        }
        model.cost = cost.or(model.cost);
        Ok((name, model))
    }
}

impl Session {
    /// The session of [`Setup::model`], with the default settings of an operator and no range.
    fn new(
        setup: Setup,
        contents: Option<Vec<u8>>,
        set: &[Setting],
        located: bool,
    ) -> Result<Self> {
        let (name, model) = setup.model(contents.as_deref(), set, located)?;
        Ok(Self {
            setup,
            contents,
            name,
            redefined: model.redefined,
            varied: None,
            transfer: Transfer::new(model.system, model.cost.unwrap_or_default()),
        })
    }

    /// The operator.
    pub fn transfer(&self) -> &Transfer {
        &self.transfer
    }

    /// Starts the threads, as [`Setup::workers`] does.
    pub fn workers(&self) -> Result<Workers> {
        self.setup.workers()
    }

    /// The bytes of the system file, if there is one.
    pub fn contents(&self) -> Option<&[u8]> {
        self.contents.as_deref()
    }

    /// Refuses a list of systems, or of costs, beside an option that has chosen one.
    pub(super) fn require_free(&self, systems: bool, costs: bool) -> Result<()> {
        let has_cost = self.has_cost() && *self.transfer.cost() != Cost::steps();
        match (systems && !self.setup.source.is_default()) || (costs && has_cost) {
            true => refuse(
                "a list of systems or costs stands in the place of a single one; keep one of the two",
            ),
            false => Ok(()),
        }
    }

    /// Refuses a built-in constant in an option or an operand, if the system gives that name another value.
    pub(super) fn require_clear_names(&self, call: &Call) -> Result<()> {
        let options = call.options.iter().filter(|(name, _)| name != "derivative");
        let given = (options.flat_map(|(_, values)| values).chain(&call.words)).map(String::as_str);
        let own = (self.setup.hole.iter().flat_map(Ends::texts))
            .chain(self.setup.cost.iter().map(Template::text));
        let formulas = (given
            .chain(own)
            .filter(|text| !text.starts_with("--derivative")))
        .flat_map(|text| text.split([';', ',', '=', '|']))
        .flat_map(|text| text.split(".."));
        match formulas
            .flat_map(names_in)
            .find(|name| self.redefined.contains(name))
        {
            Some(name) => refuse(format!(
                "`{name}` may be the built-in constant or the system's own `{name}`; write out its value, or rename the system's"
            )),
            None => Ok(()),
        }
    }

    pub(super) fn has_cost(&self) -> bool {
        self.setup.cost.is_some()
    }

    /// The same options, with other values for some names, and perhaps another system or cost. The
    /// operator has none of the settings of this one.
    pub(super) fn with(
        &self,
        values: &[Setting],
        system: Option<&str>,
        cost: Option<&str>,
    ) -> Result<Self> {
        let (mut setup, mut contents) = (self.setup.clone(), self.contents.clone());
        setup
            .set
            .retain(|own| values.iter().all(|new| !new.0.eq_ignore_ascii_case(&own.0)));
        setup.set.extend_from_slice(values);
        setup.cost = cost.map(str::parse).transpose()?.or(setup.cost);
        if let Some(system) = system {
            setup.source = setup.source.with_system(system);
            contents = setup
                .source
                .read_file()
                .map_err(|error| Error::Parse(format!("--systems: {error}")))?;
        }
        let settings = setup.set.clone();
        Self::new(setup, contents, &settings, false)
    }

    /// The system and the cost, where one name is the parameter in which derivatives are taken.
    pub(super) fn model_varied_in(&self, name: &str) -> Result<(System, Cost)> {
        let (setup, shown) = (&self.setup, crate::formula::text::excerpt(name));
        if setup.is_in_options(name) {
            return refuse(format!(
                "there is no derivative in `{shown}` while it is in --quotients, --hole or --cost; use it in the map or in a system file"
            ));
        }
        setup.source.require_parameters()?;
        if !setup.source.is_map() && !setup.source.has_name(self.contents(), name) {
            return refuse(format!(
                "the system has no name `{shown}`; give --derivative one of its [let]"
            ));
        }
        let settings = [&setup.set[..], &[(name.into(), VARY.into())]].concat();
        match setup.model(self.contents(), &settings, false) {
            Ok((_, model)) => Ok((model.system, model.cost.unwrap_or_default())),
            Err(Error::Parse(cause)) if cause.starts_with("unknown name") => {
                refuse(format!("--derivative: {cause}"))
            }
            Err(error) => Err(Error::Hypothesis(format!(
                "there is no derivative in `{shown}` unless the system keeps its graph for all nearby values, which could not be proved: {error}"
            ))),
        }
    }

    /// Whether the system is given by `--map`, with no interval of its own.
    pub(super) fn is_map_of_unit_interval(&self) -> bool {
        self.setup.source.is_map() && !self.setup.source.has_interval()
    }

    pub(super) fn proves(&self) -> bool {
        !self.setup.no_proof
    }

    fn settings(&self) -> impl Iterator<Item = String> {
        (self.setup.set.iter()).map(|(name, value)| format!("{name}={value}"))
    }

    /// The system in words, as the results are labelled.
    pub(super) fn description(&self) -> String {
        self.name.clone() + &self.restrictions()
    }

    /// The part of that which follows the name.
    pub(super) fn restrictions(&self) -> String {
        let (quotients, forbid) = (&self.setup.quotients, &self.setup.forbid);
        let mut text = String::new();
        text.extend(self.settings().map(|setting| format!(", {setting}")));
        text.extend(quotients.iter().map(|q| format!(" with quotients {q}")));
        text.extend((self.setup.hole.iter()).map(|hole| format!(" with the hole {hole}")));
        text.extend(forbid.iter().map(|words| format!(" without {words}")));
        text
    }

    /// The system and the cost as fields of JSON. Those that do not apply are null.
    pub(super) fn json(&self) -> serde_json::Value {
        serde_json::json!({
            "system": self.name,
            "system_file": self.setup.file().map(Path::to_string_lossy),
            "quotients": self.setup.quotients.as_ref().map(ToString::to_string),
            "forbid": self.setup.forbid.as_ref().map(ToString::to_string),
            "holes": Some(Vec::from_iter(self.setup.hole.iter().map(ToString::to_string))).filter(|holes| !holes.is_empty()),
            "set": Some(Vec::from_iter(self.settings())).filter(|set| !set.is_empty()),
            "cost": self.transfer.cost().to_string(),
        })
    }

    /// The options that give this system and cost again. Each of a list of systems keeps its own cost.
    pub(super) fn arguments(&self, has_systems: bool) -> Vec<String> {
        let (quotients, forbid) = (&self.setup.quotients, &self.setup.forbid);
        let mut words = self.setup.source.arguments(&self.name);
        words.extend((self.setup.hole.iter()).map(|hole| format!("--hole={hole}")));
        words.extend(quotients.iter().map(|q| format!("--quotients={q}")));
        words.extend(forbid.iter().map(|words| format!("--forbid={words}")));
        words.extend(self.settings().map(|setting| format!("--set={setting}")));
        // A file's own cost stays in the file, since its table may be longer than a formula can be.
        match &self.setup.cost {
            Some(cost) => words.push(format!("--cost={cost}")),
            None if self.setup.file().is_none() && !has_systems => {
                words.push(format!("--cost={}", self.transfer.cost()))
            }
            None => {}
        }
        words
    }
}
