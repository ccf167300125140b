//! Why one pixel has its colour. The real stages run over the pixel's neighbourhood while this file takes notes.

use super::assemble::{Primitive, assemble, corner_of};
use super::frame::{DrawState, Frame};
use super::in_order::{ClipTriangle, draw_triangle, for_each_triangle, transform_one};
use super::lanes::{Stored, splat};
use super::project::FARTHEST_DEPTH;
use super::shade::{illuminate, weight_planes};
use super::tiled::Placement;
use super::visibility::{FragmentId, PixelRect, TILE_PX, Tile, VisibilityBuffer};
use super::{Abandon, Fate, Worker, output, scanline, vertex};
use crate::scene::{Mistake, Mode, Shading};
use fearless_simd::{Level, dispatch, prelude::*};
use glam::{IVec2, Vec2, Vec3, Vec4};
use serde::Serialize;

/// Edges are reported for the triangles that show within this many pixels.
const NEIGHBOURHOOD_PX: i32 = 8;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Inspection {
    pub cpu: [u8; 3],
    /// Every triangle over the pixel, in drawing order.
    pub fragments: Vec<Fragment>,
    pub winner: Option<Winner>,
    /// The exact edges round the pixel, measured from the picture's top-left corner.
    #[serde(skip)]
    pub edges_px: Vec<[Vec2; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Visible,
    Hidden,
    Culled,
    Clipped,
}

#[derive(Clone, Debug, Serialize)]
pub struct Fragment {
    pub object: usize,
    pub name: String,
    pub instance: usize,
    pub triangle: usize,
    /// Perspective-correct.
    pub barycentric: Vec3,
    pub screen_barycentric: Vec3,
    pub depth: f32,
    pub outcome: Outcome,
    #[serde(skip)]
    number: u32,
}

/// One corner in every space.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Journey {
    pub model: Vec3,
    pub world: Vec3,
    pub view: Vec3,
    pub clip: Vec4,
    pub ndc: Vec3,
    /// y points up.
    pub window: Vec3,
}

#[derive(Clone, Debug, Serialize)]
pub struct Winner {
    pub vertices: [Journey; 3],
    pub normal: Option<Vec3>,
    pub uv: Option<Vec2>,
    pub mip_level: Option<f32>,
    /// The vertex colour times the texture. It is already in the terms.
    pub tint: Vec3,
    /// These add up to `color`.
    pub terms: Vec<Term>,
    /// Before it is clamped and, with sRGB on, encoded.
    pub color: Vec3,
}

#[derive(Clone, Debug, Serialize)]
pub struct Term {
    pub name: String,
    pub color: Vec3,
}

pub fn inspect(
    level: Level,
    frame: &Frame,
    worker: &mut Worker,
    [x, y]: [u32; 2],
    abandon: Abandon,
) -> Option<Inspection> {
    let whole = PixelRect::of(frame.size);
    let flips = !frame.mistakes.has(Mistake::UpsideDown);
    let pixel = IVec2::new(x as i32, if flips { whole.end.y - 1 - y as i32 } else { y as i32 });
    if !whole.contains(pixel) {
        return None;
    }
    let tile_min = pixel & !(TILE_PX - 1);
    let tile_rect = PixelRect { min: tile_min, end: tile_min + TILE_PX }.intersection(whole);
    let around = PixelRect { min: pixel - NEIGHBOURHOOD_PX, end: pixel + NEIGHBOURHOOD_PX + 1 }.intersection(whole);
    let region = PixelRect { min: tile_rect.min.min(around.min), end: tile_rect.end.max(around.end) };

    let mut buffer = VisibilityBuffer::default();
    buffer.clear(region, frame.depth_test);
    let mut inspection = Inspection::default();
    let may_touch = |state: &DrawState, offset: Vec3| {
        frame.mistakes.has(Mistake::NoNearClip)
            || Placement::new(frame, state, offset).through(frame, region).sides_admit(state.draw.model_bounds)
    };
    for_each_triangle(frame, abandon, may_touch, |triangle| {
        let fate = draw_triangle(frame, &triangle, region, &mut buffer, |_| {});
        inspection.fragments.extend(fragment_of(level, frame, &triangle, fate, pixel));
        true
    })?;

    let winner = buffer.sample(pixel).winner;
    for fragment in inspection
        .fragments
        .iter_mut()
        .filter(|fragment| winner != FragmentId::NONE && fragment.number == winner.triangle_number())
    {
        fragment.outcome = Outcome::Visible;
    }
    let from_top = |px: Vec2| Vec2::new(px.x + 0.5, if flips { whole.end.y as f32 - 0.5 - px.y } else { px.y + 0.5 });
    inspection.edges_px = edges_around(frame, &buffer, around).into_iter().map(|edge| edge.map(from_top)).collect();

    worker.tile.start(tile_rect, frame.depth_test);
    worker.tile.copy_from(&buffer);
    let is_drawn = worker.shader.shade(level, frame, &worker.tile).is_some();
    let (block, lane) = Tile::place(pixel);
    let packed =
        if is_drawn { worker.shader.colors.0.as_flattened()[block].0[lane] } else { output::packed_background(frame) };
    inspection.winner = dispatch!(level, simd => explain(simd, frame, worker, pixel, winner));
    let [red, green, blue, _] = packed.to_le_bytes();
    inspection.cpu = [red, green, blue];
    Some(inspection)
}

