//! Runs the preprocessor, and writes its tokens out again line for line.

use super::Text;
use super::growth::{Macros, words};
use crate::glsl::problem::{Kind, Problem, Result, fail};
use glsl_lang_pp::processor::event::{DirectiveKind, Error, ErrorKind, Event};
use glsl_lang_pp::processor::{ProcessorState, str::process};

/// How deep a macro may lie within its own arguments.
const MOST_PASSES: usize = 32;

struct Pass {
    text: String,
    /// The `#define` lines that were not left out by an `#if`.
    definitions: Vec<String>,
}

pub fn run(source: &str) -> Result<String> {
    let Pass { mut text, definitions } = pass(source, 0)?;
    // The library leaves the inner call of `MAX(MAX(a, b), c)` alone, as if the macro had named itself. So those
    // that truly do not are applied again.
    let all = definitions.concat();
    let macros = Macros::of(&all);
    let is_safe = |line: &&String| words(line).get(2).is_some_and(|(name, _)| !macros.names_itself(name));
    let safe: String = definitions.iter().filter(is_safe).map(String::as_str).collect();
    let macros = Macros::of(&safe);
    for _ in 0..MOST_PASSES {
        if !words(&text).windows(2).any(|pair| pair[1].0 == "(" && macros.takes_arguments(pair[0].0)) {
            break;
        }
        // The version must stay ahead of the definitions.
        let (head, body) =
            text.split_at(text.find("#version").and_then(|at| Some(at + text[at..].find('\n')?)).unwrap_or(0));
        let blank_head = "\n".repeat(head.matches('\n').count());
        let again = pass(&format!("{safe}{blank_head}{body}"), safe.matches('\n').count() as u32)?.text;
        text = format!("{head}{}", again.strip_prefix(&blank_head).unwrap_or(&again));
    }
    Ok(text)
}

/// Follows a name that the parser would take for a keyword. GLSL reserves names with two underscores.
pub const DISGUISE: &str = "__name";

/// The parser knows the keywords of every version, and no int with its top bit set.
fn as_the_parser_needs(token: &str, version: u16) -> String {
    let later_keywords = "sample patch subroutine buffer shared precise coherent restrict readonly writeonly";
    let number = token.strip_prefix("0x").map_or(token.parse(), |digits| u32::from_str_radix(digits, 16));
    match number {
        Ok(number) if number.cast_signed() < 0 => format!("int({token}u)"),
        _ if version < 400 && later_keywords.split(' ').any(|keyword| keyword == token) => format!("{token}{DISGUISE}"),
        _ => token.into(),
    }
}

/// The first `extra_lines` are not the shader's own.
fn pass(source: &str, extra_lines: u32) -> Result<Pass> {
    let lines = Text::new(source.to_owned());
    let line_at = |offset: usize| lines.line_at(offset).saturating_sub(extra_lines).max(1);
    let refuse = |error: &Error| match error.inner() {
        // Whatever an extension adds is refused where it is used.
        ErrorKind::WarnExtUse { .. } | ErrorKind::UnsupportedExt { .. } => Ok(()),
        cause => Err(Problem::new(Kind::Invalid, line_at(error.pos().start().into()), cause)),
    };
    let (mut done, mut line) = (Pass { text: String::new(), definitions: Vec::new() }, 1);
    let mut write = |text: &str, offset: usize| {
        done.text.extend((line..line_at(offset)).map(|_| '\n'));
        done.text.extend([text, " "]);
        line = line.max(line_at(offset));
    };
    let mut version = 330;
    for event in process(source, ProcessorState::default()) {
        match event {
            Ok(Event::Token { token, masked: false }) => {
                let text = token.text().trim_start_matches('\\').trim();
                if !(text.is_empty() || text.starts_with("//") || text.starts_with("/*")) {
                    write(&as_the_parser_needs(text, version), token.text_range().range().start().into());
                }
            }
            Ok(Event::Directive { directive, masked: false }) => {
                let offset = directive.text_range().range().start().into();
                if matches!(directive.kind(), DirectiveKind::Include(_)) {
                    fail!(Unsupported, line_at(offset), "`#include`, which is not a part of GLSL 3.30");
                }
                directive.errors().iter().try_for_each(refuse)?;
                match directive.kind() {
                    DirectiveKind::Version(given) => {
                        version = given.number;
                        write(&format!("#version {}", version.min(330)), offset)
                    }
                    DirectiveKind::Define(_) => done.definitions.push(format!("{}\n", directive.to_string().trim())),
                    _ => {}
                }
            }
            Ok(Event::Error { error, masked: false }) => refuse(&error)?,
            Ok(_) => {}
            Err(error) => fail!(Unsupported, line_at(error.pos().start().into()), "`#include`"),
        }
    }
    done.text.push('\n');
    Ok(done)
}
