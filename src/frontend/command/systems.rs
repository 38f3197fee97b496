//! The command `systems`: the list of the named systems, or one of them as a file.

use crate::frontend::args::refuse;
use crate::model::EUCLIDEAN;
use crate::{NamedSystem, Result, System};

pub fn list() -> String {
    let euclidean = EUCLIDEAN.map(|(name, title)| (name.to_owned(), title));
    let others = NamedSystem::all().iter().map(|named| {
        let form = format!("{}:{}", named.name(), named.parameters().join(","));
        (form.trim_end_matches(':').to_owned(), named.title())
    });
    let rows = Vec::from_iter(euclidean.into_iter().chain(others));
    let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
    let lines = rows
        .iter()
        .map(|(name, title)| format!("{name:width$}  {title}\n"));
    lines.collect()
}

pub fn file(name: &str) -> Result<String> {
    let Ok(system) = System::euclidean(name) else {
        return NamedSystem::text_of(name);
    };
    if system.require_branches().is_err() {
        return refuse(format!(
            "the {system} algorithm is not given by branches, so it has no file; choose another"
        ));
    }
    let graph = system.graph();
    let [lo, hi] = graph.states[0].ends.each_ref().map(|end| end.formula());
    let mut text = format!("name = \"{system}\"\ninterval = [\"{lo}\", \"{hi}\"]\n");
    for rule in graph.rules() {
        let (Some(map), quotients) = (rule.map.formula(), rule.quotients) else {
            return refuse("this system has no file; choose another");
        };
        text += &format!(
            "\n[[family]]\nmap = \"{map}\"\nfirst = {}\nstep = {}\nsign = \"{}\"\n",
            quotients.first, quotients.step, rule.sign
        );
    }
    Ok(text)
}
