//! The examples in the help and in the documentation.

use crate::{command, finish, root, run, stdout};
use std::fs;

/// The indented lines under a heading of the help.
fn section(help: &str, heading: &str) -> Vec<String> {
    let lines = help.lines().skip_while(|line| *line != heading).skip(1);
    let lines = lines.map_while(|line| line.strip_prefix("  "));
    lines.map(str::to_owned).collect()
}

/// The examples of the subcommands of `path`, each of which must have one.
fn examples(path: &str) -> Vec<String> {
    let help = stdout(&format!("{path} --help"));
    let (own, mut all) = (section(&help, "Examples:"), Vec::new());
    for line in section(&help, "Commands:") {
        let name = line.split(' ').next().unwrap();
        if name != "help" {
            let path = format!("{path} {name}");
            let start = format!("ruelle{path}");
            assert!(own.iter().any(|line| line.starts_with(&start)), "{start}");
            all.extend(examples(&path));
        }
    }
    assert!(!own.is_empty(), "{path} has no example");
    if all.is_empty() { own } else { all }
}

#[test]
fn every_command_has_examples_that_run() {
    let directory = tempfile::tempdir().unwrap();
    for example in examples("") {
        let line = example.strip_prefix("ruelle ").unwrap();
        let ran = finish(command(line).current_dir(&directory));
        assert_eq!(ran.code, Some(0), "{example}: {}", ran.stderr);
    }
}

/// Whether the lines are as `expected`, in which `...` stands for any lines.
fn matches(expected: &[&str], lines: &[&str]) -> bool {
    match (expected, lines) {
        (["...", rest @ ..], _) => (0..=lines.len()).any(|skip| matches(rest, &lines[skip..])),
        ([a, rest @ ..], [b, lines @ ..]) => a.trim_end() == b.trim_end() && matches(rest, lines),
        _ => expected.is_empty() && lines.is_empty(),
    }
}

/// Each command of the `console` blocks of a page, with the lines that follow it.
fn transcripts(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut found, mut inside) = (Vec::<(_, Vec<_>)>::new(), false);
    for line in page.lines() {
        if line.starts_with("```") {
            inside = line == "```console";
        } else if inside && let Some(typed) = line.strip_prefix("$ ") {
            let arguments = typed.strip_prefix("ruelle ");
            found.push((
                arguments.expect("other commands go in `sh` blocks"),
                Vec::new(),
            ));
        } else if inside {
            found
                .last_mut()
                .expect("a block starts with $")
                .1
                .push(line);
        }
    }
    found
}

#[test]
fn the_documentation_shows_what_is_printed() {
    let docs = fs::read_dir(root().join("docs")).unwrap();
    let pages = docs
        .map(|entry| entry.unwrap().path())
        .chain([root().join("README.md")]);
    let (mut count, mut faults) = (0, String::new());
    for path in pages.filter(|path| path.extension() == Some("md".as_ref()) && path.exists()) {
        for (line, mut expected) in transcripts(&fs::read_to_string(&path).unwrap()) {
            while expected.pop_if(|line| line.is_empty()).is_some() {}
            let ran = run(line);
            let printed = ran.stdout + &ran.stderr;
            let shows_error = expected.iter().any(|line| line.starts_with("error:"));
            let lines: Vec<_> = printed.lines().collect();
            if !matches(&expected, &lines) || (ran.code != Some(0)) != shows_error {
                faults += &format!("{}:\n$ ruelle {line}\n{printed}\n", path.display());
            }
            count += 1;
        }
    }
    assert!(count > 0 && faults.is_empty(), "{faults}");
}

#[test]
fn the_table_of_limits_is_whole_and_current() {
    let read = |path| fs::read_to_string(root().join(path)).unwrap();
    let (source, page) = (read("src/limits.rs"), read("docs/command-line.md"));
    for line in source
        .lines()
        .filter_map(|line| line.strip_prefix("pub const "))
    {
        let name = line.split(':').next().unwrap();
        let value = line.split("= ").nth(1).unwrap().trim_end_matches(';');
        let value = match value.replace('_', "").split_once(" << ") {
            Some((a, b)) => (a.parse::<u64>().unwrap() << b.parse::<u32>().unwrap()).to_string(),
            None => value.replace('_', ""),
        };
        let row = format!("| {value} | `{name}` |");
        assert!(page.replace(',', "").contains(&row), "no row ends {row}");
    }
}
