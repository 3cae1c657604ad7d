/* The header of a PLY file, and what each of its properties is for. */
#pragma once

#include "proto/model/mesh/scanner.h"

enum vx_ply_type {
    VX_PLY_INT8,
    VX_PLY_UINT8,
    VX_PLY_INT16,
    VX_PLY_UINT16,
    VX_PLY_INT32,
    VX_PLY_UINT32,
    VX_PLY_INT64,
    VX_PLY_UINT64,
    VX_PLY_FLOAT32,
    VX_PLY_FLOAT64,
};

static inline size_t vx_ply_type_size(enum vx_ply_type type)
{
    return type == VX_PLY_FLOAT32 ? 4 : type == VX_PLY_FLOAT64 ? 8 : (size_t)1 << type / 2;
}

/* The components of one thing are neighbours. */
enum vx_ply_role {
    VX_PLY_X,
    VX_PLY_Y,
    VX_PLY_Z,
    VX_PLY_NX,
    VX_PLY_NY,
    VX_PLY_NZ,
    VX_PLY_RED,
    VX_PLY_GREEN,
    VX_PLY_BLUE,
    VX_PLY_ALPHA,
    VX_PLY_SPLAT_RED,
    VX_PLY_SPLAT_GREEN,
    VX_PLY_SPLAT_BLUE,
    VX_PLY_U,
    VX_PLY_V,
    VX_PLY_EDGE_FROM,
    VX_PLY_EDGE_TO,
    VX_PLY_TEXTURE_NUMBER,
    VX_PLY_CORNERS, /* this and the next are lists */
    VX_PLY_CORNER_UVS,
    VX_PLY_UNUSED,
};

struct vx_ply_property {
    enum vx_ply_role role;
    enum vx_ply_type type, count_type;
    bool is_list;
};

enum vx_ply_kind { VX_PLY_VERTICES, VX_PLY_FACES, VX_PLY_STRIPS, VX_PLY_EDGES, VX_PLY_OTHER };

/* The property that has a role. */
struct vx_ply_column {
    enum vx_ply_type type;
    size_t offset; /* in a binary row whose lists are empty */
};

struct vx_ply_element {
    struct vx_bytes name;
    enum vx_ply_kind kind;
    uint64_t count;
    VX_LIST(struct vx_ply_property) properties;
    uint32_t roles; /* bit n is enum vx_ply_role n; no two properties share one */
    struct vx_ply_column columns[VX_PLY_UNUSED];
    bool has_lists;
    size_t least_size; /* of a binary row: its size, if there are no lists */
};

enum vx_ply_encoding { VX_PLY_TEXT, VX_PLY_LITTLE_ENDIAN, VX_PLY_BIG_ENDIAN };

struct vx_ply_header {
    enum vx_ply_encoding encoding;
    VX_LIST(struct vx_ply_element) elements; /* at most one holds vertices */
    VX_LIST(struct vx_bytes) textures;       /* their names */
    uint64_t vertex_count;
};

/* Leaves the scanner at the first byte of the data. `out` borrows from its text. */
bool vx_ply_read_header(struct vx_scanner *scanner, struct vx_ply_header *out);

/* Whether the element has `count` roles from `first` on. */
static inline bool vx_ply_has(const struct vx_ply_element *element, enum vx_ply_role first,
                              unsigned count)
{
    uint32_t wanted = ((1u << count) - 1) << first;
    return (element->roles & wanted) == wanted;
}
