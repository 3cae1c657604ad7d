/* Looking at pictures in tests. libpng decodes them, so nothing here relies on our own code. */
#pragma once

#include "core/image/pixels.h"
#include "proto/base/context.h"

/* Transparent, tightly packed, in the arena. */
struct vx_pixels vx_test_picture(struct vx_ctx *ctx, uint32_t width, uint32_t height);

/* Straight RGBA in the arena; of an animation, the first frame. Fails the test on a bad file. */
struct vx_pixels vx_test_decode_png(struct vx_ctx *ctx, struct vx_bytes png);

/* As 0xRRGGBBAA, from the top left. Fails the test outside the picture. */
uint32_t vx_test_pixel(struct vx_pixels picture, uint32_t x, uint32_t y);

/* The largest difference in any channel of two such colours. */
unsigned vx_test_color_distance(uint32_t a, uint32_t b);

/* How many pixels differ by more than `tolerance` in a channel. Fails the test if sizes differ. */
size_t vx_test_count_differing(struct vx_pixels a, struct vx_pixels b, unsigned tolerance);

/* Around the pixels whose alpha is not 0; all zero when there are none. */
struct vx_rect vx_test_covered_rect(struct vx_pixels picture);
