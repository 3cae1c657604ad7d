/* The state of reading a PLY file's data, and the short cuts for its usual binary layouts. */
#pragma once

#include "proto/model/mesh/mesh.h"
#include "proto/model/ply/header.h"

struct vx_ply_reader {
    struct vx_scanner scanner;
    struct vx_ctx *ctx;
    struct vx_ply_header header;
    struct vx_mesh mesh;
    bool textured;

    const struct vx_ply_element *element;
    uint32_t roles; /* those of the element's that are left to be read row by row */

    uint64_t row;
    double values[VX_PLY_UNUSED + 1];
    VX_LIST(double) corners, corner_uvs;
};

static inline size_t vx_ply_bytes_left(const struct vx_ply_reader *reader)
{
    return (size_t)(reader->scanner.end - reader->scanner.at);
}

/* Borrows or copies whole columns of vertices that need no conversion, and takes them from
 * `roles`. The scanner stays at the first row; all rows must be there. */
bool vx_ply_copy_columns(struct vx_ply_reader *reader);

/* Copies faces that are a byte of 3, three 32-bit indices and perhaps a colour. It stops at the
 * first row that is anything else, for the general path to read or to refuse. */
bool vx_ply_copy_triangles(struct vx_ply_reader *reader);
