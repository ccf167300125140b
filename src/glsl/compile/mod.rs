//! From one stage's syntax tree to its steps. Types are checked and constants worked out on the way.

mod builtin;
mod call;
mod construct;
mod cost;
mod declare;
mod expression;
mod globals;
mod place;
mod statement;

pub use globals::{Global, Interpolation, Role};

use super::code::*;
use super::library::Recipe;
use super::problem::{Result, Stage, fail, limit};
use super::source::{self, Text};
use super::types::{Scalar, Type};
use foldhash::HashMap;
use glsl_lang::ast::{self, Node, NodeContent};
use place::Place;
use std::ops::Range;

/// One stage, ready to run.
#[derive(Default)]
pub struct Compiled {
    /// Gives the global variables their values, and calls `main`.
    pub start: Block,
    pub functions: Vec<Function>,
    pub scopes: Vec<Scope>,
    /// With the constants in place.
    pub memory: Vec<Word>,
    pub globals: Vec<Global>,
    pub variables: Vec<Named>,
    pub mentions: Vec<Mention>,
    /// Each place in a global that is read, and the line.
    pub reads: Vec<(Range<u32>, u32)>,
    /// The same for those that are written.
    pub writes: Vec<(Range<u32>, u32)>,
    pub may_discard: bool,
    /// Whether a fragment needs its quad's others.
    pub takes_derivatives: bool,
    /// Whether it is plain from the source that no run can exceed the budget.
    pub is_bounded: bool,
}

/// A word of the source that stands for a value.
pub struct Mention {
    pub line: u32,
    pub word: String,
    pub value: Named,
}

impl Compiled {
    pub fn global(&self, name: &str) -> Option<&Global> {
        self.globals.iter().find(|global| global.named.name == name)
    }

    /// The first line that reads any of these words.
    pub fn first_read(&self, words: &Range<u32>) -> Option<u32> {
        self.reads.iter().find(|(read, _)| overlap(read, words)).map(|&(_, line)| line)
    }

    /// A scalar or vector as some line names it, and the line after which to look at it: 0 is the shader's end.
    /// With a `line` of 0, the last that names it is taken.
    pub fn find_variable(&self, name: &str, line: u32) -> Option<(&Named, u32)> {
        let named = || self.mentions.iter().filter(|mention| mention.value.name == name);
        let mention = named().rfind(|mention| mention.line == line).or(named().next_back())?;
        Some((&mention.value, if self.lines_with_steps().contains(&mention.line) { mention.line } else { 0 }))
    }

    pub fn first_write(&self, words: &Range<u32>) -> Option<u32> {
        self.writes.iter().find(|(written, _)| overlap(written, words)).map(|&(_, line)| line)
    }
}

fn overlap(a: &Range<u32>, b: &Range<u32>) -> bool {
    a.start < b.end && b.start < a.end
}

#[derive(Clone)]
struct Value {
    ty: Type,
    at: u32,
    /// It is in the compiler's memory already.
    is_constant: bool,
}

impl Value {
    fn range(&self) -> Range<u32> {
        self.at..self.at + self.ty.words()
    }
}

#[derive(Clone)]
enum Meaning {
    Variable(Place),
    Struct(Type),
}

struct Compiler<'a> {
    text: &'a Text,
    stage: Stage,
    done: Compiled,
    /// The steps so far of the block in hand.
    block: Block,
    line: u32,
    depth: u32,
    /// The innermost scope last.
    names: Vec<HashMap<String, Meaning>>,
    /// In the order of [`Compiled::functions`].
    signatures: Vec<call::Signature>,
    /// Where the function in hand leaves its result.
    result: Option<Named>,
    /// Whether a `break`, and a `continue`, has anything to leave.
    may_jump: [bool; 2],
}

pub fn compile(stage: Stage, source: &str) -> Result<Compiled> {
    let (tree, text) = source::parse(source)?;
    let mut compiler = Compiler {
        text: &text,
        stage,
        done: Compiled::default(),
        block: Block::new(),
        line: 1,
        depth: 0,
        names: vec![HashMap::default()],
        signatures: Vec::new(),
        result: None,
        may_jump: [false; 2],
    };
    compiler.declare_built_in_variables()?;
    for item in &tree.0 {
        compiler.line = text.line_of(item);
        match &item.content {
            ast::ExternalDeclarationData::Preprocessor(_) => {}
            ast::ExternalDeclarationData::Declaration(declaration) => compiler.declaration(declaration)?,
            ast::ExternalDeclarationData::FunctionDefinition(definition) => compiler.define_function(definition)?,
        }
    }
    compiler.call_main()?;
    let mut done = Compiled { start: compiler.block, ..compiler.done };
    done.is_bounded = cost::is_bounded(&done)?;
    Ok(done)
}

