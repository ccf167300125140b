//! GLSL's types, each laid out as a run of 32-bit words.

use std::fmt;
use std::sync::Arc;

/// In the order in which one converts to the next without being asked, but for `Bool`, which never does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
}

impl Scalar {
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }

    pub fn converts_to(self, other: Self) -> bool {
        self == other || self != Self::Bool && self < other
    }

    pub fn number(self, bits: u32) -> f64 {
        match self {
            Self::Float => f32::from_bits(bits).into(),
            Self::Int => bits.cast_signed().into(),
            Self::Bool | Self::Uint => bits.into(),
        }
    }

    pub fn bits(self, number: f64) -> u32 {
        match self {
            Self::Float => (number as f32).to_bits(),
            Self::Int => (number as i32).cast_unsigned(),
            Self::Uint => number as u32,
            Self::Bool => u32::from(number != 0.0),
        }
    }
}

/// A scalar, a vector or a matrix, which lies column after column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub scalar: Scalar,
    pub rows: u32,
    pub columns: u32,
}

impl Shape {
    pub fn count(self) -> u32 {
        self.rows * self.columns
    }

    pub fn is_matrix(self) -> bool {
        self.columns > 1
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Void,
    Numbers(Shape),
    Sampler2D,
    SamplerCube,
    Array(Arc<Type>, u32),
    Struct(Arc<Struct>),
}

#[derive(Debug)]
pub struct Struct {
    pub name: String,
    pub fields: Vec<(String, Type)>,
    pub words: u32,
    /// How many structs and arrays lie within each other here.
    pub depth: u32,
}

impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.words) == (&other.name, other.words)
    }
}

impl Type {
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);
    pub const INT: Self = Self::vector(Scalar::Int, 1);
    pub const FLOAT: Self = Self::floats(1);

    pub const fn vector(scalar: Scalar, rows: u32) -> Self {
        Self::Numbers(Shape { scalar, rows, columns: 1 })
    }

    pub const fn floats(rows: u32) -> Self {
        Self::vector(Scalar::Float, rows)
    }

    pub const fn matrix(columns: u32, rows: u32) -> Self {
        Self::Numbers(Shape { scalar: Scalar::Float, rows, columns })
    }

    /// One of the language's own, if it is supported.
    pub fn named(name: &str) -> Option<Self> {
        let size = |digit: &str| digit.parse().ok().filter(|size| (2..=4).contains(size));
        if let Some(sizes) = name.strip_prefix("mat") {
            let (columns, rows) = sizes.split_once('x').unwrap_or((sizes, sizes));
            return Some(Self::matrix(size(columns)?, size(rows)?));
        }
        let (scalar, rows) = name.split_once("vec").map_or((name, Some(1)), |(letter, rows)| (letter, size(rows)));
        let scalar = match scalar {
            "void" => return Some(Self::Void),
            "sampler2D" => return Some(Self::Sampler2D),
            "samplerCube" => return Some(Self::SamplerCube),
            "float" | "" => Scalar::Float,
            "int" | "i" => Scalar::Int,
            "uint" | "u" => Scalar::Uint,
            "bool" | "b" => Scalar::Bool,
            _ => return None,
        };
        Some(Self::vector(scalar, rows?))
    }

    pub fn shape(&self) -> Option<Shape> {
        if let Self::Numbers(shape) = self { Some(*shape) } else { None }
    }

    pub fn words(&self) -> u32 {
        match self {
            Self::Void => 0,
            Self::Numbers(shape) => shape.count(),
            Self::Sampler2D | Self::SamplerCube => 1,
            Self::Array(element, length) => element.words().saturating_mul(*length),
            Self::Struct(definition) => definition.words,
        }
    }

    pub fn depth(&self) -> u32 {
        match self {
            Self::Array(element, _) => element.depth() + 1,
            Self::Struct(definition) => definition.depth,
            _ => 0,
        }
    }

    pub fn converts_to(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Numbers(from), Self::Numbers(to)) => {
                (from.rows, from.columns) == (to.rows, to.columns) && from.scalar.converts_to(to.scalar)
            }
            _ => self == other,
        }
    }

    /// Visits the parts that are neither arrays nor structs, each with its name as OpenGL spells it and its address.
    pub fn for_each_leaf(&self, name: &str, mut at: u32, visit: &mut impl FnMut(&str, &Type, u32)) {
        match self {
            Self::Array(element, length) => (0..*length).for_each(|index| {
                element.for_each_leaf(&format!("{name}[{index}]"), at + index * element.words(), visit)
            }),
            Self::Struct(definition) => definition.fields.iter().for_each(|(field, ty)| {
                ty.for_each_leaf(&format!("{name}.{field}"), at, visit);
                at += ty.words();
            }),
            _ => visit(name, self, at),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Void => write!(f, "void"),
            Self::Sampler2D => write!(f, "sampler2D"),
            Self::SamplerCube => write!(f, "samplerCube"),
            Self::Array(element, length) => write!(f, "{element}[{length}]"),
            Self::Struct(definition) => write!(f, "{}", definition.name),
            &Self::Numbers(Shape { scalar, rows, columns }) => match (rows, columns) {
                (1, _) => write!(f, "{}", ["bool", "int", "uint", "float"][scalar as usize]),
                (_, 1) => write!(f, "{}vec{rows}", ["b", "i", "u", ""][scalar as usize]),
                _ if rows == columns => write!(f, "mat{rows}"),
                _ => write!(f, "mat{columns}x{rows}"),
            },
        }
    }
}
