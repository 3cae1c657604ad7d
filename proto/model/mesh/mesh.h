/* An indexed mesh as OBJ, PLY and OFF describe one, and the way from there to draws. A reader
 * fills in what its file has, in any order. Zero is an empty mesh. */
#pragma once

#include "proto/model/mesh/colors.h"
#include "proto/model/mesh/positions.h"

/* Normals or texture coordinates. */
struct vx_mesh_channel {
    VX_LIST(float) values;
    /* The value of each corner; none where that is out of range or past the list's end. */
    VX_LIST(uint32_t) indices;
    bool by_vertex; /* each vertex has a value, and indices are not needed */
};

/* The faces from here to the next run share a material. Those before the first have none. */
struct vx_mesh_run {
    size_t first_face;
    uint32_t material; /* in the scene's materials, or VX_NONE */
};

struct vx_mesh {
    VX_LIST(double) coordinates;   /* x y z of each vertex, unless `positions` is set */
    struct vx_positions positions; /* borrowed from a file that holds floats */
    struct vx_mesh_channel normals, uvs;
    struct vx_colors vertex_colors, face_colors;

    /* The vertices of each face in turn, which the reader has checked to be in range. A face of
     * two corners is a line, and one of one is a point. */
    VX_LIST(uint32_t) corners;
    VX_LIST(uint32_t) sizes; /* of each face; empty as long as all are triangles */
    size_t face_count;
    uint64_t primitives;
    VX_LIST(struct vx_mesh_run) runs;
};

static inline bool vx_mesh_add_vertex(struct vx_ctx *ctx, struct vx_mesh *mesh, const double xyz[3])
{
    if (!vx_list_reserve(ctx, &mesh->coordinates, 3))
        return false;
    memcpy(mesh->coordinates.items + mesh->coordinates.count, xyz, 3 * sizeof *xyz);
    mesh->coordinates.count += 3;
    return true;
}

bool vx_mesh_add_values(struct vx_ctx *ctx, struct vx_mesh_channel *channel, const double *values,
                        unsigned count);

/* Says which value a corner has. Corners come in rising order; those passed over have none. */
static inline bool vx_mesh_index_corner(struct vx_ctx *ctx, struct vx_mesh_channel *channel,
                                        size_t corner, uint32_t index)
{
    while (channel->indices.count < corner)
        if (!vx_list_push(ctx, &channel->indices, VX_NONE))
            return false;
    return vx_list_push(ctx, &channel->indices, index);
}

/* Makes a face of the last `size` corners, at least one, within --max-triangles. */
bool vx_mesh_end_face(struct vx_ctx *ctx, struct vx_mesh *mesh, size_t size);

/* Gives the faces from now on a material. */
bool vx_mesh_use_material(struct vx_ctx *ctx, struct vx_mesh *mesh, uint32_t material);

/* Uses up the mesh to add a draw for each material and kind of primitive; without faces, its
 * vertices are points. Faces with a corner that is not finite are skipped, with a warning. */
bool vx_mesh_finish(struct vx_ctx *ctx, struct vx_mesh *mesh, const char *format,
                    struct vx_scene *scene);
