//! The assignment's scenes. Each shows the bugs of its own step, and needs nothing from a later one.
//!
//! A course marks against them, so the scene for a given seed must stay as it is.

use super::builder::{Builder, in_255ths, soup};
use crate::builtin;
use crate::cpu::mistakes::Stage;
use crate::scene::*;
use glam::{Mat4, Vec2, Vec3};
use std::f32::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

pub struct Step {
    pub name: &'static str,
    /// It carries half of the step's marks.
    pub topic: Stage,
    build: fn(&mut Builder),
}

pub const ALL: [Step; 7] = [
    Step { name: "01-coverage", topic: Stage::Coverage, build: coverage },
    Step { name: "02-depth", topic: Stage::Depth, build: depth },
    Step { name: "03-projection", topic: Stage::Placement, build: projection },
    Step { name: "04-interpolation", topic: Stage::Interpolation, build: interpolation },
    Step { name: "05-lighting", topic: Stage::Lighting, build: lighting },
    Step { name: "06-texture", topic: Stage::Texture, build: texture },
    Step { name: "07-mipmaps", topic: Stage::Texture, build: mipmaps },
];

/// Steps that a course may add to those.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Extra {
    Antialiasing,
    Blending,
}

pub const OPTIONAL: [(Extra, Step); 2] = [
    (Extra::Antialiasing, Step { name: "08-antialiasing", topic: Stage::Coverage, build: antialiasing }),
    (Extra::Blending, Step { name: "09-blending", topic: Stage::Depth, build: blending }),
];

/// In their order.
pub fn with(extras: &[Extra]) -> impl Iterator<Item = &'static Step> {
    ALL.iter().chain(OPTIONAL.iter().filter(|(extra, _)| extras.contains(extra)).map(|(_, step)| step))
}

impl Step {
    pub fn scene(&self, seed: u64) -> LoadedScene {
        let stream = self.name.bytes().map(u64::from).sum();
        let mut builder = Builder::new(oorandom::Rand32::new_inc(seed, stream));
        (self.build)(&mut builder);
        LoadedScene::new(builder.scene, Arc::new(World { draws: builder.draws, ..World::default() }))
    }
}

fn shape(name: &str) -> Mesh {
    builtin::mesh(name, Cylinder::default()).unwrap_or_default()
}

fn triangles_of(mesh: &Mesh) -> Vec<[Vec3; 3]> {
    mesh.triangles.iter().map(|&triangle| mesh.corners(triangle)).collect()
}

/// A figure in each quarter of the picture, so that nothing overlaps.
fn coverage(builder: &mut Builder) {
    builder.look_at_pixels();
    let mut quarters = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(Vec2::from);
    quarters.rotate_left(builder.random.rand_range(0..4) as usize);
    quarters.swap(1, builder.random.rand_range(1..4) as usize);
    let middle = Size::VGA.to_vec2() / 2.0;
    let centers = quarters.map(|side| middle + side * middle / 2.0);
    let mut add = |title: &str, colors: usize, make: &dyn Fn(&mut Builder) -> Vec<[Vec2; 3]>| {
        // Every third one runs the other way round.
        let wound = |(index, [a, b, c]): (usize, [Vec2; 3])| {
            if index % 3 == 2 { [a, c, b] } else { [a, b, c] }.map(|at| at.extend(0.0))
        };
        let triangles: Vec<[Vec3; 3]> = make(builder).into_iter().enumerate().map(wound).collect();
        builder.add_in_colors(title, &triangles, colors, Mat4::IDENTITY);
    };
    add("fan whose shared edges run through pixel centres", 2, &|builder| {
        let (hub, radius) = ((centers[0] + builder.within(18.0)).round() + 0.5, builder.between(75.0, 98.0).round());
        let rim = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]]
            .map(|step| hub + glam::IVec2::from(step).as_vec2() * radius);
        (0..8).map(|spoke| [hub, rim[spoke], rim[(spoke + 1) % 8]]).collect()
    });
    add("mesh that runs off the picture", 3, &|builder| {
        let start = middle + quarters[1] * (40.0 + builder.within(18.0));
        let corners: Vec<Vec2> = (0..63)
            .map(|at| {
                start + quarters[1] * Vec2::new((at % 9) as f32 * 41.0, (at / 9) as f32 * 39.0) + builder.within(11.0)
            })
            .collect();
        let cell = |at: usize| {
            [[corners[at], corners[at + 1], corners[at + 10]], [corners[at], corners[at + 10], corners[at + 9]]]
        };
        (0..54).filter(|at| at % 9 < 8).flat_map(cell).collect()
    });
    add("slivers", 2, &|builder| {
        let (hub, start) = (centers[2] + builder.within(14.0), builder.between(0.0, TAU));
        let sliver = |index: usize| {
            let (out, width_px) = (Vec2::from_angle(start + index as f32 * TAU / 22.0), 0.4 + index as f32 * 0.7);
            [hub + out * 12.0, hub + out * 100.0, hub + out * 100.0 + out.perp() * width_px]
        };
        (0..22).map(sliver).collect()
    });
    add("small triangles", 2, &|builder| {
        let small = |at: usize| {
            let center = centers[3] + Vec2::new((at % 14) as f32 - 6.5, (at / 14) as f32 - 4.5) * 20.0;
            let (radius_px, start) = (builder.between(0.9, 9.5), builder.between(0.0, TAU));
            [0.0, 1.0, 2.0].map(|corner| center + Vec2::from_angle(start + corner * TAU / 3.0) * radius_px)
        };
        (0..140).map(small).collect()
    });
}

