// The built-in vertex shader. Locations are enum vx_semantic.
layout(location = 0) in vec4 a_position;
layout(location = 1) in vec3 a_normal;
layout(location = 2) in vec4 a_color;
layout(location = 3) in vec2 a_uv;
layout(location = 4) in vec2 a_uv1;
layout(location = 5) in vec3 a_translation;
layout(location = 6) in vec3 a_scale;
layout(location = 7) in vec4 a_rotation;

// Subtracted before any matrix, so that a mesh far from its origin keeps its precision.
uniform vec3 u_origin;
uniform mat4 u_to_clip, u_to_view;
uniform mat3 u_normal_to_view;
uniform bool u_uses_w;
uniform int u_scale_components;
uniform int u_color_conversion; // 1: to linear; -1: to sRGB
uniform float u_point_size;

out vec3 v_position, v_normal;
out vec4 v_color, v_uvs;

vec3 rotate(vec4 q, vec3 v)
{
    return v + 2.0 / max(dot(q, q), 1e-30) * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

void main()
{
    vec4 position = vec4(a_position.xyz, u_uses_w ? a_position.w : 1.0);
    vec3 normal = a_normal;
#if POSED
    vec3 scale = u_scale_components == 1   ? a_scale.xxx
                 : u_scale_components == 2 ? vec3(a_scale.xy, 1.0)
                                           : a_scale;
    position.xyz = rotate(a_rotation, position.xyz * scale) + a_translation * position.w;
    normal = rotate(a_rotation, normal * scale.yzx * scale.zxy);
#endif
    position.xyz -= u_origin;
    gl_Position = u_to_clip * position;
#if POINTS
    gl_PointSize = u_point_size;
#endif
    v_position = (u_to_view * position).xyz;
    v_normal = u_normal_to_view * normal;
    v_normal *= inversesqrt(max(dot(v_normal, v_normal), 1e-30));
    v_uvs = vec4(a_uv, a_uv1);
    v_color = a_color;
    if (u_color_conversion > 0)
        v_color.rgb = to_linear(a_color.rgb);
    else if (u_color_conversion < 0)
        v_color.rgb = to_srgb(a_color.rgb);
}
