/* Takes a picture a row at a time and halves it on the way, so that a large texture is never in
 * memory at its full size. */
#pragma once

#include "core/image/pixels.h"
#include "proto/base/context.h"

enum { VX_MAX_HALVINGS = 16 };

struct vx_shrinker {
    unsigned halvings;
    /* Each level keeps two rows of its picture, but the last, which keeps all: the result. */
    struct vx_pixels levels[VX_MAX_HALVINGS + 1];
    uint32_t rows_done[VX_MAX_HALVINGS + 1];
};

/* Odd sides round up, as libjpeg's do. */
static inline uint32_t vx_halved(uint32_t side, unsigned halvings)
{
    return ((side - 1) >> halvings) + 1;
}

bool vx_shrinker_start(struct vx_ctx *ctx, struct vx_shrinker *shrinker, uint32_t width,
                       uint32_t height, unsigned halvings);

/* Where to write the next row of straight-alpha pixels, before pushing it. */
uint8_t *vx_shrinker_row(const struct vx_shrinker *shrinker);
void vx_shrinker_push(struct vx_shrinker *shrinker);

/* Forgets the rows that were pushed. */
void vx_shrinker_rewind(struct vx_shrinker *shrinker);

/* Pushes all the rows of a picture that had to be decoded whole. */
void vx_shrinker_push_all(struct vx_shrinker *shrinker, const uint8_t *rgba);

/* Frees all but the result, which is whole once every row has been pushed. Takes a zeroed one. */
struct vx_pixels vx_shrinker_finish(struct vx_ctx *ctx, struct vx_shrinker *shrinker);
