//! The grammar of the commands, and the way from each to its output.

mod check;
mod determinant;
pub mod distribution;
mod double;
mod eigen;
mod integers;
mod laws;

mod series;
mod sweep;

use crate::args::{Call, Common, examples};
use crate::failure::{Failure, Outcome, refuse, tell};
use crate::format::{Format, bfile, csv, json, latex, text};
use crate::job::{Compute, Job};
use crate::model::Model;
use crate::output::Output;
use crate::report::Report;
use clap::{CommandFactory, Parser};

/// Transfer operators of the Euclidean algorithms, with proved digits.
#[derive(Parser)]
#[command(name = "ruelle", bin_name = "ruelle", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(clap::Subcommand)]
enum Command {
    /// The constants of the limit laws: μ, δ², χ, the entropy and more
    #[command(after_help = examples!(
        "constants delta2 --digits 100",
        "constants hensley porter khinchin",
        "constants --system centered --cost bits",
        "constants eta delta1 --pairs all",
        "constants eta_hat --density \"1 + x\""
    ))]
    Constants(laws::Constants),
    /// The dominant eigenvalue λ(s, w) and its partial derivatives
    #[command(after_help = examples!(
        "eigenvalue --s 2",
        "eigenvalue --s 3/4 --w -1/2 --cost bits --order 2",
        "eigenvalue --s 1+0.1i --w 0.2i --cost digit:1"
    ))]
    Eigenvalue(eigen::Eigenvalue),
    /// The pressure Λ(s, w) = log λ(s, w) and its partial derivatives
    #[command(after_help = examples!("pressure --s 1 --order 2"))]
    Pressure(eigen::Pressure),
    /// σ(w), the s at which λ(s, w) = 1, and its derivatives
    #[command(after_help = examples!("sigma --w 1/10 --order 2"))]
    Sigma(eigen::Sigma),
    /// Eigenvalues by falling modulus
    #[command(after_help = examples!("spectrum", "spectrum --count 12", "spectrum --index 2 --digits 50"))]
    Spectrum(eigen::Spectrum),
    /// An eigenfunction, at points of the interval
    #[command(after_help = examples!(
        "eigenfunction --s 2 --at 1/4",
        "eigenfunction --invariant --at 0..1:5"
    ))]
    Eigenfunction(eigen::Eigenfunction),
    /// The Hausdorff dimension of the limit set
    #[command(after_help = examples!("dimension --quotients 1,2", "dimension --quotients primes --digits 10", "dimension --quotients 1,2 --forbid '1 2 1, 2 1 2'"))]
    Dimension(eigen::Dimension),
    /// The Fredholm determinant det(I − z H), continued in s
    #[command(after_help = examples!("determinant --s 2 --z -1 --digits 10"))]
    Determinant(determinant::Determinant),
    /// The zero in s of det(I − z H) near a point
    #[command(after_help = examples!("zero --near 0.5+9.5i --z -1 --digits 8"))]
    Zero(determinant::Zero),
    /// Every zero in s of det(I − z H) in a box, and their number
    #[command(after_help = examples!("zeros --re 0..1 --im 1..4 --quotients 1,2 --digits 10"))]
    Zeros(determinant::Zeros),
    /// Tr H^N, and the mean and variance of the cost over the orbits of period N
    #[command(after_help = examples!("trace --s 1", "trace --s 1 --power 5 --cost bits --digits 10"))]
    Trace(determinant::Trace),
    /// The Dirichlet series S(2s, w)
    #[command(after_help = examples!("dirichlet --s 3 --w 1/10 --cost bits"))]
    Dirichlet(series::Dirichlet),
    /// The norm of (I − H)⁻¹ in the paper's (1, t) norm (estimated)
    #[command(after_help = examples!("resolvent --s 1+10i"))]
    Resolvent(series::Resolvent),
    /// Cumulants of any order, and the moment polynomials
    #[command(after_help = examples!(
        "cumulants --order 3 --digits 15",
        "cumulants --order 2 --moments --real --cost log"
    ))]
    Cumulants(laws::Cumulants),
    /// The covariance of two costs
    #[command(after_help = examples!("covariance --cost steps --with bits"))]
    Covariance(laws::Covariance),
    /// The rate I(y) of large deviations
    #[command(after_help = examples!("rate --y 1 --digits 10"))]
    Rate(laws::Rate),
    /// The law of the cost on pairs up to a large N (asymptotic)
    #[command(after_help = examples!(
        "distribution --max 2^2048 --tail 1250",
        "distribution --max 1e100 --cost bits --order 2"
    ))]
    Distribution(distribution::Distribution),
    /// The exact histogram of the cost over all pairs up to N
    #[command(after_help = examples!("census --max 1000 --system odd"))]
    Census(integers::Census),
    /// Statistics of the cost on random pairs up to N
    #[command(after_help = examples!("sample --max 2^256 --count 1000 --seed 7"))]
    Sample(integers::Sample),
    /// The digits and the total cost of the algorithm on one pair
    #[command(after_help = examples!("run 1071 462", "run 13 34 --system centered --cost bits"))]
    Run(integers::Run),
    /// The paper's claims against the operator; exits 1 if one fails
    #[command(after_help = examples!("check --digits 12"))]
    Check(check::Check),
    /// λ, Λ, σ or the dimension over a range or a grid, as streamed CSV
    #[command(after_help = examples!(
        "sweep lambda --s 1/2..2:7 --digits 10",
        "sweep pressure --s 1..2:3 --s-imag 0..1:3 --digits 10",
        "sweep lambda --s 1 --s-imag 0..20:101 --double",
        "sweep sigma --w -1..1:5 --cost bits --digits 10"
    ))]
    Sweep(Box<sweep::Sweep>),
    /// A labelled figure, as SVG
    #[command(subcommand)]
    Plot(crate::plot::Plot),
    /// A completion script for a shell
    #[command(after_help = examples!("completions bash --output ruelle.bash"))]
    Completions { shell: clap_complete::Shell },
}

