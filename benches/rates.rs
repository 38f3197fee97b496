//! The rates of the kernel's main loops, how near whole jobs come to them, and how well those are forecast.
//!
//!     cargo bench --features probe --bench rates

use ruelle::Kernel;
use ruelle::frontend::{Monitor, Request, Setup};
use ruelle::probe::{self, LOOPS};
use std::time::Instant;

const REFLECTIONS: &str = "--system examples/systems/three-reflections.toml";
const ROSEN: &str = "--system examples/systems/rosen-4.toml";
const STATES_24: &str =
    "--quotients 1,2 --forbid '1 1 2 2 1 2 1 1, 2 1 2 2 2 1 1 2, 1 2 1 2 1 1 1 1, 2 2 2 1 2 1 2'";

/// Each is a request, and the options of its system.
const JOBS: [[&str; 2]; 16] = [
    ["constants delta2 -d 100", ""],
    ["constants delta2 -d 1000", ""],
    ["constants delta2 -d 3000", ""],
    ["eigenvalue --s 2 -d 100", ""],
    ["zeros --re 0.1..0.6 --im 6..11 -d 25", ""],
    ["plot zeros --re 0..0.35 --im 0..100", REFLECTIONS],
    ["plot zeros --re 0..0.35 --im 0..600", REFLECTIONS],
    ["zeros --re 0.05..0.35 --im 1..100 -d 8", REFLECTIONS],
    ["zeros --re 0.1..0.35 --im 1000..1010 -d 8", REFLECTIONS],
    [
        "zeros --re 0.02..0.25 --im 0.1..40 -d 8",
        "--system schottky:7,7,7",
    ],
    ["zero --near 0.0832219+4.1569156i", REFLECTIONS],
    ["zero --near 0.9", ROSEN],
    ["zeros --re 0.9..1.1 --im=-0.1..0.1", "--system lueroth"],
    ["spectrum --count 4", STATES_24],
    ["dimension -d 20", "--quotients 1,2 --forbid WORDS"],
    ["dimension -d 128", "--system apollonian"],
];

type Steps = [f64; LOOPS.len()];

/// The seconds of a job, and the steps of each loop in it.
fn measure(job: impl FnOnce()) -> (f64, Steps) {
    let (start, before) = (Instant::now(), probe::steps());
    job();
    let (seconds, after) = (start.elapsed().as_secs_f64(), probe::steps());
    (
        seconds,
        std::array::from_fn(|k| (after[k] - before[k]) as f64),
    )
}

/// Steps a second of each loop alone, at its best of a few runs.
fn rates() -> Steps {
    std::array::from_fn(|k| {
        let runs = (0..9).map(|_| measure(|| probe::run_alone(k)));
        runs.map(|(seconds, steps)| steps[k] / seconds)
            .fold(0.0, f64::max)
    })
}

/// Scattered words of 15 letters, whose graph has several hundred states.
fn words() -> String {
    let word = |k: u32| {
        let letters = (0..15)
            .map(|place| (1 + (k.wrapping_mul(2_654_435_761) >> (place + 9) & 1)).to_string());
        Vec::from_iter(letters).join(" ")
    };
    format!("'{}'", Vec::from_iter((1..=60).map(word)).join(","))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()?;
    println!(
        "| a second | {} |\n|---|---|---|---|---|",
        LOOPS.join(" | ")
    );
    let mut fastest = Steps::default();
    for kernel in Kernel::available().into_iter().rev() {
        kernel.select()?;
        fastest = rates();
        println!(
            "| {kernel} | {} |",
            fastest.map(|rate| format!("{rate:.1e}")).join(" | ")
        );
    }
    println!("\n| job | time | forecast | at the kernel's rates |\n|---|---|---|---|");
    for [request, system] in JOBS {
        let split =
            |line: &str| shlex::split(&line.replace("WORDS", &words())).ok_or("open quotes");
        let (setup, job) = (
            Setup::parse(split(system)?)?,
            Request::parse(split(request)?)?,
        );
        let forecast = job.forecast(&setup.clone().open(None)?, &Monitor::default())?;
        let session = setup.open(None)?;
        let (seconds, steps) =
            measure(|| assert!(job.answer(&session, &Monitor::default()).is_ok()));
        let shares: Steps = std::array::from_fn(|k| 100.0 * steps[k] / fastest[k] / seconds);
        println!(
            "| `{request} {system}` | {seconds:.3} s | {:.3} s | {} = {:.0}% |",
            forecast.time().as_secs_f64(),
            shares.map(|share| format!("{share:.0}")).join(" + "),
            shares.iter().sum::<f64>()
        );
    }
    Ok(())
}
