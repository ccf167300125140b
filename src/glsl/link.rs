//! Joins two compiled stages into a program: outputs to inputs, and uniforms by name.

use super::code::Named;
use super::compile::{Compiled, Global, Interpolation, Role};
use super::problem::{Kind, Problem, Result, Stage, limit};
use super::types::{Scalar, Type};
use foldhash::HashMap;

pub struct Program {
    pub stages: [Compiled; 2],
    pub uniforms: Vec<Uniform>,
    pub varyings: Vec<Varying>,
    /// The fragment shader's output at location 0.
    pub color: Option<Global>,
    /// The address of `gl_FragDepth`, if it is written anywhere.
    pub depth: Option<u32>,
    pub built_in: BuiltIn,
}

/// The addresses of GLSL's own variables.
pub struct BuiltIn {
    pub vertex_id: u32,
    pub position: u32,
    pub front_facing: u32,
    /// Only if it is read.
    pub frag_coord: Option<u32>,
}

/// One that is neither an array nor a struct, or such a part of one that is.
pub struct Uniform {
    pub name: String,
    pub ty: Type,
    /// In each stage that declares it.
    pub addresses: [Option<u32>; 2],
    pub initial_bits: Option<Vec<u32>>,
    /// The stage and the line.
    pub first_read: Option<(Stage, u32)>,
}

pub struct Varying {
    pub output: Named,
    pub input_at: u32,
    pub interpolation: Interpolation,
}

fn with_role(stage: &Compiled, role: Role) -> impl Iterator<Item = &Global> {
    stage.globals.iter().filter(move |global| global.role == role && global.line > 0)
}

fn problem<T>(kind: Kind, stage: Stage, line: u32, cause: String) -> Result<T> {
    Err(Problem { stage, ..Problem::new(kind, line, cause) })
}

fn is_float_vector(ty: &Type) -> bool {
    ty.shape().is_some_and(|shape| shape.scalar == Scalar::Float && !shape.is_matrix())
}

impl Program {
    pub fn link(stages: [Compiled; 2]) -> Result<Self> {
        let [vertex, fragment] = &stages;
        if let Some(odd) = with_role(vertex, Role::In).find(|input| !is_float_vector(&input.named.ty)) {
            return problem(
                Kind::Unsupported,
                Stage::Vertex,
                odd.line,
                format!("an attribute that is `{}`", odd.named.ty),
            );
        }
        let written =
            |name: &str| fragment.global(name).filter(|output| fragment.first_write(&output.named.range()).is_some());
        let at = |location: Option<u32>| with_role(fragment, Role::Out).find(|output| output.location == location);
        let color = written("gl_FragColor").or(at(Some(0))).or(at(None)).cloned();
        if let Some(odd) = color.as_ref().filter(|color| !is_float_vector(&color.named.ty)) {
            return problem(
                Kind::Unsupported,
                Stage::Fragment,
                odd.line,
                format!("a colour that is `{}`", odd.named.ty),
            );
        }
        let depth = written("gl_FragDepth").map(|depth| depth.named.at);
        let address = |stage: &Compiled, name: &str| stage.global(name).map_or(0, |global| global.named.at);
        let built_in = BuiltIn {
            vertex_id: address(vertex, "gl_VertexID"),
            position: address(vertex, "gl_Position"),
            front_facing: address(fragment, "gl_FrontFacing"),
            frag_coord: Some(address(fragment, "gl_FragCoord"))
                .filter(|&at| fragment.first_read(&(at..at + 4)).is_some()),
        };
        Ok(Self { built_in, uniforms: uniforms(&stages)?, varyings: varyings(vertex, fragment)?, color, depth, stages })
    }

    pub fn stage(&self, stage: Stage) -> &Compiled {
        &self.stages[stage as usize]
    }

    pub fn attributes(&self) -> impl Iterator<Item = &Global> {
        with_role(self.stage(Stage::Vertex), Role::In)
    }

