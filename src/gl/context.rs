//! An OpenGL context for the command line: through EGL with no display at all, or else behind a hidden window.

use super::ExtraCalls;
use crate::error::{self, Error, Result};
use glutin::config::ConfigTemplateBuilder;
use glutin::context::{ContextApi, ContextAttributes, ContextAttributesBuilder, GlProfile, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin_winit::GlWindow;
use std::any::Any;
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};

type Attempt = std::result::Result<(OwnContext, glow::Context), Box<dyn std::error::Error>>;

/// Whatever must live as long as the context is used.
pub struct OwnContext {
    _parts: Box<dyn Any>,
    pub extra_calls: ExtraCalls,
}

impl OwnContext {
    pub fn new() -> Result<(Self, glow::Context)> {
        through_egl().or_else(|egl_cause| {
            behind_hidden_window().map_err(|window_cause| {
                let window_cause = error::window_cause(window_cause);
                Error::new(format!(
                    "no OpenGL 3.3: EGL failed ({egl_cause}), and so did a hidden window ({window_cause}). \
                     Install a graphics driver, or Mesa. `render`, `info` and `diagnose` work without OpenGL."
                ))
            })
        })
    }
}

/// Most drivers answer with the newest version that they have, and the others with the rest as extensions.
fn core_profile(window: Option<RawWindowHandle>) -> ContextAttributes {
    let api = ContextApi::OpenGl(Some(Version::new(3, 3)));
    ContextAttributesBuilder::new().with_context_api(api).with_profile(GlProfile::Core).build(window)
}

fn load(display: &impl GlDisplay) -> glow::Context {
    let address_of = |name: &std::ffi::CStr| display.get_proc_address(name);
    #[cfg(test)]
    let address_of = |name: &std::ffi::CStr| super::tests::faulty(name, address_of(name));
    unsafe { glow::Context::from_loader_function_cstr(address_of) }
}

#[cfg(any(windows, target_vendor = "apple"))]
fn through_egl() -> Attempt {
    Err("this system has none".into())
}

#[cfg(not(any(windows, target_vendor = "apple")))]
fn through_egl() -> Attempt {
    use glutin::api::egl::{device::Device, display::Display};
    let on_device = |device: Device| -> Attempt {
        let display = unsafe { Display::with_device(&device, None) }?;
        let template = ConfigTemplateBuilder::new().with_surface_type(glutin::config::ConfigSurfaceTypes::empty());
        let config = unsafe { display.find_configs(template.with_api(glutin::config::Api::OPENGL).build()) }?
            .next()
            .ok_or("no configuration")?;
        let context = unsafe { display.create_context(&config, &core_profile(None)) }?.make_current_surfaceless()?;
        let gl = load(&display);
        let extra_calls = ExtraCalls::load(&|name| display.get_proc_address(name));
        Ok((OwnContext { _parts: Box::new((context, display)), extra_calls }, gl))
    };
    let mut outcome = Err("no device".into());
    for device in Device::query_devices()? {
        outcome = outcome.or_else(|_| on_device(device));
    }
    outcome
}

fn behind_hidden_window() -> Attempt {
    let event_loop = winit::event_loop::EventLoop::new()?;
    let attributes = winit::window::Window::default_attributes().with_visible(false);
    let builder = glutin_winit::DisplayBuilder::new().with_window_attributes(Some(attributes));
    #[allow(clippy::expect_used, reason = "glutin returns an error rather than call this with no configuration")]
    let (window, config) = builder
        .build(&event_loop, ConfigTemplateBuilder::new(), |mut configs| configs.next().expect("a configuration"))?;
    let (window, display) = (window.ok_or("no window")?, config.display());
    let context = unsafe { display.create_context(&config, &core_profile(Some(window.window_handle()?.as_raw()))) }?;
    let surface =
        unsafe { display.create_window_surface(&config, &window.build_surface_attributes(Default::default())?) }?;
    let context = context.make_current(&surface)?;
    let gl = load(&display);
    let extra_calls = ExtraCalls::load(&|name| display.get_proc_address(name));
    Ok((OwnContext { _parts: Box::new((context, surface, window, event_loop)), extra_calls }, gl))
}
