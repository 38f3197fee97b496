//! The files of the named systems in the plane that depend on their parameters in more than a `[let]`.

use super::complex::Complex;
use crate::formula::Definitions;
use crate::formula::text::excerpt;
use crate::{Error, Result, limits};
use num_complex::Complex64;

/// The file of the Apollonian gasket.
pub(in crate::model) const GASKET: &str = include_str!("../../../examples/systems/apollonian.toml");

/// The file of a name with values after it, or with settings. It is `None` if the built-in file serves.
pub(in crate::model) fn text_of(
    name: &str,
    values: &[String],
    settings: &[(&str, &str)],
) -> Result<Option<String>> {
    let label = format!("{name}:{}", values.join(","));
    let set = settings.iter().find(|set| set.0.eq_ignore_ascii_case("c"));
    match (name, values, set) {
        ("gaussian", [_, ..], _) => continued_fractions(&label, values).map(Some),
        ("julia", [c], None) => julia(&label, c),
        ("julia", [], Some((_, c))) => {
            julia("Julia set of z^2 + c", &c.replace(char::is_whitespace, " "))
        }
        _ => Ok(None),
    }
}

fn number(what: &str, text: &str) -> Result<Complex> {
    let z = Complex::of(&Definitions::in_plane().formula(what, text, &[])?);
    match z.rough().is_finite() {
        true => Ok(z),
        false => Err(Error::Parse(format!(
            "`{}` has no value, or is too large; write the imaginary unit as i",
            excerpt(text)
        ))),
    }
}

/// For real c < −2 the Julia set lies on the line, where every quantity can be had.
fn julia(name: &str, text: &str) -> Result<Option<String>> {
    let c = number("c", text)?;
    let is_on_line = Definitions::default().formula("c", text, &[]).is_ok();
    Ok((!(is_on_line && (-&(&c + &2.into())).re.is_positive()))
        .then(|| format!("name = \"{name}\"\njulia = \"c\"\n\n[let]\nc = \"{text}\"\n")))
}

fn continued_fractions(name: &str, texts: &[String]) -> Result<String> {
    limits::check("the number of quotients", texts.len(), 1..=limits::BRANCHES)?;
    let mut quotients = Vec::<Complex64>::new();
    for text in texts {
        let b = number("a quotient", text)?.rough().centre();
        if quotients.contains(&b) {
            return Err(Error::Parse(format!(
                "the quotient {} is given twice; keep one",
                excerpt(text)
            )));
        }
        quotients.push(b);
    }
    // A disc is given in eighths. The first three suit whole half-planes of quotients, and all large ones.
    let is_kept = |&[x, y, r]: &[i32; 3]| {
        let (centre, r) = (Complex64::new(x.into(), y.into()) / 8.0, f64::from(r) / 8.0);
        quotients.iter().all(|b| {
            let power = (b + centre).norm_sqr() - r * r;
            power > 0.0 && ((b + centre).conj() / power - centre).norm() + r / power <= r + 1e-12
        })
    };
    let grid =
        (1..=16).flat_map(|r| (-16..=16).flat_map(move |x| (-16..=16).map(move |y| [x, y, r])));
    let usual = [[4, 0, 4], [-4, 0, 4], [0, 0, 4]];
    let Some([x, y, r]) = usual.into_iter().chain(grid).find(is_kept) else {
        return Err(Error::Hypothesis(format!(
            "no disc was found that all the maps 1/(b + z) of {} take into itself; choose quotients with Re b ≥ 1, or with |b| > 2",
            excerpt(name)
        )));
    };
    let [x, y, r] = [x, y, r].map(|eighths| f64::from(eighths) / 8.0);
    let centre = if y == 0.0 {
        format!("{x}")
    } else {
        format!("{x}{y:+}i")
    };
    let mut file =
        format!("name = \"{name}\"\ndisc = {{ centre = \"{centre}\", radius = \"{r}\" }}\n");
    file.extend(
        texts
            .iter()
            .map(|b| format!("\n[[branch]]\nmap = \"1/(z + ({b}))\"\n")),
    );
    Ok(file)
}
