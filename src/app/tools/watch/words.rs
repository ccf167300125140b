//! What the rasterizer has just done, in a sentence. Pixels are counted with y up.

use crate::analysis::report::grouped;
use crate::cpu::{Fate, LineStep, Playhead, PlayheadTriangle, Step};

pub fn about(triangle: Option<PlayheadTriangle>, playhead: Playhead, total: u64) -> String {
    if playhead.triangles >= total {
        return "The frame is finished.".into();
    }
    let Some(PlayheadTriangle { fate, step, .. }) = triangle else { return " ".into() };
    let name = format!("Triangle {} of {}", grouped(playhead.triangles + 1), grouped(total));
    let cut = if fate == Fate::Cut { ", once clipped" } else { "" };
    match (fate, step) {
        (Fate::Culled, _) => format!("{name} is culled."),
        (Fate::Outside, _) => format!("{name} is outside the view."),
        (_, None) => format!("{name} holds no pixel's centre, and draws nothing."),
        (_, Some(step)) if playhead.steps == 0 => format!("{name}{cut}: {}", plan(step)),
        (_, Some(step)) => deed(step),
    }
}

fn plan(step: Step) -> &'static str {
    match step {
        Step::Span { .. } => "sort the corners by y, and split it at the middle one.",
        Step::Test { .. } => "find the bounding box, and test each centre in it against the three edges.",
        Step::Line(_) => "walk each line along its longer axis, and keep track of the error.",
        Step::Point { .. } => "draw a square round each corner.",
    }
}

fn deed(step: Step) -> String {
    match step {
        Step::Span { corners_px, first, last } => {
            let half = if first.y as f32 + 0.5 < corners_px[1].y { "Lower" } else { "Upper" };
            format!(
                "{half} half, row {} from the bottom: fill x = {} to {}, the centres between the two edges.",
                first.y, first.x, last.x
            )
        }
        Step::Test { pixel, edge_functions: values @ [a, b, c], is_inside, .. } => {
            let verdict = match (values.iter().any(|&value| value < 0.0), values.contains(&0.0), is_inside) {
                (false, true, true) => "On an edge, and the fill rule gives it to this triangle.",
                (false, true, false) => "On an edge that this triangle does not own.",
                (_, _, true) => "All positive: inside.",
                (true, _, false) => "Not all positive: outside.",
                (false, false, false) => "All positive, yet it is left out.",
            };
            format!("Pixel {}, {} (y up): E0 = {a:+.1}, E1 = {b:+.1}, E2 = {c:+.1}. {verdict}", pixel.x, pixel.y)
        }
        Step::Line(LineStep { longer_axis, center_px, slope, error_px, carry, .. }) => {
            let [along, across] = [longer_axis, 1 - longer_axis].map(|axis| ["x", "y"][axis]);
            let place = format!("{along} = {}", center_px[longer_axis].floor());
            let Some(carry) = carry else {
                return format!(
                    "{place}: the first pixel. The line is {error_px:+.2} from its centre: that is the error."
                );
            };
            let grown = error_px + carry as f32;
            let sum = format!("{place}: error {:+.2} and slope {slope:+.2} make {grown:+.2}", grown - slope);
            match carry {
                0 => format!("{sum}. That is within ½, so {across} stays."),
                _ => format!("{sum}. That is past ½, so {across} moves by {carry:+}, and the error is {error_px:+.2}."),
            }
        }
        Step::Point { center_px } => {
            format!("A point at {:.2}, {:.2} (y up) takes the pixels nearest to it.", center_px.x, center_px.y)
        }
    }
}
