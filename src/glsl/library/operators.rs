//! The operators, and the conversions between kinds of number.

use super::{Recipe, by_component, geometry, when};
use crate::glsl::types::Scalar::{self, *};

pub const MATRIX_PRODUCT: Recipe = Recipe::new(geometry::product);
/// Of a run of booleans.
pub const ALL: Recipe = Recipe::new(geometry::all);
pub const ANY: Recipe = Recipe::new(geometry::any);

/// The same for floats, signed and unsigned numbers.
macro_rules! of_each_kind {
    ($scalar:expr, |$a:ident, $b:ident| $body:expr) => {
        match $scalar {
            Float => by_component!(f32, |$a, $b| $body),
            Int => by_component!(i32, |$a, $b| $body),
            Uint | Bool => by_component!(u32, |$a, $b| $body),
        }
    };
}

/// Component by component. Whole numbers wrap round.
pub fn binary(sign: &str, scalar: Scalar) -> Option<Recipe> {
    const BY_ZERO: crate::glsl::code::Check = when!(u32, |_, b| b == 0, "a division by zero");
    const TOO_FAR: crate::glsl::code::Check = when!(u32, |_, b| b > 31, "a shift by less than 0 or more than 31");
    Some(match (sign, scalar) {
        ("==", _) => of_each_kind!(scalar, |a, b| a == b),
        ("!=", _) => of_each_kind!(scalar, |a, b| a != b),
        ("^^", Bool) => by_component!(bool, |a, b| a != b),
        (_, Bool) => return None,
        ("<", _) => of_each_kind!(scalar, |a, b| a < b),
        (">", _) => of_each_kind!(scalar, |a, b| a > b),
        ("<=", _) => of_each_kind!(scalar, |a, b| a <= b),
        (">=", _) => of_each_kind!(scalar, |a, b| a >= b),
        ("+", Float) => by_component!(f32, |a, b| a + b),
        ("-", Float) => by_component!(f32, |a, b| a - b),
        ("*", Float) => by_component!(f32, |a, b| a * b),
        ("/", Float) => {
            by_component!(f32, |a, b| a / b).unless(when!(f32, |_, b| b == 0.0, "a division by zero")).inexact()
        }
        (_, Float) => return None,
        ("+", _) => by_component!(u32, |a, b| a.wrapping_add(b)),
        ("-", _) => by_component!(u32, |a, b| a.wrapping_sub(b)),
        ("*", _) => by_component!(u32, |a, b| a.wrapping_mul(b)),
        ("/", Int) => by_component!(i32, |a, b| if b == 0 { 0 } else { a.wrapping_div(b) }).unless(BY_ZERO),
        ("/", _) => by_component!(u32, |a, b| a.checked_div(b).unwrap_or(u32::MAX)).unless(BY_ZERO),
        ("%", Int) => by_component!(i32, |a, b| if b == 0 { -1 } else { a.wrapping_rem(b) }).unless(when!(
            i32,
            |a, b| a < 0 || b <= 0,
            "`%` of a negative number, or by zero"
        )),
        ("%", _) => by_component!(u32, |a, b| a.checked_rem(b).unwrap_or(u32::MAX)).unless(BY_ZERO),
        ("&", _) => by_component!(u32, |a, b| a & b),
        ("|", _) => by_component!(u32, |a, b| a | b),
        ("^", _) => by_component!(u32, |a, b| a ^ b),
        ("<<", _) => by_component!(u32, |a, b| a.wrapping_shl(b)).unless(TOO_FAR),
        (">>", Int) => by_component!(i32, |a, b| a.wrapping_shr(b.cast_unsigned())).unless(TOO_FAR),
        (">>", _) => by_component!(u32, |a, b| a.wrapping_shr(b)).unless(TOO_FAR),
        _ => return None,
    })
}

pub fn unary(sign: &str, scalar: Scalar) -> Option<Recipe> {
    Some(match (sign, scalar) {
        ("+", Int | Uint | Float) => by_component!(u32, |a| a),
        ("-", Float) => by_component!(f32, |a| -a),
        ("-", Int | Uint) => by_component!(u32, |a| a.wrapping_neg()),
        ("~", Int | Uint) => by_component!(u32, |a| !a),
        ("!", Bool) => by_component!(bool, |a| !a),
        _ => return None,
    })
}

/// `None` where the bits stay as they are.
pub fn conversion(from: Scalar, to: Scalar) -> Option<Recipe> {
    Some(match (from, to) {
        (Float, Int) => by_component!(f32, |a| if a.abs() < 2_147_483_648.0 { a as i32 } else { i32::MIN })
            .unless(when!(f32, |a| a.abs() > 2_147_483_648.0, "a float too large for an int")),
        (Float, Uint) => by_component!(f32, |a| a as i64 as u32).unless(when!(
            f32,
            |a| a <= -1.0 || a >= 4_294_967_296.0,
            "a float that no uint can hold"
        )),
        (Float, Bool) => by_component!(f32, |a| a != 0.0),
        (Int | Uint, Bool) => by_component!(u32, |a| a != 0),
        (Int, Float) => by_component!(i32, |a| a as f32),
        (Uint | Bool, Float) => by_component!(u32, |a| a as f32),
        _ => return None,
    })
}
