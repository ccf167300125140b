//! Finds how large macros could make a text, without expanding them: the library would not stop.

use crate::glsl::problem::{Result, fail, limit};
use foldhash::{HashMap, HashSet};

/// A name, a number or a sign; and its line. A line that is continued counts as the one that it began on.
pub type Word<'a> = (&'a str, u32);

pub fn words(mut text: &str) -> Vec<Word<'_>> {
    let (mut found, mut line, mut true_line) = (Vec::new(), 1, 1);
    let is_of_name = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    while let Some(first) = text.chars().next() {
        let (length, is_kept) = match first {
            '/' if text.starts_with("//") => (text.find('\n'), false),
            '/' if text.starts_with("/*") => (text[2..].find("*/").map(|end| end + 4), false),
            '\\' => (text.find('\n').filter(|&end| end <= 2).map(|end| end + 1).or(Some(1)), false),
            _ if is_of_name(first) => (text.find(|letter| !is_of_name(letter)), true),
            _ => (Some(first.len_utf8()), !first.is_whitespace()),
        };
        let (word, rest) = text.split_at(length.unwrap_or(text.len()));
        found.extend(is_kept.then_some((word, line)));
        true_line += word.matches('\n').count() as u32;
        (text, line) = (rest, if word == "\n" { true_line } else { line });
    }
    found
}

struct Macro<'a> {
    parameters: Option<Vec<&'a str>>,
    body: Vec<Word<'a>>,
}

/// Every definition of each name, whichever `#if` it is under.
pub struct Macros<'a>(HashMap<&'a str, Vec<Macro<'a>>>);

/// So many words, and so many copies of the enclosing macro's arguments.
#[derive(Clone, Copy, Default)]
struct Size {
    words: f64,
    copies: f64,
}

impl<'a> Macros<'a> {
    pub fn of(source: &'a str) -> Self {
        let mut macros = HashMap::<&str, Vec<Macro>>::default();
        for line in words(source).chunk_by(|a, b| a.1 == b.1) {
            let [("#", _), ("define", _), (name, _), rest @ ..] = line else { continue };
            // Only a bracket that touches the name starts a list of parameters.
            let has_list = rest
                .first()
                .is_some_and(|(next, _)| *next == "(" && next.as_ptr() == name.as_bytes().as_ptr_range().end);
            let end = rest.iter().position(|(word, _)| *word == ")").filter(|_| has_list).map_or(0, |end| end + 1);
            let names = rest[..end].iter().map(|(word, _)| *word).filter(|word| !"(,)".contains(word));
            macros
                .entry(name)
                .or_default()
                .push(Macro { parameters: has_list.then(|| names.collect()), body: rest[end..].to_vec() });
        }
        Self(macros)
    }

    pub fn takes_arguments(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|all| all.iter().any(|one| one.parameters.is_some()))
    }

    pub fn names_itself(&self, name: &str) -> bool {
        let (mut waiting, mut seen) = (vec![name], HashSet::default());
        while let Some(next) = waiting.pop() {
            let used = self.0.get(next).into_iter().flatten().flat_map(|one| &one.body);
            waiting.extend(used.map(|(word, _)| *word).filter(|word| self.0.contains_key(word) && seen.insert(*word)));
        }
        seen.contains(name)
    }
}

struct Estimate<'a> {
    macros: Macros<'a>,
    within: Vec<&'a str>,
    /// The words that may still be looked at. Where macros nest, each is looked at for every use.
    fuel: u64,
}

impl<'a> Estimate<'a> {
    /// Of the words up to the bracket that closes the present one. `None` is too large, or too deep.
    fn size(&mut self, words: &mut &[Word<'a>], parameters: &[&str], depth: u32) -> Option<Size> {
        let (mut size, mut copies_of_next) = (Size::default(), 1.0);
        while let Some((&(word, _), rest)) = words.split_first().filter(|_| depth <= limit::NESTING) {
            (*words, self.fuel) = (rest, self.fuel.checked_sub(1)?);
            let copies = std::mem::replace(&mut copies_of_next, 1.0);
            size.words += 1.0;
            if word == ")" {
                break;
            } else if word == "(" {
                let inner = self.size(words, parameters, depth + 1)?;
                size = Size { words: size.words + copies * inner.words, copies: size.copies + copies * inner.copies };
            } else if parameters.contains(&word) {
                size.copies += 1.0;
            } else if self.macros.0.contains_key(word) && !self.within.contains(&word) {
                let expanded = self.size_of_macro(word, depth + 1)?;
                (size.words, copies_of_next) = (size.words + expanded.words, expanded.copies.max(1.0));
            }
        }
        // A macro that ends in another's name takes that one's arguments.
        (depth <= limit::NESTING).then_some(Size { copies: size.copies + copies_of_next - 1.0, ..size })
    }

    fn size_of_macro(&mut self, name: &'a str, depth: u32) -> Option<Size> {
        let mut most = Size::default();
        self.within.push(name);
        for index in 0..self.macros.0[name].len() {
            let Macro { parameters, body } = &self.macros.0[name][index];
            let (parameters, body) = (parameters.clone().unwrap_or_default(), body.clone());
            let (mut rest, mut sum) = (&body[..], Size::default());
            while !rest.is_empty() {
                let size = self.size(&mut rest, &parameters, depth)?;
                sum = Size { words: sum.words + size.words, copies: sum.copies + size.copies };
            }
            // The arguments' size is their sum, which is shared out among the parameters.
            let uses = |name: &&str| body.iter().filter(|(word, _)| word == name).count() as f64;
            let share =
                parameters.iter().map(uses).fold(1.0, f64::max) / parameters.iter().map(uses).sum::<f64>().max(1.0);
            most = Size { words: most.words.max(sum.words), copies: most.copies.max(sum.copies * share) };
        }
        self.within.pop();
        Some(most)
    }
}

pub fn check(source: &str) -> Result<()> {
    let all = words(source);
    let is_used = |line: &&[Word]| !matches!(line, [("#", _), ("define", _), ..]);
    let used: Vec<Word> = all.chunk_by(|a, b| a.1 == b.1).filter(is_used).flatten().copied().collect();
    let mut estimate = Estimate { macros: Macros::of(source), within: Vec::new(), fuel: limit::EXPANDED_TOKENS };
    let (mut rest, mut total) = (&used[..], 0.0);
    while !rest.is_empty() {
        total += estimate.size(&mut rest, &[], 0).map_or(f64::INFINITY, |size| size.words);
        if total > limit::EXPANDED_TOKENS as f64 {
            let (line, most, deepest) = (used[used.len() - rest.len() - 1].1, limit::EXPANDED_TOKENS, limit::NESTING);
            fail!(
                TooLarge,
                line,
                "with its macros expanded, the shader is over {most} tokens long or {deepest} levels deep"
            );
        }
    }
    Ok(())
}
