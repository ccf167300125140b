//! Types, and the declarations of variables.

use super::*;
use crate::glsl::types::Struct;
use ast::{
    DeclarationData, StorageQualifierData as Storage, TypeQualifierSpecData as Qualifier,
    TypeSpecifierNonArrayData as Base,
};
use std::sync::Arc;

pub fn qualifiers(list: Option<&ast::TypeQualifier>) -> impl Iterator<Item = &Qualifier> {
    list.into_iter().flat_map(|list| &list.qualifiers).map(|qualifier| &qualifier.content)
}

pub fn has_storage(list: Option<&ast::TypeQualifier>, wanted: &Storage) -> bool {
    qualifiers(list).any(|qualifier| matches!(qualifier, Qualifier::Storage(storage) if storage.content == *wanted))
}

impl Compiler<'_> {
    /// With any brackets that follow the name. An array whose length is left open has one of 0.
    pub fn type_with(
        &mut self,
        specifier: &ast::TypeSpecifier,
        after_name: Option<&ast::ArraySpecifier>,
    ) -> Result<Type> {
        let base = self.within(specifier, |this| match &specifier.ty.content {
            Base::Struct(definition) => {
                let name = definition.name.as_ref().map_or("struct", |name| name.as_str());
                let ty = this.structure(name, &definition.fields)?;
                this.names.last_mut().map(|scope| scope.insert(name.into(), Meaning::Struct(ty.clone())));
                Ok(ty)
            }
            Base::TypeName(name) => match this.meaning(name.as_str()) {
                Some(Meaning::Struct(ty)) => Ok(ty.clone()),
                _ => fail!(Invalid, this.line, "`{}` is not a type here", name.as_str()),
            },
            _ => match this.text.of(&specifier.ty) {
                name if let Some(ty) = Type::named(&name) => Ok(ty),
                name => fail!(Unsupported, this.line, "`{name}`"),
            },
        })?;
        self.array_of(base, specifier.array_specifier.as_ref()).and_then(|ty| self.array_of(ty, after_name))
    }

    pub fn array_of(&mut self, mut ty: Type, brackets: Option<&ast::ArraySpecifier>) -> Result<Type> {
        for dimension in brackets.into_iter().flat_map(|brackets| brackets.dimensions.iter().rev()) {
            self.check_complete(&ty)?;
            let length = match &dimension.content {
                ast::ArraySpecifierDimensionData::Unsized => 0,
                ast::ArraySpecifierDimensionData::ExplicitlySized(length) => {
                    match self.fixed_number(length, "an array's length")? {
                        length if length.cast_signed() > 0 => length,
                        _ => fail!(Invalid, self.line, "an array's length must be 1 or more"),
                    }
                }
            };
            ty = Type::Array(Arc::new(ty), length);
            self.check_size(&ty)?;
        }
        Ok(ty)
    }

    pub fn fixed_number(&mut self, expression: &ast::Expr, what: &str) -> Result<u32> {
        let value = self.apart(|this| this.whole_number(expression, what))?.1;
        if !value.is_constant {
            fail!(Invalid, self.line, "{what} must be a constant");
        }
        Ok(self.bits(&value)[0])
    }

    fn check_size(&self, ty: &Type) -> Result<()> {
        if ty.words() > limit::WORDS || ty.depth() > 32 {
            fail!(TooLarge, self.line, "a type is over {} numbers large, or 32 levels deep", limit::WORDS);
        }
        Ok(())
    }

    pub fn check_complete(&self, ty: &Type) -> Result<()> {
        match ty {
            Type::Void => fail!(Invalid, self.line, "nothing but a function can be `void`"),
            Type::Array(_, 0) => fail!(Unsupported, self.line, "an array that has neither a length nor a first value"),
            _ => Ok(()),
        }
    }

    pub fn structure(&mut self, name: &str, declared: &[ast::StructFieldSpecifier]) -> Result<Type> {
        let mut fields: Vec<(String, Type)> = Vec::new();
        for line in declared {
            let base = self.type_with(&line.ty, None)?;
            for field in &line.identifiers {
                let ty = self.array_of(base.clone(), field.array_spec.as_ref())?;
                self.check_complete(&ty)?;
                fields.push((field.ident.as_str().into(), ty));
            }
        }
        let Some(depth) = fields.iter().map(|(_, ty)| ty.depth() + 1).max() else {
            fail!(Invalid, self.line, "`{name}` has no members");
        };
        let words = fields.iter().fold(0, |sum: u32, (_, ty)| sum.saturating_add(ty.words()));
        let ty = Type::Struct(Arc::new(Struct { name: name.into(), fields, words, depth }));
        self.check_size(&ty).map(|()| ty)
    }

    pub fn name_variable(&mut self, word: &ast::Identifier, place: Place) -> Result<()> {
        let name = word.as_str();
        self.mention(word, name.into(), &place.value);
        self.done.variables.push(Named { name: name.into(), ty: place.value.ty.clone(), at: place.value.at });
        if self.names.last_mut().is_some_and(|scope| scope.insert(name.into(), Meaning::Variable(place)).is_some()) {
            fail!(Invalid, self.text.line_of(word), "`{name}` is declared twice");
        }
        Ok(())
    }

    pub fn declaration(&mut self, declaration: &ast::Declaration) -> Result<()> {
        let list = match &declaration.content {
            DeclarationData::InitDeclaratorList(list) => list,
            DeclarationData::FunctionPrototype(prototype) => return self.declare_function(prototype).map(drop),
            DeclarationData::Block(block) => return self.interface_block(block),
            DeclarationData::Precision(..) | DeclarationData::Invariant(_) | DeclarationData::TypeOnly(_) => {
                return Ok(());
            }
        };
        let (head, base) = (&list.head, self.type_with(&list.head.ty.ty, None)?);
        let first = head.name.iter().map(|name| (name, &head.array_specifier, &head.initializer));
        let others = list.tail.iter().map(|other| (&other.ident.ident, &other.ident.array_spec, &other.initializer));
        for (word, brackets, initializer) in first.chain(others) {
            let ty = self.array_of(base.clone(), brackets.as_ref())?;
            self.within(word, |this| this.declare(word, ty, head.ty.qualifier.as_ref(), initializer.as_ref()))?;
        }
        Ok(())
    }

    pub fn declare(
        &mut self,
        word: &ast::Identifier,
        mut ty: Type,
        qualifier: Option<&ast::TypeQualifier>,
        initializer: Option<&ast::Initializer>,
    ) -> Result<()> {
        let first = match initializer.map(|initializer| &initializer.content) {
            Some(ast::InitializerData::List(_)) => {
                fail!(Unsupported, self.line, "a list in braces, which is GLSL 4.20")
            }
            Some(ast::InitializerData::Simple(expression)) => Some(self.value(expression)?),
            None => None,
        };
        if let (Type::Array(element, 0), Some(Value { ty: Type::Array(_, length), .. })) = (&ty, &first) {
            ty = Type::Array(element.clone(), *length);
        }
        self.check_complete(&ty)?;
        let first = first.map(|value| self.convert(&value, &ty)).transpose()?;
        if let Some(role) = self.role(qualifier)? {
            return self.declare_global(word, &ty, (role, qualifier), first);
        }
        let is_const = has_storage(qualifier, &Storage::Const);
        let value = match &first {
            Some(first) if is_const && first.is_constant => first.clone(),
            Some(first) => self.copy(first)?,
            None if is_const => fail!(Invalid, self.line, "the constant `{}` has no value", word.as_str()),
            None => self.allocate(&ty)?,
        };
        match first {
            None => self.emit(Action::Declare(value.range())),
            Some(_) if value.is_constant => {}
            Some(_) => self.show(word.as_str(), &value),
        }
        self.name_variable(word, Place::new(value, is_const.then_some("a constant")))
    }
}
