#!/bin/sh
# Installs what the tests need, where it is missing, and runs them. Arguments go to the test programs.
set -eu
cd "$(dirname "$0")/.."

# A software OpenGL, a screen without a monitor, a hand for the mouse and the clipboard, a reference GLSL compiler,
# Python for the assignment's starter, and the libraries that the window loads.
packages="build-essential libegl1 libegl-mesa0 libgl1 libglx-mesa0 libgl1-mesa-dri xvfb xdotool xkb-data glslang-tools
          xclip python3 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0"
if command -v apt-get >/dev/null; then
    missing=$(for package in $packages; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || echo "$package"
    done)
    if [ -n "$missing" ]; then
        as_root=$([ "$(id -u)" = 0 ] || echo sudo)
        $as_root apt-get update -q
        # shellcheck disable=SC2086
        $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -q -y --no-install-recommends $missing
    fi
elif [ "$(uname)" = Linux ] && ! { command -v Xvfb && command -v xdotool && command -v glslangValidator; } >/dev/null; then
    echo "Install Mesa, Xvfb, xdotool, xclip, glslang and Python with this system's package manager first." >&2
    exit 1
fi

cargo test --release --locked -- "$@"
if [ -d ../shared/conformance ]; then
    cargo test --release --locked --test conformance --test drivers -- --ignored "$@"
else
    echo "There is no ../shared, so the reference images were not checked."
fi
