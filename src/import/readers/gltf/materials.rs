//! glTF's physically based materials, as Phong ones.

use super::asset::{Asset, Json, JsonExt};
use crate::error::Result;
use crate::import::io::images;
use crate::import::readers::maps::{Maps, NamedImage};
use crate::import::readers::raw::{ModelMaterial, RawModel};
use crate::scene::{AlphaMode, Filter, SamplerWishes, Wrap, color};
use glam::{Affine2, DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};

pub struct Materials<'a> {
    asset: &'a Asset<'a>,
    maps: Maps,
    /// By the file's number, and whether the vertices have colours: the model's number, and the set of uv.
    known: foldhash::HashMap<(Option<usize>, bool), (u32, usize)>,
}

/// Which set of texture coordinates a map is read at, and how they are moved first.
fn placing(info: Json) -> (usize, Affine2) {
    let moved = info.extension("KHR_texture_transform");
    let pair = |key: &str| moved.at(key).numbers().map(|pair| DVec2::from_array(pair).clamp_length_max(1e9).as_vec2());
    let (scale, offset) =
        (pair("scale").filter(|pair| pair.is_finite()), pair("offset").filter(|pair| pair.is_finite()));
    let set = moved.at("texCoord").index().or(info.at("texCoord").index()).unwrap_or(0);
    let angle = -moved.at("rotation").number_or(0.0);
    let in_file = Affine2::from_scale_angle_translation(scale.unwrap_or(Vec2::ONE), angle, offset.unwrap_or_default());
    // glTF's v runs down the image, and the model's runs up.
    let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
    (set, flip * in_file * flip)
}

