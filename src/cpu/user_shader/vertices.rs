//! The vertex shader runs on every vertex before the frame is drawn, four at a time.

use super::images::Bound;
use super::{Leeway, Running};
use crate::cpu::textbook::Frame;
use crate::glsl::observers::Probe;
use crate::glsl::{Stage, Word};
use crate::scene::Mesh;
use rayon::prelude::*;

/// Vertices for one thread's turn.
const SHARE: usize = 1024;

/// For each vertex of each copy: `gl_Position`, the varyings in the program's order, and any variable that is shown.
#[derive(Default)]
pub struct Outputs {
    words: Vec<u32>,
    per_vertex: usize,
    per_copy: usize,
}

impl Outputs {
    pub fn of(&self, copy: usize, index: usize) -> &[u32] {
        &self.words[copy * self.per_copy + index * self.per_vertex..][..self.per_vertex]
    }
}

impl Running {
    /// Puts a vertex's attributes in each lane.
    pub(super) fn load_vertices(&self, memory: &mut [Word], mesh: &Mesh, indices: [usize; 4]) {
        let program = self.program();
        for input in program.attributes() {
            let attribute = self.shader.keys.attribute(&input.named.name, input.location);
            let values = indices.map(|index| mesh.attribute(attribute, index));
            for (component, at) in input.named.range().enumerate() {
                memory[at as usize] = values.map(|value| value[component].to_bits());
            }
        }
        memory[program.built_in.vertex_id as usize] = indices.map(|index| index as u32);
    }

    pub(super) fn shade_vertices(&self, frame: &Frame, mesh: &Mesh) -> Outputs {
        let (program, images) = (self.program(), Bound { running: self, frame, leeway: Leeway::default() });
        let position = program.built_in.position..program.built_in.position + 4;
        let addresses: Vec<u32> =
            position.chain(program.varyings.iter().flat_map(|varying| varying.output.range())).collect();
        let watched = self.variable.as_ref().filter(|watched| watched.stage == Stage::Vertex);
        let per_vertex = addresses.len() + if watched.is_some() { 4 } else { 0 };
        let per_copy = per_vertex * mesh.positions.len();

        let shade_share = |copy: usize, first: usize, words: &mut [u32]| {
            let mut memory = self.memories[Stage::Vertex as usize].clone();
            self.set_copy(Stage::Vertex, &mut memory, copy);
            for (four, first) in words.chunks_mut(4 * per_vertex).zip((first..).step_by(4)) {
                let count = four.len() / per_vertex;
                let lanes = (1 << count) - 1;
                self.load_vertices(&mut memory, mesh, [0, 1, 2, 3].map(|lane| first + lane.min(count - 1)));
                let mut probe = watched.map(|watched| Probe::new(&watched.value, watched.line));
                match &mut probe {
                    Some(probe) => self.run(Stage::Vertex, &mut memory, lanes, &images, probe),
                    None => self.run(Stage::Vertex, &mut memory, lanes, &images, &mut ()),
                };
                let found = probe.map(|probe| probe.finish(&memory, lanes)).unwrap_or_default();
                for (lane, vertex) in four.chunks_mut(per_vertex).enumerate() {
                    let shown = found[lane].unwrap_or_default().map(f32::to_bits);
                    let all = addresses.iter().map(|&at| memory[at as usize][lane]).chain(shown);
                    vertex.iter_mut().zip(all).for_each(|(word, bits)| *word = bits);
                }
            }
        };
        let mut words = vec![0; per_copy * self.offsets.len()];
        words.par_chunks_mut(per_copy.max(1)).enumerate().for_each(|(copy, words)| {
            let shares = words.par_chunks_mut(SHARE * per_vertex).enumerate();
            shares.for_each(|(share, words)| shade_share(copy, share * SHARE, words));
        });
        Outputs { words, per_vertex, per_copy }
    }
}
