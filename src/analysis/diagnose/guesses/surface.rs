//! Faults in interpolation, and in reading images.

use super::uses;
use crate::analysis::diagnose::theory::{Guess, Words};
use crate::cpu::mistakes::Stage;
use crate::cpu::textbook::fragment::{self, Shaded};
use crate::cpu::textbook::{DrawState, Fragment, Frame, Shape, Stages, Triangle, interpolate, texture};
use crate::scene::{Choice, DriverChoices, Filter, LoadedScene, Mistake, Texture, Wrap, color};
use glam::{Affine2, Mat2, Vec2, Vec2Swizzles, Vec3, Vec4Swizzles};
use std::sync::Arc;

/// The point's shares on screen, in the order `A`, `B`, `C`, and only then corrected for perspective.
fn shuffled_on_screen<const A: usize, const B: usize, const C: usize>(
    triangle: &Triangle,
    shape: &Shape,
    point_px: Vec2,
) -> Vec3 {
    let shares = on_screen(triangle, shape, point_px);
    normalized(Vec3::new(shares[A], shares[B], shares[C]) / corner_ws(triangle))
}

fn shuffled<const A: usize, const B: usize, const C: usize>(
    triangle: &Triangle,
    shape: &Shape,
    point_px: Vec2,
) -> Vec3 {
    let weights = interpolate::weights(triangle, shape, point_px);
    Vec3::new(weights[A], weights[B], weights[C])
}

fn on_screen(triangle: &Triangle, shape: &Shape, point_px: Vec2) -> Vec3 {
    triangle.screen_weights(interpolate::weights(triangle, shape, point_px))
}

fn corner_ws(triangle: &Triangle) -> Vec3 {
    triangle.clip_positions().map(|corner| corner.w).into()
}

fn normalized(weights: Vec3) -> Vec3 {
    weights / weights.element_sum()
}

/// Linear on screen in each piece that clipping left.
fn affine_after_clipping(triangle: &Triangle, shape: &Shape, point_px: Vec2) -> Vec3 {
    let Shape::Triangle(mut corners) = *shape else { return on_screen(triangle, shape, point_px) };
    corners.iter_mut().for_each(|corner| corner.w = 1.0);
    interpolate::weights(triangle, &Shape::Triangle(corners), point_px)
}

/// The same for a renderer that cuts at the near plane alone, and fans what is left out from its corner `FIRST`.
fn affine_after_near_clipping<const FIRST: usize>(triangle: &Triangle, shape: &Shape, point_px: Vec2) -> Vec3 {
    let (corners, true_weights) = (triangle.clip_positions(), interpolate::weights(triangle, shape, point_px));
    let in_ndc = |weights: Vec3| (0..3).map(|at| corners[at] * weights[at]).sum::<glam::Vec4>().project().truncate();
    let mut kept = arrayvec::ArrayVec::<Vec3, 6>::new();
    for [from, to] in [[0, 1], [1, 2], [2, 0]] {
        let [start, end] = [from, to].map(|at| corners[at].z + corners[at].w);
        kept.extend((start >= 0.0).then_some(Vec3::AXES[from]));
        kept.extend(
            ((start >= 0.0) != (end >= 0.0)).then(|| Vec3::AXES[from].lerp(Vec3::AXES[to], start / (start - end))),
        );
    }
    let mixed = |last: usize| {
        let piece = [0, last - 1, last].map(|at| kept[(at + FIRST) % kept.len()]);
        let [a, b, c] = piece.map(|corner| in_ndc(corner) - in_ndc(true_weights));
        let shares = normalized(Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)));
        (shares.min_element(), piece[0] * shares.x + piece[1] * shares.y + piece[2] * shares.z)
    };
    (2..kept.len()).map(mixed).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(true_weights, |(_, weights)| weights)
}