/// The triangle's fragment at the pixel, or the one that it would have had but for culling or clipping.
fn fragment_of(level: Level, frame: &Frame, triangle: &ClipTriangle, fate: Fate, pixel: IVec2) -> Option<Fragment> {
    let unculled = DrawState { culled_winding: None, ..*triangle.state };
    let mut hit = None;
    assemble(frame, &unculled, triangle.corners, &mut |primitive, turn| {
        scanline::rasterize(&primitive, PixelRect { min: pixel, end: pixel + 1 }, frame.mistakes, |_| {
            hit = Some((
                corner_of(turn),
                primitive.depth_plane().at(pixel) as f32
                    / FARTHEST_DEPTH as f32
                    / frame.render.depth_range(&frame.camera),
            ));
        });
    });
    let crosses_frustum = triangle.corners.iter().any(|&corner| super::clip::outcode(corner) != 0);
    if hit.is_none() && !(crosses_frustum && triangle.state.mode == Mode::Solid) {
        return None;
    }
    let edge = hit.map_or(0, |(edge, _)| edge);
    let barycentric = dispatch!(level, simd => weights_at(simd, frame, triangle, edge, pixel));
    let [a, b, c] = triangle.corners;
    let clip_position = a * barycentric.x + b * barycentric.y + c * barycentric.z;
    let (depth, outcome) = match hit {
        Some((_, depth)) => (depth, if fate == Fate::Culled { Outcome::Culled } else { Outcome::Hidden }),
        // The ray through the pixel meets the triangle, at a place that was cut off.
        None if barycentric.min_element() > 0.0
            && clip_position.w > 0.0
            && (fate == Fate::Outside || clip_position.z.abs() > clip_position.w) =>
        {
            (clip_position.z / clip_position.w * 0.5 + 0.5, Outcome::Clipped)
        }
        None => return None,
    };
    let is_affine = frame.mistakes.has(Mistake::AffineInterpolation);
    let screen_barycentric =
        if is_affine { barycentric } else { barycentric * Vec3::new(a.w, b.w, c.w) / clip_position.w };
    let (address, draw) = (frame.world.locate(triangle.number), triangle.state.draw);
    Some(Fragment {
        object: draw.object,
        name: draw.title.clone(),
        instance: address.instance,
        triangle: draw.first_in_object as usize + address.triangle,
        barycentric,
        screen_barycentric,
        depth,
        outcome,
        number: triangle.number,
    })
}

#[inline(always)]
fn weights_at<S: Simd>(simd: S, frame: &Frame, triangle: &ClipTriangle, edge: u8, pixel: IVec2) -> Vec3 {
    let clip = triangle.corners.map(|corner| corner.to_array().map(|value| splat(simd, value)));
    let anchor = pixel.to_array().map(|value| splat(simd, value as f32));
    weight_planes(frame, triangle.state.mode, &clip, &Stored([edge.into(); 16]), anchor).map(|plane| plane.z[0]).into()
}

