#version 330 core
in vec3 world_position;
in vec3 world_normal;
out vec4 color;

uniform float time;
uniform float stripes = 4.0;
uniform vec3 paintColor = vec3(0.2, 0.6, 1.0);

void main() {
    float wave = fract(world_position.y * stripes - time);
    vec3 paint = wave < 0.5 ? paintColor : vec3(1.0);
    float light = 0.6 + 0.4 * normalize(world_normal).y;
    color = vec4(paint * light, 1.0);
}
