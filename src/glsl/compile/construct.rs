//! Constructors.

use super::*;
use crate::glsl::types::Shape;

impl Compiler<'_> {
    pub fn construct(&mut self, ty: Type, arguments: Vec<Value>) -> Result<Value> {
        let (ty, parts): (Type, Vec<Type>) = match ty {
            Type::Numbers(shape) => return self.construct_numbers(shape, &arguments),
            Type::Array(element, length) => {
                let length = if length == 0 { arguments.len().max(1) as u32 } else { length };
                (Type::Array(element.clone(), length), vec![(*element).clone(); length as usize])
            }
            Type::Struct(ref definition) => (ty.clone(), definition.fields.iter().map(|(_, ty)| ty.clone()).collect()),
            _ => fail!(Invalid, self.line, "`{ty}` cannot be constructed"),
        };
        if parts.len() != arguments.len() {
            fail!(Invalid, self.line, "`{ty}` takes {} values, and is given {}", parts.len(), arguments.len());
        }
        if ty.words() > limit::WORDS {
            fail!(TooLarge, self.line, "`{ty}` is over {} numbers", limit::WORDS);
        }
        let mut from = Vec::new();
        for (argument, part) in arguments.iter().zip(&parts) {
            from.extend(self.convert(argument, part)?.range());
        }
        self.gather(&ty, from, arguments.iter().all(|argument| argument.is_constant))
    }

    fn construct_numbers(&mut self, shape: Shape, arguments: &[Value]) -> Result<Value> {
        let (ty, count, mut given) = (Type::Numbers(shape), shape.count() as usize, Vec::new());
        for argument in arguments {
            if given.len() >= count {
                fail!(Invalid, self.line, "`{ty}` takes {count} numbers, and is given more");
            }
            given.extend(self.cast(argument, shape.scalar)?.range());
        }
        let cells = (0..shape.columns).flat_map(|column| (0..shape.rows).map(move |row| (column, row)));
        let other_matrix = arguments.first().and_then(|first| first.ty.shape()).filter(|other| other.is_matrix());
        let from: Vec<u32> = match (&given[..], other_matrix) {
            (&[diagonal], _) if shape.is_matrix() => {
                let zero = self.constant(Scalar::Float, 0)?.at;
                cells.map(|(column, row)| if column == row { diagonal } else { zero }).collect()
            }
            (&[only], _) => vec![only; count],
            (_, Some(other)) if shape.is_matrix() && arguments.len() == 1 => {
                let identity = [self.constant(Scalar::Float, 0)?.at, self.constant(Scalar::Float, 1_f32.to_bits())?.at];
                let cell = |(column, row): (u32, u32)| match column < other.columns && row < other.rows {
                    true => given[(column * other.rows + row) as usize],
                    false => identity[usize::from(column == row)],
                };
                cells.map(cell).collect()
            }
            _ if given.len() >= count => given[..count].to_vec(),
            _ => fail!(Invalid, self.line, "`{ty}` takes {count} numbers, and is given {}", given.len()),
        };
        self.gather(&ty, from, arguments.iter().all(|argument| argument.is_constant))
    }
}
