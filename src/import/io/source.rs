//! A file that a reader is given: on disk, or in an archive. What it refers to is looked for in the same place.

use super::{Archive, file, text};
use crate::error::Result;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Source<'a> {
    /// In an archive, the archive's own path and then the entry's.
    pub path: PathBuf,
    pub(super) entry: Option<(&'a Archive, usize)>,
}

impl Source<'_> {
    pub fn on_disk(path: &Path) -> Self {
        Self { path: path.to_owned(), entry: None }
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        let Some((archive, entry)) = self.entry else { return file::read(&self.path) };
        archive.unpack(entry).and_then(file::with_content).map_err(|error| error.in_file(&self.path))
    }

    pub fn text(&self, notes: &mut Vec<String>) -> Result<String> {
        text::decode(self.bytes()?, notes).map(text::plain_punctuation).map_err(|error| error.in_file(&self.path))
    }

    /// The file that this one calls `reference`. A guess is added to `notes`.
    pub fn find(&self, reference: &str, notes: &mut Vec<String>) -> Option<Self> {
        match self.entry {
            Some((archive, entry)) => archive.find(entry, reference, notes),
            None => file::find_referenced(self.path.parent().unwrap_or(Path::new("")), reference, notes)
                .map(|path| Self::on_disk(&path)),
        }
    }

    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}
