#!/usr/bin/env python3
"""Builds one system's archive, with the dependencies' licences and a checksum.

Usage: scripts/package.py FOLDER TARGET...   Two Apple targets make one app for both processors.
"""

import hashlib
import json
import plistlib
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
LICENCE_NAME = re.compile(r"licen[cs]e|copying|notice|^(ofl|ufl|hack-regular)\.txt", re.IGNORECASE)


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def licences(packages: list[dict[str, Any]], targets: list[str]) -> str:
    """Each text once, after the crates that it comes with."""
    trees = (cargo("tree", "--target", target, "--edges", "normal", "--prefix", "none") for target in targets)
    linked = {tuple(line.split()[:2]) for tree in trees for line in tree.splitlines()}
    users: dict[str, list[str]] = {}
    for package in packages:
        if (package["name"], f"v{package['version']}") not in linked or package["source"] is None:
            continue
        folder = Path(package["manifest_path"]).parent
        candidates = [*folder.glob("*"), *folder.glob("fonts/*"), *folder.glob("LICENSES/*")]
        files = sorted(path for path in candidates if path.is_file() and LICENCE_NAME.search(path.name))
        absent = "These crates' packages hold no licence file. Their licences are named beside them."
        for text in [path.read_text("utf-8", "replace").strip() for path in files] or [absent]:
            users.setdefault(text, []).append(f"{package['name']} {package['version']} ({package['license']}) {package['repository'] or ''}")
    return "".join("\n".join(["=" * 80, *names, "=" * 80, "", text, "", ""]) for text, names in users.items())


def make_app(app: Path, programs: list[Path], version: str) -> None:
    for folder in ("MacOS", "Resources"):
        (app / "Contents" / folder).mkdir(parents=True)
    subprocess.run(["lipo", "-create", "-output", app / "Contents/MacOS/close2gl", *programs], check=True)
    png = (ROOT / "packaging/close2gl.png").read_bytes()
    icon = b"icns" + (len(png) + 16).to_bytes(4, "big") + b"ic08" + (len(png) + 8).to_bytes(4, "big") + png
    (app / "Contents/Resources/close2gl.icns").write_bytes(icon)
    facts = {
        "CFBundleExecutable": "close2gl",
        "CFBundleIconFile": "close2gl",
        "CFBundleIdentifier": "close2gl",
        "CFBundleName": "close2gl",
        "CFBundlePackageType": "APPL",
        "CFBundleShortVersionString": version,
        "CFBundleVersion": version,
        "NSHighResolutionCapable": True,
    }
    (app / "Contents/Info.plist").write_bytes(plistlib.dumps(facts))
    # Apple's processors run nothing unsigned, and joining the programs has broken the linker's signature.
    subprocess.run(["codesign", "--force", "--sign", "-", app], check=True)


def main(output: Path, targets: list[str]) -> None:
    system = next(name for word, name in [("windows", "windows"), ("apple", "macos"), ("linux", "linux")] if word in targets[0])
    for target in targets:
        cargo("build", "--release", "--target", target, *(["--features", "windows-archive"] if system == "windows" else []))
    metadata = json.loads(cargo("metadata", "--format-version", "1"))
    version = next(package["version"] for package in metadata["packages"] if package["source"] is None)
    built = [Path(metadata["target_directory"]) / target / "release" for target in targets]
    name = f"close2gl-{version}-{system}-{'universal' if len(targets) > 1 else targets[0].split('-')[0]}"

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / name
        for part in ("docs", "screenshots"):
            shutil.copytree(ROOT / part, folder / part)
        files = [ROOT / "README.md", ROOT / "LICENSE-MIT", ROOT / "LICENSE-APACHE"]
        if system == "windows":
            files.append(built[0] / "close2gl.exe")
            shutil.copy(built[0] / "close2gl-console.exe", folder / "close2gl.com")
        elif system == "macos":
            make_app(folder / "close2gl.app", [one / "close2gl" for one in built], version)
        else:
            files += [built[0] / "close2gl", *(ROOT / "packaging" / one for one in ("close2gl.desktop", "close2gl.png", "install.sh"))]
        for file in files:
            shutil.copy(file, folder)
        (folder / "THIRD-PARTY-LICENSES.txt").write_text(licences(metadata["packages"], targets), "utf-8")
        archive = Path(shutil.make_archive(str(output.resolve() / name), "zip" if system == "windows" else "gztar", scratch, name))
    checksum = f"{hashlib.sha256(archive.read_bytes()).hexdigest()}  {archive.name}\n"
    archive.with_name(f"{archive.name}.sha256").write_bytes(checksum.encode())
    print(archive)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
