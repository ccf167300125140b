//! A PLY file as rows of numbers. ply-rs-bw reads the header and binary rows. Text rows are read here, since people's
//! files have `255.0` for a byte, and every other spelling that [`NumberReader`] knows.

use crate::error::{Error, Result, refuse};
use crate::import::io::text::{self, NumberReader};
use crate::scene::limits;
use glam::{DVec3, Vec2, Vec3, Vec4};
use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{ElementDef, Encoding, Header, Property, PropertyAccess, PropertyAccessResult, PropertyType};

/// A row of any element: a vertex fills some fields, a face others.
#[derive(Default)]
pub struct Row {
    pub position: DVec3,
    pub normal: Vec3,
    /// In the file's own range.
    pub color: Vec4,
    pub uv: Vec2,
    pub texture_number: u32,
    /// A negative index is `u32::MAX`.
    pub corners: Vec<u32>,
    pub corner_uvs: Box<[f32]>,
}

pub const U_NAMES: [&str; 4] = ["s", "u", "texture_u", "texture_s"];
pub const RED_NAMES: [&str; 3] = ["red", "r", "diffuse_red"];
pub const ALPHA_NAMES: [&str; 3] = ["alpha", "a", "diffuse_alpha"];
pub const CORNERS_NAMES: [&str; 2] = ["vertex_indices", "vertex_index"];

impl Row {
    fn set(&mut self, name: &str, value: f64) {
        match name {
            "x" | "y" | "z" => self.position[usize::from(name.as_bytes()[0] - b'x')] = value,
            "nx" | "ny" | "nz" => self.normal[usize::from(name.as_bytes()[1] - b'x')] = value as f32,
            "green" | "g" | "diffuse_green" => self.color.y = value as f32,
            "blue" | "b" | "diffuse_blue" => self.color.z = value as f32,
            "t" | "v" | "texture_v" | "texture_t" => self.uv.y = value as f32,
            "texnumber" => self.texture_number = value as u32,
            _ if RED_NAMES.contains(&name) => self.color.x = value as f32,
            _ if ALPHA_NAMES.contains(&name) => self.color.w = value as f32,
            _ if U_NAMES.contains(&name) => self.uv.x = value as f32,
            _ => {}
        }
    }

    fn set_list<T: Copy + Into<f64>>(&mut self, name: &str, values: &[T]) {
        let values = values.iter().map(|&value| value.into());
        if CORNERS_NAMES.contains(&name) {
            self.corners = values.map(|value: f64| if value >= 0.0 { value as u32 } else { u32::MAX }).collect();
        } else if name == "texcoord" {
            self.corner_uvs = values.map(|value| value as f32).collect();
        }
    }

    fn of_text(element: &ElementDef, mut values: &[f64]) -> Result<Self> {
        let (mut row, found) = (Self::default(), values.len());
        let too_few = || Error::new(format!("{found} numbers are too few for a \"{}\"", element.name));
        for (name, property) in &element.properties {
            let &value = values.split_off_first().ok_or_else(too_few)?;
            match property.data_type {
                PropertyType::Scalar(_) => row.set(name, value),
                PropertyType::List(..) => row.set_list(name, values.split_off(..value as usize).ok_or_else(too_few)?),
            }
        }
        Ok(row)
    }
}

impl PropertyAccess for Row {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        match property {
            Property::Double(value) => self.set(name, value),
            Property::Int(value) => self.set(name, value.into()),
            Property::UInt(value) => self.set(name, value.into()),
            Property::ListChar(values) => self.set_list(name, &values),
            Property::ListUChar(values) => self.set_list(name, &values),
            Property::ListShort(values) => self.set_list(name, &values),
            Property::ListUShort(values) => self.set_list(name, &values),
            Property::ListInt(values) => self.set_list(name, &values),
            Property::ListUInt(values) => self.set_list(name, &values),
            Property::ListFloat(values) => self.set_list(name, &values),
            Property::ListDouble(values) => self.set_list(name, &values),
            _ => self.set(name, property.to_f32_lossy().unwrap_or_default().into()),
        }
        PropertyAccessResult::Set
    }
}

pub struct Table {
    pub element: ElementDef,
    pub rows: Vec<Row>,
}

#[derive(Default)]
pub struct Contents {
    pub tables: Vec<Table>,
    /// From `comment TextureFile` lines.
    pub texture_names: Vec<String>,
    pub first_unusable_line: Option<usize>,
}

