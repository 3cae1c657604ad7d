/* The rasteriser's two steps, and the data that passes between them.
 *
 * The triangles of all copies of all parts are numbered in one sequence. Batches of them are
 * projected, and sorted into bands of sample rows; then each band is filled in a buffer small
 * enough to stay in the cache. Both steps are parallel, and neither depends on the order of work.
 */
#pragma once

#include "core/draw/frame.h"

enum {
    VX_SUBSAMPLE_BITS = 8,
    VX_BAND_BITS = 5,
    VX_BAND_ROWS = 1 << VX_BAND_BITS,
    VX_BATCH_TRIANGLES = 2048,
    VX_NORMAL_BITS = 10,
    VX_NORMAL_MASK = (1 << VX_NORMAL_BITS) - 1,
    VX_ROW_PADDING = 16, /* samples past a row's end that a vector may touch */
};

/* A triangle that may cover a sample. Samples lie at whole coordinates, and y runs down. */
struct vx_shape {
    int32_t x[3], y[3];
    float nearness[3];                 /* positive, and linear across the picture */
    uint32_t color;                    /* the finished RGBA, or 0 if it has a paint */
    uint16_t left, right, top, bottom; /* the samples around it, inclusive */
};

/* What varies across a shape, at its corners. */
struct vx_paint {
    uint32_t color[3];
    uint32_t normal[3]; /* x in the lowest bits; each from 0 for -1 to VX_NORMAL_MASK for 1 */
};

struct vx_batch {
    struct vx_shape *shapes;
    struct vx_paint *paints; /* beside the shapes; NULL if nothing varies */
    uint8_t *windings;       /* likewise, until they are binned */
    /* Bin 2b + w holds the shapes of winding w that touch band b: from entries[starts[bin]] up to
     * entries[starts[bin + 1]]. */
    uint32_t *starts;
    uint16_t *entries;
    size_t count;
    struct vx_winding_tally {
        double nearness, shapes; /* summed over a sample of the shapes */
    } tallies[2];
};

struct vx_raster {
    const struct vx_kernel *kernel;
    const struct vx_stage *stage;
    const struct vx_camera *camera;
    struct vx_matrix to_samples; /* from view space to x, y and nearness, once divided by w */
    int32_t width, height;       /* in samples */
    size_t band_count;
    const uint64_t *part_starts; /* each part's first triangle, and then the total */
    int32_t point_radius; /* in 256ths of a sample; above 0, all shapes are discs about corner 0 */
    bool has_paint;
    /* Only depth is wanted, for GL's sake. A shape's colour is then its triangle's number plus 1,
     * and it is kept if it could cover a sample by GL's rounding. */
    bool numbers_shapes;
    struct vx_batch *batches;
    size_t batch_count;
    unsigned front_winding; /* the one that tends to be nearer, and so is filled first */
};

/* Rows of `stride` samples. */
struct vx_band {
    float *nearness;
    uint32_t *colors;
    int32_t top, bottom; /* inclusive */
    size_t stride;
};

struct vx_kernel {
    /* Fills a batch's shapes, paints and windings, which have room for every triangle. */
    void (*project)(const struct vx_raster *raster, uint64_t first, uint64_t end,
                    struct vx_batch *batch);
    void (*fill)(const struct vx_raster *raster, const struct vx_band *band);
    /* After filling: sets the flag of each numbered shape that may show in the band. */
    void (*reveal)(const struct vx_raster *raster, const struct vx_band *band, bool *visible);
};

/* They give the same samples. */
extern const struct vx_kernel vx_kernel_portable, vx_kernel_avx2;
