/* The studio light, on a vector of samples. */
#pragma once

#include "core/gl/gpu.h"
#include "core/raster/lanes.h"

/* Opaque colour × shade + gloss, from the studio table, for a normal of any length. */
VX_INLINE ints apply_light(const uint16_t *table, words color, floats x, floats y, floats z)
{
    const float middle = VX_STUDIO_TABLE_SIDE / 2.0f, last = VX_STUDIO_TABLE_SIDE - 1;
    floats scale = middle / (square_root(x * x + y * y + z * z) + (floats)((ints)z & INT32_MAX));
    words light =
        look_up(table, clamp_to_ints(x * scale + middle, last) +
                           clamp_to_ints(y * scale + middle, last) * VX_STUDIO_TABLE_SIDE);
    words shade = (light & 0xff) + (light >> 7 & 1), gloss = light & 0xff00;
    halves both = (halves)(shade | shade << 16);
    halves red_blue = ((halves)(color & 0xff00ff) * both + 128) >> 8;
    halves green = ((halves)(color >> 8 & 0xff) * both + 128) & 0xff00;
    octets shaded = (octets)(red_blue | green);
    octets sum = shaded + (octets)(gloss >> 8 | gloss | gloss << 8);
    return (ints)((words)(sum | (octets)(sum < shaded)) | 0xff000000u);
}