/// The library is given only the lines that declare something, in plain spelling.
fn read_header(text: &str, texture_names: &mut Vec<String>) -> Result<Header> {
    let (mut tidied, mut line_numbers) = (String::new(), Vec::new());
    for (line, number) in text.lines().zip(1..) {
        let (keyword, rest) = text::keyword(line);
        match (keyword.to_ascii_lowercase().as_str(), text::keyword(rest)) {
            ("comment", (word, name)) if word.eq_ignore_ascii_case("texturefile") => texture_names.push(name.into()),
            ("ply" | "format" | "element" | "property" | "end_header", _) => {
                let words: Vec<&str> = text::without_comment(line).split_whitespace().collect();
                tidied += &(words.join(" ").to_ascii_lowercase() + "\n");
                line_numbers.push(number);
            }
            _ => {}
        }
    }
    Parser::<Row>::new().read_header(&mut Reader::new(tidied.as_bytes())).map_err(|error| {
        let index = error.line().unwrap_or(1).saturating_sub(1);
        let line = text::excerpt(tidied.lines().nth(index).unwrap_or_default());
        let cause = Error::new(format!("a PLY header cannot have \"{line}\" here"));
        line_numbers.get(index).copied().into_iter().fold(cause, Error::on_line)
    })
}

/// Where the line `end_header` ends.
fn header_length(bytes: &[u8]) -> Result<usize> {
    let is_it = |&at: &usize| bytes[at..].get(..10).is_some_and(|word| word.eq_ignore_ascii_case(b"end_header"));
    let starts_line =
        |&at: &usize| matches!(bytes[..at].iter().rfind(|&&byte| byte != b' ' && byte != b'\t'), Some(b'\n' | b'\r'));
    let Some(start) = memchr::memchr2_iter(b'e', b'E', bytes).filter(is_it).find(starts_line) else {
        refuse!("there is no \"end_header\", so this is no PLY file, or it was cut short");
    };
    let after = start + 10 + bytes[start + 10..].iter().take_while(|&&byte| byte == b' ').count();
    // Binary data may start with a line feed, so one after a carriage return counts only where other lines end so.
    let is_crlf = bytes[after..].starts_with(b"\r\n") && bytes[..start].ends_with(b"\n");
    Ok((after + 1 + usize::from(is_crlf)).min(bytes.len()))
}

pub fn read(mut bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<Contents> {
    let is_binary = |bytes: &[u8]| {
        let start = bytes[..bytes.len().min(1 << 16)].to_ascii_lowercase();
        [&b"binary_little_endian"[..], b"binary_big_endian"]
            .iter()
            .any(|word| memchr::memmem::find(&start, word).is_some())
    };
    if !is_binary(&bytes) {
        bytes = text::plain_punctuation(text::decode(bytes, notes)?).into_bytes();
    }
    let (head, body) = bytes.split_at(header_length(&bytes)?);
    let (head, mut contents) = (text::decode(head.to_vec(), notes)?, Contents::default());
    let header = read_header(&head, &mut contents.texture_names)?;

    let text = if header.encoding == Encoding::Ascii { String::from_utf8_lossy(body) } else { "".into() };
    let lines = text.lines().map(text::without_comment).zip(head.lines().count() + 1..);
    let mut lines = lines.filter(|(line, _)| !line.trim().is_empty());
    let (mut numbers, mut reader) = (NumberReader::default(), Reader::new(body));
    for element @ ElementDef { name, count, properties } in
        header.elements.values().filter(|one| !one.properties.is_empty())
    {
        let cut_short = || Error::new(format!("the header promises {count} of \"{name}\", more than the file holds"));
        if *count > body.len() / properties.len() {
            return Err(cut_short());
        }
        limits::MODEL_VERTICES.check(*count)?;
        limits::check_memory(2 * (count * size_of::<Row>()) as u64)?;
        let mut text_row = || {
            let (line, number) = lines.next().ok_or_else(cut_short)?;
            let row = numbers
                .list(line)
                .and_then(|values| Row::of_text(element, values))
                .map_err(|error| error.on_line(number))?;
            if !text::is_usable(row.position) {
                contents.first_unusable_line.get_or_insert(number);
            }
            Ok(row)
        };
        let rows = match header.encoding {
            Encoding::Ascii => (0..*count).map(|_| text_row()).collect::<Result<_>>()?,
            _ => Parser::new().read_payload_for_element(&mut reader, element, &header).map_err(|_| cut_short())?,
        };
        contents.tables.push(Table { element: element.clone(), rows });
    }
    numbers.add_notes(notes);
    Ok(contents)
}
