#!/bin/sh
# Puts the program, its menu entry and its icon under ~/.local, or under the folder that is given.
set -eu
prefix=$(realpath -m "${1:-$HOME/.local}")
cd "$(dirname "$0")"
install -D close2gl "$prefix/bin/close2gl"
install -D -m 644 close2gl.png "$prefix/share/icons/hicolor/256x256/apps/close2gl.png"
mkdir -p "$prefix/share/applications"
# A desktop's PATH may lack the folder.
sed "s|^Exec=close2gl|Exec=\"$prefix/bin/close2gl\"|" close2gl.desktop >"$prefix/share/applications/close2gl.desktop"
echo "Installed $prefix/bin/close2gl"
