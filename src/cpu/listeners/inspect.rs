//! Why one pixel has its colour. The textbook draws the pixel's neighbourhood while this file takes notes.

use super::edges;
use super::views::Records;
use super::winner::Winner;
use crate::cpu::Abandon;
use crate::cpu::survey::Survey;
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{self, *};
use crate::scene::Mode;
use glam::{DVec3, IVec2, Vec2, Vec3, Vec4};
use serde::Serialize;
use std::collections::BTreeSet;

/// Edges are reported for the triangles that show within this many pixels.
const NEIGHBOURHOOD_PX: i32 = 8;

#[derive(Clone, Default, Serialize)]
pub struct Inspection {
    pub cpu: [u8; 3],
    /// Every triangle over the pixel, in drawing order.
    pub fragments: Vec<Layer>,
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

/// A triangle's fragment at the pixel, or the one that it would have had but for culling or clipping.
#[derive(Clone, Debug, Serialize)]
pub struct Layer {
    pub object: usize,
    pub name: String,
    pub instance: usize,
    pub triangle: usize,
    /// Perspective-correct.
    pub barycentric: Vec3,
    pub screen_barycentric: Vec3,
    pub depth: f32,
    pub outcome: Outcome,
}

struct Notes<'a> {
    frame: &'a Frame<'a>,
    pixel: IVec2,
    neighbourhood: Records,
    /// What is being rasterized.
    shape: Option<Shape>,
    /// That of the triangle in hand.
    layer: Option<Layer>,
    winner: Option<Winner>,
}

impl Listener for Notes<'_> {
    fn assembled(&mut self, triangle: &Triangle, primitive: &Primitive, is_culled: bool) {
        self.shape = Some(primitive.shape);
        if is_culled {
            let only_pixel = PixelRect { min: self.pixel, end: self.pixel + 1 };
            textbook::rasterize(self.frame, &primitive.shape, only_pixel, &mut |pixel| {
                self.note(
                    triangle,
                    &interpolate::fragment(self.frame, triangle, &primitive.shape, pixel),
                    Outcome::Culled,
                );
            });
        }
    }

    fn tested(&mut self, triangle: &Triangle, fragment: &Fragment, shaded: &Shaded, passes: bool) {
        self.neighbourhood.tested(triangle, fragment, shaded, passes);
        if fragment.pixel == self.pixel {
            self.note(triangle, fragment, if passes { Outcome::Visible } else { Outcome::Hidden });
            if passes {
                self.winner = Some(Winner::new(self.frame, triangle, fragment, shaded));
            }
        }
    }
}

impl Notes<'_> {
    /// Two lines of one triangle can meet in the pixel. The one that shows is kept.
    fn note(&mut self, triangle: &Triangle, fragment: &Fragment, outcome: Outcome) {
        let Some(shape) = self.shape.filter(|_| outcome == Outcome::Visible || self.layer.is_none()) else { return };
        let on_screen = triangle.screen_weights(interpolate::weights(triangle, &shape, self.pixel.as_vec2()));
        let depth = fragment.depth as f32 / depth::FARTHEST as f32 / self.frame.depth_range;
        self.layer = Some(Layer::new(self.frame, triangle, [fragment.weights, on_screen], depth, outcome));
    }
}

impl Layer {
    fn new(frame: &Frame, triangle: &Triangle, weights: [Vec3; 2], depth: f32, outcome: Outcome) -> Self {
        let (address, draw) = (frame.world.locate(triangle.number), triangle.state.draw);
        Self {
            object: draw.object,
            name: draw.title.clone(),
            instance: address.instance,
            triangle: draw.first_in_object as usize + address.triangle,
            barycentric: weights[0],
            screen_barycentric: weights[1],
            depth,
            outcome,
        }
    }

    /// Where the ray through the pixel meets the triangle, if that is at a place which was cut off.
    fn cut_off(frame: &Frame, triangle: &Triangle, pixel: IVec2) -> Option<Self> {
        let corners = triangle.clip_positions();
        let ndc = (pixel.as_vec2() + frame.sample_position_px) / frame.size.to_vec2() * 2.0 - 1.0;
        // Seen along the ray, with no division by w: a corner's weight is the area that the other two make with it.
        let [a, b, c] = corners.map(|corner| (corner.truncate().truncate() - ndc * corner.w).as_dvec2());
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let weights = (areas / areas.element_sum()).as_vec3();
        let hit: Vec4 = corners.iter().zip(weights.to_array()).map(|(&corner, weight)| corner * weight).sum();

        let is_cut_off = hit.z.abs() > hit.w || (frame.stages.clip)(frame, corners).is_empty();
        (triangle.state.mode == Mode::Solid && weights.cmpgt(Vec3::ZERO).all() && hit.w > 0.0 && is_cut_off).then(
            || {
                let depth = hit.z / hit.w * 0.5 + 0.5;
                Self::new(frame, triangle, [weights, triangle.screen_weights(weights)], depth, Outcome::Clipped)
            },
        )
    }
}

/// `x` and `y` count from the picture's top left. `None` means outside the picture, or abandoned.
pub fn inspect(frame: &Frame, [x, y]: [u32; 2], abandon: Abandon) -> Option<Inspection> {
    let whole = PixelRect::of(frame.size);
    let pixel = IVec2::new(x.try_into().ok()?, frame.window_y(y.try_into().ok()?));
    if !whole.contains(pixel) {
        return None;
    }
    let around = PixelRect { min: pixel - NEIGHBOURHOOD_PX, end: pixel + NEIGHBOURHOOD_PX + 1 }.intersection(whole);
    let mut buffer = Framebuffer::cleared(frame, around);
    let mut notes = Notes { frame, pixel, neighbourhood: Records::new(around), shape: None, layer: None, winner: None };

    let mut layers: Vec<Layer> = Vec::new();
    let numbers = Survey::new(frame).all_near(&|reach| reach.overlaps(around), abandon)?;
    for triangle in numbers.into_iter().take_while(|_| !abandon()).map(|number| Triangle::numbered(frame, number)) {
        textbook::draw_triangle(frame, &triangle, &mut buffer, &mut notes);
        layers.extend(notes.layer.take().or_else(|| Layer::cut_off(frame, &triangle, pixel)));
    }
    environment::draw_sky(frame, &mut buffer);

    // Each that passed was visible until the next one did.
    for layer in layers.iter_mut().rev().filter(|layer| layer.outcome == Outcome::Visible).skip(1) {
        layer.outcome = Outcome::Hidden;
    }
    let [red, green, blue, _] = buffer.color(pixel);
    let showing: BTreeSet<u32> =
        notes.neighbourhood.pixels.iter().filter_map(|record| Some(record.winner?.0)).collect();
    let edges_px = edges::of_triangles(frame, showing);
    (!abandon()).then_some(Inspection { cpu: [red, green, blue], fragments: layers, winner: notes.winner, edges_px })
}
