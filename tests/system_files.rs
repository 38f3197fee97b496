//! System files as editors save them, and with the mistakes that people make.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ruelle::{Cost, Error, SystemFile, limits};

/// The example in the manual.
fn example() -> &'static str {
    let page = include_str!("../docs/system-files.md");
    page.split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("toml")
        .unwrap()
}

fn summary(file: &SystemFile) -> (String, Option<Cost>) {
    (file.system().to_string(), file.cost().cloned())
}

#[test]
fn the_examples_are_read() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/examples/systems/n-continued-2.toml"
    );
    assert_eq!(
        summary(&SystemFile::read(path).unwrap()),
        ("2-continued".into(), None)
    );
    let cost = "bits - 9/10*digit:1 - 5/3*digit:2*(1 - negative)"
        .parse()
        .ok();
    assert_eq!(summary(&example().parse().unwrap()).1, cost);
}

#[test]
fn encodings_do_not_matter() {
    let text = format!("# Vallée, Möbius\n{}", example());
    let expected = summary(&text.parse().unwrap());
    let mut variants = vec![text.chars().map(|c| c as u8).collect::<Vec<_>>()];
    for text in [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("\u{feff}{text}"),
    ] {
        variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        variants.push(
            text.chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        );
        variants.push(text.into_bytes());
    }
    let named: Vec<_> = text
        .replace("Gauss", "Gauß")
        .chars()
        .map(|c| c as u8)
        .collect();
    assert!(
        SystemFile::from_bytes(&named)
            .unwrap_err()
            .to_string()
            .contains("UTF-8")
    );
    for bytes in variants {
        assert_eq!(summary(&SystemFile::from_bytes(&bytes).unwrap()), expected);
    }
}

#[test]
fn decimals_are_exact() {
    let read = |top| {
        let branch = "[[branch]]\ncoefficients = [0.5, 0.15, 0, 1]\n[[branch]]\nmap = '0.3 - x/2'";
        format!("format = 1\ninterval = [0, {top}]\n{branch}").parse::<SystemFile>()
    };
    assert!(read("0.3").is_ok() && read("3_0e-2").is_ok() && read("'3/10'").is_ok());
    assert!(read("0.299999999999999999999999").is_err());
}

#[test]
fn mistakes_are_reported_with_their_line() {
    for (from, to, at, words) in [
        ("format = 2", "format = 3\nnovelty = 1", 2, "upgrade"),
        ("format = 2", "", 1, "`format` is missing"),
        ("interval", "intreval", 4, "did you mean `interval`"),
        ("[0, 1]", "[1, 0]", 4, "lower end first"),
        ("[0, 1]", "[0, 0,5]", 4, "decimal mark"),
        ("[0, 1]", "[0, inf]", 4, "not a finite number"),
        ("[0, 1]", "[0, 1e999999999]", 4, "exponent"),
        ("[0, 1]", "[0, 1/2]", 4, "quotes"),
        ("Gauss,", "\\u001b", 3, "control character"),
        ("[[branch]]", "[[branches]]", 6, "did you mean `branch`"),
        (
            "1/(1 + x)",
            "x/(1 + x)",
            7,
            "`x/(1 + x)` has a neutral fixed point",
        ),
        ("1/(1 + x)", "1/(1 + x", 7, "left open"),
        ("1/(m + x)", "3/(m + x)", 10, "at m = 2 leaves the interval"),
        ("first = 2", "", 9, "`first` is missing"),
        ("first = 2", "first = 0", 11, "whole number from 1"),
        ("first = 2", "first = 2\nname = 'a'", 12, "move it above"),
        ("first = 2", "first = 2\nfirst = 3", 12, "duplicate"),
        ("\"bits\"", "\"bist\"", 14, "did you mean `bits`"),
        ("quotient = 2", "quotient = 1", 15, "has a value already"),
        ("\"+\"", "\"up\"", 15, "unknown sign"),
    ] {
        match example().replace(from, to).parse::<SystemFile>() {
            Err(Error::File { line, message, .. }) => {
                assert!(
                    line == at && message.contains(words),
                    "{to}: line {line}: {message}"
                );
            }
            other => panic!("{to}: {other:?}"),
        }
    }
}

