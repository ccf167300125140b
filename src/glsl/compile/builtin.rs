//! Calls of the built-in functions.

use super::place::did_you_mean;
use super::*;
use crate::glsl::library::functions::{self, Overload};
use crate::glsl::library::operators;
use crate::glsl::problem::{Kind, Problem};

/// With the names that they had before GLSL 1.30.
const IMAGE_FUNCTIONS: [&str; 19] = [
    "texture",
    "textureProj",
    "textureLod",
    "textureOffset",
    "textureProjOffset",
    "textureLodOffset",
    "textureProjLod",
    "textureProjLodOffset",
    "textureGrad",
    "textureGradOffset",
    "textureProjGrad",
    "textureProjGradOffset",
    "texelFetch",
    "texelFetchOffset",
    "textureSize",
    "texture2D",
    "texture2DProj",
    "texture2DLod",
    "textureCube",
];

/// The types that a signature stands for beside these arguments, the result's last.
fn fitted(signature: &str, types: &[Type]) -> Option<Vec<Type>> {
    let shapes =
        types.iter().map(Type::shape).collect::<Option<Vec<_>>>().filter(|_| signature.len() == types.len() + 1)?;
    let (first, last) = (*shapes.first()?, *shapes.last()?);
    let size = shapes.iter().map(|shape| shape.rows).max()?;
    let of_letter = |(index, letter): (usize, char)| {
        let rows = if letter.is_lowercase() { 1 } else { size };
        Some(match letter.to_ascii_uppercase() {
            'F' => Type::floats(rows),
            'I' => Type::vector(Scalar::Int, rows),
            'U' => Type::vector(Scalar::Uint, rows),
            'B' => Type::vector(Scalar::Bool, rows),
            '3' => Type::floats(3),
            'V' if shapes[index].rows > 1 => Type::floats(shapes[index].rows),
            'O' => Type::matrix(last.rows, first.rows),
            'M' if first.is_matrix() => Type::matrix(first.columns, first.rows),
            'Q' if first.is_matrix() => Type::matrix(first.rows, first.rows),
            'T' => Type::matrix(first.rows, first.columns),
            _ => return None,
        })
    };
    let wanted = signature.chars().enumerate().map(of_letter).collect::<Option<Vec<_>>>()?;
    types.iter().zip(&wanted).all(|(ty, wanted)| ty.converts_to(wanted)).then_some(wanted)
}

/// The one that needs the fewest conversions.
fn best_overload(name: &str, types: &[Type]) -> Option<(&'static str, Recipe, Vec<Type>)> {
    let candidates = functions::overloads(name).into_iter().flat_map(|Overload { name, signatures, recipe }| {
        signatures.split(' ').filter_map(move |signature| Some((name, recipe, fitted(signature, types)?)))
    });
    candidates.min_by_key(|(.., wanted)| types.iter().zip(wanted).filter(|(ty, wanted)| ty != wanted).count())
}

pub fn takes_exactly(name: &str, types: &[Type]) -> bool {
    best_overload(name, types).is_some_and(|(.., wanted)| wanted.starts_with(types))
}

