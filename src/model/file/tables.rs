//! The keys of a system file, and what each adds to the system.

use super::constants::{self, Settings};
use super::document::Item;
use super::keys;
use crate::formula::Definitions;
use crate::{Cost, Digit, Result, Sign, System, SystemBuilder, Words, limits};
use std::collections::{BTreeMap, BTreeSet};

/// The system of a file, its cost if it has one, and its constants.
pub(super) fn read(root: Item, settings: Settings) -> Result<(System, Option<Cost>, Definitions)> {
    keys::check(root)?;
    let builder = constants::define(root, settings)?;
    let definitions = builder.definitions().clone();
    let builder = rules(root, states(root, builder)?)?;
    let item = root.get("quotients");
    let quotients = item.map(|item| item.blame(item.sources()?.join(",").parse()));
    let built = builder.build_with(quotients.transpose()?.as_ref());
    let mut system = item.unwrap_or(root).blame(built)?;
    let cost = root
        .get("cost")
        .map(|item| cost(root, item, &definitions, &system));
    if let Some(item) = root
        .get("forbidden")
        .filter(|item| item.entries().is_none_or(|words| !words.is_empty()))
    {
        system = item.blame(system.without(&words(item)?, true))?;
    }
    Ok((system, cost.transpose()?, definitions))
}

/// Adds the `[[state]]` tables, or else the one state of `interval`.
fn states(root: Item, builder: SystemBuilder) -> Result<SystemBuilder> {
    let add = |builder: SystemBuilder, name: &str, table: Item| {
        let interval = table.require("interval", "[0, 1]")?;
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
            let name = state.require("name", "\"left\"")?.source()?;
            add(builder, &name, state)
        }),
    }
}

/// Gives the branch or family that was just added its `from`, `to`, `on` and `weight`.
fn with_states_and_weight(
    mut builder: SystemBuilder,
    root: Item,
    item: Item,
) -> Result<SystemBuilder> {
    builder = map_item(item).blame(builder.on_line(map_item(item).line()).checked())?;
    if let Some(state) = item.get("from").or(item.get("to")) {
        if root.list("state").is_empty() {
            return Err(state.mistake(
                "`from` and `to` name states, and the file has none; \
                 put [[state]] tables in the place of `interval`, or remove these keys",
            ));
        }
        let [from, to] = ["from", "to"].map(|key| item.require(key, "\"left\""));
        let (from, to) = (from?, to?.source()?);
        let names = from.sources()?;
        let names = Vec::from_iter(names.iter().map(String::as_str));
        builder = from.blame(builder.between(&names, &to).checked())?;
    }
    if let Some(on) = item.get("on") {
        let [lo, hi] = on.formulas("[0, \"1/2\"]")?;
        builder = on.blame(builder.on(&lo, &hi).checked())?;
    }
    match item.get("weight") {
        Some(weight) => weight.blame(builder.weight(&weight.source()?).checked()),
        None => Ok(builder),
    }
}

/// The key `forbidden`: text as for `--forbid`, or a list of lists of numbers.
fn words(item: Item) -> Result<Words> {
    let Some(words) = item.entries() else {
        return item.parse();
    };
    let word = |word: Item| {
        let letters = word.entries().ok_or_else(|| {
            word.mistake("each word is a list of its own; write forbidden = [[1, 2, 1], [2, 2]]")
        })?;
        letters.iter().map(|m| m.count(limits::QUOTIENT)).collect()
    };
    let words: Result<Vec<Vec<u64>>> = words.into_iter().map(word).collect();
    item.blame(Words::new(words?))
}

/// Adds the name, the branches and the families.
fn rules(root: Item, mut builder: SystemBuilder) -> Result<SystemBuilder> {
    if let Some(name) = root.get("name").map(name_of).transpose()?.flatten() {
        builder = builder.name(name);
    }
    let (branches, families) = (root.list("branch"), root.list("family"));
    if let Some(map) = root.get("forward") {
        if !branches.is_empty() || !families.is_empty() {
            return Err(map.mistake("`forward` at the top is the whole map, but the file also has branches; move it into a [[branch]], with `on`"));
        }
        return map.blame(builder.forward(map.string()?).on_line(map.line()).checked());
    }
    for (k, &item) in branches.iter().enumerate() {
        builder = with_states_and_weight(branch(builder, item, k as u64 + 1)?, root, item)?;
    }
    for &item in &families {
        builder = with_states_and_weight(family(builder, item)?, root, item)?;
    }
    Ok(builder)
}

/// The text of the key `name`, unless it is blank.
pub(super) fn name_of(name: Item<'_>) -> Result<Option<&str>> {
    let complaint = match name.string()? {
        text if text.contains(char::is_control) => {
            "a control character; keep it to one line of text"
        }
        text if text.contains(char::REPLACEMENT_CHARACTER) => {
            "letters of an unknown code page; save the file as UTF-8"
        }
        text if text.trim().is_empty() => return Ok(None),
        text => return Ok(Some(text)),
    };
    Err(name.mistake(format!("`name` has {complaint}")))
}

