// What is constant for one draw. Ahead of every shader the program also defines, so that unused code is compiled out:
//   SHADING            PHONG, GOURAUD, FLAT, UNLIT or NORMALS
//   SPECULAR           PHONG, BLINN or OFF
//   LIGHT_COUNT        0 to 8, and POINT_LIGHTS with a bit set for each that has a position
//   true or false      ORTHOGRAPHIC, ENCODE_SRGB, HAS_VERTEX_COLORS, HAS_TEXTURE, HAS_MIP_TINT,
//                      HAS_SHININESS_MAP, HAS_NORMAL_MAP, HAS_REFLECTION, HAS_SNOW

uniform mat4 world_from_model;
uniform mat4 clip_from_world;
uniform mat3 normal_matrix;
uniform float handedness;  // -1 when world_from_model mirrors
uniform float uv_inset;    // keeps lines and points off the boundaries of texels; 0 for solids
uniform vec3 eye;
uniform vec3 fixed_to_eye; // under an orthographic projection
uniform vec3 ambient_light;

struct Light {
    vec3 place;            // a unit direction, or a position
    vec3 color;
    vec3 attenuation;
};
uniform Light lights[8];

struct Material {
    vec3 ambient;
    vec3 diffuse;
    vec3 specular;
    float shininess;
    float reflectivity;
    float normal_strength;
    float snow_altitude;
    vec2 uv_scale;
};
uniform Material material;

// Like normalize(), but zero stays zero.
vec3 unit(vec3 v) {
    return v * inversesqrt(max(dot(v, v), 1e-36));
}