fn edges_around(frame: &Frame, buffer: &VisibilityBuffer, around: PixelRect) -> Vec<[Vec2; 2]> {
    let winners = around.pixels().map(|pixel| buffer.sample(pixel).winner).filter(|&id| id != FragmentId::NONE);
    let numbers: std::collections::BTreeSet<u32> = winners.map(FragmentId::triangle_number).collect();
    let mut edges = Vec::new();
    for triangle in numbers.into_iter().map(|number| transform_one(frame, number)) {
        let outline = DrawState { mode: Mode::Wireframe, culled_winding: None, ..*triangle.state };
        assemble(frame, &outline, triangle.corners, &mut |primitive, _| {
            if let Primitive::Line(ends) = primitive {
                edges.push(ends.map(|end| end.position_px));
            }
        });
    }
    edges
}

fn journeys(frame: &Frame, number: u32) -> [Journey; 3] {
    let address = frame.world.locate(number);
    let state = &frame.draws[address.draw];
    let offset = state.draw.offsets[address.instance];
    state.mesh.corners(state.mesh.triangles[address.triangle]).map(|model| {
        let world = vertex::world_position::<f32, f32>(&state.world_from_model, offset.into(), model.into()).into();
        let clip = vertex::transform(frame, state, offset, model);
        let window = frame.matrices.window_from_ndc.transform_point3(clip.project());
        Journey {
            model,
            world,
            view: frame.matrices.view_from_world.transform_point3(world),
            clip,
            ndc: clip.project(),
            window,
        }
    })
}

/// How the winner came by its colour.
#[inline(always)]
fn explain<S: Simd>(simd: S, frame: &Frame, worker: &mut Worker, pixel: IVec2, id: FragmentId) -> Option<Winner> {
    let lane = Tile::place(pixel).1;
    let (v, shaded, reflected) = worker.shader.explain(simd, frame, &worker.tile, pixel)?;
    let state = &frame.draws[frame.world.locate(id.triangle_number()).draw];
    let (material, features) = (&state.draw.material, state.features);
    let tint = shaded.tint.lane(lane);
    let reflectivity = if features.reflection { material.reflectivity } else { 0.0 };
    let mut terms = Vec::new();
    let mut add = |name: &str, color: Vec3| terms.push(Term { name: name.into(), color: color * (1.0 - reflectivity) });
    match features.shading {
        _ if features.snow && material.snow_altitude.is_some_and(|altitude| v.position().y[lane] > altitude) => {
            add("snow", shaded.lit.lane(lane))
        }
        Shading::Phong => {
            add("ambient", tint * frame.render.ambient * material.ambient);
            for (index, light) in frame.lights.chunks(1).enumerate() {
                let light = illuminate(frame, state, light, v.position(), shaded.normal, shaded.shininess);
                add(&format!("light {} diffuse", index + 1), tint * material.diffuse * light.diffuse.lane(lane));
                add(&format!("light {} specular", index + 1), material.specular * light.specular.lane(lane));
            }
        }
        Shading::Gouraud | Shading::Flat => {
            add("ambient and diffuse", tint * shaded.lit.lane(lane));
            add("specular", shaded.gloss.lane(lane));
        }
        Shading::Unlit => add("unlit colour", tint * shaded.lit.lane(lane)),
        Shading::Normals => add("size of the normal", shaded.lit.lane(lane)),
    }
    if features.reflection {
        terms.push(Term { name: "reflection".into(), color: reflected * reflectivity });
    }
    let image = material.texture.as_ref().or(material.normal_map.as_ref()).or(material.shininess_map.as_ref());
    Some(Winner {
        vertices: journeys(frame, id.triangle_number()),
        normal: state.needs.normal.then(|| shaded.normal.lane(lane)),
        uv: state.needs.uv.then(|| Vec2::new(v.uv()[0][lane], v.uv()[1][lane])),
        mip_level: image
            .filter(|_| state.needs.uv)
            .map(|image| if frame.render.filter.uses_mipmaps() { v.mip_level(image)[lane] } else { 0.0 }),
        tint,
        terms,
        color: if features.reflection {
            shaded.color.lane(lane).lerp(reflected, reflectivity)
        } else {
            shaded.color.lane(lane)
        },
    })
}
