#version 330 core
layout(location = 0) in vec3 position;
layout(location = 2) in vec2 place;
uniform mat4 model, view, projection;
out Surface { vec3 world; vec2 uv; } surface;
flat out int number;
void main() {
    vec4 corners[2] = vec4[](vec4(position, 1.0), vec4(position * 0.9, 1.0));
    number = gl_VertexID % 2;
    surface.world = (model * corners[number]).xyz;
    surface.uv = place * 2.0;
    gl_Position = projection * view * vec4(surface.world, 1.0) * 1.0;
}
