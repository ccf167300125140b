//! Faults in the lighting formula, and what people draw before they have one.

use super::surface::recombined;
use super::uses;
use crate::analysis::diagnose::theory::{Guess, Words};
use crate::cpu::mistakes::Stage;
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::lighting::{self, Directions, SurfaceColors, mirrored};
use crate::cpu::textbook::uniforms::unit;
use crate::cpu::textbook::{Fragment, Stages, depth};
use crate::scene::{Choice, LoadedScene, Shading, Specular};
use glam::{Mat3, Vec3};

fn guess(words: Words, edit: fn(&mut Stages)) -> Guess {
    Guess::new(Stage::Lighting, words).stages(edit)
}

fn plain(words: Words) -> Guess {
    Guess::new(Stage::Lighting, words)
}

pub fn guesses(right: &LoadedScene) -> Vec<Guess> {
    let mut guesses = of_settings(right);
    guesses.extend(of_terms(right));
    guesses.extend(of_directions(right));
    if uses(right, |features| features.specular != Specular::Off) {
        guesses.extend(of_highlights());
    }
    if right.scene.lights.iter().any(|light| light.position.is_some()) {
        guesses.extend(of_point_lights());
    }
    guesses
}

fn of_settings(right: &LoadedScene) -> Vec<Guess> {
    let own = &right.scene.render;
    let mut guesses = Vec::new();
    for shading in
        [Shading::Phong, Shading::Gouraud, Shading::Flat].into_iter().filter(|&shading| shading != own.shading)
    {
        let title = format!("{} shading, not {}", shading.label(), own.shading.label());
        let (seen, cure) = (
            format!("Yours does this: {}", shading.help()),
            format!("This scene asks for {}: {}", own.shading.label(), own.shading.help()),
        );
        guesses.push(plain([&title, &seen, &cure]).render(move |render| render.shading = shading));
    }
    for model in [Specular::Phong, Specular::Blinn].into_iter().filter(|&model| model != own.specular) {
        let title = format!("{}, not {}", model.label(), own.specular.label());
        let cure = format!("This scene's specular is {}. {}", own.specular.key(), own.specular.help());
        guesses.push(plain([&title, model.help(), &cure]).render(move |render| render.specular = model));
    }
    guesses.push(
        plain([
            "No highlights yet",
            "The ambient and diffuse light are right, and nothing shines.",
            "Next, add each light's specular term.",
        ])
        .render(|render| render.specular = Specular::Off),
    );
    guesses.push(
        plain([
            "No lighting yet",
            "Surfaces have their plain colour, whichever way they face.",
            "Next, add the ambient term, and each light's diffuse term by N·L.",
        ])
        .render(|render| render.shading = Shading::Unlit),
    );
    guesses.push(
        plain(["Face normals", "Each triangle is lit as if it were flat.", "Interpolate the vertices' own normals."])
            .render(|render| render.shading = Shading::Flat)
            .stages(|stages| {
                // Flat shading supplies the face normal, and the lighting is then done again at the pixel.
                stages.shade_fragment = |frame, state, fragment| {
                    let mut per_pixel = state.clone();
                    (per_pixel.features.shading, per_pixel.features.vertex_colors) = (Shading::Phong, false);
                    crate::cpu::textbook::fragment::shade(frame, &per_pixel, fragment)
                }
            }),
    );
    if uses(right, |features| features.reflection) {
        guesses.push(
            plain([
                "No reflection yet",
                "Nothing mirrors the environment.",
                "Next, mix in the environment along reflect(-V, N).",
            ])
            .materials(|material| material.reflectivity = 0.0),
        );
    }
    guesses
}

