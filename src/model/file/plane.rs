//! System files whose states are discs, and files of a Julia set.

use super::constants::{self, Settings};
use super::document::{Document, Item};
use super::keys::refuse_others;
use super::tables::{family_digits, name_of};
use crate::formula::Definitions;
use crate::formula::text::unknown;
use crate::model::Real;
use crate::model::plane::{self, Branches, Complex, ExactDisc, GASKET, Plane, Rule, Source};
use crate::{Cost, Result, System, limits};

const DISC: &str = "{ centre = \"1/2\", radius = \"1/2\" }";

/// Whether a file describes a system in the plane.
pub(super) fn is_plane(root: Item) -> bool {
    let mut tables = root.list("state").into_iter().chain([root]);
    root.get("julia").is_some() || tables.any(|table| table.get("disc").is_some())
}

/// The system of such a file, its cost if it has one, and its constants.
pub(super) fn read(root: Item, settings: Settings) -> Result<(System, Option<Cost>, Definitions)> {
    let definitions = constants::in_plane(root, settings)?;
    let plane = match root.get("julia") {
        Some(c) => {
            refuse_others(root, "format name julia let cost")?;
            Plane::julia(&constant(c, &definitions)?)
        }
        None => {
            let mut plane = graph(root, &definitions)?;
            if is_gasket(&plane) {
                plane.source = Source::Gasket;
            }
            plane
        }
    };
    let name = root.get("name").map(name_of).transpose()?.flatten();
    let cost = |item: Item| item.blame(Cost::read(&item.source()?, &definitions));
    let system = System::in_plane(name.unwrap_or("custom").into(), plane);
    Ok((system, root.get("cost").map(cost).transpose()?, definitions))
}

fn graph(root: Item, definitions: &Definitions) -> Result<Plane> {
    refuse_others(root, "format name disc state let branch family cost")?;
    let (mut names, mut discs) = (Vec::new(), Vec::new());
    for state in root.list("state") {
        refuse_others(state, "name disc")?;
        let name = state.require("name", "\"left\"")?;
        if names.contains(&name.source()?) {
            return Err(name.mistake("two states have this name; rename one"));
        }
        names.push(name.source()?);
        discs.push(disc(state.require("disc", DISC)?, definitions)?);
    }
    match root.get("disc") {
        Some(item) if discs.is_empty() => discs.push(disc(item, definitions)?),
        Some(item) => {
            return Err(item.mistake("the file has `disc` and states; keep one of the two"));
        }
        None => {}
    }
    let (singles, families) = (root.list("branch"), root.list("family"));
    root.blame(limits::check(
        "the number of families",
        families.len(),
        0..=limits::FAMILIES,
    ))?;
    let tables = singles.into_iter().map(|item| (item, false));
    let mut rules = Vec::new();
    for (item, is_family) in tables.chain(families.into_iter().map(|item| (item, true))) {
        let (map, branches) = branches(item, is_family, definitions)?;
        let weight = item
            .get("weight")
            .map(|item| positive(item, definitions))
            .transpose()?;
        let quotient = item
            .get("quotient")
            .map(|item| item.count(limits::QUOTIENT))
            .transpose()?;
        for (from, to) in routes(item, &names)? {
            map.blame(limits::check(
                "the number of branches",
                rules.len() + 1,
                1..=limits::BRANCHES,
            ))?;
            map.blame(branches.require_between(&discs[from], &discs[to]))?;
            rules.push(Rule {
                from,
                to,
                branches: branches.clone(),
                weight: weight.clone(),
                quotient,
            });
        }
    }
    root.blame(Plane::new(discs, rules))
}

