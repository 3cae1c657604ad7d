/* PNG's row filters for 8-bit RGBA (PNG Specification, section 9). */
#pragma once

#include "core/image/pixels.h"
#include "proto/base/context.h"

#include <stdlib.h>

enum vx_png_filter {
    VX_PNG_NONE,
    VX_PNG_SUB,
    VX_PNG_UP,
    VX_PNG_AVERAGE,
    VX_PNG_PAETH,
};

static inline int vx_png_paeth(int left, int above, int corner)
{
    int off_left = abs(above - corner), off_above = abs(left - corner);
    int off_corner = abs(left + above - 2 * corner);
    if (off_left <= off_above && off_left <= off_corner)
        return left;
    return off_above <= off_corner ? above : corner;
}

/* With the byte that names its filter. */
static inline size_t vx_png_row_size(struct vx_pixels picture)
{
    return 1 + (size_t)picture.width * 4;
}

/* Writes `count` rows from row `first`, by Paeth's filter or by none. Rows that are empty or repeat
 * the one above get the filter that leaves only zeros. */
void vx_png_filter_rows(struct vx_pixels picture, uint32_t first, uint32_t count, bool paeth,
                        uint8_t *out);

struct vx_png_survey {
    /* Paeth's filter suits surfaces, but turns each speck of a point cloud or wireframe into
     * several. */
    bool suits_paeth;
    /* Much of the shading is grey, for which literals would say everything three times. */
    bool grey;
};

/* Judges from a few of the rows, with `scratch` as room for one. */
struct vx_png_survey vx_png_survey_rows(struct vx_pixels picture, uint32_t first, uint32_t count,
                                        uint8_t *scratch);
