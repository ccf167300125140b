//! What a shader did at one pixel, and where in the whole picture its results are undefined.

use super::fragments::{Shader, lane_of};
use super::images::Bound;
use super::{Leeway, Running};
use crate::cpu::Abandon;
use crate::cpu::bands::Bands;
use crate::cpu::survey::Survey;
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{Fragment, Frame, Listener, PixelRect, Primitive, Shape, Tested, Triangle};
use crate::glsl::observers::{Checker, Fault, Trace, Tracer};
use crate::glsl::{Stage, Word};
use crate::scene::{AlphaMode, Build, LoadedScene, Mesh, Size};
use glam::IVec2;
use serde::Serialize;
use std::sync::Arc;

/// Checking is slow, so in a larger picture or mesh only so many, spread evenly, are checked.
const MOST_PIXELS: usize = 400_000;
const MOST_VERTICES: usize = 20_000;

#[derive(Clone, Serialize)]
pub struct ShaderTrace {
    /// Its place among the pixel's fragments.
    pub layer: usize,
    pub vertex_file: String,
    pub fragment_file: String,
    pub fragment: Trace,
    pub vertices: [Trace; 3],
    #[serde(skip)]
    pub build: Arc<Build>,
}

/// The first fault of some fragments that show, or of some vertices.
#[derive(Clone)]
pub struct FoundFault {
    pub object: usize,
    pub stage: Stage,
    pub fault: Fault,
    pub count: usize,
    /// One of the pixels, from the picture's top left.
    pub pixel: Option<[u32; 2]>,
}

impl Running {
    fn check_outputs(&self, stage: Stage, checker: &mut Checker, alpha: AlphaMode) {
        let (program, compiled) = (self.program(), self.program().stage(stage));
        let outputs: Vec<(u32, u32)> = match stage {
            Stage::Vertex => {
                let is_read = |varying: &&crate::glsl::Varying| {
                    program
                        .stage(Stage::Fragment)
                        .first_read(&(varying.input_at..varying.input_at + varying.output.ty.words()))
                        .is_some()
                };
                let varyings = program.varyings.iter().filter(is_read).map(|varying| (varying.output.at, u32::MAX));
                [(program.built_in.position, 4)].into_iter().chain(varyings).collect()
            }
            Stage::Fragment => {
                let color =
                    program.color.iter().map(|color| (color.named.at, if alpha == AlphaMode::Blend { 4 } else { 3 }));
                color.chain(program.depth.map(|at| (at, 1))).collect()
            }
        };
        if stage == Stage::Fragment && program.color.is_none() {
            checker.note_missing_color();
        }
        for (at, count) in outputs {
            compiled
                .globals
                .iter()
                .filter(|global| global.named.at == at)
                .for_each(|global| checker.check_output(&global.named, count, global.line));
        }
    }

    fn vertex_memory(&self, mesh: &Mesh, copy: usize, index: usize) -> Vec<Word> {
        let mut memory = self.memories[Stage::Vertex as usize].clone();
        self.set_copy(Stage::Vertex, &mut memory, copy);
        self.load_vertices(&mut memory, mesh, [index; 4]);
        memory
    }

    fn vertex_faults(&self, frame: &Frame, mesh: &Mesh, copy: usize, index: usize) -> Vec<Fault> {
        let (mut checker, images) = (
            Checker::new(self.program().stage(Stage::Vertex), 0),
            Bound { running: self, frame, leeway: Leeway::default() },
        );
        self.run(Stage::Vertex, &mut self.vertex_memory(mesh, copy, index), 1, &images, &mut checker);
        self.check_outputs(Stage::Vertex, &mut checker, AlphaMode::Opaque);
        checker.faults
    }

    fn fragment_faults(&self, frame: &Frame, triangle: &Triangle, shape: &Shape, pixel: IVec2) -> Vec<Fault> {
        let mut shader = Shader::new(self, frame, triangle, shape);
        let mut checker = Checker::new(self.program().stage(Stage::Fragment), lane_of(pixel));
        shader.load(pixel, glam::Vec2::ZERO);
        if !shader.run(shader.lanes_for(pixel), Leeway::default(), &mut checker)[lane_of(pixel)].is_discarded {
            self.check_outputs(Stage::Fragment, &mut checker, triangle.state.features.alpha);
        }
        checker.faults
    }

    /// Whether GLSL leaves anything undefined in this fragment, or in a vertex of its triangle.
    pub fn is_undefined(&self, frame: &Frame, triangle: &Triangle, shape: &Shape, pixel: IVec2) -> bool {
        let (address, mesh) = (frame.world.locate(triangle.number), triangle.state.mesh);
        let has_faults = |&index: &u32| !self.vertex_faults(frame, mesh, address.instance, index as usize).is_empty();
        !self.fragment_faults(frame, triangle, shape, pixel).is_empty()
            || mesh.triangles[address.triangle].iter().any(has_faults)
    }