/// The value that gives the map of a `[[branch]]` or a `[[family]]`, and the branches of that.
fn branches<'a>(
    item: Item<'a>,
    is_family: bool,
    definitions: &Definitions,
) -> Result<(Item<'a>, Branches)> {
    if !is_family {
        refuse_others(item, "map quotient from to weight")?;
        let map = item.require("map", "\"1/(1 + i + z)\"")?;
        return Ok((map, map.blame(plane::branch(map.string()?, definitions))?));
    }
    refuse_others(item, "map first step lattice from to weight")?;
    let map = item.require("map", "\"1/(m + i + z)\"")?;
    let lattice = item.get("lattice");
    if let Some(lattice) = lattice.filter(|item| item.string() != Ok("gaussian")) {
        return Err(
            lattice.mistake("the only lattice is \"gaussian\"; write that, or remove the key")
        );
    }
    let (first, step, _) = family_digits(item)?;
    let family = plane::family(map.string()?, definitions, [first, step], lattice.is_some());
    Ok((map, map.blame(family)?))
}

/// The states that a branch goes from and to.
fn routes(item: Item, names: &[String]) -> Result<Vec<(usize, usize)>> {
    match item.get("from").or(item.get("to")) {
        None if names.len() < 2 => return Ok(vec![(0, 0)]),
        Some(key) if names.is_empty() => {
            return Err(key.mistake(
                "`from` and `to` name states, and the file has none; put [[state]] tables in the place of `disc`, or remove these keys",
            ));
        }
        _ => {}
    }
    let [from, to] = ["from", "to"].map(|key| item.require(key, "\"left\""));
    let (from, to, known) = (from?, to?, Vec::from_iter(names.iter().map(String::as_str)));
    let place = |item: Item, name: &str| {
        let found = names.iter().position(|known| known == name);
        found.ok_or_else(|| item.mistake(unknown("state", name, &known)))
    };
    let target = place(to, &to.source()?)?;
    let mut routes = Vec::new();
    for name in from.sources()? {
        let route = (place(from, &name)?, target);
        if routes.contains(&route) {
            return Err(from.mistake("`from` names a state twice; keep one"));
        }
        routes.push(route);
    }
    match routes.is_empty() {
        true => Err(from.mistake("`from` names no state; name one, or remove the branch")),
        false => Ok(routes),
    }
}

fn constant(item: Item, definitions: &Definitions) -> Result<Complex> {
    let z = Complex::of(&item.blame(definitions.formula("a constant", &item.source()?, &[]))?);
    match z.rough().abs_upper() < 1e50 {
        true => Ok(z),
        false => Err(item.mistake(
            "this has no value, or is above 1e50; check it, and write the imaginary unit as i",
        )),
    }
}

fn positive(item: Item, definitions: &Definitions) -> Result<Real> {
    let z = constant(item, definitions)?;
    match z.im.is_zero() && z.re.is_positive() {
        true => Ok(z.re),
        false => Err(item.mistake("this must be a positive real constant; give one")),
    }
}

fn disc(item: Item, definitions: &Definitions) -> Result<ExactDisc> {
    if !item.is_table() {
        return Err(item.mistake(format!("`disc` must be a table; write disc = {DISC}")));
    }
    refuse_others(item, "centre radius")?;
    Ok(ExactDisc {
        centre: constant(item.require("centre", "\"1/2\"")?, definitions)?,
        radius: positive(item.require("radius", "\"1/2\"")?, definitions)?,
    })
}

/// Whether the branches are those of the built-in gasket, for which the open set condition is a theorem.
fn is_gasket(plane: &Plane) -> bool {
    let is_same = |(own, known): (&Rule, &Rule)| match (&own.branches, &known.branches) {
        (Branches::Family(own), Branches::Family(known)) => own.equals(known),
        _ => false,
    };
    let gasket = || {
        let document = Document::parse(GASKET)?;
        graph(document.root(), &constants::in_plane(document.root(), &[])?)
    };
    let is_alike = plane.discs.len() == 1 && plane.rules.len() == 2 && plane.edge().is_some();
    is_alike && gasket().is_ok_and(|gasket| plane.rules.iter().zip(&gasket.rules).all(is_same))
}