#[test]
fn limits_hold() {
    let with_branches = |count| {
        let branch = |m| format!("[[branch]]\nmap = '(2x + {m})/(3x + 20000.5 + {m})'\n");
        let branches: String = (0..count).map(branch).collect();
        format!("format = 1\ninterval = [0, 1]\n{branches}").parse::<SystemFile>()
    };
    with_branches(limits::BRANCHES).unwrap();
    assert!(with_branches(limits::BRANCHES + 1).is_err() && with_branches(0).is_err());
    assert!(
        format!("a = {}", "[".repeat(100_000))
            .parse::<SystemFile>()
            .is_err()
    );

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.toml");
    assert!(matches!(SystemFile::read(&path), Err(Error::Io(_))));
    std::fs::File::create(&path)
        .unwrap()
        .set_len(1 << 28)
        .unwrap();
    assert!(matches!(SystemFile::read(&path), Err(Error::Limit(_))));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_files_are_read_or_refused(edits in prop::collection::vec(any::<(usize, u8)>(), 1..4)) {
        let mut bytes = example().as_bytes().to_vec();
        for (at, byte) in edits {
            bytes[at % example().len()] = byte;
        }
        if let Err(error) = SystemFile::from_bytes(&bytes) {
            prop_assert!(matches!(error, Error::File { line: 1..20, .. }), "{}", error);
        }
    }
}

#[test]
fn mistakes_in_format_2_have_their_line() {
    let states =
        "[[state]]\nname = \"a\"\ninterval = [0, 1]\n[[state]]\nname = \"b\"\ninterval = [2, 3]";
    let third = "[[branch]]\nmap = \"x/3\"";
    for (format, text, line, cause) in [
        (
            1,
            format!("interval = [0, 1]\n{third}\nweight = 2"),
            5,
            "format = 2",
        ),
        (
            1,
            "interval = [0, 1]\n[[branch]]\nmap = \"sin(x)/2\"".into(),
            4,
            "format = 2",
        ),
        (
            2,
            format!("interval = [0, 1]\n[let]\nx = 2\n{third}"),
            4,
            "is taken",
        ),
        (
            2,
            format!("interval = [0, 1]\n[let]\na = \"b\"\nb = 1\n{third}"),
            4,
            "unknown name `b`",
        ),
        (
            2,
            format!("interval = [0, 1]\n[let]\na = \"sqrt(-1)\"\n{third}"),
            4,
            "no real value",
        ),
        (
            2,
            format!("interval = [0, 1]\n{third}\nweight = \"x - 1/2\""),
            4,
            "not positive",
        ),
        (
            2,
            format!("interval = [0, 1]\nforbidden = [1, 1]\n{third}"),
            3,
            "a list of its own",
        ),
        (
            2,
            format!("interval = [0, 1]\nforbidden = [[1, 1]]\n{third}"),
            3,
            "empty",
        ),
        (
            2,
            format!("interval = [0, 1]\n{states}\n{third}"),
            2,
            "keep one",
        ),
        (2, format!("{states}\n{third}"), 9, "`from` and `to`"),
        (
            2,
            format!("{states}\n{third}\nfrom = \"c\"\nto = \"a\""),
            10,
            "unknown state",
        ),
        (
            2,
            format!("{states}\n{third}\nfrom = \"a\"\nto = \"b\""),
            9,
            "leaves the interval",
        ),
    ] {
        let error = format!("format = {format}\n{text}")
            .parse::<SystemFile>()
            .unwrap_err();
        assert!(
            matches!(&error, Error::File { line: at, message, .. } if *at == line && message.contains(cause)),
            "{text}: {error}"
        );
    }
}

#[test]
fn a_name_means_what_it_stands_for() {
    let value = |names: &str, cost: &str, map: &str| {
        let branches = format!("[[branch]]\nmap = '{map}'\n[[branch]]\nmap = '1 - x/3'");
        let text =
            format!("format = 2\ninterval = [0, 1]\ncost = '{cost}'\n[let]\n{names}\n{branches}");
        let file: SystemFile = text.parse().unwrap();
        let h = ruelle::Transfer::new(file.system().clone(), file.cost().unwrap().clone());
        h.eigenvalue(1, 1, 12).unwrap().to_string()
    };
    // (1/e + 1)/3, then e (1/φ² + 1/3) and e (e/10 + 1/3).
    assert_eq!(value("c = 1", "-(m mod 2)*c", "x/3"), "0.455959813724");
    assert_eq!(
        value("r = '1/phi^2'\nphi = 'pi/2'", "steps", "r x"),
        "1.94438521029"
    );
    assert_eq!(
        value("c = 2", "c*binary length", "x/3"),
        value("", "2*bits", "x/3")
    );
    assert_eq!(value("e = 'e/10'", "steps", "e x"), "1.64499955271");
}

#[test]
fn a_coefficient_is_one_constant() {
    for entry in ["x", "1) x + (1"] {
        let branch = format!("[[branch]]\ncoefficients = ['{entry}', 8, 0, 8]");
        let file = format!("format = 2\ninterval = [1, 2]\n{branch}").parse::<SystemFile>();
        assert!(file.unwrap_err().to_string().contains("a coefficient"));
    }
}
