#version 330 core
in vec3 world_normal;
out vec4 color;

void main() {
    vec3 n = normalize(world_normal);
    color = vec4(n * 0.5 + 0.5, 1.0);
}
