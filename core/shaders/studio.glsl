// The light for plain meshes. It is fixed to the camera, so every view is lit alike, and placed so
// that the three faces of a box clearly differ from the default and isometric angles.
//
// It works on sRGB values directly: their curve is close to a power, which a product survives.
// A pixel is colour * shade + gloss. Both depend on the normal alone, so that the CPU's
// rasteriser can look them up in a table drawn from this function.

const vec3 KEY_LIGHT = vec3(-0.48, 0.5, 0.721);
const vec3 FILL_LIGHT = vec3(0.86, 0.05, 0.508);

vec2 studio_shade_and_gloss(vec3 normal)
{
    normal.z = abs(normal.z);
    float key = dot(normal, KEY_LIGHT);
    // A soft knee in place of max(key, 0) keeps curved surfaces free of a visible terminator.
    key = 0.5 * (key + sqrt(key * key + 0.04));
    float fill = max(dot(normal, FILL_LIGHT), 0.0);
    float shade = 0.39 + 0.05 * normal.y + 0.62 * key + 0.17 * fill * fill;

    // Blinn's half-vector highlight, to the 32nd power, and a broad sheen for dark colours.
    float highlight = max(dot(normal, normalize(KEY_LIGHT + vec3(0.0, 0.0, 1.0))), 0.0);
    highlight *= highlight;
    highlight *= highlight;
    float sheen = highlight;
    highlight *= highlight;
    highlight *= highlight;
    highlight *= highlight;
    return vec2(min(shade, 1.0), 0.11 * highlight + 0.035 * sheen);
}
