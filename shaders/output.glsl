// The twin of `stored_color` in src/cpu/textbook/framebuffer.rs. Stored alpha marks the pixel as drawn on.

layout(location = 0) out vec4 frag_color;

vec3 srgb_from_linear(vec3 linear) {
    return mix(1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, 12.92 * linear, lessThanEqual(linear, vec3(0.0031308)));
}

void write_color(vec3 color) {
    // Storing it would clamp it too, but softpipe blends over what it has not stored yet.
    color = clamp(color, 0.0, 1.0);
    frag_color = vec4(ENCODE_SRGB ? srgb_from_linear(color) : color, 1.0);
}
