//! Faults in which triangles are drawn, on which pixels, and in front of which.

use crate::analysis::diagnose::theory::{Guess, Words};
use crate::cpu::mistakes::{Stage, recipe};
use crate::cpu::textbook::assemble::doubled_area;
use crate::cpu::textbook::clip::{self, NEAR_PLANE, Polygon};
use crate::cpu::textbook::edge::first_sample_from;
use crate::cpu::textbook::{DrawState, Frame, PixelRect, Stages, edge_functions, viewport};
use crate::scene::{Cull, Draw, LoadedScene, Mistake, Mode, Visibility, Winding};
use glam::{I64Vec2, IVec2, Mat4, Vec2, Vec3, Vec4};

type Replace = fn(&mut Stages);
type Visit<'a> = &'a mut dyn FnMut(IVec2);

fn by_stages(stage: Stage, words: Words, edit: Replace) -> Guess {
    Guess::new(stage, words).stages(edit)
}

pub fn guesses(loaded: &LoadedScene) -> Vec<Guess> {
    let (right, mut guesses) = (&loaded.scene.render, integer_vertices());
    guesses.extend(missing_objects(loaded));
    guesses.extend(of_filling());
    guesses.extend(of_margins());
    let culls = [
        (
            Cull::None,
            [
                "No culling",
                "Triangles that this scene culls are drawn.",
                "Drop a triangle by the sign of its area on screen, as the scene's cull says.",
            ],
        ),
        (
            Cull::Back,
            [
                "Back faces missing",
                "Only triangles that face the eye are drawn.",
                "This scene does not cull those. An inside test must accept edge functions that are all negative, too.",
            ],
        ),
        (
            Cull::Front,
            [
                "Front faces missing",
                "Only triangles that face away are drawn.",
                "An inside test must accept both windings, and y pointing down reverses them.",
            ],
        ),
    ];
    for (cull, words) in culls.into_iter().filter(|(cull, _)| *cull != right.cull) {
        guesses.push(Guess::new(Stage::Coverage, words).render(move |render| render.cull = cull));
    }
    let modes = [
        (
            Mode::Solid,
            [
                "Filled triangles",
                "The triangles are filled, where the scene asks for lines or points.",
                "Follow the scene's mode.",
            ],
        ),
        (
            Mode::Wireframe,
            [
                "Only the edges",
                "The triangles are outlined, and in the right places.",
                "Next, fill them: take every pixel whose centre is inside.",
            ],
        ),
        (
            Mode::Points,
            [
                "Only the vertices",
                "The corners are drawn, and in the right places.",
                "Next, join them: fill every pixel whose centre is inside a triangle.",
            ],
        ),
    ];
    for (mode, words) in modes.into_iter().filter(|(mode, _)| *mode != right.mode) {
        let guess = Guess::new(Stage::Coverage, words).render(move |render| render.mode = mode);
        guesses.extend([guess.clone(), guess.render(|render| render.cull = Cull::None)]);
    }
    guesses.extend([
        Guess::new(
            Stage::Coverage,
            [
                "Only one winding",
                "Only triangles that run clockwise on screen are drawn.",
                "An inside test must accept both windings.",
            ],
        )
        .stages(|stages| stages.is_culled = |_, _, winding| winding == Winding::Ccw),
        Guess::like(Mistake::DropClippedTriangles, "Triangles vanish as soon as one corner is before the near plane.")
            .stages(|stages| {
                stages.is_outside = |outcodes @ [a, b, c]| clip::is_outside(outcodes) || (a | b | c) & NEAR_PLANE != 0;
            }),
        by_stages(
            Stage::Coverage,
            [
                super::NO_FAR_CLIPPING,
                "What lies beyond the far plane is drawn.",
                "Clip against z = w, or drop fragments whose depth is over 1.",
            ],
            |stages| {
                stages.clip = |frame, triangle| {
                    clip::to_frustum(frame, triangle.map(|corner| corner.with_z((corner.z - corner.w) / 2.0)))
                };
            },
        ),
        by_stages(
            Stage::Coverage,
            [
                "Near plane at z = 0",
                "The nearer part of the scene is cut away.",
                "In OpenGL z runs from -w to w, not from 0.",
            ],
            |stages| {
                stages.clip = |frame, triangle| {
                    clip::to_frustum(frame, triangle.map(|corner| corner.with_z(2.0 * corner.z - corner.w)))
                };
            },
        ),
    ]);
    guesses
}

