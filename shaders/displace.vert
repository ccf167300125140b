#version 400 core
#include "attributes.glsl"

out Corner {
#include "patch.glsl"
} corner;

void main() {
    corner.position = position;
    corner.normal = normal;
    corner.uv = uv;
    corner.color = color;
    corner.tangent = tangent;
    corner.offset = offset;
}
