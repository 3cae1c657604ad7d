// The built-in fragment shader. It writes sRGB with straight alpha; blending premultiplies.
in vec3 v_position, v_normal;
in vec4 v_color, v_uvs;
out vec4 o_color;

uniform vec4 u_color;
uniform vec2 u_legibility;   // what black gains and what white loses
uniform vec2 u_alpha_rule;   // the least alpha that is kept, and the least that is written
uniform vec4 u_eye;          // w is 0 for an orthographic camera
uniform vec2 u_depth_range;  // nearest and farthest z
uniform vec4 u_surface;      // metallic, roughness, normal scale, occlusion strength
uniform vec4 u_emission;     // and transmission in w

// By enum vx_slot. Each matrix takes both coordinate sets to the slot's own, before its offset.
layout(binding = 0) uniform sampler2D u_color_map;
layout(binding = 1) uniform sampler2D u_metallic_roughness_map;
layout(binding = 2) uniform sampler2D u_normal_map;
layout(binding = 3) uniform sampler2D u_occlusion_map;
layout(binding = 4) uniform sampler2D u_emissive_map;
layout(binding = 5) uniform sampler2D u_opacity_map;
uniform mat4x2 u_uv_matrices[6];
uniform vec2 u_uv_offsets[6];

#define HAS_MAP(slot) ((MAPS >> slot & 1) != 0)
#define UV(slot) (u_uv_matrices[slot] * v_uvs + u_uv_offsets[slot])

// The rasteriser in core/raster does the same.
vec3 legible(vec3 color)
{
    float least = min(color.r, min(color.g, color.b));
    return color * (1.0 - u_legibility.x - u_legibility.y * least * least * least) + u_legibility.x;
}

// Every surface is lit on the side that is seen, whichever way it winds or its normals point.
// `side` is -1 where the given normal had to be turned.
vec3 surface_normal(out float side)
{
#if POINTS
    vec3 face = vec3(0.0, 0.0, 1.0);
#else
    vec3 face = cross(dFdx(v_position), dFdy(v_position));
    face *= inversesqrt(max(dot(face, face), 1e-36));
#endif
    side = 1.0;
#if SMOOTH
    side = dot(v_normal, face) < 0.0 ? -1.0 : 1.0;
    return normalize(v_normal * side + face * 1e-4);
#else
    return face;
#endif
}

#if LIGHTING == PHYSICAL
// The tangent frame comes from derivatives (Schueler, "Normal mapping without precomputed
// tangents", 2006). The map's green points up its picture, which is towards lower v.
vec3 bend_normal(vec3 normal, float side, vec2 uv)
{
    vec3 across_y = cross(dFdy(v_position), normal), across_x = cross(normal, dFdx(v_position));
    vec3 right = across_y * dFdx(uv).x + across_x * dFdy(uv).x;
    vec3 down = across_y * dFdx(uv).y + across_x * dFdy(uv).y;
    right *= inversesqrt(max(dot(right, right), 1e-36));
    down *= inversesqrt(max(dot(down, down), 1e-36));
    vec3 bent = texture(u_normal_map, uv).xyz * 2.0 - 1.0;
    return normalize((right * bent.x - down * bent.y) * u_surface.z * side +
                     normal * max(bent.z, 1e-3));
}

vec4 shade(vec4 color)
{
    float side;
    Surface surface = Surface(legible(color.rgb), surface_normal(side), u_emission.rgb,
                              u_surface.x, u_surface.y, 1.0, u_emission.w);
#if HAS_MAP(1)
    vec3 factors = texture(u_metallic_roughness_map, UV(1)).rgb;
    surface.roughness *= factors.g;
    surface.metallic *= factors.b;
#endif
#if HAS_MAP(2)
    surface.normal = bend_normal(surface.normal, side, UV(2));
#endif
#if HAS_MAP(3)
    surface.occlusion = mix(1.0, texture(u_occlusion_map, UV(3)).r, u_surface.w);
#endif
#if HAS_MAP(4)
    surface.emission *= to_linear_quickly(texture(u_emissive_map, UV(4)).rgb);
#endif
    vec4 shaded = shade_physically(surface, normalize(u_eye.xyz - v_position * u_eye.w));
    return vec4(shaded.rgb, shaded.a * color.a);
}
#else
vec4 shade(vec4 color)
{
    float side;
#if LIGHTING == STUDIO
    vec2 light = studio_shade_and_gloss(surface_normal(side));
    color.rgb = legible(color.rgb) * light.x + light.y;
#elif LIGHTING == NORMALS
    color.rgb = surface_normal(side) * 0.5 + 0.5;
#elif LIGHTING == DEPTH || LIGHTING == FADED
    float depth = (u_depth_range.x - v_position.z) / (u_depth_range.x - u_depth_range.y);
    color.rgb = LIGHTING == DEPTH ? vec3(1.0 - depth) : legible(color.rgb) * (1.1 - 0.6 * depth);
#elif LIGHTING == INK
    color.rgb = dot(color.rgb, vec3(0.3, 0.6, 0.1)) > 0.27 ? color.rgb * 0.22 : color.rgb * 0.4 + 0.6;
#endif
    return color;
}
#endif

void main()
{
    vec4 color = v_color * u_color;
#if HAS_MAP(0)
    vec4 texel = texture(u_color_map, UV(0));
    color *= vec4(LIGHTING == PHYSICAL ? to_linear_quickly(texel.rgb) : texel.rgb, texel.a);
#endif
#if HAS_MAP(5)
    // The last mipmap tells whether there is alpha. Maya means a black map to be solid.
    vec4 mean = textureLod(u_opacity_map, vec2(0.5), 16.0), opacity = texture(u_opacity_map, UV(5));
    color.a *= mean.a < 1.0 ? opacity.a : mean.g > 0.0 ? opacity.g : 1.0;
#endif
    o_color = shade(vec4(color.rgb, max(color.a, u_alpha_rule.y)));
#if MASKED
    if (color.a < u_alpha_rule.x)
        discard;
#endif
#if ROUND
    if (length(gl_PointCoord - 0.5) > 0.5)
        discard;
#endif
}