fn missing_objects(right: &LoadedScene) -> Vec<Guess> {
    const CURE: &str =
        "Draw every object, and clear the buffers only once. If you do, see whether its triangles need clipping.";
    let (draws, hide) =
        (&right.world.draws, |state: &mut DrawState| state.world_from_model = Mat4::from_scale(Vec3::ZERO));
    let missing = |(index, draw): (usize, &Draw)| {
        let words =
            ["An object is missing", &format!("Nothing of object {index}, \"{}\", is drawn.", draw.title), CURE];
        Guess::new(Stage::Coverage, words).frame(move |frame| frame.draws.iter_mut().skip(index).take(1).for_each(hide))
    };
    let mut guesses: Vec<Guess> =
        draws.iter().enumerate().filter(|_| (2..=6).contains(&draws.len())).map(missing).collect();
    if draws.len() > 2 {
        let only = |which: &str| {
            Guess::new(Stage::Coverage, ["Only one object", &format!("Only the {which} object is drawn."), CURE])
        };
        guesses.push(only("first").frame(move |frame| frame.draws.iter_mut().skip(1).for_each(hide)));
        guesses.push(only("last").frame(move |frame| frame.draws.iter_mut().rev().skip(1).for_each(hide)));
    }
    guesses
}

/// 0 rounds, 1 truncates with y up, and 2 truncates with y down.
fn whole_pixels<const WAY: u8>(frame: &Frame, clip_position: Vec4) -> Vec3 {
    let Vec3 { x, y, z } = viewport::to_window(frame, clip_position);
    match WAY {
        0 => Vec3::new(x.round(), y.round(), z),
        1 => Vec3::new(x.floor(), y.floor(), z),
        _ => Vec3::new(x.floor(), y.ceil(), z),
    }
}

fn integer_vertices() -> Vec<Guess> {
    const TRUNCATED: &str = "Edges are ragged: the vertices were cut down to whole pixels, as a cast to int does.";
    const ROUNDED: &str =
        "Edges are ragged: the vertices were rounded to whole pixels, and the samples are at whole coordinates.";
    let ways: [(Replace, &str, Vec2); 6] = [
        (|stages| stages.to_window = whole_pixels::<1>, TRUNCATED, Vec2::ZERO),
        (|stages| stages.to_window = whole_pixels::<2>, TRUNCATED, Vec2::Y),
        (|stages| stages.to_window = whole_pixels::<1>, TRUNCATED, Vec2::splat(0.5)),
        (|stages| stages.to_window = whole_pixels::<2>, TRUNCATED, Vec2::splat(0.5)),
        (|stages| stages.to_window = whole_pixels::<0>, ROUNDED, Vec2::ZERO),
        (|stages| stages.to_window = whole_pixels::<0>, ROUNDED, Vec2::Y),
    ];
    let guess = |(edit, seen, sample_px): (Replace, &str, Vec2)| {
        Guess::like(Mistake::IntegerVertices, seen)
            .stages(edit)
            .frame(move |frame| frame.sample_position_px = sample_px)
    };
    ways.map(guess).into()
}

/// The pixels that hold the least and the greatest corner.
fn corner_pixels(frame: &Frame, [a, b, c]: [I64Vec2; 3]) -> [IVec2; 2] {
    let sample_subpx = (frame.sample_position_px * frame.choices.subpixels() as f32).as_i64vec2();
    [a.min(b).min(c), a.max(b).max(c)].map(|corner| ((corner + sample_subpx) >> frame.choices.subpixel_bits).as_ivec2())
}

/// Leaves out the first or the last column, and the lowest or the highest row.
fn in_short_box<const FIRST_COLUMN: bool, const LOWEST_ROW: bool>(
    frame: &Frame,
    corners: [I64Vec2; 3],
    within: PixelRect,
    visit: Visit,
) {
    let ([first, last], from_start) =
        (corner_pixels(frame, corners), IVec2::new(FIRST_COLUMN.into(), LOWEST_ROW.into()));
    edge_functions::fill(
        frame,
        corners,
        within.intersection(PixelRect { min: first + from_start, end: last + from_start }),
        visit,
    );
}

