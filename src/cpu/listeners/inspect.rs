//! Why one pixel has its colour. The textbook draws the pixel's neighbourhood while this file takes notes.

use super::edges;
use super::samples::{self, Sample};
use super::views::Records;
use super::winner::Winner;
use crate::cpu::Abandon;
use crate::cpu::survey::Survey;
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{self, *};
use crate::cpu::user_shader::{Running, ShaderTrace};
use crate::scene::{AlphaMode, Mode};
use glam::{DVec3, IVec2, Vec2, Vec3, Vec4};
use serde::Serialize;
use std::collections::BTreeSet;

/// Edges are reported for the triangles that show within this many pixels.
const NEIGHBOURHOOD_PX: i32 = 8;

const MOST_TRACES: usize = 8;

#[derive(Clone, Default, Serialize)]
pub struct Inspection {
    pub cpu: [u8; 3],
    /// Every triangle over the pixel, in drawing order.
    pub fragments: Vec<Layer>,
    /// The last fragment that was blended; or else the one that shows in most samples.
    pub winner: Option<Winner>,
    /// With antialiasing, what the pixel is the mean of.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub samples: Vec<SampleOfPixel>,
    /// What a user's shader did: for the winner first, and then for the fragments that it blended or discarded.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub traces: Vec<ShaderTrace>,
    /// The exact edges round the pixel, measured from the picture's top-left corner.
    #[serde(skip)]
    pub edges_px: Vec<[Vec2; 2]>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct SampleOfPixel {
    #[serde(flatten)]
    pub sample: Sample,
    /// The place among the pixel's fragments of the last one that was written to it.
    pub fragment: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Visible,
    Hidden,
    Culled,
    Clipped,
    /// Mixed into what shows.
    Blended,
    /// Its alpha is below the cutoff.
    Discarded,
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
    /// Where its material uses one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha: Option<f32>,
    /// If it was written: its own colour, and the pixel's before and after.
    #[serde(flatten)]
    pub written: Option<Written>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Written {
    pub color: [u8; 3],
    pub before: [u8; 3],
    pub after: [u8; 3],
}

impl Inspection {
    /// Those that are mixed into the pixel, from the bottom up.
    pub fn blended_layers(&self) -> impl Iterator<Item = (&Layer, Written)> {
        let blended = self.fragments.iter().filter(|layer| layer.outcome == Outcome::Blended);
        blended.filter_map(|layer| Some((layer, layer.written?)))
    }
}

struct Notes<'a> {
    frame: &'a Frame<'a>,
    /// Those of the frame that make the pixel: several, with supersampling.
    pixels: PixelRect,
    neighbourhood: Records,
    /// What is being rasterized.
    shape: Option<Shape>,
    /// That of the triangle in hand, and how it was shaded if it was written.
    layer: Option<Layer>,
    shaded: Option<(Fragment, Shaded)>,
    layers: Vec<Layer>,
    /// For each of them, where its fragment was.
    places: Vec<Option<(Shape, IVec2)>>,
    place: Option<(Shape, IVec2)>,
    /// For each sample, the layers that show in it: an opaque one, and those blended over that.
    showing: Vec<Vec<usize>>,
}

impl Listener for Notes<'_> {
    fn assembled(&mut self, triangle: &Triangle, primitive: &Primitive, is_culled: bool) {
        let frame = self.frame;
        self.shape = Some(primitive.shape);
        for shape in multisample::with_area(frame, primitive.shape).filter(|_| is_culled) {
            multisample::rasterize(frame, &shape, self.pixels, &mut |pixel, _| {
                self.note(triangle, &interpolate::fragment(frame, triangle, &shape, pixel), Outcome::Culled, None);
            });
        }
    }

    fn tested(&mut self, triangle: &Triangle, fragment: &Fragment, shaded: &Shaded, samples: Tested) {
        self.neighbourhood.tested(triangle, fragment, shaded, samples);
        if !self.pixels.contains(fragment.pixel) {
            return;
        }
        let mode = triangle.state.features.alpha;
        let outcome = match mode {
            _ if shaded.is_discarded => Outcome::Discarded,
            _ if samples.passed == 0 => Outcome::Hidden,
            AlphaMode::Blend => Outcome::Blended,
            AlphaMode::Opaque | AlphaMode::Mask => Outcome::Visible,
        };
        self.note(triangle, fragment, outcome, (mode != AlphaMode::Opaque).then_some(shaded.alpha));
        if let Some((layer, depth)) = self.layer.as_mut().zip(shaded.depth) {
            layer.depth = depth as f32 / depth::FARTHEST as f32 / self.frame.depth_range;
        }
        for sample in (0..self.frame.sample_offsets_px.len()).filter(|sample| samples.passed & 1 << sample != 0) {
            let showing = &mut self.showing[self.pixels.index(fragment.pixel) + sample];
            showing.retain(|_| mode == AlphaMode::Blend);
            showing.push(self.layers.len());
            self.shaded = Some((*fragment, *shaded));
        }
    }
}

