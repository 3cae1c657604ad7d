/* One model part of a 3MF package, as it was written. Everything lives in the context's arena. */
#pragma once

#include "proto/model/3mf/ids.h"
#include "proto/model/3mf/mesh.h"
#include "proto/model/files.h"

/* Slicers number filaments from 1; 0 leaves the choice to the enclosing object. */
enum { VX_3MF_FILAMENTS = 64, VX_3MF_LAYERS = 4 };

/* What a slicer project says of an object or of a piece of one. */
struct vx_3mf_role {
    uint8_t filament;
    bool hidden; /* a modifier, a blocker, a negative volume, or not to be printed */
};

/* A run of a mesh's triangles. Those of one object ascend and do not overlap. */
struct vx_3mf_volume {
    uint32_t first, last;
    struct vx_3mf_role role;
};

/* A component or a build item. */
struct vx_3mf_use {
    const char *path; /* of another model part, or NULL */
    uint32_t id;
    struct vx_matrix transform;
    struct vx_3mf_role role;
    struct vx_3mf_object *object; /* once it has been looked up */
};

struct vx_3mf_object {
    struct vx_3mf_document *document;
    uint32_t id;
    uint32_t group, index; /* its default property; the group's id is VX_NONE without one */
    struct vx_3mf_mesh mesh;
    VX_LIST(struct vx_3mf_use) uses;
    struct vx_3mf_role role;
    VX_LIST(struct vx_3mf_volume) volumes;
    struct vx_3mf_tally *tally; /* belongs to build.c */
};

struct vx_3mf_texture {
    const char *path;
    enum vx_wrap wrap[2];
    bool nearest;
    bool looked_for;
    uint32_t material; /* in the scene once looked for; VX_NONE if the picture is missing */
};

enum vx_3mf_group_kind { VX_3MF_BASES, VX_3MF_COLORS, VX_3MF_UVS, VX_3MF_MIXES, VX_3MF_LAYERED };

/* A list of properties that triangles pick from by index. */
struct vx_3mf_group {
    enum vx_3mf_group_kind kind;
    /* One sRGB colour a property, two floats' bits for UVs, or an index for each layer. */
    VX_LIST(uint32_t) words;
    uint32_t texture;                            /* its id, for UVs */
    uint32_t layers[VX_3MF_LAYERS], layer_count; /* the ids of other groups */
    bool multiplies[VX_3MF_LAYERS];
};

struct vx_3mf_document {
    const char *unit;
    VX_LIST(struct vx_3mf_object) objects;
    VX_LIST(struct vx_3mf_group) groups;
    VX_LIST(struct vx_3mf_texture) textures;
    struct vx_ids object_ids, group_ids, texture_ids;
    struct vx_3mf_object build; /* its uses are the items */
    struct vx_file file;
};

struct vx_3mf_document *vx_3mf_parse(struct vx_ctx *ctx, const struct vx_file *file);

/* NULL when there is none. */
static inline struct vx_3mf_object *vx_3mf_object(struct vx_3mf_document *document, uint32_t id)
{
    uint32_t index = vx_ids_find(&document->object_ids, id);
    return index == VX_NONE ? NULL : &document->objects.items[index];
}
