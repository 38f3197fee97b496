//! What can go wrong, and what to do about it.

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A refusal or a failure. Each message names the cause and a remedy.
///
/// ```
/// let error = "0,5".parse::<ruelle::Exact>().unwrap_err();
/// assert!(error.is_refusal());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text that is not a number, a cost, a system or a set of quotients.
    #[error("{0}")]
    Parse(String),
    /// A request past one of the stated [limits](crate::limits).
    #[error("{0}")]
    Limit(String),
    /// The series over the branches diverges at the given parameters.
    #[error("the series diverges: {0}")]
    Diverges(String),
    /// The parameters lie on a pole of the continued operator.
    #[error("{0}")]
    Pole(String),
    /// The system or the cost breaks a hypothesis of what was asked.
    #[error("{0}")]
    Hypothesis(String),
    /// The request has no meaning for this system or cost.
    #[error("{0}")]
    Unsupported(String),
    /// A mistake in a system file.
    #[error("line {line}: {message}")]
    #[non_exhaustive]
    File {
        /// The line of the mistake, from 1.
        line: usize,
        /// The cause and a remedy.
        message: String,
    },
    /// A file could not be read.
    #[error("{0}")]
    Io(String),
    /// The digits could not be reached, or the proof did not go through.
    #[error("the digits could not be reached: {0}")]
    Unreached(String),
    /// Several eigenvalues share the modulus of the one asked for, as far as can be told.
    #[error("{0}")]
    Tie(String),
    /// The caller cancelled the computation.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// Whether the input was refused, as opposed to a computation that fell short.
    pub fn is_refusal(&self) -> bool {
        !matches!(self, Self::Unreached(_) | Self::Tie(_) | Self::Cancelled)
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}
