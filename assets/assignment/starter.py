"""Reads a step and writes an image. Fill in draw(); README.md has the rules.

Usage: python3 starter.py STEP_FOLDER OUT.ppm
"""

from __future__ import annotations

import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence


@dataclass
class Vertex:
    position: list[float]  # in the world
    color: list[float]
    uv: list[float]
    normal: list[float]


@dataclass
class Image:
    width: int
    height: int
    rows: list[list[Sequence[float]]]  # rows[0] is the top one; a pixel is red, green and blue from 0 to 1


@dataclass
class Triangle:
    corners: list[Vertex]
    material: dict[str, Any]  # as in scene.json
    texture: Image | None


def draw(scene: dict[str, Any], triangles: list[Triangle], image: Image) -> None:
    """Your rasterizer. `scene` is scene.json, and `image` is already cleared to the background."""


def read_ppm(path: Path) -> Image:
    data = path.read_bytes()
    header = re.match(rb"P6\s+(\d+)\s+(\d+)\s+255\s", data)
    if header is None:
        sys.exit(f"{path} is not a binary PPM")
    width, height = int(header[1]), int(header[2])
    values = [byte / 255 for byte in data[header.end() :]]
    pixels: list[Sequence[float]] = [values[at : at + 3] for at in range(0, len(values), 3)]
    return Image(width, height, [pixels[row * width : (row + 1) * width] for row in range(height)])


def write_ppm(path: Path, image: Image) -> None:
    values = (value for row in image.rows for pixel in row for value in pixel)
    data = bytes(round(255 * min(max(value, 0), 1)) for value in values)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"P6\n%d %d\n255\n" % (image.width, image.height) + data)


def read_triangles(folder: Path, scene: dict[str, Any]) -> list[Triangle]:
    vertices: list[Vertex] = []
    triangles: list[Triangle] = []
    material: dict[str, Any] = {}
    texture: Image | None = None
    for line in (folder / "world.obj").read_text().splitlines():
        keyword, *words = line.split() or [""]
        if keyword == "v":
            numbers = [float(word) for word in words]
            vertices.append(Vertex(numbers[:3], numbers[3:] or [1.0, 1.0, 1.0], [], []))
        elif keyword == "vt":
            vertices[-1].uv = [float(word) for word in words]
        elif keyword == "vn":
            vertices[-1].normal = [float(word) for word in words]
        elif keyword == "usemtl":
            material = scene["objects"][int(words[0][1:])]["material"]
            texture = read_ppm((folder / material["texture"]).with_suffix(".ppm")) if material["texture"] else None
        elif keyword == "f":
            triangles.append(Triangle([vertices[int(word.split("/")[0]) - 1] for word in words], material, texture))
    return triangles


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    scene = json.loads((folder / "scene.json").read_text())
    width, height = scene["size"]
    image = Image(width, height, [[tuple(scene["render"]["background"])] * width for _ in range(height)])
    draw(scene, read_triangles(folder, scene), image)
    write_ppm(Path(sys.argv[2]), image)


if __name__ == "__main__":
    main()
