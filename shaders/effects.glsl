// What alpha, two-sided lighting and emission need. Ahead of every shader the program also defines:
//   ALPHA_MODE         ALPHA_OPAQUE, ALPHA_MASK or ALPHA_BLEND
//   true or false      HAS_VERTEX_ALPHAS, TWO_SIDED, HAS_EMISSION, HAS_EMISSION_MAP, HAS_GEOMETRY_SHADER

uniform float opacity;
uniform float alpha_cutoff;
uniform vec3 emission;
uniform float front_sign; // -1 when a triangle that faces the eye winds clockwise
