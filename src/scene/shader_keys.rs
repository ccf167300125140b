//! The `[objects.shader]` table: a user's own GLSL, and what its uniforms and attributes are given.

use super::choice::choice;
use crate::glsl::{Stage, Type};
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::BTreeMap;
use toml::{Table, Value};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ShaderKeys {
    pub vertex: Option<String>,
    pub fragment: Option<String>,
    /// The text itself, which comes before the file's.
    pub vertex_source: Option<String>,
    pub fragment_source: Option<String>,
    /// The samplers whose images hold plain numbers, and are never decoded from sRGB.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub linear: Vec<String>,
    /// By their whole names, such as `lamps[0].at`.
    #[serde(deserialize_with = "flattened", skip_serializing_if = "Table::is_empty")]
    pub uniforms: Table,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub bind: BTreeMap<String, Supplied>,
    /// By name, or by location.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub attributes: BTreeMap<String, Attribute>,
}

choice! {
    /// What the scene can give a uniform.
    Supplied {
    Model = "model", "Model matrix", "World from model.";
    View = "view", "View matrix", "View from world.";
    Projection = "projection", "Projection matrix", "Clip from view.";
    ModelView = "model-view", "Model-view matrix", "View from model.";
    ViewProjection = "view-projection", "View-projection matrix", "Clip from world.";
    ModelViewProjection = "model-view-projection", "Model-view-projection matrix", "Clip from model.";
    NormalMatrix = "normal-matrix", "Normal matrix", "The model matrix's inverse transpose.";
    ViewNormalMatrix = "view-normal-matrix", "View normal matrix", "The model-view matrix's inverse transpose.";
    Eye = "eye", "Eye", "The camera's place in the world.";
    Time = "time", "Time", "In seconds.";
    Resolution = "resolution", "Resolution", "The picture's width and height in pixels.";
    Texture = "texture", "The material's texture", "The image that the built-in shading would use.";
    Environment = "environment", "The environment", "The scene's cube map.";
}}

choice! {
    /// In the order of their locations.
    Attribute {
    Position = "position", "Position", "In the model's space.";
    Normal = "normal", "Normal", "In the model's space.";
    Uv = "uv", "UV", "The texture coordinates.";
    Tangent = "tangent", "Tangent", "Along +u, with the bitangent's sign in w.";
    Bitangent = "bitangent", "Bitangent", "Along +v.";
    Color = "color", "Colour", "White, if the model has none.";
}}

impl Supplied {
    pub fn fits(self, ty: &Type) -> bool {
        match self {
            Self::Eye => [3, 4].map(Type::floats).contains(ty),
            Self::Time => *ty == Type::FLOAT,
            Self::Resolution => [2, 3].map(Type::floats).contains(ty),
            Self::Texture => *ty == Type::Sampler2D,
            Self::Environment => *ty == Type::SamplerCube,
            _ => [Type::matrix(3, 3), Type::matrix(4, 4)].contains(ty),
        }
    }
}

/// In TOML `material.shine = 20` is a table within a table, unless it is quoted.
fn flattened<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Table, D::Error> {
    fn add(name: String, value: Value, flat: &mut Table) {
        match value {
            Value::Table(members) => {
                members.into_iter().for_each(|(member, value)| add(format!("{name}.{member}"), value, flat))
            }
            Value::Array(items) if items.iter().any(Value::is_table) => {
                items.into_iter().zip(0..).for_each(|(item, index)| add(format!("{name}[{index}]"), item, flat))
            }
            value => drop(flat.insert(name, value)),
        }
    }
    let mut flat = Table::new();
    Table::deserialize(deserializer)?.into_iter().for_each(|(name, value)| add(name, value, &mut flat));
    Ok(flat)
}

fn numbers_in(value: &Value) -> Option<Vec<f64>> {
    match value {
        Value::Float(number) => Some(vec![*number]),
        Value::Integer(number) => Some(vec![*number as f64]),
        Value::Boolean(truth) => Some(vec![f64::from(*truth)]),
        Value::Array(items) => Some(items.iter().map(numbers_in).collect::<Option<Vec<_>>>()?.concat()),
        _ => None,
    }
}

