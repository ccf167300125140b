//! Rewrites an OBJ file, a line at a time as tobj asks for it, into the strict form that tobj reads rightly.
//!
//! tobj gets only vertices and faces, and every corner with the same attributes. Materials are kept track of here,
//! and so are line numbers, which tobj does not know.

use crate::error::{Error, Result, refuse};
use crate::import::io::Progress;
use crate::import::io::text::{self, NumberReader};
use crate::scene::limits;
use crate::scene::normals::BY_CREASE;
use std::borrow::Cow;
use std::fmt::Write;
use std::io::{BufRead, Read};

pub struct Face {
    pub corner_count: u32,
    pub material: u32,
    pub smoothing: u32,
}

/// What tobj is not told.
#[derive(Default)]
pub struct Outline {
    pub faces: Vec<Face>,
    /// The first is the empty name, for faces with no material.
    pub material_names: Vec<String>,
    pub libraries: Vec<String>,
    /// Where vertices have a seventh number: each one's alpha, and each corner's vertex.
    pub alphas: Vec<f32>,
    pub corner_vertices: Vec<u32>,
    pub first_unusable_line: Option<usize>,
}

/// Positions, texture coordinates and normals, in the order that a face's corner cites them.
const KINDS: [&str; 3] = ["v", "vt", "vn"];

fn kind_of(keyword: &str) -> Option<usize> {
    KINDS.iter().position(|kind| keyword.eq_ignore_ascii_case(kind))
}

/// Lines with their numbers, joined where a backslash continues one, and without comments.
struct Statements<'a>(std::str::Lines<'a>, usize);

impl<'a> Iterator for Statements<'a> {
    type Item = (usize, Cow<'a, str>);

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.0.next()?.trim_ascii();
        // In a name a `#` may be no comment. Only the material files can tell.
        let is_named =
            line.get(..6).is_some_and(|word| ["usemtl", "mtllib"].iter().any(|key| word.eq_ignore_ascii_case(key)));
        let mut statement = Cow::Borrowed(if is_named { line } else { text::without_comment(line).trim_ascii() });
        self.1 += 1;
        let number = self.1;
        while statement.ends_with('\\') {
            let joined = statement.to_mut();
            joined.pop();
            let Some(line) = self.0.next() else { break };
            joined.extend([" ", text::without_comment(line).trim_ascii()]);
            self.1 += 1;
        }
        Some((number, statement))
    }
}

/// The number of words, if they are all made of digits, points and minus signs alone.
fn plain_word_count(text: &str) -> Option<usize> {
    let (mut count, mut is_plain, mut after_space) = (0, text.len() < 100, true);
    for byte in text.bytes() {
        is_plain &= matches!(byte, b'0'..=b'9' | b'.' | b'-' | b' ');
        count += usize::from(after_space & (byte != b' '));
        after_space = byte == b' ';
    }
    is_plain.then_some(count)
}

pub struct Tidy<'a> {
    statements: Statements<'a>,
    line_count: usize,
    progress: &'a Progress,
    /// The line last handed on, and how much of it has been taken.
    out: String,
    taken: usize,
    line_number: usize,
    /// By kind: in the whole file, and so far.
    totals: [usize; 3],
    seen: [usize; 3],
    has_colors: bool,
    has_alphas: bool,
    is_at_end: bool,
    triangle_count: usize,
    outline: Outline,
    material_numbers: foldhash::HashMap<String, u32>,
    material: u32,
    /// `None` after `s off`, where each face is a group of its own.
    smoothing: Option<u32>,
    smoothing_numbers: foldhash::HashMap<String, u32>,
    numbers: NumberReader,
    /// How often each thing was skipped or made up, and where first.
    repairs: std::collections::BTreeMap<&'static str, (usize, usize)>,
    error: Option<Error>,
}

impl<'a> Tidy<'a> {
    pub fn new(text: &'a str, progress: &'a Progress) -> Result<Self> {
        // A face may cite what comes later, or what never comes, so the totals are needed first.
        let (mut totals, mut has_colors, mut numbers, mut statements) =
            ([0; 3], false, NumberReader::default(), Statements(text.lines(), 0));
        let mut has_alphas = false;
        for (_, statement) in statements.by_ref().filter(|(_, statement)| statement.starts_with(['v', 'V'])) {
            let (keyword, rest) = text::keyword(&statement);
            let Some(kind) = kind_of(keyword) else { continue };
            totals[kind] += 1;
            if kind == 0 && (!has_colors || !has_alphas) {
                let count = plain_word_count(rest).or_else(|| numbers.list(rest).ok().map(<[f64]>::len));
                (has_colors, has_alphas) = (has_colors || count >= Some(6), has_alphas || count == Some(7));
            }
        }
        limits::MODEL_VERTICES.check(totals[0])?;
        Ok(Self {
            statements: Statements(text.lines(), 0),
            line_count: statements.1,
            progress,
            out: String::new(),
            taken: 0,
            line_number: 0,
            totals,
            seen: [0; 3],
            has_colors,
            has_alphas,
            is_at_end: false,
            triangle_count: 0,
            outline: Outline { material_names: vec![String::new()], ..Outline::default() },
            material_numbers: [(String::new(), 0)].into_iter().collect(),
            material: 0,
            smoothing: Some(BY_CREASE),
            smoothing_numbers: Default::default(),
            numbers,
            repairs: Default::default(),
            error: None,
        })
    }

