//! Textures, normal, shininess and displacement maps, and the environment. Each technique has a switch of its own.

use super::{Editing, State};
use crate::app::commands::{MapKind, Purpose, Request};
use crate::app::widgets::{
    check, choice, choice_or_own, counts, fixed_width, number, overriding, row, slider, slider_row, unless,
};
use crate::builtin;
use crate::scene::{BUILTIN, Displacement, Draw, Environment, Filter, Maps, Object, Scene, Shading};
use eframe::egui::{self, Ui};

pub const ANISOTROPIES: [u32; 5] = [1, 2, 4, 8, 16];

impl MapKind {
    /// Its label, its tooltip, and the built-in images that suit it.
    fn about(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Texture => (
                "Texture",
                "An image that multiplies the surface's colour.",
                &["checker", "labelled-grid", "die-color", "lattice", "leaf"],
            ),
            Self::Shininess => (
                "Shininess map",
                "An image of the specular exponent: black is 1, white the material's shininess.",
                &["die-shininess", "checker"],
            ),
            Self::Normal => (
                "Normal map",
                "An image of normals in the surface's own frame. It changes the light, not the shape.",
                &["die-normals"],
            ),
            Self::Displacement => (
                "Displacement",
                "Tessellate, and move each new vertex along its normal by an image's grey.",
                &["die-height", "volcano", "checker"],
            ),
        }
    }

    fn switch(self, maps: &mut Maps) -> &mut bool {
        match self {
            Self::Texture => &mut maps.texture,
            Self::Shininess => &mut maps.shininess,
            Self::Normal => &mut maps.normal,
            Self::Displacement => &mut maps.displacement,
        }
    }

    /// What the scene names, and whether the draw has such a map, which may be its model's own.
    fn source<'a>(self, object: &'a Object, draw: &Draw) -> (Option<&'a String>, bool) {
        match self {
            Self::Texture => (object.material.texture.as_ref(), draw.material.texture.is_some()),
            Self::Shininess => (object.material.shininess_map.as_ref(), draw.material.shininess_map.is_some()),
            Self::Normal => (object.material.normal_map.as_ref(), draw.material.normal_map.is_some()),
            Self::Displacement => {
                (object.displacement.as_ref().map(|displacement| &displacement.map), draw.patches.is_some())
            }
        }
    }

    fn why_unused(self, shading: Shading) -> Option<&'static str> {
        match (self, shading) {
            (Self::Displacement, _) | (_, Shading::Phong) | (Self::Normal, Shading::Normals) => None,
            (Self::Texture, _) => (shading == Shading::Normals).then_some("Normals shading shows no texture."),
            _ => Some("This map changes the lighting pixel by pixel, so it needs Phong shading."),
        }
    }
}

impl State {
    /// An empty source removes the map.
    pub fn set_map(&self, scene: &mut Scene, kind: MapKind, source: String) {
        *kind.switch(&mut scene.render.maps) = true;
        let Some(object) = self.object(scene) else { return };
        match kind {
            MapKind::Texture => object.material.texture = Some(source),
            MapKind::Shininess => object.material.shininess_map = Some(source),
            MapKind::Normal => object.material.normal_map = Some(source),
            MapKind::Displacement if source.is_empty() => object.displacement = None,
            MapKind::Displacement => object.displacement.get_or_insert_with(Displacement::default).map = source,
        }
    }
}

fn short_name(source: &str) -> &str {
    source.rsplit(['/', '\\', ':']).next().filter(|name| !name.is_empty()).unwrap_or("none")
}

fn picker(ui: &mut Ui, id: &str, shown: &str, items: impl FnOnce(&mut Ui)) {
    fixed_width(ui, 170.0, |ui| {
        egui::ComboBox::from_id_salt(id).width(170.0).truncate().selected_text(shown).show_ui(ui, items)
    });
}

/// With no image there is nothing to switch on, so it shows as off.
fn switch(ui: &mut Ui, label: &str, help: &str, has_image: bool, is_on: &mut bool) {
    let mut never = false;
    let shown = if has_image { is_on } else { &mut never };
    unless(ui, (!has_image).then_some("Choose an image first."), |ui| check(ui, label, help, shown));
}

