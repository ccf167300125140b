//! COLLADA's plain materials: `constant`, `lambert`, `phong` and `blinn`.

use super::geometry::is_double_sided;
use super::xml::{Element, Index};
use crate::error::Result;
use crate::import::io::Source;
use crate::import::readers::maps::{Maps, NamedImage};
use crate::import::readers::raw::{ModelMaterial, RawModel};
use crate::scene::{AlphaMode, Filter, SamplerWishes, Wrap};
use glam::{Vec3, Vec4};
use roxmltree::Node;

pub struct Materials<'a> {
    source: &'a Source<'a>,
    index: &'a Index<'a>,
    maps: Maps,
    numbers: foldhash::HashMap<Option<&'a str>, u32>,
}

/// An effect's parameter of this name.
fn parameter<'a>(effect: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    effect.descendants().find(|node| node.is("newparam") && node.attribute("sid") == Some(name))
}

/// A colour or a number, given in place or by a parameter.
fn value<'a>(effect: Node<'a, 'a>, slot: Option<Node<'a, 'a>>) -> Result<Option<Vec4>> {
    let holder = slot.and_then(|slot| parameter(effect, slot.child("param")?.attribute("ref")?)).or(slot);
    let is_value = |node: &Node| ["color", "float", "float3", "float4"].iter().any(|name| node.is(name));
    let Some(given) = holder.and_then(|holder| holder.children().find(is_value)) else { return Ok(None) };
    let numbers = given.numbers()?;
    let number = |at: usize| numbers.get(at).or(numbers.first().filter(|_| at < 3)).map_or(1.0, |&value| value as f32);
    Ok(Some(Vec4::from([0, 1, 2, 3].map(number))).filter(|value| value.abs().cmplt(Vec4::splat(1e6)).all()))
}

fn wishes(sampler: Node) -> SamplerWishes {
    let word =
        |name: &str| sampler.children().find(|child| child.is(name)).and_then(|child| child.text()).map(str::trim);
    let wrap = ["wrap_s", "wrap_t"].map(|name| match word(name) {
        Some("CLAMP") => Wrap::Clamp,
        Some("MIRROR") => Wrap::Mirror,
        Some("BORDER") => Wrap::Border,
        _ => Wrap::Repeat,
    });
    let filter = (word("magfilter") == Some("NEAREST")).then_some(Filter::NearestMipmap);
    SamplerWishes { filter, wrap: Some(wrap).filter(|&wrap| wrap != [Wrap::Repeat; 2]) }
}

impl<'a> Materials<'a> {
    pub fn new(source: &'a Source<'a>, index: &'a Index<'a>) -> Self {
        Self { source, index, maps: Maps::default(), numbers: Default::default() }
    }

    /// The place among the model's materials of the one with this id.
    pub fn number_of(&mut self, id: Option<&'a str>, raw: &mut RawModel) -> Result<u32> {
        if let Some(&number) = self.numbers.get(&id) {
            return Ok(number);
        }
        let material = id.and_then(|id| self.index.find(id, &["material"]));
        let effect = material.and_then(|material| self.index.linked(material.child("instance_effect")?, "url").ok());
        let mut converted = effect.map(|effect| self.convert(effect, &mut raw.notes)).transpose()?.flatten();
        match (&mut converted, material) {
            (Some(converted), Some(material)) => {
                converted.name = material.attribute("name").or(material.attribute("id")).map(String::from)
            }
            _ => raw.notes.extend(
                id.map(|id| format!("the material \"{id}\" is not defined as a plain one; the default is used")),
            ),
        }
        raw.materials.push(converted.unwrap_or_default());
        Ok(*self.numbers.entry(id).or_insert(raw.materials.len() as u32 - 1))
    }

