//! The ways a run ends early, with their messages and exit codes.

use crate::format::escape;
use std::io::{self, Write};

pub type Outcome<T> = Result<T, Failure>;

pub enum Failure {
    /// The input is refused: exit 2.
    Refused(String),
    /// The work fell short: exit 1.
    Short(String),
    /// Help, the version, or a mistake in the use of the options.
    Usage(clap::Error),
    /// The reader has gone, which is no fault.
    ClosedPipe,
}

impl Failure {
    /// Tells what went wrong, and returns the exit code.
    pub fn exit(self) -> u8 {
        let (code, message) = match self {
            Self::Refused(message) => (2, message),
            Self::Short(message) => (1, message),
            Self::ClosedPipe => return 0,
            Self::Usage(error) => {
                let _ = error.print();
                return if error.use_stderr() { 2 } else { 0 };
            }
        };
        tell("error", &message);
        code
    }
}

pub fn refuse<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Failure::Refused(message.into()))
}

/// Writes to standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn tell(label: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{label}: {}", escape::visible(message));
}

impl From<ruelle::Error> for Failure {
    fn from(error: ruelle::Error) -> Self {
        if error.is_refusal() {
            Self::Refused(error.to_string())
        } else {
            Self::Short(error.to_string())
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Short(format!(
                "the results could not be written ({error}); send them somewhere else"
            )),
        }
    }
}
