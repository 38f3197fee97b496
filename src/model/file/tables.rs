//! The keys of a system file, and what each adds to the system.

use super::document::Item;
use crate::formula::text::refuse_unknown;
use crate::model::system::Part;
use crate::{Cost, Digit, Error, Result, Sign, System, SystemBuilder, Words, limits};
use std::collections::BTreeMap;

const KEYS: [&str; 10] = [
    "format",
    "name",
    "interval",
    "branch",
    "family",
    "cost",
    "let",
    "state",
    "quotients",
    "forbidden",
];
/// The keys that came with format 2: of the file, and of a branch or a family.
const NEW_KEYS: [&str; 7] = [
    "let",
    "state",
    "quotients",
    "forbidden",
    "from",
    "to",
    "weight",
];

pub(super) fn read(
    root: Item,
    format: u64,
    settings: &[(&str, &str)],
) -> Result<(System, Option<Cost>)> {
    root.check_keys(&KEYS, &[])?;
    root.require("format", "2")?;
    let tables = [vec![root], root.list("branch"), root.list("family")].concat();
    let new = tables
        .iter()
        .flat_map(|table| NEW_KEYS.map(|key| table.get(key)))
        .flatten()
        .next();
    if let Some(item) = new.filter(|_| format == 1) {
        return Err(item.mistake("this key came with format 2; set format = 2"));
    }
    let builder = names(root, settings)?;
    let cost = root.get("cost").map(|item| cost(item, &builder));
    let mut system = system(root, states(root, builder, format)?, format)?;
    if let Some(item) = root.get("quotients") {
        system = item.blame(system.restrict(&quotients(item)?))?;
    }
    if let Some(item) = root
        .get("forbidden")
        .filter(|item| item.entries().is_none_or(|words| !words.is_empty()))
    {
        system = item.blame(system.forbid(&words(item)?))?;
    }
    Ok((system, cost.transpose()?))
}

fn names(root: Item, settings: &[(&str, &str)]) -> Result<SystemBuilder> {
    let fields = root
        .get("let")
        .map(Item::fields)
        .transpose()?
        .unwrap_or_default();
    let known: Vec<&str> = fields.iter().map(|field| field.0).collect();
    match settings
        .iter()
        .find(|(name, _)| !known.iter().any(|key| key.eq_ignore_ascii_case(name)))
    {
        Some(_) if known.is_empty() => {
            return Err(Error::Parse(
                "the file has no [let] with names to set; add one".into(),
            ));
        }
        Some((name, _)) => refuse_unknown("name", name, &known)?,
        None => {}
    }
    fields.into_iter().try_fold(
        System::graph_builder(),
        |builder, (name, item)| match settings
            .iter()
            .rfind(|setting| setting.0.eq_ignore_ascii_case(name))
        {
            Some((_, value)) => builder.define(name, value).checked(),
            None => item.blame(builder.define(name, &item.source()?).checked()),
        },
    )
}

fn states(root: Item, builder: SystemBuilder, format: u64) -> Result<SystemBuilder> {
    let add = |builder: SystemBuilder, name: &str, table: Item| {
        let interval = table.require("interval", "[0, 1]")?;
        if format == 1 {
            let [lo, hi] = interval.numbers("[0, 0.5]")?;
            return interval.blame(System::builder(lo, hi).strict().checked());
        }
        let [lo, hi] = interval.formulas("[0, \"1/phi\"]")?;
        interval.blame(builder.state(name, &lo, &hi).checked())
    };
    let states = root.list("state");
    match (states.is_empty(), root.get("interval")) {
        (true, _) => add(builder, "", root),
        (false, Some(interval)) => {
            Err(interval.mistake("the file has `interval` and states; keep one of the two"))
        }
        (false, None) => states.into_iter().try_fold(builder, |builder, state| {
            state.check_keys(&["name", "interval"], &KEYS)?;
            add(
                builder,
                &state.require("name", "\"left\"")?.source()?,
                state,
            )
        }),
    }
}

