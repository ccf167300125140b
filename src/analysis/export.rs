//! A scene as plain files that a student's own renderer can read: OBJ, MTL, PNG, and the numbers in JSON.

use crate::cpu::{CpuRenderer, Matrices};
use crate::error::Result;
use crate::import::{file, images};
use crate::scene::{AlphaMode, Choice, Draw, LoadedScene, Picture, Render, ShadowPlan, Size, Texture, Winding};
use glam::{Mat3, Mat4, Vec3};
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;

/// Past this, `world.obj`, which spells out every copy, is left out.
const MOST_WORLD_TRIANGLES: u64 = 3_000_000;

/// One placing of a draw's mesh in an OBJ file.
struct Placed<'a> {
    number: usize,
    draw: &'a Draw,
    from_model: Mat4,
    normal_matrix: Mat3,
    reverses: bool,
}

/// `folder` must be new or empty. It appears whole or not at all.
pub fn write_folder(folder: &Path, loaded: &LoadedScene, size: Size) -> Result<()> {
    if let Some((draw, _)) = loaded.world.shaders().next() {
        crate::error::refuse!("\"{}\" has a shader of its own, which an exported folder cannot describe", draw.title);
    }
    file::write_folder(folder, |draft| write_files(draft, loaded, size))
}

pub(super) fn write_files(folder: &Path, loaded: &LoadedScene, size: Size) -> Result<()> {
    let (scene, world) = (&loaded.scene, &loaded.world);
    let layout = scene.render.sample_layout(size)?;
    let (mut objects, mut materials) = (Vec::new(), String::new());
    for (number, draw) in world.draws.iter().enumerate() {
        let alone = Placed {
            number,
            draw,
            from_model: Mat4::IDENTITY,
            normal_matrix: Mat3::IDENTITY,
            reverses: draw.mesh.winding == Winding::Cw,
        };
        file::write_whole(&folder.join(format!("model-{number}.obj")), |out| write_obj(out, [alone].into_iter()))?;
        objects.push(describe(folder, number, draw, &scene.render, &mut materials)?);
    }
    file::write_whole(&folder.join("materials.mtl"), |out| out.write_all(materials.as_bytes()))?;
    if world.triangle_count() <= MOST_WORLD_TRIANGLES {
        let placed = world.draws.iter().enumerate().flat_map(|(number, draw)| {
            let (normal_matrix, reverses) = (draw.normal_matrix(), draw.world_winding() == Winding::Cw);
            world_matrices(draw).map(move |from_model| Placed { number, draw, from_model, normal_matrix, reverses })
        });
        file::write_whole(&folder.join("world.obj"), |out| write_obj(out, placed))?;
    }
    let mut faces = Vec::new();
    if let Some(cube) = &world.environment {
        for (texels, name) in cube
            .faces()
            .zip(["posx", "negx", "posy", "negy", "posz", "negz"].map(|face| format!("environment-{face}.png")))
        {
            images::write_png(
                &folder.join(&name),
                &Picture { size: Size::new(cube.side, cube.side)?, pixels: texels },
            )?;
            faces.push(name);
        }
    }
    // The folder must mean the same on every machine, whatever its driver does with samples.
    let right = LoadedScene { sample_patterns: Default::default(), ..super::difference::without_faults(loaded) };
    images::write_png(&folder.join("reference.png"), &CpuRenderer::default().render(&right, size))?;

    let camera = scene.camera.repaired().0;
    let matrices = Matrices::new(&camera, size);
    let mut numbers = json!({
        "conventions": "Matrices are lists of rows and multiply column vectors. OBJ faces are counter-clockwise from outside. \
            world.obj holds every object already in world space; each model-N.obj is in its own.",
        "size": [size.width, size.height],
        "camera": camera,
        "view_from_world": rows(matrices.view_from_world),
        "clip_from_view": rows(matrices.clip_from_view),
        "window_from_ndc": rows(matrices.window_from_ndc),
        "render": scene.render,
        "lights": scene.lights.iter().filter(|light| light.enabled).collect::<Vec<_>>(),
        "environment": { "faces": faces, "show": loaded.sky().is_some() },
        "objects": objects,
    });
    numbers["render"]["filter"] = scene.render.filter().key().into();
    numbers["render"]["wrap"] = scene.render.wrap().key().into();
    numbers["render"]["antialiasing"] = scene.render.antialiasing.key().into();
    numbers["render"]["samples"] = scene.render.samples.into();
    numbers["render"]["transparency"] = scene.render.transparency.key().into();
    if layout.multisamples > 1 {
        numbers["sample_positions"] = json!(right.sample_patterns.of(layout.multisamples));
    }
    let describe_shadow = |(light, plan): (usize, Option<ShadowPlan>)| {
        let ShadowPlan { view, reach, bias, slope_bias_texels } = plan?;
        let faces: Vec<_> = (0..view.face_count()).map(|face| rows(view.clip_from_world(face))).collect();
        Some(json!({
            "light": light, "resolution": view.resolution, "clip_from_world": faces, "texel_size": view.texel_size,
            "filter_reach": reach, "bias": bias, "slope_bias_texels": slope_bias_texels,
        }))
    };
    numbers["shadow_maps"] = right.shadow_plans().into_iter().enumerate().filter_map(describe_shadow).collect();
    file::write_whole(&folder.join("scene.json"), |out| writeln!(out, "{numbers:#}"))
}

