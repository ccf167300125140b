//! Everything that a menu item, a button or a key can ask for. Panels only ask; [`super::execute`] carries it out.

use crate::glsl::Stage;
use crate::scene::{Size, Window};
use eframe::egui::{Button, Key, KeyboardShortcut, Modifiers, Ui};
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    Run(Command),
    /// A built-in scene's name, or a path.
    Open(String),
    /// Something that leaves the scene, once the user has said whether to save it first.
    Leave {
        by: Box<Request>,
        saves: bool,
    },
    AskForPath(Purpose),
    UsePath(Purpose, PathBuf),
    /// Pin the inspector on a pixel of a picture of this size.
    Inspect([u32; 2], Size),
    /// Write what the export dialog has been set to.
    WriteExport(PathBuf),
    /// Write a stage's text to its file.
    SaveShader(Stage),
}

/// What a path is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    OpenFolder,
    SaveScene,
    ExportObj,
    ExportImage,
    StudentImage,
    AddModel,
    Map(MapKind),
    CubeFace,
    Panorama,
    Shader,
    /// A new file for this stage.
    SaveShader(Stage),
    /// For the sampler that was chosen last.
    ShaderImage,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MapKind {
    Texture,
    Shininess,
    Normal,
    Displacement,
}

/// The tools that need a side panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SideTool {
    Inspect,
    Pipeline,
    Diagnose,
    Driver,
}

impl SideTool {
    pub const ALL: [Self; 4] = [Self::Inspect, Self::Pipeline, Self::Diagnose, Self::Driver];

    pub fn label(self) -> &'static str {
        match self {
            Self::Inspect => "Pixel inspector",
            Self::Pipeline => "Inside the pipeline",
            Self::Diagnose => "Diagnose an image",
            Self::Driver => "This driver",
        }
    }
}

/// What has a menu item and a key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Open,
    OpenFolder,
    Save,
    SaveAs,
    ExportImage,
    ExportObj,
    CopyImage,
    Quit,
    Undo,
    Redo,
    ShowGl,
    ShowCpu,
    Wipe,
    ShowDifference,
    ShowOutside,
    Side(SideTool),
    Watch,
    Shader,
    ShowControls,
    ShowLesson,
    ShowStatistics,
    Present,
    FullScreen,
    Spin,
    Wireframe,
    Points,
    Grid,
    Samples,
    Edges,
    Vertices,
    FewerPixels,
    MorePixels,
    Magnify,
    Shrink,
    StepOn,
    StepBack,
    ResetCamera,
    FrameAll,
    NextLesson,
    PreviousLesson,
    Reopen,
    Help,
}

pub struct Entry {
    pub command: Command,
    pub label: &'static str,
    pub shortcut: KeyboardShortcut,
    pub help: &'static str,
}

impl Entry {
    /// Such as `Ctrl+O`, or `[`.
    pub fn keys(&self, ctx: &eframe::egui::Context) -> String {
        let key = self.shortcut.logical_key;
        if self.shortcut.modifiers.is_none() {
            key.symbol_or_name().into()
        } else {
            ctx.format_shortcut(&self.shortcut)
        }
    }
}

