//! What a Windows program needs beyond its code. On other systems this does nothing.

use std::env;
use std::path::PathBuf;

/// They are defined in `src/gl/discrete.rs`.
const GPU_SWITCHES: [&str; 2] = ["NvOptimusEnablement", "AmdPowerXpressRequestHighPerformance"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=packaging");
    if env::var("CARGO_CFG_TARGET_OS")? != "windows" {
        return Ok(());
    }
    let scratch = PathBuf::from(env::var("OUT_DIR")?);
    let arguments = if env::var("CARGO_CFG_TARGET_ENV")? == "msvc" {
        GPU_SWITCHES.map(|name| format!("/EXPORT:{name},DATA")).to_vec()
    } else {
        let list = scratch.join("exports.def");
        std::fs::write(&list, format!("EXPORTS\n{} DATA\n", GPU_SWITCHES.join(" DATA\n")))?;
        vec![list.display().to_string()]
    };
    arguments.iter().for_each(|argument| println!("cargo::rustc-link-arg-bin=close2gl={argument}"));

    #[cfg(feature = "windows-archive")]
    {
        // An icon file with one entry: a PNG of 256×256 pixels, which follows these 22 bytes.
        let (png, icon) = (std::fs::read("packaging/close2gl.png")?, scratch.join("close2gl.ico"));
        let head: [&[u8]; 3] =
            [&[0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0, 32, 0], &(png.len() as u32).to_le_bytes(), &[22, 0, 0, 0]];
        std::fs::write(&icon, [head.concat(), png].concat())?;
        winresource::WindowsResource::new().set_icon(&icon.display().to_string()).compile()?;
    }
    Ok(())
}
