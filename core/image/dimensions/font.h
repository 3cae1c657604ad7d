/* A single-stroke font, like a draughtsman's stencil, for numbers and units of length. Text is
 * Latin-1; characters that it lacks are blank. `height` is that of a digit, in whole pixels. */
#pragma once

#include "core/image/dimensions/strokes.h"

float vx_font_width(const char *text, float height);

/* `corner` is the top left of the first digit, and is moved to whole pixels. */
bool vx_font_paint(struct vx_ctx *ctx, const char *text, float height, struct vx_point corner,
                   const uint8_t rgb[3], struct vx_pixels picture);