const fn entry(command: Command, label: &'static str, modifiers: Modifiers, key: Key, help: &'static str) -> Entry {
    Entry { command, label, shortcut: KeyboardShortcut::new(modifiers, key), help }
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// A shortcut with Shift comes before the same one without, which would otherwise take its key press.
#[rustfmt::skip]
pub const ENTRIES: [Entry; 45] = [
    entry(Command::OpenFolder, "Open folder…", CTRL_SHIFT, Key::O, "Open a folder of scene files as a course; or one of face CSVs, or an exported one."),
    entry(Command::Open, "Open…", CTRL, Key::O, "Open a model, a heightmap or a scene file. You can also drop one on the window."),
    entry(Command::SaveAs, "Save scene as…", CTRL_SHIFT, Key::S, "Write the scene to a new file."),
    entry(Command::Save, "Save scene", CTRL, Key::S, "Write the scene, with its camera and settings, to its file."),
    entry(Command::ExportObj, "Export for students…", CTRL_SHIFT, Key::E, "Write the scene as OBJ, with its textures, matrices and lights."),
    entry(Command::ExportImage, "Export image…", CTRL, Key::E, "Save either picture, both, or the window as a PNG."),
    entry(Command::CopyImage, "Copy image", CTRL, Key::C, "Put the pictures that are showing on the clipboard."),
    entry(Command::Quit, "Quit", CTRL, Key::Q, "Close the window."),
    entry(Command::Redo, "Redo", CTRL_SHIFT, Key::Z, "Make the edit that was undone again."),
    entry(Command::Undo, "Undo", CTRL, Key::Z, "Take back the last edit, or return to the scene before this one."),
    entry(Command::ShowGl, "OpenGL", PLAIN, Key::Num1, "The picture drawn by OpenGL. Hidden, it costs nothing."),
    entry(Command::ShowCpu, "Close2GL", PLAIN, Key::Num2, "The picture drawn by the CPU rasterizer. Hidden, it costs nothing."),
    entry(Command::ShowDifference, "Difference", PLAIN, Key::Num3, "Where the two pictures differ, why, and whether they may."),
    entry(Command::ShowOutside, "Outside view", PLAIN, Key::Num4, "The camera's frustum seen from outside, with culled and clipped triangles marked."),
    entry(Command::Wipe, "Wipe", PLAIN, Key::Num5, "One large picture: OpenGL on the left of a line that you drag, and Close2GL on its right."),
    entry(Command::Side(SideTool::Inspect), "Inspect", PLAIN, Key::I, "Magnify any pixel, and see why it has its colour."),
    entry(Command::Side(SideTool::Pipeline), "Pipeline", PLAIN, Key::L, "Close2GL's buffers, its matrices, and the counts in and out of each stage."),
    entry(Command::Side(SideTool::Diagnose), "Diagnose", PLAIN, Key::G, "Find the mistakes in an image from your own renderer."),
    entry(Command::Side(SideTool::Driver), "Driver", PLAIN, Key::D, "Measure what this OpenGL driver chooses where it is free to, and let Close2GL follow it."),
    entry(Command::Watch, "Watch", PLAIN, Key::T, "Step through Close2GL's frame by triangle, and through the algorithm that fills one."),
    entry(Command::Shader, "Shader", PLAIN, Key::S, "Write GLSL for an object, and see what each line computes for any pixel."),
    entry(Command::ShowControls, "Controls", PLAIN, Key::C, "The scene's controls, at the side."),
    entry(Command::ShowLesson, "Lesson text", PLAIN, Key::N, "The lesson's text, under the pictures."),
    entry(Command::ShowStatistics, "Statistics", PLAIN, Key::M, "Each picture's time and counts."),
    entry(Command::Present, "Presentation mode", PLAIN, Key::F5, "Large text, and the room of the controls for the pictures."),
    entry(Command::FullScreen, "Full screen", PLAIN, Key::F11, "Fill the screen."),
    entry(Command::Spin, "Spin", PLAIN, Key::Space, "Keep circling the target."),
    entry(Command::Wireframe, "Wireframe", PLAIN, Key::W, "Draw only the triangles' edges."),
    entry(Command::Points, "Points", PLAIN, Key::P, "Draw only the triangles' corners."),
    entry(Command::Grid, "Pixel grid", PLAIN, Key::X, "Lines between the pixels, once they are large enough."),
    entry(Command::Samples, "Sample points", PLAIN, Key::O, "The centre of each pixel: the one point of it that is looked at."),
    entry(Command::Edges, "True edges", PLAIN, Key::B, "The triangles' exact edges, over the pixels that stand for them."),
    entry(Command::Vertices, "Drag vertices", PLAIN, Key::V, "Handles on the vertices of each small mesh."),
    entry(Command::FewerPixels, "Fewer pixels", PLAIN, Key::OpenBracket, "Draw both pictures at a lower resolution."),
    entry(Command::MorePixels, "More pixels", PLAIN, Key::CloseBracket, "Draw both pictures at a higher resolution."),
    entry(Command::Shrink, "Magnify less", Modifiers::SHIFT, Key::Z, "Show more of the pictures."),
    entry(Command::Magnify, "Magnify", PLAIN, Key::Z, "Enlarge the pictures' pixels, round the pointer. Shift+drag then moves about in them."),
    entry(Command::StepOn, "Watch: step on", PLAIN, Key::Period, "Take the rasterizer's next step."),
    entry(Command::StepBack, "Watch: step back", PLAIN, Key::Comma, "Take the rasterizer's last step back."),
    entry(Command::ResetCamera, "Reset camera", PLAIN, Key::R, "Return to the camera that the scene opened with."),
    entry(Command::FrameAll, "Frame all", PLAIN, Key::F, "Move the camera, and its near and far planes, to hold the whole scene."),
    entry(Command::NextLesson, "Next lesson", PLAIN, Key::PageDown, "Open the next lesson."),
    entry(Command::PreviousLesson, "Previous lesson", PLAIN, Key::PageUp, "Open the lesson before this one."),
    entry(Command::Reopen, "Start again", PLAIN, Key::Home, "Open this scene or lesson again, as it is in its file."),
    entry(Command::Help, "Mouse and keys", PLAIN, Key::F1, "What the mouse and the keys do."),
];

impl Command {
    /// For a command that shows or hides a part of the view: whether that shows.
    pub fn switch(self, window: &mut Window) -> Option<&mut bool> {
        Some(match self {
            Self::ShowGl => &mut window.opengl,
            Self::ShowCpu => &mut window.close2gl,
            Self::Wipe => &mut window.wipe,
            Self::ShowDifference => &mut window.difference,
            Self::ShowOutside => &mut window.outside,
            Self::ShowControls => &mut window.controls,
            Self::Side(SideTool::Inspect) => &mut window.inspect,
            Self::Side(SideTool::Pipeline) => &mut window.pipeline,
            Self::Side(SideTool::Diagnose) => &mut window.diagnose,
            Self::Side(SideTool::Driver) => &mut window.driver,
            Self::Watch => &mut window.watch,
            Self::Shader => &mut window.shader,
            Self::Spin => &mut window.spin,
            Self::Grid => &mut window.grid,
            Self::Samples => &mut window.samples,
            Self::Edges => &mut window.edges,
            Self::Vertices => &mut window.vertices,
            _ => return None,
        })
    }

    pub fn entry(self) -> &'static Entry {
        ENTRIES.iter().find(|entry| entry.command == self).unwrap_or(&ENTRIES[0])
    }
}