fn depth(builder: &mut Builder) {
    builder.look_at_pixels();
    let mut triangle = |center: Vec2, radius_px: f32, heights: [f32; 3]| {
        let (center, start) = (center + builder.within(45.0), builder.between(0.0, TAU));
        let corners = [0, 1, 2].map(|corner| {
            (center + Vec2::from_angle(start + corner as f32 * TAU / 3.0) * radius_px).extend(heights[corner])
        });
        builder.add_in_colors("triangle", &[corners], 1, Mat4::IDENTITY);
    };
    let heights = [
        [-90.0, 20.0, 110.0],
        [130.0, -60.0, -10.0],
        [-140.0, -120.0, 90.0],
        [40.0, 60.0, -130.0],
        [-30.0, 150.0, -70.0],
    ];
    for (index, heights) in heights.into_iter().enumerate() {
        triangle(Vec2::new(150.0 + 45.0 * index as f32, 190.0 + 100.0 * (index % 2) as f32), 170.0, heights);
    }
    // Two that cross at a shallow angle, which a coarse depth buffer cannot part.
    triangle(Vec2::new(500.0, 240.0), 150.0, [159.0, 160.5, 162.0]);
    triangle(Vec2::new(500.0, 240.0), 150.0, [162.0, 159.0, 160.5]);
}

/// The floor runs from behind the eye to beyond the far plane, and a beam passes through the near one.
fn projection(builder: &mut Builder) {
    let turn = builder.look_from_anywhere(5.0, 1.7, 13.0);
    let tile = triangles_of(&shape("plane"));
    let at_cell = |cell: i32| {
        tile.iter().map(move |corners| {
            corners.map(|at| (at + Vec3::new((cell % 5 - 2) as f32, 0.0, (cell / 5 - 2) as f32) * 2.0) * 3.0)
        })
    };
    for parity in 0..2 {
        let material = builder.plain();
        let dim = Material { diffuse: in_255ths(material.diffuse * 0.55), ..material };
        builder.add("floor", soup((parity..25).step_by(2).flat_map(at_cell)), dim, Mat4::IDENTITY);
    }
    let (cube, [first, second, third]) = (triangles_of(&shape("cube")), builder.row(turn));
    let placement = builder.placed(first, Vec3::splat(0.6));
    builder.add_in_colors("cube", &cube, 3, placement);
    let placement = builder.placed(second, Vec3::new(0.4, 0.9, 0.5));
    builder.add_in_colors("block", &cube, 3, placement);
    let placement =
        turn * Mat4::from_translation(turn.inverse().transform_point3(third)) * Mat4::from_scale(Vec3::splat(0.6));
    builder.add_in_colors(
        "box with no front or top, whose inside is culled",
        &[&cube[..4], &cube[6..8], &cube[10..]].concat(),
        3,
        placement,
    );
    let eye = turn.inverse().transform_point3(builder.scene.camera.eye);
    let side = if builder.between(0.0, 1.0) < 0.5 { -0.5 } else { 0.5 };
    let placement = turn
        * Mat4::from_translation(eye + Vec3::new(side, -0.45, -0.6))
        * Mat4::from_scale(Vec3::new(0.08, 0.08, 1.6));
    builder.add_in_colors("beam", &cube, 3, placement);
}

