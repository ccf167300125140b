//! An object's own shader: reading and compiling it, finding its images, and noticing what it is not given.

use super::assets::{Assets, Keep};
use crate::builtin;
use crate::error::{Error, Result};
use crate::glsl::{self, Program, Stage, Type};
use crate::import::io::{file, text};
use crate::import::spelling::nearest_name;
use crate::scene::*;
use foldhash::HashMap;
use std::path::Path;
use toml::Value;

pub const SHADER_EXTENSIONS: [&str; 11] =
    ["vert", "frag", "vs", "fs", "vsh", "fsh", "glsl", "vertexshader", "fragmentshader", "vtx", "frg"];

/// By its name, or else by whether it writes a position.
pub fn stage_of(path: &Path) -> Option<Stage> {
    let extension = Some(file::extension(path)).filter(|extension| SHADER_EXTENSIONS.contains(&extension.as_str()))?;
    let is_vertex =
        extension.starts_with('v') || extension == "glsl" && read(path).is_ok_and(|text| text.contains("gl_Position"));
    Some(if is_vertex { Stage::Vertex } else { Stage::Fragment })
}

/// Makes a file one of the stages. If the other has none yet, a file of the same name beside it is taken for that.
pub fn give_file(keys: &mut ShaderKeys, path: &Path) -> Result<()> {
    let Some(stage) = stage_of(path) else {
        return Err(
            Error::new(format!("a shader's name must end in one of: {}", SHADER_EXTENSIONS.join(", "))).in_file(path)
        );
    };
    let twin = SHADER_EXTENSIONS
        .iter()
        .map(|extension| path.with_extension(extension))
        .find(|twin| twin.is_file() && stage_of(twin) != Some(stage));
    for one in Stage::BOTH {
        let [file, text] = keys.stage_mut(one);
        let is_free = file.is_none() && text.is_none();
        if let Some(path) = if one == stage { Some(path) } else { twin.as_deref().filter(|_| is_free) } {
            (*file, *text) = (Some(file::absolute_text(path)), None);
        }
    }
    Ok(())
}

fn read(path: &Path) -> Result<String> {
    let bytes = file::read_within(path, limits::SCENE_FILE_BYTES)?;
    text::decode(bytes, &mut Vec::new()).map(|text| text.replace("\r\n", "\n")).map_err(|error| error.in_file(path))
}

fn build(sources: [Source; 2]) -> Build {
    let compile = |stage: Stage| glsl::compile(stage, &sources[stage as usize].code);
    // A limit comes first, since it keeps the text from the driver too.
    let program = match Stage::BOTH.map(compile) {
        [Ok(vertex), Ok(fragment)] => Program::link([vertex, fragment]),
        [_, Err(problem)] if problem.kind == glsl::Kind::TooLarge => Err(problem),
        [Err(problem), _] | [_, Err(problem)] => Err(problem),
    };
    Build { sources, program }
}

impl Assets {
    /// `own` is the material that the built-in shading would use.
    pub(super) fn shader(
        &mut self,
        keys: &ShaderKeys,
        number: usize,
        own: &Material,
        scene: &Scene,
    ) -> Result<UserShader> {
        let source = |stage: Stage, fragment: &str| -> Result<Source> {
            let text = match (keys.source(stage), keys.path(stage)) {
                (Some(text), _) => text.clone(),
                (None, Some(path)) => read(Path::new(path))?,
                (None, None) => builtin::shaders::stand_in(stage, fragment),
            };
            Ok(Source {
                name: keys.path(stage).clone().unwrap_or(format!("{} shader", stage.key())),
                code: text::plain_punctuation(text.clone()),
                text,
            })
        };
        let fragment = source(Stage::Fragment, "")?;
        let sources = [source(Stage::Vertex, &fragment.text)?, fragment];
        let newest = self.cached(&format!("{sources:?}"), Keep::WhileUsed, |_| Ok(build(sources)))?;
        if newest.program.is_ok() {
            self.last_good_shaders.insert(number, newest.clone());
        }
        let running = self.last_good_shaders.get(&number).cloned();
        let mut shader = UserShader { newest, running, keys: keys.clone(), images: HashMap::default() };
        shader.images = self.shader_images(&shader, own, scene)?;
        Ok(shader)
    }

