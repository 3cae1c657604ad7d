/* What KHR_meshopt_compression adds to the EXT extension, and meshoptimizer 0.18 lacks: version 1
 * of the attribute stream, and the colour filter. See appendices A and B of the extension. */
#pragma once

#include "proto/base/bytes.h"

bool vx_meshopt_is_version_1(struct vx_bytes packed);

/* `stride` is a multiple of 4, from 4 to 256. `packed` is untrusted: false if it is damaged. */
bool vx_meshopt_decode_version_1(struct vx_bytes packed, size_t count, size_t stride, uint8_t *out);

/* From YCoCg to RGBA, in place. `stride` is 4 or 8. */
void vx_meshopt_unfilter_color(uint8_t *elements, size_t count, size_t stride);
