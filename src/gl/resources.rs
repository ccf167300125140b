//! Meshes and images in the driver's memory. Each is uploaded once, and deleted when a frame no longer has it.

use super::object::{Gl, Owned};
use super::user_draws::UserDraws;
use super::{Driver, errors};
use crate::error::Result;
use crate::scene::{CubeMap, HeightImage, Image, Mesh, Texture, World};
use foldhash::HashMap;
use glam::Vec3;
use glow::HasContext;
use std::sync::Arc;

/// The locations in `attributes.glsl`.
pub const OFFSET_LOCATION: u32 = 5;

/// Uploaded copies by their source's address. Holding the source keeps that address from being used again.
pub struct Uploads<Source, Copy>(HashMap<usize, (Arc<Source>, Copy)>);

impl<Source, Copy> Uploads<Source, Copy> {
    pub fn new() -> Self {
        Self(HashMap::default())
    }

    pub fn update<'a>(
        &mut self,
        wanted: impl Iterator<Item = &'a Arc<Source>>,
        upload: impl Fn(&Source) -> Result<Copy>,
    ) -> Result<()>
    where
        Source: 'a,
    {
        let wanted: HashMap<usize, &Arc<Source>> =
            wanted.map(|source| (Arc::as_ptr(source) as usize, source)).collect();
        self.0.retain(|address, _| wanted.contains_key(address));
        for (address, source) in wanted {
            if let std::collections::hash_map::Entry::Vacant(entry) = self.0.entry(address) {
                entry.insert((source.clone(), upload(source)?));
            }
        }
        Ok(())
    }

    pub fn get(&self, source: &Arc<Source>) -> Option<&Copy> {
        self.0.get(&(Arc::as_ptr(source) as usize)).map(|(_, copy)| copy)
    }
}

pub struct MeshBuffers {
    pub vertex_array: Owned<glow::VertexArray>,
    pub indices: Owned<glow::Buffer>,
    _attributes: Vec<Owned<glow::Buffer>>,
}

pub struct Resources {
    pub meshes: Uploads<Mesh, MeshBuffers>,
    pub offsets: Uploads<Vec<Vec3>, Owned<glow::Buffer>>,
    pub textures: Uploads<Texture, Owned<glow::Texture>>,
    pub height_images: Uploads<HeightImage, Owned<glow::Texture>>,
    pub cube_maps: Uploads<CubeMap, Owned<glow::Texture>>,
    /// The sorted triangles, written anew for each frame.
    pub sorted_indices: Owned<glow::Buffer>,
    /// See `mesh.frag`.
    pub mip_ruler: Owned<glow::Texture>,
    /// The core profile draws nothing without one, even when there are no attributes.
    pub empty_vertex_array: Owned<glow::VertexArray>,
    pub user: UserDraws,
}

impl Resources {
    pub fn new(gl: &Gl, driver: &Driver) -> Result<Self> {
        Ok(Self {
            meshes: Uploads::new(),
            offsets: Uploads::new(),
            textures: Uploads::new(),
            height_images: Uploads::new(),
            cube_maps: Uploads::new(),
            sorted_indices: gl.create()?,
            mip_ruler: upload_texture(gl, driver, &Texture::with_plain_levels(128, |level| [level; 4]))?,
            empty_vertex_array: gl.create()?,
            user: UserDraws::new(gl)?,
        })
    }

    pub fn upload<'a>(
        &mut self,
        world: &'a World,
        meshes: impl Iterator<Item = &'a Arc<Mesh>>,
        driver: &Driver,
    ) -> Result<()> {
        let gl = &self.sorted_indices.gl;
        let textures = world.draws.iter().flat_map(|draw| draw.material.maps());
        let images = || {
            world
                .draws
                .iter()
                .filter_map(|draw| draw.material.shader.as_ref())
                .flat_map(|shader| shader.images.values())
        };
        let flat = images().filter_map(|image| if let Image::Flat(texture) = image { Some(texture) } else { None });
        let cubes = images().filter_map(|image| if let Image::Cube(cube) = image { Some(cube) } else { None });
        let height_images = world.draws.iter().filter_map(|draw| Some(&draw.patches.as_ref()?.map));
        self.user.prepare(gl, world)?;
        self.meshes.update(meshes, |mesh| upload_mesh(gl, mesh))?;
        self.offsets.update(world.draws.iter().map(|draw| &draw.offsets), |offsets| {
            upload_buffer(gl, bytemuck::cast_slice(offsets))
        })?;
        self.textures.update(textures.flatten().chain(flat), |texture| upload_texture(gl, driver, texture))?;
        self.height_images.update(height_images, |image| upload_height_image(gl, driver, image))?;
        self.cube_maps.update(world.environment.iter().chain(cubes), |cube| upload_cube_map(gl, driver, cube))
    }

    pub fn upload_sorted_indices(&self, indices: &[u32]) -> Result<()> {
        if indices.is_empty() {
            return Ok(());
        }
        fill_buffer(&self.sorted_indices, bytemuck::cast_slice(indices), glow::STREAM_DRAW)
    }
}

