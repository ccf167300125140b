//! The two functions of OpenGL that are needed here and that glow does not offer.

use std::ffi::{CStr, c_void};

type GetMultisample = unsafe extern "system" fn(name: u32, index: u32, values: *mut f32);
type PointSize = unsafe extern "system" fn(size: f32);

#[derive(Clone, Copy, Debug, Default)]
pub struct ExtraCalls {
    pub(super) get_multisample: Option<GetMultisample>,
    point_size: Option<PointSize>,
}

impl ExtraCalls {
    /// `address_of` must be the context's own loader.
    pub fn load(address_of: &dyn Fn(&CStr) -> *const c_void) -> Self {
        use std::mem::transmute;
        // A null address becomes `None`.
        unsafe {
            Self {
                get_multisample: transmute::<*const c_void, Option<GetMultisample>>(address_of(c"glGetMultisamplefv")),
                point_size: transmute::<*const c_void, Option<PointSize>>(address_of(c"glPointSize")),
            }
        }
    }

    pub(super) fn set_point_size(&self, size_px: u32) {
        self.point_size.inspect(|set| unsafe { set(size_px as f32) });
    }
}
