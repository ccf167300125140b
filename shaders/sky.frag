#version 330 core
// The twin of `sky_color` in src/cpu/textbook/environment.rs.
#include "output.glsl"

in vec2 ndc;

uniform mat3 sky_basis; // right, up and forward
uniform samplerCube environment;

void main() {
    write_color(texture(environment, sky_basis * vec3(ndc, 1.0)).rgb);
}