pub fn of_interpolation() -> Vec<Guess> {
    const PERSPECTIVE: &str =
        "Weigh each corner by its screen share divided by its w, and divide by the sum of those three.";
    const CONSTANT: Words = [
        "No interpolation",
        "Each triangle has one colour all over.",
        "Next, mix the corners' values at each pixel by its barycentric weights.",
    ];
    let guess = |words: Words, edit: fn(&mut Stages)| Guess::new(Stage::Interpolation, words).stages(edit);
    let shuffles: [fn(&mut Stages); 9] = [
        |stages| stages.weights = shuffled::<1, 2, 0>,
        |stages| stages.weights = shuffled::<0, 2, 1>,
        |stages| stages.weights = shuffled::<1, 0, 2>,
        |stages| stages.weights = shuffled::<2, 1, 0>,
        |stages| stages.weights = shuffled_on_screen::<1, 2, 0>,
        |stages| stages.weights = shuffled_on_screen::<2, 0, 1>,
        |stages| stages.weights = shuffled_on_screen::<0, 2, 1>,
        |stages| stages.weights = shuffled_on_screen::<1, 0, 2>,
        |stages| stages.weights = shuffled_on_screen::<2, 1, 0>,
    ];
    let seen = "Each triangle shows its own contents turned or mirrored, so nothing joins up across an edge.";
    let mut guesses: Vec<Guess> = shuffles.map(|edit| Guess::like(Mistake::RotatedWeights, seen).stages(edit)).into();
    let affines: [fn(&mut Stages); 3] = [
        |stages| stages.weights = affine_after_clipping,
        |stages| stages.weights = affine_after_near_clipping::<0>,
        |stages| stages.weights = affine_after_near_clipping::<1>,
    ];
    let seen = "Colours and textures bend within each piece that clipping left.";
    guesses.extend(affines.map(|edit| Guess::like(Mistake::AffineInterpolation, seen).stages(edit)));
    guesses.extend([
        guess(
            ["Perspective correction reversed", "Textures bend twice as much as with no correction.", PERSPECTIVE],
            |stages| {
                stages.weights =
                    |triangle, shape, point_px| normalized(on_screen(triangle, shape, point_px) * corner_ws(triangle));
            },
        ),
        guess(
            [
                "Perspective correction unfinished",
                "Values shrink with distance: they were divided by w, and never multiplied back.",
                PERSPECTIVE,
            ],
            |stages| {
                stages.weights = |triangle, shape, point_px| on_screen(triangle, shape, point_px) / corner_ws(triangle);
            },
        ),
        guess(
            [
                "Perspective corrected by depth",
                "Textures bend nearly as they do with no correction.",
                "Divide by the corner's w, from before the division, and not by its z/w.",
            ],
            |stages| {
                stages.weights = |triangle, shape, point_px| {
                    normalized(
                        on_screen(triangle, shape, point_px)
                            / Vec3::from(triangle.clip_positions().map(|corner| corner.z / corner.w)),
                    )
                };
            },
        ),
        guess(["w interpolated instead of 1/w", "Textures bulge between the vertices.", PERSPECTIVE], |stages| {
            stages.weights = |triangle, shape, point_px| {
                let shares = on_screen(triangle, shape, point_px);
                shares / corner_ws(triangle) * shares.dot(corner_ws(triangle))
            };
        }),
        guess(
            [
                "Perspective corrected by z",
                "Textures bend a little too far the other way.",
                "Divide by the corner's clip w, not by its clip z.",
            ],
            |stages| {
                stages.weights = |triangle, shape, point_px| {
                    normalized(
                        on_screen(triangle, shape, point_px)
                            / Vec3::from(triangle.clip_positions().map(|corner| corner.z)),
                    )
                };
            },
        ),
        guess(
            [
                "Weights that sum to 2",
                "Every value is doubled.",
                "Divide each edge function by the whole triangle's, which is twice its area.",
            ],
            |stages| {
                stages.weights = |triangle, shape, point_px| 2.0 * interpolate::weights(triangle, shape, point_px);
            },
        ),
        guess(CONSTANT, |stages| stages.weights = |_, _, _| Vec3::X),
        guess(CONSTANT, |stages| stages.weights = |_, _, _| Vec3::Z),
        guess(CONSTANT, |stages| stages.weights = |_, _, _| Vec3::splat(1.0 / 3.0)),
        Guess::new(
            Stage::Interpolation,
            [
                "No vertex colours",
                "The colours that the vertices carry do not show.",
                "Read the three numbers after a vertex's position, and interpolate them.",
            ],
        )
        .stages(|stages| {
            stages.shade_vertex = |frame, state, offset, index| {
                let mut vertex = crate::cpu::textbook::vertex::shade(frame, state, offset, index);
                vertex.varyings.color = if state.features.vertex_colors { Vec3::ONE } else { vertex.varyings.color };
                vertex
            }
        }),
    ]);
    guesses
}

