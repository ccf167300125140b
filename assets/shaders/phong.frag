#version 330 core
in vec3 world_position;
in vec3 world_normal;
out vec4 color;

uniform vec3 viewPos;
uniform vec3 toLight = vec3(1.0, 2.0, 2.0);
uniform vec3 paintColor = vec3(0.9, 0.5, 0.2);
uniform float shininess = 32.0;

void main() {
    vec3 n = normalize(world_normal);
    vec3 l = normalize(toLight);
    vec3 v = normalize(viewPos - world_position);
    float diffuse = max(dot(n, l), 0.0);
    float facing = max(dot(reflect(-l, n), v), 0.0);
    float gloss = pow(facing, shininess);
    vec3 lit = paintColor * (0.15 + 0.85 * diffuse);
    color = vec4(lit + 0.5 * gloss, 1.0);
}
