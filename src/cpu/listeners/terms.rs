//! A pixel's colour as a sum of terms, and each term as a product: the lighting formula with its numbers filled in.

use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::lighting::{self, Directions};
use crate::cpu::textbook::uniforms::FrameLight;
use crate::cpu::textbook::{DrawState, Fragment, Frame, shadow};
use crate::scene::{Features, Shading, Specular};
use glam::Vec3;
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct Term {
    pub name: String,
    pub color: Vec3,
    /// Named; their product is the colour.
    #[serde(skip)]
    pub factors: Vec<(String, Factor)>,
    /// Which of the lights it comes from.
    #[serde(skip)]
    pub light: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum Factor {
    Color(Vec3),
    Number(f32),
}

#[derive(Clone, Copy, Debug)]
pub struct LightAtPixel {
    pub normal: Vec3,
    pub to_light: Vec3,
    pub to_eye: Vec3,
    pub model: Specular,
    /// Its colour, less what is lost with distance.
    pub arriving: Vec3,
    /// How much of that is not in shadow, if it casts any.
    pub lit_share: Option<f32>,
    pub diffuse_share: f32,
    pub specular_share: f32,
}

impl LightAtPixel {
    /// R, or for Blinn's highlight H.
    pub fn highlight_direction(&self) -> Vec3 {
        match self.model {
            Specular::Blinn => (self.to_light + self.to_eye).normalize_or_zero(),
            Specular::Phong | Specular::Off => lighting::mirrored(self.to_light, self.normal),
        }
    }
}

pub fn lights(frame: &Frame, state: &DrawState, fragment: &Fragment, shaded: &Shaded) -> Vec<LightAtPixel> {
    let (stages, position, model) = (&frame.stages, fragment.varyings.position, state.features.specular);
    let at_pixel = |light: &FrameLight| {
        let (to_light, to_eye) =
            ((stages.direction_to_light)(frame, light, position), (stages.direction_to_eye)(frame, position));
        let directions = Directions { normal: shaded.normal, to_light, to_eye };
        LightAtPixel {
            normal: shaded.normal,
            to_light,
            to_eye,
            model,
            arriving: lighting::arriving(light, position),
            lit_share: light
                .shadow
                .as_ref()
                .map(|_| shadow::lit_share(frame, light, position, shaded.normal, to_light)),
            diffuse_share: (stages.diffuse_share)(&directions),
            specular_share: (stages.specular_share)(&directions, model, shaded.shininess),
        }
    };
    frame.lights.iter().filter(|_| state.features.shading == Shading::Phong && !shaded.is_snow).map(at_pixel).collect()
}

pub fn tint_name(features: Features) -> Option<&'static str> {
    let shows_texture = features.texture && features.shading != Shading::Normals;
    match (shows_texture, features.vertex_colors && matches!(features.shading, Shading::Phong | Shading::Unlit)) {
        (true, true) => Some("texture × vertex"),
        (true, false) => Some("texture"),
        (false, true) => Some("vertex colour"),
        (false, false) => None,
    }
}

pub fn of_color(frame: &Frame, state: &DrawState, shaded: &Shaded, lights: &[LightAtPixel]) -> Vec<Term> {
    let (material, features) = (&state.draw.material, state.features);
    let color = |name: &str, value: Vec3| Some((name.to_owned(), Factor::Color(value)));
    let number = |name: &str, value: f32| Some((name.to_owned(), Factor::Number(value)));
    let tint = || color(tint_name(features)?, shaded.tint);
    let unreflected = number("1 − mirror", 1.0 - material.reflectivity).filter(|_| features.reflection);

    let term = |name: &str, light: Option<usize>, factors: &[Option<(String, Factor)>]| {
        let factors: Vec<(String, Factor)> = factors.iter().flatten().cloned().collect();
        let values = factors.iter().map(|(_, factor)| match *factor {
            Factor::Color(color) => color,
            Factor::Number(number) => Vec3::splat(number),
        });
        Term { name: name.into(), color: values.product(), factors, light }
    };
    let mut terms = Vec::new();
    let mut add = |name: &str, light: Option<usize>, factors: &[Option<(String, Factor)>]| {
        terms.push(term(name, light, &[factors, std::slice::from_ref(&unreflected)].concat()));
    };
    match features.shading {
        _ if shaded.is_snow => add("snow", None, &[color("lit snow", shaded.lit)]),
        Shading::Phong => {
            add("ambient", None, &[color("light", frame.render.ambient), color("ka", material.ambient), tint()]);
            let cosine = if features.specular == Specular::Blinn { "N·H" } else { "R·V" };
            for (index, light) in lights.iter().enumerate() {
                let arriving = || color("light", light.arriving);
                let unshadowed = || number("lit", light.lit_share?);
                let diffuse = [
                    arriving(),
                    color("kd", material.diffuse),
                    tint(),
                    number("N·L", light.diffuse_share),
                    unshadowed(),
                ];
                add(&format!("light {} diffuse", index + 1), Some(index), &diffuse);
                let gloss = number(&format!("({cosine})^{:.0}", shaded.shininess), light.specular_share);
                add(
                    &format!("light {} specular", index + 1),
                    Some(index),
                    &[arriving(), color("ks", material.specular), gloss, unshadowed()],
                );
            }
        }
        Shading::Gouraud | Shading::Flat => {
            let source = if features.shading == Shading::Flat { "of the face" } else { "from vertices" };
            add("ambient and diffuse", None, &[color(source, shaded.lit), tint()]);
            add("specular", None, &[color(source, shaded.gloss)]);
        }
        Shading::Unlit => add("unlit colour", None, &[color("kd", shaded.lit), tint()]),
        Shading::Normals => add("size of the normal", None, &[color("|N|", shaded.lit)]),
    }
    let mirrored = [color("environment", shaded.reflected), number("mirror", material.reflectivity)];
    terms.extend(features.reflection.then(|| term("reflection", None, &mirrored)));
    terms.extend(features.emission.then(|| term("emission", None, &[color("ke", shaded.emitted)])));
    terms
}
