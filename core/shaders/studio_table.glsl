// Tabulates the studio light: one fragment for each normal, in stereographic projection.
#if VERTEX
out vec2 v_normal;

void main()
{
    v_normal = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
    gl_Position = vec4(v_normal, 0.0, 1.0);
}
#else
in vec2 v_normal;
out vec4 o_color;

void main()
{
    vec3 normal = vec3(2.0 * v_normal, 1.0 - dot(v_normal, v_normal));
    o_color = vec4(studio_shade_and_gloss(normalize(normal)), 0.0, 0.0);
}
#endif
