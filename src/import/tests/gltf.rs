//! glTF and GLB.

use super::*;
use base64::Engine;
use serde_json::{Value, json};

fn data(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

/// One textured triangle under two nodes, one of which mirrors it. Returns the JSON and its buffer.
pub fn gltf_parts(is_embedded: bool) -> (String, Vec<u8>) {
    let floats = [0.0_f32, 0., 0., 1., 0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0.25];
    let buffer = [floats.map(f32::to_le_bytes).as_flattened(), &[0, 1, 2, 0]].concat();
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(2, 2).write_to(&mut png, image::ImageFormat::Png).unwrap();
    let mut json = json!({
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}],
        "nodes": [{"scale": [2, 2, 2], "mesh": 0, "children": [1]}, {"translation": [0, 0, 1], "scale": [-1, 1, 1], "mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1, "COLOR_0": 0}, "indices": 2, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 0, 1], "baseColorTexture": {"index": 0}}, "normalTexture": {"index": 0, "scale": 0.5}}],
        "textures": [{"source": 0}], "images": [{"uri": data(png.get_ref())}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0]},
            {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 3, "type": "VEC2"},
            {"bufferView": 0, "byteOffset": 60, "componentType": 5121, "count": 3, "type": "SCALAR"}],
        "bufferViews": [{"buffer": 0, "byteLength": 64}], "buffers": [{"byteLength": 64}]});
    if is_embedded {
        json["buffers"][0]["uri"] = data(&buffer).into();
    }
    (json.to_string(), buffer)
}

pub fn glb() -> Vec<u8> {
    let (json, buffer) = gltf_parts(false);
    let json = format!("{json:<0$}", json.len().next_multiple_of(4));
    let word = |value: usize| (value as u32).to_le_bytes();
    [
        &b"glTF"[..],
        &word(2),
        &word(28 + json.len() + 64),
        &word(json.len()),
        b"JSON",
        json.as_bytes(),
        &word(64),
        b"BIN\0",
        &buffer,
    ]
    .concat()
}

#[test]
fn gltf_and_glb_apply_node_transforms_colours_and_textures() {
    for read in [model("a.gltf", gltf_parts(true).0).unwrap(), model("a.glb", glb()).unwrap()] {
        let (mesh, material) = (&read.mesh, &read.parts[0].material);
        assert_eq!(mesh.bounds(), Bounds { min: Vec3::new(-2.0, 0.0, 0.0), max: Vec3::splat(2.0) });
        assert_eq!([0, 1].map(|triangle| mesh.area_normal(mesh.triangles[triangle])), [Vec3::Z * 4.0; 2]);
        assert_eq!((mesh.uvs[2], mesh.colors[1]), (Vec2::new(0.0, 0.75), Vec3::X));
        assert_eq!(
            (material.diffuse, material.texture.is_some(), material.normal_map.is_some(), material.normal_strength),
            (Vec3::new(1.0, 0.5, 0.0), true, true, 0.5)
        );
    }
    assert_refused(model("a.gltf", gltf_parts(true).0.replace("\"children\":[1]", "\"children\":[0]")), &["ancestor"]);
    assert_refused(
        model(
            "a.gltf",
            gltf_parts(false).0.replace("[{\"byteLength\":64}]", "[{\"byteLength\":64,\"uri\":\"gone%20away.bin\"}]"),
        ),
        &["gone away.bin"],
    );
}

fn push(list: &mut Value, item: Value) -> usize {
    let items = list.as_array_mut().unwrap();
    items.push(item);
    items.len() - 1
}

fn add_view(file: &mut Value, bytes: &[u8]) -> usize {
    let buffer = push(&mut file["buffers"], json!({"uri": data(bytes), "byteLength": bytes.len()}));
    push(&mut file["bufferViews"], json!({"buffer": buffer, "byteLength": bytes.len()}))
}

fn add_floats<const N: usize>(file: &mut Value, values: &[[f32; N]]) -> usize {
    let view = add_view(file, bytemuck::cast_slice(values.as_flattened()));
    let kind = if N == 16 { "MAT4".into() } else { format!("VEC{N}") };
    push(
        &mut file["accessors"],
        json!({"bufferView": view, "componentType": 5126, "count": values.len(), "type": kind}),
    )
}

