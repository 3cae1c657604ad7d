/* The sRGB transfer curve (IEC 61966-2-1), on values from 0 to 1. */
#pragma once

#include <math.h>
#include <stdint.h>

static inline float vx_srgb_to_linear(float value)
{
    return value <= 0.04045f ? value / 12.92f : powf((value + 0.055f) / 1.055f, 2.4f);
}

/* One channel of a colour that is packed with red in its low byte. */
static inline float vx_linear_channel(uint32_t color, int channel)
{
    return vx_srgb_to_linear((float)(color >> 8 * channel & 0xff) / 255);
}

static inline float vx_linear_to_srgb(float value)
{
    return value <= 0.0031308f ? value * 12.92f : 1.055f * powf(value, 1 / 2.4f) - 0.055f;
}