    /// tobj stops at the line that it cannot read, so that is the one last handed on.
    pub fn finish(mut self, tobj_error: Option<&tobj::LoadError>, notes: &mut Vec<String>) -> Result<Outline> {
        if let Some(error) = self.error {
            return Err(error.on_line(self.line_number));
        }
        if let Some(error) = tobj_error {
            return Err(self
                .numbers
                .list(text::keyword(&self.out).1)
                .err()
                .unwrap_or_else(|| Error::new(error))
                .on_line(self.line_number));
        }
        self.numbers.add_notes(notes);
        notes.extend(
            self.repairs.iter().map(|(what, (count, line))| format!("{what} ({count}, the first on line {line})")),
        );
        Ok(self.outline)
    }

    fn note(&mut self, what: &'static str) {
        self.repairs.entry(what).or_insert((0, self.line_number)).0 += 1;
    }

    fn tidy(&mut self, statement: &str) -> Result<()> {
        let (keyword, rest) = text::keyword(statement);
        if let Some(kind) = kind_of(keyword) {
            return self.vertex(kind, rest);
        }
        if matches!(keyword, "f" | "F" | "fo") {
            return self.face(rest);
        }
        match keyword.to_ascii_lowercase().as_str() {
            "" | "o" | "g" | "mg" => {}
            "s" if ["off", "0", "null", ""].contains(&text::unquote(rest).to_ascii_lowercase().as_str()) => {
                self.smoothing = None
            }
            "s" => {
                // From the top down, since the faces' own numbers count up.
                let next = BY_CREASE - 1 - self.smoothing_numbers.len() as u32;
                self.smoothing = Some(*self.smoothing_numbers.entry(rest.to_owned()).or_insert(next));
            }
            "usemtl" => {
                let (name, names) = (text::unquote(rest), &mut self.outline.material_names);
                self.material = *self.material_numbers.entry(name.to_owned()).or_insert_with(|| {
                    names.push(name.to_owned());
                    names.len() as u32 - 1
                });
            }
            "mtllib" => self.outline.libraries.push(rest.to_owned()),
            "l" | "p" => self.note("polylines and points were skipped"),
            _ => self.note("lines that are neither vertices nor faces were skipped"),
        }
        Ok(())
    }

    fn vertex(&mut self, kind: usize, rest: &str) -> Result<()> {
        self.seen[kind] += 1;
        self.out.extend([KINDS[kind], " "]);
        if kind == 0 && self.has_alphas {
            self.outline.alphas.push(self.numbers.list(rest)?.get(6).map_or(1.0, |&alpha| alpha as f32));
        }
        let wanted = [if self.has_colors { 6 } else { 3 }, 2, 3][kind];
        if plain_word_count(rest) == Some(wanted) {
            self.out += rest;
            return Ok(());
        }
        let (values, is_uncolored) = match (kind, self.numbers.list(rest)?) {
            (0, &[x, y, z]) => ([x, y, z, 1.0, 1.0, 1.0], self.has_colors),
            (0, &[x, y, z, w]) if w != 0.0 => ([x / w, y / w, z / w, 1.0, 1.0, 1.0], self.has_colors),
            (0, &[x, y, z, red, green, blue] | &[x, y, z, red, green, blue, _]) => ([x, y, z, red, green, blue], false),
            (1, &[u]) => ([u, 0.0, 0.0, 0.0, 0.0, 0.0], false),
            (1, &[u, v] | &[u, v, _]) => ([u, v, 0.0, 0.0, 0.0, 0.0], false),
            (2, &[x, y, z]) => ([x, y, z, 0.0, 0.0, 0.0], false),
            (_, found) => refuse!("\"{}\" needs {} numbers, and has {}", KINDS[kind], [3, 2, 3][kind], found.len()),
        };
        if is_uncolored {
            self.note("vertices without a colour were made white");
        }
        if kind == 0 && !text::is_usable(glam::DVec3::from_slice(&values)) {
            self.outline.first_unusable_line.get_or_insert(self.line_number);
        }
        values[..wanted].iter().try_for_each(|value| write!(self.out, "{value:e} ")).map_err(Error::new)
    }

