//! The real window, under its own Xvfb, driven by xdotool.
#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod common;
use close2gl::Picture;
use common::*;
use std::io::BufRead;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

const SCREEN: [usize; 2] = [1280, 720];
/// No part of the window has the scenes' background colour, so it shows where the pictures are.
const MAGENTA: [u8; 3] = [255, 0, 255];

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

struct Desktop {
    app: Option<Process>,
    _server: Process,
    display: String,
    folder: tempfile::TempDir,
}

/// One picture on the screen.
#[derive(Clone, PartialEq)]
struct Pane {
    center: [usize; 2],
    pixels: Vec<[u8; 3]>,
}

fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let again = |_| look().or_else(|| (std::thread::sleep(Duration::from_millis(100)), None).1);
    (0..600).find_map(again).unwrap_or_else(|| panic!("never saw {what}"))
}

impl Desktop {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-noreset",
            "-nocursor",
            "-screen",
            "0",
            "1280x720x24",
            "-fbdir",
            text(folder.path()),
        ]);
        let mut server =
            Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("these tests need Xvfb"));
        let number = std::io::BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { app: None, _server: server, display: format!(":{number}"), folder }
    }

    fn command(&self) -> Command {
        let mut command = program();
        command
            .env("DISPLAY", &self.display)
            .env("XDG_DATA_HOME", self.folder.path())
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .current_dir(self.folder.path());
        command
    }

    fn start(&mut self, arguments: &[&str]) {
        self.app =
            Some(Process(self.command().args(["--set", "render.background=[1,0,1]"]).args(arguments).spawn().unwrap()));
        self.xdotool("search --sync --onlyvisible --name close2gl windowfocus --sync");
    }

    fn xdotool(&self, actions: &str) {
        let status = Command::new("xdotool")
            .env("DISPLAY", &self.display)
            .args(actions.split(' '))
            .stdout(Stdio::null())
            .status();
        assert!(status.expect("these tests need xdotool").success(), "{actions}");
    }

    /// The pictures, from left to right. Xvfb keeps its screen in a file that ends with the pixels, as BGRX.
    fn panes(&self) -> Vec<Pane> {
        let bytes = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let pixels = bytes[bytes.len() - 4 * SCREEN[0] * SCREEN[1]..].as_chunks().0;
        let at = |x: usize, y: usize| {
            let [blue, green, red, _] = pixels[y * SCREEN[0] + x];
            [red, green, blue]
        };
        let rows: Vec<usize> = (0..SCREEN[1]).filter(|&y| (0..SCREEN[0]).any(|x| at(x, y) == MAGENTA)).collect();
        let (Some(&top), Some(&bottom)) = (rows.first(), rows.last()) else { return Vec::new() };
        let columns: Vec<usize> = (0..SCREEN[0]).filter(|&x| at(x, top) == MAGENTA).collect();
        let pane = |run: &[usize]| Pane {
            center: [run[run.len() / 2], (top + bottom) / 2],
            pixels: (top..=bottom).flat_map(|y| run.iter().map(move |&x| at(x, y))).collect(),
        };
        columns.chunk_by(|a, b| a + 1 == *b).map(pane).collect()
    }

    /// The pictures, if there are two that agree and differ from `before`.
    fn new_pair(&self, before: &[Pane]) -> Option<Vec<Pane>> {
        let differing = |a: &Pane, b: &Pane| {
            a.pixels
                .iter()
                .zip(&b.pixels)
                .filter(|(a, b)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 4))
                .count()
        };
        let panes = self.panes();
        let are_alike =
            panes.len() == 2 && panes[0].pixels.len() == panes[1].pixels.len() && differing(&panes[0], &panes[1]) < 100;
        (are_alike && before.iter().zip(&panes).all(|(old, new)| differing(old, new) > 2000)).then_some(panes)
    }

    fn wait_for_pair(&self) -> Vec<Pane> {
        wait_for("two pictures that agree", || self.new_pair(&[]))
    }
}

#[test]
fn the_mouse_and_keys_change_both_pictures_a_toggle_hides_one_and_an_export_decodes() {
    let mut desktop = Desktop::new();
    desktop.start(&["knot", "--set", "render.srgb=true"]);
    let mut panes = desktop.wait_for_pair();
    let gestures = [
        (0, "mousedown 1 sleep 0.2 mousemove_relative 40 10 sleep 0.2 mousemove_relative 40 10 sleep 0.2 mouseup 1"),
        (1, "mousedown 2 sleep 0.2 mousemove_relative 10 0 sleep 0.2 mousemove_relative 10 0 sleep 0.2 mouseup 2"),
        (1, "click --repeat 4 5"),
        (0, "mousedown 3 sleep 0.2 keydown s sleep 0.4 keyup s sleep 0.2 mouseup 3"),
    ];
    for (pane, gesture) in gestures {
        let [x, y] = panes[pane].center;
        // On a busy machine a whole gesture can fall within one frame and be lost, so it is tried again.
        let attempt = |_| {
            desktop.xdotool(&format!("mousemove {x} {y} sleep 0.2 {gesture} sleep 1"));
            desktop.new_pair(&panes)
        };
        panes = (0..10).find_map(attempt).unwrap_or_else(|| panic!("{gesture} did not change both pictures"));
    }

    desktop.xdotool("key ctrl+e");
    wait_for("the dialog, which dims the pictures", || desktop.panes().is_empty().then_some(()));
    desktop.xdotool("sleep 1 key ctrl+a sleep 0.3 type both");
    desktop.xdotool("sleep 0.5 key Return");
    let exported = wait_for("the export", || Picture::open(desktop.folder.path().join("both.png")).ok());
    assert!(exported.size().width() > 900 && exported.rgb(3, exported.size().height() - 3) == Some(MAGENTA));

    desktop.wait_for_pair();
    desktop.xdotool("key 1");
    wait_for("one picture", || (desktop.panes().len() == 1).then_some(()));
    desktop.xdotool("key ctrl+q");
    assert!(wait_for("the exit", || desktop.app.as_mut().unwrap().0.try_wait().unwrap()).success());
    desktop.start(&["knot"]);
    wait_for("the remembered layout", || {
        desktop.panes().first().filter(|pane| pane.center[0] > 700 && pane.center[0] < 900).map(drop)
    });
}

