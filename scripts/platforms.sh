#!/bin/bash
# Checks other systems from a Debian machine: scripts/platforms.sh [macos] [windows] [arm] [wayland] [linux]
# With no argument it checks them all, which takes over an hour on two cores. Screenshots are left in the output.
set -euo pipefail
cd "$(dirname "$0")/.."
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
out=$CARGO_TARGET_DIR/platforms
mkdir -p "$out"

need() {
    dpkg -s "$@" >/dev/null 2>&1 && return
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -q
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -q -y --no-install-recommends "$@"
}

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Runs a command, and fails unless it exits with this status.
expect() {
    local wanted=$1 status=0
    shift
    "$@" || status=$?
    [ "$status" = "$wanted" ] || fail "$* exited with $status, not $wanted"
}

start_screen() {
    need xvfb xdotool imagemagick libgl1 libglx-mesa0 libegl1 libegl-mesa0 libgl1-mesa-dri
    exec {numbers}< <(Xvfb -displayfd 1 -noreset -screen 0 1400x900x24 2>/dev/null)
    trap 'kill $(jobs -p) '$!' 2>/dev/null; true' EXIT
    read -r number <&"$numbers"
    export DISPLAY=:$number
}

# A window in which both renderers have drawn has thousands of colours.
expect_picture() {
    [ "$(identify -format %k "$1")" -gt 2000 ] || fail "$1 shows no scene"
}

# Builds a target's archive as a release does, and unpacks it into a new folder with an awkward name.
unpacked() {
    local archive folder="$out/$1 é 図"
    archive=$(scripts/cross.sh "$1" scripts/package.py "$out" "$1")
    (cd "$out" && sha256sum --check --quiet "$archive.sha256")
    rm -rf "$folder"
    mkdir "$folder"
    if [[ $archive = *.zip ]]; then python3 -m zipfile -e "$archive" "$folder"; else tar -xf "$archive" -C "$folder"; fi
    echo "$folder"/*
}

macos() {
    for target in aarch64-apple-darwin x86_64-apple-darwin; do
        scripts/cross.sh $target cargo check --locked --target $target
    done
    scripts/cross.sh aarch64-apple-darwin cargo clippy --locked --all-targets --target aarch64-apple-darwin -- -D warnings
}

windows() {
    local target=x86_64-pc-windows-gnu folder
    need gcc-mingw-w64-x86-64 wine wine64
    start_screen
    export WINEPREFIX=$out/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml=" LANG=C.UTF-8
    wineboot --init 2>/dev/null
    # Wine 8 lacks the library that Rust takes random numbers from.
    local random=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -f "$random" ] || x86_64-w64-mingw32-gcc -shared -x c -o "$random" - -ladvapi32 <<<'
        char SystemFunction036(void *, unsigned long);
        __declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count); }'

    folder=$(unpacked $target)
    CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine scripts/cross.sh $target \
        cargo test --release --locked --target $target --features windows-archive --test cli --test inputs --test shaders

    cd "$folder"
    x86_64-w64-mingw32-objdump -p close2gl.exe >headers.txt
    for words in "Windows GUI" NvOptimusEnablement AmdPowerXpressRequestHighPerformance; do
        grep -q "$words" headers.txt || fail "close2gl.exe lacks $words"
    done
    for scene in knot garden floor die displacement toon; do
        expect 0 wine cmd /c close2gl compare $scene
    done
    expect 1 wine cmd /c close2gl compare knot --set cpu.mistakes=upside-down
    printf 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n' >"modèle 図.obj"
    expect 0 wine close2gl.com render "modèle 図.obj" -o "ausgabe ü.png"
    [ -s "ausgabe ü.png" ] || fail "no image was written"

    # A scene leads to a share only once the user has opened a file there.
    mkdir -p "$WINEPREFIX/dosdevices/unc/lab/models"
    cp "modèle 図.obj" "$WINEPREFIX/dosdevices/unc/lab/models/a.obj"
    rm -f "$WINEPREFIX"/drive_c/users/*/AppData/Roaming/close2gl/shares.txt
    printf '[[objects]]\nmesh = "//lab/models/a.obj"\n' >shared.toml
    expect 2 wine close2gl.com render shared.toml -o a.png
    expect 0 wine close2gl.com render '\\lab\models\a.obj' -o a.png
    expect 0 wine close2gl.com render shared.toml -o a.png

    expect 0 wine close2gl.exe garden --size 1280x720 --screenshot window.png
    cp window.png "$out/windows.png"
    expect_picture window.png
    # `start` launches as a double click does, with no console.
    wine start /unix "$PWD/close2gl.exe" no-such-scene
    timeout 60 xdotool search --sync --onlyvisible --name "could not start" >/dev/null || fail "no message box"
    sleep 1
    import -window root "$out/windows-failure.png"
    wineserver -k
}

arm() {
    local target=aarch64-unknown-linux-gnu found
    need gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
    # There is no OpenGL for ARM here.
    scripts/cross.sh $target cargo test --locked --target $target --lib -- cpu:: glsl::tests::debugging --skip llvmpipe
    scripts/cross.sh $target cargo build --locked --target $target
    local program=(qemu-aarch64 "$CARGO_TARGET_DIR/$target/debug/close2gl")
    for scene in ../shared/{conformance,conformance-effects,shaders}/*.toml; do
        [ -f "$scene" ] || continue
        found=$("${program[@]}" diagnose "$scene" "${scene%.toml}.png" --json 2>/dev/null | grep -E '"(verdict|differing_percent)"' | tr -d '\n') || true
        echo "$(basename "$scene"): $found"
        [[ $found = *matches* ]] || fail "$scene on ARM"
    done
}

wayland() {
    need weston libwayland-egl1
    cargo build --release --locked
    start_screen
    XDG_RUNTIME_DIR=$(mktemp -d)
    export XDG_RUNTIME_DIR XDG_DATA_HOME=$XDG_RUNTIME_DIR
    weston --backend=x11-backend.so --use-pixman --width=1400 --height=900 --socket=close2gl --log="$out/weston.log" &
    timeout 30 sh -c "until [ -S '$XDG_RUNTIME_DIR/close2gl' ]; do sleep 0.2; done"
    local program=(env -u DISPLAY WAYLAND_DISPLAY=close2gl "$CARGO_TARGET_DIR/release/close2gl" garden --size 1100x620)
    expect 0 "${program[@]}" --screenshot "$out/wayland.png"
    expect_picture "$out/wayland.png"
    # With its title bar.
    "${program[@]}" &
    sleep 6
    import -window root "$out/wayland-desktop.png"
    expect_picture "$out/wayland-desktop.png"
}

linux() {
    need desktop-file-utils
    start_screen
    local folder
    folder=$(unpacked x86_64-unknown-linux-gnu)
    cd "$folder"
    ./install.sh prefix
    desktop-file-validate prefix/share/applications/close2gl.desktop
    expect 0 prefix/bin/close2gl compare garden
    expect 0 prefix/bin/close2gl --size 1280x720 --screenshot "$out/linux.png"
    expect_picture "$out/linux.png"
}

[ $# -gt 0 ] || set -- macos windows arm wayland linux
for system; do
    [[ $system =~ ^(macos|windows|arm|wayland|linux)$ ]] || fail "there is no check called $system"
    ($system)
    echo "PASSED: $system"
done
