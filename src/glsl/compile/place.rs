//! Variables and their parts, which can be read and assigned to.

use super::*;
use ast::ExprData;

#[derive(Clone)]
pub struct Place {
    /// Before any swizzle, and without the offset.
    pub value: Value,
    /// The address of the words to skip, where an index is not constant.
    offset: Option<u32>,
    swizzle: Option<Vec<u32>>,
    /// All the words that it can be among.
    reach: Range<u32>,
    /// What it is, if that cannot be assigned to.
    pub fixed_as: Option<&'static str>,
}

impl Place {
    pub fn new(value: Value, fixed_as: Option<&'static str>) -> Self {
        Self { reach: value.range(), value, offset: None, swizzle: None, fixed_as }
    }

    pub fn ty(&self) -> Type {
        match (&self.swizzle, self.value.ty.shape()) {
            (Some(components), Some(shape)) => Type::vector(shape.scalar, components.len() as u32),
            _ => self.value.ty.clone(),
        }
    }

    fn part(self, ty: Type, skipped: u32) -> Self {
        let value = Value { ty, at: self.value.at + skipped, ..self.value };
        Self { reach: if self.offset.is_none() { value.range() } else { self.reach }, value, ..self }
    }
}

impl Compiler<'_> {
    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.names.iter().rev().find_map(|scope| scope.get(name))
    }

    pub fn place(&mut self, expression: &ast::Expr) -> Result<Place> {
        self.within(expression, |this| match &expression.content {
            ExprData::Variable(name) => this.variable(name),
            ExprData::Dot(whole, name) => this.place(whole).and_then(|whole| this.member(whole, name.as_str())),
            ExprData::Bracket(whole, index) => this.place(whole).and_then(|whole| this.element(whole, index)),
            _ => Ok(Place::new(this.value(expression)?, Some("a result"))),
        })
    }

    fn variable(&mut self, word: &ast::Identifier) -> Result<Place> {
        let name = word.as_str();
        let Some(Meaning::Variable(place)) = self.meaning(name).cloned() else {
            if name.starts_with("gl_") && !self.is_of_other_stage(name) {
                fail!(Unsupported, self.line, "`{name}`");
            }
            let known = self.names.iter().flat_map(HashMap::keys).map(String::as_str);
            fail!(Invalid, self.line, "`{name}` is not declared{}", did_you_mean(name, known));
        };
        self.mention(word, name.into(), &place.value);
        Ok(place)
    }

    fn member(&mut self, whole: Place, name: &str) -> Result<Place> {
        let ty = whole.ty();
        if let Type::Struct(definition) = &ty {
            let Some(index) = definition.fields.iter().position(|(field, _)| field == name) else {
                let known = definition.fields.iter().map(|(field, _)| field.as_str());
                fail!(Invalid, self.line, "`{ty}` has no `{name}`{}", did_you_mean(name, known));
            };
            let skipped = definition.fields[..index].iter().map(|(_, ty)| ty.words()).sum();
            return Ok(whole.part(definition.fields[index].1.clone(), skipped));
        }
        let rows = ty.shape().filter(|shape| !shape.is_matrix() && name.len() <= 4).map_or(0, |shape| shape.rows);
        let in_set =
            |set: &str| name.chars().map(|letter| set[..rows as usize].find(letter)).collect::<Option<Vec<_>>>();
        let Some(picked) = ["xyzw", "rgba", "stpq"].into_iter().find_map(in_set) else {
            fail!(Invalid, self.line, "`{ty}` has no `.{name}`");
        };
        let component = |at: usize| whole.swizzle.as_ref().map_or(at as u32, |earlier| earlier[at]);
        Ok(Place { swizzle: Some(picked.into_iter().map(component).collect()), ..whole })
    }

    fn element(&mut self, mut whole: Place, index: &ast::Expr) -> Result<Place> {
        if whole.swizzle.is_some() {
            whole = Place::new(self.load(&whole)?, Some("an element of a swizzle"));
        }
        let (ty, length) = match &whole.value.ty {
            Type::Array(element, length) => ((**element).clone(), *length),
            Type::Numbers(shape) if shape.is_matrix() => (Type::floats(shape.rows), shape.columns),
            Type::Numbers(shape) if shape.rows > 1 => (Type::vector(shape.scalar, 1), shape.rows),
            other => fail!(Invalid, self.line, "`{other}` cannot be indexed"),
        };
        let (index, stride) = (self.whole_number(index, "an index")?, ty.words());
        if index.is_constant {
            let number = self.bits(&index)[0];
            if number >= length {
                fail!(
                    Invalid,
                    self.line,
                    "index {} is out of range: `{}` has 0 to {}",
                    number.cast_signed(),
                    whole.value.ty,
                    length - 1
                );
            }
            return Ok(whole.part(ty, number * stride));
        }
        let to = self.allocate(&Type::INT)?.at;
        self.emit(Action::Index { to, offset: whole.offset, index: index.at, length, stride });
        Ok(Place { offset: Some(to), ..whole }.part(ty, 0))
    }

    pub fn whole_number(&mut self, expression: &ast::Expr, what: &str) -> Result<Value> {
        let value = self.value(expression)?;
        if !value.ty.shape().is_some_and(|shape| shape.scalar.is_integer() && shape.count() == 1) {
            fail!(Invalid, self.line, "{what} must be an `int`, and this is `{}`", value.ty);
        }
        Ok(value)
    }

    pub fn load(&mut self, place: &Place) -> Result<Value> {
        let mut value = place.value.clone();
        self.done.reads.push((place.reach.clone(), self.line));
        if let Some(offset) = place.offset {
            value = self.allocate(&value.ty)?;
            self.emit(Action::Load { to: value.at, offset, from: place.value.range() });
        }
        let Some(components) = &place.swizzle else { return Ok(value) };
        self.gather(&place.ty(), components.iter().map(|component| value.at + component).collect(), value.is_constant)
    }

    /// Returns the value as it was stored. `name` is the place in the source's words.
    pub fn store(&mut self, place: &Place, name: &str, value: &Value) -> Result<Value> {
        if let Some(what) = place.fixed_as {
            fail!(Invalid, self.line, "`{name}` is {what}, and cannot be assigned to");
        }
        let mut value = self.convert(value, &place.ty())?;
        if overlap(&value.range(), &place.reach) {
            value = self.copy(&value)?;
        }
        self.done.writes.push((place.reach.clone(), self.line));
        let (to, offset) = (place.value.at, place.offset);
        let Some(components) = &place.swizzle else {
            self.emit(Action::Store { to, offset, from: value.range() });
            return Ok(value);
        };
        for (index, (component, from)) in components.iter().zip(value.range()).enumerate() {
            if components[..index].contains(component) {
                fail!(Invalid, self.line, "`{name}` names a component twice, and cannot be assigned to");
            }
            self.emit(Action::Store { to: to + component, offset, from: from..from + 1 });
        }
        Ok(value)
    }
}

pub fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let nearest = known.map(|other| (distance(other), other)).min().filter(|(distance, _)| 3 * distance <= name.len());
    nearest.map(|(_, other)| format!("; did you mean `{other}`?")).unwrap_or_default()
}
