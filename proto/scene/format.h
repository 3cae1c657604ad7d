/* The formats of vertex attributes: all of WebGPU's, and every combination WebGL 2 allows. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum vx_type {
    VX_FLOAT32,
    VX_FLOAT16,
    VX_UINT8,
    VX_SINT8,
    VX_UINT16,
    VX_SINT16,
    VX_UINT32,
    VX_SINT32,
    VX_UINT_10_10_10_2, /* four components in one word, x in the low bits */
    VX_SINT_10_10_10_2,
};

struct vx_format {
    uint8_t type;  /* enum vx_type */
    uint8_t count; /* 1 to 4 components */
    bool normalized;
    bool bgra; /* the first and third components are stored swapped */
};

#define VX_FLOATS(n) ((struct vx_format){.type = VX_FLOAT32, .count = (n)})
#define VX_UNORM8(n) ((struct vx_format){.type = VX_UINT8, .count = (n), .normalized = true})

/* Bytes of one component; of the whole word for the packed types. */
size_t vx_type_size(enum vx_type type);
size_t vx_format_size(struct vx_format format);

/* Reads one unaligned element as GL would: missing components are 0, 0, 0, 1. */
void vx_format_read(struct vx_format format, const uint8_t *element, float out[4]);
