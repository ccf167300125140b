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

    /// For where there is little room.
    pub(crate) fn without_folder(&self) -> Self {
        Self { file: self.file.as_deref().and_then(Path::file_name).map(PathBuf::from), ..self.clone() }
    }

    /// The line, if it is in this file.
    pub(crate) fn line_in(&self, file: &str) -> Option<usize> {
        self.line.filter(|_| self.file.as_deref() == Some(Path::new(file)))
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
        match (self.file.as_ref().map(|file| printable(&file.to_string_lossy(), &[])), self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&printable(&self.cause, &['\n']))
    }
}

impl std::error::Error for Error {}

/// Spells out the control characters but those in `kept`. From a file, they could take over a terminal.
pub(crate) fn printable(text: &str, kept: &[char]) -> String {
    let mut plain = String::with_capacity(text.len());
    for letter in text.chars() {
        let turns_text_round = matches!(letter, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if (letter.is_control() || turns_text_round) && !kept.contains(&letter) {
            plain.extend(letter.escape_default());
        } else {
            plain.push(letter);
        }
    }
    plain
}

/// What the window library says, without the source position that it puts ahead of the cause.
pub(crate) fn window_cause(error: impl fmt::Display) -> String {
    error.to_string().rsplit(": ").next().unwrap_or_default().to_owned()
}

/// Returns early with a formatted [`Error`].
macro_rules! refuse {
    ($($cause:tt)*) => { return Err($crate::error::Error::new(format_args!($($cause)*))) };
}
pub(crate) use refuse;
