//! The words that differ from one desktop to another.

use eframe::egui;
use winit::raw_window_handle::{HasDisplayHandle, RawDisplayHandle};

/// winit hears of no dropped files under Wayland.
#[derive(Clone)]
struct LacksDrops;

pub fn note(ctx: &egui::Context, window: &impl HasDisplayHandle) {
    if window.display_handle().is_ok_and(|display| matches!(display.as_raw(), RawDisplayHandle::Wayland(_))) {
        ctx.data_mut(|data| data.insert_temp(egui::Id::NULL, LacksDrops));
    }
}

/// With Cmd for Ctrl on a Mac, and without any sentence on dropping a file where that does not work.
pub fn words(ctx: &egui::Context, text: &str) -> String {
    let lacks_drops = ctx.data(|data| data.get_temp::<LacksDrops>(egui::Id::NULL)).is_some();
    let kept: String =
        text.split_inclusive(". ").filter(|sentence| !(lacks_drops && sentence.contains("also drop"))).collect();
    if ctx.os().is_mac() { kept.replace("Ctrl", "Cmd") } else { kept }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mac_has_cmd_and_wayland_is_promised_no_drops() {
        let (ctx, text) = (egui::Context::default(), "Press Ctrl+O. You can also drop one here. Then wait.");
        ctx.set_os(egui::os::OperatingSystem::Windows);
        assert_eq!(words(&ctx, text), text);
        ctx.set_os(egui::os::OperatingSystem::Mac);
        ctx.data_mut(|data| data.insert_temp(egui::Id::NULL, LacksDrops));
        assert_eq!(words(&ctx, text), "Press Cmd+O. Then wait.");
    }
}
