//! The seeded colours, cameras, places and patterns that the steps' scenes are made of.
//!
//! A course marks against those scenes, so the random numbers must be drawn in the order that they are.

use crate::scene::*;
use glam::{EulerRot, Mat4, Quat, Vec2, Vec3};
use std::f32::consts::TAU;
use std::sync::Arc;

pub fn in_255ths(color: Vec3) -> Vec3 {
    (color * 255.0).round() / 255.0
}

pub struct Builder {
    pub random: oorandom::Rand32,
    pub scene: Scene,
    pub draws: Vec<Draw>,
    hue_turns: f32,
}

impl Builder {
    pub fn new(random: oorandom::Rand32) -> Self {
        let mut builder = Self { random, scene: Scene::default(), draws: Vec::new(), hue_turns: 0.0 };
        builder.hue_turns = builder.between(0.0, 1.0);
        // Blue enough that swapped channels and a black background both show.
        let background = Vec3::new(builder.between(0.04, 0.1), builder.between(0.12, 0.18), builder.between(0.2, 0.3));
        builder.scene.render = Render {
            shading: Shading::Unlit,
            filter: Some(Filter::Bilinear),
            background: in_255ths(background),
            ..Render::default()
        };
        builder.scene.lights.clear();
        builder
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.random.rand_float()
    }

    pub fn within(&mut self, reach: f32) -> Vec2 {
        Vec2::new(self.between(-reach, reach), self.between(-reach, reach))
    }

    /// Each is far round the circle of hues from the last.
    pub fn color(&mut self) -> Vec3 {
        self.hue_turns += 0.382;
        in_255ths(Vec3::new(0.0, 1.0 / 3.0, 2.0 / 3.0).map(|phase| 0.6 + 0.35 * ((self.hue_turns + phase) * TAU).cos()))
    }

    pub fn plain(&mut self) -> Material {
        let color = self.color();
        Material { diffuse: color, ambient: color, ..Material::default() }
    }

    /// Its ambient colour is not its diffuse one, so that taking one for the other shows.
    pub fn glossy(&mut self, shininess: f32) -> Material {
        let diffuse = self.color();
        Material {
            diffuse,
            ambient: diffuse.lerp(self.color(), 0.5),
            specular: Vec3::new(0.6, 0.55, 0.4),
            shininess,
            ..Material::default()
        }
    }

    pub fn add(&mut self, title: &str, mesh: Mesh, material: Material, world_from_model: Mat4) {
        let first_in_scene = self.draws.iter().map(Draw::triangle_count).sum::<u64>() as u32;
        let object = self.draws.len();
        self.draws.push(Draw {
            object,
            title: title.into(),
            world_from_model,
            first_in_scene,
            ..Draw::plain(mesh, material)
        });
    }

    /// The triangles are dealt out among so many colours.
    pub fn add_in_colors(&mut self, title: &str, triangles: &[[Vec3; 3]], color_count: usize, world_from_model: Mat4) {
        for first in 0..color_count {
            let (own, material) = (triangles.iter().skip(first).step_by(color_count).copied(), self.plain());
            self.add(title, soup(own), material, world_from_model);
        }
    }

    /// One unit is one pixel, so that the first steps need no matrix.
    pub fn look_at_pixels(&mut self) {
        let target = (Size::VGA.to_vec2() / 2.0).extend(0.0);
        let (projection, eye) = (Projection::Orthographic, target + Vec3::Z * target.y);
        self.scene.camera =
            Camera { eye, target, projection, vfov_degrees: 90.0, near: 40.0, far: 440.0, ..Camera::default() };
    }

    /// Returns the turn that takes +z to the side where the eye is.
    pub fn look_from_anywhere(&mut self, distance: f32, height: f32, far: f32) -> Mat4 {
        let turn = Mat4::from_rotation_y(self.between(0.4, TAU - 0.4));
        let eye =
            turn.transform_point3(Vec3::new(0.0, height * self.between(0.8, 1.25), distance * self.between(0.9, 1.15)));
        let target = Vec3::new(self.between(-0.5, 0.5), self.between(0.2, 0.7), self.between(-0.5, 0.5));
        self.scene.camera =
            Camera { eye, target, vfov_degrees: self.between(48.0, 62.0).round(), near: 0.8, far, ..Camera::default() };
        self.scene.render.cull = Cull::Back;
        turn
    }

    pub fn placed(&mut self, at: Vec3, scale: Vec3) -> Mat4 {
        let turn =
            Quat::from_euler(EulerRot::YXZ, self.between(0.0, TAU), self.between(0.3, 0.9), self.between(-0.5, 0.5));
        Mat4::from_scale_rotation_translation(scale * self.between(0.85, 1.1), turn, at + self.within(0.25).extend(0.0))
    }

    /// Three places in a row across the view, in any order.
    pub fn row(&mut self, turn: Mat4) -> [Vec3; 3] {
        let mut places =
            [(-1.7, 0.0), (0.0, -0.6), (1.7, 0.2)].map(|(x, z)| turn.transform_point3(Vec3::new(x, 0.9, z)));
        places.rotate_left(self.random.rand_range(0..3) as usize);
        places
    }

    /// A directional light's direction is not of unit length, as in most files.
    pub fn add_sun(&mut self, turn: Mat4, from: Vec3, color: Vec3) {
        let direction = turn.transform_vector3(from + self.within(0.3).extend(0.0));
        self.scene.lights.push(Light { direction, color, ..Light::default() });
    }

    /// Blocks of colour with a letter F on them, so that any flip, turn or shift shows.
    pub fn pattern(&mut self, [width, height]: [u32; 2], block: u32) -> Arc<Texture> {
        let colors: Vec<Vec3> = (0..(width / block) * (height / block)).map(|_| self.color()).collect();
        let texel = |x: u32, y: u32| {
            let (column, row) = (x / block, y / block);
            let (across, down) = (12 * x / width, 8 * y / height);
            let is_letter = (2..7).contains(&down) && across == 2
                || down == 1 && (2..7).contains(&across)
                || down == 3 && (2..5).contains(&across);
            let color =
                colors[(row * (width / block) + column) as usize] * if (column + row) % 2 == 0 { 1.0 } else { 0.35 };
            let [red, green, blue] = color::bytes(if is_letter { Vec3::ONE } else { color });
            image::Rgba([red, green, blue, 255])
        };
        Arc::new(Texture::new(&image::RgbaImage::from_fn(width, height, texel), false))
    }
}

pub fn soup(triangles: impl Iterator<Item = [Vec3; 3]>) -> Mesh {
    let mut mesh = Mesh::default();
    for corners @ [a, b, c] in triangles {
        let first = mesh.positions.len() as u32;
        mesh.positions.extend(corners);
        mesh.normals.extend([(b - a).cross(c - a).normalize_or(Vec3::Z); 3]);
        Arc::make_mut(&mut mesh.triangles).push([first, first + 1, first + 2]);
    }
    mesh
}
