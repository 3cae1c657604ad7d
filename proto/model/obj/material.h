/* One `newmtl` of an MTL file, and what it means as a metallic-roughness material. */
#pragma once

#include "proto/model/files.h"
#include "proto/model/mesh/scanner.h"
#include "proto/scene/scene.h"

enum vx_mtl_map { VX_MAP_DIFFUSE, VX_MAP_EMISSIVE, VX_MAP_NORMAL, VX_MAP_ALPHA, VX_MAP_COUNT };

struct vx_mtl_texture {
    struct vx_bytes name; /* empty without one */
    double scale[3], offset[3];
    bool clamp;
};

/* Numbers that were not given are NaN. */
struct vx_mtl_material {
    struct vx_file library; /* that defines it */
    double diffuse[3], emissive[3];
    double dissolve, transparency, shininess, roughness, metallic;
    struct vx_mtl_texture maps[VX_MAP_COUNT];
};

struct vx_mtl_material vx_mtl_material_begin(const struct vx_file *library);

/* Reads the rest of a line that began with `keyword`, ignoring what it does not know. */
void vx_mtl_material_read(struct vx_mtl_material *material, struct vx_bytes keyword,
                          struct vx_scanner *scanner);

/* From 0 to 1. */
double vx_mtl_material_opacity(const struct vx_mtl_material *material);

/* Adds its pictures to the scene. `opacity` stands in for the material's own. */
bool vx_mtl_material_convert(struct vx_ctx *ctx, const struct vx_mtl_material *material,
                             double opacity, struct vx_scene *scene, struct vx_material *out);