/// [`SQUARE`] as a fan, with uv, a four-colour texture at hand, and this material.
fn square(material: Value) -> Value {
    let mut file = json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "materials": [material],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "mode": 6, "material": 0}]}],
        "images": [{"uri": data(&four_colors())}], "textures": [{"source": 0, "sampler": 0}], "samplers": [{}],
        "accessors": [], "bufferViews": [], "buffers": [],
    });
    add_floats(&mut file, &[[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0]]);
    add_floats(&mut file, &[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]);
    file
}

fn primitive(file: &mut Value) -> &mut Value {
    &mut file["meshes"][0]["primitives"][0]
}

fn seen(file: &Value, settings: &[&str]) -> [[u8; 3]; 4] {
    quarters(&Folder::new().write("a.gltf", file.to_string()), 2.0, settings)
}

fn read(file: &Value) -> Result<Model> {
    model("a.gltf", file.to_string())
}

fn textured(transform: Value) -> Value {
    square(
        json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform": transform}}}}),
    )
}

#[test]
fn linear_colours_look_the_same_with_srgb_on_or_off() {
    let [red, green, blue] = [0.2158, 0.0513, 0.0144];
    let mut by_vertex = square(json!({}));
    primitive(&mut by_vertex)["attributes"]["COLOR_0"] = add_floats(&mut by_vertex, &[[red, green, blue]; 4]).into();
    let mut without_material = by_vertex.clone();
    primitive(&mut without_material)["material"].take();
    let files = [
        square(json!({"pbrMetallicRoughness": {"baseColorFactor": [red, green, blue, 1]}})),
        square(
            json!({"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}, "emissiveFactor": [red, green, blue]}),
        ),
        by_vertex,
        without_material,
    ];
    for (file, srgb) in files.iter().flat_map(|file| ["render.srgb=true", "render.srgb=false"].map(|srgb| (file, srgb)))
    {
        assert_eq!(seen(file, &[srgb])[0], [128, 64, 32], "{srgb} {}", file["materials"]);
    }
}

#[test]
fn a_texture_is_moved_turned_and_wrapped_as_the_file_asks_unless_the_user_chooses() {
    assert_eq!(seen(&textured(json!({})), &[]), [RED, GREEN, BLUE, YELLOW]);
    // The extension's own example turns the coordinates counter-clockwise, and so the image clockwise.
    let turned = textured(json!({"rotation": std::f64::consts::FRAC_PI_2, "offset": [0, 1]}));
    assert_eq!(seen(&turned, &[]), [BLUE, RED, YELLOW, GREEN]);

    let mut file = textured(json!({"offset": [1, 1]}));
    file["samplers"][0] = json!({"wrapS": 33071, "wrapT": 33648, "magFilter": 9728, "minFilter": 9728});
    assert_eq!(seen(&file, &[]), [YELLOW, YELLOW, GREEN, GREEN]);
    assert_eq!(seen(&file, &["render.wrap=repeat"]), [RED, GREEN, BLUE, YELLOW]);
    let filter = |settings: &[&str]| {
        let loaded = open_path(&Folder::new().write("a.gltf", file.to_string()), settings).unwrap().loaded;
        loaded.world.draws[0].material.texture.as_ref().unwrap().sampler(&loaded.scene.render).filter
    };
    assert_eq!([filter(&[]), filter(&["render.filter=trilinear"])], [Filter::Nearest, Filter::Trilinear]);
}

#[test]
fn blending_takes_the_factors_alpha_and_opaque_ignores_it() {
    let with_mode =
        |mode: &str| square(json!({"pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0.4]}, "alphaMode": mode}));
    assert_eq!(["BLEND", "MASK", "OPAQUE"].map(|mode| seen(&with_mode(mode), &[])[0]), [[102; 3], [0; 3], WHITE]);
}

#[test]
fn a_metal_has_a_highlight_of_its_own_colour_and_a_rough_surface_has_none() {
    let specular = |metal: f32, rough: f32| {
        let pbr = json!({"baseColorFactor": [1, 0.5, 0, 1], "metallicFactor": metal, "roughnessFactor": rough});
        read(&square(json!({"pbrMetallicRoughness": pbr}))).unwrap().parts[0].material.specular
    };
    assert_eq!(
        [specular(1.0, 0.5), specular(0.0, 0.5), specular(1.0, 1.0)],
        [Vec3::new(0.75, 0.375, 0.0), Vec3::splat(0.3), Vec3::ZERO]
    );
}

#[test]
fn default_morph_weights_and_sparse_accessors_move_vertices() {
    let mut file = square(json!({}));
    let (indices, values) =
        (add_view(&mut file, &[2]), add_view(&mut file, bytemuck::cast_slice(&[0.0_f32, 0.0, 4.0])));
    let sparse = json!({"count": 1, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}});
    let moves =
        push(&mut file["accessors"], json!({"componentType": 5126, "count": 4, "type": "VEC3", "sparse": sparse}));
    primitive(&mut file)["targets"] = json!([{"POSITION": moves}]);
    assert_eq!(read(&file).unwrap().mesh.bounds().max.z, 0.0);
    file["meshes"][0]["weights"] = json!([0.25]);
    assert_eq!(read(&file).unwrap().mesh.bounds().max.z, 1.0);
    file["nodes"][0]["weights"] = json!([0.5]);
    assert_eq!(read(&file).unwrap().mesh.positions[2], Vec3::splat(2.0));
}

#[test]
fn a_skin_is_posed_by_its_joints_and_not_by_its_own_node() {
    let mut file = square(json!({}));
    file["nodes"] = json!([{"mesh": 0, "skin": 0, "scale": [9, 9, 9]}, {"children": [2]}, {"translation": [0, 0, 4]}]);
    file["skins"] = json!([{"joints": [1, 2]}]);
    primitive(&mut file)["attributes"]["JOINTS_0"] = add_floats(&mut file, &[[0.0, 1.0, 0.0, 0.0]; 4]).into();
    let weights = [1.0, 0.75, 0.0, 1.0].map(|first| [first, 1.0 - first, 0.0, 0.0]);
    primitive(&mut file)["attributes"]["WEIGHTS_0"] = add_floats(&mut file, &weights).into();
    assert_eq!(read(&file).unwrap().mesh.positions[1..3], [Vec3::new(2.0, 0.0, 1.0), Vec3::new(2.0, 2.0, 4.0)]);
}

#[test]
fn what_is_not_drawn_cannot_get_a_file_refused() {
    let mut file = square(json!({"extras": [1, {"a": null}], "name": 7}));
    (file["extras"], file["asset"]["extras"], file["cameras"]) = (json!("text"), json!(3), json!([{"type": "odd"}]));
    (file["scenes"], file["scene"]) = (json!([{}, {"nodes": [0]}]), json!(0));
    file["extensionsRequired"] = json!(["KHR_lights_punctual", "KHR_materials_sheen"]);
    primitive(&mut file)["attributes"]["_HEAT"] = json!(99);
    let found = read(&file).unwrap();
    assert!(
        found.mesh.area() == 4.0 && is_noted(&found, "KHR_lights_punctual is ignored") && is_noted(&found, "cameras")
    );

    file["extensionsRequired"] = json!(["ACME_folded_geometry"]);
    assert_refused(read(&file), &["ACME_folded_geometry"]);
    assert_refused(model("a.glb", b"glTF\x01\0\0\0\x14\0\0\0"), &["1.0", "2.0"]);
    assert_refused(model("a.gltf", "{\n\"asset\": [1,\n oops]}"), &["a.gltf:3:", "not JSON"]);
}

#[test]
fn copies_are_placed_and_too_many_are_refused_before_they_are_made() {
    let mut file = square(json!({}));
    let places = add_floats(&mut file, &[[0.0, 0.0, 1.0], [0.0, 0.0, 3.0]]);
    file["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": places}}});
    assert_eq!(read(&file).unwrap().mesh.bounds(), Bounds { min: Vec3::Z, max: Vec3::new(2.0, 2.0, 3.0) });

    // The accessor has no data, so reading it would be no error.
    file["accessors"][0] = json!({"componentType": 5126, "count": 100_000, "type": "VEC3"});
    (file["nodes"], file["scenes"][0]["nodes"]) = (vec![json!({"mesh": 0}); 600].into(), Vec::from_iter(0..600).into());
    primitive(&mut file)["mode"] = json!(5);
    assert_refused(read(&file), &["59998800 triangles", "limit"]);
}
