#version 330 core
// One triangle that covers the whole picture, at the far plane.

out vec2 ndc;

void main() {
    ndc = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
    gl_Position = vec4(ndc, 1.0, 1.0);
}
