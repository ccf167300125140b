//! A zip of a model and its textures. It is read in memory: nothing is written, and no name in it reaches the disk.

use super::{Source, file};
use crate::error::{Error, Result, refuse};
use crate::scene::limits;
use std::cell::{Cell, RefCell};
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use zip::ZipArchive;
use zip::result::ZipError;

pub struct Archive {
    path: PathBuf,
    zip: RefCell<ZipArchive<Cursor<Vec<u8>>>>,
    /// Each entry's path, with forward slashes.
    names: Vec<String>,
    /// The entries of each file name, in lower case.
    by_file_name: foldhash::HashMap<String, Vec<usize>>,
    unpacked_bytes: Cell<u64>,
}

fn explained(error: ZipError) -> Error {
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => Error::new("it is locked with a password"),
        ZipError::InvalidArchive(_) | ZipError::Io(_) => Error::new("the zip is damaged or cut short"),
        _ => Error::new("it is packed in a way that is not read; unpack the zip first"),
    }
}

/// In lower case, with `.` and `..` followed.
fn folders_and_name(path: &str) -> Vec<String> {
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")) {
        if part == ".." { drop(parts.pop()) } else { parts.push(part.to_lowercase()) }
    }
    parts
}

impl Archive {
    pub fn open(path: &Path) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(file::read(path)?)).map_err(explained)?;
        let names: Vec<String> = zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")).collect();
        let mut by_file_name = foldhash::HashMap::<_, Vec<_>>::default();
        for (entry, name) in names.iter().enumerate().filter(|(_, name)| !name.ends_with('/')) {
            by_file_name.entry(folders_and_name(name).pop().unwrap_or_default()).or_default().push(entry);
        }
        Ok(Self { path: path.to_owned(), zip: RefCell::new(zip), names, by_file_name, unpacked_bytes: Cell::new(0) })
    }

    fn source(&self, entry: usize) -> Source<'_> {
        let path = format!("{}/{}", self.path.display(), self.names[entry]).into();
        Source { path, entry: Some((self, entry)) }
    }

    /// Of the format that holds most, the largest.
    pub fn model(&self, notes: &mut Vec<String>) -> Result<Source<'_>> {
        let formats = file::MODEL_EXTENSIONS.split(|extension| *extension == "zip").next().unwrap_or_default();
        let rank = |entry: usize| {
            let (name, zip) = (&self.names[entry], self.zip.borrow());
            // macOS packs a hidden twin of every file.
            let is_hidden = name.rsplit('/').next()?.starts_with('.') || name.contains("__MACOSX/");
            let format = formats.iter().position(|format| *format == file::extension(name.as_ref()))?;
            let size = zip.by_index_data(entry).ok()?.size();
            (!is_hidden && !name.ends_with('/')).then_some((format, std::cmp::Reverse(size), entry))
        };
        let models: Vec<_> = (0..self.names.len()).filter_map(rank).collect();
        let Some(&(.., entry)) = models.iter().min() else {
            match self.names.iter().find(|name| file::extension(name.as_ref()) == "zip") {
                Some(inner) => refuse!("it holds no model but another zip, {inner}; unpack the outer one first"),
                None => refuse!("it holds no model of a kind that is read: {}", formats.join(", ")),
            }
        };
        if models.len() > 1 {
            notes.push(format!("it holds {} models; {} is shown", models.len(), self.names[entry]));
        }
        Ok(self.source(entry))
    }

    /// The entry that `reference` leads to from the folder of entry `from`; or else the one of that name whose path
    /// ends most like it, and is nearest.
    pub(super) fn find(&self, from: usize, reference: &str, notes: &mut Vec<String>) -> Option<Source<'_>> {
        let wanted = folders_and_name(&format!("{}/../{reference}", self.names[from]));
        let likeness = |entry: &usize| {
            let parts = folders_and_name(&self.names[*entry]);
            let same_end = parts.iter().rev().zip(wanted.iter().rev()).take_while(|(one, other)| one == other).count();
            (parts == wanted, same_end, parts.iter().zip(&wanted).take_while(|(one, other)| one == other).count())
        };
        let entry = self.by_file_name.get(wanted.last()?)?.iter().copied().max_by_key(likeness)?;
        if !likeness(&entry).0 {
            notes.push(format!("\"{reference}\" was found as {}", self.names[entry]));
        }
        Some(self.source(entry))
    }

    pub(super) fn unpack(&self, entry: usize) -> Result<Vec<u8>> {
        let mut zip = self.zip.borrow_mut();
        let packed = zip.by_index(entry).map_err(explained)?;
        let size = packed.size();
        limits::UNPACKED_BYTES.check(self.unpacked_bytes.get().saturating_add(size))?;
        limits::check_memory(2 * size)?;
        self.unpacked_bytes.update(|total| total + size);
        let mut bytes = Vec::with_capacity(size as usize);
        // Its stated size is what was checked, so no more is taken.
        match packed.take(size + 1).read_to_end(&mut bytes) {
            Ok(count) if count as u64 == size => Ok(bytes),
            _ => refuse!("the zip is damaged or cut short"),
        }
    }
}