/// Leaves the buffer bound as the array buffer.
fn fill_buffer(buffer: &Owned<glow::Buffer>, bytes: &[u8], usage: u32) -> Result<()> {
    unsafe {
        buffer.gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffer.name));
        buffer.gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytes, usage);
    }
    errors::check(&buffer.gl, &format!("store {:.1} MB of a mesh", bytes.len() as f64 / 1e6))
}

pub fn upload_buffer(gl: &Gl, bytes: &[u8]) -> Result<Owned<glow::Buffer>> {
    let buffer = gl.create()?;
    fill_buffer(&buffer, bytes, glow::STATIC_DRAW)?;
    Ok(buffer)
}

fn upload_mesh(gl: &Gl, mesh: &Mesh) -> Result<MeshBuffers> {
    use bytemuck::cast_slice;
    let vertex_array: Owned<glow::VertexArray> = gl.create()?;
    let lists: [(&[u8], i32); 7] = [
        (cast_slice(&mesh.positions), 3),
        (cast_slice(&mesh.normals), 3),
        (cast_slice(&mesh.uvs), 2),
        (cast_slice(&mesh.colors), 3),
        (cast_slice(&mesh.tangents), 4),
        // The offset belongs to the instance.
        (&[], 3),
        (cast_slice(&mesh.alphas), 1),
    ];
    let mut attributes = Vec::new();
    unsafe {
        gl.bind_vertex_array(Some(vertex_array.name));
        for ((bytes, components), location) in lists.into_iter().zip(0..).filter(|((bytes, _), _)| !bytes.is_empty()) {
            attributes.push(upload_buffer(gl, bytes)?);
            gl.enable_vertex_attrib_array(location);
            gl.vertex_attrib_pointer_f32(location, components, glow::FLOAT, false, 0, 0);
        }
        gl.enable_vertex_attrib_array(OFFSET_LOCATION);
        gl.vertex_attrib_divisor(OFFSET_LOCATION, 1);
        gl.bind_vertex_array(None);
    }
    let indices = upload_buffer(gl, if mesh.is_soup { &[] } else { cast_slice(&mesh.triangles) })?;
    Ok(MeshBuffers { vertex_array, indices, _attributes: attributes })
}

fn bound_texture(gl: &Gl, target: u32) -> Result<Owned<glow::Texture>> {
    let texture: Owned<glow::Texture> = gl.create()?;
    unsafe { gl.bind_texture(target, Some(texture.name)) };
    Ok(texture)
}

fn upload_texels(gl: &Gl, target: u32, level: i32, [width, height]: [u32; 2], is_srgb: bool, texels: &[[u8; 4]]) {
    let format = if is_srgb { glow::SRGB8_ALPHA8 } else { glow::RGBA8 };
    let pixels = glow::PixelUnpackData::Slice(Some(texels.as_flattened()));
    unsafe {
        gl.tex_image_2d(
            target,
            level,
            format as i32,
            width as i32,
            height as i32,
            0,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            pixels,
        )
    };
}

fn upload_texture(gl: &Gl, driver: &Driver, texture: &Texture) -> Result<Owned<glow::Texture>> {
    driver.check_size(texture.levels[0].width.max(texture.levels[0].height), "texture")?;
    let uploaded = bound_texture(gl, glow::TEXTURE_2D)?;
    for (&level, number) in texture.levels.iter().zip(0..) {
        upload_texels(
            gl,
            glow::TEXTURE_2D,
            number,
            [level.width, level.height],
            texture.is_srgb,
            texture.level_texels(level),
        );
    }
    errors::check(gl, "store a texture").map(|()| uploaded)
}

fn upload_height_image(gl: &Gl, driver: &Driver, image: &HeightImage) -> Result<Owned<glow::Texture>> {
    driver.check_size(image.width.max(image.height), "displacement map")?;
    let uploaded = bound_texture(gl, glow::TEXTURE_2D)?;
    let (width, height, greys) = (
        image.width as i32,
        image.height as i32,
        glow::PixelUnpackData::Slice(Some(bytemuck::cast_slice(&image.greys))),
    );
    unsafe { gl.tex_image_2d(glow::TEXTURE_2D, 0, glow::R32F as i32, width, height, 0, glow::RED, glow::FLOAT, greys) };
    errors::check(gl, "store a displacement map").map(|()| uploaded)
}

fn upload_cube_map(gl: &Gl, driver: &Driver, cube: &CubeMap) -> Result<Owned<glow::Texture>> {
    driver.check_size(cube.side, "cube map")?;
    let uploaded = bound_texture(gl, glow::TEXTURE_CUBE_MAP)?;
    for (texels, target) in cube.faces().zip(glow::TEXTURE_CUBE_MAP_POSITIVE_X..) {
        upload_texels(gl, target, 0, [cube.side; 2], cube.is_srgb, &texels);
    }
    errors::check(gl, "store a cube map").map(|()| uploaded)
}
