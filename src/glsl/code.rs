//! What a shader is compiled to: a tree of steps that read and write one flat memory.
//!
//! GLSL has no recursion, so every variable and every intermediate result has an address of its own.

use super::types::Type;
use std::ops::Range;

/// One number for each of four lanes: the fragments of a 2×2 quad, or four vertices. They run in lockstep, as on a GPU.
pub type Word = [u32; 4];

/// A bit for each lane.
pub type Lanes = u8;
pub const ALL_LANES: Lanes = 0b1111;

pub fn each_lane(lanes: Lanes) -> impl Iterator<Item = usize> {
    (0..4).filter(move |lane| lanes & 1 << lane != 0)
}

pub type Block = Vec<Step>;

pub struct Step {
    pub line: u32,
    pub action: Action,
}

pub enum Action {
    Compute(Operation),
    /// Words from anywhere into one run: swizzles and constructors.
    Gather {
        to: u32,
        from: Vec<u32>,
    },
    /// A new variable, which has no value yet.
    Declare(Range<u32>),
    /// To a place that no lane has a use for yet, so all are written.
    Copy {
        to: u32,
        from: Range<u32>,
    },
    /// `offset`, here and below, is the address of a number of words to add, which may differ from lane to lane.
    Store {
        to: u32,
        offset: Option<u32>,
        from: Range<u32>,
    },
    Load {
        to: u32,
        offset: u32,
        from: Range<u32>,
    },
    /// Makes such a number, from any that came before it and an index into `length` things of `stride` words.
    Index {
        to: u32,
        offset: Option<u32>,
        index: u32,
        length: u32,
        stride: u32,
    },
    Texture(Box<TextureCall>),
    If {
        condition: u32,
        then: Block,
        otherwise: Block,
    },
    Loop(Box<Loop>),
    /// A case without a value is `default`.
    Switch {
        value: u32,
        cases: Vec<(Option<u32>, Block)>,
    },
    Call(usize),
    Break,
    Continue,
    Return,
    Discard,
    /// Does nothing, but tells a debugger that this is worth showing.
    Show(Box<Named>),
}

/// A value, by what the source calls it.
#[derive(Clone, Debug)]
pub struct Named {
    pub name: String,
    pub ty: Type,
    pub at: u32,
}

impl Named {
    pub fn range(&self) -> Range<u32> {
        self.at..self.at + self.ty.words()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Operand {
    pub at: u32,
    /// 1 beside a vector stands for each of its components.
    pub count: u32,
}

pub type Kernel = fn(&mut [Word], &Operation);

/// Why GLSL leaves the result undefined for these arguments' bits, if it does.
pub type Check = fn(&[Vec<u32>]) -> Option<&'static str>;

/// An operator or a built-in function.
pub struct Operation {
    pub kernel: Kernel,
    pub check: Option<Check>,
    pub name: &'static str,
    pub to: Operand,
    /// Those that it does not take have a count of 0.
    pub arguments: [Operand; 3],
    /// Of the result; which tells a matrix's shape.
    pub rows: u32,
    pub gives_floats: bool,
    /// GLSL lets a driver approximate it.
    pub is_inexact: bool,
}

pub struct Loop {
    /// Its number among the shader's scopes.
    pub scope: usize,
    /// Leaves the lanes that are to stop, as a `break` does.
    pub test: Block,
    pub body: Block,
    pub next: Block,
    pub tests_first: bool,
    /// Where it is plain from the source.
    pub most_turns: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// From the quad's differences; and the address of any bias.
    Quad(Option<u32>),
    Level(u32),
    Slopes([u32; 2]),
    /// `texelFetch`, at this level.
    Texel(u32),
    /// `textureSize`, of this level.
    Size(u32),
}

pub struct TextureCall {
    pub to: u32,
    pub sampler: u32,
    pub place: Operand,
    pub detail: Detail,
    pub offset_texels: Option<u32>,
    /// The place is one of the shader's inputs, which every lane has whether it runs or not.
    pub is_at_input: bool,
}

/// A loop or a function: what can run several times for one fragment.
#[derive(Clone, Debug)]
pub struct Scope {
    pub line: u32,
    /// `None` for a loop.
    pub function: Option<String>,
}

pub struct Function {
    pub scope: usize,
    pub body: Option<Block>,
}

impl Action {
    /// Those that lie within it.
    pub fn blocks(&self) -> Vec<&Block> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Loop(inner) => vec![&inner.test, &inner.body, &inner.next],
            Self::Switch { cases, .. } => cases.iter().map(|(_, block)| block).collect(),
            _ => Vec::new(),
        }
    }
}
