#version 330 core
// The twin of src/cpu/textbook/fragment.rs.
#include "uniforms.glsl"
#include "effects.glsl"
#include "lighting.glsl"
#include "output.glsl"

in Varyings {
#include "varyings.glsl"
} v;

uniform sampler2D color_map;
uniform sampler2D shininess_map;
uniform sampler2D normal_map;
uniform sampler2D emission_map;
uniform samplerCube environment;
uniform sampler2D mip_ruler; // 128 texels a side; every texel of level n holds n / 255
uniform vec3 mip_tints[6];

vec3 surface_normal() {
    vec3 normal = unit(v.normal);
    if (!HAS_NORMAL_MAP) {
        return normal;
    }
    vec3 tangent = v.tangent.xyz;
    vec3 bitangent = cross(normal, tangent) * v.tangent.w;
    vec3 bump = texture(normal_map, v.uv).rgb * 2.0 - 1.0;
    return unit((tangent * bump.x + bitangent * bump.y) * material.normal_strength + normal * bump.z);
}

// GLSL 3.30 cannot ask which level texture() took, so this reads it off a ruler with texels of the same size.
// The ruler ends at level 7, and a second reading goes on from there.
vec3 mip_tint() {
    vec2 size = vec2(textureSize(color_map, 0));
    vec2 on_ruler = v.uv * size / 128.0;
    float level = 255.0 * (texture(mip_ruler, on_ruler).r + texture(mip_ruler, on_ruler / 128.0).r);
    return mip_tints[int(min(level + 0.5, log2(max(size.x, size.y) + 0.5))) % 6];
}

void main() {
    vec4 texel = HAS_TEXTURE ? texture(color_map, v.uv) : vec4(1.0);
    float alpha = opacity * texel.a * (HAS_VERTEX_ALPHAS ? v.alpha : 1.0);

    vec3 tint = SHADING == NORMALS ? vec3(1.0) : texel.rgb;
    if (HAS_MIP_TINT) {
        tint = mix(tint, mip_tint(), 0.5);
    }
    vec3 normal = surface_normal();
    if (TWO_SIDED && !HAS_GEOMETRY_SHADER && !gl_FrontFacing) {
        normal = -normal;
    }

    float shininess = material.shininess;
    vec3 lit = vec3(1.0), gloss = vec3(0.0), snow = vec3(0.0);
    if (SHADING == PHONG) {
        if (HAS_SHININESS_MAP) {
            shininess = mix(1.0, material.shininess, texture(shininess_map, v.uv).r);
        }
        SurfaceColors colors = surface_colors(illuminate(v.position, normal, shininess));
        lit = colors.lit, gloss = colors.gloss, snow = colors.snow;
    } else if (SHADING == GOURAUD || SHADING == FLAT) {
        // The corners were lit, and their vertex colours are already in `lit`.
        lit = v.color, gloss = v.gloss, snow = v.snow;
    } else if (SHADING == UNLIT) {
        lit = material.diffuse, snow = vec3(SNOW_DIFFUSE);
    } else {
        lit = abs(normal);
    }
    if (HAS_VERTEX_COLORS && (SHADING == PHONG || SHADING == UNLIT)) {
        tint *= v.color;
    }
    if (HAS_SNOW && v.position.y > material.snow_altitude) {
        tint = vec3(1.0), lit = snow, gloss = vec3(0.0);
    }

    vec3 color = tint * lit + gloss;
    if (HAS_REFLECTION) {
        vec3 reflected = texture(environment, mirrored(direction_to_eye(v.position), normal)).rgb;
        color = mix(color, reflected, material.reflectivity);
    }
    if (HAS_EMISSION) {
        color += emission * (HAS_EMISSION_MAP ? texture(emission_map, v.uv).rgb : vec3(1.0));
    }
    write_color(color);

    // Last, since after it the neighbours in this pixel's quad could take no derivatives.
    if (ALPHA_MODE == ALPHA_MASK && alpha < alpha_cutoff) {
        discard;
    }
    if (ALPHA_MODE == ALPHA_BLEND) {
        frag_color.a = alpha;
    }
}
