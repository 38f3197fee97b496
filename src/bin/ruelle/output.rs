//! Where results go: standard output, or a file that is replaced whole or not at all.

use crate::failure::{Failure, Outcome};
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf, is_separator};
use tempfile::NamedTempFile;

/// The directories that list this process's open files.
const DESCRIPTORS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
const MOST_LINKS: usize = 40;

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

    fn file(given: &Path) -> io::Result<Self> {
        let appending = || File::options().append(true).open(given);
        let path = match follow(given)? {
            Target::Descriptor(number) => {
                return Ok(Self::Stream(match number.to_str() {
                    Some("1") => Box::new(io::stdout()),
                    Some("2") => Box::new(io::stderr()),
                    _ => Box::new(appending()?),
                }));
            }
            Target::File(path) => path,
        };
        match appending() {
            // A device or a pipe must not be renamed over.
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Stream(Box::new(file))),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => {}
        }
        // The full message would name the temporary file.
        draft(&path).map_err(|error| error.kind())?;
        let text = String::new();
        Ok(Self::File { path, text })
    }

    /// Whether finishing would replace the file at `other`.
    pub fn replaces(&self, other: &Path) -> bool {
        matches!(self, Self::File { path, .. } if other.canonicalize().is_ok_and(|other| other == *path))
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
                keep_owner(draft.as_file(), &old);
                draft.as_file().set_permissions(old.permissions())?;
            }
            draft.as_file().sync_all()?;
            draft.persist(&path).map_err(|failed| failed.error)?;
        }
        Ok(())
    }
}

/// What a path names, once its links are followed.
enum Target {
    /// A file that the shell has opened, as `/dev/stdout` is. It may hold text that must stay.
    Descriptor(OsString),
    /// A file that need not exist yet. The links to it stay as they are.
    File(PathBuf),
}

fn follow(given: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(given)?;
    for _ in 0..MOST_LINKS {
        let (Some(directory), Some(name), false) = (
            path.parent(),
            path.file_name(),
            path.to_string_lossy().ends_with(is_separator),
        ) else {
            return Err(io::ErrorKind::IsADirectory.into());
        };
        let directory = directory
            .canonicalize()
            .map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => io::Error::other("its directory does not exist"),
                _ => error,
            })?;
        let is_own = |list| {
            Path::new(list)
                .canonicalize()
                .is_ok_and(|own| own == directory)
        };
        if DESCRIPTORS.into_iter().any(is_own) {
            return Ok(Target::Descriptor(name.into()));
        } else if directory.starts_with("/proc") && directory.ends_with("fd") {
            // That of another process has no number here.
            return Ok(Target::Descriptor(OsString::new()));
        }
        match fs::read_link(directory.join(name)) {
            Ok(next) => path = directory.join(next),
            Err(_) => return Ok(Target::File(directory.join(name))),
        }
    }
    Err(io::Error::other("its links run in a circle"))
}

/// Only a privileged user may give a file away; anyone else keeps what can be kept.
#[cfg(unix)]
fn keep_owner(draft: &File, old: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(draft, Some(old.uid()), None);
    let _ = fchown(draft, None, Some(old.gid()));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &fs::Metadata) {}

/// A temporary file beside `path`, since renaming is atomic only within one file system.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    // Created like any other file: the default would be readable by its owner alone.
    tempfile::Builder::new()
        .prefix(".ruelle")
        .make_in(path.parent().unwrap_or(path), |name| File::create_new(name))
}
