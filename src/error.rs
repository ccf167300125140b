//! The one error type: what went wrong, and in which file and line.

use std::fmt;
use std::path::{Path, PathBuf};

/// A refusal meant for a person to read. It prints as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { file: None, line: None, cause: cause.to_string() }
    }

    /// The innermost place is the most useful one, so a file that is already named stays.
    pub(crate) fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.file.get_or_insert_with(|| file.as_ref().to_owned());
        self
    }

    pub(crate) fn on_line(mut self, line: usize) -> Self {
        if self.file.is_none() {
            self.line.get_or_insert(line);
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// What the window library says, without the source position that it puts ahead of the cause.
pub(crate) fn window_cause(error: impl fmt::Display) -> String {
    error.to_string().rsplit(": ").next().unwrap_or_default().to_owned()
}

/// Returns early with a formatted [`Error`].
macro_rules! refuse {
    ($($cause:tt)*) => { return Err($crate::error::Error::new(format_args!($($cause)*))) };
}
pub(crate) use refuse;
