//! The library's public face. Scenes are edited by the scene file's keys, so that the inner types stay free to change.

use crate::analysis::difference::{self, Comparison, Tolerance};
use crate::error::{Error, Result};
use crate::scene::{LoadedScene, Picture, Size};
use crate::{cpu, gl, import};
use std::path::Path;

/// A scene with its models and images loaded.
pub struct Scene {
    loaded: LoadedScene,
    file_notes: Vec<String>,
    assets: import::Assets,
}

impl Scene {
    /// Opens a built-in scene's name, a scene file, a model, a heightmap or a folder of face CSVs.
    /// Where the input leaves the camera open, it is framed for a picture shaped like `size`.
    pub fn open(input: impl AsRef<Path>, size: Size) -> Result<Self> {
        let mut assets = import::Assets::default();
        let opened =
            import::open(&input.as_ref().to_string_lossy(), &[], &Default::default(), size.aspect(), &mut assets)?;
        check_shaders(&opened.loaded)?;
        Ok(Self { loaded: opened.loaded, file_notes: opened.notes, assets })
    }

    /// Sets a key of the scene file, as `--set` does. After an error the scene is as it was.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let edited = self.assets.load(import::apply_setting(&self.loaded.scene, &format!("{key}={value}"))?)?;
        check_shaders(&edited)?;
        self.loaded = LoadedScene { sample_patterns: self.loaded.sample_patterns, ..edited };
        Ok(())
    }

    /// Writes a scene file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        import::scene_file::write(path.as_ref(), &self.loaded.scene)
    }

    /// What was repaired, guessed or skipped in the files, and any setting that cannot be drawn as it stands.
    pub fn notes(&self) -> Vec<String> {
        let unsupported = self.loaded.world.shader_error().map(|error| error.to_string());
        self.file_notes
            .iter()
            .chain(&self.loaded.world.notes)
            .cloned()
            .chain(self.loaded.warnings())
            .chain(unsupported)
            .collect()
    }

    /// Compares two pictures of this scene by what OpenGL allows: they agree unless pixels differ in a way that no
    /// correct implementation would draw. Their sizes must be equal.
    pub fn compare(&self, a: &Picture, b: &Picture) -> Result<Comparison> {
        check_sizes(a, b)?;
        let judged = difference::compare(&mut cpu::CpuRenderer::default(), &self.loaded, [a, b], &|| false);
        judged.map(|judged| judged.comparison).ok_or_else(|| Error::new("the comparison was stopped"))
    }

    /// Counts every differing pixel as wrong, and allows 0.1% of them: 0.5% with nearest filtering, and 2% for lines,
    /// points and displacement. Close2GL and Mesa's llvmpipe agree even so; most other drivers do not.
    pub fn compare_strictly(&self, a: &Picture, b: &Picture) -> Result<Comparison> {
        check_sizes(a, b).map(|()| difference::compare_strictly(a, b, Tolerance::for_scene(&self.loaded)))
    }
}

/// One that only Close2GL cannot run is left to the notes.
fn check_shaders(loaded: &LoadedScene) -> Result<()> {
    let mut builds = loaded.world.shaders().map(|(_, shader)| &shader.newest);
    builds
        .find_map(|build| build.error().filter(|_| build.problem_kind() != Some(crate::glsl::Kind::Unsupported)))
        .map_or(Ok(()), Err)
}

fn check_sizes(a: &Picture, b: &Picture) -> Result<()> {
    if a.size != b.size {
        return Err(Error::new(format!("a {} picture cannot be compared with a {} one", a.size, b.size)));
    }
    Ok(())
}

impl Picture {
    /// Reads a PNG, JPEG, TGA, BMP, PPM, HDR, WebP or TIFF image.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        import::images::read_picture(path.as_ref())
    }

    /// Writes a PNG, whole or not at all.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<()> {
        import::images::write_png(path.as_ref(), self)
    }
}

/// Close2GL. It needs no display and no OpenGL. Keep it between frames: it remembers what it learned of each mesh.
#[derive(Default)]
pub struct CpuRenderer(cpu::CpuRenderer);

impl CpuRenderer {
    /// Uses every core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws one picture. If its samples would number over 2²⁸, it is drawn without antialiasing.
    pub fn render(&mut self, scene: &Scene, size: Size) -> Picture {
        self.0.render(&scene.loaded, size)
    }
}

/// OpenGL, with a context of its own. A thread can have one at a time.
pub struct GlRenderer(gl::GlRenderer);

impl GlRenderer {
    /// Needs OpenGL 3.3: through EGL, or else behind a hidden window, which only the main thread can open, and once.
    pub fn new() -> Result<Self> {
        gl::GlRenderer::without_window().map(Self)
    }

    /// The driver's name for itself.
    pub fn driver_name(&self) -> &str {
        &self.0.driver.name
    }

    /// Lets Close2GL draw the scene as this driver does: with its places for MSAA's samples, and with no more samples
    /// or anisotropy than it has. Returns what it lacked, if anything.
    pub fn fit(&self, scene: &mut Scene) -> Option<String> {
        let shortfall = self.0.driver.shortfall(&scene.loaded.scene.render);
        self.0.driver.fit(&mut scene.loaded);
        shortfall
    }

    /// Draws one picture, as nearly as the driver can: see [`Self::fit`].
    /// A shader whose loops might not end is first tried on the CPU.
    pub fn render(&mut self, scene: &Scene, size: Size) -> Result<Picture> {
        cpu::user_shader::try_out(&scene.loaded, size, &|| false).transpose()?;
        let picture = self.0.render(&scene.loaded, size)?;
        self.0.user_shader_error().cloned().map_or(Ok(picture), Err)
    }
}
