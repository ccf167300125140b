//! An OpenGL context for the command line: through EGL with no display at all, or else behind a hidden window.

use super::ExtraCalls;
use super::devices::{self, Device};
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
    /// `wish` names an EGL device.
    pub fn new(wish: Option<&str>) -> Result<(Self, glow::Context)> {
        let attempt = through_egl(&devices::order(&egl_devices(), wish)?);
        if let Some(wish) = wish {
            return attempt
                .map_err(|cause| Error::new(format!("the EGL device \"{wish}\" has no OpenGL 3.3 ({cause})")));
        }
        attempt.or_else(|egl_cause| {
            behind_hidden_window().map_err(|window_cause| {
                let window_cause = error::window_cause(window_cause);
                Error::new(format!(
                    "no OpenGL 3.3: EGL failed ({egl_cause}), and so did a hidden window ({window_cause}). \
                     Install a graphics driver, or Mesa. `compare`, `driver` and `bench` need it, while `render` and \
                     the other commands work without."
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
fn through_egl(_: &[usize]) -> Attempt {
    Err("this system has none".into())
}

#[cfg(any(windows, target_vendor = "apple"))]
pub fn egl_devices() -> Vec<Device> {
    Vec::new()
}

#[cfg(not(any(windows, target_vendor = "apple")))]
pub fn egl_devices() -> Vec<Device> {
    let describe = |device: glutin::api::egl::device::Device| {
        let is_software = device.extensions().contains("EGL_MESA_device_software");
        let node =
            device.drm_render_device_node_path().or(device.drm_device_node_path()).and_then(|path| path.to_str());
        let words: Vec<&str> =
            [device.vendor(), device.name(), node, is_software.then_some("software")].into_iter().flatten().collect();
        Device { name: if words.is_empty() { "GPU".into() } else { words.join(" ") }, is_software }
    };
    glutin::api::egl::device::Device::query_devices().map(|all| all.map(describe).collect()).unwrap_or_default()
}

#[cfg(not(any(windows, target_vendor = "apple")))]
fn through_egl(numbers: &[usize]) -> Attempt {
    use glutin::api::egl::{device::Device, display::Display};
    let on_device = |device: &Device| -> Attempt {
        let display = unsafe { Display::with_device(device, None) }?;
        let template = ConfigTemplateBuilder::new().with_surface_type(glutin::config::ConfigSurfaceTypes::empty());
        let config = unsafe { display.find_configs(template.with_api(glutin::config::Api::OPENGL).build()) }?
            .next()
            .ok_or("no configuration")?;
        let context = unsafe { display.create_context(&config, &core_profile(None)) }?.make_current_surfaceless()?;
        let gl = load(&display);
        let extra_calls = ExtraCalls::load(&|name| display.get_proc_address(name));
        Ok((OwnContext { _parts: Box::new((context, display)), extra_calls }, gl))
    };
    let (all, mut outcome): (Vec<Device>, Attempt) = (Device::query_devices()?.collect(), Err("no device".into()));
    for device in numbers.iter().filter_map(|&number| all.get(number)) {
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