fn of_terms(right: &LoadedScene) -> Vec<Guess> {
    const AMBIENT: &str =
        "The ambient term is the scene's ambient light times the material's ambient colour, added once.";
    const DIFFUSE: &str = "The diffuse term is the light's colour · the material's diffuse colour · max(N·L, 0).";
    let mut guesses = vec![
        plain(["No ambient term", "Sides that no light reaches are black.", AMBIENT])
            .render(|render| render.ambient = Vec3::ZERO),
        plain(["Ambient not coloured", "Shadowed sides are grey.", AMBIENT])
            .materials(|material| material.ambient = Vec3::ONE),
        plain(["Ambient light left out", "Shadowed sides have the material's full colour.", AMBIENT])
            .render(|render| render.ambient = Vec3::ONE),
        plain(["Ambient from the diffuse colour", "Shadowed sides have the wrong colour.", AMBIENT])
            .materials(|material| material.ambient = material.diffuse),
        plain(["Only ambient light", "Surfaces are dim and flat: no light adds anything.", DIFFUSE])
            .frame(|frame| frame.lights.clear()),
        plain(["Lights' colours ignored", "Every light is white, and at full strength.", DIFFUSE])
            .frame(|frame| frame.lights.iter_mut().for_each(|light| light.color = Vec3::ONE)),
        plain(["Material's colour ignored", "Surfaces are white.", DIFFUSE])
            .materials(|material| (material.diffuse, material.ambient) = (Vec3::ONE, Vec3::ONE)),
        guess(
            [
                "Both sides lit",
                "Sides that face away from a light are as bright as those that face it.",
                "Use max(N·L, 0), not its absolute value.",
            ],
            |stages| {
                stages.diffuse_share = |directions| directions.normal.dot(directions.to_light).abs();
            },
        ),
        guess(
            [
                "Lights averaged",
                "The lit sides are too dim, by the number of lights.",
                "Light adds up: sum the lights' terms.",
            ],
            |stages| {
                stages.surface_colors = |frame, state, light| {
                    let count = frame.lights.len().max(1) as f32;
                    lighting::surface_colors(
                        frame,
                        state,
                        lighting::Illumination { diffuse: light.diffuse / count, specular: light.specular / count },
                    )
                };
            },
        ),
    ];
    if uses(right, |features| features.texture) {
        const FORMULA: &str = "colour = texture · (ambient + diffuse) + specular.";
        guesses.push(guess(
            ["Texture tints the highlights", "Highlights have the texture's colour.", FORMULA],
            |stages| {
                stages.shade_fragment = |frame, state, fragment| {
                    recombined(frame, state, fragment, |terms| terms.tint * (terms.lit + terms.gloss))
                };
            },
        ));
        guesses.push(guess(["Texture added to the light", "The texture is washed out.", FORMULA], |stages| {
            stages.shade_fragment = |frame, state, fragment| {
                recombined(frame, state, fragment, |terms| terms.tint + terms.lit + terms.gloss)
            };
        }));
        guesses.push(guess(
            ["Ambient light not textured", "Shadowed sides lose the texture's pattern.", FORMULA],
            |stages| {
                stages.shade_fragment = |frame, state, fragment| {
                    let (right, ambient) = (
                        recombined(frame, state, fragment, |terms| terms.color),
                        frame.render.ambient * state.draw.material.ambient,
                    );
                    Shaded { color: right.color + (1.0 - right.tint) * ambient, ..right }
                };
            },
        ));
        guesses.push(guess(
            [
                "Texture not lit",
                "The texture shows at full brightness, whichever way it faces.",
                "Multiply the texture by the ambient and diffuse light.",
            ],
            |stages| {
                stages.shade_fragment = |frame, state, fragment| recombined(frame, state, fragment, |terms| terms.tint);
            },
        ));
    }
    let count = right.scene.lights.iter().filter(|light| light.enabled).count();
    for index in (0..count).filter(|_| count > 1) {
        const ALL_LIGHTS: &str = "Loop over all the lights, and add each one's terms to the sum.";
        let missing = [&format!("Light {} is missing", index + 1), "Everything else is lit rightly.", ALL_LIGHTS];
        guesses.push(plain(missing).frame(move |frame| {
            frame.lights.iter_mut().skip(index).take(1).for_each(|light| light.color = Vec3::ZERO)
        }));
        if count > 2 && (index == 0 || index == count - 1) {
            let only = [&format!("Only light {} shines", index + 1), "The other lights add nothing.", ALL_LIGHTS];
            guesses.push(
                plain(only).frame(move |frame| frame.lights = frame.lights.get(index).into_iter().cloned().collect()),
            );
        }
    }
    guesses
}