/// A switch, and the choice of image. Returns whether the map is in use.
fn map_row(ui: &mut Ui, editing: &mut Editing, draw: &Draw, kind: MapKind) -> bool {
    let (label, help, built_ins) = kind.about();
    let mut switches = editing.scene.render.maps;
    let Some((source, is_in_use)) = editing.state.object(editing.scene).map(|object| kind.source(object, draw)) else {
        return false;
    };
    // While a switch is off the draw does not tell whether its model has such a map.
    let may_have_own = is_in_use || !*kind.switch(&mut switches) && kind != MapKind::Displacement;
    let has_image = source.map_or(may_have_own, |source| !source.is_empty());
    let shown =
        source.map_or(if is_in_use { "the model's own" } else { "none" }, |source| short_name(source)).to_owned();
    let no_uvs = draw
        .mesh
        .uvs
        .is_empty()
        .then_some("This model has no texture coordinates (UVs), so no image can be mapped onto it.");
    let reason = no_uvs.or(kind.why_unused(editing.scene.render.shading));
    unless(ui, reason, |ui| {
        ui.horizontal(|ui| {
            fixed_width(ui, 120.0, |ui| {
                switch(ui, label, help, has_image, kind.switch(&mut editing.scene.render.maps))
            });
            picker(ui, label, &shown, |ui| {
                for source in
                    std::iter::once(String::new()).chain(built_ins.iter().map(|name| format!("{BUILTIN}{name}")))
                {
                    if ui.selectable_label(shown == short_name(&source), short_name(&source)).clicked() {
                        editing.state.set_map(editing.scene, kind, source);
                    }
                }
                if ui.selectable_label(false, "From a file…").clicked() {
                    editing.requests.push(Request::AskForPath(Purpose::Map(kind)));
                }
            });
        })
    });
    is_in_use && reason.is_none()
}

pub fn show(ui: &mut Ui, editing: &mut Editing) {
    let Some(draw) = editing.draw() else { return drop(ui.weak(super::material::NO_MODEL)) };
    let [has_texture, has_shininess, has_normals, has_displacement] =
        [MapKind::Texture, MapKind::Shininess, MapKind::Normal, MapKind::Displacement]
            .map(|kind| map_row(ui, editing, draw, kind));
    environment(ui, editing);

    let has_images =
        editing.world.draws.iter().any(|draw| draw.material.texture.is_some()) || has_shininess || has_normals;
    let wishes = || editing.world.draws.iter().flat_map(|draw| draw.material.maps()).flatten().map(|map| map.asked);
    let render = &mut editing.scene.render;
    ui.add_space(4.0);
    unless(ui, (!has_images && !has_displacement).then_some("No image is mapped."), |ui| {
        let help = "How an image is read where texels and pixels differ in size.";
        choice_or_own(ui, "Filter", help, &mut render.filter, wishes().any(|asked| asked.filter.is_some()));
        unless(
            ui,
            (render.filter() != Filter::Trilinear).then_some("Anisotropy refines the trilinear filter."),
            |ui| {
                let help = "The most samples along a pixel's footprint, which keep a slanting surface sharp.";
                counts(ui, "Anisotropy", help, &mut render.anisotropy, &ANISOTROPIES);
            },
        );
        let help = "What lies outside the image, where u or v leaves 0 to 1.";
        choice_or_own(ui, "Wrap", help, &mut render.wrap, wishes().any(|asked| asked.wrap.is_some()));
    });
    unless(ui, (!has_texture).then_some("No texture is mapped."), |ui| {
        let help = "Tint by the mip level that suits each pixel: 0 red, 1 yellow, 2 green, 3 cyan, 4 blue, 5 magenta.";
        row(ui, "Mipmaps", help, |ui| check(ui, "Tint mip levels", help, &mut render.tint_mip_levels));
    });

    let Some(object) = editing.state.object(editing.scene) else { return };
    let keys = &mut object.material;
    unless(ui, (!has_images && !has_displacement).then_some("No image is mapped."), |ui| {
        row(ui, "UV scale", "Multiplies the texture coordinates, so that images repeat more often.", |ui| {
            overriding(&mut keys.uv_scale, draw.material.uv_scale, |scale| {
                scale
                    .as_mut()
                    .iter_mut()
                    .for_each(|along| drop(ui.add_sized([62.0, 20.0], number(along, -1e4..=1e4, 0.02))))
            });
        });
    });
    if has_normals {
        overriding(&mut keys.normal_strength, draw.material.normal_strength.abs(), |strength| {
            slider_row(ui, "Strength", "How far the normal map tilts the normals.", slider(strength, 0.0..=3.0));
        });
        row(ui, "Relief", "Tilting every normal the other way turns bumps into cavities.", |ui| {
            overriding(&mut keys.normal_inverted, false, |is_inverted| {
                ui.radio_value(is_inverted, false, "Bumps");
                ui.radio_value(is_inverted, true, "Cavities");
            });
        });
    }
    if let Some(displacement) = object.displacement.as_mut().filter(|_| has_displacement) {
        tessellation(
            ui,
            displacement,
            draw.patches.as_ref().map_or(draw.model_bounds, |patches| patches.mesh.bounds()),
        );
    }
}

