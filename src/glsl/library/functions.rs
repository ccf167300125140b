//! The built-in functions, but for those that read images.
//!
//! A signature is a letter for each argument and then one for the result. `F`, `I`, `U` and `B` are floats, ints,
//! uints and bools, all of one size; in lower case, a single one. `3` is a `vec3`, `M` any matrix and `Q` a square
//! one, `T` the transposed shape, and `V` a vector of any size, with `O` the outer product's.

use super::{Recipe, by_component, geometry, operators, when};
use crate::glsl::types::Scalar;
use std::f32::consts::PI;

pub struct Overload {
    pub name: &'static str,
    /// Several are set apart by spaces.
    pub signatures: &'static str,
    pub recipe: Recipe,
}

/// The integer below, by way of the one towards zero. Baseline x86-64 would call a library for `f32::floor`.
fn floor(x: f32) -> f32 {
    let whole = x as i32 as f32;
    if x.abs() < 8_388_608.0 { whole - f32::from(whole > x) } else { x }
}

/// As GPUs do it, with no answer for a negative base. Compilers multiply a square out, which has one.
fn pow(x: f32, y: f32) -> f32 {
    match () {
        _ if y == 2.0 => x * x,
        _ if x < 0.0 => f32::NAN,
        _ if x == 0.0 => 0.0,
        _ => x.powf(y),
    }
}

