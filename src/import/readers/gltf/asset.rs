//! A glTF file's JSON and its buffers.

use crate::error::{Error, Result, refuse};
use crate::import::io::{Source, text};
use crate::scene::limits;
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use draco_gltf::{Document, MeshoptFilter, MeshoptMode, ResourceStore, meshopt};

/// A key that is absent gives null, and so does every key of that.
pub type Json<'a> = draco_gltf::JsonRef<'a>;

pub trait JsonExt<'a>: Sized {
    fn items(self) -> impl Iterator<Item = Json<'a>> + Clone;
    fn index(self) -> Option<usize>;
    fn number_or(self, default: f32) -> f32;
    /// A list of just so many numbers.
    fn numbers<const N: usize>(self) -> Option<[f64; N]>;
    fn extension(self, name: &str) -> Json<'a>;
}

impl<'a> JsonExt<'a> for Json<'a> {
    fn items(self) -> impl Iterator<Item = Json<'a>> + Clone {
        self.as_array().unwrap_or_default().iter()
    }

    fn index(self) -> Option<usize> {
        self.as_f64().filter(|number| *number >= 0.0 && number.fract() == 0.0).map(|number| number as usize)
    }

    fn number_or(self, default: f32) -> f32 {
        self.as_f64().map_or(default, |number| number.clamp(-1e6, 1e6) as f32)
    }

    fn numbers<const N: usize>(self) -> Option<[f64; N]> {
        self.items().map(Json::as_f64).collect::<Option<Vec<f64>>>()?.try_into().ok()
    }

    fn extension(self, name: &str) -> Json<'a> {
        self.at("extensions").at(name)
    }
}

pub struct Asset<'a> {
    pub source: &'a Source<'a>,
    pub document: Document,
    pub store: ResourceStore,
}

const VERSION_1: &str = "this is glTF 1.0, and only glTF 2.0 is read; convert it, for instance with gltf-pipeline";

/// A GLB's JSON, and its binary chunk.
fn chunks(bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    fn chunk<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
        let length = u32::from_le_bytes(*rest.split_off(..8)?.first_chunk()?);
        rest.split_off(..(length as usize).min(rest.len()))
    }
    if bytes.get(4..8) == Some(&[1, 0, 0, 0]) {
        refuse!("{VERSION_1}");
    }
    let mut rest = bytes.get(12..).unwrap_or_default();
    let json = chunk(&mut rest).ok_or_else(|| Error::new("its header is damaged"))?;
    Ok((json, chunk(&mut rest).unwrap_or_default()))
}

fn parse(json: Vec<u8>, notes: &mut Vec<String>) -> Result<Document> {
    let text = text::decode(json, notes)?;
    Document::from_json_bytes(text.as_bytes()).map_err(|_| match serde_json::from_str::<serde::de::IgnoredAny>(&text) {
        Err(error) if error.is_eof() => Error::new("the JSON is cut short").on_line(error.line()),
        Err(error) => Error::new(format!("this is not JSON, from column {} on", error.column())).on_line(error.line()),
        Ok(_) => Error::new("this JSON is no glTF"),
    })
}

impl<'a> Asset<'a> {
    pub fn read(source: &'a Source<'a>, notes: &mut Vec<String>) -> Result<Self> {
        let bytes = source.bytes()?;
        let (json, binary) = if bytes.starts_with(b"glTF") { chunks(&bytes)? } else { (&bytes[..], &[][..]) };
        let mut asset = Self { source, document: parse(json.to_vec(), notes)?, store: ResourceStore::default() };
        let root = asset.root();
        let version = root.at("asset").at("version");
        match version.as_str().or(version.as_number()).map(|version| (version, version.split('.').next())) {
            Some((_, Some("0" | "1"))) => refuse!("{VERSION_1}"),
            Some((_, Some("2"))) | None if root.at("meshes").is_object() => refuse!("{VERSION_1}"),
            Some((_, Some("2"))) | None => {}
            Some((version, _)) => refuse!("this is glTF {}, and only glTF 2.0 is read", text::excerpt(version)),
        }
        super::check_extensions(root, notes)?;

        let buffer = |(index, buffer): (usize, Json)| match buffer.at("uri").as_str() {
            _ if meshopt_of(buffer).at("fallback").as_bool() == Some(true) => Ok(Vec::new()),
            Some(uri) => asset.fetch(uri, notes),
            None => Ok(if index == 0 { binary.to_vec() } else { Vec::new() }),
        };
        let mut buffers = root.at("buffers").items().enumerate().map(buffer).collect::<Result<Vec<_>>>()?;
        let mut unpacked_bytes = 0;
        for (index, view) in
            root.at("bufferViews").items().enumerate().filter(|(_, view)| meshopt_of(*view).is_object())
        {
            unpack(view, &mut buffers, &mut unpacked_bytes)?
                .ok_or_else(|| Error::new(format!("the meshopt data of buffer view {index} is damaged")))?;
        }
        asset.store.buffers = buffers;
        Ok(asset)
    }