pub fn with_uv_map(guess: Guess, map: Affine2) -> Guess {
    guess.draw_states(move |state| state.uv_from_mesh = map * state.uv_from_mesh)
}

pub fn of_texture(right: &LoadedScene) -> Vec<Guess> {
    let mut guesses = of_addressing(right);
    guesses.extend(of_filtering(right));
    guesses.extend(of_texel_colors(right));
    guesses
}

fn of_addressing(right: &LoadedScene) -> Vec<Guess> {
    const AXES: &str = "u runs from the image's left to its right, and v from its bottom row to its top.";
    const CENTERS: &str = "Scale uv by the size, not by size - 1. Texel centres are at (i + 0.5) / size.";
    let turns = [
        ("Texture mirrored", "Images are mirrored left to right.", [-1.0, 0.0, 0.0, 1.0]),
        ("Texture turned half round", "Images are mirrored both ways.", [-1.0, 0.0, 0.0, -1.0]),
        (
            "Texture turned",
            "Images lie on their side: u and v are swapped, and one runs backwards.",
            [0.0, 1.0, -1.0, 0.0],
        ),
        (
            "Texture turned",
            "Images lie on their side: u and v are swapped, and one runs backwards.",
            [0.0, -1.0, 1.0, 0.0],
        ),
    ];
    let about_middle = |matrix: [f32; 4]| {
        Affine2::from_translation(Vec2::splat(0.5))
            * Affine2::from_mat2(Mat2::from_cols_array(&matrix))
            * Affine2::from_translation(Vec2::splat(-0.5))
    };
    let mut guesses: Vec<Guess> = turns
        .map(|(title, seen, turn)| with_uv_map(Guess::new(Stage::Texture, [title, seen, AXES]), about_middle(turn)))
        .into();
    let half_texel = |seen: &str, edit: fn(&mut Stages)| Guess::like(Mistake::HalfTexel, seen).stages(edit);
    let one_short = |edit| {
        Guess::new(Stage::Texture, ["Texture one texel short", "Images are stretched by a texel.", CENTERS])
            .stages(edit)
    };
    guesses.extend([
        with_uv_map(
            Guess::like(Mistake::SwappedUv, "Images are mirrored about their other diagonal."),
            about_middle([0.0, -1.0, -1.0, 0.0]),
        ),
        half_texel("The image sits half a texel too far left and up.", |stages| {
            stages.texel_point = |uv, size| texture::texel_point(uv, size) + glam::DVec2::new(0.5, -0.5)
        }),
        half_texel("The image sits a whole texel too far left and down: the half was added.", |stages| {
            stages.texel_point = |uv, size| texture::texel_point(uv, size) + 1.0
        }),
        one_short(|stages| stages.texel_point = |uv, size| uv.fract_gl().as_dvec2() * (size - 1).as_dvec2()),
        one_short(|stages| stages.texel_point = |uv, size| uv.fract_gl().as_dvec2() * (size - 1).as_dvec2() - 0.5),
        one_short(|stages| {
            stages.texel_point =
                |uv, size| uv.fract_gl().as_dvec2() * (size - 1).as_dvec2() + glam::DVec2::new(-0.5, 0.5)
        }),
        Guess::new(
            Stage::Texture,
            ["No uv scale", "Images do not repeat as often as they should.", "Multiply uv by the material's uv_scale."],
        )
        .materials(|material| material.uv_scale = Vec2::ONE),
    ]);
    let own = right.scene.render.wrap();
    guesses.extend(Wrap::ALL.iter().filter(|&&wrap| wrap != own).map(|&wrap| {
        let (title, cure) =
            (format!("Wrap mode {}", wrap.key()), format!("This scene's is {}. {}", own.key(), own.help()));
        Guess::new(Stage::Texture, [&title, wrap.help(), &cure]).render(move |render| render.wrap = Some(wrap))
    }));
    guesses
}

