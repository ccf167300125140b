//! A face model: a folder of CSVs with one mesh, a mean face, and each numbered face's offsets from it.

use crate::error::{Error, Result, refuse};
use crate::import::io::file;
use crate::import::io::text::{self, NumberReader};
use crate::scene::{Mesh, Winding, limits};
use glam::{DVec3, Vec3};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct FaceFolder {
    folder: PathBuf,
    pub mean: Mesh,
    /// By face, from face 1: what its shape's offsets, and its colour's, are multiplied by.
    weights: [Vec<[f64; 1]>; 2],
    pub notes: Vec<String>,
}

/// The numbers of the faces that a folder holds, without the mean.
pub fn available_faces(folder: &Path) -> Vec<u32> {
    let number = |name: &str| name.strip_prefix("sh_")?.strip_suffix(".csv")?.parse().ok();
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut numbers: Vec<u32> = entries
        .filter_map(|entry| number(&entry.file_name().to_string_lossy().to_lowercase()))
        .filter(|&number| number > 0)
        .collect();
    numbers.sort_unstable();
    numbers
}

/// A row's cells. A comma separates them only where nothing else does, and never inside quotes.
fn cells(line: &str, columns: usize) -> Vec<&str> {
    let fallback =
        if line.contains(',') && (columns > 1 || line.contains('.') || line.ends_with(',')) { ',' } else { ' ' };
    let is_spaced = columns > 1
        && line.split(' ').filter(|word| !word.is_empty()).count() == columns
        && !line.contains(", ")
        && !line.contains(" ,");
    let separator = [';', '\t', '|'].into_iter().find(|&separator| line.contains(separator)).unwrap_or(if is_spaced {
        ' '
    } else {
        fallback
    });
    let mut is_quoted = false;
    let split = line.split(|letter: char| {
        is_quoted ^= letter == '"';
        letter == separator && !is_quoted
    });
    let mut cells: Vec<&str> = split.map(text::unquote).filter(|cell| separator != ' ' || !cell.is_empty()).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Rows of `N` numbers, each passed by `check`.
fn read_table<const N: usize>(
    folder: &Path,
    name: &str,
    notes: &mut Vec<String>,
    check: impl Fn(f64) -> Result<f64>,
) -> Result<Vec<[f64; N]>> {
    let Some(path) = file::entry_ignoring_case(folder, name) else {
        return Err(Error::new(format!("{name} is missing from this face model")).in_file(folder));
    };
    let (text, mut numbers, mut rows) = (text::read(&path, notes)?, NumberReader::default(), Vec::new());
    for (line, number) in text.lines().zip(1..) {
        let cells = cells(line.split("# ").next().unwrap_or_default().trim_matches(' '), N);
        let mut read_row = || {
            // A spreadsheet's `#N/A` is a lost value. Skipping it would give every later row the wrong number.
            if rows.is_empty() && !cells.iter().any(|cell| numbers.one(cell).is_ok() || cell.starts_with('#')) {
                notes.push(format!("{name}:{number}: a heading was skipped"));
                return Ok(());
            }
            if cells.len() != N {
                refuse!("expected {N} numbers in the row, and found {}", cells.len());
            }
            let mut row = [0.0; N];
            for (value, cell) in row.iter_mut().zip(&cells) {
                *value = check(numbers.one(cell)?)?;
            }
            rows.push(row);
            limits::MODEL_TRIANGLES.check(rows.len())
        };
        if !cells.is_empty() {
            read_row().map_err(|error| error.on_line(number).in_file(&path))?;
        }
    }
    numbers.add_notes(notes);
    if rows.is_empty() {
        return Err(Error::new("there are no rows of numbers in it").in_file(&path));
    }
    Ok(rows)
}

/// One vector for each vertex, times `factor`.
fn read_vectors(
    folder: &Path,
    name: &str,
    expected: Option<usize>,
    factor: f64,
    notes: &mut Vec<String>,
) -> Result<Vec<Vec3>> {
    let rows = read_table(folder, name, notes, |value| text::coordinate(value * factor))?;
    if let Some(expected) = expected.filter(|&expected| expected != rows.len()) {
        return Err(
            Error::new(format!("it has {} rows, and sh_000.csv has {expected}", rows.len())).in_file(folder.join(name))
        );
    }
    Ok(rows.into_iter().map(|row| DVec3::from_array(row).as_vec3()).collect())
}

impl FaceFolder {
    pub fn read(folder: &Path) -> Result<Self> {
        let mut files = std::fs::read_dir(folder).into_iter().flatten().flatten();
        if !files.any(|entry| file::extension(&entry.path()) == "csv") {
            let cause = "this folder is no face model, which would have sh_000.csv; name one scene or model in it";
            return Err(Error::new(cause).in_file(folder));
        }
        let notes = &mut Vec::new();
        let positions = read_vectors(folder, "sh_000.csv", None, 1.0, notes)?;
        let index = |value: f64| match value.fract() == 0.0 && (1.0..=positions.len() as f64).contains(&value) {
            true => Ok(value - 1.0),
            false => {
                refuse!("the triangle uses vertex {value}, but the vertices are numbered 1 to {}", positions.len())
            }
        };
        let triangles = read_table(folder, "mesh.csv", notes, index)?
            .into_iter()
            .map(|row| row.map(|vertex| vertex as u32))
            .collect();
        let colors = read_vectors(folder, "tx_000.csv", Some(positions.len()), 1.0 / 255.0, notes)?;
        let weights = [
            read_table(folder, "sh_ev.csv", notes, text::coordinate)?,
            read_table(folder, "tx_ev.csv", notes, text::coordinate)?,
        ];
        let mean = Mesh { positions, colors, triangles: Arc::new(triangles), winding: Winding::Cw, ..Mesh::default() };
        Ok(Self { folder: folder.to_owned(), mean, weights, notes: std::mem::take(notes) })
    }

    /// Face 0 is the mean.
    pub fn face(&self, number: u32, notes: &mut Vec<String>) -> Result<Mesh> {
        let mut face = self.mean.clone();
        let Some(row) = number.checked_sub(1) else { return Ok(face) };
        for ((prefix, unit, values), weights) in
            [("sh", 1.0, &mut face.positions), ("tx", 1.0 / 255.0, &mut face.colors)].into_iter().zip(&self.weights)
        {
            let Some([weight]) = weights.get(row as usize) else {
                return Err(Error::new(format!("{prefix}_ev.csv has no row for face {number}")).in_file(&self.folder));
            };
            let offsets = read_vectors(
                &self.folder,
                &format!("{prefix}_{number:03}.csv"),
                Some(values.len()),
                weight * unit,
                notes,
            )?;
            values.iter_mut().zip(offsets).for_each(|(value, offset)| *value += offset);
        }
        Ok(face)
    }
}

/// The weighted sum of three faces of one model.
pub fn blend(faces: [&Mesh; 3], weights: Vec3) -> Mesh {
    let sum = |list: fn(&Mesh) -> &Vec<Vec3>| {
        let [a, b, c] = faces.map(list);
        a.iter().zip(b).zip(c).map(|((a, b), c)| a * weights.x + b * weights.y + c * weights.z).collect()
    };
    let first = faces[0];
    Mesh {
        positions: sum(|face| &face.positions),
        colors: sum(|face| &face.colors),
        uvs: first.uvs.clone(),
        triangles: first.triangles.clone(),
        winding: first.winding,
        ..Mesh::default()
    }
}
