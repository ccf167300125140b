//! The triangles, lines and points that some correct implementation could put on a pixel.

use crate::cpu::Abandon;
use crate::cpu::survey::{Sieve, Survey, VERTEX_SLACK_PX};
use crate::cpu::textbook::clip::MOST_CORNERS;
use crate::cpu::textbook::viewport::{self, WindowVertex};
use crate::cpu::textbook::{Frame, PixelRect, Shape, Triangle, multisample};
use crate::scene::{AlphaMode, Mode, Winding, sides};
use arrayvec::ArrayVec;
use glam::{DVec2, IVec2};

/// Pixels are taken a square of this side at a time, so that each triangle is set up once for many of them.
const CELL_PX: i32 = 16;
/// Ours is within half a pixel of the true line or point, and theirs may be a whole pixel from ours.
pub const STROKE_SLACK_PX: f32 = 1.5 + VERTEX_SLACK_PX;

/// A clipped triangle; or one line or point of one.
#[derive(Clone)]
pub struct Piece<'a> {
    pub triangle: Triangle<'a>,
    /// Its place in drawing order.
    pub place: u32,
    /// What varyings and depth are interpolated over.
    pub shape: Shape,
    /// Counter-clockwise, and not snapped.
    pub outline_px: ArrayVec<DVec2, MOST_CORNERS>,
    /// False where some implementation could cull it or leave it out.
    pub must_be_drawn: bool,
    /// How far from its outline it may be drawn.
    pub slack_px: f32,
}

#[derive(Default)]
pub struct Cell {
    min: IVec2,
    /// The pixels in question, each with the caller's number for it.
    cases: Vec<(usize, IVec2)>,
    /// The same, as a bit for each column of each row.
    rows: [u16; CELL_PX as usize],
    /// Each triangle's number, and its place in drawing order.
    triangles: Vec<(u32, u32)>,
}

pub struct Cells {
    pub list: Vec<Cell>,
    per_row: i32,
}

impl Cells {
    pub fn gather(frame: &Frame, cases: impl Iterator<Item = (usize, IVec2)>, abandon: Abandon) -> Option<Self> {
        let grid = PixelRect { min: IVec2::ZERO, end: (PixelRect::of(frame.size).end + CELL_PX - 1) / CELL_PX };
        let list = grid.pixels().map(|cell| Cell { min: cell * CELL_PX, ..Cell::default() }).collect();
        let mut cells = Self { list, per_row: grid.end.x };
        for (case, pixel) in cases {
            let cell = &mut cells.list[grid.index(pixel / CELL_PX)];
            cell.cases.push((case, pixel));
            cell.rows[(pixel.y % CELL_PX) as usize] |= 1 << (pixel.x % CELL_PX);
        }
        if cells.list.iter().any(|cell| !cell.cases.is_empty()) {
            let (survey, mut lists) = (Survey::new(frame), vec![Vec::new(); cells.list.len()]);
            survey.run(Sieve::MayDrawIfMoved, &|reach| cells.touched_by(reach).next().is_some(), abandon, |found| {
                for found in found {
                    let entry = (found.number, survey.order.place_of(found.number));
                    cells.touched_by(found.reach).for_each(|cell| lists[cell].push(entry));
                }
            })?;
            cells.list.iter_mut().zip(lists).for_each(|(cell, list)| cell.triangles = list);
        }
        cells.list.retain(|cell| !cell.cases.is_empty());
        Some(cells)
    }

    /// The cells that have a pixel in question within `reach`, which lies in the picture.
    fn touched_by(&self, reach: PixelRect) -> impl Iterator<Item = usize> {
        let cells = PixelRect { min: reach.min / CELL_PX, end: (reach.end - 1) / CELL_PX + 1 };
        let indices = cells.pixels().map(|cell| (cell.y * self.per_row + cell.x) as usize);
        indices.filter(move |&index| {
            !self.list[index].cases.is_empty() && self.list[index].asked_in(reach).next().is_some()
        })
    }
}

impl Cell {
    fn rect(&self) -> PixelRect {
        PixelRect { min: self.min, end: self.min + CELL_PX }
    }

    fn asked_in(&self, rect: PixelRect) -> impl Iterator<Item = IVec2> {
        let is_asked = |within: IVec2| self.rows[within.y as usize] & 1 << within.x != 0;
        rect.intersection(self.rect()).pixels().filter(move |&pixel| is_asked(pixel - self.min))
    }

    /// Visits each pixel in question with the pieces near it.
    pub fn for_each_pixel(&self, frame: &Frame, abandon: Abandon, mut visit: impl FnMut(usize, IVec2, &[&Piece])) {
        let (mut pieces, mut near) = (Vec::new(), vec![Vec::new(); self.rect().pixel_count()]);
        for &(number, place) in self.triangles.iter().take_while(|_| !abandon()) {
            for_each_piece(frame, Triangle::numbered(frame, number), place, |piece| {
                let may_cover = |pixel: &IVec2| {
                    frame.sample_offsets_px.iter().any(|offset| piece.may_cover((pixel.as_vec2() + offset).as_dvec2()))
                };
                let reached = self.asked_in(piece.reach()).filter(may_cover);
                if reached.map(|pixel| near[self.rect().index(pixel)].push(pieces.len())).count() > 0 {
                    pieces.push(piece);
                }
            });
        }
        for &(case, pixel) in self.cases.iter().take_while(|_| !abandon()) {
            visit(case, pixel, &near[self.rect().index(pixel)].iter().map(|&index| &pieces[index]).collect::<Vec<_>>());
        }
    }
}

