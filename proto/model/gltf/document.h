/* A glTF file while it is read. Each top-level array is indexed once, and each of its objects is
 * loaded when the scene first needs it, so what is unused costs nothing and cannot fail.
 * Everything lives in the context's arena. */
#pragma once

#include "proto/model/gltf/fields.h"
#include "proto/model/model.h"
#include "proto/model/skinning.h"

/* A buffer or a buffer view. */
struct vx_gltf_bytes {
    const cJSON *json;
    bool tried, loaded;
    struct vx_bytes bytes;
    bool in_scene;
    struct vx_range range; /* once in_scene */
};

struct vx_gltf_accessor {
    const cJSON *json;
    const uint8_t *data; /* the first element; NULL until loaded */
    size_t stride;
    uint32_t count;
    struct vx_format format;    /* of one column, for a matrix */
    unsigned columns;           /* 1, or 4 for MAT4 */
    struct vx_gltf_bytes *view; /* that holds `data`; NULL when the accessor has its own bytes */
    bool checked_as_positions;
    bool in_scene;
    struct vx_range range; /* once in_scene */
};

struct vx_gltf_image {
    const cJSON *json;
    bool tried;
    uint32_t in_scene; /* VX_NONE if it cannot be had */
};

struct vx_gltf_material {
    const cJSON *json;
    bool loaded;
    uint32_t in_scene;
    uint32_t uv_sets[2]; /* the TEXCOORD sets behind VX_UV and VX_UV1, or VX_NONE */
    bool double_sided;
    bool absorbs;
    double volume_tint[3]; /* what is left of light that crosses the volume, at scale 1 */
};

/* Slots of a primitive's accessors. Morph targets move the first VX_GLTF_MORPHED. */
enum {
    VX_GLTF_POSITION,
    VX_GLTF_NORMAL,
    VX_GLTF_COLOR,
    VX_GLTF_UV,
    VX_GLTF_UV1,
    VX_GLTF_MORPHED,
    VX_GLTF_JOINT_SETS = 4,
    VX_GLTF_JOINTS = VX_GLTF_MORPHED,
    VX_GLTF_WEIGHTS = VX_GLTF_JOINTS + VX_GLTF_JOINT_SETS,
    VX_GLTF_SLOTS = VX_GLTF_WEIGHTS + VX_GLTF_JOINT_SETS,
};

struct vx_gltf_primitive {
    const cJSON *json;
    enum vx_topology topology;
    const struct vx_gltf_material *material;       /* or NULL */
    char names[VX_GLTF_SLOTS][20];                 /* of the attributes; "" for one not needed */
    struct vx_gltf_accessor *slots[VX_GLTF_SLOTS]; /* NULL where there is none */
    struct vx_gltf_accessor *indices;              /* or NULL */
};

/* A mesh in one shape, and everywhere that it stands. */
struct vx_gltf_use {
    struct vx_gltf_mesh *mesh;
    const cJSON *weights;      /* the first morph weight, or NULL */
    struct vx_gltf_skin *skin; /* or NULL */
    VX_LIST(struct vx_matrix) placements;
    struct vx_gltf_use *next;
};

struct vx_gltf_mesh {
    const cJSON *json;
    bool counted;
    uint64_t part_count, primitive_count; /* as declared: draws; triangles, lines and points */
    bool skinned;                         /* by some node */
    struct vx_gltf_primitive *parts;      /* NULL until loaded */
    struct vx_gltf_use plain_use;         /* by the nodes that do not reshape it */
};

struct vx_gltf_skin {
    const cJSON *json;
    struct vx_skeleton skeleton; /* empty until loaded */
};

/* What a node and all below it expand to. */
struct vx_gltf_totals {
    uint64_t nodes, parts, primitives;
    uint32_t levels;
};

struct vx_gltf_node {
    const cJSON *json;
    struct vx_gltf_node *parent;
    bool measured;
    struct vx_gltf_totals totals;
    struct vx_gltf_use *use; /* once it has been placed */
    struct vx_matrix *world; /* once a skin has asked for it */
};

struct vx_gltf_plain {
    const cJSON *json;
};

/* Each item starts with its `json`. */
#define VX_GLTF_ARRAY(type) \
    struct {                \
        type *items;        \
        size_t count;       \
    }

struct vx_gltf {
    struct vx_ctx *ctx;
    const struct vx_file *file;
    struct vx_scene *scene;
    const cJSON *root;
    struct vx_bytes binary_chunk; /* data is NULL without one */
    const char *unknown_required; /* the first such extension, or NULL */

    VX_GLTF_ARRAY(struct vx_gltf_bytes) buffers, views;
    VX_GLTF_ARRAY(struct vx_gltf_accessor) accessors;
    VX_GLTF_ARRAY(struct vx_gltf_image) images;
    VX_GLTF_ARRAY(struct vx_gltf_material) materials;
    VX_GLTF_ARRAY(struct vx_gltf_mesh) meshes;
    VX_GLTF_ARRAY(struct vx_gltf_skin) skins;
    VX_GLTF_ARRAY(struct vx_gltf_node) nodes;
    VX_GLTF_ARRAY(struct vx_gltf_plain) scenes, textures, samplers;

    struct vx_gltf_use *first_use, *last_use; /* in the order of their first placement */
};

/* Parses a .gltf or .glb and indexes its arrays. `gltf` has its ctx, file and scene set. Sets
 * `*legacy`, and does no more, for glTF 1.0. */
bool vx_gltf_open(struct vx_gltf *gltf, bool *legacy);

/* Fails unless `index` is below `count`. `kind` names the array's items: "accessor". */
bool vx_gltf_exists(struct vx_gltf *gltf, const char *kind, uint32_t index, size_t count);

/* Counts bytes that the reader makes, rather than borrows, against --max-unpacked-mb. */
bool vx_gltf_spend(struct vx_gltf *gltf, uint64_t bytes);
