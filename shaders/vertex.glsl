// From a vertex of the model to the varyings: the twin of src/cpu/textbook/vertex.rs.
// mesh.vert calls it for a mesh's own vertices, displace.tese for those that tessellation makes.

#include "lighting.glsl"

out Varyings {
#include "varyings.glsl"
} v;

uniform float point_size;

void shade_vertex(vec3 position, vec3 normal, vec2 uv, vec3 color, vec4 tangent, vec3 offset) {
    v.position = (world_from_model * vec4(position, 1.0)).xyz + offset;
    gl_Position = clip_from_world * vec4(v.position, 1.0);
    gl_PointSize = point_size;
    v.normal = unit(normal_matrix * normal);
    v.color = HAS_VERTEX_COLORS ? color : vec3(1.0);
    v.uv = uv * material.uv_scale * (1.0 - uv_inset) + UV_INSET_TARGET * uv_inset;
    v.tangent = vec4(unit(mat3(world_from_model) * tangent.xyz), tangent.w * handedness);
    v.gloss = v.snow = vec3(0.0);

    if (SHADING == GOURAUD && !TWO_SIDED) {
        SurfaceColors colors = surface_colors(illuminate(v.position, v.normal, material.shininess));
        v.color *= colors.lit;
        v.gloss = colors.gloss;
        v.snow = colors.snow;
    }
}
