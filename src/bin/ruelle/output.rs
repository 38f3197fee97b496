//! Where results go: standard output, or a file that is replaced whole or not at all.

use crate::failure::{Failure, Outcome};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf, is_separator};
use tempfile::NamedTempFile;

pub enum Output {
    Stream(Box<dyn Write>),
    /// The text waits in memory, so that an interrupted run leaves no stray file.
    File {
        path: PathBuf,
        text: String,
    },
}

impl Output {
    /// Refuses a file that cannot be written now, and not after the work.
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        match path.filter(|path| *path != Path::new("-")) {
            None => Ok(Self::Stream(Box::new(io::stdout()))),
            Some(path) => Self::file(path).map_err(|error| {
                Failure::Refused(format!(
                    "cannot write `{}`: {error}; choose another file for --output",
                    path.display()
                ))
            }),
        }
    }

    fn file(path: &Path) -> io::Result<Self> {
        let path = match File::options().append(true).open(path) {
            // A device or a pipe must not be renamed over.
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Stream(Box::new(file))),
            // A link stays, and its target is replaced.
            Ok(_) => path.canonicalize()?,
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            Err(error) if path.to_string_lossy().ends_with(is_separator) => return Err(error),
            Err(_) => std::path::absolute(path)?,
        };
        draft(&path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => io::Error::other("its directory does not exist"),
            // The full message would name the temporary file.
            kind => kind.into(),
        })?;
        let text = String::new();
        Ok(Self::File { path, text })
    }

    pub fn write(&mut self, more: &str) -> Outcome<()> {
        match self {
            Self::Stream(stream) => {
                stream.write_all(more.as_bytes())?;
                stream.flush()?;
            }
            Self::File { text, .. } => text.push_str(more),
        }
        Ok(())
    }

    pub fn finish(self) -> Outcome<()> {
        if let Self::File { path, text } = self {
            let mut draft = draft(&path)?;
            draft.write_all(text.as_bytes())?;
            if let Ok(old) = fs::metadata(&path) {
                draft.as_file().set_permissions(old.permissions())?;
            }
            draft.as_file().sync_all()?;
            draft.persist(&path).map_err(|failed| failed.error)?;
        }
        Ok(())
    }
}

/// A temporary file beside `path`, since renaming is atomic only within one file system.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    // Created like any other file: the default would be readable by its owner alone.
    tempfile::Builder::new()
        .prefix(".ruelle")
        .make_in(path.parent().unwrap_or(path), |name| File::create_new(name))
}
