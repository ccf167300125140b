#version 330 core
// One pixel from its samples: the twin of `mean` in src/cpu/textbook/blend.rs. An sRGB texture decodes what is read.
// The program defines MULTISAMPLES and SUPERSAMPLING, of which at least one is 1.
#include "output.glsl"

uniform sampler2DMS multisampled;
uniform sampler2D drawn;

void main() {
    const int count = MULTISAMPLES * SUPERSAMPLING * SUPERSAMPLING;
    ivec2 first = ivec2(gl_FragCoord.xy) * SUPERSAMPLING;
    vec4 sum = vec4(0.0);
    for (int i = 0; i < count; i++) {
        sum += MULTISAMPLES > 1 ? texelFetch(multisampled, first, i)
                                : texelFetch(drawn, first + ivec2(i % SUPERSAMPLING, i / SUPERSAMPLING), 0);
    }
    write_color(sum.rgb / float(count));
    frag_color.a = float(sum.a > 0.0);
}