fn smoothstep(low: f32, high: f32, x: f32) -> f32 {
    let share = clamp((x - low) / (high - low), 0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Unlike Rust's, this takes any bounds, and turns a NaN into the lower.
fn clamp(x: f32, low: f32, high: f32) -> f32 {
    x.max(low).min(high)
}

pub fn overloads(name: &str) -> Vec<Overload> {
    let comparisons = [
        ("lessThan", "<"),
        ("lessThanEqual", "<="),
        ("greaterThan", ">"),
        ("greaterThanEqual", ">="),
        ("equal", "=="),
        ("notEqual", "!="),
    ];
    if let Some((name, sign)) = comparisons.into_iter().find(|(known, _)| *known == name) {
        let kinds = [("FFB", Scalar::Float), ("IIB", Scalar::Int), ("UUB", Scalar::Uint), ("BBB", Scalar::Bool)];
        let overload =
            |(signatures, scalar)| Some(Overload { name, signatures, recipe: operators::binary(sign, scalar)? });
        return kinds.into_iter().filter_map(overload).collect();
    }
    let named = TABLE.iter().filter(|(known, ..)| *known == name);
    named.map(|&(name, signatures, recipe)| Overload { name, signatures, recipe }).collect()
}

#[rustfmt::skip]
pub const TABLE: &[(&str, &str, Recipe)] = &[
    ("radians", "FF", by_component!(f32, |x| x * (PI / 180.0))),
    ("degrees", "FF", by_component!(f32, |x| x * (180.0 / PI))),
    ("sin", "FF", by_component!(f32, |x| x.sin()).inexact()),
    ("cos", "FF", by_component!(f32, |x| x.cos()).inexact()),
    ("tan", "FF", by_component!(f32, |x| x.tan()).inexact()),
    ("asin", "FF", by_component!(f32, |x| x.asin()).inexact().unless(when!(f32, |x| x.abs() > 1.0, "`asin` of a number beyond ±1"))),
    ("acos", "FF", by_component!(f32, |x| x.acos()).inexact().unless(when!(f32, |x| x.abs() > 1.0, "`acos` of a number beyond ±1"))),
    ("atan", "FF", by_component!(f32, |x| x.atan()).inexact()),
    ("atan", "FFF", by_component!(f32, |y, x| y.atan2(x)).inexact().unless(when!(f32, |y, x| y == 0.0 && x == 0.0, "`atan` of 0 and 0"))),
    ("sinh", "FF", by_component!(f32, |x| x.sinh()).inexact()),
    ("cosh", "FF", by_component!(f32, |x| x.cosh()).inexact()),
    ("tanh", "FF", by_component!(f32, |x| x.tanh()).inexact()),
    ("asinh", "FF", by_component!(f32, |x| x.asinh()).inexact()),
    ("acosh", "FF", by_component!(f32, |x| x.acosh()).inexact().unless(when!(f32, |x| x < 1.0, "`acosh` of a number below 1"))),
    ("atanh", "FF", by_component!(f32, |x| x.atanh()).inexact().unless(when!(f32, |x| x.abs() >= 1.0, "`atanh` of ±1 or beyond"))),

    ("pow", "FFF", by_component!(f32, |x, y| pow(x, y)).inexact().unless(|arguments| {
        let of_negative = super::any(arguments, |[x, _]: [f32; 2]| x < 0.0).then_some("`pow` of a negative number");
        of_negative.or(super::any(arguments, |[x, y]: [f32; 2]| x == 0.0 && y <= 0.0).then_some("`pow` of 0, to a power of 0 or less"))
    })),
    ("exp", "FF", by_component!(f32, |x| x.exp()).inexact()),
    ("exp2", "FF", by_component!(f32, |x| x.exp2()).inexact()),
    ("log", "FF", by_component!(f32, |x| x.ln()).inexact().unless(when!(f32, |x| x <= 0.0, "`log` of 0 or less"))),
    ("log2", "FF", by_component!(f32, |x| x.log2()).inexact().unless(when!(f32, |x| x <= 0.0, "`log2` of 0 or less"))),
    ("sqrt", "FF", by_component!(f32, |x| x.sqrt()).inexact().unless(when!(f32, |x| x < 0.0, "`sqrt` of a negative number"))),
    ("inversesqrt", "FF", by_component!(f32, |x| x.sqrt().recip()).inexact().unless(when!(f32, |x| x <= 0.0, "`inversesqrt` of 0 or less"))),

    ("abs", "FF", by_component!(f32, |x| x.abs())),
    ("abs", "II", by_component!(i32, |x| x.wrapping_abs())),
    ("sign", "FF", by_component!(f32, |x| f32::from(x > 0.0) - f32::from(x < 0.0))),
    ("sign", "II", by_component!(i32, |x| x.signum())),
    ("floor", "FF", by_component!(f32, |x| floor(x))),
    ("ceil", "FF", by_component!(f32, |x| -floor(-x))),
    ("trunc", "FF", by_component!(f32, |x| x.trunc())),
    ("round", "FF", by_component!(f32, |x| x.round_ties_even())),
    ("roundEven", "FF", by_component!(f32, |x| x.round_ties_even())),
    ("fract", "FF", by_component!(f32, |x| x - floor(x))),
    ("mod", "FFF FfF", by_component!(f32, |x, y| x - y * floor(x / y)).unless(when!(f32, |_, y| y == 0.0, "`mod` by zero"))),
    ("min", "FFF FfF", by_component!(f32, |x, y| x.min(y))),
    ("min", "III IiI", by_component!(i32, |x, y| x.min(y))),
    ("min", "UUU UuU", by_component!(u32, |x, y| x.min(y))),
    ("max", "FFF FfF", by_component!(f32, |x, y| x.max(y))),
    ("max", "III IiI", by_component!(i32, |x, y| x.max(y))),
    ("max", "UUU UuU", by_component!(u32, |x, y| x.max(y))),
    ("clamp", "FFFF FffF", by_component!(f32, |x, low, high| clamp(x, low, high))
        .unless(when!(f32, |_, low, high| low > high, "`clamp` with its lower bound above its upper"))),
    ("clamp", "IIII IiiI", by_component!(i32, |x, low, high| x.max(low).min(high))),
    ("clamp", "UUUU UuuU", by_component!(u32, |x, low, high| x.max(low).min(high))),
    ("mix", "FFFF FFfF", by_component!(f32, |x, y, share| x * (1.0 - share) + y * share)),
    ("mix", "FFBF", by_component!(u32, |x, y, takes_second| if takes_second != 0 { y } else { x })),
    ("step", "FFF fFF", by_component!(f32, |edge, x| f32::from(x >= edge))),
    // GLSL leaves reversed edges undefined too, but every driver turns the step round, and shaders count on it.
    ("smoothstep", "FFFF ffFF", by_component!(f32, |low, high, x| smoothstep(low, high, x))
        .unless(when!(f32, |low, high, x| low == high && x == low, "`smoothstep` at two edges that are equal"))),
    ("fma", "FFFF", by_component!(f32, |a, b, c| a * b + c)),
    ("isnan", "FB", by_component!(f32, |x| x.is_nan())),
    ("isinf", "FB", by_component!(f32, |x| x.is_infinite())),
    ("floatBitsToInt", "FI", by_component!(u32, |bits| bits)),
    ("floatBitsToUint", "FU", by_component!(u32, |bits| bits)),
    ("intBitsToFloat", "IF", by_component!(u32, |bits| bits)),
    ("uintBitsToFloat", "UF", by_component!(u32, |bits| bits)),

    ("length", "Ff", Recipe::new(geometry::length).inexact()),
    ("distance", "FFf", Recipe::new(geometry::distance).inexact()),
    ("dot", "FFf", Recipe::new(geometry::dot)),
    ("cross", "333", Recipe::new(geometry::cross)),
    ("normalize", "FF", Recipe::new(geometry::normalize).inexact()
        .unless(|arguments| (!super::any(arguments, |[x]: [f32; 1]| x * x != 0.0)).then_some("`normalize` of a vector of no length"))),
    ("faceforward", "FFFF", Recipe::new(geometry::face_forward)),
    ("reflect", "FFF", Recipe::new(geometry::reflect)),
    ("refract", "FFfF", Recipe::new(geometry::refract).inexact()),

    ("matrixCompMult", "MMM", by_component!(f32, |a, b| a * b)),
    ("outerProduct", "VVO", operators::MATRIX_PRODUCT),
    ("transpose", "MT", Recipe::new(geometry::transpose)),
    ("determinant", "Qf", Recipe::new(geometry::determinant)),
    ("inverse", "QQ", Recipe::new(geometry::inverse).inexact().unless(|arguments| {
        (geometry::padded(arguments[0].len(), |at| arguments[0][at]).determinant() == 0.0).then_some("`inverse` of a matrix that has none")
    })),

    ("any", "Bb", operators::ANY),
    ("all", "Bb", operators::ALL),
    ("not", "BB", by_component!(bool, |x| !x)),

    ("dFdx", "FF", Recipe::new(geometry::slope_x)),
    ("dFdy", "FF", Recipe::new(geometry::slope_y)),
    ("fwidth", "FF", Recipe::new(geometry::width)),
];

/// These look at the quad's other fragments.
pub const DERIVATIVES: [&str; 3] = ["dFdx", "dFdy", "fwidth"];

/// The starts of names that GLSL has, in 3.30 or later, and Close2GL has not.
pub const UNSUPPORTED: [&str; 18] = [
    "noise",
    "texture",
    "texel",
    "shadow",
    "bitfield",
    "bitCount",
    "findLSB",
    "findMSB",
    "pack",
    "unpack",
    "frexp",
    "ldexp",
    "interpolateAt",
    "dFd",
    "fwidth",
    "image",
    "atomic",
    "ftransform",
];