fn wishes(sampler: Json) -> SamplerWishes {
    let [magnified, minified, along_u, along_v] =
        ["magFilter", "minFilter", "wrapS", "wrapT"].map(|key| sampler.at(key).index());
    // There is one filter here for both directions, so how texels look from close by decides between nearest and linear.
    let is_nearest = magnified.map_or(matches!(minified, Some(9728 | 9984)), |filter| filter == 9728);
    let filter = match (is_nearest, minified) {
        (true, Some(9728 | 9729) | None) => Some(Filter::Nearest),
        (true, _) => Some(Filter::NearestMipmap),
        (false, Some(9728 | 9729)) => Some(Filter::Bilinear),
        (false, Some(9984 | 9985)) => Some(Filter::BilinearMipmap),
        (false, _) => None,
    };
    let wrap = [along_u, along_v].map(|wrap| match wrap {
        Some(33071) => Wrap::Clamp,
        Some(33648) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    SamplerWishes { filter, wrap: Some(wrap).filter(|&wrap| wrap != [Wrap::Repeat; 2]) }
}

fn color_or(factor: Json, default: Vec3) -> Vec3 {
    factor.numbers().map_or(default, |color| DVec3::from_array(color).clamp(DVec3::ZERO, DVec3::ONE).as_vec3())
}

impl<'a> Materials<'a> {
    pub fn new(asset: &'a Asset<'a>) -> Self {
        Self { asset, maps: Maps::default(), known: Default::default() }
    }

    /// The primitive's material among the model's, and which set of texture coordinates that reads.
    pub fn number_of(&mut self, primitive: Json, raw: &mut RawModel) -> Result<(u32, usize)> {
        let index = primitive.at("material");
        let key = (index.index(), index.is_null() && !primitive.at("attributes").at("COLOR_0").is_null());
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let (material, uv_set) = match key {
            (None, true) => (ModelMaterial { diffuse: Vec3::ONE, is_linear: true, ..ModelMaterial::default() }, 0),
            (None, false) => (ModelMaterial::default(), 0),
            (Some(number), _) => self.convert(self.asset.entry("materials", index)?, number, &mut raw.notes),
        };
        raw.materials.push(material);
        Ok(*self.known.entry(key).or_insert((raw.materials.len() as u32 - 1, uv_set)))
    }

    fn image(&mut self, info: Json, notes: &mut Vec<String>) -> Option<NamedImage> {
        let asset = self.asset;
        let texture = asset.root().at("textures").at(info.get("index")?.index().unwrap_or(usize::MAX));
        let Some(index) = texture.get("source").or(texture.extension("EXT_texture_webp").get("source")) else {
            notes.push("a texture has no image of a kind that is read, and is not shown".into());
            return None;
        };
        let name = format!("{}#image{}", asset.source.path.display(), index.index().unwrap_or_default());
        let image = self.maps.made(name.clone(), notes, |notes| {
            let image = asset.entry("images", index)?;
            let decoded = match image.at("uri").as_str() {
                Some(uri) => images::decode(&asset.fetch(uri, notes)?),
                None => images::decode(asset.view_bytes(image.at("bufferView"))?),
            };
            decoded.map(images::to_bytes).map_err(|error| error.in_file(&name))
        });
        let sampler = wishes(asset.entry("samplers", texture.at("sampler")).unwrap_or_default());
        image.map(|image| NamedImage { sampler, ..image })
    }

    fn convert(&mut self, json: Json, number: usize, notes: &mut Vec<String>) -> (ModelMaterial, usize) {
        let name = json.at("name").as_str().map_or_else(|| format!("material {number}"), String::from);
        let (pbr, glossy) = (json.at("pbrMetallicRoughness"), json.extension("KHR_materials_pbrSpecularGlossiness"));
        let (factor, base_map) = match glossy.is_object() {
            true => (glossy.at("diffuseFactor"), glossy.at("diffuseTexture")),
            false => (pbr.at("baseColorFactor"), pbr.at("baseColorTexture")),
        };
        let base = factor
            .numbers()
            .map_or(Vec4::ONE, |color| DVec4::from_array(color).clamp(DVec4::ZERO, DVec4::ONE).as_vec4());
        let is_unlit = json.extension("KHR_materials_unlit").is_object();
        let lit = if is_unlit { Json::default() } else { json };
        let (normal_map, emission_map) = (lit.at("normalTexture"), lit.at("emissiveTexture"));
        let strength = json.extension("KHR_materials_emissive_strength").at("emissiveStrength").number_or(1.0);
        let mut material = ModelMaterial {
            diffuse: base.truncate(),
            texture: self.image(base_map, notes),
            normal_map: self.image(normal_map, notes),
            normal_strength: normal_map.at("scale").number_or(1.0).clamp(-100.0, 100.0),
            alpha: match json.at("alphaMode").as_str() {
                Some("MASK") => AlphaMode::Mask,
                Some("BLEND") => AlphaMode::Blend,
                _ => AlphaMode::Opaque,
            },
            opacity: base.w,
            alpha_cutoff: json.at("alphaCutoff").number_or(0.5),
            is_two_sided: json.at("doubleSided").as_bool() == Some(true),
            emission: color_or(lit.at("emissiveFactor"), Vec3::ZERO) * strength.max(0.0),
            emission_map: self.image(emission_map, notes),
            is_unlit,
            is_linear: true,
            ..ModelMaterial::default()
        };
        // Without its map, all of it would glow.
        if emission_map.is_object() && material.emission_map.is_none() {
            material.emission = Vec3::ZERO;
        }
        self.set_finish(&mut material, pbr, glossy, notes);
        if let passed @ 0.01.. = json.extension("KHR_materials_transmission").at("transmissionFactor").number_or(0.0) {
            (material.alpha, material.opacity) = (AlphaMode::Blend, material.opacity * (1.0 - 0.75 * passed.min(1.0)));
            notes.push("light that passes through a material is shown by blending, and is not bent".into());
        }
        notes.extend(lit.get("occlusionTexture").map(|_| "occlusion maps are not shown".into()));

        let mut placings =
            [base_map, emission_map, normal_map].into_iter().filter(|info| info.is_object()).map(placing);
        let first @ (uv_set, uv_transform) = placings.next().unwrap_or((0, Affine2::IDENTITY));
        if placings.any(|other| other != first) {
            notes.push(format!("all maps of \"{name}\" have the first one's texture coordinates and transform"));
        }
        (ModelMaterial { name: Some(name), uv_transform, ..material }, uv_set)
    }

    fn set_finish(&mut self, material: &mut ModelMaterial, pbr: Json, glossy: Json, notes: &mut Vec<String>) {
        let map = if glossy.is_object() {
            glossy.at("specularGlossinessTexture")
        } else {
            pbr.at("metallicRoughnessTexture")
        };
        let mean = self.image(map, notes).map(|map| map.mean());
        notes.extend(mean.map(|_| "maps of roughness, metal and gloss are taken as their mean".into()));
        let mean = mean.unwrap_or(Vec4::ONE);
        if !glossy.is_object() {
            let [metalness, roughness] = ["metallicFactor", "roughnessFactor"].map(|key| pbr.at(key).number_or(1.0));
            return material.set_finish(metalness * mean.z, roughness * mean.y);
        }
        let gloss = (glossy.at("glossinessFactor").number_or(1.0) * mean.w).clamp(0.0, 1.0);
        material.set_finish(0.0, 1.0 - gloss);
        material.specular =
            color_or(glossy.at("specularFactor"), Vec3::ONE).map(color::srgb_from_linear) * mean.truncate() * gloss;
    }
}
