//! The Close2GL course's `.in` triangle lists: a header, materials, then three `v` lines and a face normal a triangle.

use super::raw::{ModelMaterial, RawModel, Welder};
use crate::error::{Error, Result, refuse};
use crate::import::io::text::{self, NumberReader};
use crate::import::io::{Progress, Source};
use crate::scene::{Material, limits};
use glam::{DVec2, DVec3, Vec3};

#[derive(Default)]
struct Reader {
    numbers: NumberReader,
    welder: Welder,
    /// The count in the header, and its line.
    promised: Option<(usize, usize)>,
    has_uvs: Option<bool>,
    /// How many lines of each of a material's four kinds have come.
    material_lines: [usize; 4],
    corners: Vec<u32>,
}

pub fn read(source: &Source, progress: &Progress, raw: &mut RawModel) -> Result<()> {
    let (text, mut reader) = (source.text(&mut raw.notes)?, Reader::default());
    for (line, number) in text.lines().zip(1_usize..) {
        reader.line(line, number, raw).map_err(|error| error.on_line(number))?;
        if number.is_multiple_of(1 << 16) {
            progress.reach(raw.triangles.len(), reader.promised.map_or(0, |(count, _)| count));
        }
    }
    let found = raw.triangles.len();
    match reader.promised {
        Some((promised, line)) if found < promised => {
            return Err(Error::new(format!(
                "the header promises {promised} triangles, but the file ends after {found}"
            ))
            .on_line(line));
        }
        _ if !reader.corners.is_empty() => refuse!("the file ends in the middle of triangle {}", found + 1),
        Some((promised, _)) if found > promised => {
            raw.notes.push(format!("the header promises {promised} triangles; all {found} were read"))
        }
        _ => {}
    }
    reader.numbers.add_notes(&mut raw.notes);
    for material in &mut raw.materials {
        if material.shininess <= 0.0 {
            material.shininess = Material::DEFAULT_SHININESS;
            raw.notes.push("a shine of 0 was taken as not set: 32 is used".into());
        }
        if material.ambient.take_if(|ambient| *ambient == Vec3::ZERO).is_some() {
            raw.notes.push("a black ambient colour was taken as not set: the diffuse colour is used".into());
        }
    }
    Ok(())
}

impl Reader {
    fn line(&mut self, line: &str, number: usize, raw: &mut RawModel) -> Result<()> {
        let (keyword, rest) = text::keyword(line);
        let value = || text::without_comment(line.split_once('=').unwrap_or_default().1).trim();
        match keyword.to_ascii_lowercase().split('=').next().unwrap_or_default() {
            name @ ("v0" | "v1" | "v2") => {
                self.corner(usize::from(name.as_bytes()[1] - b'0'), text::without_comment(rest), raw)?;
                raw.heed_last_position(number);
            }
            "" | "face" | "object" => {}
            "ambient" => self.material_line(0, rest, raw)?,
            "diffuse" => self.material_line(1, rest, raw)?,
            "specular" => self.material_line(2, rest, raw)?,
            "material" if rest.to_ascii_lowercase().starts_with("shin") => self.material_line(3, rest, raw)?,
            "material" => {}
            "texture" => self.has_uvs = Some(text::unquote(value()).eq_ignore_ascii_case("yes")),
            _ if line.trim_start_matches(['#', ' ', '\t']).to_ascii_lowercase().starts_with("triangles")
                && line.contains('=') =>
            {
                let count = self.numbers.one(value())? as usize;
                limits::MODEL_TRIANGLES.check(count)?;
                self.promised = Some((count, number));
            }
            comment if comment.starts_with(['#', '-', '/']) => {}
            _ => refuse!("\"{}\" is not a line of a Close2GL file", text::excerpt(line)),
        }
        Ok(())
    }

    fn material_line(&mut self, kind: usize, rest: &str, raw: &mut RawModel) -> Result<()> {
        let index = self.material_lines[kind];
        self.material_lines[kind] += 1;
        if index == raw.materials.len() {
            raw.materials.push(ModelMaterial { name: Some(format!("material {index}")), ..ModelMaterial::default() });
        }
        let material = &mut raw.materials[index];
        let values = self.numbers.list(text::keyword(text::without_comment(rest)).1.trim_start_matches('='))?;
        values.iter().try_for_each(|&value| text::coordinate(value).map(drop))?;
        match (kind, values) {
            (0, &[red, green, blue]) => material.ambient = Some(DVec3::new(red, green, blue).as_vec3()),
            (1, &[red, green, blue]) => material.diffuse = DVec3::new(red, green, blue).as_vec3(),
            (2, &[red, green, blue]) => material.specular = DVec3::new(red, green, blue).as_vec3(),
            (3, &[shine]) => material.shininess = shine.min(10_000.0) as f32,
            _ => refuse!("expected {} numbers, and found {}", if kind == 3 { 1 } else { 3 }, values.len()),
        }
        Ok(())
    }

    fn corner(&mut self, corner: usize, rest: &str, raw: &mut RawModel) -> Result<()> {
        if corner != self.corners.len() {
            refuse!("expected v{} here, and found v{corner}", self.corners.len());
        }
        let values = self.numbers.list(rest)?;
        let &[x, y, z, nx, ny, nz, material, ref uv @ ..] = values else {
            refuse!("a vertex needs a position, a normal and a material: 7 numbers, not {}", values.len());
        };
        // The first vertex settles it, since copies of the course's files have the `Texture` line wrong or missing.
        if raw.positions.is_empty() && self.has_uvs.replace(uv.len() == 2).unwrap_or(false) != (uv.len() == 2) {
            raw.notes.push("the Texture line does not match the vertices, which were believed".into());
        }
        let uv = match (self.has_uvs, uv) {
            (Some(true), &[u, v]) => Some(DVec2::new(u, v).as_vec2()),
            (Some(true), []) => {
                raw.notes.extend(
                    raw.notes
                        .last()
                        .is_none_or(|last| !last.starts_with("some"))
                        .then(|| "some vertices lack a texture coordinate".into()),
                );
                Some(glam::Vec2::ZERO)
            }
            (_, [] | [_, _]) => None,
            _ => refuse!("a vertex has 7 numbers, or 9 with texture coordinates, not {}", values.len()),
        };
        if raw.materials.is_empty() {
            raw.materials.push(ModelMaterial::default());
        }
        if material.fract() != 0.0 || !(0.0..raw.materials.len() as f64).contains(&material) {
            refuse!(
                "the vertex uses material {material}, but the materials are numbered 0 to {}",
                raw.materials.len() - 1
            );
        }
        let position = DVec3::new(x, y, z);
        self.corners.push(self.welder.vertex(raw, position, Some(DVec3::new(nx, ny, nz).as_vec3()), uv));
        if corner == 0 {
            raw.triangle_materials.push(material as u32);
        }
        if let [a, b, c] = self.corners[..] {
            raw.triangles.push([a, b, c]);
            self.corners.clear();
        }
        limits::MODEL_TRIANGLES.check(raw.triangles.len())
    }
}