pub fn grammar() -> clap::Command {
    with_examples(Cli::command().mut_subcommand("plot", with_examples))
}

/// Lists the first example of each subcommand.
fn with_examples(command: clap::Command) -> clap::Command {
    let mut text = "Examples:".to_owned();
    for sub in command.get_subcommands() {
        let help = sub.get_after_help().map(ToString::to_string);
        let first = help.iter().flat_map(|help| help.lines().nth(1));
        text.extend(first.map(|line| format!("\n{line}")));
    }
    command.after_help(text)
}

/// Returns the failure, if any, that is to be reported once the results are safely written.
pub fn run(cli: &Cli, call: Call, output: &mut Output) -> Outcome<Option<Failure>> {
    let (common, format) = (&cli.common, cli.common.format);
    if Model::varied(common)?.is_some() && !matches!(cli.command, Command::Sweep(_)) {
        return refuse("only `sweep` takes a range for --set; give one value");
    }
    let command: &dyn Compute = match &cli.command {
        Command::Constants(command) => command,
        Command::Eigenvalue(command) => command,
        Command::Pressure(command) => command,
        Command::Sigma(command) => command,
        Command::Spectrum(command) => command,
        Command::Eigenfunction(command) => command,
        Command::Dimension(command) => command,
        Command::Determinant(command) => command,
        Command::Zero(command) => command,
        Command::Zeros(command) => command,
        Command::Trace(command) => command,
        Command::Dirichlet(command) => command,
        Command::Resolvent(command) => command,
        Command::Cumulants(command) => command,
        Command::Covariance(command) => command,
        Command::Rate(command) => command,
        Command::Distribution(command) => command,
        Command::Check(command) => command,
        Command::Census(command) => command,
        Command::Sample(command) => command,
        Command::Run(command) => command,
        Command::Sweep(sweep) if format.is_none_or(|format| format == Format::Csv) => {
            let job = Job::new(common, call)?;
            let shortfall = sweep.stream(&job, output)?;
            caveat(sweep.as_ref(), &job).inspect(|note| job.meter.aside(|| tell("note", note)));
            return Ok(shortfall.map(Failure::Short));
        }
        Command::Sweep(command) => command.as_ref(),
        Command::Plot(_) | Command::Completions { .. } if format.is_some() => {
            return refuse("this command has a format of its own; leave out --format");
        }
        Command::Plot(plot) => {
            let svg = plot.draw(&Job::new(common, call)?)?;
            return output.write(&svg).map(|()| None);
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut grammar(), "ruelle", &mut script);
            let script = String::from_utf8_lossy(&script);
            return output.write(&script).map(|()| None);
        }
    };
    let format = format.unwrap_or(Format::Text);
    // The job ends here, and its progress bar is erased before anything is printed.
    let (text, report) = render(command, Job::new(common, call)?, format)?;
    output.write(&text)?;
    if matches!(format, Format::Csv | Format::Bfile) {
        report.notes.iter().for_each(|note| tell("note", note));
    }
    Ok(report.shortfall.map(Failure::Short))
}

fn render(command: &dyn Compute, job: Job, format: Format) -> Outcome<(String, Report)> {
    let heading = &job.heading;
    let render = match format {
        Format::Text => text::render,
        Format::Json => json::render,
        Format::Csv => csv::render,
        Format::Latex => latex::render,
        Format::Bfile if heading.proof && command.is_one_real() => {
            let text = bfile::render(heading.digits, |digits| command.compute(&job, digits))?;
            let notes = Vec::from_iter(caveat(command, &job));
            return Ok((
                text,
                Report {
                    notes,
                    ..Report::default()
                },
            ));
        }
        Format::Bfile => return refuse(bfile::ONE_VALUE),
    };
    let mut report = command.compute(&job, heading.digits)?.with_zeros_noted();
    report.notes.extend(caveat(command, &job));
    Ok((render(heading, &report), report))
}

fn caveat(command: &dyn Compute, job: &Job) -> Option<String> {
    let system = command
        .rests_on_the_images()
        .then(|| job.transfer.system())?;
    let caveat = system.caveat()?;
    Some(format!("The numbers are those of the operator. {caveat}"))
}

#[test]
fn the_grammar_is_consistent() {
    grammar().debug_assert();
}