/// What a command's button needs to know.
#[derive(Clone, Copy, Default)]
pub struct Availability {
    pub is_on: bool,
    pub why_not: Option<&'static str>,
}

/// What the panels have asked for in this pass.
pub struct Requests {
    /// In the order of [`ENTRIES`].
    availability: [Availability; ENTRIES.len()],
    pub list: Vec<Request>,
}

impl Requests {
    pub fn new(availability: impl Fn(Command) -> Availability) -> Self {
        Self { availability: ENTRIES.map(|entry| availability(entry.command)), list: Vec::new() }
    }

    pub fn push(&mut self, request: Request) {
        self.list.push(request);
    }

    pub fn button(&mut self, ui: &mut Ui, command: Command, label: &str) {
        let help = format!("{} ({})", command.entry().help, command.entry().keys(ui.ctx()));
        self.widget(ui, command, Button::new(label), &help);
    }

    pub fn widget(&mut self, ui: &mut Ui, command: Command, button: Button, help: &str) {
        let index = ENTRIES.iter().position(|entry| entry.command == command);
        let Availability { is_on, why_not } = index.map(|index| self.availability[index]).unwrap_or_default();
        let button = ui.add_enabled(why_not.is_none(), button.selected(is_on));
        if button
            .on_hover_text(super::desktop::words(ui.ctx(), help))
            .on_disabled_hover_text(why_not.unwrap_or_default())
            .clicked()
        {
            self.push(Request::Run(command));
        }
    }
}