#[test]
fn another_program_can_paste_the_copied_pictures_and_its_text_can_be_pasted() {
    let mut desktop = Desktop::new();
    desktop.start(&["cube"]);
    desktop.wait_for_pair();
    let xclip = |arguments: &[&str]| {
        let mut command = Command::new("xclip");
        command
            .env("DISPLAY", &desktop.display)
            .args(["-selection", "clipboard"])
            .args(arguments)
            .stderr(Stdio::null());
        command
    };
    let pasted = desktop.folder.path().join("pasted.png");
    let picture = wait_for("a picture on the clipboard", || {
        desktop.xdotool("key ctrl+c sleep 0.5");
        std::fs::write(&pasted, xclip(&["-o", "-t", "image/png"]).output().expect("these tests need xclip").stdout)
            .unwrap();
        Picture::open(&pasted).ok()
    });
    assert!(picture.size().width() > 900 && picture.rgb(3, picture.size().height() - 3) == Some(MAGENTA));

    let name = desktop.folder.path().join("name.txt");
    std::fs::write(&name, "from-the-clipboard").unwrap();
    let _owner = Process(xclip(&["-quiet", text(&name)]).stdout(Stdio::null()).spawn().unwrap());
    desktop.xdotool("key ctrl+e");
    wait_for("the dialog, which dims the pictures", || desktop.panes().is_empty().then_some(()));
    desktop.xdotool("sleep 1 key ctrl+a sleep 0.3 key ctrl+v sleep 0.7 key Return");
    wait_for("the export", || Picture::open(desktop.folder.path().join("from-the-clipboard.png")).ok());
}

#[test]
fn the_first_window_fits_a_screen_that_is_scaled_up() {
    let mut desktop = Desktop::new();
    desktop.app = Some(Process(desktop.command().env("WINIT_X11_SCALE_FACTOR", "1.25").spawn().unwrap()));
    wait_for("a window that fits", || {
        let mut search = Command::new("xdotool");
        search.env("DISPLAY", &desktop.display).args(["search", "--name", "close2gl", "getwindowgeometry", "--shell"]);
        let geometry = String::from_utf8(search.output().unwrap().stdout).unwrap();
        let side = |key: &str| geometry.lines().find_map(|line| line.strip_prefix(key)?.parse::<usize>().ok());
        ((1000..=SCREEN[0]).contains(&side("WIDTH=")?) && side("HEIGHT=")? <= SCREEN[1]).then_some(())
    });
}

#[test]
fn a_saved_shader_changes_only_opengls_picture() {
    let mut desktop = Desktop::new();
    desktop.start(&["knot", "--shaders", "mine"]);
    let before = desktop.wait_for_pair();
    let path = desktop.folder.path().join("mine/mesh.frag");
    std::fs::write(
        &path,
        std::fs::read_to_string(&path).unwrap().replace("write_color(color)", "write_color(vec3(0, 1, 0))"),
    )
    .unwrap();
    let after = wait_for("a green knot", || {
        Some(desktop.panes()).filter(|panes| panes.len() == 2 && panes[0].pixels.contains(&[0, 255, 0]))
    });
    assert!(before[1].pixels.iter().any(|&pixel| pixel != MAGENTA) && !after[1].pixels.contains(&[0, 255, 0]));
}

#[test]
fn a_screenshot_follows_the_scale_factor_and_bad_input_fails_it() {
    let desktop = Desktop::new();
    let shot = Run::of(desktop.command().env("WINIT_X11_SCALE_FACTOR", "1.5").args([
        "cube",
        "--size",
        "800x440",
        "--screenshot",
        "a.png",
    ]));
    let picture = Picture::open(desktop.folder.path().join("a.png")).unwrap();
    assert_eq!((shot.status, picture.size().width(), picture.size().height()), (0, 1200, 660));
    let refused =
        Run::of(desktop.command().args([text(&in_project("tests/inputs/bad-index/a.obj")), "--screenshot", "b.png"]));
    assert!(
        refused.status == 2 && refused.stderr.contains("a.obj:5:") && !desktop.folder.path().join("b.png").exists()
    );
}

#[test]
fn damaged_stored_settings_do_not_stop_the_window() {
    let mut desktop = Desktop::new();
    std::fs::create_dir(desktop.folder.path().join("close2gl")).unwrap();
    std::fs::write(
        desktop.folder.path().join("close2gl/app.ron"),
        r#"{"window": "(inner_size_p", "egui": "((((", "preferences": "[1"}"#,
    )
    .unwrap();
    desktop.start(&["cube"]);
    assert!(desktop.wait_for_pair()[0].pixels.iter().any(|&pixel| pixel != MAGENTA));
}

/// The path that Windows and macOS take.
#[test]
fn without_egl_a_hidden_window_gives_the_command_line_opengl() {
    let desktop = Desktop::new();
    let compared =
        Run::of(desktop.command().env("__EGL_VENDOR_LIBRARY_FILENAMES", "none.json").args(["compare", "cube"]));
    assert_eq!(compared.status, 0, "{}", compared.stderr);
}
