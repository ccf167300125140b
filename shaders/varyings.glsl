// The members of the block that passes from a triangle's corners to its pixels.
    vec2 uv;
    vec3 position;
    vec3 normal;
    vec3 color;
    vec3 gloss;
    vec3 snow;
    vec4 tangent;
    float alpha;