/// `weights[2]` is the third of `weights`.
pub fn split_element(name: &str) -> Option<(&str, usize)> {
    let (array, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((array, index.parse().ok()?))
}

impl ShaderKeys {
    pub fn path(&self, stage: Stage) -> &Option<String> {
        [&self.vertex, &self.fragment][stage as usize]
    }

    pub fn source(&self, stage: Stage) -> &Option<String> {
        [&self.vertex_source, &self.fragment_source][stage as usize]
    }

    /// The path and the text.
    pub fn stage_mut(&mut self, stage: Stage) -> [&mut Option<String>; 2] {
        match stage {
            Stage::Vertex => [&mut self.vertex, &mut self.vertex_source],
            Stage::Fragment => [&mut self.fragment, &mut self.fragment_source],
        }
    }

    pub fn for_each_path_mut(&mut self, visit: &mut impl FnMut(&mut String)) {
        self.vertex.iter_mut().chain(&mut self.fragment).for_each(&mut *visit);
        for (_, value) in self.uniforms.iter_mut() {
            let items = if let Value::Array(items) = value { &mut items[..] } else { std::slice::from_mut(value) };
            items.iter_mut().for_each(|item| {
                if let Value::String(path) = item {
                    visit(path)
                }
            });
        }
    }

    /// `None` if it has no value, or one of another shape. One number fills a vector, or a matrix's diagonal.
    pub fn numbers(&self, name: &str, ty: &Type) -> Option<Vec<f64>> {
        let (shape, count) = (ty.shape()?, ty.words() as usize);
        let Some(own) = self.uniforms.get(name) else {
            let (array, index) = split_element(name)?;
            return Some(numbers_in(self.uniforms.get(array)?)?.chunks_exact(count).nth(index)?.to_vec());
        };
        let is_filled = |at: u32| !shape.is_matrix() || at / shape.rows == at % shape.rows;
        match numbers_in(own)? {
            one if one.len() == 1 => {
                Some((0..shape.count()).map(|at| if is_filled(at) { one[0] } else { 0.0 }).collect())
            }
            numbers => (numbers.len() == count).then_some(numbers),
        }
    }

    pub fn supplied(&self, name: &str, ty: &Type) -> Option<Supplied> {
        let usual = || match name {
            "model" => Some(Supplied::Model),
            "view" => Some(Supplied::View),
            "projection" => Some(Supplied::Projection),
            "viewPos" => Some(Supplied::Eye),
            "time" => Some(Supplied::Time),
            _ => None,
        };
        self.bind.get(name).copied().or_else(usual).filter(|supplied| supplied.fits(ty))
    }

    /// Without a location, the name is all that there is to go by.
    pub fn attribute(&self, name: &str, location: Option<u32>) -> Option<Attribute> {
        use Attribute::*;
        let chosen = self.attributes.get(name).or_else(|| self.attributes.get(&location?.to_string()));
        let hints = [("bitan", Bitangent), ("binorm", Bitangent), ("tan", Tangent), ("norm", Normal), ("col", Color)];
        let mut hints = hints.into_iter().chain([("uv", Uv), ("tex", Uv), ("pos", Position), ("vert", Position)]);
        chosen.copied().or_else(|| match location {
            Some(location) => <Attribute as super::Choice>::ALL.get(location as usize).copied(),
            None => hints.find(|(hint, _)| name.to_lowercase().contains(hint)).map(|(_, attribute)| attribute),
        })
    }
}

/// `[cpu.variable]`: a value in a user's shader, which Close2GL shows in place of the colour.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Variable {
    pub name: String,
    /// It is shown as it stands after this line. 0 is the last that names it.
    pub line: u32,
    pub stage: Stage,
    /// The values that are black and white. `None` is fitted to the picture.
    pub range: Option<[f32; 2]>,
}