fn interpolation(builder: &mut Builder) {
    let turn = builder.look_from_anywhere(5.2, 1.7, 40.0);
    let [first, second, third] = builder.row(turn);
    let floor = turn
        * Mat4::from_translation(Vec3::new(builder.between(-0.8, 0.8), 0.0, -1.0))
        * Mat4::from_scale(Vec3::new(3.2, 1.0, 7.0));
    let figures = [
        ("plane", floor),
        ("cube", builder.placed(first, Vec3::splat(0.6))),
        ("cube", builder.placed(second, Vec3::new(0.3, 0.3, 1.2))),
        ("die", builder.placed(third, Vec3::splat(0.7))),
    ];
    for (name, placement) in figures {
        let mut mesh = shape(name);
        mesh.colors = mesh.positions.iter().map(|_| builder.color()).collect();
        builder.add(name, mesh, Material { diffuse: Vec3::ONE, ..Material::default() }, placement);
    }
}

/// The lights together are bright enough to need the clamp, and one is behind the objects.
fn lighting(builder: &mut Builder) {
    let turn = builder.look_from_anywhere(5.2, 2.6, 40.0);
    (builder.scene.render.shading, builder.scene.render.ambient) = (Shading::Phong, Vec3::new(0.16, 0.18, 0.22));
    builder.add_sun(turn, Vec3::new(-1.0, 1.1, 0.9), Vec3::new(0.85, 0.78, 0.62));
    builder.add_sun(turn, Vec3::new(1.3, 0.4, -1.1), Vec3::new(0.3, 0.45, 0.7));
    let position = Some(turn.transform_point3(Vec3::new(builder.between(0.4, 1.4), 1.9, 1.5)));
    builder.scene.lights.push(Light {
        position,
        color: Vec3::new(1.0, 0.7, 0.5),
        attenuation: Vec3::new(0.5, 0.15, 0.2),
        ..Light::default()
    });

    let [first, second, third] = builder.row(turn);
    let figures = [
        ("plane", Mat4::from_scale(Vec3::splat(builder.between(2.4, 3.2))), 20.0),
        ("coarse-sphere", builder.placed(first, Vec3::new(1.1, 0.55, 0.8)), 6.0),
        ("torus", builder.placed(second, Vec3::splat(0.95)), 40.0),
        ("coarse-sphere", builder.placed(third, Vec3::splat(0.75)), 64.0),
    ];
    for (name, placement, shininess) in figures {
        let material = builder.glossy(shininess);
        builder.add(name, shape(name), material, placement);
    }
}

/// A small image that is not square, magnified so that half a texel shows, and repeated through negative uv.
fn texture(builder: &mut Builder) {
    let turn = builder.look_from_anywhere(4.3, 2.6, 40.0);
    (builder.scene.render.shading, builder.scene.render.ambient) = (Shading::Phong, Vec3::splat(0.3));
    builder.add_sun(turn, Vec3::new(-0.7, 1.2, 1.0), Vec3::new(0.7, 0.66, 0.6));
    builder.add_sun(turn, Vec3::new(0.2, 0.8, -1.2), Vec3::new(0.3, 0.35, 0.45));
    let (image, [first, _, third]) = (builder.pattern([24, 16], 2), builder.row(turn));
    let mut floor = shape("plane");
    floor.uvs.iter_mut().for_each(|uv| *uv = 3.0 * *uv - 1.0);
    let figures = [
        (floor, Mat4::from_scale(Vec3::splat(builder.between(2.4, 3.2)))),
        (shape("cube"), builder.placed(first * 0.8, Vec3::splat(0.7))),
        (shape("coarse-sphere"), builder.placed(third * 0.8, Vec3::splat(0.8))),
    ];
    for (mesh, placement) in figures {
        let (diffuse, specular) = (Vec3::new(1.0, 0.95, 0.85), Vec3::splat(0.45));
        let material = Material {
            diffuse,
            ambient: diffuse,
            specular,
            shininess: 16.0,
            texture: Some(image.clone()),
            ..Material::default()
        };
        builder.add("textured", mesh, material, placement);
    }
}

