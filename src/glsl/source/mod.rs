//! From a shader's text to its syntax tree, by the glsl-lang crates.

mod growth;
mod preprocess;

use super::problem::{Kind, Problem, Result, fail, limit};
use glsl_lang::ast::{self, Node, NodeContent};
use glsl_lang::parse::DefaultParse;
use glsl_lang::visitor::{HostMut, Visit, VisitorMut};
use preprocess::DISGUISE;

/// The preprocessed text, in which every token is still on the line that it came from.
pub struct Text {
    text: String,
    line_starts: Vec<usize>,
}

impl Text {
    fn new(text: String) -> Self {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text, line_starts }
    }

    fn line_at(&self, offset: impl Into<usize>) -> u32 {
        let offset = offset.into();
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    pub fn line_of<T: NodeContent>(&self, node: &Node<T>) -> u32 {
        node.span.map_or(1, |span| self.line_at(span.range().start()))
    }

    /// Its start, without spaces.
    pub fn of<T: NodeContent>(&self, node: &Node<T>) -> String {
        let text = node.span.and_then(|span| self.text.get(std::ops::Range::<usize>::from(span.range())));
        text.unwrap_or_default()
            .replace(DISGUISE, "")
            .chars()
            .filter(|letter| !letter.is_whitespace())
            .take(60)
            .collect()
    }

    /// A missing `;` is only noticed at the next token, which is usually a line or more further on.
    fn syntax_error(&self, offset: usize, message: &str) -> Problem {
        let (before, after) = self.text.split_at_checked(offset).unwrap_or((&self.text, ""));
        let (line, last_line) = (self.line_at(offset), self.line_at(before.trim_end().len()));
        let (last, word) = (before.split_whitespace().last().unwrap_or_default(), after.split_whitespace().next());
        let is_name = |word: &str| word.starts_with(|letter: char| letter.is_alphabetic() || letter == '_');
        let (line, cause) = match word.filter(|_| !message.contains("end of input")) {
            None => (last_line, "the shader ends too soon; is a `}` or a `;` missing?".into()),
            Some(_)
                if last_line < line
                    && last.ends_with(|letter: char| letter.is_alphanumeric() || ").]".contains(letter)) =>
            {
                (last_line, format!("expected `;` after `{last}`"))
            }
            Some(word) if is_name(word) && is_name(last) => {
                (line, format!("`{word}` cannot follow `{last}`; is a type misspelled, or a name a reserved word?"))
            }
            Some(word) => (line, format!("syntax error at `{word}`")),
        };
        Problem::new(Kind::Invalid, line, cause.replace(DISGUISE, ""))
    }
}

/// Gives names back their own spelling.
struct Unmasker;

impl VisitorMut for Unmasker {
    fn visit_identifier(&mut self, name: &mut ast::Identifier) -> Visit {
        if let Some(own) = name.as_str().strip_suffix(DISGUISE) {
            name.content = own.into();
        }
        Visit::Children
    }
}

pub fn parse(source: &str) -> Result<(ast::TranslationUnit, Text)> {
    if source.len() > limit::SOURCE_BYTES {
        fail!(TooLarge, 1, "{} bytes of GLSL; the limit is {}", source.len(), limit::SOURCE_BYTES);
    }
    growth::check(source)?;
    let text = Text::new(preprocess::run(source)?);
    match ast::TranslationUnit::parse(text.text.as_str()) {
        Ok(mut tree) => {
            tree.visit_mut(&mut Unmasker);
            Ok((tree, text))
        }
        Err(error) => Err(text.syntax_error(error.pos().start().into(), &error.inner().to_string())),
    }
}
