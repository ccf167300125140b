//! Displacement mapping on the CPU: the twin of `shaders/displace.tese`.
//!
//! The result does not depend on the camera, so it is made once when the scene is loaded.

use super::tessellate::Pattern;
use super::{Diagonals, Mesh, Patches, Sampling, Wrap, limits};
use crate::error::Result;
use glam::{Vec2, Vec3};
use rayon::prelude::*;
use std::ops::{Add, Mul};
use std::sync::Arc;

fn blend<T: Copy + Add<Output = T> + Mul<f32, Output = T>>(values: &[T], patch: [u32; 3], weights: Vec3) -> T {
    let [a, b, c] = patch.map(|vertex| values[vertex as usize]);
    a * weights.x + b * weights.y + c * weights.z
}

struct Evaluator<'a> {
    patches: &'a Patches,
    uv_scale: Vec2,
    wrap: Wrap,
}

impl Evaluator<'_> {
    fn height(&self, uv: Vec2) -> f32 {
        let map = &self.patches.map;
        if self.patches.settings.sampling == Sampling::Single {
            return map.sample(uv, self.wrap);
        }
        let spacing = 1.5 / Vec2::new(map.width as f32, map.height as f32);
        let mut sum = 0.0;
        for y in [-1.0_f32, 0.0, 1.0] {
            for x in [-1.0_f32, 0.0, 1.0] {
                sum += (2.0 - x.abs()) * (2.0 - y.abs()) * map.sample(uv + Vec2::new(x, y) * spacing, self.wrap);
            }
        }
        sum / 16.0
    }

    fn displaced(&self, patch: [u32; 3], weights: Vec3) -> Vec3 {
        let mesh = &self.patches.mesh;
        let normal = blend(&mesh.normals, patch, weights).normalize_or_zero();
        let height = self.height(blend(&mesh.uvs, patch, weights) * self.uv_scale);
        blend(&mesh.positions, patch, weights) + normal * (self.patches.settings.scale * height)
    }

    fn normal(&self, patch: [u32; 3], weights: Vec3) -> Vec3 {
        let settings = &self.patches.settings;
        let smooth = blend(&self.patches.mesh.normals, patch, weights).normalize_or_zero();
        if !settings.recompute_normals {
            return smooth;
        }
        // Central differences to the neighbours half a segment away, along two of the patch's edges.
        let step = 0.5 / settings.inner_level as f32;
        let slope =
            |along: Vec3| self.displaced(patch, weights + along * step) - self.displaced(patch, weights - along * step);
        let normal = slope(Vec3::new(-1.0, 1.0, 0.0))
            .normalize_or_zero()
            .cross(slope(Vec3::new(-1.0, 0.0, 1.0)).normalize_or_zero());
        (normal * self.patches.mesh.winding.sign()).normalize_or_zero()
    }
}

/// Tessellates every patch and moves the new vertices along their normals.
pub fn displaced_mesh(patches: &Patches, uv_scale: Vec2, wrap: Wrap, diagonals: Diagonals) -> Result<Mesh> {
    let base = &patches.mesh;
    let pattern = Pattern::new(patches.settings.inner_level, patches.settings.outer_level, diagonals);
    limits::TESSELLATED_TRIANGLES.check(base.triangles.len() * pattern.triangles.len())?;

    fn per_vertex<T: Send>(base: &Mesh, pattern: &Pattern, value: impl Fn([u32; 3], Vec3) -> T + Sync) -> Vec<T> {
        let count = pattern.barycentrics.len();
        let vertices = (0..base.triangles.len() * count).into_par_iter();
        vertices.map(|vertex| value(base.triangles[vertex / count], pattern.barycentrics[vertex % count])).collect()
    }
    fn blended<T>(base: &Mesh, pattern: &Pattern, values: &[T]) -> Vec<T>
    where
        T: Copy + Send + Sync + Add<Output = T> + Mul<f32, Output = T>,
    {
        if values.is_empty() { Vec::new() } else { per_vertex(base, pattern, |patch, at| blend(values, patch, at)) }
    }

    let evaluator = Evaluator { patches, uv_scale, wrap };
    let firsts = (0..base.triangles.len()).map(|patch| (patch * pattern.barycentrics.len()) as u32);
    let triangles = firsts.flat_map(|first| pattern.triangles.iter().map(move |triangle| triangle.map(|v| first + v)));
    Ok(Mesh {
        positions: per_vertex(base, &pattern, |patch, at| evaluator.displaced(patch, at)),
        normals: per_vertex(base, &pattern, |patch, at| evaluator.normal(patch, at)),
        uvs: blended(base, &pattern, &base.uvs),
        colors: blended(base, &pattern, &base.colors),
        alphas: blended(base, &pattern, &base.alphas),
        tangents: blended(base, &pattern, &base.tangents),
        triangles: Arc::new(triangles.collect()),
        winding: base.winding,
        ..Mesh::default()
    })
}
