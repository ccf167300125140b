//! The COMP3811 course's binary mesh: a signature, two counts, indices, then positions, colours and normals.

use super::raw::RawModel;
use crate::error::{Result, refuse};
use crate::import::io::Source;
use crate::scene::limits;
use glam::Vec3;

const SIGNATURE: &[u8; 16] = b"\0COMP3811mesh00\0";

pub fn read(source: &Source, raw: &mut RawModel) -> Result<()> {
    let bytes = source.bytes()?;
    let Some(body) = bytes.strip_prefix(SIGNATURE) else {
        refuse!("it does not start with the COMP3811 mesh signature")
    };
    let [vertex_count, index_count, words @ ..] = body.as_chunks::<4>().0 else { refuse!("it ends inside its header") };
    let [vertex_count, index_count] = [vertex_count, index_count].map(|&word| u64::from(u32::from_le_bytes(word)));
    let needed = index_count + 9 * vertex_count;
    if (words.len() as u64) < needed {
        refuse!(
            "{vertex_count} vertices and {index_count} indices need {} bytes, but the file has {}",
            24 + 4 * needed,
            bytes.len()
        );
    }
    if index_count % 3 != 0 {
        refuse!("{index_count} indices do not make whole triangles");
    }
    limits::MODEL_TRIANGLES.check(index_count / 3)?;

    let (indices, attributes) = words.split_at(index_count as usize);
    raw.triangles = indices.as_chunks::<3>().0.iter().map(|triangle| triangle.map(u32::from_le_bytes)).collect();
    let mut vectors = attributes.as_chunks::<3>().0.iter().map(|vector| Vec3::from(vector.map(f32::from_le_bytes)));
    raw.positions = vectors.by_ref().take(vertex_count as usize).map(|position| position.as_dvec3()).collect();
    raw.colors = vectors.by_ref().take(vertex_count as usize).collect();
    raw.normals = vectors.take(vertex_count as usize).collect();
    Ok(())
}
