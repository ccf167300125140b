//! What works on whole vectors and matrices, or across a quad. A [`Vec4`] here is one number in each of the four lanes.

use crate::glsl::code::{Operand, Operation, Word};
use glam::{Mat4, Vec4, Vec4Swizzles};

#[inline]
fn get(memory: &[Word], operand: Operand, component: u32) -> Vec4 {
    Vec4::from_array(memory[(operand.at + component) as usize].map(f32::from_bits))
}

#[inline]
fn put(memory: &mut [Word], operation: &Operation, component_of: impl Fn(&[Word], u32) -> Vec4) {
    for component in 0..operation.to.count {
        memory[(operation.to.at + component) as usize] = component_of(memory, component).to_array().map(f32::to_bits);
    }
}

#[inline]
fn dot_of(memory: &[Word], a: Operand, b: Operand) -> Vec4 {
    (0..a.count).map(|component| get(memory, a, component) * get(memory, b, component)).sum()
}

pub fn dot(memory: &mut [Word], operation @ &Operation { arguments: [a, b, _], .. }: &Operation) {
    put(memory, operation, |memory, _| dot_of(memory, a, b));
}

pub fn length(memory: &mut [Word], operation @ &Operation { arguments: [a, ..], .. }: &Operation) {
    put(memory, operation, |memory, _| dot_of(memory, a, a).map(f32::sqrt));
}

pub fn distance(memory: &mut [Word], operation @ &Operation { arguments: [a, b, _], .. }: &Operation) {
    let apart = (0..a.count).map(|component| get(memory, a, component) - get(memory, b, component));
    let squared: Vec4 = apart.map(|apart| apart * apart).sum();
    put(memory, operation, |_, _| squared.map(f32::sqrt));
}

pub fn normalize(memory: &mut [Word], operation @ &Operation { arguments: [a, ..], .. }: &Operation) {
    let scale = dot_of(memory, a, a).map(f32::sqrt).recip();
    put(memory, operation, |memory, component| get(memory, a, component) * scale);
}

pub fn cross(memory: &mut [Word], operation @ &Operation { arguments: [a, b, _], .. }: &Operation) {
    put(memory, operation, |memory, component| {
        let (next, last) = ((component + 1) % 3, (component + 2) % 3);
        get(memory, a, next) * get(memory, b, last) - get(memory, a, last) * get(memory, b, next)
    });
}

pub fn reflect(memory: &mut [Word], operation @ &Operation { arguments: [incoming, normal, _], .. }: &Operation) {
    let twice = 2.0 * dot_of(memory, incoming, normal);
    put(memory, operation, |memory, at| get(memory, incoming, at) - twice * get(memory, normal, at));
}

pub fn refract(memory: &mut [Word], operation @ &Operation { arguments: [incoming, normal, ratio], .. }: &Operation) {
    let (cosine, ratio) = (dot_of(memory, incoming, normal), get(memory, ratio, 0));
    let squared = 1.0 - ratio * ratio * (1.0 - cosine * cosine);
    let along_normal = ratio * cosine + squared.map(f32::sqrt);
    put(memory, operation, |memory, at| {
        let bent = ratio * get(memory, incoming, at) - along_normal * get(memory, normal, at);
        Vec4::select(squared.cmplt(Vec4::ZERO), Vec4::ZERO, bent)
    });
}

pub fn face_forward(memory: &mut [Word], operation @ &Operation { arguments: [normal, a, b], .. }: &Operation) {
    let side = Vec4::select(dot_of(memory, a, b).cmplt(Vec4::ZERO), Vec4::ONE, Vec4::NEG_ONE);
    put(memory, operation, |memory, component| get(memory, normal, component) * side);
}

/// A vector is a row on the left and a column on the right. The outer product is one too, over a single term.
pub fn product(memory: &mut [Word], operation @ &Operation { arguments: [left, right, _], rows, .. }: &Operation) {
    let terms = left.count / rows;
    for column in 0..operation.to.count / rows {
        for row in 0..rows {
            let term = |at: u32| get(memory, left, at * rows + row) * get(memory, right, column * terms + at);
            let sum: Vec4 = (0..terms).map(term).sum();
            memory[(operation.to.at + column * rows + row) as usize] = sum.to_array().map(f32::to_bits);
        }
    }
}

pub fn transpose(memory: &mut [Word], operation @ &Operation { arguments: [a, ..], rows, .. }: &Operation) {
    put(memory, operation, |memory, at| get(memory, a, at % rows * (a.count / rows) + at / rows));
}

/// A square matrix of any size, in the corner of an identity.
pub fn padded(count: usize, entry: impl Fn(usize) -> u32) -> Mat4 {
    let (side, mut matrix) = (count.isqrt(), Mat4::IDENTITY);
    (0..count).for_each(|at| matrix.col_mut(at / side)[at % side] = f32::from_bits(entry(at)));
    matrix
}

fn matrices(memory: &[Word], a: Operand) -> [Mat4; 4] {
    std::array::from_fn(|lane| padded(a.count as usize, |at| memory[a.at as usize + at][lane]))
}

pub fn determinant(memory: &mut [Word], operation: &Operation) {
    let determinants = matrices(memory, operation.arguments[0]).map(|matrix| matrix.determinant());
    put(memory, operation, |_, _| determinants.into());
}

pub fn inverse(memory: &mut [Word], operation @ &Operation { rows, .. }: &Operation) {
    let inverses = matrices(memory, operation.arguments[0]).map(|matrix| matrix.inverse());
    put(memory, operation, |_, at| {
        inverses.map(|matrix| matrix.col((at / rows) as usize)[(at % rows) as usize]).into()
    });
}

/// The lanes are the quad's lower row and then its upper, each from the left.
fn along_x(lanes: Vec4) -> Vec4 {
    lanes.yyww() - lanes.xxzz()
}

fn along_y(lanes: Vec4) -> Vec4 {
    lanes.zwzw() - lanes.xyxy()
}

pub fn slope_x(memory: &mut [Word], operation @ &Operation { arguments: [a, ..], .. }: &Operation) {
    put(memory, operation, |memory, component| along_x(get(memory, a, component)));
}

pub fn slope_y(memory: &mut [Word], operation @ &Operation { arguments: [a, ..], .. }: &Operation) {
    put(memory, operation, |memory, component| along_y(get(memory, a, component)));
}

pub fn width(memory: &mut [Word], operation @ &Operation { arguments: [a, ..], .. }: &Operation) {
    put(memory, operation, |memory, at| along_x(get(memory, a, at)).abs() + along_y(get(memory, a, at)).abs());
}

fn reduce(memory: &mut [Word], operation: &Operation, join: impl Fn(u32, u32) -> u32) {
    let Operand { at, count } = operation.arguments[0];
    let words = memory[at as usize..][..count as usize].iter().copied();
    let joined = words.reduce(|a, b| std::array::from_fn(|lane| join(a[lane], b[lane])));
    memory[operation.to.at as usize] = joined.unwrap_or_default();
}

pub fn all(memory: &mut [Word], operation: &Operation) {
    reduce(memory, operation, |a, b| a & b);
}

pub fn any(memory: &mut [Word], operation: &Operation) {
    reduce(memory, operation, |a, b| a | b);
}
