//! The constants of `[let]`, and the settings that override them.

use super::document::Item;
use super::keys::{NOT_FORMULAS, resembled_key};
use crate::formula::text::{excerpt, refuse_unknown};
use crate::formula::{Definitions, names_in};
use crate::{Error, Result, System, SystemBuilder};
use std::collections::BTreeSet;

/// Names, each with the formula that replaces its value in the file.
pub(super) type Settings<'a> = &'a [(&'a str, &'a str)];

/// Starts a system with the constants of the file.
pub(super) fn define(root: Item, settings: Settings) -> Result<SystemBuilder> {
    let constants = root.get("let").map_or(Ok(Vec::new()), Item::fields)?;
    // `vary()` varies a name from whatever value it has otherwise.
    let (varied, values): (Vec<_>, Vec<_>) =
        settings.iter().copied().partition(|set| set.1 == "vary()");
    check_settings(&values, &constants)?;
    check_settings(&varied, &constants)?;
    check_use(root, &constants, &values)?;
    let define = |builder: SystemBuilder, (name, item): (&str, Item)| {
        let with = |value: &str| match setting(&varied, name) {
            Some(_) => builder.define(name, &format!("vary({value})")).checked(),
            None => builder.define(name, value).checked(),
        };
        match setting(&values, name) {
            Some(value) => with(value),
            None => item.blame(with(&item.source()?)),
        }
    };
    constants
        .into_iter()
        .try_fold(System::graph_builder(), define)
}

/// The constants of a system in the plane, which may be complex.
pub(super) fn in_plane(root: Item, settings: Settings) -> Result<Definitions> {
    let constants = root.get("let").map_or(Ok(Vec::new()), Item::fields)?;
    check_settings(settings, &constants)?;
    if settings.iter().any(|set| set.1.trim().starts_with("vary(")) {
        return Err(Error::Unsupported(
            "a system in the plane has no derivatives; sweep the parameter instead".into(),
        ));
    }
    check_use(root, &constants, settings)?;
    let mut definitions = Definitions::in_plane();
    for (name, item) in constants {
        match setting(settings, name) {
            _ if name.eq_ignore_ascii_case("z") => {
                return Err(item.mistake("`z` is the variable of the maps; choose another name"));
            }
            Some(value) => definitions.define(name, value)?,
            None => item.blame(definitions.define(name, &item.source()?))?,
        }
    }
    Ok(definitions)
}

fn setting<'a>(settings: Settings<'a>, name: &str) -> Option<&'a str> {
    let found = settings
        .iter()
        .find(|(key, _)| key.eq_ignore_ascii_case(name));
    found.map(|(_, value)| *value)
}

/// Refuses a setting of a name that the file lacks, or two values for one name.
fn check_settings(settings: Settings, constants: &[(&str, Item)]) -> Result<()> {
    let known = &Vec::from_iter(constants.iter().map(|(name, _)| *name));
    for &(name, value) in settings {
        if known.is_empty() {
            return Err(Error::Parse(
                "the file has no [let] with names to set; add one".into(),
            ));
        } else if !known.iter().any(|key| key.eq_ignore_ascii_case(name)) {
            return refuse_unknown("name", name, known);
        } else if setting(settings, name) != Some(value) {
            let name = excerpt(name);
            return Err(Error::Parse(format!(
                "`{name}` is set twice; keep one value"
            )));
        }
    }
    Ok(())
}

/// Refuses a constant that no formula uses, if it is being set or looks like a misplaced key. Other
/// unused constants do no harm.
fn check_use(root: Item, constants: &[(&str, Item)], settings: Settings) -> Result<()> {
    let formulas = root.strings(&NOT_FORMULAS).into_iter();
    let mut used = BTreeSet::from_iter(formulas.flat_map(names_in));
    // A constant can use only those above it, so one pass upwards finds all that are used.
    for &(name, item) in constants.iter().rev() {
        let (key, set) = (name.to_lowercase(), setting(settings, name));
        if used.remove(&key) {
            used.extend(set.or(item.string().ok()).into_iter().flat_map(names_in));
        } else if set.is_some() {
            return Err(item.mistake(format!(
                "setting `{0}` has no effect, as the system and its cost do not depend on it; \
                 use `{0}` in a formula, or set another name",
                excerpt(name)
            )));
        } else if let Some(complaint) = resembled_key(&key) {
            return Err(item.mistake(complaint));
        }
    }
    Ok(())
}
