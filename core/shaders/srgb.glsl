// The sRGB transfer curve (IEC 61966-2-1).

vec3 to_linear(vec3 color)
{
    vec3 curved = pow(max((color + 0.055) / 1.055, 1e-6), vec3(2.4));
    return mix(curved, color / 12.92, lessThanEqual(color, vec3(0.04045)));
}

vec3 to_srgb(vec3 color)
{
    vec3 curved = 1.055 * pow(max(color, 1e-6), vec3(1.0 / 2.4)) - 0.055;
    return mix(curved, color * 12.92, lessThanEqual(color, vec3(0.0031308)));
}

// For every pixel, where pow is too slow: a sum of roots within 0.4/255 of the curve.
vec3 to_srgb_quickly(vec3 color)
{
    vec3 half_power = sqrt(max(color, 0.0)), quarter_power = sqrt(half_power);
    vec3 curved = 0.81940 * half_power + 0.31050 * quarter_power - 0.05072 * color - 0.07961;
    return mix(curved, color * 12.92, lessThanEqual(color, vec3(0.0031308)));
}

// Likewise for every texel: a cubic within 0.002 of the curve.
vec3 to_linear_quickly(vec3 color)
{
    return color * (color * (color * 0.305 + 0.6825) + 0.0125);
}
