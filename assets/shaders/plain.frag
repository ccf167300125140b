#version 330 core
out vec4 color;

void main() {
    color = vec4(0.8, 0.8, 0.8, 1.0);
}
