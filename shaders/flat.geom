#version 330 core
// Flat shading needs the whole triangle, for its centroid and face normal, and only this stage sees it.
#include "uniforms.glsl"
#include "lighting.glsl"

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in Varyings {
#include "varyings.glsl"
} corners[];

out Varyings {
#include "varyings.glsl"
} v;

uniform float winding_sign; // -1 when outward faces wind clockwise

void main() {
    vec3 a = corners[0].position, b = corners[1].position, c = corners[2].position;
    vec3 normal = unit(cross(unit(b - a), unit(c - a)) * winding_sign);
    vec3 mean_color = (corners[0].color + corners[1].color + corners[2].color) / 3.0;
    SurfaceColors colors = surface_colors(illuminate((a + b + c) / 3.0, normal, material.shininess));

    for (int i = 0; i < 3; i++) {
        gl_Position = gl_in[i].gl_Position;
        gl_PointSize = gl_in[i].gl_PointSize;
        v.uv = corners[i].uv;
        v.position = corners[i].position;
        v.tangent = corners[i].tangent;
        v.normal = normal;
        v.color = mean_color * colors.lit;
        v.gloss = colors.gloss;
        v.snow = colors.snow;
        EmitVertex();
    }
}
