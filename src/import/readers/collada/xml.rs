//! Finding things in a COLLADA document, and saying on which line they are wrong.

use crate::error::{Error, Result};
use crate::import::io::text::{self, NumberReader};
use roxmltree::{Document, Node, ParsingOptions};

pub fn parse(text: &str) -> Result<Document<'_>> {
    let (blank_lines, text) = (text[..text.len() - text.trim_start().len()].matches('\n').count(), text.trim_start());
    Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..Default::default() }).map_err(|error| {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at ").map_or(&*cause, |(cause, _)| cause);
        Error::new(format!("the XML is damaged: {cause}")).on_line(blank_lines + error.pos().row as usize)
    })
}

pub trait Element<'a>: Copy {
    /// In whatever namespace.
    fn is(self, name: &str) -> bool;
    fn all(self, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>>;
    fn words(self) -> &'a str;
    fn fault(self, cause: impl std::fmt::Display) -> Error;

    fn child(self, name: &'static str) -> Option<Node<'a, 'a>> {
        self.all(name).next()
    }

    fn path(self, names: &[&'static str]) -> Option<Node<'a, 'a>> {
        names[1..].iter().try_fold(self.child(names[0])?, |node, name| node.child(name))
    }

    fn numbers(self) -> Result<Vec<f64>> {
        let mut reader = NumberReader::default();
        let plain = |word: &str| reader.one(word).or_else(|_| reader.one(&text::plain_punctuation(word.into())));
        self.words().split_whitespace().map(plain).collect::<Result<_>>().map_err(|error| self.fault(error))
    }

    fn exactly<const N: usize>(self) -> Result<[f64; N]> {
        let numbers = self.numbers()?;
        let count = numbers.len();
        numbers.try_into().map_err(|_| self.fault(format!("expected {N} numbers, and found {count}")))
    }
}

impl<'a> Element<'a> for Node<'a, 'a> {
    fn is(self, name: &str) -> bool {
        self.tag_name().name() == name
    }

    fn all(self, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
        self.children().filter(move |child| child.is(name))
    }

    fn words(self) -> &'a str {
        self.children()
            .filter(Node::is_text)
            .filter_map(|part| part.text())
            .map(str::trim)
            .find(|text| !text.is_empty())
            .unwrap_or_default()
    }

    fn fault(self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).on_line(self.document().text_pos_at(self.range().start).row as usize)
    }
}

/// The elements that have an id.
pub struct Index<'a>(foldhash::HashMap<&'a str, Vec<Node<'a, 'a>>>);

impl<'a> Index<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        let mut index = foldhash::HashMap::<_, Vec<_>>::default();
        for node in document.descendants() {
            node.attribute("id").into_iter().for_each(|id| index.entry(id).or_default().push(node));
        }
        Self(index)
    }

    /// Exporters give one id to things of different kinds, so the kinds that will do are named.
    pub fn find(&self, url: &str, kinds: &[&str]) -> Option<Node<'a, 'a>> {
        let id = url.strip_prefix('#').unwrap_or(url);
        let found =
            self.0.get(id).or_else(|| self.0.get(&*percent_encoding::percent_decode_str(id).decode_utf8_lossy()))?;
        found.iter().copied().find(|node| kinds.iter().any(|kind| node.is(kind)))
    }

    /// What an attribute of `from` points to.
    pub fn linked(&self, from: Node, attribute: &str) -> Result<Node<'a, 'a>> {
        let kinds: &[&str] = match from.tag_name().name() {
            "input" => &["source", "vertices"],
            "accessor" => &["float_array", "int_array"],
            "skin" | "morph" => &["geometry", "controller"],
            name => &[name.trim_start_matches("instance_")],
        };
        let url = from.attribute(attribute).unwrap_or_default();
        self.find(url, kinds).ok_or_else(|| {
            let line = from.document().text_pos_at(from.range().start).row as usize;
            Error::new(format!("there is no {} \"{}\" in this file", kinds[0], text::excerpt(url))).on_line(line)
        })
    }
}
