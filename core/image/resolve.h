/* From what GL drew to straight-alpha pixels. */
#pragma once

#include "core/image/pixels.h"

#include <stdbool.h>

/* Averages `factor`×`factor` (1 or 2) samples, `premultiplied` or not, into each pixel of `out`,
 * weighted by alpha. Returns whether any sample differs from `cleared`. Runs on the calling thread.
 */
bool vx_resolve(struct vx_pixels samples, unsigned factor, bool premultiplied,
                const uint8_t cleared[4], struct vx_pixels out);

void vx_pixels_fill(struct vx_pixels pixels, const uint8_t rgba[4]);