    /// Whether it must be tried before it is known to end.
    pub fn may_be_endless(&self) -> bool {
        self.stages.iter().any(|stage| !stage.is_bounded)
    }
}

fn varyings(vertex: &Compiled, fragment: &Compiled) -> Result<Vec<Varying>> {
    let (mut found, mut words) = (Vec::new(), 0);
    for input in with_role(fragment, Role::In) {
        let fail = |kind: Kind, cause: String| problem(kind, Stage::Fragment, input.line, cause);
        let (Named { name, ty, at }, mut has_whole_numbers) = (&input.named, false);
        let is_its =
            |output: &&Global| match output.location.zip(input.location).filter(|_| !input.outer_name.contains('.')) {
                Some((one, other)) => one == other,
                None => output.outer_name == input.outer_name,
            };
        let Some(output) = with_role(vertex, Role::Out).find(is_its) else {
            if fragment.first_read(&input.named.range()).is_none() {
                continue;
            }
            let given: Vec<String> =
                with_role(vertex, Role::Out).map(|output| format!("`{}`", output.outer_name)).collect();
            let given = if given.is_empty() { "nothing".into() } else { given.join(", ") };
            return fail(Kind::Invalid, format!("the vertex shader gives no `{}`; it gives {given}", input.outer_name));
        };
        ty.for_each_leaf("", 0, &mut |_, ty, _| {
            has_whole_numbers |= ty.shape().is_none_or(|shape| shape.scalar != Scalar::Float)
        });
        words += ty.words();
        if output.named.ty != *ty {
            return fail(
                Kind::Invalid,
                format!("`{name}` is `{ty}` here, and `{}` in the vertex shader", output.named.ty),
            );
        } else if has_whole_numbers && input.interpolation != Interpolation::Flat {
            return fail(Kind::Invalid, format!("`{name}` cannot be interpolated, so it must be `flat`"));
        } else if words > limit::VARYING_WORDS {
            return fail(Kind::Unsupported, format!("over {} numbers from vertex to fragment", limit::VARYING_WORDS));
        }
        found.push(Varying { output: output.named.clone(), input_at: *at, interpolation: input.interpolation });
    }
    Ok(found)
}

fn uniforms(stages: &[Compiled; 2]) -> Result<Vec<Uniform>> {
    let (mut all, mut places) = (Vec::<Uniform>::new(), HashMap::<String, usize>::default());
    for (stage, compiled) in Stage::BOTH.into_iter().zip(stages) {
        // Backwards, so that the first line is the one that stays.
        let mut read_on = vec![None; compiled.memory.len()];
        for (words, line) in compiled.reads.iter().rev() {
            read_on[words.start as usize..words.end as usize].fill(Some((stage, *line)));
        }
        for global in with_role(compiled, Role::Uniform) {
            let mut clash = None;
            global.named.ty.for_each_leaf(&global.outer_name, global.named.at, &mut |name, ty, at| {
                let place = *places.entry(name.into()).or_insert(all.len());
                if place == all.len() {
                    all.push(Uniform {
                        name: name.into(),
                        ty: ty.clone(),
                        addresses: [None; 2],
                        initial_bits: None,
                        first_read: None,
                    });
                }
                let (uniform, words) = (&mut all[place], at as usize..(at + ty.words()) as usize);
                if uniform.ty != *ty {
                    clash =
                        Some(format!("the uniform `{name}` is `{ty}` here, and `{}` in the vertex shader", uniform.ty));
                }
                uniform.addresses[stage as usize] = Some(at);
                uniform.first_read = uniform.first_read.or(read_on[words.clone()].iter().find_map(|read| *read));
                if global.has_initializer {
                    uniform.initial_bits = Some(compiled.memory[words].iter().map(|word| word[0]).collect());
                }
            });
            clash.map_or(Ok(()), |cause| problem(Kind::Invalid, stage, global.line, cause))?;
        }
    }
    Ok(all)
}
