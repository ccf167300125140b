#!/bin/sh
# Runs a command so that its cargo can build for another target: scripts/cross.sh TARGET cargo check --target TARGET
# rustup's target serves where it can be had. Otherwise Debian's compiler builds the standard library from its source.
set -eu
target=$1
shift
if rustup target add "$target" 2>/dev/null; then
    exec "$@"
fi

root=${CARGO_TARGET_DIR:-$PWD/target}/debian-rust
if [ ! -d "$root" ]; then
    draft=$(mktemp -d)
    library=$(apt-cache depends rustc-web | grep -o 'libstd-rust-web-[0-9.]\+' || apt-cache depends libstd-rust-web-dev | grep -o 'libstd-rust-web-[0-9.]\+')
    llvm=$(apt-cache depends "$library" | grep -o 'libllvm[0-9]\+')
    (cd "$draft" && apt-get download -q rustc-web libstd-rust-web-dev rust-web-src rust-web-clippy "$library" "$llvm") >&2
    for package in "$draft"/*.deb; do dpkg -x "$package" "$draft/root"; done
    mkdir -p "$(dirname "$root")"
    mv "$draft/root" "$root"
    rm -r "$draft"
fi
export RUSTC="$root/usr/bin/rustc" PATH="$root/usr/bin:$PATH" RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
export LD_LIBRARY_PATH="$root/usr/lib:$root/usr/lib/x86_64-linux-gnu"

# MinGW programs start and end with two objects that only a packaged standard library brings.
objects=$("$RUSTC" --print sysroot)/lib/rustlib/$target/lib
if [ "$target" = x86_64-pc-windows-gnu ] && [ ! -f "$objects/rsend.o" ]; then
    draft=$(mktemp -d)
    cargo new -q --lib --vcs none "$draft/empty"
    echo '#![no_std]' >"$draft/empty/src/lib.rs"
    CARGO_UNSTABLE_BUILD_STD=core cargo build -q --release --manifest-path "$draft/empty/Cargo.toml" --target "$target" --target-dir "$draft"
    mkdir -p "$objects"
    for name in rsbegin rsend; do
        "$RUSTC" -O --target "$target" --emit obj -L "$draft/$target/release/deps" -o "$objects/$name.o" \
            "$("$RUSTC" --print sysroot)/lib/rustlib/src/rust/library/rtstartup/$name.rs"
    done
    rm -r "$draft"
fi
exec "$@"
