//! From a scene's tree of objects to a [`World`]'s list of draws.

use super::assets::{Assets, Keep};
use super::shader;
use crate::error::{Error, Result, refuse};
use crate::import::model::Model;
use crate::import::readers::raw::ModelMaterial;
use crate::scene::*;
use glam::{Affine2, DAffine3, DMat4, Mat4, Vec2, Vec3};
use std::sync::Arc;

impl Assets {
    /// Checks the scene, and reads or makes whatever it needs.
    pub fn load(&mut self, scene: Scene) -> Result<LoadedScene> {
        scene.validate().map_err(|invalid| Error::new(format!("{}: {}", invalid.key, invalid.cause)))?;
        self.begin_build();
        let environment =
            scene.environment.as_ref().map(|wish| self.environment(wish, scene.render.srgb)).transpose()?.flatten();
        let world = World { environment, ..World::default() };
        let mut flattener = Flattener {
            assets: self,
            scene: &scene,
            world,
            object_count: 0,
            instance_count: 0,
            triangle_count: 0,
            vertex_outputs: 0,
        };
        let root = Placement { world_from_object: DAffine3::IDENTITY, offsets: Arc::new(vec![Vec3::ZERO]) };
        flattener.visit(&scene.objects, Some(&root))?;
        let mut world = flattener.world;
        number_in_drawing_order(&mut world, &scene.render)?;
        world.notes = self.end_build();
        Ok(LoadedScene::new(scene, Arc::new(world)))
    }
}

/// What is blended must wait for all that it can be seen through to.
fn number_in_drawing_order(world: &mut World, render: &Render) -> Result<()> {
    world.draws.sort_by_key(|draw| draw.material.alpha == AlphaMode::Blend);
    let mut count = 0;
    for draw in &mut world.draws {
        draw.first_in_scene = count;
        count += draw.triangle_count() as u32;
    }
    limits::SORTED_TRIANGLES
        .check(world.draws[world.first_sorted_draw(render)..].iter().map(Draw::triangle_count).sum::<u64>())
}

struct Placement {
    world_from_object: DAffine3,
    offsets: Arc<Vec<Vec3>>,
}

/// A mesh as the cache knows it.
struct Keyed {
    mesh: Arc<Mesh>,
    key: String,
}

struct Flattener<'a> {
    assets: &'a mut Assets,
    scene: &'a Scene,
    world: World,
    object_count: usize,
    instance_count: usize,
    triangle_count: u64,
    vertex_outputs: u64,
}

