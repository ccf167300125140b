#version 400 core
// Places each vertex that the tessellator made: the twin of src/scene/displace.rs.
#include "uniforms.glsl"
#include "vertex.glsl"

layout(triangles, equal_spacing, ccw) in;

in Corner {
#include "patch.glsl"
} corners[];

uniform sampler2D displacement_map;
uniform float displacement_scale;
uniform float inner_level;
uniform float model_winding_sign;
uniform bool is_gaussian;
uniform bool recomputes_normals;

#define BLEND(member, weights) (corners[0].member * weights.x + corners[1].member * weights.y + corners[2].member * weights.z)

float height(vec2 uv) {
    if (!is_gaussian) {
        return textureLod(displacement_map, uv, 0.0).r;
    }
    vec2 spacing = 1.5 / vec2(textureSize(displacement_map, 0));
    float sum = 0.0;
    for (float y = -1.0; y <= 1.0; y++) {
        for (float x = -1.0; x <= 1.0; x++) {
            sum += (2.0 - abs(x)) * (2.0 - abs(y)) * textureLod(displacement_map, uv + vec2(x, y) * spacing, 0.0).r;
        }
    }
    return sum / 16.0;
}

vec3 displaced(vec3 weights) {
    vec3 normal = unit(BLEND(normal, weights));
    return BLEND(position, weights) + normal * (displacement_scale * height(BLEND(uv, weights) * material.uv_scale));
}

vec3 slope(vec3 weights, vec3 along) {
    float step = 0.5 / inner_level;
    return displaced(weights + along * step) - displaced(weights - along * step);
}

vec3 normal(vec3 weights) {
    if (!recomputes_normals) {
        return unit(BLEND(normal, weights));
    }
    // Central differences to the neighbours half a segment away, along two of the patch's edges.
    vec3 normal = cross(unit(slope(weights, vec3(-1.0, 1.0, 0.0))), unit(slope(weights, vec3(-1.0, 0.0, 1.0))));
    return unit(normal * model_winding_sign);
}

void main() {
    vec3 at = gl_TessCoord;
    shade_vertex(displaced(at), normal(at), BLEND(uv, at), BLEND(color, at), BLEND(tangent, at), corners[0].offset);
    v.alpha = BLEND(alpha, at);
}
