// Reading a shadow map: the twin of src/cpu/textbook/shadow.rs.
// The program defines SHADOWS with a bit set for each light that casts one, and SOFT_SHADOWS for those that filter it.

struct Shadow {
    mat4 projection;       // from the world; for a point light, from the view space of one face of its cube
    int first_layer;
    float resolution;
    float texel_size;      // in the world; for a point light, at a distance of 1
    float bias;
    float slope_bias_texels;
};
uniform Shadow shadows[8];
uniform sampler2DArray shadow_maps;

float shadow_bias(int i, vec3 position, float facing) {
    float texel_size = shadows[i].texel_size * (is_point_light(i) ? distance(lights[i].place, position) : 1.0);
    float slope = min(sqrt(max(1.0 - facing * facing, 0.0)) / max(facing, 1e-6), STEEPEST_SHADOW_SLOPE);
    return shadows[i].bias + shadows[i].slope_bias_texels * texel_size * (slope + 0.5);
}

// x and y in texels, and depth from 0 to 1.
vec3 in_map(int i, vec3 position, out int face) {
    face = 0;
    if (is_point_light(i)) {
        vec3 away = position - lights[i].place, size = abs(away);
        int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
        vec3 turned = axis == 0 ? away.yzx : axis == 1 ? away.zxy : away;
        face = 2 * axis + int(turned.z < 0.0);
        position = vec3(turned.xy, -abs(turned.z));
    }
    vec4 clip = shadows[i].projection * vec4(position, 1.0);
    return (clip.xyz / clip.w * 0.5 + 0.5) * vec3(vec2(shadows[i].resolution), 1.0);
}

bool is_in_map(int i, vec2 texel) {
    return min(texel.x, texel.y) >= 0.0 && max(texel.x, texel.y) < shadows[i].resolution;
}

// From 0 in full shadow to 1 in full light.
float lit_share(int i, vec3 position, vec3 normal, vec3 to_light) {
    if ((SHADOWS >> i & 1) == 0) {
        return 1.0;
    }
    int face, reach = SOFT_SHADOWS >> i & 1;
    vec3 point = in_map(i, position + to_light * shadow_bias(i, position, dot(normal, to_light)), face);
    float lit = 0.0;
    for (int y = -reach; y <= reach; y++) {
        for (int x = -reach; x <= reach; x++) {
            vec2 texel = floor(point.xy) + vec2(x, y);
            ivec3 place = ivec3(clamp(texel, 0.0, shadows[i].resolution - 1.0), shadows[i].first_layer + face);
            lit += float(point.z <= texelFetch(shadow_maps, place, 0).r || !is_in_map(i, texel));
        }
    }
    bool is_outside = !is_in_map(i, point.xy) || point.z < 0.0 || point.z > 1.0;
    return is_outside ? 1.0 : lit / float((2 * reach + 1) * (2 * reach + 1));
}
