//! The `[render]` table, which both renderers obey, and the `[cpu]` table, which only Close2GL does.

use super::choice::choice;
use super::object::is_default;
use super::{Antialiasing, Camera, DriverChoices, Mistake, Projection};
use glam::Vec3;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Render {
    pub mode: Mode,
    #[serde(rename = "line_width", skip_serializing_if = "is_one")]
    pub line_width_px: u32,
    #[serde(rename = "point_size", skip_serializing_if = "is_one")]
    pub point_size_px: u32,
    pub shading: Shading,
    pub specular: Specular,
    pub cull: Cull,
    pub front_face: FrontFace,
    pub visibility: Visibility,
    #[serde(skip_serializing_if = "is_default")]
    pub antialiasing: Antialiasing,
    #[serde(skip_serializing_if = "is_usual_sample_count")]
    pub samples: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub transparency: Transparency,
    /// Where these two are not chosen, each image has what its model's file asks for, or else the default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub filter: Option<Filter>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wrap: Option<Wrap>,
    /// How many times as long as it is wide a pixel's footprint may be, for the trilinear filter.
    #[serde(skip_serializing_if = "is_one")]
    pub anisotropy: u32,
    pub tint_mip_levels: bool,
    pub srgb: bool,
    /// False draws a triangle soup, in which every corner is transformed anew.
    pub indexed: bool,
    pub ambient: Vec3,
    pub background: Vec3,
    pub maps: Maps,
}

impl Default for Render {
    fn default() -> Self {
        Self {
            mode: Mode::default(),
            line_width_px: 1,
            point_size_px: 1,
            shading: Shading::default(),
            specular: Specular::default(),
            cull: Cull::default(),
            front_face: FrontFace::default(),
            visibility: Visibility::default(),
            antialiasing: Antialiasing::default(),
            samples: Antialiasing::USUAL_SAMPLES,
            transparency: Transparency::default(),
            filter: None,
            wrap: None,
            anisotropy: 1,
            tint_mip_levels: false,
            srgb: false,
            indexed: true,
            ambient: Vec3::splat(0.2),
            background: Vec3::splat(0.1),
            maps: Maps::default(),
        }
    }
}

fn is_one(value: &u32) -> bool {
    *value == 1
}

fn is_usual_sample_count(count: &u32) -> bool {
    *count == Antialiasing::USUAL_SAMPLES
}

impl Render {
    pub const WIDEST_STROKE_PX: u32 = 16;
    pub const MOST_ANISOTROPY: u32 = 16;

    /// For an image that has none of its own.
    pub fn filter(&self) -> Filter {
        self.filter.unwrap_or_default()
    }

    pub fn wrap(&self) -> Wrap {
        self.wrap.unwrap_or_default()
    }

    /// How wide the lines or points of a draw in this mode are.
    pub fn stroke_px(&self, mode: Mode) -> u32 {
        match mode {
            Mode::Solid => 1,
            Mode::Wireframe => self.line_width_px,
            Mode::Points => self.point_size_px,
        }
    }

    /// The share of the depth buffer's range that is used.
    ///
    /// A wireframe draws each shared edge twice, in opposite directions, and rounding gives the two slightly different
    /// depths. Coarser steps make them equal nearly always, so that the first wins, as it should, on any driver.
    /// They are made only as coarse as still parts surfaces 1/16,000 of the target's distance apart.
    pub fn depth_range(&self, camera: &Camera) -> f32 {
        let needed = if camera.projection == Projection::Perspective {
            camera.distance() / camera.near
        } else {
            (camera.far - camera.near) / camera.distance()
        };
        // A power of two, so that scaling by it rounds nothing.
        if self.mode == Mode::Wireframe {
            (needed.clamp(32.0, 1024.0) as u32).next_power_of_two() as f32 / 1024.0
        } else {
            1.0
        }
    }
}

/// A switch for each mapping technique, so that one can be shown by itself without forgetting the others' images.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Maps {
    pub texture: bool,
    pub shininess: bool,
    pub reflection: bool,
    pub normal: bool,
    pub displacement: bool,
}

