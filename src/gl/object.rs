//! OpenGL objects that delete themselves.

use crate::error::{Error, Result};
use glow::HasContext;
use std::rc::Rc;
use std::sync::Arc;

/// A context that stays on its thread.
#[derive(Clone)]
pub struct Gl {
    context: Arc<glow::Context>,
    /// Every live object holds a copy of this, so its count is theirs.
    objects: Rc<()>,
}

impl Gl {
    pub fn new(context: Arc<glow::Context>) -> Self {
        Self { context, objects: Rc::new(()) }
    }

    pub fn context(&self) -> Arc<glow::Context> {
        self.context.clone()
    }

    pub fn object_count(&self) -> usize {
        Rc::strong_count(&self.objects)
    }

    pub fn create<T: Kind>(&self) -> Result<Owned<T>> {
        let name =
            T::create(self).map_err(|cause| Error::new(format!("OpenGL could not create an object: {cause}")))?;
        Ok(Owned { gl: self.clone(), name })
    }
}

impl std::ops::Deref for Gl {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        &self.context
    }
}

pub trait Kind: Copy {
    fn create(gl: &glow::Context) -> std::result::Result<Self, String>;
    fn delete(self, gl: &glow::Context);
}

macro_rules! kinds {
    ($($kind:ident: $create:ident, $delete:ident;)+) => {$(
        impl Kind for glow::$kind {
            fn create(gl: &glow::Context) -> std::result::Result<Self, String> {
                unsafe { gl.$create() }
            }
            fn delete(self, gl: &glow::Context) {
                unsafe { gl.$delete(self) }
            }
        }
    )+};
}
kinds! {
    NativeBuffer: create_buffer, delete_buffer;
    NativeFramebuffer: create_framebuffer, delete_framebuffer;
    NativeProgram: create_program, delete_program;
    NativeQuery: create_query, delete_query;
    NativeRenderbuffer: create_renderbuffer, delete_renderbuffer;
    NativeTexture: create_texture, delete_texture;
    NativeVertexArray: create_vertex_array, delete_vertex_array;
}

pub struct Owned<T: Kind> {
    pub gl: Gl,
    pub name: T,
}

impl<T: Kind> Drop for Owned<T> {
    fn drop(&mut self) {
        self.name.delete(&self.gl);
    }
}