/// A floor and a wall that run far off, so that the longer step is along y on one and along x on the other.
fn mipmaps(builder: &mut Builder) {
    let turn = builder.look_from_anywhere(5.0, 1.3, 120.0);
    builder.scene.render.filter = Some(Filter::Trilinear);
    let image = builder.pattern([128, 64], 8);
    let side = if builder.between(0.0, 1.0) < 0.5 { -1.0 } else { 1.0 };
    let wall = turn
        * Mat4::from_translation(Vec3::new(side * builder.between(2.0, 3.0), 2.0, -14.0))
        * Mat4::from_rotation_y(-side * FRAC_PI_2);
    let floor = Mat4::from_scale(Vec3::splat(builder.between(20.0, 30.0)));
    let figures = [
        ("plane", floor, Vec2::new(14.0, 28.0)),
        ("square", wall * Mat4::from_scale(Vec3::new(18.0, 2.0, 1.0)), Vec2::new(12.0, 3.0)),
    ];
    for (name, placement, uv_scale) in figures {
        builder.add(
            name,
            shape(name),
            Material { diffuse: Vec3::ONE, texture: Some(image.clone()), uv_scale, ..Material::default() },
            placement,
        );
    }
}

/// Slivers and nearly level edges, which show where the samples lie, and triangles that cut through each other, which
/// show whether each sample has its own depth.
fn antialiasing(builder: &mut Builder) {
    builder.look_at_pixels();
    builder.scene.render.antialiasing = Antialiasing::Msaa;
    let (hub, start) = (Vec2::new(170.0, 240.0) + builder.within(15.0), builder.between(0.0, TAU));
    let spoke = |index: usize| {
        let (out, width_px) = (Vec2::from_angle(start + index as f32 * TAU / 48.0), 0.6 + (index % 12) as f32);
        [hub + out * 8.0, hub + out * 145.0, hub + out * 145.0 + out.perp() * width_px].map(|at| at.extend(0.0))
    };
    builder.add_in_colors("spoke", &(0..48).map(spoke).collect::<Vec<_>>(), 3, Mat4::IDENTITY);
    for index in 0..9 {
        let center = Vec2::new(480.0, 60.0 + 45.0 * index as f32) + builder.within(8.0);
        let (along, tilt) = (Vec2::from_angle(builder.between(-0.12, 0.12)), if index % 2 == 0 { 60.0 } else { -60.0 });
        let corners = [(-135.0, -25.0, tilt), (135.0, -25.0, -tilt), (builder.between(-90.0, 90.0), 65.0, 0.0)];
        let corners = corners.map(|(x, y, height)| (center + along.rotate(Vec2::new(x, y))).extend(height));
        builder.add_in_colors("triangle", &[corners], 1, Mat4::IDENTITY);
    }
}

/// The files' order is near to far. A leaning pair cross, so that storing depth shows even once they are sorted.
fn blending(builder: &mut Builder) {
    builder.look_at_pixels();
    let mut add = |center: Vec2, radius_px: f32, heights: [f32; 3], opacity: Option<f32>| {
        let (center, start) = (center + builder.within(25.0), builder.between(0.0, TAU));
        let corners = [0, 1, 2]
            .map(|at| (center + Vec2::from_angle(start + at as f32 * TAU / 3.0) * radius_px).extend(heights[at]));
        let mut material = builder.plain();
        if let Some(opacity) = opacity {
            (material.alpha, material.opacity) = (AlphaMode::Blend, opacity);
        }
        builder.add(
            if opacity.is_some() { "glass" } else { "triangle" },
            soup([corners].into_iter()),
            material,
            Mat4::IDENTITY,
        );
    };
    add(Vec2::new(200.0, 240.0), 190.0, [-170.0; 3], None);
    add(Vec2::new(300.0, 160.0), 110.0, [-10.0, 30.0, 10.0], None);
    for (index, opacity) in [0.35, 0.7, 0.55, 0.8].into_iter().enumerate() {
        let center = Vec2::new(150.0 + 45.0 * index as f32, 200.0 + 70.0 * (index % 2) as f32);
        add(center, 150.0, [150.0 - 85.0 * index as f32; 3], Some(opacity));
    }
    add(Vec2::new(500.0, 250.0), 135.0, [-120.0, 130.0, 30.0], Some(0.6));
    add(Vec2::new(500.0, 250.0), 135.0, [5.0; 3], Some(0.75));
}
