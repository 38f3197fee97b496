//! Where the results go: a stream, or a file that is replaced whole or not at all.

use super::console::{Console, Exit};
use same_file::Handle;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub enum Output {
    Standard,
    /// A device, a pipe, or a file that the shell has opened. It is appended to.
    Stream(File),
    /// A regular file with its links resolved, and the owner and permissions that it is to have.
    File(PathBuf, Box<Metadata>),
}

impl Output {
    /// Refuses a file that cannot be written before the work, and not after it.
    pub fn open(path: Option<&Path>, system_file: Option<&Path>) -> Result<Self, Exit> {
        let Some(path) = path.filter(|path| !matches!(path.to_str(), Some("-" | "/dev/stdout")))
        else {
            return Ok(Self::Standard);
        };
        let refusal = |cause: &dyn std::fmt::Display| {
            let path = path.display();
            Exit::Refused(format!(
                "cannot write `{path}`: {cause}; choose another file for --output"
            ))
        };
        match Self::classify(path).map_err(|cause| refusal(&cause))? {
            Self::File(path, _)
                if system_file
                    .and_then(|file| file.canonicalize().ok())
                    .as_ref()
                    == Some(&path) =>
            {
                Err(refusal(&"it is the system file"))
            }
            output => Ok(output),
        }
    }

    fn classify(path: &Path) -> io::Result<Self> {
        let existed = path.exists();
        let file = File::options().append(true).create(true).open(path)?;
        let metadata = file.metadata()?;
        let handle = Some(Handle::from_file(file.try_clone()?)?);
        let is_descriptor = path.starts_with("/dev/fd") || path.starts_with("/proc");
        if handle == Handle::stdout().ok() {
            return Ok(Self::Standard);
        } else if !metadata.is_file() || is_descriptor || handle == Handle::stderr().ok() {
            return Ok(Self::Stream(file));
        }
        let path = path.canonicalize()?;
        if !existed {
            fs::remove_file(&path)?;
        }
        Ok(Self::File(path, metadata.into()))
    }

    pub fn is_stream(&self) -> bool {
        !matches!(self, Self::File(..))
    }

    /// Appends to a stream, or replaces a file. Results that the file does not take are printed.
    pub fn write(&mut self, text: &str, console: &mut Console) -> Result<(), Exit> {
        match self {
            Self::Standard => console.print(text)?,
            Self::Stream(stream) => stream.write_all(text.as_bytes())?,
            Self::File(path, like) => {
                if let Err(cause) = replace(path, like, text) {
                    console.print(text)?;
                    return Err(Exit::Failed(format!(
                        "cannot write `{}`: {cause}; the results went to standard output",
                        path.display()
                    )));
                }
            }
        }
        Ok(())
    }

    /// Writes the results of an interrupted job, and returns where they are. They never replace a
    /// file, but go into a new one beside it.
    pub fn write_partial(&mut self, text: &str, console: &mut Console) -> Result<String, Exit> {
        if let Self::File(path, like) = self {
            match draft(path, like, text).and_then(|draft| Ok(draft.keep()?)) {
                Ok((_, kept)) => return Ok(format!("`{}`", kept.display())),
                Err(_) => *self = Self::Standard,
            }
        }
        self.write(text, console)?;
        Ok(if matches!(self, Self::Standard) {
            "standard output"
        } else {
            "the output"
        }
        .into())
    }
}

fn replace(path: &Path, like: &Metadata, text: &str) -> io::Result<()> {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    match draft(path, like, text).and_then(|draft| Ok(draft.persist(path)?)) {
        // A mounted file, or one in a folder that the user may not change, cannot be renamed over.
        Err(error)
            if matches!(
                error.kind(),
                PermissionDenied | ReadOnlyFilesystem | ResourceBusy
            ) =>
        {
            fs::write(path, text)
        }
        outcome => outcome.map(drop),
    }
}

/// Writes `text` to a new file beside `path`. Only its owner can read it until it has the owner and
/// the permissions of `like`.
fn draft(path: &Path, like: &Metadata, text: &str) -> io::Result<NamedTempFile> {
    let name: String = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .chars()
        .take(50)
        .collect();
    let folder = path.parent().unwrap_or(path);
    let mut draft = NamedTempFile::with_prefix_in(name + ".partial-", folder)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(draft.as_file(), Some(like.uid()), Some(like.gid()))?;
    }
    draft.as_file().set_permissions(like.permissions())?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    Ok(draft)
}
