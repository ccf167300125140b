//! Faults in the matrices and the viewport.

use crate::analysis::diagnose::theory::{Guess, Words};
use crate::cpu::Matrices;
use crate::cpu::mistakes::Stage;
use crate::cpu::textbook::Frame;
use crate::scene::{Mistake, Projection};
use glam::{Mat3, Mat4, Vec2, Vec3, Vec4};

/// Moves the picture within its frame. Whoever mirrors a picture makes their culling suit it.
pub fn moved(frame: &mut Frame, change: Mat4) {
    frame.matrices.clip_from_world = change * frame.matrices.clip_from_world;
    if change.determinant() < 0.0 {
        frame.draws.iter_mut().for_each(|state| state.front_winding = state.front_winding.reversed());
    }
}

fn scaled(words: Words, scale: fn(&Frame) -> Vec2) -> Guess {
    Guess::new(Stage::Placement, words).frame(move |frame| moved(frame, Mat4::from_scale(scale(frame).extend(1.0))))
}

/// `clip_from_world` from the view and the projection.
fn joined(words: Words, join: fn(&Frame, Mat4, Mat4) -> Mat4) -> Guess {
    Guess::new(Stage::Placement, words).frame(move |frame| {
        let Matrices { view_from_world, clip_from_view, .. } = frame.matrices;
        frame.matrices.clip_from_world = join(frame, view_from_world, clip_from_view);
    })
}

fn half_fov(frame: &Frame) -> f32 {
    frame.camera.vfov_degrees.to_radians() / 2.0
}

/// A view matrix with these rows.
fn looking(frame: &Frame, right: Vec3, up: Vec3) -> Mat4 {
    Mat4::from_mat3(Mat3::from_cols(right, up, -frame.camera.forward()).transpose())
        * Mat4::from_translation(-frame.camera.eye)
}

pub fn guesses() -> Vec<Guess> {
    let mut guesses = of_projection();
    guesses.extend(of_view());
    guesses.extend([
        Guess::like(Mistake::PixelCorner, "The whole picture sits half a pixel down and to the right: y points down, and samples are at whole coordinates.")
            .stages(|stages| stages.sample_position = |_| Vec2::new(0.0, 1.0)),
        Guess::like(Mistake::ViewportOneShort, "The picture is a pixel too narrow and too low, with y pointing down.").frame(|frame| {
            let shrunk = Mat4::from_scale(((frame.size.to_vec2() - 1.0) / frame.size.to_vec2()).extend(1.0));
            frame.matrices.window_from_ndc = Mat4::from_translation(Vec3::Y) * shrunk * frame.matrices.window_from_ndc;
        }),
        Guess::like(Mistake::ViewportOneShort, "The picture is a pixel too small about its middle: -1 and +1 fall on the outermost pixels' centres.")
            .frame(|frame| moved(frame, Mat4::from_scale(((frame.size.to_vec2() - 1.0) / frame.size.to_vec2()).extend(1.0)))),
    ]);
    guesses
}

