#!/bin/sh
# Makes screenshots/ anew from built-in scenes. It needs a display: without one, run it under xvfb-run.
set -eu
cd "$(dirname "$0")/.."
cargo build --release --locked
close2gl=target/release/close2gl

$close2gl die --size 1280x720 --screenshot screenshots/window.png
$close2gl shading --size 1280x720 --show inspect --set render.shading=phong --screenshot screenshots/inspector.png
$close2gl perspective-correction --size 1600x720 --show difference --set cpu.mistakes=affine-interpolation \
    --screenshot screenshots/mistake.png
$close2gl culling --size 1600x720 --show outside,pipeline --screenshot screenshots/pipeline.png
