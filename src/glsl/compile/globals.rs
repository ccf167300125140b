//! What a shader shares with the world outside it: inputs, outputs and uniforms.

use super::declare::qualifiers;
use super::*;
use ast::{InterpolationQualifierData as Mixing, StorageQualifierData as Storage, TypeQualifierSpecData as Qualifier};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    In,
    Out,
    Uniform,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interpolation {
    Smooth,
    Flat,
    NoPerspective,
}

#[derive(Clone)]
pub struct Global {
    pub named: Named,
    /// What the other stage and the application know it by. Only in a block is that another name.
    pub outer_name: String,
    pub role: Role,
    /// 0 for GLSL's own.
    pub line: u32,
    pub location: Option<u32>,
    pub interpolation: Interpolation,
    pub has_initializer: bool,
}

const BUILT_IN: [(Stage, &str, Type, Role); 8] = [
    (Stage::Vertex, "gl_VertexID", Type::INT, Role::In),
    (Stage::Vertex, "gl_InstanceID", Type::INT, Role::In),
    (Stage::Vertex, "gl_Position", Type::floats(4), Role::Out),
    (Stage::Vertex, "gl_PointSize", Type::FLOAT, Role::Out),
    (Stage::Fragment, "gl_FragCoord", Type::floats(4), Role::In),
    (Stage::Fragment, "gl_FrontFacing", Type::BOOL, Role::In),
    (Stage::Fragment, "gl_FragDepth", Type::FLOAT, Role::Out),
    (Stage::Fragment, "gl_FragColor", Type::floats(4), Role::Out),
];

impl Role {
    fn fixed_as(self) -> Option<&'static str> {
        [Some("an input"), None, Some("a uniform")][self as usize]
    }
}

impl Compiler<'_> {
    pub fn declare_built_in_variables(&mut self) -> Result<()> {
        for (stage, name, ty, role) in BUILT_IN {
            if stage == self.stage {
                let value = self.allocate(&ty)?;
                self.line = 0;
                self.add_global([name, name], &value, role, [None, None])?;
                self.done.variables.push(Named { name: name.into(), ty, at: value.at });
                self.names[0].insert(name.into(), Meaning::Variable(Place::new(value, role.fixed_as())));
            }
        }
        self.line = 1;
        Ok(())
    }

    pub fn is_of_other_stage(&self, name: &str) -> bool {
        BUILT_IN.iter().any(|(_, known, ..)| *known == name)
    }

    /// `None` for a plain variable.
    pub fn role(&self, list: Option<&ast::TypeQualifier>) -> Result<Option<Role>> {
        let mut role = None;
        for qualifier in qualifiers(list) {
            let Qualifier::Storage(storage) = qualifier else { continue };
            role = match storage.content {
                Storage::Const | Storage::Centroid => continue,
                _ if self.names.len() > 1 => {
                    fail!(Invalid, self.line, "`{}` belongs outside every function", self.text.of(storage))
                }
                Storage::Uniform => Some(Role::Uniform),
                Storage::Varying if self.stage == Stage::Vertex => Some(Role::Out),
                Storage::In | Storage::Attribute | Storage::Varying => Some(Role::In),
                Storage::Out => Some(Role::Out),
                _ => fail!(Unsupported, self.line, "`{}`", self.text.of(storage)),
            };
        }
        Ok(role)
    }

    /// A member of a block has its own qualifiers and the block's.
    fn add_global(
        &mut self,
        names: [&str; 2],
        value: &Value,
        role: Role,
        lists: [Option<&ast::TypeQualifier>; 2],
    ) -> Result<()> {
        let (mut location, mut interpolation) = (None, Interpolation::Smooth);
        for qualifier in lists.into_iter().flat_map(qualifiers) {
            match qualifier {
                Qualifier::Interpolation(mixing) if mixing.content == Mixing::Flat => {
                    interpolation = Interpolation::Flat
                }
                Qualifier::Interpolation(mixing) if mixing.content == Mixing::NoPerspective => {
                    interpolation = Interpolation::NoPerspective
                }
                Qualifier::Layout(layout) => {
                    for item in &layout.ids {
                        if let ast::LayoutQualifierSpecData::Identifier(key, Some(number)) = &item.content
                            && key.as_str() == "location"
                        {
                            location = Some(self.fixed_number(number, "a location")?);
                        }
                    }
                }
                _ => {}
            }
        }
        if role == Role::Out {
            self.emit(Action::Declare(value.range()));
        }
        let (named, line) = (Named { name: names[0].into(), ty: value.ty.clone(), at: value.at }, self.line);
        let outer_name = names[1].into();
        self.done.globals.push(Global {
            named,
            outer_name,
            role,
            line,
            location,
            interpolation,
            has_initializer: false,
        });
        Ok(())
    }

    pub fn declare_global(
        &mut self,
        word: &ast::Identifier,
        ty: &Type,
        (role, qualifier): (Role, Option<&ast::TypeQualifier>),
        first: Option<Value>,
    ) -> Result<()> {
        let (name, value) = (word.as_str(), self.allocate(ty)?);
        if name.starts_with("gl_") {
            fail!(Unsupported, self.line, "declaring `{name}` again");
        }
        self.add_global([name, name], &value, role, [qualifier, None])?;
        if let Some(first) = first {
            if role != Role::Uniform || !first.is_constant {
                fail!(Invalid, self.line, "only a uniform can be given a first value, and only a constant one");
            }
            self.done.memory.copy_within(first.at as usize..first.range().end as usize, value.at as usize);
            self.done.globals.iter_mut().rev().take(1).for_each(|global| global.has_initializer = true);
        }
        self.name_variable(word, Place::new(value, role.fixed_as()))
    }

    pub fn interface_block(&mut self, block: &ast::Block) -> Result<()> {
        let (name, instance) = (block.name.as_str(), block.identifier.as_ref());
        let Some(role) = self.role(Some(&block.qualifier))? else {
            fail!(Invalid, self.line, "syntax error at `{name}`")
        };
        if name == "gl_PerVertex" && instance.is_none() {
            return Ok(());
        }
        if instance.is_some_and(|instance| instance.array_spec.is_some()) {
            fail!(Unsupported, self.line, "an array of blocks");
        }
        let ty = self.structure(name, &block.fields)?;
        let (whole, Type::Struct(definition)) = (self.allocate(&ty)?, &ty) else { return Ok(()) };
        let words = block
            .fields
            .iter()
            .flat_map(|line| line.identifiers.iter().map(|field| (&field.ident, line.qualifier.as_ref())));
        let mut at = whole.at;
        for ((word, qualifier), (field, ty)) in words.zip(&definition.fields) {
            let value = Value { ty: ty.clone(), at, is_constant: false };
            let inner = instance.map_or(field.clone(), |instance| format!("{}.{field}", instance.ident.as_str()));
            let outer =
                if instance.is_none() && role == Role::Uniform { field.clone() } else { format!("{name}.{field}") };
            (self.line, at) = (self.text.line_of(word), value.range().end);
            self.add_global([&inner, &outer], &value, role, [Some(&block.qualifier), qualifier])?;
            match instance {
                Some(_) => self.mention(word, inner, &value),
                None => self.name_variable(word, Place::new(value, role.fixed_as()))?,
            }
        }
        instance.map_or(Ok(()), |instance| self.name_variable(&instance.ident, Place::new(whole, role.fixed_as())))
    }
}