fn one_half<const IS_UPPER: bool>(frame: &Frame, corners: [I64Vec2; 3], mut within: PixelRect, visit: Visit) {
    let mut heights = corners.map(|corner| corner.y);
    heights.sort_unstable();
    let split_row = first_sample_from(&frame.choices, heights[1]);
    if IS_UPPER {
        within.min.y = within.min.y.max(split_row)
    } else {
        within.end.y = within.end.y.min(split_row)
    }
    edge_functions::fill(frame, corners, within, visit);
}

/// Takes the pixels of the bounding box whose weights are all at least this many thousandths.
fn with_margin<const THOUSANDTHS: i64>(
    frame: &Frame,
    corners @ [a, b, c]: [I64Vec2; 3],
    within: PixelRect,
    visit: Visit,
) {
    let ([first, last], least) = (corner_pixels(frame, corners), doubled_area(a, b, c) / 1000 * THOUSANDTHS);
    let is_inside = |sample: I64Vec2| {
        [(a, b), (b, c), (c, a)].into_iter().all(|(from, to)| doubled_area(from, to, sample) >= least)
    };
    let pixels = within.intersection(PixelRect { min: first, end: last + 1 }).pixels();
    pixels.filter(|pixel| is_inside(pixel.as_i64vec2() * frame.choices.subpixels())).for_each(visit);
}

/// Takes a pixel only if the one `STEP` to its right is covered too.
fn short_spans<const STEP: i32>(frame: &Frame, corners: [I64Vec2; 3], within: PixelRect, visit: Visit) {
    edge_functions::fill(frame, corners, within, &mut |pixel| {
        let beside = pixel + IVec2::X * STEP;
        edge_functions::fill(frame, corners, PixelRect { min: beside, end: beside + 1 }, &mut |_| visit(pixel));
    });
}

/// Faults of the inside test that leave every triangle a little too thin or too fat.
fn of_margins() -> Vec<Guess> {
    const NO_MARGIN: &str = "Compare with 0, with no margin, and settle exact ties by the fill rule.";
    const THIN: Words =
        ["Triangles too thin", "Cracks open along every edge: the inside test keeps a margin.", NO_MARGIN];
    const FAT: Words =
        ["Triangles too fat", "Triangles reach past their edges: the inside test allows a margin.", NO_MARGIN];
    const SPANS: Words = [
        "Spans a pixel short",
        "Each row of each triangle lacks the pixel at one end.",
        "A span runs from ceil(left - 0.5) up to, but not including, ceil(right - 0.5).",
    ];
    let ways: [(Words, Replace); 12] = [
        (THIN, |stages| stages.fill = with_margin::<1>),
        (THIN, |stages| stages.fill = with_margin::<5>),
        (THIN, |stages| stages.fill = with_margin::<10>),
        (THIN, |stages| stages.fill = with_margin::<20>),
        (THIN, |stages| stages.fill = with_margin::<50>),
        (FAT, |stages| stages.fill = with_margin::<-10>),
        (FAT, |stages| stages.fill = with_margin::<-20>),
        (FAT, |stages| stages.fill = with_margin::<-50>),
        (FAT, |stages| stages.fill = with_margin::<-100>),
        (SPANS, |stages| stages.fill = short_spans::<1>),
        (SPANS, |stages| stages.fill = short_spans::<-1>),
        (
            [
                "Bounding box limited by the height",
                "Nothing is drawn to the right of x = height.",
                "Limit x by the width, and y by the height.",
            ],
            |stages| {
                stages.fill = |frame, corners, within, visit| {
                    edge_functions::fill(
                        frame,
                        corners,
                        within
                            .intersection(PixelRect { min: IVec2::ZERO, end: IVec2::splat(frame.size.height as i32) }),
                        visit,
                    );
                };
            },
        ),
    ];
    ways.map(|(words, edit)| by_stages(Stage::Coverage, words, edit)).into()
}

