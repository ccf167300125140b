//! Reading a file with care, writing one whole or not at all, and finding one that another file names.

use crate::error::{Error, Result, refuse};
use crate::scene::limits::{self, Limit};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

/// What a file dialog offers.
pub const MODEL_EXTENSIONS: [&str; 12] =
    ["glb", "gltf", "obj", "dae", "ply", "stl", "off", "in", "comp3811bin", "zip", "zae", "csv"];
pub const IMAGE_EXTENSIONS: [&str; 12] =
    ["png", "jpg", "jpeg", "tga", "bmp", "hdr", "ppm", "pgm", "pnm", "webp", "tif", "tiff"];

pub fn io_error(error: std::io::Error) -> Error {
    match error.kind() {
        std::io::ErrorKind::NotFound => Error::new("no such file or folder"),
        _ => Error::new(error),
    }
}

/// In lower case, without the dot.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Paths are kept as text in a scene.
pub fn absolute_text(path: &Path) -> String {
    // Resolving links first makes `..` mean what the system takes it to mean. Windows would return a `\\?\` path.
    let resolved = path
        .parent()
        .zip(path.file_name())
        .filter(|_| !cfg!(windows))
        .and_then(|(folder, name)| Some(folder.canonicalize().ok()?.join(name)));
    resolved.or_else(|| std::path::absolute(path).ok()).as_deref().unwrap_or(path).to_string_lossy().into_owned()
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_within(path, limits::FILE_BYTES)
}

pub fn read_within(path: &Path, limit: Limit) -> Result<Vec<u8>> {
    let checked_read = || {
        // A pipe or a device could block, or never end.
        let metadata = path.metadata().map_err(io_error)?;
        if !metadata.is_file() {
            refuse!("this is not a regular file");
        }
        limit.check(metadata.len())?;
        with_content(if metadata.len() == 0 { Vec::new() } else { std::fs::read(path).map_err(io_error)? })
    };
    checked_read().map_err(|error| error.in_file(path))
}

/// Refuses what only stands in for a file.
pub fn with_content(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if bytes.iter().all(u8::is_ascii_whitespace) {
        refuse!("the file is empty");
    }
    if bytes.starts_with(b"version https://git-lfs") {
        refuse!("this is a Git LFS pointer, not the file itself; run `git lfs pull` to fetch it");
    }
    Ok(bytes)
}

/// Writes beside `path` and then renames, so that a failure leaves any old file as it was.
pub fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
    let replace = || {
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(std::io::Error::other("this is not a regular file"));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Made as any new file is, so that it gets the usual permissions and not a temporary file's private ones.
        let mut draft =
            tempfile::Builder::new().prefix(".close2gl-").make_in(folder, |draft| std::fs::File::create_new(draft))?;
        let mut buffered = BufWriter::new(draft.as_file_mut());
        write(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.persist(&path).map(drop).map_err(|error| error.error)
    };
    replace().map_err(|error| Error::new(format!("could not write it: {}", io_error(error))).in_file(path))
}

/// The entry of `folder` with this name, in any letter case.
pub fn entry_ignoring_case(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return Some(exact);
    }
    let entries = folder.join(".").read_dir().ok()?.flatten();
    entries
        .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == name.to_lowercase())
        .map(|entry| entry.path())
        .min()
}

/// Finds what a file in `folder` calls `reference`, though it may have been written on another machine: with
/// backslashes, in another letter case, or under folders that are not here. A guess is added to `notes`.
pub fn find_referenced(folder: &Path, reference: &str, notes: &mut Vec<String>) -> Option<PathBuf> {
    let slashed = reference.replace('\\', "/");
    let is_remote = slashed.starts_with("//") && !super::shares::is_chosen(&slashed) || slashed.contains("://");
    if !is_remote && folder.join(reference).exists() {
        return Some(folder.join(reference));
    }
    let parts: Vec<&str> = slashed.split('/').filter(|part| !part.is_empty() && !part.ends_with(':')).collect();
    let follow =
        |parts: &[&str]| parts.iter().try_fold(folder.to_owned(), |path, part| entry_ignoring_case(&path, part));
    let name = *parts.last()?;
    let in_usual_folders = || ["textures", "maps", "images"].into_iter().find_map(|usual| follow(&[usual, name]));
    let found = (parts.len().saturating_sub(16)..parts.len())
        .find_map(|first| follow(&parts[first..]))
        .or_else(in_usual_folders)?;
    notes.push(format!("\"{reference}\" was found as {}", found.strip_prefix(folder).unwrap_or(&found).display()));
    Some(found)
}

/// Has `fill` write a draft, and puts that in place of `folder`, which must be new or empty.
pub fn write_folder(folder: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let failed = |error: std::io::Error| io_error(error).in_file(folder);
    if folder.exists() && folder.read_dir().map_err(failed)?.next().is_some() {
        return Err(Error::new("this folder is not empty; name a new one").in_file(folder));
    }
    let absolute = std::path::absolute(folder).map_err(failed)?;
    let scratch = tempfile::tempdir_in(absolute.parent().unwrap_or(&absolute)).map_err(failed)?;
    let draft = scratch.path().join("draft");
    std::fs::create_dir(&draft).map_err(failed)?;
    fill(&draft)?;
    if folder.exists() {
        std::fs::remove_dir(folder).map_err(failed)?;
    }
    std::fs::rename(draft, folder).map_err(failed)
}