/// The value that gives the map of a branch or a family, on whose line its faults are reported.
fn map_item(item: Item) -> Item {
    let keys = ["map", "coefficients", "forward"];
    keys.into_iter()
        .find_map(|key| item.get(key))
        .unwrap_or(item)
}

fn sign(item: Item) -> Result<Option<Sign>> {
    item.get("sign").map(Item::parse).transpose()
}

fn branch(builder: SystemBuilder, item: Item, place: u64) -> Result<SystemBuilder> {
    let digit = branch_digit(item, place)?;
    if let Some(map) = item.get("forward") {
        if item.get("map").or(item.get("coefficients")).is_some() {
            return Err(
                map.mistake("the branch is given both forwards and as its inverse; keep one")
            );
        }
        let quotient = item.get("quotient").and(digit.quotient().to_u64());
        return Ok(builder.forward_with(map.string()?, quotient, digit.sign()));
    }
    let Some(coefficients) = item.get("coefficients") else {
        let map = item.require("map", "\"1/(1 + x)\"")?;
        return Ok(builder.branch_with_digit(map.string()?, digit));
    };
    if item.get("map").is_some() {
        return Err(coefficients.mistake("the branch has `map` and `coefficients`; keep one"));
    }
    let formulas = coefficients.formulas("[0, 1, 1, \"sqrt(2)\"]")?;
    for text in &formulas {
        coefficients.blame(builder.definitions().formula("a coefficient", text, &[]))?;
    }
    let [a, b, c, d] = formulas;
    Ok(builder.branch_with_digit(&format!("(({a}) x + ({b}))/(({c}) x + ({d}))"), digit))
}

fn family(builder: SystemBuilder, item: Item) -> Result<SystemBuilder> {
    let map = item.require("map", "\"1/(m + x)\"")?.string()?;
    let (first, step, sign) = family_digits(item)?;
    Ok(builder.family_with_sign(map, first, step, sign))
}

/// The digit of the branch at that place among the branches, from 1.
fn branch_digit(item: Item, place: u64) -> Result<Digit> {
    let quotient = item.count_or("quotient", place, limits::QUOTIENT)?;
    Ok(Digit::new(quotient, sign(item)?.unwrap_or(Sign::Plus)))
}

/// The first quotient of a family, the step between its quotients, and its sign.
pub(super) fn family_digits(item: Item) -> Result<(u64, u64, Sign)> {
    let first = item.require("first", "1")?;
    let first = match first.number()?.is_zero() {
        true => 0,
        false => first.count(limits::FAMILY_FIRST)?,
    };
    let step = item.count_or("step", 1, limits::FAMILY_STEP)?;
    Ok((first, step, sign(item)?.unwrap_or(Sign::Plus)))
}

/// A formula, or the table `[cost]`. A row for a digit that no branch or family has is refused.
fn cost(root: Item, item: Item, definitions: &Definitions, system: &System) -> Result<Cost> {
    let parse = |item: Item| item.blame(Cost::read(&item.source()?, definitions));
    if !item.is_table() {
        return parse(item);
    }
    let branches = root.list("branch").into_iter().zip(1..);
    let singles: BTreeSet<_> = branches
        .filter(|(item, _)| item.get("forward").is_none())
        .map(|(item, k)| branch_digit(item, k))
        .collect::<Result<_>>()?;
    let families: Vec<_> = root
        .list("family")
        .into_iter()
        .map(family_digits)
        .collect::<Result<_>>()?;
    let occurs = |m: u64, sign: Sign| {
        singles.contains(&Digit::new(m, sign))
            || (system.graph().rules())
                .any(|rule| rule.sign == sign && rule.quotients.contains(&m.into()))
            || (families.iter()).any(|&(first, step, own)| {
                own == sign && m >= first && (m - first).is_multiple_of(step)
            })
    };
    let (formula, mut table) = (item.require("formula", "\"steps\"")?, BTreeMap::new());
    for row in item.list("table") {
        let m = row.require("quotient", "1")?.count(limits::QUOTIENT)?;
        let value = row.require("value", "0.5")?.number()?;
        let both = [Sign::Plus, Sign::Minus];
        let signs = sign(row)?.map_or(both.to_vec(), |sign| vec![sign]);
        if !signs.iter().any(|&sign| occurs(m, sign)) {
            return Err(
                row.mistake(match both.into_iter().find(|&sign| occurs(m, sign)) {
                    Some(sign) => format!(
                        "this row never applies, as the quotient {m} has only the sign {sign}; \
                     write that sign, or give the branch the other"
                    ),
                    None => format!(
                        "this row never applies, as no branch or family has the quotient {m}; \
                     remove it, or give a branch that `quotient`"
                    ),
                }),
            );
        }
        for digit in signs.into_iter().map(|sign| Digit::new(m, sign)) {
            if table.insert(digit.clone(), value.clone()).is_some() {
                return Err(row.mistake(format!("the digit {digit} has a value already; keep one")));
            }
        }
    }
    formula.blame(parse(formula)?.with_overrides(table))
}
