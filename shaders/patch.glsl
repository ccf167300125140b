// The members of the block that carries a patch's corner, still in the model's space, through tessellation.
    vec3 position;
    vec3 normal;
    vec2 uv;
    vec3 color;
    vec4 tangent;
    vec3 offset;
    float alpha;
