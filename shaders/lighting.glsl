// The Phong and Blinn lighting models, in world space: the twin of src/cpu/textbook/lighting.rs.

// The light that arrives at a point, before the material colours it.
struct Illumination {
    vec3 diffuse;
    vec3 specular;
};

struct SurfaceColors {
    vec3 lit;
    vec3 gloss;
    vec3 snow;
};

vec3 direction_to_eye(vec3 position) {
    return ORTHOGRAPHIC ? fixed_to_eye : unit(eye - position);
}

bool is_point_light(int i) {
    return (POINT_LIGHTS >> i & 1) != 0;
}

vec3 direction_to_light(int i, vec3 position) {
    return is_point_light(i) ? unit(lights[i].place - position) : lights[i].place;
}

vec3 mirrored(vec3 away, vec3 normal) {
    return reflect(-away, normal);
}

float diffuse_share(vec3 normal, vec3 to_light) {
    return max(dot(normal, to_light), 0.0);
}

float specular_share(vec3 normal, vec3 to_light, vec3 to_eye, float shininess) {
    float cosine = SPECULAR == PHONG ? dot(mirrored(to_light, normal), to_eye)
                 : SPECULAR == BLINN ? dot(normal, unit(to_light + to_eye))
                 : 0.0;
    return dot(normal, to_light) > 0.0 && cosine > 0.0 ? pow(cosine, shininess) : 0.0;
}

#include "shadow.glsl"

Illumination illuminate(vec3 position, vec3 normal, float shininess) {
    vec3 to_eye = direction_to_eye(position);
    Illumination sum = Illumination(vec3(0.0), vec3(0.0));
    for (int i = 0; i < LIGHT_COUNT; i++) {
        vec3 to_light = direction_to_light(i, position);
        vec3 arriving = lights[i].color;
        if (is_point_light(i)) {
            float distance = length(lights[i].place - position);
            arriving /= max(dot(lights[i].attenuation, vec3(1.0, distance, distance * distance)), 1.0);
        }
        arriving *= lit_share(i, position, normal, to_light);

        sum.diffuse += arriving * diffuse_share(normal, to_light);
        if (SPECULAR != OFF) {
            sum.specular += arriving * specular_share(normal, to_light, to_eye, shininess);
        }
    }
    return sum;
}

SurfaceColors surface_colors(Illumination light) {
    return SurfaceColors(
        light.diffuse * material.diffuse + ambient_light * material.ambient,
        light.specular * material.specular,
        (light.diffuse + ambient_light) * SNOW_DIFFUSE + light.specular * SNOW_SPECULAR
    );
}