/// The states and the weight of the last branch or family.
fn placed(mut builder: SystemBuilder, item: Item) -> Result<SystemBuilder> {
    builder = definition(item).blame(builder.checked())?;
    if item.get("from").or(item.get("to")).is_some() {
        let (sources, to) = (
            item.require("from", "\"left\"")?,
            item.require("to", "\"left\"")?,
        );
        let from: Vec<String> = item
            .list("from")
            .into_iter()
            .map(Item::source)
            .collect::<Result<_>>()?;
        builder = sources.blame(
            builder
                .between(
                    &Vec::from_iter(from.iter().map(String::as_str)),
                    &to.source()?,
                )
                .checked(),
        )?;
    }
    match item.get("weight") {
        Some(weight) => weight.blame(builder.weight(&weight.source()?).checked()),
        None => Ok(builder),
    }
}

/// Text, or a list of quotients.
fn quotients(item: Item) -> Result<crate::Quotients> {
    let entries = item.entries().unwrap_or_else(|| vec![item]).into_iter();
    item.blame(
        entries
            .map(Item::source)
            .collect::<Result<Vec<_>>>()?
            .join(",")
            .parse(),
    )
}

/// Text, or a list of lists.
fn words(item: Item) -> Result<Words> {
    let Some(words) = item.entries() else {
        return item.parse();
    };
    let word = |word: Item| {
        let letters = word.entries().ok_or_else(|| {
            word.mistake("each word is a list of its own; write forbidden = [[1, 2, 1], [2, 2]]")
        })?;
        letters
            .into_iter()
            .map(|m| m.count(limits::QUOTIENT))
            .collect()
    };
    item.blame(Words::new(
        words
            .into_iter()
            .map(word)
            .collect::<Result<Vec<Vec<u64>>>>()?,
    ))
}

fn system(root: Item, mut builder: SystemBuilder, format: u64) -> Result<System> {
    if let Some(name) = root.get("name") {
        builder = named(builder, name)?;
    }
    let (branches, families) = (root.list("branch"), root.list("family"));
    for (k, &item) in branches.iter().enumerate() {
        builder = placed(branch(builder, item, k as u64 + 1, format)?, item)?;
    }
    for &item in &families {
        builder = placed(family(builder, item)?, item)?;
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

fn branch(builder: SystemBuilder, item: Item, place: u64, format: u64) -> Result<SystemBuilder> {
    item.check_keys(
        &[
            "map",
            "coefficients",
            "quotient",
            "sign",
            "from",
            "to",
            "weight",
        ],
        &KEYS,
    )?;
    let quotient = item.count_or("quotient", place, limits::QUOTIENT)?;
    let digit = Digit::new(quotient, sign(item)?.unwrap_or(Sign::Plus));
    let Some(coefficients) = item.get("coefficients") else {
        let map = item.require("map", "\"1/(1 + x)\"")?;
        return Ok(builder.branch_with_digit(map.string()?, digit));
    };
    if item.get("map").is_some() {
        return Err(coefficients.mistake("the branch has `map` and `coefficients`; keep one"));
    }
    match coefficients.numbers("[0, 1, 1, 2]") {
        Err(_) if format > 1 => {
            let formulas = coefficients.formulas("[0, 1, 1, \"sqrt(2)\"]")?;
            coefficients.blame(
                formulas
                    .iter()
                    .try_for_each(|text| builder.require_constant(text)),
            )?;
            let [a, b, c, d] = formulas;
            Ok(builder.branch_with_digit(&format!("(({a}) x + ({b}))/(({c}) x + ({d}))"), digit))
        }
        numbers => Ok(builder.coefficients_with_digit(numbers?, digit)),
    }
}

fn family(builder: SystemBuilder, item: Item) -> Result<SystemBuilder> {
    item.check_keys(
        &["map", "first", "step", "sign", "from", "to", "weight"],
        &KEYS,
    )?;
    let map = item.require("map", "\"1/(m + x)\"")?.string()?;
    let first = item.require("first", "1")?.count(limits::FAMILY_FIRST)?;
    let step = item.count_or("step", 1, limits::FAMILY_STEP)?;
    Ok(builder.family_with_sign(map, first, step, sign(item)?.unwrap_or(Sign::Plus)))
}

fn cost(item: Item, names: &SystemBuilder) -> Result<Cost> {
    let parse = |item: Item| {
        let text = names.written_out(&Cost::spelled(&item.source()?));
        item.blame(text.and_then(|text| text.parse::<Cost>()))
    };
    if !item.is_table() {
        return parse(item);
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
    formula.blame(parse(formula)?.with_overrides(table))
}
