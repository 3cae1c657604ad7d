/* The values of a PLY file's data, in any of its encodings. */
#pragma once

#include "proto/model/ply/header.h"

static inline double vx_ply_decode(const void *at, enum vx_ply_type type, bool big_endian)
{
    uint64_t bits;
    switch (type) {
    case VX_PLY_INT8: return *(const int8_t *)at;
    case VX_PLY_UINT8: return *(const uint8_t *)at;
    case VX_PLY_INT16:
    case VX_PLY_UINT16:
        bits = big_endian ? __builtin_bswap16(vx_load_u16(at)) : vx_load_u16(at);
        return type == VX_PLY_INT16 ? (double)(int16_t)bits : (double)(uint16_t)bits;
    case VX_PLY_INT32:
    case VX_PLY_UINT32:
    case VX_PLY_FLOAT32:
        bits = big_endian ? __builtin_bswap32(vx_load_u32(at)) : vx_load_u32(at);
        return type == VX_PLY_FLOAT32 ? vx_load_f32(&bits)
               : type == VX_PLY_INT32 ? (double)(int32_t)bits
                                      : (double)(uint32_t)bits;
    default: break;
    }
    double real;
    bits = big_endian ? __builtin_bswap64(vx_load_u64(at)) : vx_load_u64(at);
    memcpy(&real, &bits, sizeof real);
    return type == VX_PLY_FLOAT64 ? real
           : type == VX_PLY_INT64 ? (double)(int64_t)bits
                                  : (double)bits;
}

/* False, with no failure recorded, if the data ends or holds no number here. */
static inline bool vx_ply_next(struct vx_scanner *scanner, enum vx_ply_encoding encoding,
                               enum vx_ply_type type, double *out)
{
    if (encoding == VX_PLY_TEXT)
        return vx_scan_onward(scanner) && vx_scan_try_number(scanner, out);
    size_t size = vx_ply_type_size(type);
    if ((size_t)(scanner->end - scanner->at) < size)
        return false;
    *out = vx_ply_decode(scanner->at, type, encoding == VX_PLY_BIG_ENDIAN);
    scanner->at += size;
    return true;
}