    /// A texture names a sampler, which names a surface, which names an image. Exporters leave out any of the steps.
    fn image(
        &mut self,
        effect: Node<'a, 'a>,
        slot: Option<Node<'a, 'a>>,
        notes: &mut Vec<String>,
    ) -> Option<NamedImage> {
        let name = slot?.child("texture")?.attribute("texture")?;
        let sampler = parameter(effect, name).and_then(|holder| holder.child("sampler2D"));
        let next = sampler.and_then(|sampler| {
            sampler.child("source").map(Element::words).or_else(|| sampler.child("instance_image")?.attribute("url"))
        });
        let name = next.unwrap_or(name);
        let id = parameter(effect, name)
            .and_then(|holder| holder.path(&["surface", "init_from"]))
            .map_or(name, Element::words);
        let file = self.index.find(id, &["image"]).and_then(|image| image.child("init_from"));
        let uri = file.map_or(id, |file| file.child("ref").unwrap_or(file).words());
        let path = percent_encoding::percent_decode_str(uri.trim_start_matches("file://")).decode_utf8_lossy();
        let image = self.maps.referenced(self.source, &path, notes)?;
        Some(NamedImage { sampler: sampler.map(wishes).unwrap_or_default(), ..image })
    }

    fn convert(&mut self, effect: Node<'a, 'a>, notes: &mut Vec<String>) -> Result<Option<ModelMaterial>> {
        let is_model = |node: &Node| ["constant", "lambert", "phong", "blinn"].iter().any(|name| node.is(name));
        let Some(model) =
            effect.path(&["profile_COMMON", "technique"]).and_then(|technique| technique.children().find(is_model))
        else {
            return Ok(None);
        };
        let color = |name: &'static str| value(effect, model.child(name)).map(|color| color.map(Vec4::truncate));
        // A constant material has no colour but its emission.
        let (is_unlit, base) = if model.is("constant") { (true, "emission") } else { (false, "diffuse") };
        let mut material =
            ModelMaterial { is_unlit, is_two_sided: is_double_sided(effect), ..ModelMaterial::default() };
        material.texture = self.image(effect, model.child(base), notes);
        material.diffuse =
            color(base)?.unwrap_or(if material.texture.is_some() { Vec3::ONE } else { material.diffuse });
        if !is_unlit {
            material.emission_map = self.image(effect, model.child("emission"), notes);
            material.emission = color("emission")?.unwrap_or(Vec3::splat(material.emission_map.is_some().into()));
        }
        let shininess = color("shininess")?.map_or(material.shininess, |value| value.x);
        if shininess > 0.0 {
            // Some write a share of OpenGL's largest exponent, 128.
            material.shininess = if shininess <= 1.0 { 128.0 * shininess } else { shininess.min(10_000.0) };
            material.specular = color("specular")?.unwrap_or_default();
        }
        if ["specular", "reflective"].into_iter().any(|name| model.path(&[name, "texture"]).is_some()) {
            notes.push("specular and reflection maps are not shown".into());
        }
        let bump_map = self.image(effect, effect.descendants().find(|node| node.is("bump")), notes);
        material.normal_map = bump_map.and_then(|map| self.maps.normals_from_bump(map, notes));
        self.set_alpha(effect, model, &mut material, notes)?;
        Ok(Some(material))
    }

    fn set_alpha(
        &mut self,
        effect: Node<'a, 'a>,
        model: Node<'a, 'a>,
        material: &mut ModelMaterial,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let (filter, factor) =
            (model.child("transparent"), value(effect, model.child("transparency"))?.map_or(1.0, |value| value.x));
        if let Some(mask) = self.image(effect, filter, notes)
            && let Some(masked) = self.maps.masked(material.texture.as_ref(), &mask, notes)
        {
            (material.alpha, material.texture, material.is_two_sided) =
                (masked.fitting_alpha_mode(), Some(masked), true);
            return Ok(());
        }
        let (color, rule) = (
            value(effect, filter)?.unwrap_or(Vec4::ONE),
            filter.and_then(|node| node.attribute("opaque")).unwrap_or("A_ONE"),
        );
        let share = factor * if rule.starts_with("RGB") { color.truncate().element_sum() / 3.0 } else { color.w };
        match if rule.ends_with("ZERO") { 1.0 - share } else { share } {
            ..=0.0 => notes.push("a wholly transparent material was taken as opaque, as old exporters mean it".into()),
            opacity @ ..1.0 => {
                (material.alpha, material.opacity, material.is_two_sided) = (AlphaMode::Blend, opacity, true)
            }
            _ => {}
        }
        Ok(())
    }
}
