// The Phong and Blinn lighting models, in world space: the twin of src/cpu/shade/lighting.rs.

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

vec3 mirrored(vec3 away, vec3 normal) {
    return reflect(-away, normal);
}

Illumination illuminate(vec3 position, vec3 normal, float shininess) {
    vec3 to_eye = direction_to_eye(position);
    Illumination sum = Illumination(vec3(0.0), vec3(0.0));
    for (int i = 0; i < LIGHT_COUNT; i++) {
        vec3 to_light = lights[i].place;
        vec3 arriving = lights[i].color;
        if ((POINT_LIGHTS >> i & 1) != 0) {
            float distance = length(to_light - position);
            to_light = unit(to_light - position);
            arriving /= max(dot(lights[i].attenuation, vec3(1.0, distance, distance * distance)), 1.0);
        }

        float facing = dot(normal, to_light);
        sum.diffuse += arriving * max(facing, 0.0);

        float cosine = SPECULAR == BLINN ? dot(normal, unit(to_light + to_eye)) : dot(mirrored(to_light, normal), to_eye);
        if (SPECULAR != OFF && facing > 0.0 && cosine > 0.0) {
            sum.specular += arriving * pow(cosine, shininess);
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
