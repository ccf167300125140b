//! `close2gl info`

use super::common::{Format, Outcome};
use crate::analysis::report::grouped;
use crate::error::{Error, Result, printable};
use crate::import::{self, Assets};
use crate::scene::Winding;
use glam::{DVec3, Vec3};
use serde::Serialize;

/// Say what was read from a model
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl info scan.ply --json")]
pub struct Arguments {
    /// A model, a heightmap, or a folder of face CSVs
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    file: String,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
struct Report {
    triangles: usize,
    vertices: usize,
    area: f64,
    bounds: Bounds,
    winding: Winding,
    materials: Vec<Material>,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct Bounds {
    min: DVec3,
    max: DVec3,
}

#[derive(Serialize)]
struct Material {
    name: String,
    diffuse: Vec3,
    texture: Option<String>,
    triangles: usize,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    if !import::is_model(&arguments.file) {
        return Err(Error::new(
            "this is a scene, and `info` reads one model, such as a scene's `mesh` or builtin:knot",
        )
        .in_file(&arguments.file));
    }
    let (model, notes) = Assets::default().describe(&arguments.file)?;
    let mesh = &model.mesh;
    let face_count = |count: usize| if mesh.is_point_cloud { 0 } else { count };
    // By way of their shortest spelling, so that 0.1 does not become 0.10000000149.
    let in_file_units = |point: Vec3| {
        DVec3::from(point.to_array().map(|value| value.to_string().parse().unwrap_or_default())) + model.origin
    };
    let materials = model.parts.iter().map(|part| Material {
        name: part.material.name.clone().unwrap_or_else(|| "default".into()),
        diffuse: part.material.diffuse,
        texture: part.material.texture.as_ref().map(|image| image.name.clone()),
        triangles: face_count(part.triangles.len()),
    });
    let report = Report {
        triangles: face_count(mesh.triangles.len()),
        vertices: mesh.positions.len(),
        area: mesh.area(),
        bounds: Bounds { min: in_file_units(mesh.bounds().min), max: in_file_units(mesh.bounds().max) },
        winding: mesh.winding,
        materials: materials.collect(),
        notes,
    };
    arguments.format.print(&report, || report.text()).map(|()| Outcome::Fine)
}

impl Report {
    fn text(&self) -> String {
        let mut lines = vec![
            format!("triangles  {}", grouped(self.triangles as u64)),
            format!("vertices   {}", grouped(self.vertices as u64)),
            format!("area       {}", self.area as f32),
            format!("bounds     {} to {}", self.bounds.min, self.bounds.max),
            format!("winding    {}", if self.winding == Winding::Ccw { "counter-clockwise" } else { "clockwise" }),
        ];
        for Material { name, diffuse, texture, triangles } in &self.materials {
            let texture = texture.as_ref().map(|path| format!(", texture {path}")).unwrap_or_default();
            lines.push(format!(
                "material   {name}: diffuse {diffuse}{texture}, {} triangles",
                grouped(*triangles as u64)
            ));
        }
        lines.extend(self.notes.iter().map(|note| format!("note       {note}")));
        lines.iter().map(|line| printable(line, &[])).collect::<Vec<_>>().join("\n")
    }
}
