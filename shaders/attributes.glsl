// What the mesh stores for each vertex, and the shift of the instance being drawn.
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 color;
layout(location = 4) in vec4 tangent;
layout(location = 5) in vec3 offset;