impl Default for Maps {
    fn default() -> Self {
        Self { texture: true, shininess: true, reflection: true, normal: true, displacement: true }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Cpu {
    pub rasterizer: Rasterizer,
    pub view: View,
    pub mistakes: Vec<Mistake>,
    /// `None` is llvmpipe's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub driver: Option<DriverChoices>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variable: Option<super::Variable>,
}

choice! { Mode {
    Solid = "solid", "Solid", "Fill every pixel whose centre lies in the triangle.";
    Wireframe = "wireframe", "Wireframe", "Draw each triangle's edges as lines (W).";
    Points = "points", "Points", "Draw a point at each triangle's corners (P).";
}}

choice! { Shading {
    Phong = "phong", "Phong", "Interpolate the normal and light every pixel.";
    Gouraud = "gouraud", "Gouraud", "Light the vertices and interpolate the colour. A highlight between vertices is lost.";
    Flat = "flat", "Flat", "Light each triangle once, at its centroid, with its face normal.";
    Unlit = "unlit", "Unlit", "No lighting: the diffuse colour times the vertex colour and the texture.";
    Normals = "normals", "Normals", "Show the size of the world normal's x, y and z as red, green and blue.";
}}

impl Shading {
    pub fn is_lit(self) -> bool {
        matches!(self, Self::Phong | Self::Gouraud | Self::Flat)
    }
}

choice! { Specular {
    Phong = "phong", "Phong", "The highlight follows R·V: how nearly the mirrored light meets the eye.";
    Blinn = "blinn", "Blinn", "The highlight follows N·H, with H halfway between light and eye. It is wider.";
    Off = "off", "Off", "Ambient and diffuse light only.";
}}

choice! { Cull {
    None = "none", "None", "Draw both sides of every triangle.";
    Back = "back", "Back", "Skip triangles that face away. A closed model looks the same for half the work.";
    Front = "front", "Front", "Skip triangles that face the eye, which shows the model's inside.";
}}

choice! { FrontFace {
    Auto = "auto", "Auto", "Use the winding detected in each mesh.";
    Ccw = "ccw", "CCW", "A triangle faces the eye when its corners run counter-clockwise on screen.";
    Cw = "cw", "CW", "A triangle faces the eye when its corners run clockwise on screen.";
}}

choice! { Visibility {
    ZBuffer = "zbuffer", "Z-buffer", "Each pixel keeps the nearest fragment.";
    Painter = "painter", "Painter", "Sort whole triangles by their farthest vertex and draw far to near.";
    None = "none", "None", "The last triangle drawn wins.";
}}

choice! { Transparency {
    Sorted = "sorted", "Sorted", "Blend the triangles far to near, by their centroids.";
    InOrder = "in-order", "In order", "Blend the triangles in the order of the scene and its files.";
}}

choice! { Filter {
    Trilinear = "trilinear", "Trilinear", "Blend four texels in each of the two nearest mip levels.";
    Nearest = "nearest", "Nearest", "Take the one texel under the pixel's centre: blocky close up, noisy far off.";
    Bilinear = "bilinear", "Bilinear", "Blend the four nearest texels: smooth close up, still noisy far off.";
    NearestMipmap = "nearest-mipmap", "Nearest + mipmap", "One texel from the mip level whose texels are about a pixel wide.";
    BilinearMipmap = "bilinear-mipmap", "Bilinear + mipmap", "Four texels from one mip level. Seams show where the level changes.";
}}

impl Filter {
    pub fn uses_mipmaps(self) -> bool {
        !matches!(self, Self::Nearest | Self::Bilinear)
    }
}

choice! { Wrap {
    Repeat = "repeat", "Repeat", "Outside 0 to 1 the image starts again.";
    Mirror = "mirror", "Mirror", "Every other copy is mirrored, so the edges always match.";
    Clamp = "clamp", "Clamp", "The edge texels go on for ever.";
    Border = "border", "Border", "Outside 0 to 1 is black.";
}}

choice! { Rasterizer {
    Tiled = "tiled", "Tiled", "The fast path: 16 pixels at a time, in tiles, each pixel shaded once.";
    Scanline = "scanline", "Scanline", "The textbook pipeline: walk the edges and fill the spans between. Same picture, slower.";
    EdgeFunctions = "edge-functions", "Edge functions", "The textbook pipeline: test each pixel of the bounding box against the three edges. Same picture, slower.";
}}

choice! {
    /// Which of Close2GL's buffers is shown.
    View {
    Color = "color", "Colour", "The finished picture.";
    Depth = "depth", "Depth", "The depth buffer, stretched so that the nearest pixel is white.";
    Overdraw = "overdraw", "Overdraw", "Fragments per pixel: blue 1, green 2, yellow 3, orange 4, red 5, white more.";
    TriangleId = "triangle-id", "Triangle", "A colour for each pixel's winning triangle.";
    ShadowMap = "shadow-map", "Shadow map", "The depths that each light sees, nearest white. A point light has six maps.";
}}
