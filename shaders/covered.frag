#version 330 core
// Marks the pixels that a user's shader drew on. Only the alpha is written.

out vec4 color;

void main() {
    color = vec4(1.0);
}