/// A mip level from another formula, in which a step is `texels` long.
fn level_by(texture: &Texture, [x, y]: [Vec2; 2], formula: fn(f32, f32) -> f32) -> f32 {
    let [x, y] = [x, y].map(|step| (step * texture.size().as_vec2()).length());
    formula(x.min(y), x.max(y)).max(0.0).min((texture.levels.len() - 1) as f32)
}

fn biased<const LEVELS: i32>(choices: &DriverChoices, texture: &Texture, uv_per_px: [Vec2; 2]) -> f32 {
    texture::mip_level(choices, texture, uv_per_px.map(|step| step * 2.0_f32.powi(LEVELS)))
}

fn of_filtering(right: &LoadedScene) -> Vec<Guess> {
    const LEVEL: &str = "The level is log₂ of the longer of a pixel's two steps, measured in texels of level 0.";
    let own = right.scene.render.filter();
    let other_filter = |&filter: &Filter| {
        let title = format!("Filter: {}", filter.label().to_lowercase());
        let (seen, cure) = (
            format!("Your filter does this: {}", filter.help()),
            format!("This scene's is {}: {}", own.key(), own.help()),
        );
        Guess::new(Stage::Texture, [&title, &seen, &cure]).render(move |render| render.filter = Some(filter))
    };
    let mut guesses: Vec<Guess> = Filter::ALL.iter().filter(|&&filter| filter != own).map(other_filter).collect();
    let guess = |words: Words, edit: fn(&mut Stages)| Guess::new(Stage::Texture, words).stages(edit);
    guesses.extend([
        guess(
            [
                "Bilinear weights swapped",
                "Magnified texels break into small mirrored tiles.",
                "Blend across by x's fraction, and up by y's.",
            ],
            |stages| {
                stages.texel_point =
                    |uv, size| texture::texel_point(uv, size).floor() + texture::texel_point(uv, size).fract_gl().yx();
            },
        ),
        guess(
            [
                "Bilinear weights reversed",
                "Magnified texels break into small mirrored tiles.",
                "The fraction is the share of the second texel, not the first.",
            ],
            |stages| {
                stages.texel_point =
                    |uv, size| texture::texel_point(uv, size).floor() + 1.0 - texture::texel_point(uv, size).fract_gl();
            },
        ),
    ]);
    if own.uses_mipmaps() {
        guesses.extend([
            guess(["Mip level too high", "Textures are blurred by about one level too many.", LEVEL], |stages| {
                stages.mip_level = biased::<1>
            }),
            guess(["Mip level too high", "Textures are blurred by about two levels too many.", LEVEL], |stages| {
                stages.mip_level = biased::<2>
            }),
            guess(
                ["Mip level too low", "Textures are read about one level too sharp, and sparkle.", LEVEL],
                |stages| stages.mip_level = biased::<-1>,
            ),
            guess(
                ["Mip level too low", "Textures are read about two levels too sharp, and sparkle.", LEVEL],
                |stages| stages.mip_level = biased::<-2>,
            ),
            guess(["Mip level doubled", "Textures blur far too soon: the length was left squared.", LEVEL], |stages| {
                stages.mip_level = |_, texture, steps| level_by(texture, steps, |_, longer| 2.0 * longer.log2());
            }),
            guess(["Mip level by the natural logarithm", "Distant textures are too sharp.", LEVEL], |stages| {
                stages.mip_level = |_, texture, steps| level_by(texture, steps, |_, longer| longer.ln());
            }),
            guess(["Mip level from the shorter step", "Slanting surfaces sparkle.", LEVEL], |stages| {
                stages.mip_level = |_, texture, steps| level_by(texture, steps, |shorter, _| shorter.log2());
            }),
            guess(
                [
                    "Mip level rounded down",
                    "Bands show where the level changes, and each is too sharp.",
                    "Blend the two nearest levels by the level's fraction.",
                ],
                |stages| {
                    stages.mip_level = |_, texture, steps| level_by(texture, steps, |_, longer| longer.log2().floor());
                },
            ),
        ]);
    }
    guesses
}

