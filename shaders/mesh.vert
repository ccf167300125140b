#version 330 core
#include "uniforms.glsl"
#include "attributes.glsl"
#include "vertex.glsl"

layout(location = 6) in float alpha;

void main() {
    shade_vertex(position, normal, uv, color, tangent, offset);
    v.alpha = alpha;
}
