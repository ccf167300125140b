//! Runs a user's GLSL in the textbook's two programmable stages. The language itself is in [`crate::glsl`].

mod debug;
mod early_depth;
mod fragments;
mod images;
mod variable;
mod vertices;

pub use debug::{FoundFault, ShaderTrace, find_faults};
pub use early_depth::skip_hidden;
pub use images::Leeway;
pub use variable::fit_variable;

use super::Abandon;
use super::textbook::{self, DrawState, FragmentShader, Frame, Shape, Triangle};
use crate::error::Result;
use crate::glsl::machine::{self, Endless, Observer};
use crate::glsl::{Lanes, Program, Stage, Word, limit};
use crate::scene::{Build, Cpu, Image, LoadedScene, Size, Supplies, UserShader, Variable};
use glam::{Vec3, Vec4};
use std::sync::{Arc, Mutex, OnceLock};

/// One draw's shader, for one frame.
pub struct Running {
    shader: Arc<UserShader>,
    build: Arc<Build>,
    supplies: Supplies,
    offsets: Arc<Vec<Vec3>>,
    /// Each stage's, with the uniforms set.
    memories: [Vec<Word>; 2],
    /// A sampler holds its place here, plus 1.
    images: Vec<Image>,
    /// Those that may differ from copy to copy.
    moving_uniforms: Vec<usize>,
    outputs: vertices::Outputs,
    variable: Option<variable::Watched>,
    nearest: OnceLock<Arc<early_depth::Nearest>>,
    idle_workers: Mutex<Vec<fragments::Worker>>,
    /// Once a loop has run past the budget, nothing more is run.
    endless: OnceLock<(Stage, u32)>,
}

/// Gives each of the frame's draws its program, and runs the vertex shaders.
pub fn attach(frame: &mut Frame, variable: Option<&Variable>) {
    for index in 0..frame.draws.len() {
        if let Some(running) = Running::new(frame, &frame.draws[index], variable) {
            frame.draws[index].program = Some(Arc::new(running));
        }
    }
}

pub fn may_be_endless(loaded: &LoadedScene) -> bool {
    loaded.world.shaders().any(|(_, shader)| shader.program().is_some_and(Program::may_be_endless))
}

/// Draws the picture once, if that is the only way to know that every loop in it ends. A driver that is given an
/// endless one can freeze the whole screen. `None` means abandoned.
pub fn try_out(loaded: &LoadedScene, size: Size, abandon: Abandon) -> Option<Result<()>> {
    if !may_be_endless(loaded) {
        return Some(Ok(()));
    }
    let mut right = loaded.clone();
    right.scene.cpu = Cpu::default();
    let frame = super::frame_of(&right, size);
    let stopped =
        || frame.draws.iter().filter_map(Running::of).find_map(|running| Some((running, *running.endless.get()?)));
    let drawn = super::draw_frame(&frame, &|| abandon() || stopped().is_some());
    let Some((running, (stage, line))) = stopped() else { return drawn.map(|_| Ok(())) };
    let cause = format!(
        "this loop was stopped: one {} may take {} turns and {} steps",
        stage.key(),
        limit::TURNS,
        limit::STEPS
    );
    Some(Err(running.build.error_at(stage, line, cause)))
}

impl Running {
    fn new(frame: &Frame, state: &DrawState, variable: Option<&Variable>) -> Option<Self> {
        let shader = state.draw.material.shader.clone()?;
        let build = shader.running.clone()?;
        let program = build.program.as_ref().ok()?;
        let supplies = Supplies {
            world_from_model: state.world_from_model,
            view_from_world: frame.matrices.view_from_world,
            clip_from_view: frame.matrices.clip_from_view,
            eye: frame.camera.eye,
            time_s: frame.loaded.time_s,
            size: frame.size,
        };
        let (mut memories, mut images) = (program.stages.each_ref().map(|stage| stage.memory.clone()), Vec::new());
        for uniform in &program.uniforms {
            let image = shader.image(&uniform.name, &uniform.ty).inspect(|&image| images.push(image.clone()));
            let bits =
                image.map(|_| vec![images.len() as u32]).or_else(|| shader.bits(&uniform.name, &uniform.ty, &supplies));
            for (memory, at) in memories.iter_mut().zip(uniform.addresses) {
                set(memory, at, bits.as_ref().or(uniform.initial_bits.as_ref()));
            }
        }
        let is_moving =
            |&index: &usize| shader.follows_copy(&program.uniforms[index].name, &program.uniforms[index].ty);
        let mut running = Self {
            moving_uniforms: (0..program.uniforms.len()).filter(is_moving).collect(),
            variable: variable.and_then(|variable| variable::Watched::new(program, variable)),
            shader,
            build: build.clone(),
            supplies,
            offsets: state.draw.offsets.clone(),
            memories,
            images,
            outputs: vertices::Outputs::default(),
            nearest: OnceLock::new(),
            idle_workers: Mutex::default(),
            endless: OnceLock::new(),
        };
        running.outputs = running.shade_vertices(frame, state.mesh);
        Some(running)
    }

    pub fn of<'a>(state: &'a DrawState) -> Option<&'a Self> {
        (state.program.as_deref()? as &dyn std::any::Any).downcast_ref()
    }

    pub fn program(&self) -> &Program {
        match &self.build.program {
            Ok(program) => program,
            Err(_) => unreachable!("`new` takes only a build that has a program"),
        }
    }

    pub fn has_images(&self) -> bool {
        !self.images.is_empty()
    }

    fn set_copy(&self, stage: Stage, memory: &mut [Word], copy: usize) {
        let supplies = self.supplies.shifted(self.offsets[copy]);
        for uniform in self.moving_uniforms.iter().map(|&index| &self.program().uniforms[index]) {
            if let at @ Some(_) = uniform.addresses[stage as usize] {
                set(memory, at, self.shader.bits(&uniform.name, &uniform.ty, &supplies).as_ref());
            }
        }
    }

    /// Returns the lanes that were discarded, or `None` if it was stopped.
    fn run(
        &self,
        stage: Stage,
        memory: &mut [Word],
        lanes: Lanes,
        images: &images::Bound,
        observer: &mut impl Observer,
    ) -> Option<Lanes> {
        if self.endless.get().is_some() {
            return None;
        }
        let outcome = machine::run(self.program().stage(stage), memory, lanes, images, observer);
        outcome.map_err(|Endless(line)| self.endless.set((stage, line))).ok()
    }
}

/// In every lane.
fn set(memory: &mut [Word], at: Option<u32>, bits: Option<&Vec<u32>>) {
    if let Some((at, bits)) = at.zip(bits) {
        memory[at as usize..].iter_mut().zip(bits).for_each(|(word, &bits)| *word = [bits; 4]);
    }
}

impl textbook::Program for Running {
    fn clip_position(&self, copy: usize, index: usize) -> Vec4 {
        Vec4::from_array(std::array::from_fn(|axis| f32::from_bits(self.outputs.of(copy, index)[axis])))
    }

    fn fragment_shader<'a>(
        &'a self,
        frame: &'a Frame,
        triangle: &'a Triangle,
        shape: &'a Shape,
    ) -> Box<FragmentShader<'a>> {
        let mut shader = fragments::Shader::new(self, frame, triangle, shape);
        Box::new(move |fragment| shader.shade(fragment))
    }
}
