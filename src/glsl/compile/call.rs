//! The shader's own functions, and calls of any kind.

use super::*;
use ast::{ExprData, FunIdentifierData, FunctionParameterDeclarationData as Declared, StorageQualifierData as Storage};

#[derive(Clone)]
pub struct Signature {
    name: String,
    parameters: Vec<Parameter>,
    result: Named,
}

#[derive(Clone)]
struct Parameter {
    value: Value,
    is_in: bool,
    is_out: bool,
}

impl Signature {
    fn takes(&self, types: &[Type]) -> bool {
        self.parameters.iter().map(|parameter| &parameter.value.ty).eq(types)
    }

    /// How many of the arguments must be converted, if it can be called with them.
    fn distance(&self, types: &[Type]) -> Option<usize> {
        let fits = |(parameter, ty): (&Parameter, &Type)| {
            (!parameter.is_in || ty.converts_to(&parameter.value.ty))
                && (!parameter.is_out || parameter.value.ty.converts_to(ty))
        };
        let pairs = || self.parameters.iter().zip(types);
        (self.parameters.len() == types.len() && pairs().all(fits))
            .then(|| pairs().filter(|(parameter, ty)| parameter.value.ty != **ty).count())
    }
}

impl Compiler<'_> {
    /// Returns its number, which it keeps if it was declared before, and its parameters' names.
    pub fn declare_function<'p>(
        &mut self,
        prototype: &'p ast::FunctionPrototype,
    ) -> Result<(usize, Vec<Option<&'p ast::Identifier>>)> {
        let (mut parameters, mut words) = (Vec::new(), Vec::new());
        for parameter in &prototype.parameters {
            let (qualifier, ty, word) = match &parameter.content {
                Declared::Named(qualifier, named) => {
                    (qualifier, self.type_with(&named.ty, named.ident.array_spec.as_ref())?, Some(&named.ident.ident))
                }
                Declared::Unnamed(qualifier, ty) => (qualifier, self.type_with(ty, None)?, None),
            };
            if ty == Type::Void && word.is_none() {
                continue;
            }
            let has = |storage: Storage| declare::has_storage(qualifier.as_ref(), &storage);
            let is_out = has(Storage::Out) || has(Storage::InOut);
            self.check_complete(&ty)?;
            parameters.push(Parameter { value: self.allocate(&ty)?, is_in: !has(Storage::Out), is_out });
            words.push(word);
        }
        let (name, ty) = (prototype.name.as_str(), self.type_with(&prototype.ty.ty, None)?);
        let types: Vec<Type> = parameters.iter().map(|parameter| parameter.value.ty.clone()).collect();
        if let Some(index) = self.signatures.iter().position(|known| known.name == name && known.takes(&types)) {
            if self.signatures[index].result.ty != ty {
                fail!(Invalid, self.line, "`{name}` was declared to return `{}`", self.signatures[index].result.ty);
            }
            return Ok((index, words));
        }
        if ty != Type::Void {
            self.check_complete(&ty)?;
        }
        let result = Named { name: format!("the result of {name}()"), at: self.allocate(&ty)?.at, ty };
        self.done.variables.push(result.clone());
        self.signatures.push(Signature { name: name.into(), parameters, result });
        self.done.functions.push(Function { scope: self.done.scopes.len(), body: None });
        self.done.scopes.push(Scope { line: self.line, function: Some(name.into()) });
        Ok((self.signatures.len() - 1, words))
    }

    pub fn define_function(&mut self, definition: &ast::FunctionDefinition) -> Result<()> {
        let (index, words) = self.declare_function(&definition.prototype)?;
        let Signature { name, parameters, result } = self.signatures[index].clone();
        if self.done.functions[index].body.is_some() {
            fail!(Invalid, self.line, "`{name}` is defined twice");
        }
        self.done.scopes[self.done.functions[index].scope].line = self.line;
        let body = |this: &mut Self| {
            this.emit(Action::Declare(result.range()));
            for (parameter, word) in
                parameters.iter().zip(words).filter_map(|(parameter, word)| Some((parameter, word?)))
            {
                this.name_variable(word, Place::new(parameter.value.clone(), None))?;
                match parameter.is_in {
                    true => this.show(word.as_str(), &parameter.value),
                    false => this.emit(Action::Declare(parameter.value.range())),
                }
            }
            this.result = Some(result);
            definition.statement.statement_list.iter().try_for_each(|statement| this.statement(statement))
        };
        self.done.functions[index].body = Some(self.apart(|this| this.scoped(body))?.0);
        Ok(())
    }

    pub fn call_main(&mut self) -> Result<()> {
        let Some(index) = self.signatures.iter().position(|known| known.name == "main" && known.takes(&[])) else {
            fail!(Invalid, self.line, "there is no `void main()`");
        };
        self.line = self.done.scopes[self.done.functions[index].scope].line;
        self.emit(Action::Call(index));
        Ok(())
    }

    pub fn call(&mut self, callee: &ast::FunIdentifier, arguments: &[ast::Expr]) -> Result<Value> {
        let name = match &callee.content {
            FunIdentifierData::TypeSpecifier(ty) => {
                let (ty, values) = (self.type_with(ty, None)?, arguments.iter().map(|argument| self.value(argument)));
                let values = values.collect::<Result<_>>()?;
                return self.construct(ty, values);
            }
            FunIdentifierData::Expr(expression) => match &expression.content {
                ExprData::Variable(name) => name.as_str(),
                ExprData::Dot(whole, method) if method.as_str() == "length" && arguments.is_empty() => {
                    return self.length(whole);
                }
                _ => fail!(Invalid, self.line, "`{}` is not a function", self.text.of(expression)),
            },
        };
        let places = arguments.iter().map(|argument| self.place(argument)).collect::<Result<Vec<_>>>()?;
        let types: Vec<Type> = places.iter().map(Place::ty).collect();
        let named = self.signatures.iter().enumerate().filter(|(_, known)| known.name == name);
        let own = named.filter_map(|(index, known)| Some((known.distance(&types)?, index))).min();
        if let Some((_, index)) = own.filter(|&(distance, _)| distance == 0 || !builtin::takes_exactly(name, &types)) {
            return self.call_own(index, arguments, &places);
        }
        let mut values = Vec::new();
        for (argument, place) in arguments.iter().zip(&places).filter(|_| name != "modf") {
            values.push(self.load_argument(argument, place)?);
        }
        let built_in = match (name, &places[..]) {
            ("modf", [number, whole]) => self.split_number(number, &arguments[1], whole)?,
            _ => self.call_built_in(name, &values)?,
        };
        built_in
            .ok_or_else(|| self.no_such_function(name, &types, self.signatures.iter().map(|known| known.name.as_str())))
    }

    fn load_argument(&mut self, argument: &ast::Expr, place: &Place) -> Result<Value> {
        let value = self.load(place)?;
        if let ExprData::Dot(_, word) = &argument.content {
            self.mention(word, self.text.of(argument), &value);
        }
        Ok(value)
    }

    fn length(&mut self, whole: &ast::Expr) -> Result<Value> {
        let length = match self.apart(|this| this.place(whole))?.1.ty() {
            Type::Array(_, length) => length,
            Type::Numbers(shape) if shape.count() > 1 => [shape.rows, shape.columns][usize::from(shape.is_matrix())],
            other => fail!(Invalid, self.line, "`{other}` has no `.length()`"),
        };
        self.constant(Scalar::Int, length)
    }

    /// Arguments are copied in, and afterwards copied out again.
    fn call_own(&mut self, index: usize, arguments: &[ast::Expr], places: &[Place]) -> Result<Value> {
        let Signature { parameters, result, .. } = self.signatures[index].clone();
        let all = || parameters.iter().zip(arguments.iter().zip(places));
        for (parameter, (argument, place)) in all().filter(|(parameter, _)| parameter.is_in) {
            let from =
                self.load_argument(argument, place).and_then(|value| self.convert(&value, &parameter.value.ty))?;
            self.emit(Action::Copy { to: parameter.value.at, from: from.range() });
        }
        self.emit(Action::Call(index));
        for (parameter, (argument, place)) in all().filter(|(parameter, _)| parameter.is_out) {
            self.assign(argument, place, &parameter.value)?;
        }
        self.copy(&Value { ty: result.ty, at: result.at, is_constant: false })
    }
}
