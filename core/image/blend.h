#pragma once

#include <math.h>
#include <stdint.h>

/* Lays a premultiplied colour, with all four values from 0 to 255, over a straight-alpha pixel. */
static inline void vx_blend_over(uint8_t pixel[4], const float color[4])
{
    float kept = pixel[3] / 255.0f * (1 - color[3] / 255);
    float alpha = color[3] / 255 + kept;
    if (alpha < 0.5f / 255)
        return;
    for (int channel = 0; channel < 3; channel++) {
        float value = (color[channel] + pixel[channel] * kept) / alpha;
        pixel[channel] = value < 255 ? (uint8_t)lrintf(value) : 255;
    }
    pixel[3] = (uint8_t)lrintf(alpha * 255);
}
