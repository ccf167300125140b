#version 400 core
#include "attributes.glsl"

layout(location = 6) in float alpha;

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
    corner.alpha = alpha;
}
