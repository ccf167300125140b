//! Text as people save it. Every text reader goes through here for encodings, line ends and number spellings.

use super::file;
use crate::error::{Error, Result, refuse};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::path::Path;

pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<String> {
    decode(file::read(path)?, notes).map(plain_punctuation).map_err(|error| error.in_file(path))
}

/// UTF-8 with no byte-order mark, in which every line ends with `\n` or `\r\n`.
pub fn decode(bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String> {
    let mut text = to_utf8(bytes, notes);
    // Some tools pad the end with zeros, and DOS ended a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    if memchr::memchr(0, text.as_bytes()).is_some() {
        refuse!("this is binary data, where text was expected");
    }
    if memchr::memchr_iter(b'\r', text.as_bytes()).any(|at| text.as_bytes().get(at + 1) != Some(&b'\n')) {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.trim().is_empty() {
        refuse!("the file is empty");
    }
    Ok(text)
}

fn to_utf8(bytes: Vec<u8>, notes: &mut Vec<String>) -> String {
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        bytes[4..].as_chunks().0.iter().map(|&four| char::from_u32(unit(four)).unwrap_or('?')).collect()
    };
    let encoding = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] => return utf32(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => return utf32(u32::from_be_bytes),
        // Without a mark, UTF-16 shows by the zero beside each ASCII letter.
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(&bytes).map(|(encoding, _)| encoding),
    };
    if let Some(encoding) = encoding {
        return encoding.decode_with_bom_removal(&bytes).0.into_owned();
    }
    String::from_utf8(bytes).unwrap_or_else(|error| {
        notes.push("the text is not UTF-8; it was read as Windows-1252".into());
        WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
    })
}

/// Undoes what word processors and web pages do to spaces, minus signs and quotes.
pub fn plain_punctuation(text: String) -> String {
    if text.is_ascii() {
        return text;
    }
    let plain = |letter: char| match letter {
        '\u{FEFF}' | '\u{200B}' => None,
        '\u{2212}' => Some('-'),
        '“' | '”' | '„' => Some('"'),
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if letter.is_whitespace() && !letter.is_ascii() => Some(' '),
        _ => Some(letter),
    };
    text.chars().filter_map(plain).collect()
}

pub fn unquote(text: &str) -> &str {
    let text = text.trim();
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote)).map_or(text, str::trim)
}

/// A line's first word, and the rest.
pub fn keyword(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(|letter: char| letter.is_ascii_whitespace())
        .map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

/// A `#` starts a comment at the start of a word only: `1.#IND` and `Material#2` hold none.
pub fn without_comment(line: &str) -> &str {
    let starts_word = |&at: &usize| at == 0 || line.as_bytes()[at - 1].is_ascii_whitespace();
    &line[..memchr::memchr_iter(b'#', line.as_bytes()).find(starts_word).unwrap_or(line.len())]
}

/// The start of some text, fit to quote in a message.
pub fn excerpt(text: &str) -> String {
    text.trim().chars().take(40).flat_map(char::escape_debug).collect()
}

/// Reads numbers however they are spelled, and remembers what it had to guess.
#[derive(Default)]
pub struct NumberReader {
    saw_decimal_comma: bool,
    values: Vec<f64>,
}

impl NumberReader {
    /// May be infinite or NaN, if that is what the word says.
    pub fn one(&mut self, word: &str) -> Result<f64> {
        if let Ok(value) = word.parse() {
            return Ok(value);
        }
        let plain = unquote(word).to_ascii_lowercase();
        // The C runtimes' ways to print what is not a number.
        if ["#ind", "#qnan", "#snan", "#inf", "nan("].iter().any(|mark| plain.contains(mark)) {
            return Ok(f64::NAN);
        }
        // C's `1.5f`, Fortran's `1.5d3`, and a dash for a minus.
        let plain = plain.strip_suffix('f').unwrap_or(&plain).replace('d', "e").replace('–', "-");
        let value = plain
            .replacen(',', ".", 1)
            .parse()
            .map_err(|_| Error::new(format!("\"{}\" is not a number", excerpt(word))))?;
        self.saw_decimal_comma |= plain.contains(',');
        Ok(value)
    }

    /// Numbers set apart by spaces, semicolons, or commas that cannot be decimal ones.
    pub fn list(&mut self, text: &str) -> Result<&[f64]> {
        let is_one_word = !text.trim().contains([' ', '\t', ';']);
        let commas_separate = is_one_word && (text.contains('.') || text.matches(',').count() > 1);
        self.values.clear();
        for word in
            text.split(|letter: char| letter.is_ascii_whitespace() || letter == ';' || letter == ',' && commas_separate)
        {
            let word = word.strip_suffix(',').unwrap_or(word);
            if !word.is_empty() {
                let value = self.one(word)?;
                self.values.push(value);
            }
        }
        Ok(&self.values)
    }

    pub fn add_notes(&self, notes: &mut Vec<String>) {
        if self.saw_decimal_comma {
            notes.push("commas in numbers were read as decimal points".into());
        }
    }
}

/// Whether a position can be drawn.
pub fn is_usable(position: glam::DVec3) -> bool {
    position.abs().cmple(glam::DVec3::splat(crate::scene::limits::LARGEST_NUMBER)).all()
}

/// Refuses a coordinate that cannot be drawn.
pub fn coordinate(value: f64) -> Result<f64> {
    if value.abs() <= crate::scene::limits::LARGEST_NUMBER {
        return Ok(value);
    }
    refuse!(
        "{value:e} is not a usable coordinate: it must be finite and within ±{:e}",
        crate::scene::limits::LARGEST_NUMBER
    );
}
