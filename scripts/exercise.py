#!/usr/bin/env python3
"""Drives the real window on Mesa. Run it under `xvfb-run -s "-screen 0 1920x1080x24"`, after `cargo build --release`.

Usage: scripts/exercise.py frames [LESSON...]   Frames a second while spinning, and whose time it is. Needs perf.
       scripts/exercise.py soak MINUTES         Resident memory after each round of all the lessons.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("CLOSE2GL", ROOT / "target/release/close2gl"))
LESSONS = sorted(path.stem for path in (ROOT / "assets/scenes").glob("*.toml") if "[lesson]" in path.read_text("utf-8"))


def hand(*words: str) -> None:
    subprocess.run(["xdotool", *words], check=True)


@contextmanager
def window(arguments: list[str], folder: str, **environment: str) -> Iterator[subprocess.Popen[bytes]]:
    environment = {**os.environ, "XDG_DATA_HOME": folder, "WINIT_X11_SCALE_FACTOR": "1", **environment}
    with subprocess.Popen([PROGRAM, *arguments], env=environment) as program:
        try:
            hand("search", "--sync", "--onlyvisible", "--name", "close2gl", "windowmove", "0", "0", "windowfocus", "--sync")
            yield program
        finally:
            program.kill()


def frames(lesson: str) -> None:
    seconds = 3
    with tempfile.TemporaryDirectory() as folder:
        # Mesa counts the frames itself, and writes the rate twice a second.
        counter = {"GALLIUM_HUD": "fps", "GALLIUM_HUD_VISIBLE": "false", "GALLIUM_HUD_DUMP_DIR": folder}
        with window([lesson, "--size", "1920x1080", "--set", "window.spin=true"], folder, **counter) as program:
            time.sleep(2)
            record = ["perf", "record", "-q", "-e", "cpu-clock", "-F", "1000", "-o", f"{folder}/perf", "-p", str(program.pid)]
            subprocess.run([*record, "sleep", str(seconds)], check=True)
            hand("key", "ctrl+q")
            program.wait(20)
        rate = statistics.mean(map(float, Path(folder, "fps").read_text().split()[-2 * seconds :]))
        samples = subprocess.check_output(["perf", "script", "-i", f"{folder}/perf", "-F", "tid,ip,dso"], text=True).splitlines()
    own = [int(sample.split()[0]) for sample in samples if sample.endswith((f"/{PROGRAM.name})", "/libm.so.6)"))]
    on_ui = own.count(program.pid)
    ui_ms, workers_ms, rest_ms = (count / seconds / rate for count in (on_ui, len(own) - on_ui, len(samples) - len(own)))
    print(f"{lesson:24}{rate:6.1f} a second. CPU ms a frame: UI {ui_ms:.1f}, workers {workers_ms:.1f}, driver and system {rest_ms:.1f}", flush=True)


def soak(minutes: float) -> None:
    with tempfile.TemporaryDirectory() as folder, window(["projection", "--size", "1280x720"], folder) as program:
        start = time.monotonic()
        while time.monotonic() - start < minutes * 60:
            for turn in ["Next"] * (len(LESSONS) - 1) + ["Prior"] * (len(LESSONS) - 1):
                hand("key", turn, "sleep", "0.8", "key", "space", "3", "mousemove", "400", "200", "sleep", "0.8", "key", "space", "3")
            time.sleep(3)
            status = dict(line.split(":", 1) for line in Path(f"/proc/{program.pid}/status").read_text().splitlines())
            resident_mb = int(status["VmRSS"].split()[0]) / 1024
            print(f"{(time.monotonic() - start) / 60:5.1f} minutes: {resident_mb:.0f} MB, {status['Threads'].strip()} threads", flush=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["frames", *chosen]:
            for name in chosen or LESSONS:
                frames(name)
        case ["soak", length]:
            soak(float(length))
        case _:
            sys.exit(__doc__)