impl Compiler<'_> {
    /// Does some work one level deeper, on a node's line.
    fn within<N: NodeContent, T>(&mut self, node: &Node<N>, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer_line = std::mem::replace(&mut self.line, self.text.line_of(node));
        self.depth += 1;
        if self.depth > limit::NESTING {
            fail!(TooLarge, self.line, "over {} levels of operators and blocks within each other", limit::NESTING);
        }
        let done = work(self)?;
        (self.line, self.depth) = (outer_line, self.depth - 1);
        Ok(done)
    }

    /// The steps that some work adds, as a block of their own.
    fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<(Block, T)> {
        let outer = std::mem::take(&mut self.block);
        let done = work(self)?;
        Ok((std::mem::replace(&mut self.block, outer), done))
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.names.push(HashMap::default());
        let done = work(self)?;
        self.names.pop();
        Ok(done)
    }

    fn emit(&mut self, action: Action) {
        self.block.push(Step { line: self.line, action });
    }

    fn show(&mut self, name: impl Into<String>, value: &Value) {
        self.emit(Action::Show(Box::new(Named { name: name.into(), ty: value.ty.clone(), at: value.at })));
    }

    fn mention(&mut self, word: &ast::Identifier, name: String, value: &Value) {
        if value.ty.shape().is_some_and(|shape| !shape.is_matrix()) {
            let (line, value) = (self.text.line_of(word), Named { name, ty: value.ty.clone(), at: value.at });
            self.done.mentions.push(Mention { line, word: word.as_str().into(), value });
        }
    }

    fn allocate(&mut self, ty: &Type) -> Result<Value> {
        let at = self.done.memory.len() as u32;
        if at.saturating_add(ty.words()) > limit::WORDS {
            fail!(TooLarge, self.line, "the shader's variables and results are over {} numbers", limit::WORDS);
        }
        self.done.memory.resize((at + ty.words()) as usize, [0; 4]);
        Ok(Value { ty: ty.clone(), at, is_constant: false })
    }

    fn constant(&mut self, scalar: Scalar, bits: u32) -> Result<Value> {
        let value = self.allocate(&Type::vector(scalar, 1))?;
        self.done.memory[value.at as usize] = [bits; 4];
        Ok(Value { is_constant: true, ..value })
    }

    /// Of a constant.
    fn bits(&self, value: &Value) -> Vec<u32> {
        value.range().map(|at| self.done.memory[at as usize][0]).collect()
    }

    /// A value made of the words at these addresses.
    fn gather(&mut self, ty: &Type, from: Vec<u32>, is_constant: bool) -> Result<Value> {
        if from.windows(2).all(|pair| pair[1] == pair[0] + 1) {
            return Ok(Value { ty: ty.clone(), at: from.first().copied().unwrap_or(0), is_constant });
        }
        let value = Value { is_constant, ..self.allocate(ty)? };
        if is_constant {
            let memory = &mut self.done.memory;
            from.iter().zip(value.range()).for_each(|(&from, to)| memory[to as usize] = memory[from as usize]);
        } else {
            self.emit(Action::Gather { to: value.at, from });
        }
        Ok(value)
    }

    /// One that later stores leave as it is.
    fn copy(&mut self, value: &Value) -> Result<Value> {
        let copy = self.allocate(&value.ty)?;
        self.emit(Action::Copy { to: copy.at, from: value.range() });
        Ok(copy)
    }

    /// On constants it is done at once.
    fn compute(&mut self, name: &'static str, recipe: Recipe, values: &[Value], ty: &Type) -> Result<Value> {
        let operand = |value: &Value| Operand { at: value.at, count: value.ty.words() };
        let result = Value { is_constant: values.iter().all(|value| value.is_constant), ..self.allocate(ty)? };
        let operation = Operation {
            kernel: recipe.kernel,
            check: recipe.check,
            name,
            to: operand(&result),
            arguments: [0, 1, 2].map(|index| values.get(index).map(operand).unwrap_or_default()),
            rows: ty.shape().map_or(1, |shape| shape.rows),
            gives_floats: ty.shape().is_some_and(|shape| shape.scalar == Scalar::Float),
            is_inexact: recipe.is_inexact,
        };
        if result.is_constant {
            (operation.kernel)(&mut self.done.memory, &operation);
            let arguments: Vec<Vec<u32>> = values.iter().map(|value| self.bits(value)).collect();
            // An undefined one is done again when the shader runs, so that it is noticed.
            if recipe.check.and_then(|check| check(&arguments)).is_none() {
                return Ok(result);
            }
        }
        self.emit(Action::Compute(operation));
        Ok(result)
    }
}
