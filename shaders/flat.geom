#version 330 core
// Only this stage sees the whole triangle. Flat shading needs it for its centroid and face normal. Two-sided
// lighting needs the side that the eye sees: for Gouraud's corners, and for lines and points, whose gl_FrontFacing
// some drivers leave true. Where the polygon mode cannot make points, they are made here.
#include "uniforms.glsl"
#include "effects.glsl"
#include "lighting.glsl"

layout(triangles) in;
#if EMITS_POINTS
layout(points, max_vertices = 3) out;
#else
layout(triangle_strip, max_vertices = 3) out;
#endif

in Varyings {
#include "varyings.glsl"
} corners[];

out Varyings {
#include "varyings.glsl"
} v;

uniform float winding_sign; // -1 when outward faces wind clockwise
uniform float culled_side; // 1 for the front, -1 for the back, 0 for neither

void main() {
#if EMITS_POINTS
    // Only triangles are culled for us.
    float area = determinant(mat3(gl_in[0].gl_Position.xyw, gl_in[1].gl_Position.xyw, gl_in[2].gl_Position.xyw));
    if ((area * front_sign > 0.0 ? 1.0 : -1.0) == culled_side) {
        return;
    }
#endif
    vec3 a = corners[0].position, b = corners[1].position, c = corners[2].position;
    vec3 ccw_normal = cross(unit(b - a), unit(c - a));
    float side = !TWO_SIDED || dot(ccw_normal, direction_to_eye(a)) * front_sign > 0.0 ? 1.0 : -1.0;

    vec3 normal = unit(ccw_normal * winding_sign) * side;
    vec3 color = (corners[0].color + corners[1].color + corners[2].color) / 3.0;
    SurfaceColors colors = surface_colors(illuminate((a + b + c) / 3.0, normal, material.shininess));

    for (int i = 0; i < 3; i++) {
        if (SHADING == GOURAUD) {
            normal = corners[i].normal * side, color = corners[i].color;
            colors = surface_colors(illuminate(corners[i].position, normal, material.shininess));
        }
        gl_Position = gl_in[i].gl_Position;
        gl_PointSize = gl_in[i].gl_PointSize;
        v.uv = corners[i].uv;
        v.position = corners[i].position;
        v.tangent = corners[i].tangent;
        v.alpha = corners[i].alpha;
        v.normal = normal;
        v.color = color * colors.lit;
        v.gloss = colors.gloss;
        v.snow = colors.snow;
        if (SHADING == PHONG) {
            v.normal = corners[i].normal * side, v.tangent *= side, v.color = corners[i].color;
        }
        if (SHADING != FLAT && !TWO_SIDED) {
            v.normal = corners[i].normal, v.color = corners[i].color;
            v.gloss = corners[i].gloss, v.snow = corners[i].snow;
        }
        EmitVertex();
    }
}
