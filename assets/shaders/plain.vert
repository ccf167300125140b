#version 330 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 texture_point;
layout(location = 5) in vec3 color;

uniform mat4 model, view, projection;

out vec3 world_position;
out vec3 world_normal;
out vec2 uv;
out vec3 vertex_color;

void main() {
    vec4 in_world = model * vec4(position, 1.0);
    mat3 turn = transpose(inverse(mat3(model)));
    world_position = in_world.xyz;
    world_normal = normalize(turn * normal);
    uv = texture_point;
    vertex_color = color;
    gl_Position = projection * view * in_world;
}