fn of_directions(right: &LoadedScene) -> Vec<Guess> {
    const ONE_SPACE: &str = "Put N, L and V in one space: all in the world's, or all through the view matrix.";
    let lengths: Vec<f32> =
        right.scene.lights.iter().filter(|light| light.enabled).map(|light| light.direction.length()).collect();
    vec![
        plain([
            "Light's direction not normalised",
            "Lit sides are too bright or too dim, by the length of each direction.",
            "Normalise L before you use it.",
        ])
        .frame(move |frame| {
            frame
                .lights
                .iter_mut()
                .zip(&lengths)
                .filter(|(light, _)| light.place.w == 0.0)
                .for_each(|(light, length)| light.place *= length);
        }),
        guess(["Light through the view matrix", "The lights swing round against the camera.", ONE_SPACE], |stages| {
            stages.direction_to_light = |frame, light, position| {
                frame.matrices.view_from_world.transform_vector3(lighting::direction_to_light(frame, light, position))
            };
        }),
        plain(["Normals in view space", "The lights and the highlights follow the camera round.", ONE_SPACE]).frame(
            |frame| {
                let view = Mat3::from_mat4(frame.matrices.view_from_world);
                frame.draws.iter_mut().for_each(|state| state.normal_matrix = view * state.normal_matrix);
            },
        ),
        plain([
            "Normals not transformed",
            "A turned object is lit as it would be before its turn.",
            "Transform normals by the inverse transpose of the model matrix.",
        ])
        .draw_states(|state| state.normal_matrix = Mat3::IDENTITY),
        plain([
            "Direction taken as a position",
            "A directional light shines as if it stood in the scene.",
            "For a directional light, L is its normalised direction at every point.",
        ])
        .scene(|loaded| {
            loaded.scene.lights.iter_mut().for_each(|light| light.position = light.position.or(Some(light.direction)))
        }),
        guess(["Light at the eye", "Everything is lit from the camera.", "Use the scene's own lights."], |stages| {
            stages.direction_to_light = |frame, _, position| lighting::direction_to_eye(frame, position);
        }),
    ]
}

fn cosine(&Directions { normal, to_light, to_eye }: &Directions, model: Specular) -> f32 {
    match model {
        Specular::Phong => mirrored(to_light, normal).dot(to_eye),
        Specular::Blinn => normal.dot(unit(to_light + to_eye)),
        Specular::Off => 0.0,
    }
}

fn of_highlights() -> Vec<Guess> {
    const VIEW: &str = "V is normalize(eye - position), in world space.";
    const TERM: &str = "The specular term is the light's colour · the material's specular colour · cosine^shininess, where N·L and the cosine are positive.";
    vec![
        guess(
            [
                "Reflection or view reversed",
                "Highlights are gone, or lie along the rim.",
                "R = 2 (N·L) N - L, which is reflect(-L, N); and V points towards the eye.",
            ],
            |stages| {
                stages.direction_to_eye = |frame, position| -lighting::direction_to_eye(frame, position);
            },
        ),
        guess(["Eye at the origin", "Highlights are in the wrong places.", VIEW], |stages| {
            stages.direction_to_eye = |_, position| unit(-position)
        }),
        guess(["View direction along z", "Highlights are in the wrong places.", VIEW], |stages| {
            stages.direction_to_eye = |_, _| Vec3::Z
        }),
        guess(["View direction not normalised", "Highlights are huge and burnt out.", VIEW], |stages| {
            stages.direction_to_eye = |frame, position| frame.camera.eye - position
        }),
        guess(["Highlights from behind", "Highlights show on sides that face away from the light.", TERM], |stages| {
            stages.specular_share = |directions, model, shininess| cosine(directions, model).max(0.0).powf(shininess);
        }),
        guess(
            [
                "Highlight's cosine not clamped",
                "A second highlight shows where the reflection points away from the eye.",
                TERM,
            ],
            |stages| {
                stages.specular_share = |directions, model, shininess| {
                    cosine(directions, model).abs().powf(shininess)
                        * f32::from(lighting::diffuse_share(directions) > 0.0)
                };
            },
        ),
        guess(
            [
                "Highlight's cosine not clamped",
                "More highlights show, where the reflection points away from the eye and on unlit sides.",
                TERM,
            ],
            |stages| {
                stages.specular_share = |directions, model, shininess| cosine(directions, model).abs().powf(shininess);
            },
        ),
        guess(["Highlights scaled by N·L", "Highlights are too dim, most of all at a slant.", TERM], |stages| {
            stages.specular_share = |directions, model, shininess| {
                lighting::specular_share(directions, model, shininess) * lighting::diffuse_share(directions)
            };
        }),
        guess(
            ["Half vector not normalised", "Highlights are far too large or too faint.", "H = normalize(L + V)."],
            |stages| {
                stages.specular_share = |&Directions { normal, to_light, to_eye }, _, shininess| {
                    normal.dot((to_light + to_eye) / 2.0).max(0.0).powf(shininess)
                };
            },
        ),
        guess(["Highlights in the surface's colour", "Highlights are tinted by the diffuse colour.", TERM], |stages| {
            stages.surface_colors = |frame, state, light| {
                let right = lighting::surface_colors(frame, state, light);
                SurfaceColors { gloss: right.gloss * state.draw.material.diffuse, ..right }
            };
        }),
        plain(["Specular colour ignored", "Highlights are at full strength.", TERM])
            .materials(|material| material.specular = Vec3::ONE),
        plain(["No shininess", "Highlights spread over half of each object.", TERM])
            .materials(|material| material.shininess = 1.0),
    ]
}