    /// A corner's indices from 1, and whether they stand in the file just so. A missing attribute gets the blank one
    /// that follows the file's own.
    fn corner(&mut self, word: &str) -> Result<([usize; 3], bool)> {
        let (mut indices, mut is_plain, mut parts) = ([0; 3], true, word.as_bytes().split(|&byte| byte == b'/'));
        for (kind, index) in indices.iter_mut().enumerate() {
            let (part, total) = (parts.next().unwrap_or_default(), self.totals[kind]);
            let digit = |value: i64, &byte: &u8| {
                (byte.is_ascii_digit() && value < 1 << 40).then(|| value * 10 + i64::from(byte - b'0'))
            };
            let cited = match part.iter().try_fold(0, digit) {
                Some(cited) => cited,
                None => {
                    is_plain = false;
                    let value = self.numbers.one(String::from_utf8_lossy(part).trim_end_matches([',', ';']))?;
                    if value.fract() != 0.0 {
                        refuse!("\"{}\" is not a vertex index", text::excerpt(word));
                    }
                    value as i64
                }
            };
            let absolute = if cited < 0 { self.seen[kind] as i64 + cited + 1 } else { cited };
            *index = absolute as usize;
            if (1..=total as i64).contains(&absolute) || kind > 0 && total == 0 && part.is_empty() {
                continue;
            }
            if kind == 0 {
                refuse!("the face uses vertex {cited}, but the vertices are numbered 1 to {total}");
            }
            (*index, is_plain) = (if total > 0 { total + 1 } else { 0 }, false);
            self.note(["", "corners lack a texture coordinate", "corners lack a normal"][kind]);
        }
        Ok((indices, is_plain && parts.next().is_none()))
    }

    fn face(&mut self, rest: &str) -> Result<()> {
        let mut corner_count = 0;
        self.out += "f";
        for word in rest.split_ascii_whitespace() {
            corner_count += 1;
            self.out.push(' ');
            let corner = self.corner(word)?;
            self.outline.corner_vertices.extend(self.has_alphas.then_some(corner.0[0] as u32 - 1));
            match corner {
                (_, true) => self.out += word,
                (indices, false) => {
                    self.out +=
                        &indices.map(|index| if index > 0 { index.to_string() } else { String::new() }).join("/")
                }
            }
        }
        if corner_count < 3 {
            self.out.clear();
            let kept = self.outline.corner_vertices.len().saturating_sub(corner_count as usize);
            self.outline.corner_vertices.truncate(kept);
            self.note("faces with fewer than three corners were skipped");
            return Ok(());
        }
        let smoothing = self.smoothing.unwrap_or(self.outline.faces.len() as u32);
        self.outline.faces.push(Face { corner_count, material: self.material, smoothing });
        self.triangle_count += corner_count as usize - 2;
        limits::MODEL_TRIANGLES.check(self.triangle_count)
    }

    /// The blank attributes; or, since tobj keeps only the vertices that faces use, a one-corner face for each point.
    fn append_ending(&mut self) {
        if self.outline.faces.is_empty() {
            self.out.extend((1..=self.totals[0]).map(|vertex| format!("f {vertex}\n")));
            return;
        }
        self.out.extend(
            [(1, "vt 0 0\n"), (2, "vn 0 0 0\n")]
                .into_iter()
                .filter(|&(kind, _)| self.totals[kind] > 0)
                .map(|(_, line)| line),
        );
    }
}

impl BufRead for Tidy<'_> {
    fn fill_buf(&mut self) -> std::io::Result<&[u8]> {
        while self.taken == self.out.len() && !self.is_at_end {
            self.out.clear();
            self.taken = 0;
            let Some((number, statement)) = self.statements.next() else {
                self.append_ending();
                self.is_at_end = true;
                break;
            };
            self.line_number = number;
            if number.is_multiple_of(1 << 16) {
                self.progress.reach(number, self.line_count);
            }
            if let Err(error) = self.tidy(&statement) {
                self.error = Some(error);
                return Err(std::io::ErrorKind::InvalidData.into());
            }
            if !self.out.is_empty() {
                self.out.push('\n');
            }
        }
        Ok(&self.out.as_bytes()[self.taken..])
    }

    fn consume(&mut self, count: usize) {
        self.taken += count;
    }
}

impl Read for Tidy<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