fn for_each_piece<'a>(frame: &Frame, triangle: Triangle<'a>, place: u32, mut take: impl FnMut(Piece<'a>)) {
    let polygon = viewport::project_all(frame, &(frame.stages.clip)(frame, triangle.clip_positions()));
    if polygon.len() < 3 {
        return;
    }
    let at = |corner: &WindowVertex| corner.position_px.as_dvec2();
    let mut outline_px: ArrayVec<DVec2, MOST_CORNERS> = polygon.iter().map(at).collect();
    let doubled_area = |[a, b, c]: &[WindowVertex; 3]| (at(b) - at(a)).perp_dot(at(c) - at(a));
    let fan = || (2..polygon.len()).map(|last| [polygon[0], polygon[last - 1], polygon[last]]);
    let area: f64 = fan().map(|piece| doubled_area(&piece)).sum();

    // Moving its corners can turn a sliver over.
    let slack = f64::from(VERTEX_SLACK_PX);
    let perimeter: f64 = sides(&outline_px).map(|[from, to]| (to - from).abs().element_sum()).sum();
    let may_turn = area.abs() <= slack * (perimeter + 8.0 * slack);
    let winding = if area > 0.0 { Winding::Ccw } else { Winding::Cw };
    let [is_culled, is_culled_if_turned] =
        [winding, winding.reversed()].map(|winding| (frame.stages.is_culled)(frame, triangle.state, winding));
    if is_culled && !may_turn {
        return;
    }
    if triangle.state.mode == Mode::Solid {
        let largest = fan().max_by(|a, b| doubled_area(a).abs().total_cmp(&doubled_area(b).abs()));
        if winding == Winding::Cw {
            outline_px.reverse();
        }
        let piece = |corners| Piece {
            triangle,
            place,
            shape: Shape::Triangle(corners),
            outline_px,
            must_be_drawn: !is_culled,
            slack_px: VERTEX_SLACK_PX,
        };
        return largest.map(piece).into_iter().for_each(take);
    }

    let slack_px = STROKE_SLACK_PX + (frame.render.stroke_px(triangle.state.mode) - 1) as f32 / 2.0;
    let is_sure = !(is_culled || may_turn && is_culled_if_turned);
    for [from, to] in sides(&polygon).take(if triangle.state.mesh.is_point_cloud { 1 } else { MOST_CORNERS }) {
        // What clipping made may be drawn or left out; and a line may be too short to leave any pixel's diamond.
        let (shape, is_own) = match triangle.state.mode {
            Mode::Points => (Shape::Point(from), from.weights.max_element() == 1.0),
            _ => (Shape::Line([from, to]), from.edge.is_some() && (at(&to) - at(&from)).abs().max_element() > 1.5),
        };
        let outline_px = shape.corners().iter().map(at).collect();
        take(Piece { triangle, place, shape, outline_px, must_be_drawn: is_sure && is_own, slack_px });
    }
}

/// How far the line through an edge must move along both axes to pass over a point. Positive on its left.
fn clearance([from, to]: [DVec2; 2], point: DVec2) -> f64 {
    (to - from).perp_dot(point - from) / (to - from).abs().element_sum().max(1e-12)
}

/// Whether an edge comes within `slack` of a point, on both axes.
fn passes_near(edge @ [from, to]: [DVec2; 2], point: DVec2, slack: f64) -> bool {
    clearance(edge, point).abs() <= slack
        && point.cmpge(from.min(to) - slack).all()
        && point.cmple(from.max(to) + slack).all()
}

impl Piece<'_> {
    pub fn is_solid(&self) -> bool {
        matches!(self.shape, Shape::Triangle(_))
    }

    pub fn alpha_mode(&self) -> AlphaMode {
        self.triangle.state.features.alpha
    }

    /// The corners of the box that it may be drawn in.
    fn bounds(&self) -> [DVec2; 2] {
        let widen = |[low, high]: [DVec2; 2], at: &DVec2| [low.min(*at), high.max(*at)];
        let [low, high] = self.outline_px.iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], widen);
        [low - f64::from(self.slack_px), high + f64::from(self.slack_px)]
    }

    /// The pixels that have any part in that box.
    fn reach(&self) -> PixelRect {
        let [low, high] = self.bounds();
        PixelRect { min: low.round().as_ivec2(), end: high.round().as_ivec2() + 1 }
    }

    pub fn may_cover(&self, point: DVec2) -> bool {
        let [low, high] = self.bounds();
        point.cmpge(low).all() && point.cmple(high).all() && self.is_within(point, self.slack_px.into())
    }

    /// Whether a sample is no more than `slack_px` beyond any edge.
    pub fn is_within(&self, point: DVec2, slack_px: f64) -> bool {
        self.edges().all(|edge| clearance(edge, point) >= -slack_px)
    }

    pub fn edges(&self) -> impl Iterator<Item = [DVec2; 2]> {
        sides(&self.outline_px)
    }

    /// Those that moving a vertex could carry over a sample.
    pub fn edges_near(&self, point: DVec2) -> impl Iterator<Item = [DVec2; 2]> {
        self.edges().filter(move |&edge| passes_near(edge, point, VERTEX_SLACK_PX.into()))
    }

    pub fn has_edge_near(&self, point: DVec2) -> bool {
        self.edges_near(point).next().is_some()
    }

    /// Whether the textbook draws this line or point on the pixel.
    pub fn covers(&self, frame: &Frame, pixel: IVec2) -> bool {
        let mut is_covered = false;
        for shape in multisample::with_area(frame, self.shape) {
            multisample::rasterize(frame, &shape, PixelRect { min: pixel, end: pixel + 1 }, &mut |_, _| {
                is_covered = true
            });
        }
        is_covered
    }
}