/// The fragment shader with its terms put together otherwise.
pub fn recombined(frame: &Frame, state: &DrawState, fragment: &Fragment, color: fn(&Shaded) -> Vec3) -> Shaded {
    let shaded = fragment::shade(frame, state, fragment);
    Shaded { color: color(&shaded), ..shaded }
}

fn of_texel_colors(right: &LoadedScene) -> Vec<Guess> {
    let guess = |words: Words, edit: fn(&mut Stages)| Guess::new(Stage::Texture, words).stages(edit);
    let mut guesses = vec![
        Guess::new(
            Stage::Texture,
            [
                "No texture yet",
                "Surfaces have their material's plain colour.",
                "Next, interpolate uv, read the texture there, and multiply the lit colour by it.",
            ],
        )
        .materials(|material| material.texture = None),
        guess(
            ["uv as colour", "Red shows u and green shows v, and both are right.", "Next, read the texture at uv."],
            |stages| {
                stages.shade_fragment =
                    |_, _, fragment| Shaded { color: fragment.varyings.uv.extend(0.0), ..Shaded::default() };
            },
        ),
        guess(
            [
                "Texture's red and blue swapped",
                "The image's warm colours are cold, while the lights' are right.",
                "Check the order of the channels as you read the file.",
            ],
            |stages| {
                stages.texture = |frame, image, fragment| texture::sample(frame, image, fragment).zyxw();
            },
        ),
        guess(
            [
                "Texture decoded as sRGB",
                "The texture is too dark, while the lighting is right.",
                "Decode a texture only where the scene is sRGB, and only once.",
            ],
            |stages| {
                stages.texture = |frame, image, fragment| {
                    let texel = texture::sample(frame, image, fragment);
                    texel.map(color::linear_from_srgb).with_w(texel.w)
                };
            },
        ),
    ];
    if right.scene.render.srgb {
        guesses.push(undecoded(right));
    }
    if uses(right, |features| features.normal_map) {
        guesses.extend([
            Guess::new(
                Stage::Texture,
                [
                    "No normal map yet",
                    "Surfaces are lit as if they were smooth.",
                    "Next, tilt the normal by the map, in the tangent's frame.",
                ],
            )
            .materials(|material| material.normal_map = None),
            Guess::new(
                Stage::Texture,
                [
                    "Normal map's green reversed",
                    "Bumps are lit from the wrong side, up and down.",
                    "The bitangent follows +v.",
                ],
            )
            .draw_states(|state| state.handedness *= -1.0),
        ]);
    }
    if uses(right, |features| features.shininess_map) {
        let words = [
            "No shininess map yet",
            "Highlights are equally tight everywhere.",
            "Next, let the map's red run the exponent from 1 to the shininess.",
        ];
        guesses.push(Guess::new(Stage::Texture, words).materials(|material| material.shininess_map = None));
    }
    guesses
}

/// The mip levels are made again, since averaging encoded texels gives others.
fn undecoded(right: &LoadedScene) -> Guess {
    let mut plain: Vec<(Arc<Texture>, Arc<Texture>)> = Vec::new();
    for texture in right.world.draws.iter().filter_map(|draw| draw.material.texture.as_ref()) {
        if !plain.iter().any(|(known, _)| Arc::ptr_eq(known, texture)) {
            plain.push((texture.clone(), Arc::new(Texture::new(&texture.to_image(), false))));
        }
    }
    let words = [
        "Texture not decoded",
        "The texture is too pale, while the lighting is right.",
        "In an sRGB scene, decode each texel to linear light before you filter it.",
    ];
    Guess::new(Stage::Texture, words).materials(move |material| {
        let found =
            plain.iter().find(|(known, _)| material.texture.as_ref().is_some_and(|own| Arc::ptr_eq(own, known)));
        material.texture = found.map(|(_, plain)| plain.clone()).or(material.texture.take());
    })
}