impl Notes<'_> {
    /// A triangle can give a pixel several fragments, by its lines or by supersampling. One that shows is kept.
    fn note(&mut self, triangle: &Triangle, fragment: &Fragment, outcome: Outcome, alpha: Option<f32>) {
        let is_kept = matches!(outcome, Outcome::Visible | Outcome::Blended) || self.layer.is_none();
        let Some(shape) = self.shape.filter(|_| is_kept) else { return };
        self.place = Some((shape, fragment.pixel));
        let on_screen = triangle.screen_weights(interpolate::weights(triangle, &shape, fragment.pixel.as_vec2()));
        let depth = fragment.depth() as f32 / depth::FARTHEST as f32 / self.frame.depth_range;
        self.layer =
            Some(Layer { alpha, ..Layer::new(self.frame, triangle, [fragment.weights, on_screen], depth, outcome) });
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
            alpha: None,
            written: None,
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
    if x >= frame.picture_size().width || y >= frame.picture_size().height {
        return None;
    }
    let (pixels, reach_px) = (frame.pixels_of(x as i32, y as i32), NEIGHBOURHOOD_PX * frame.supersampling);
    let around = PixelRect { min: pixels.min - reach_px, end: pixels.end + reach_px }.intersection(whole);
    let mut buffer = Framebuffer::cleared(frame, around);
    pixels.pixels().for_each(|pixel| environment::draw_sky_at(frame, &mut buffer, pixel));
    let color_in = |buffer: &Framebuffer| {
        let [color @ .., _] = buffer.resolved(frame, pixels.min);
        color
    };
    let (neighbourhood, showing) =
        (Records::new(around), vec![Vec::new(); pixels.pixel_count() * frame.sample_offsets_px.len()]);
    let mut notes = Notes {
        frame,
        pixels,
        neighbourhood,
        shape: None,
        layer: None,
        shaded: None,
        layers: Vec::new(),
        places: Vec::new(),
        place: None,
        showing,
    };

    let (mut written, mut triangles) = (Vec::new(), Vec::new());
    let numbers = Survey::new(frame).all_near(&|reach| reach.overlaps(around), abandon)?;
    for triangle in numbers.into_iter().take_while(|_| !abandon()).map(|number| Triangle::numbered(frame, number)) {
        let before = color_in(&buffer);
        textbook::draw_triangle(frame, &triangle, &mut buffer, &mut notes);
        let Some(mut layer) = notes.layer.take().or_else(|| Layer::cut_off(frame, &triangle, pixels.min)) else {
            continue;
        };
        if let Some((fragment, shaded)) = notes.shaded.take() {
            let color = framebuffer::stored_color(&frame.stages, frame.render, shaded.color);
            layer.written = Some(Written { color, before, after: color_in(&buffer) });
            written.push((notes.layers.len(), triangle, fragment, shaded));
        }
        notes.layers.push(layer);
        notes.places.push(notes.place.take());
        triangles.push(triangle);
    }

    let Notes { mut layers, places, showing, neighbourhood, .. } = notes;
    let sample_count = |place: usize| showing.iter().filter(|showing| showing.contains(&place)).count();
    written.retain(|&(place, ..)| {
        // It showed only until something opaque was drawn over it.
        if sample_count(place) == 0 {
            layers[place].outcome = Outcome::Hidden;
        }
        sample_count(place) > 0
    });
    let merit = |place: usize| if layers[place].outcome == Outcome::Blended { usize::MAX } else { sample_count(place) };
    let winner = written.iter().max_by_key(|&&(place, ..)| merit(place));
    let winner =
        winner.map(|(place, triangle, fragment, shaded)| Winner::new(frame, triangle, fragment, shaded, *place));

    let winning = winner.as_ref().map(|winner| winner.fragment);
    let is_of_interest = |&place: &usize| {
        Some(place) != winning && matches!(layers[place].outcome, Outcome::Blended | Outcome::Discarded)
    };
    let mut others: Vec<usize> = (0..layers.len()).filter(is_of_interest).collect();
    others.sort_by(|&a, &b| layers[a].depth.total_cmp(&layers[b].depth));
    let trace = |place: usize| {
        let (shape, pixel) = places[place]?;
        Some(Running::of(triangles[place].state)?.trace(frame, &triangles[place], &shape, pixel, place))
    };
    let traces = winning.into_iter().chain(others).filter_map(trace).take(MOST_TRACES).collect();

    let samples = samples::of_buffer(frame, &buffer, pixels).zip(&showing).filter(|_| showing.len() > 1);
    let samples =
        samples.map(|(sample, showing)| SampleOfPixel { sample, fragment: showing.last().copied() }).collect();
    let nearby: BTreeSet<u32> = neighbourhood.pixels.iter().filter_map(|record| Some(record.winner?.0)).collect();
    let edges_px = edges::of_triangles(frame, nearby);
    (!abandon()).then_some(Inspection { cpu: color_in(&buffer), fragments: layers, winner, samples, traces, edges_px })
}
