// Metallic-roughness shading in linear light, under a neutral studio that is a formula: a wall
// that brightens from floor to ceiling, and round soft boxes. It is fixed to the camera.

const vec3 RIM_LIGHT = vec3(0.25, 0.72, -0.647);
const vec3 FRONT_LIGHT = vec3(0.0, 0.0, 1.0);
const float KEY_RADIANCE = 6.4, FILL_RADIANCE = 2.4, RIM_RADIANCE = 3.6, FRONT_RADIANCE = 0.4;
// Sizes are 1 - cos of the angular radius, which is proportional to solid angle.
const float BOX_SIZE = 0.05, FRONT_SIZE = 0.25;

float wall(float height, float softness)
{
    return 0.22 + 0.12 * height + 0.18 * smoothstep(-softness, softness, height + 0.1);
}

// Stands in for convolution with the GGX lobe: blur widens a box and dims it, keeping its energy.
float soft_box(vec3 direction, vec3 centre, float size, float blur)
{
    float spread = size + blur;
    float offset = (1.0 - dot(direction, centre)) / spread;
    float falloff = 1.0 + offset * offset;
    return 1.273 * size / (spread * falloff * falloff); // 4 / pi makes the profile's area 1
}

float reflected_light(vec3 direction, float roughness)
{
    float alpha = roughness * roughness;
    float blur = 0.7 * alpha * alpha / (0.8 * alpha * alpha + 0.2);
    return wall(direction.y, 0.15 + 1.5 * alpha) +
           KEY_RADIANCE * soft_box(direction, KEY_LIGHT, BOX_SIZE, blur) +
           FILL_RADIANCE * soft_box(direction, FILL_LIGHT, BOX_SIZE, blur) +
           RIM_RADIANCE * soft_box(direction, RIM_LIGHT, BOX_SIZE, blur) +
           FRONT_RADIANCE * soft_box(direction, FRONT_LIGHT, FRONT_SIZE, blur);
}

// Lambert's irradiance over pi, taking each box as a point.
float diffuse_light(vec3 normal)
{
    vec4 facing = max(normal * mat4x3(KEY_LIGHT, FILL_LIGHT, RIM_LIGHT, FRONT_LIGHT), 0.0);
    vec4 power = 2.0 * vec4(BOX_SIZE * vec3(KEY_RADIANCE, FILL_RADIANCE, RIM_RADIANCE),
                            FRONT_SIZE * FRONT_RADIANCE);
    return wall(normal.y, 1.5) + dot(facing, power);
}

// Schlick's Fresnel term, whose rise at grazing angles fades with roughness (Lagarde, "Adopting a
// physically based shading model", 2011). It never passes 1, so no light is made.
vec3 reflectance(vec3 head_on, float facing, float roughness)
{
    float grazing = 1.0 - facing;
    float squared = grazing * grazing;
    return head_on + (max(vec3(1.0 - roughness), head_on) - head_on) * squared * squared * grazing;
}

// Khronos PBR Neutral, from the equations of its specification.
vec3 tone_map(vec3 color)
{
    const float f90 = 0.04, knee = 0.8 - f90, desaturation = 0.15;
    float least = min(color.r, min(color.g, color.b));
    color -= least <= 2.0 * f90 ? least - least * least / (4.0 * f90) : f90;
    float peak = max(max(color.r, color.g), max(color.b, knee));
    float new_peak = 1.0 - (1.0 - knee) * (1.0 - knee) / (peak + 1.0 - 2.0 * knee);
    float kept = 1.0 / (desaturation * (peak - new_peak) + 1.0);
    return mix(vec3(new_peak), color * (new_peak / peak), kept);
}

struct Surface {
    vec3 color, normal, emission;
    float metallic, roughness, occlusion, transmission;
};

// sRGB, with an opacity below 1 for glass.
vec4 shade_physically(Surface surface, vec3 to_eye)
{
    float facing = clamp(dot(surface.normal, to_eye), 0.0, 1.0);
    // A rough lobe leans from the mirror direction towards the normal.
    float lean = surface.roughness * surface.roughness;
    vec3 mirror = normalize(mix(reflect(-to_eye, surface.normal), surface.normal, lean * lean));
    vec3 fresnel =
        reflectance(mix(vec3(0.04), surface.color, surface.metallic), facing, surface.roughness);
    vec3 specular = fresnel * reflected_light(mirror, surface.roughness);
    vec3 diffuse = surface.color * (1.0 - surface.metallic) * (1.0 - fresnel) *
                   diffuse_light(surface.normal);

    // Glass does not refract. It is a tinted veil, denser where it is dark, rough or seen edge on.
    float glass = surface.transmission * (1.0 - surface.metallic);
    float clarity = min(surface.color.r, min(surface.color.g, surface.color.b));
    float edge_on = 1.0 - facing;
    float veil = 0.68 - 0.5 * clarity + 0.25 * surface.roughness + 0.6 * edge_on * edge_on * edge_on;
    float opacity = mix(1.0, min(veil + specular.g, 1.0), glass);

    vec3 light = (diffuse * (1.0 - 0.35 * glass) + specular / opacity) * surface.occlusion;
    return vec4(to_srgb_quickly(tone_map(light + surface.emission)), opacity);
}