    pub fn trace(&self, frame: &Frame, triangle: &Triangle, shape: &Shape, pixel: IVec2, layer: usize) -> ShaderTrace {
        let (address, mesh, alpha) =
            (frame.world.locate(triangle.number), triangle.state.mesh, triangle.state.features.alpha);
        let vertices = mesh.triangles[address.triangle].map(|index| {
            let mut memory = self.vertex_memory(mesh, address.instance, index as usize);
            let mut tracer = Tracer::new(self.program().stage(Stage::Vertex), &memory, 0);
            self.run(
                Stage::Vertex,
                &mut memory,
                1,
                &Bound { running: self, frame, leeway: Leeway::default() },
                &mut tracer,
            );
            self.check_outputs(Stage::Vertex, &mut tracer.checker, alpha);
            tracer.finish(false)
        });
        let mut shader = Shader::new(self, frame, triangle, shape);
        shader.load(pixel, glam::Vec2::ZERO);
        let mut tracer = Tracer::new(self.program().stage(Stage::Fragment), &shader.worker.memory, lane_of(pixel));
        let is_discarded =
            shader.run(shader.lanes_for(pixel), Leeway::default(), &mut tracer)[lane_of(pixel)].is_discarded;
        if !is_discarded {
            self.check_outputs(Stage::Fragment, &mut tracer.checker, alpha);
        }
        let [vertex_file, fragment_file] = self.build.sources.each_ref().map(|source| source.name.clone());
        ShaderTrace {
            layer,
            vertex_file,
            fragment_file,
            fragment: tracer.finish(is_discarded),
            vertices,
            build: self.build.clone(),
        }
    }
}

/// Keeps, for each pixel, the first fault of the fragment that shows there, and its object.
struct Finder<'a> {
    frame: &'a Frame<'a>,
    rect: PixelRect,
    /// Every so-manyth column of every so-manyth row is checked.
    stride_px: i32,
    shape: Option<Shape>,
    faults: Vec<Option<Box<(usize, Fault)>>>,
}

impl Listener for Finder<'_> {
    fn assembled(&mut self, _: &Triangle, primitive: &Primitive, _: bool) {
        self.shape = Some(primitive.shape);
    }

    fn tested(&mut self, triangle: &Triangle, fragment: &Fragment, _: &Shaded, samples: Tested) {
        if samples.passed != 0 && fragment.pixel % self.stride_px == IVec2::ZERO {
            let first = Running::of(triangle.state).zip(self.shape).and_then(|(running, shape)| {
                running.fragment_faults(self.frame, triangle, &shape, fragment.pixel).into_iter().next()
            });
            self.faults[self.rect.index(fragment.pixel)] =
                first.map(|fault| Box::new((triangle.state.draw.object, fault)));
        }
    }
}

/// The vertices' come first, and then the commonest. `None` means abandoned.
pub fn find_faults(loaded: &LoadedScene, size: Size, abandon: Abandon) -> Option<Vec<FoundFault>> {
    let plain = loaded.without_antialiasing();
    let (frame, mut groups) = (crate::cpu::frame_of(&plain, size), Vec::<(FoundFault, Vec<[u32; 2]>)>::new());
    let mut add = |object: usize, stage: Stage, fault: &Fault, count: usize, pixel: Option<[u32; 2]>| {
        let is_same = |(known, _): &(FoundFault, _)| {
            (known.object, known.stage, known.fault.line, &known.fault.cause)
                == (object, stage, fault.line, &fault.cause)
        };
        let place = groups.iter().position(is_same).unwrap_or(groups.len());
        if place == groups.len() {
            groups.push((FoundFault { object, stage, fault: fault.clone(), count: 0, pixel: None }, Vec::new()));
        }
        groups[place].0.count += count;
        groups[place].1.extend(pixel);
    };
    for (state, running) in frame.draws.iter().filter_map(|state| Some((state, Running::of(state)?))) {
        let (count, stride) = (state.mesh.positions.len(), state.mesh.positions.len().div_ceil(MOST_VERTICES).max(1));
        for index in (0..count).step_by(stride).take_while(|_| !abandon()) {
            let faults = running.vertex_faults(&frame, state.mesh, 0, index);
            faults.first().into_iter().for_each(|fault| add(state.draw.object, Stage::Vertex, fault, stride, None));
        }
    }
    let stride_px = (size.pixel_count() as f32 / MOST_PIXELS as f32).sqrt().ceil() as i32;
    let finder = |rect: PixelRect| Finder {
        frame: &frame,
        rect,
        stride_px,
        shape: None,
        faults: vec![None; rect.pixel_count()],
    };
    let mut bands = Bands::cleared(&frame, finder);
    bands.draw(&Survey::new(&frame), u64::MAX, abandon)?;
    for (pixel, found) in bands.list.iter().flat_map(|band| band.listener.rect.pixels().zip(&band.listener.faults)) {
        let Some((object, fault)) = found.as_deref() else { continue };
        let index = frame.picture_index(pixel) as u32;
        add(*object, Stage::Fragment, fault, stride_px.pow(2) as usize, Some([index % size.width, index / size.width]));
    }
    let mut found: Vec<FoundFault> = groups
        .into_iter()
        .map(|(found, pixels)| FoundFault { pixel: pixels.get(pixels.len() / 2).copied(), ..found })
        .collect();
    found.sort_by_key(|found| (found.stage, std::cmp::Reverse(found.count)));
    Some(found)
}