    fn shader_images(&mut self, shader: &UserShader, own: &Material, scene: &Scene) -> Result<HashMap<String, Image>> {
        let (mut images, is_srgb) = (HashMap::default(), scene.render.srgb);
        for (name, supplied) in &shader.keys.bind {
            let image = match (supplied, &scene.environment) {
                (Supplied::Texture, _) => own.texture.clone().map(Image::Flat),
                (Supplied::Environment, Some(wish)) => self.environment(wish, is_srgb)?.map(Image::Cube),
                _ => None,
            };
            images.extend(image.map(|image| (name.clone(), image)));
        }
        for (name, value) in &shader.keys.uniforms {
            let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            let paths: Vec<String> =
                items.iter().filter_map(Value::as_str).filter(|path| !path.is_empty()).map(String::from).collect();
            let is_srgb = is_srgb && !shader.keys.linear.contains(name);
            let is_cube =
                match shader.program().and_then(|program| program.uniforms.iter().find(|one| one.name == *name)) {
                    Some(uniform) => uniform.ty == Type::SamplerCube && [1, 6].contains(&paths.len()),
                    None => {
                        paths.len() == 6 && shader.program().is_none()
                            || paths.iter().any(|path| builtin::is_environment(path))
                    }
                };
            if is_cube {
                let cube = self.environment(&Environment { faces: paths, ..Environment::default() }, is_srgb)?;
                images.extend(cube.map(|cube| (name.clone(), Image::Cube(cube))));
                continue;
            }
            for (index, path) in paths.iter().enumerate() {
                let texture =
                    self.image(path).and_then(|image| self.texture(&image, is_srgb, SamplerWishes::default()))?;
                images.insert(
                    if value.is_array() { format!("{name}[{index}]") } else { name.clone() },
                    Image::Flat(texture),
                );
            }
        }
        Ok(images)
    }
}

/// Whether it reads one of these. Of a shader that only OpenGL can run, nothing is known.
pub(super) fn may_read(shader: &UserShader, wanted: &[Attribute]) -> bool {
    shader.newest.program.as_ref().map_or(true, |program| {
        program
            .attributes()
            .filter_map(|input| shader.keys.attribute(&input.named.name, input.location))
            .any(|one| wanted.contains(&one))
    })
}

/// What the shader asks for and does not get, and what it is given in vain.
pub(super) fn warnings(shader: &UserShader, mesh: &Mesh) -> Vec<String> {
    let (build, keys) = (&shader.newest, &shader.keys);
    let Ok(program) = &build.program else { return Vec::new() };
    let at = |stage: Stage, line: u32, cause: String| build.error_at(stage, line, cause).without_folder().to_string();
    let mut found = Vec::new();
    let unset: Vec<&glsl::Uniform> = program.uniforms.iter().filter(|uniform| shader.is_never_set(uniform)).collect();
    if let Some((first, (stage, line))) = unset.first().and_then(|first| Some((first, first.first_read?))) {
        let others = match &unset[1..] {
            [] => String::new(),
            [second] => format!(" Nor is `{}`.", second.name),
            more => format!(" Nor are `{}` and {} more.", more[0].name, more.len() - 1),
        };
        let value = if first.ty.shape().is_some() { "0" } else { "black" };
        found.push(at(stage, line, format!("the uniform `{}` is never set, so it is {value}.{others}", first.name)));
    }
    for (name, value) in &keys.uniforms {
        let is_its = |one: &&glsl::Uniform| one.name == *name || split_element(&one.name) == Some((name, 0));
        match program.uniforms.iter().find(is_its) {
            Some(one) if keys.numbers(&one.name, &one.ty).is_some() || shader.image(&one.name, &one.ty).is_some() => {}
            Some(one) => found.push(format!("The uniform `{name}` is `{}`, and cannot be {value}.", one.ty)),
            // One that is merely left over from an earlier text is no news.
            None => {
                let nearest = nearest_name(name, unset.iter().map(|one| one.name.as_str()));
                found.extend(
                    nearest.map(|nearest| format!("The shader has no uniform `{name}`; did you mean `{nearest}`?")),
                );
            }
        }
    }
    let vertex = program.stage(Stage::Vertex);
    let is_stand_in = keys.path(Stage::Vertex).is_none() && keys.source(Stage::Vertex).is_none();
    for input in program.attributes().filter(|input| !is_stand_in && vertex.first_read(&input.named.range()).is_some())
    {
        let lack = match keys.attribute(&input.named.name, input.location) {
            None => "is bound to nothing",
            Some(Attribute::Uv | Attribute::Tangent | Attribute::Bitangent) if mesh.uvs.is_empty() => {
                "needs UVs, which the model lacks"
            }
            Some(_) => continue,
        };
        found.push(at(Stage::Vertex, input.line, format!("the attribute `{}` {lack}, so it is 0.", input.named.name)));
    }
    found
}
