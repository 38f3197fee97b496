//! System files: a system, and perhaps a cost, in TOML.

mod constants;
mod document;
mod keys;
mod plane;
mod tables;

use std::{fs::File, io::Read, path::Path, str::FromStr};

use self::document::Document;

use super::{Cost, System};
use crate::{Error, Result, limits};

/// The newest format that is read. All are read alike, so a file need not state its own.
const FORMAT: u64 = 2;

/// A system, and perhaps a cost, read from TOML. The format is described in `docs/system-files.md`.
///
/// Decimals are read exactly. A mistake is an [`Error::File`], with its line.
///
/// ```
/// let file: ruelle::SystemFile = r#"
///     name = "2-continued"
///     interval = [0, 1]
///
///     [[family]]
///     map = "2/(m + x)"
///     first = 2
/// "#.parse()?;
/// assert_eq!(file.system().name(), "2-continued");
/// assert!(file.cost().is_none());
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SystemFile {
    system: System,
    cost: Option<Cost>,
    redefined: Vec<String>,
}

impl SystemFile {
    /// Reads the file at `path`, as [`from_bytes`](Self::from_bytes) does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &[])
    }

    /// Reads the file at `path`, with other values for some names of its `[let]`.
    pub fn read_with(path: impl AsRef<Path>, settings: &[(&str, &str)]) -> Result<Self> {
        Self::from_bytes_with(&read_bytes(path.as_ref(), "a TOML file")?, settings)
    }

    /// Reads UTF-8, or UTF-16 with its byte-order mark, with any line ends. Comments may be in
    /// Latin-1 or another code page.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_bytes_with(bytes, &[])
    }

    /// The same, with other values for some names of its `[let]`.
    ///
    /// ```
    /// let text = "interval = [0, \"a\"]\n[let]\na = 1\n[[branch]]\nmap = \"x/3\"";
    /// let file = ruelle::SystemFile::from_bytes_with(text.as_bytes(), &[("a", "5/2")])?;
    /// assert_eq!(file.system().interval()[1].to_string(), "5/2");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn from_bytes_with(bytes: &[u8], settings: &[(&str, &str)]) -> Result<Self> {
        check_size(bytes.len())?;
        Self::from_text(&encoding_rs::UTF_8.decode(bytes).0, settings)
    }

    /// The system, whose hypotheses have been checked.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The cost, if the file gives one.
    pub fn cost(&self) -> Option<&Cost> {
        self.cost.as_ref()
    }

    /// The built-in constants to which the file's `[let]` gives another value. In a cost or a parameter that is
    /// read apart from the file, they keep their usual one.
    ///
    /// ```
    /// let text = "interval = [0, 1]\n[let]\ne = 3\n[[branch]]\nmap = \"x/e\"";
    /// assert_eq!(text.parse::<ruelle::SystemFile>()?.redefined_constants(), ["e"]);
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn redefined_constants(&self) -> &[String] {
        &self.redefined
    }

    fn from_text(text: &str, settings: &[(&str, &str)]) -> Result<Self> {
        // TOML allows none of these: a mark, the end-of-file sign of DOS, a lone CR, a hard space.
        let text = (text
            .trim_start_matches('\u{feff}')
            .trim_end_matches('\u{1a}'))
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ");
        let document = Document::parse(&text)?;
        let root = document.root();
        // The version comes first: a newer file may well have keys that are unknown here.
        let version = root.count_or("format", FORMAT, u64::MAX)?;
        if version > FORMAT {
            return Err(root.require("format", "1")?.mistake(format!(
                "format {version} is newer than format {FORMAT}, which is read here; upgrade ruelle"
            )));
        }
        let (system, cost, definitions) = match plane::is_plane(root) {
            true => plane::read(root, settings)?,
            false => tables::read(root, settings)?,
        };
        Ok(Self {
            system,
            cost,
            redefined: definitions.redefined(),
        })
    }
}

impl FromStr for SystemFile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        check_size(text.len())?;
        Self::from_text(text, &[])
    }
}

/// The bytes of a file. One byte past the limit is enough to refuse it, even if it has no end.
pub(crate) fn read_bytes(path: &Path, kind: &str) -> Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), limits::TEXT_BYTES as u64 + 1);
    match File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)) {
        Ok(_) => Ok(bytes),
        Err(cause) => Err(Error::Io(format!(
            "cannot read {path:?}: {cause}; give the path of {kind}"
        ))),
    }
}

fn check_size(bytes: usize) -> Result<()> {
    if bytes <= limits::TEXT_BYTES {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "the system file is larger than {} bytes; write long runs of branches as families",
        limits::TEXT_BYTES
    )))
}