impl Flattener<'_> {
    /// `parent` is `None` below a hidden object, where objects are only counted.
    fn visit(&mut self, objects: &[Object], parent: Option<&Placement>) -> Result<()> {
        for object in objects {
            let placement = parent.filter(|_| object.visible).map(|parent| self.place(object, parent)).transpose()?;
            if let (Some(source), Some(placement)) = (&object.mesh, &placement) {
                self.add_model(source, object, placement)?;
            }
            self.object_count += 1;
            self.visit(&object.children, placement.as_ref())?;
        }
        Ok(())
    }

    fn place(&mut self, object: &Object, parent: &Placement) -> Result<Placement> {
        let count = parent.offsets.len() as u64 * u64::from(object.grid.count[0]) * u64::from(object.grid.count[1]);
        limits::INSTANCES.check(count)?;
        let in_world = |step: Vec3| parent.world_from_object.transform_vector3(step.as_dvec3()).as_vec3();
        let offsets =
            parent.offsets.iter().flat_map(|&offset| object.grid.offsets().map(move |step| offset + in_world(step)));
        let mut parent_from_object = object.parent_from_object();
        if let Some(weights) = self.marker_weights(object) {
            parent_from_object.translation += selector::point_at(weights).as_dvec3();
        }
        if object.scale.cmpeq(Vec3::ZERO).any() {
            self.world.warnings.push(format!(
                "\"{}\" has a scale of zero, which flattens it or leaves nothing to draw.",
                object.title()
            ));
        }
        Ok(Placement {
            world_from_object: parent.world_from_object * parent_from_object,
            offsets: Arc::new(offsets.collect()),
        })
    }

    fn marker_weights(&self, object: &Object) -> Option<Vec3> {
        if object.role == Some(Role::Marker) { selector::weights(self.scene) } else { None }
    }

    fn derive(&mut self, from: &Keyed, step: &str, make: impl FnOnce(&Mesh) -> Result<Mesh>) -> Result<Keyed> {
        let key = format!("{}, {step}", from.key);
        Ok(Keyed { mesh: self.assets.cached(&key, Keep::WhileUsed, |_| make(&from.mesh))?, key })
    }

    fn with_normals(&mut self, model: &Model, stored: Keyed, object: &Object) -> Result<Keyed> {
        let keeps_stored =
            object.normals == Normals::File || object.normals == Normals::Auto && !model.has_wrong_normals;
        if object.normals == Normals::Auto && model.has_wrong_normals {
            self.assets.notes.push(format!("{}: {}", object.title(), Model::WRONG_NORMALS_NOTE));
        }
        let is_complete = !stored.mesh.normals.is_empty() && !stored.mesh.normals.contains(&Vec3::ZERO);
        if stored.mesh.is_point_cloud || keeps_stored && is_complete {
            return Ok(stored);
        }
        self.assets.progress.begin("Computing normals");
        // Whoever asks for a crease angle gets that, and not the file's groups.
        let has_groups =
            object.normals != Normals::Recompute && object.crease_degrees == Object::default().crease_degrees;
        self.derive(&stored, &format!("normals {} {keeps_stored} {has_groups}", object.crease_degrees), |mesh| {
            let mut filled =
                normals::recomputed(mesh, object.crease_degrees, if has_groups { &model.smoothing } else { &[] });
            if keeps_stored && !mesh.normals.is_empty() {
                for (&new, &old) in filled.triangles.as_flattened().iter().zip(mesh.triangles.as_flattened()) {
                    if mesh.normals[old as usize] != Vec3::ZERO {
                        filled.normals[new as usize] = mesh.normals[old as usize];
                    }
                }
            }
            Ok(filled)
        })
    }

    fn add_model(&mut self, source: &str, object: &Object, placement: &Placement) -> Result<()> {
        let (model, key) = self.assets.model(source, object)?;
        let world_from_model = DMat4::from(placement.world_from_object * object.object_from_model()).as_mat4();
        let mut stored = Keyed { mesh: model.mesh.clone(), key };
        if let Some((places, _)) = vertices::places(&stored.mesh).filter(|_| object.role.is_none()) {
            self.world.handles.push(Handles {
                object: self.object_count,
                world_from_model: Mat4::from_translation(placement.offsets[0]) * world_from_model,
                in_model: if object.vertices.is_empty() { places } else { object.vertices.clone() },
            });
        }
        if !object.vertices.is_empty() {
            let moved = |mesh: &Mesh| vertices::moved(mesh, &object.vertices).map_err(|error| error.in_file(source));
            stored = self.derive(&stored, &format!("at {:?}", object.vertices), moved)?;
        }
        let whole = self.with_normals(&model, stored, object)?;
        let mut first_in_object = 0;
        for part in &model.parts {
            let mut material = self.assets.material(&object.material, &part.material, &self.scene.render)?;
            if let Some(weights) = self.marker_weights(object) {
                (material.diffuse, material.ambient) = (weights, object.material.ambient.unwrap_or(weights));
            }
            if self.world.environment.is_none() {
                material.reflectivity = 0.0;
            }
            if let Some(keys) = &object.shader {
                material = self.with_shader(keys, material, &whole.mesh)?;
            }
            let mut keyed = Keyed { mesh: whole.mesh.clone(), key: whole.key.clone() };
            if model.parts.len() > 1 {
                keyed = self.derive(&keyed, &format!("part {:?}", part.triangles), |mesh| {
                    Ok(mesh.part(part.triangles.clone()))
                })?;
            }
            let keyed = self.as_material_asks(keyed, &part.material)?;
            let (keyed, patches) = self.mapped(keyed, object, &material).map_err(|error| error.in_file(source))?;
            let draw = Draw {
                object: self.object_count,
                title: object.title().to_owned(),
                role: object.role,
                model_bounds: *self.assets.cached(&keyed.key, Keep::WhileUsed, |_| Ok(keyed.mesh.bounds()))?,
                mesh: keyed.mesh,
                patches,
                material,
                world_from_model,
                offsets: placement.offsets.clone(),
                first_in_object,
                first_in_scene: 0,
            };
            first_in_object += draw.mesh.triangles.len() as u32;
            self.add_draw(draw)?;
        }
        Ok(())
    }

    fn with_shader(&mut self, keys: &ShaderKeys, own: Material, mesh: &Mesh) -> Result<Material> {
        let shader = self.assets.shader(keys, self.object_count, &own, self.scene)?;
        let fresh =
            shader::warnings(&shader, mesh).into_iter().filter(|warning| !self.world.warnings.contains(warning));
        self.world.warnings.extend(fresh.collect::<Vec<_>>());
        let may_discard =
            shader.program().is_some_and(|program| program.stage(crate::glsl::Stage::Fragment).may_discard);
        let alpha = match own.alpha {
            AlphaMode::Blend => AlphaMode::Blend,
            _ if may_discard => AlphaMode::Mask,
            _ => AlphaMode::Opaque,
        };
        Ok(Material { alpha, hides_back: own.hides_back, shader: Some(Arc::new(shader)), ..Material::default() })
    }

    /// Moves the texture coordinates, and gives linear vertex colours the form that the picture has.
    fn as_material_asks(&mut self, mut keyed: Keyed, own: &ModelMaterial) -> Result<Keyed> {
        if own.uv_transform != Affine2::IDENTITY {
            keyed = self.derive(&keyed, &format!("uv {}", own.uv_transform), |mesh| {
                let moved = |&uv: &Vec2| own.uv_transform.transform_point2(uv).clamp_length_max(1e9);
                Ok(Mesh { uvs: mesh.uvs.iter().map(moved).collect(), ..mesh.clone() })
            })?;
        }
        if own.is_linear && !self.scene.render.srgb && !keyed.mesh.colors.is_empty() {
            keyed = self.derive(&keyed, "encoded", |mesh| {
                Ok(Mesh {
                    colors: mesh.colors.iter().map(|color| color.map(color::srgb_from_linear)).collect(),
                    ..mesh.clone()
                })
            })?;
        }
        Ok(keyed)
    }

    fn add_draw(&mut self, draw: Draw) -> Result<()> {
        self.instance_count += draw.offsets.len();
        limits::INSTANCES.check(self.instance_count)?;
        self.triangle_count += draw.triangle_count();
        limits::SCENE_TRIANGLES.check(self.triangle_count)?;
        let (bounds, largest) = (draw.world_bounds(), Vec3::splat(limits::LARGEST_NUMBER as f32));
        if !(draw.world_from_model.is_finite()
            && bounds.min.abs().cmple(largest).all()
            && bounds.max.abs().cmple(largest).all())
        {
            refuse!("\"{}\" reaches past ±{:e}, which is too large to draw", draw.title, limits::LARGEST_NUMBER);
        }
        if let Some(program) = draw.material.shader.as_ref().and_then(|shader| shader.program()) {
            let per_vertex: u32 = program.varyings.iter().map(|varying| varying.output.ty.words()).sum();
            self.vertex_outputs +=
                u64::from(8 + per_vertex) * draw.mesh.positions.len() as u64 * draw.offsets.len() as u64;
            limits::VERTEX_OUTPUTS.check(self.vertex_outputs)?;
        }
        self.world.draws.push(draw);
        Ok(())
    }

    /// Gives the mesh what its maps need, displaces it, and undoes its indexing if that is asked for.
    fn mapped(&mut self, mut keyed: Keyed, object: &Object, material: &Material) -> Result<(Keyed, Option<Patches>)> {
        let render = &self.scene.render;
        let has_surface = !keyed.mesh.is_point_cloud;
        let displacement = object
            .displacement
            .as_ref()
            .filter(|settings| render.maps.displacement && !settings.map.is_empty() && has_surface);
        let has_maps = material.maps().iter().any(|map| map.is_some());
        if keyed.mesh.uvs.is_empty() && (has_maps || displacement.is_some()) {
            refuse!("this model has no texture coordinates (UVs), so an image cannot be mapped onto it");
        }
        let reads_tangents =
            |shader: &Arc<UserShader>| shader::may_read(shader, &[Attribute::Tangent, Attribute::Bitangent]);
        let needs_tangents = material.normal_map.is_some() || material.shader.as_ref().is_some_and(reads_tangents);
        if needs_tangents && has_surface && !keyed.mesh.uvs.is_empty() {
            self.assets.progress.begin("Computing tangents");
            keyed = self.derive(&keyed, "tangents", |mesh| Ok(tangents::with_tangents(mesh)))?;
        }
        let mut patches = None;
        if let Some(settings) = displacement {
            let patches = patches.insert(Patches {
                mesh: keyed.mesh.clone(),
                map: self.assets.displacement_map(&settings.map)?,
                settings: settings.clone(),
            });
            self.assets.progress.begin("Tessellating");
            let step = format!("{settings:?} {} {:?}", material.uv_scale, render.wrap());
            if !render.indexed {
                patches.mesh = self.derive(&keyed, "soup", |mesh| Ok(mesh.to_soup()))?.mesh;
            }
            keyed = self.derive(&keyed, &step, |_| {
                displace::displaced_mesh(patches, material.uv_scale, render.wrap(), Diagonals::Mirrored)
            })?;
        }
        if !render.indexed {
            keyed = self.derive(&keyed, "soup", |mesh| Ok(mesh.to_soup()))?;
        }
        // A user's program has no tessellation stages.
        Ok((keyed, patches.filter(|_| material.shader.is_none())))
    }
}