    pub fn root(&self) -> Json<'_> {
        self.document.as_json()
    }

    /// The entry of one of the file's lists that `index` names.
    pub fn entry(&self, list: &str, index: Json) -> Result<Json<'_>> {
        match index.index().map(|index| self.root().at(list).at(index)) {
            Some(entry) if entry.is_object() => Ok(entry),
            _ => refuse!("it uses entry {} of \"{list}\", which is not there", index.as_number().unwrap_or("?")),
        }
    }

    pub fn view_bytes(&self, index: Json) -> Result<&[u8]> {
        let bytes = slice_of(self.entry("bufferViews", index)?, &self.store.buffers);
        bytes.ok_or_else(|| Error::new("a buffer view does not fit in its buffer"))
    }

    pub fn fetch(&self, uri: &str, notes: &mut Vec<String>) -> Result<Vec<u8>> {
        if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
            let any_padding = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
            let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, any_padding).decode(data);
            return decoded.map_err(|_| Error::new("its embedded data is damaged"));
        }
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        match self.source.find(&name, notes).or_else(|| self.source.find(uri, notes)) {
            Some(found) => found.bytes(),
            None => refuse!("\"{}\" was not found among local files", text::excerpt(&name)),
        }
    }
}

fn meshopt_of(json: Json) -> Json {
    let either = ["EXT_meshopt_compression", "KHR_meshopt_compression"].map(|name| json.extension(name));
    either.into_iter().find(|extension| extension.is_object()).unwrap_or_default()
}

fn slice_of<'a>(view: Json, buffers: &'a [Vec<u8>]) -> Option<&'a [u8]> {
    let from_offset = buffers.get(view.at("buffer").index()?)?.get(view.at("byteOffset").index().unwrap_or(0)..)?;
    from_offset.get(..view.at("byteLength").index()?)
}

/// Puts a compressed view's data where the view says that it lies. `None` if it is damaged.
fn unpack(view: Json, buffers: &mut [Vec<u8>], unpacked_bytes: &mut u64) -> Result<Option<()>> {
    let (packing, offset) = (meshopt_of(view), view.at("byteOffset").index().unwrap_or(0));
    let [count, stride] = ["count", "byteStride"].map(|key| packing.at(key).index().unwrap_or(0));
    let length = count.saturating_mul(stride);
    let end = offset.saturating_add(length.max(view.at("byteLength").index().unwrap_or(0)));
    *unpacked_bytes = unpacked_bytes.saturating_add(length as u64);
    limits::UNPACKED_BYTES.check(end).and(limits::UNPACKED_BYTES.check(*unpacked_bytes))?;
    limits::check_memory(2 * end as u64 + length as u64)?;
    let mut decode = || {
        let mode = MeshoptMode::from_name(packing.at("mode").as_str()?).ok()?;
        let filter = MeshoptFilter::from_name(packing.at("filter").as_str().unwrap_or("NONE")).ok()?;
        let mut plain = vec![0; length];
        meshopt::decode_buffer_view(&mut plain, slice_of(packing, buffers)?, mode, filter, count, stride).ok()?;
        let buffer = buffers.get_mut(view.at("buffer").index()?)?;
        buffer.resize(buffer.len().max(end), 0);
        buffer[offset..][..length].copy_from_slice(&plain);
        Some(())
    };
    Ok(decode())
}
