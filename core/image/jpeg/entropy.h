/* The Huffman-coded data of one scan, for the coarse decoder (T.81, annexes C, F and G). */
#pragma once

#include "core/image/jpeg/coarse.h"

enum {
    VX_JPEG_LOOKUP_BITS = 12,
    VX_JPEG_LONGEST_CODE = 16,
    VX_JPEG_SCRATCH_PADDING = 320, /* more than one block can read */
};

struct vx_jpeg_table {
    bool defined;
    /* By the next bits: the code that they start with, of length 0 if it is longer. */
    struct vx_jpeg_code {
        uint8_t length, symbol;
    } codes[1 << VX_JPEG_LOOKUP_BITS];
    /* Likewise, for all the AC codes that start there. */
    struct vx_jpeg_skip {
        uint8_t bits;
        uint8_t coefficients : 7, ends_block : 1;
    } skips[1 << VX_JPEG_LOOKUP_BITS];
    /* By length: the code after the last one, and what leads from a code to its symbol. */
    int32_t ends[VX_JPEG_LONGEST_CODE + 1], offsets[VX_JPEG_LONGEST_CODE + 1];
    const uint8_t *symbols;
};

struct vx_jpeg_scan {
    unsigned count;
    struct vx_jpeg_scan_part {
        const struct vx_coarse_component *component;
        const struct vx_jpeg_table *dc, *ac; /* NULL where the scan has no such coefficients */
    } parts[3];
    unsigned first, last; /* zigzag indices */
    unsigned shift;       /* low bits that are left to later scans */
    unsigned restart_interval;
};

/* From the sixteen counts of a DHT segment and the symbols after them, which must outlive the
 * table. False if they are not a valid code. */
bool vx_jpeg_table_build(struct vx_jpeg_table *table, const uint8_t *counts, bool ac);

/* Reads a scan that is not a refinement, and moves `data` on to the marker after it. `scratch` has
 * room for all of `data` and the padding. False if it is damaged or cut off. */
bool vx_jpeg_scan_read(const struct vx_coarse *coarse, const struct vx_jpeg_scan *scan,
                       struct vx_bytes *data, uint8_t *scratch);