fn of_projection() -> Vec<Guess> {
    const ASPECT: &str = "The projection's x scale is 1 / (aspect · tan(vfov / 2)), with aspect = width / height.";
    const FOV: &str = "The projection's y scale is 1 / tan(vfov / 2), with the angle in radians.";
    vec![
        scaled(
            [
                "Mirrored",
                "The picture is mirrored left to right.",
                "The camera's right is forward × up, in that order.",
            ],
            |_| Vec2::new(-1.0, 1.0),
        ),
        scaled(
            [
                "Turned half round",
                "The picture is mirrored both ways.",
                "The camera looks along -z, so w is -z. Check that sign, and the up vector.",
            ],
            |_| Vec2::NEG_ONE,
        ),
        scaled(
            ["Aspect ratio upside down", "The picture is far too wide, by the square of the aspect ratio.", ASPECT],
            |frame| Vec2::new(frame.size.aspect().powi(2), 1.0),
        ),
        scaled(["Aspect ratio applied twice", "The picture is too narrow, by the aspect ratio.", ASPECT], |frame| {
            Vec2::new(frame.size.aspect().recip(), 1.0)
        }),
        scaled(
            [
                "Field of view taken as horizontal",
                "Everything is too large, by the aspect ratio.",
                "vfov is the angle from the bottom of the picture to its top.",
            ],
            |frame| Vec2::splat(frame.size.aspect()),
        ),
        scaled(["Field of view not halved", "Everything is too small.", FOV], |frame| {
            Vec2::splat(half_fov(frame).tan() / (2.0 * half_fov(frame)).tan())
        }),
        scaled(
            ["Tangent for cotangent", "Everything is the wrong size, by the square of tan(vfov / 2).", FOV],
            |frame| Vec2::splat(half_fov(frame).tan().powi(2)),
        ),
        joined(
            [
                "No division by w",
                "Nothing shrinks with distance, and everything is far too large.",
                "Divide x, y and z by w after the projection.",
            ],
            |frame, view, projection| {
                let depth = Vec4::new(0.0, 0.0, -1.0 / frame.camera.far, 0.0);
                Mat4::from_cols(projection.row(0), projection.row(1), depth, Vec4::W).transpose() * view
            },
        ),
        joined(
            [
                "A 1 in the projection's corner",
                "Everything is a little too small, and the perspective too weak.",
                "The projection's last row is 0, 0, -1, 0: do not start from the identity.",
            ],
            |_, view, mut projection| {
                projection.w_axis.w = 1.0;
                projection * view
            },
        ),
        joined(
            [
                "Division by z",
                "Everything is a little too large, the more so the nearer it is.",
                "Divide by clip w, not by clip z.",
            ],
            |_, view, projection| {
                let [x, y, z, w] = [0, 1, 2, 3].map(|row| projection.row(row));
                // Depth keeps its order, and stays within range.
                Mat4::from_cols(x, y, 2.0 * z - w, z).transpose() * view
            },
        ),
        Guess::new(
            Stage::Placement,
            [
                "The other projection",
                "It is orthographic where the scene is in perspective, or the reverse.",
                "Use the scene's own projection matrix.",
            ],
        )
        .scene(|loaded| {
            let projection = &mut loaded.scene.camera.projection;
            *projection =
                if *projection == Projection::Perspective { Projection::Orthographic } else { Projection::Perspective };
        }),
    ]
}

fn of_view() -> Vec<Guess> {
    const ROWS: &str = "The matrices are lists of rows, and multiply column vectors from the left.";
    const LOOK_AT: &str = "right = normalize(forward × up), and then up = right × forward.";
    let of_model = |words: Words, change: fn(Mat4) -> Mat4| {
        Guess::new(Stage::Placement, words).draws(move |draw| draw.world_from_model = change(draw.world_from_model))
    };
    vec![
        joined(
            [
                "Matrices in the wrong order",
                "The view is applied after the projection.",
                "clip = projection · view · model · position.",
            ],
            |_, view, projection| view * projection,
        ),
        joined(["View matrix transposed", "The camera is in the wrong place.", ROWS], |_, view, projection| {
            projection * view.transpose()
        }),
        joined(["Projection matrix transposed", "The perspective is wrong.", ROWS], |_, view, projection| {
            projection.transpose() * view
        }),
        joined(
            ["Both matrices transposed", "The camera and the perspective are wrong.", ROWS],
            |_, view, projection| projection.transpose() * view.transpose(),
        ),
        joined(
            [
                "Camera's axes as columns",
                "The camera is turned the opposite way.",
                "The view matrix has the camera's axes as its rows.",
            ],
            |frame, view, projection| {
                projection
                    * Mat4::from_mat3(Mat3::from_mat4(view).transpose())
                    * Mat4::from_translation(-frame.camera.eye)
            },
        ),
        joined(
            [
                "Eye subtracted after the turn",
                "The scene is off to one side.",
                "Subtract the eye first: the last column is -(right · eye, up · eye, back · eye).",
            ],
            |frame, view, projection| {
                projection * Mat4::from_translation(-frame.camera.eye) * Mat4::from_mat3(Mat3::from_mat4(view))
            },
        ),
        joined(
            ["Up vector not made square", "The picture is squashed and sheared upwards.", LOOK_AT],
            |frame, _, projection| {
                projection * looking(frame, frame.camera.axes()[0], frame.camera.up.normalize_or_zero())
            },
        ),
        joined(
            [
                "Camera's right not normalised",
                "Everything is too small, the more so the farther the camera looks down.",
                LOOK_AT,
            ],
            |frame, _, projection| {
                let right = frame.camera.forward().cross(frame.camera.up.normalize_or_zero());
                projection * looking(frame, right, right.cross(frame.camera.forward()))
            },
        ),
        of_model(
            [
                "Model matrix ignored",
                "Each object stands at the origin, as it is in its own file.",
                "Multiply by world_from_model, or read world.obj.",
            ],
            |_| Mat4::IDENTITY,
        ),
        of_model(
            [
                "Model matrix applied twice",
                "Objects are moved, turned and scaled twice over.",
                "world.obj is in world space already.",
            ],
            |matrix| matrix * matrix,
        ),
    ]
}
