/* A shortcut for JPEGs that are wanted at a half of their size or less (ITU-T T.81).
 *
 * Such a picture depends on the few lowest frequencies of each block. libjpeg decodes and stores
 * all 64; this keeps those few, skips the others several codes at a time, and does not read
 * progressive scans that add only detail. It takes clean, ordinary files and declines the rest,
 * which libjpeg then reads. */
#pragma once

#include "core/image/codec/library.h"
#include "core/image/codec/shrinker.h"

/* Each scan is a pass over the whole picture, however few bytes it has. Encoders write ten. */
enum { VX_JPEG_MAX_SCANS = 64, VX_COARSE_MAX_SIDE = 4 };

struct vx_coarse_component {
    const jpeg_component_info *info;
    const uint16_t *quantisers;
    unsigned columns, rows; /* of the frequencies kept of a block, and so of its pixels */
    size_t blocks_across, blocks_down; /* padded to whole MCUs */
    int16_t *coefficients;
    /* In a block's coefficients, by zigzag index; 0 for the AC ones that are not kept. */
    uint8_t places[DCTSIZE2 + 16];
    unsigned last_kept; /* zigzag index */
};

struct vx_coarse {
    const struct jpeg_decompress_struct *header;
    size_t mcus_across, mcus_down;
    struct vx_coarse_component components[3];
};

static inline int16_t *vx_coarse_block(const struct vx_coarse_component *component, size_t x,
                                       size_t y)
{
    return component->coefficients +
           (y * component->blocks_across + x) * component->columns * component->rows;
}

/* `header` has been read from `file`, and `shrinker` takes the picture halved up to 3 times. Pushes
 * either every row, or none and leaves `taken` false. */
bool vx_coarse_decode(struct vx_ctx *ctx, const struct jpeg_decompress_struct *header,
                      struct vx_bytes file, unsigned halvings, struct vx_shrinker *shrinker,
                      bool *taken);

/* Its steps. Reading fills in the zeroed coefficients, if it is `taken`. */
bool vx_coarse_read_scans(struct vx_ctx *ctx, const struct vx_coarse *coarse, struct vx_bytes file,
                          bool *taken);
bool vx_coarse_push_rows(struct vx_ctx *ctx, const struct vx_coarse *coarse,
                         struct vx_shrinker *shrinker);
