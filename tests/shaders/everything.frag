#version 330 core
#define SQUARE(x) ((x) * (x))
#if 1
#define COUNT 3
#endif
in Surface { vec3 world; vec2 uv; } surface;
flat in int number;
struct Material { sampler2D image; float weights[COUNT]; };
uniform Material material;
uniform samplerCube sky;
out vec4 color;
float fold(inout int count, float x) {
    while (x > 0.5) { x /= 2.0; if (++count > 8) break; }
    return x;
}
void main() {
    int count = 0;
    float sum = fold(count, surface.uv.x * 9.0);
    for (int i = 0; i < COUNT; i += 1) sum += material.weights[(i + number) % 3] + SQUARE(SQUARE(0.5));
    switch (count / 2 << 1) { case 0: sum *= 2.0; case 2: break; default: if (sum > 7.0) discard; }
    color = texture(material.image, surface.uv * 1.0, 1.0) + textureLod(material.image, surface.uv + 0.5, 2.0);
    color += texelFetch(material.image, ivec2(1, 2) * 3, 1) + texture(sky, surface.world * 1.0) * textureSize(sky, 0).x;
    color.rg += inverse(mat2(1.0, sum, 0.0, 2.0)) * fwidth(surface.uv);
    gl_FragDepth = gl_FragCoord.z * 1.0;
}
