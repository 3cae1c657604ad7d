/* The prefix codes of deflate (RFC 1951, section 3.2.2). */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { VX_MAX_SYMBOLS = 286, VX_LONGEST_CODE = 15 };

struct vx_huffman {
    uint32_t counts[VX_MAX_SYMBOLS];
    uint32_t codes[VX_MAX_SYMBOLS]; /* with the first bit lowest, as they are written */
    uint8_t lengths[VX_MAX_SYMBOLS];
};

/* Fills in a complete code for the counts of a table that is otherwise zero. */
void vx_huffman_build(struct vx_huffman *table, size_t symbols, unsigned longest);
