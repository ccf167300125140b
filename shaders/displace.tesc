#version 400 core
// Tells the tessellator how finely to cut each patch, and passes the corners on.

layout(vertices = 3) out;

in Corner {
#include "patch.glsl"
} given[];

out Corner {
#include "patch.glsl"
} passed[];

uniform float inner_level;
uniform float outer_level;

void main() {
    passed[gl_InvocationID].position = given[gl_InvocationID].position;
    passed[gl_InvocationID].normal = given[gl_InvocationID].normal;
    passed[gl_InvocationID].uv = given[gl_InvocationID].uv;
    passed[gl_InvocationID].color = given[gl_InvocationID].color;
    passed[gl_InvocationID].tangent = given[gl_InvocationID].tangent;
    passed[gl_InvocationID].offset = given[gl_InvocationID].offset;
    passed[gl_InvocationID].alpha = given[gl_InvocationID].alpha;

    gl_TessLevelInner[0] = inner_level;
    gl_TessLevelOuter[0] = outer_level;
    gl_TessLevelOuter[1] = outer_level;
    gl_TessLevelOuter[2] = outer_level;
}