fn rows(matrix: Mat4) -> [[f32; 4]; 4] {
    matrix.transpose().to_cols_array_2d()
}

fn world_matrices(draw: &Draw) -> impl Iterator<Item = Mat4> {
    draw.offsets.iter().map(|&offset| Mat4::from_translation(offset) * draw.world_from_model)
}

/// Writes the draw's images, adds its material to `mtl`, and returns its entry for the JSON.
fn describe(folder: &Path, number: usize, draw: &Draw, render: &Render, mtl: &mut String) -> Result<Value> {
    let material = &draw.material;
    let color = |color: Vec3| format!("{} {} {}", color.x, color.y, color.z);
    *mtl += &format!(
        "newmtl m{number}\nKa {}\nKd {}\nKs {}\nNs {}\n",
        color(material.ambient),
        color(material.diffuse),
        color(material.specular),
        material.shininess
    );
    if material.emission != Vec3::ZERO {
        *mtl += &format!("Ke {}\n", color(material.emission));
    }
    if material.alpha != AlphaMode::Opaque {
        *mtl += &format!("d {}\n", material.opacity);
    }
    let mut write_map = |keyword: &str, role: &str, map: Option<&Texture>| -> Result<Option<String>> {
        let Some(map) = map else { return Ok(None) };
        let (level, name) = (map.levels[0], format!("{role}-{number}.png"));
        let image = map.to_image();
        if material.alpha != AlphaMode::Opaque && role == "texture" {
            images::write_rgba_png(&folder.join(&name), &image)?;
        } else {
            let pixels = image.pixels().map(|pixel| pixel.0).collect();
            images::write_png(&folder.join(&name), &Picture { size: Size::new(level.width, level.height)?, pixels })?;
        }
        *mtl += &format!("{keyword} {name}\n");
        Ok(Some(name))
    };
    let sampler = material.maps().into_iter().flatten().next().map(|map| map.sampler(render));
    Ok(json!({
        "name": draw.title,
        "model": format!("model-{number}.obj"),
        "world_from_model": world_matrices(draw).map(rows).collect::<Vec<_>>(),
        "is_unlit": draw.shading(render) != render.shading,
        "front_face": if draw.front_winding(render) == draw.world_winding() { Winding::Ccw } else { Winding::Cw },
        "material": {
            "ambient": material.ambient,
            "diffuse": material.diffuse,
            "specular": material.specular,
            "shininess": material.shininess,
            "reflectivity": material.reflectivity,
            "normal_strength": material.normal_strength,
            "snow_altitude": material.snow_altitude,
            "alpha": material.alpha,
            "opacity": material.opacity,
            "alpha_cutoff": material.alpha_cutoff,
            "two_sided": material.is_two_sided,
            "hides_back": material.hides_back,
            "filter": sampler.map(|sampler| sampler.filter).filter(|&filter| filter != render.filter()),
            "wrap": sampler.map(|sampler| sampler.wrap).filter(|&wrap| wrap != [render.wrap(); 2]),
            "emission": material.emission,
            "emission_map": write_map("map_Ke", "emission", material.emission_map.as_deref())?,
            "texture": write_map("map_Kd", "texture", material.texture.as_deref())?,
            "shininess_map": write_map("map_Ns", "shininess", material.shininess_map.as_deref())?,
            "normal_map": write_map("norm", "normals", material.normal_map.as_deref())?,
        },
    }))
}

/// Every vertex gets a position, a uv and a normal under one index, which is the easiest form to read.
fn write_obj<'a>(out: &mut dyn Write, placed: impl Iterator<Item = Placed<'a>>) -> std::io::Result<()> {
    writeln!(out, "mtllib materials.mtl")?;
    let mut first = 1;
    for Placed { number, draw, from_model, normal_matrix, reverses } in placed {
        let mesh = &draw.mesh;
        writeln!(out, "o object{number}\nusemtl m{number}")?;
        for (vertex, &position) in mesh.positions.iter().enumerate() {
            let position = from_model.transform_point3(position);
            let alpha = mesh.alphas.get(vertex).filter(|_| draw.material.alpha != AlphaMode::Opaque);
            let color = mesh.colors.get(vertex).or(alpha.map(|_| &Vec3::ONE));
            let mut color = color.map(|color| format!(" {} {} {}", color.x, color.y, color.z)).unwrap_or_default();
            color.extend(alpha.map(|alpha| format!(" {alpha}")));
            let uv = mesh.uvs.get(vertex).copied().unwrap_or_default() * draw.material.uv_scale;
            let normal = (normal_matrix * mesh.normals.get(vertex).copied().unwrap_or(Vec3::Y)).normalize_or_zero();
            writeln!(
                out,
                "v {} {} {}{color}\nvt {} {}\nvn {} {} {}",
                position.x, position.y, position.z, uv.x, uv.y, normal.x, normal.y, normal.z
            )?;
        }
        for &[a, b, c] in mesh.triangles.iter().filter(|_| !mesh.is_point_cloud) {
            let [a, b, c] = if reverses { [a, c, b] } else { [a, b, c] }.map(|vertex| first + vertex as usize);
            writeln!(out, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")?;
        }
        first += mesh.positions.len();
    }
    Ok(())
}