fn tessellation(ui: &mut Ui, displacement: &mut Displacement, bounds: crate::scene::Bounds) {
    let reach = 0.1 * (bounds.max - bounds.min).max_element().max(1e-6);
    slider_row(
        ui,
        "Displace by",
        "How far white moves the surface. Below zero engraves.",
        slider(&mut displacement.scale, -reach..=reach),
    );
    slider_row(
        ui,
        "Inner level",
        "How finely the inside of each triangle is cut.",
        slider(&mut displacement.inner_level, 1..=64),
    );
    slider_row(
        ui,
        "Outer level",
        "How many segments each triangle's edges are cut into.",
        slider(&mut displacement.outer_level, 1..=64),
    );
    choice(ui, "Samples", "How the map is read at each vertex.", &mut displacement.sampling);
    let help = "Find each normal from the displaced neighbours. Off, the relief is lit as if it were flat.";
    row(ui, "Normals", help, |ui| check(ui, "Recompute normals", help, &mut displacement.recompute_normals));
}

fn environment(ui: &mut Ui, editing: &mut Editing) {
    let (unlit, scene) = (super::drawing::why_unlit(editing.scene.render.shading), &mut *editing.scene);
    let shown = scene
        .environment
        .as_ref()
        .and_then(|wish| wish.panorama.as_ref().or(wish.faces.first()))
        .map_or("none", |source| short_name(source))
        .to_owned();
    ui.horizontal(|ui| {
        let help = "Look the environment up along the view ray, mirrored about the normal.";
        fixed_width(ui, 120.0, |ui| {
            unless(ui, unlit, |ui| {
                switch(ui, "Reflection", help, scene.environment.is_some(), &mut scene.render.maps.reflection)
            })
        });
        picker(ui, "environment", &shown, |ui| {
            if ui.selectable_label(shown == "none", "none").clicked() {
                scene.environment = None;
            }
            for name in builtin::ENVIRONMENTS
                .into_iter()
                .filter(|name| ui.selectable_label(shown == *name, *name).clicked())
                .collect::<Vec<_>>()
            {
                scene.environment = Some(Environment {
                    faces: vec![format!("{BUILTIN}{name}")],
                    panorama: None,
                    ..scene.environment.clone().unwrap_or_default()
                });
            }
            for (purpose, label) in [(Purpose::CubeFace, "From six images…"), (Purpose::Panorama, "From a panorama…")]
            {
                if ui.selectable_label(false, label).clicked() {
                    editing.requests.push(Request::AskForPath(purpose));
                }
            }
        });
    });
    let Some(wish) = &mut scene.environment else { return };
    row(ui, "Environment", "The cube map round the scene.", |ui| {
        check(ui, "Show as background", "Also draw the environment behind the scene.", &mut wish.show)
    });
    let reason = unlit.or((!scene.render.maps.reflection).then_some("Reflection is switched off."));
    let Some(object) = editing.state.object(scene) else { return };
    unless(ui, reason, |ui| {
        overriding(&mut object.material.reflectivity, 0.0, |share| {
            slider_row(
                ui,
                "Reflectivity",
                "How much of the colour is the mirrored environment.",
                slider(share, 0.0..=1.0),
            );
        });
    });
}