impl Compiler<'_> {
    /// `None` if there is none of that name for these arguments.
    pub fn call_built_in(&mut self, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
        if IMAGE_FUNCTIONS.contains(&name) {
            return self.read_image(name, arguments);
        }
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty.clone()).collect();
        let Some((name, recipe, wanted)) = best_overload(name, &types) else { return Ok(None) };
        if functions::DERIVATIVES.contains(&name) {
            if self.stage == Stage::Vertex {
                fail!(Invalid, self.line, "only a fragment shader has `{name}`");
            }
            self.done.takes_derivatives = true;
        }
        let converted = arguments.iter().zip(&wanted).map(|(argument, ty)| self.convert(argument, ty));
        let converted = converted.collect::<Result<Vec<_>>>()?;
        self.compute(name, recipe, &converted, &wanted[types.len()]).map(Some)
    }

    /// `modf`, the only one with an `out` parameter.
    pub fn split_number(&mut self, number: &Place, target: &ast::Expr, place: &Place) -> Result<Option<Value>> {
        let number = self.load(number).and_then(|number| self.cast(&number, Scalar::Float))?;
        let whole = self.call_built_in("trunc", std::slice::from_ref(&number))?;
        let Some((whole, minus)) = whole.zip(operators::binary("-", Scalar::Float)) else { return Ok(None) };
        let fraction = self.compute("modf", minus, &[number, whole.clone()], &whole.ty)?;
        self.assign(target, place, &whole).map(|_| Some(fraction))
    }

    /// The function's name lists the arguments that follow the place.
    fn read_image(&mut self, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
        let [sampler, rest @ ..] = arguments else { return Ok(None) };
        let axes = match sampler.ty {
            Type::Sampler2D => 2,
            Type::SamplerCube if !["Proj", "Offset", "Fetch"].iter().any(|part| name.contains(part)) => 3,
            _ => return Ok(None),
        };
        let (pair_of_ints, has) = (Type::vector(Scalar::Int, 2), |part: &str| name.contains(part));
        let mut wanted = match () {
            _ if has("Size") => vec![Type::INT],
            _ if has("Fetch") => vec![pair_of_ints.clone(), Type::INT],
            _ if has("Proj") => vec![Type::floats(rest.first().map_or(3, |place| place.ty.words().clamp(3, 4)))],
            _ => vec![Type::floats(axes)],
        };
        wanted.extend(has("Lod").then_some(Type::FLOAT));
        wanted.extend(std::iter::repeat_n(Type::floats(axes), if has("Grad") { 2 } else { 0 }));
        let offset_place = has("Offset").then_some(wanted.len());
        wanted.extend(offset_place.map(|_| pair_of_ints.clone()));
        let is_by_quad = !["Size", "Fetch", "Lod", "Grad"].into_iter().any(has);
        let bias_place = (is_by_quad && rest.len() > wanted.len()).then_some(wanted.len());
        wanted.extend(bias_place.map(|_| Type::FLOAT));
        if wanted.len() != rest.len() || !rest.iter().zip(&wanted).all(|(value, ty)| value.ty.converts_to(ty)) {
            return Ok(None);
        }

        let mut given =
            rest.iter().zip(&wanted).map(|(value, ty)| self.convert(value, ty)).collect::<Result<Vec<_>>>()?;
        if let Some(divide) = operators::binary("/", Scalar::Float).filter(|_| has("Proj")) {
            let last = Value { ty: Type::FLOAT, at: given[0].range().end - 1, ..given[0] };
            given[0] =
                self.compute("/", divide, &[Value { ty: Type::floats(2), ..given[0] }, last], &Type::floats(2))?;
        }
        let detail = match () {
            _ if has("Size") => Detail::Size(given[0].at),
            _ if has("Fetch") => Detail::Texel(given[1].at),
            _ if has("Lod") => Detail::Level(given[1].at),
            _ if has("Grad") => Detail::Slopes([given[1].at, given[2].at]),
            // A vertex has no neighbours to take a level from, and a cube map here has only one.
            _ if self.stage == Stage::Vertex || axes == 3 => Detail::Level(self.constant(Scalar::Float, 0)?.at),
            _ => Detail::Quad(bias_place.map(|place| given[place].at)),
        };
        let is_at_input = self
            .done
            .globals
            .iter()
            .any(|global| global.role == Role::In && global.named.range().contains(&given[0].at));
        self.done.takes_derivatives |= matches!(detail, Detail::Quad(_)) && !is_at_input;
        let (result, place) =
            (self.allocate(&Type::floats(4))?, Operand { at: given[0].at, count: given[0].ty.words() });
        let offset_texels = offset_place.map(|place| given[place].at);
        let call = TextureCall { to: result.at, sampler: sampler.at, place, detail, offset_texels, is_at_input };
        self.emit(Action::Texture(Box::new(call)));
        Ok(Some(if has("Size") { Value { ty: pair_of_ints, ..result } } else { result }))
    }

    /// `own` are the names of the shader's functions.
    pub fn no_such_function<'n>(&self, name: &str, types: &[Type], own: impl Iterator<Item = &'n str>) -> Problem {
        let built_in = functions::TABLE.iter().map(|(name, ..)| *name).chain(IMAGE_FUNCTIONS).chain(["modf"]);
        let known: Vec<&str> = built_in.collect::<Vec<_>>().into_iter().chain(own).collect();
        let list = types.iter().map(Type::to_string).collect::<Vec<_>>().join(", ");
        let (kind, cause) = match () {
            _ if known.contains(&name) || !functions::overloads(name).is_empty() => {
                (Kind::Invalid, format!("there is no `{name}({list})`"))
            }
            _ if functions::UNSUPPORTED.iter().any(|start| name.starts_with(start)) => {
                (Kind::Unsupported, format!("`{name}`"))
            }
            _ => (
                Kind::Invalid,
                format!("`{name}` is not declared before here{}", did_you_mean(name, known.into_iter())),
            ),
        };
        Problem::new(kind, self.line, cause)
    }
}
