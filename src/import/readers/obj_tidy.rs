//! Rewrites an OBJ file into the strict form that tobj reads rightly.
//!
//! tobj gets only vertices and faces, and every corner with the same attributes. Materials are kept track of here,
//! and every error is found here, since tobj knows no line numbers.

use crate::error::{Error, Result, refuse};
use crate::import::io::Progress;
use crate::import::io::text::{self, NumberReader};
use crate::scene::limits;
use crate::scene::normals::BY_CREASE;
use std::borrow::Cow;
use std::fmt::Write;
use std::sync::mpsc::SyncSender;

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
struct Statements<'a>(&'a str, usize);

impl<'a> Statements<'a> {
    fn line(&mut self) -> Option<&'a str> {
        let end = memchr::memchr(b'\n', self.0.as_bytes()).map_or(self.0.len(), |at| at + 1);
        let line;
        (line, self.0) = self.0.split_at(end);
        self.1 += usize::from(end > 0);
        (end > 0).then(|| line.trim_ascii())
    }
}

impl<'a> Iterator for Statements<'a> {
    type Item = (usize, Cow<'a, str>);

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.line()?;
        // In a name a `#` may be no comment. Only the material files can tell.
        let is_named =
            line.get(..6).is_some_and(|word| ["usemtl", "mtllib"].iter().any(|key| word.eq_ignore_ascii_case(key)));
        let mut statement = Cow::Borrowed(if is_named { line } else { text::without_comment(line).trim_ascii() });
        let number = self.1;
        while statement.ends_with('\\') {
            let joined = statement.to_mut();
            joined.pop();
            let Some(line) = self.line() else { break };
            joined.extend([" ", text::without_comment(line).trim_ascii()]);
        }
        Some((number, statement))
    }
}

/// The number of words, if they are all plain decimal numbers.
fn plain_word_count(text: &str) -> Option<usize> {
    let (mut count, mut is_plain, mut before, mut has_point) = (0, text.len() < 100, b' ', false);
    for byte in text.bytes().chain([b' ']) {
        is_plain &= match byte {
            b'-' => before == b' ',
            b'.' => before.is_ascii_digit() && !has_point,
            b' ' => before != b'-',
            _ => byte.is_ascii_digit(),
        };
        count += usize::from((before == b' ') & (byte != b' '));
        (before, has_point) = (byte, byte == b'.' || has_point && byte != b' ');
    }
    is_plain.then_some(count)
}

pub struct Tidy<'a> {
    statements: Statements<'a>,
    line_count: usize,
    progress: &'a Progress,
    /// Lines still to be sent.
    out: String,
    line_number: usize,
    /// By kind: in the whole file, and so far.
    totals: [usize; 3],
    seen: [usize; 3],
    has_colors: bool,
    has_alphas: bool,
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
}

impl<'a> Tidy<'a> {
    pub fn new(text: &'a str, progress: &'a Progress) -> Result<Self> {
        // A face may cite what comes later, or what never comes, so the totals are needed first.
        let (mut totals, mut has_colors, mut numbers, mut statements) =
            ([0; 3], false, NumberReader::default(), Statements(text, 0));
        let mut has_alphas = false;
        for (_, statement) in statements.by_ref().filter(|(_, statement)| statement.starts_with(['v', 'V'])) {
            let (keyword, rest) = text::keyword(&statement);
            let Some(kind) = kind_of(keyword) else { continue };
            totals[kind] += 1;
            if kind == 0 && (!has_colors || !has_alphas) {
                // So few signs between numbers leave no room for a colour.
                if rest.bytes().filter(|byte| matches!(byte, b'\t'..=b' ' | b',' | b';')).count() < 5 {
                    continue;
                }
                let count = plain_word_count(rest).or_else(|| numbers.list(rest).ok().map(<[f64]>::len));
                (has_colors, has_alphas) = (has_colors || count >= Some(6), has_alphas || count == Some(7));
            }
        }
        limits::MODEL_VERTICES.check(totals[0])?;
        Ok(Self {
            statements: Statements(text, 0),
            line_count: statements.1,
            progress,
            out: String::new(),
            line_number: 0,
            totals,
            seen: [0; 3],
            has_colors,
            has_alphas,
            triangle_count: 0,
            outline: Outline { material_names: vec![String::new()], ..Outline::default() },
            material_numbers: [(String::new(), 0)].into_iter().collect(),
            material: 0,
            smoothing: Some(BY_CREASE),
            smoothing_numbers: Default::default(),
            numbers,
            repairs: Default::default(),
        })
    }

    /// Besides positions and their colours.
    pub fn has_attributes(&self) -> bool {
        self.totals[1] + self.totals[2] > 0
    }

    pub fn send(mut self, lines: SyncSender<String>, notes: &mut Vec<String>) -> Result<Outline> {
        const PIECE_BYTES: usize = 100_000;
        while let Some((number, statement)) = self.statements.next() {
            self.line_number = number;
            self.tidy(&statement).map_err(|error| error.on_line(number))?;
            if self.out.len() > PIECE_BYTES {
                self.progress.reach(number, self.line_count);
                lines.send(std::mem::replace(&mut self.out, String::with_capacity(PIECE_BYTES + 1000))).ok();
            }
        }
        self.append_ending();
        // If the parser has stopped, it tells why.
        lines.send(self.out).ok();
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
        self.out.extend(["\n", KINDS[kind], " "]);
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

    /// The number of corners, if each has just the indices that it should, in range. Nearly every face is so.
    fn plain_corner_count(&self, rest: &str) -> Option<u32> {
        let (mut count, mut kind, mut index, mut digits) = (0, 0, 0_usize, 0);
        for byte in rest.bytes().chain([b' ']) {
            if byte.is_ascii_digit() && digits < 9 {
                (index, digits) = (index * 10 + usize::from(byte - b'0'), digits + 1);
                continue;
            }
            let total = *self.totals.get(kind)?;
            let is_right = (1..=total).contains(&index) || kind > 0 && total + digits == 0;
            (count, kind) = match byte {
                b'/' if is_right => (count, kind + 1),
                b' ' if is_right && self.totals[kind + 1..].iter().all(|&total| total == 0) => (count + 1, 0),
                _ => return None,
            };
            (index, digits) = (0, 0);
        }
        Some(count)
    }

    fn face(&mut self, rest: &str) -> Result<()> {
        let (plain, start) = (self.plain_corner_count(rest).filter(|_| !self.has_alphas), self.out.len());
        let (mut corner_count, (as_it_is, to_mend)) =
            (plain.unwrap_or(0), if plain.is_some() { (rest, "") } else { ("", rest) });
        self.out.extend(["\nf ", as_it_is]);
        for word in to_mend.split_ascii_whitespace() {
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
            self.out.truncate(start);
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
            self.out.extend((1..=self.totals[0]).map(|vertex| format!("\nf {vertex}")));
            return;
        }
        self.out.extend(
            [(1, "\nvt 0 0"), (2, "\nvn 0 0 0")]
                .into_iter()
                .filter(|&(kind, _)| self.totals[kind] > 0)
                .map(|(_, line)| line),
        );
    }
}
