#!/bin/sh
# Makes screenshots/ anew from built-in scenes. Run it under `xvfb-run -s "-screen 0 1920x1080x24"`.
# The animation needs xdotool and ImageMagick.
set -eu
cd "$(dirname "$0")/.."
close2gl=${CLOSE2GL:-target/release/close2gl}
[ -n "${CLOSE2GL:-}" ] || cargo build --release --locked
scratch=$(mktemp -d)
export WINIT_X11_SCALE_FACTOR=1 XDG_DATA_HOME="$scratch"

# Out of the way of tooltips. Xvfb puts the pointer back whenever its last client leaves.
xdotool mousemove 1900 1070 sleep 20 &
shot() {
    name=$1
    shift
    $close2gl "$@" --size 1280x720 --screenshot "screenshots/$name.png"
}
shot window garden
shot antialiasing antialiasing
shot shader nan --set window.debug=true
shot inspector lights --show inspect --set 'window.spot=[0.325,0.5]'
shot mistake perspective-correction --show difference --set cpu.mistakes=affine-interpolation
shot outside projection --show outside --set window.space=2.6 --set camera.near=6 --set camera.far=20
shot versus floor --set render.filter=nearest --set window.versus.filter=trilinear --set window.wipe=true

$close2gl sampling --size 1280x720 &
window=$!
trap 'kill $window; rm -r "$scratch"' EXIT
xdotool search --sync --onlyvisible --name close2gl windowmove 0 0 windowfocus --sync sleep 2
number=100
frame() {
    xdotool "$@" sleep 0.4
    number=$((number + 1))
    import -window root -crop 1280x720+0+0 +repage "$scratch/$number.png"
}
frame mousemove 255 152 sleep 0.2 mousedown 1
for step in 1 2 3 4 5 6 7; do frame mousemove $((255 + 22 * step)) $((152 + 5 * step)); done
frame mouseup 1 sleep 0.2 mousemove 715 698 sleep 0.2 click 1
for step in $(seq 11); do frame key period; done
convert -delay 35 "$scratch"/*.png -resize 75% -layers Optimize screenshots/lesson.gif

xdotool key Home sleep 1 mousemove 830 698 sleep 0.2 click 1 sleep 0.5 mousemove 1900 1070 key --repeat 110 --delay 40 period
frame sleep 0.5
cp "$scratch/$number.png" screenshots/watch.png
