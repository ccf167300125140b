#version 330 core
#include "uniforms.glsl"
#include "attributes.glsl"
#include "vertex.glsl"

void main() {
    shade_vertex(position, normal, uv, color, tangent, offset);
}