fn of_point_lights() -> Vec<Guess> {
    const FADE: &str = "Divide a point light by max(1, a0 + a1·d + a2·d²), with the scene's three numbers.";
    let fading = |words: Words, change: fn(Vec3) -> Vec3| {
        plain(words)
            .frame(move |frame| frame.lights.iter_mut().for_each(|light| light.attenuation = change(light.attenuation)))
    };
    vec![
        fading(["No attenuation", "Point lights do not fade with distance.", FADE], |_| Vec3::X),
        fading(["Inverse-square attenuation", "Point lights fade by the square of the distance alone.", FADE], |_| {
            Vec3::Z
        }),
        fading(["Attenuation's terms reversed", "Point lights fade wrongly.", FADE], |terms| {
            Vec3::new(terms.z, terms.y, terms.x)
        }),
        guess(
            [
                "Position taken as a direction",
                "A point light shines the same way everywhere.",
                "For a point light, L is normalize(light - position).",
            ],
            |stages| {
                stages.direction_to_light = |_, light, _| unit(light.place.truncate());
            },
        ),
    ]
}

fn showing(color: Vec3) -> Shaded {
    Shaded { color, ..Shaded::default() }
}

fn normal(fragment: &Fragment) -> Vec3 {
    unit(fragment.varyings.normal)
}

/// Pictures that show a step on the way.
pub fn unfinished() -> Vec<Guess> {
    const NORMALS: Words = [
        "Normals as colours",
        "The picture shows the normals, and they are right.",
        "Next, light the surface: ambient, and each light's diffuse term by N·L.",
    ];
    const DEPTH: Words = [
        "Depth as grey",
        "The picture shows the depth buffer, and it is right.",
        "Next, give each pixel its surface's colour.",
    ];
    const FACING: Words = [
        "Grey by facing",
        "Surfaces are grey, and brighter the more they face one way.",
        "Next, use the scene's own lights, with their colours and the material's.",
    ];
    let mut guesses = vec![
        guess(NORMALS, |stages| stages.shade_fragment = |_, _, fragment| showing(normal(fragment) * 0.5 + 0.5)),
        guess(NORMALS, |stages| stages.shade_fragment = |_, _, fragment| showing(normal(fragment).abs())),
        guess(NORMALS, |stages| stages.shade_fragment = |_, _, fragment| showing(normal(fragment))),
        guess(NORMALS, |stages| {
            stages.shade_fragment = |frame, _, fragment| {
                showing(frame.matrices.view_from_world.transform_vector3(normal(fragment)) * 0.5 + 0.5)
            }
        }),
        guess(DEPTH, |stages| {
            stages.shade_fragment =
                |_, _, fragment| showing(Vec3::splat(fragment.depth() as f32 / depth::FARTHEST as f32))
        }),
        guess(DEPTH, |stages| {
            stages.shade_fragment =
                |_, _, fragment| showing(Vec3::splat(1.0 - fragment.depth() as f32 / depth::FARTHEST as f32))
        }),
        guess(FACING, |stages| {
            stages.shade_fragment =
                |frame, _, fragment| showing(Vec3::splat(-normal(fragment).dot(frame.camera.forward())))
        }),
        guess(FACING, |stages| {
            stages.shade_fragment = |frame, _, fragment| {
                showing(Vec3::splat(frame.lights.first().map_or(0.0, |light| {
                    normal(fragment).dot(lighting::direction_to_light(frame, light, fragment.varyings.position))
                })))
            };
        }),
    ];
    let words = [
        "Weights as colours",
        "The picture shows the barycentric weights, and they are right.",
        "Next, use them to mix the corners' colours, normals and uv.",
    ];
    guesses.push(
        Guess::new(Stage::Interpolation, words)
            .stages(|stages| stages.shade_fragment = |_, _, fragment| showing(fragment.weights)),
    );
    guesses
}
