//! Whether anybody will read what is printed; and a message box for when nobody will.

/// Joins the console of whatever started the program, since the Windows archive's has none of its own.
#[cfg(windows)]
pub fn is_there() -> bool {
    use std::os::windows::io::AsRawHandle;
    winsafe::AttachConsole(winsafe::PidParent::Parent).is_ok() || !std::io::stderr().as_raw_handle().is_null()
}

/// Finder's programs are started by launchd.
#[cfg(target_os = "macos")]
pub fn is_there() -> bool {
    std::os::unix::process::parent_id() != 1
}

/// A desktop keeps a log of it, and has no message box that can be counted on.
#[cfg(not(any(windows, target_os = "macos")))]
pub fn is_there() -> bool {
    true
}

pub fn show_failure(message: impl std::fmt::Display) {
    let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("close2gl could not start");
    dialog.set_description(message.to_string()).show();
}