fn of_filling() -> Vec<Guess> {
    const HALF: Words = [
        "Half of each triangle",
        "Each triangle stops at its middle vertex.",
        "Next, fill the other half: change to the third edge at the middle vertex.",
    ];
    let short_box = |seen: &str, edit| Guess::like(Mistake::ShortBoundingBox, seen).stages(edit);
    vec![
        short_box("Short cracks open along the right and the bottom of triangles.", |stages| {
            stages.fill = in_short_box::<false, true>
        }),
        short_box(
            "Short cracks open along the left and the bottom of triangles: the box starts a pixel late.",
            |stages| stages.fill = in_short_box::<true, true>,
        ),
        short_box(
            "Short cracks open along the left and the top of triangles: the box starts a pixel late.",
            |stages| stages.fill = in_short_box::<true, false>,
        ),
        by_stages(Stage::Coverage, HALF, |stages| stages.fill = one_half::<true>),
        by_stages(Stage::Coverage, HALF, |stages| stages.fill = one_half::<false>),
    ]
}

/// Gives all corners one depth, which `of` takes from theirs.
fn levelled(frame: &Frame, triangle: [Vec4; 3], of: fn(Vec3) -> f32) -> Polygon {
    let depth = of(triangle.map(|corner| corner.z / corner.w).into());
    let mut polygon = clip::to_frustum(frame, triangle);
    polygon.iter_mut().for_each(|corner| corner.clip_position.z = depth * corner.clip_position.w);
    polygon
}

pub fn of_depth() -> Vec<Guess> {
    const LEVEL: Words = [
        "One depth for each triangle",
        "Where triangles cross or lie close, the wrong one shows.",
        "Interpolate depth to each pixel, and test it there.",
    ];
    const COARSE: Words = [
        "Depth in too few bits",
        "Surfaces that lie close together show through each other in bands.",
        "Keep depth in a float, or in 16 bits at least.",
    ];
    // On a convex object, neither fault of these pairs shows without the other.
    let unculled = |mistake: Mistake| {
        let seen = "Far sides show through near ones, and those that face away are not culled.";
        Guess::like(mistake, seen).stages(recipe(mistake).make).render(|render| render.cull = Cull::None)
    };
    vec![
        unculled(Mistake::NoDepthTest),
        unculled(Mistake::ReversedDepthTest),
        Guess::new(
            Stage::Depth,
            [
                "Sorted triangles",
                "Whole triangles are drawn from far to near, which fails where they cross or overlap in a ring.",
                "Keep a depth per pixel instead.",
            ],
        )
        .scene(|loaded| {
            if crate::scene::limits::SORTED_TRIANGLES.check(10 * loaded.world.triangle_count()).is_ok() {
                loaded.scene.render.visibility = Visibility::Painter;
            }
        }),
        Guess::new(
            Stage::Depth,
            [
                "A depth test",
                "The nearest surface shows, where this scene draws without a z-buffer.",
                "Follow the scene's visibility.",
            ],
        )
        .render(|render| render.visibility = Visibility::ZBuffer),
        by_stages(
            Stage::Depth,
            [
                "The first triangle wins",
                "Whatever is drawn first stays, however far it is.",
                "Check that depth varies from pixel to pixel, and is not cut to an integer.",
            ],
            |stages| {
                stages.clip = |frame, triangle| levelled(frame, triangle, |_| 0.0);
            },
        ),
        by_stages(Stage::Depth, LEVEL, |stages| {
            stages.clip = |frame, triangle| levelled(frame, triangle, |depths| depths.element_sum() / 3.0)
        }),
        by_stages(Stage::Depth, LEVEL, |stages| {
            stages.clip = |frame, triangle| levelled(frame, triangle, |depths| depths.x)
        }),
        by_stages(Stage::Depth, COARSE, |stages| {
            stages.depth_test.passes = |depth, stored| depth / 65_793 < stored / 65_793
        }),
        by_stages(Stage::Depth, COARSE, |stages| {
            stages.depth_test.passes = |depth, stored| (depth + 32_896) / 65_793 < (stored + 32_896) / 65_793
        }),
        by_stages(Stage::Depth, COARSE, |stages| {
            stages.depth_test.passes = |depth, stored| depth / 65_793 <= stored / 65_793
        }),
        by_stages(
            Stage::Depth,
            [
                "Distance interpolated on screen",
                "Large slanting surfaces cut through what stands near them.",
                "Distance is not linear on screen. Interpolate z/w, or 1/w.",
            ],
            |stages| {
                stages.to_window = |frame, clip_position| {
                    viewport::to_window(frame, clip_position).with_z(clip_position.w / frame.camera.far)
                };
            },
        ),
    ]
}
