//! Lists of numbers, in whatever type and packing a file has them.

use super::asset::{Asset, Json, JsonExt};
use crate::error::{Error, Result, refuse};
use crate::scene::limits;
use draco_core::DecodeLimits;
use draco_gltf::{DocumentAccessorSource, DracoPrimitiveContract, DracoPrimitiveExtension};
use glam::DVec4;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Default)]
pub struct Values {
    pub count: usize,
    pub width: usize,
    /// OpenGL's name for the type.
    component_type: u32,
    is_normalized: bool,
    /// Tightly packed. Empty is all zeros.
    bytes: Vec<u8>,
}

impl Values {
    /// Zero for what is not there.
    pub fn component(&self, element: usize, component: usize) -> f64 {
        fn take<const N: usize>(bytes: &[u8], index: usize) -> [u8; N] {
            bytes.as_chunks().0.get(index).copied().unwrap_or([0; N])
        }
        let (bytes, index) = (&self.bytes, element * self.width + component);
        let (value, full_scale): (f64, f64) = match self.component_type {
            _ if component >= self.width => return 0.0,
            5120 => (i8::from_le_bytes(take(bytes, index)).into(), 127.0),
            5121 => (u8::from_le_bytes(take(bytes, index)).into(), 255.0),
            5122 => (i16::from_le_bytes(take(bytes, index)).into(), 32767.0),
            5123 => (u16::from_le_bytes(take(bytes, index)).into(), 65535.0),
            5125 => (u32::from_le_bytes(take(bytes, index)).into(), u32::MAX.into()),
            _ => return f32::from_le_bytes(take(bytes, index)).into(),
        };
        if self.is_normalized { (value / full_scale).max(-1.0) } else { value }
    }

    pub fn vector(&self, element: usize) -> DVec4 {
        DVec4::from([0, 1, 2, 3].map(|component| self.component(element, component)))
    }

    /// Whole numbers as colours or weights are on 0 to 1, though some files forget to say so.
    pub fn fractions(&self, element: usize) -> DVec4 {
        match (self.is_normalized, self.component_type) {
            (false, 5121) => self.vector(element) / 255.0,
            (false, 5123) => self.vector(element) / 65535.0,
            _ => self.vector(element),
        }
    }
}

/// What a Draco stream holds, by attribute; the triangles are under `indices`.
pub type Unpacked = foldhash::HashMap<String, Rc<Values>>;

/// Each is read once, however many primitives and nodes share it.
pub struct Accessors<'a> {
    asset: &'a Asset<'a>,
    plain: RefCell<foldhash::HashMap<Option<usize>, Rc<Values>>>,
    streams: RefCell<foldhash::HashMap<Vec<u8>, Rc<Unpacked>>>,
}

impl<'a> Accessors<'a> {
    pub fn new(asset: &'a Asset<'a>) -> Self {
        Self { asset, plain: RefCell::default(), streams: RefCell::default() }
    }

    /// `None` if there is no `index`. Each element must have at least `least_width` numbers.
    pub fn get(&self, index: Json, least_width: usize) -> Result<Option<Rc<Values>>> {
        if index.is_null() {
            return Ok(None);
        }
        let known = self.plain.borrow().get(&index.index()).cloned();
        let values = known.map_or_else(|| self.read(index).map(Rc::new), Ok)?;
        if values.width < least_width {
            refuse!("accessor {} has the wrong type for its use", index.index().unwrap_or_default());
        }
        self.plain.borrow_mut().insert(index.index(), values.clone());
        Ok(Some(values))
    }

    fn read(&self, index: Json) -> Result<Values> {
        let (accessor, number) = (self.asset.entry("accessors", index)?, index.index().unwrap_or_default());
        let shapes = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let width = shapes.iter().find(|(name, _)| accessor.at("type").as_str() == Some(name)).map(|&(_, width)| width);
        let component_type =
            accessor.at("componentType").index().filter(|kind| (5120..=5126).contains(kind) && *kind != 5124);
        let (Some(width), Some(component_type), Some(count)) = (width, component_type, accessor.at("count").index())
        else {
            refuse!("accessor {number} lacks a count or a known type");
        };
        limits::MODEL_VERTICES.check(count)?;
        let mut bytes = Vec::new();
        if !accessor.at("bufferView").is_null() || !accessor.at("sparse").is_null() {
            let read = DocumentAccessorSource::new(&self.asset.document, &self.asset.store).read_accessor(number);
            bytes = read
                .map_err(|_| Error::new(format!("accessor {number} is damaged, or does not fit in its buffer")))?
                .bytes;
        }
        let is_normalized = accessor.at("normalized").as_bool() == Some(true);
        Ok(Values { count, width, component_type: component_type as u32, is_normalized, bytes })
    }

    /// Empty unless the primitive is compressed with Draco. It may hold no more than `most` vertices and triangles.
    pub fn unpacked(&self, primitive: Json, most: [u64; 2]) -> Result<Rc<Unpacked>> {
        let extension = primitive.extension("KHR_draco_mesh_compression");
        if extension.is_null() {
            return Ok(Rc::default());
        }
        if let Some(known) = self.streams.borrow().get(&extension.to_vec()) {
            return Ok(known.clone());
        }
        // Encoders split some vertices, and not all of them write the new count.
        let bounds = DecodeLimits::default().with_max_points(3 * most[1] + most[0]).with_max_faces(most[1]);
        let mut contract = DracoPrimitiveContract::new().with_limits(bounds);
        for (name, index) in primitive.at("attributes").as_object().unwrap_or_default() {
            let is_normalized = self.asset.entry("accessors", index)?.at("normalized").as_bool() == Some(true);
            contract = contract.with_attribute(name, 0, is_normalized);
        }
        let stream = self.asset.view_bytes(extension.at("bufferView"))?;
        let geometry = DracoPrimitiveExtension::from_json(&extension.to_value())
            .and_then(|extension| extension.decode(stream, &contract))
            .map_err(|_| Error::new("a mesh's Draco data is damaged, or does not match its accessors"))?;

        let mut unpacked = Unpacked::default();
        for list in geometry.attributes() {
            let (count, width, component_type) =
                (list.count(), list.components().into(), list.component_type().to_gltf());
            let values =
                Values { count, width, component_type, is_normalized: list.normalized(), bytes: list.bytes().to_vec() };
            unpacked.insert(list.semantic().into(), Rc::new(values));
        }
        if let Some(list) = geometry.indices() {
            let (count, component_type, bytes) = (list.count(), list.component_type().to_gltf(), list.bytes().to_vec());
            unpacked.insert(
                "indices".into(),
                Rc::new(Values { count, width: 1, component_type, is_normalized: false, bytes }),
            );
        }
        Ok(self.streams.borrow_mut().entry(extension.to_vec()).or_insert(Rc::new(unpacked)).clone())
    }
}
