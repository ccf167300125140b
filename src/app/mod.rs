#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Tool {
    A,
}
pub struct Launch {
    pub input: Option<String>,
    pub settings: Vec<String>,
    pub screenshot: Option<std::path::PathBuf>,
    pub size: Option<crate::scene::Size>,
    pub tools: Vec<Tool>,
    pub shaders: Option<std::path::PathBuf>,
}
pub fn run(_: Launch) -> crate::error::Result<()> {
    Ok(())
}
