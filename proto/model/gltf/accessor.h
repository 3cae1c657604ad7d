/* Accessors: typed, strided views of bytes. */
#pragma once

#include "proto/model/gltf/document.h"

/* Loaded, with every element proved to lie within its bytes. */
struct vx_gltf_accessor *vx_gltf_accessor(struct vx_gltf *gltf, uint32_t index);

/* The accessor's JSON, or NULL if there is no such accessor. Loads nothing. */
const cJSON *vx_gltf_accessor_json(const struct vx_gltf *gltf, uint32_t index);

/* A new accessor with uninitialised bytes of its own, which `*bytes` points to for filling. */
struct vx_gltf_accessor *vx_gltf_new_accessor(struct vx_gltf *gltf, struct vx_format format,
                                              uint32_t count, void **bytes);

/* Where the scene has the accessor's elements. The first call adds their buffer view to it. */
bool vx_gltf_accessor_range(struct vx_gltf *gltf, struct vx_gltf_accessor *accessor,
                            struct vx_range *out);

/* Missing components are 0, 0, 0, 1. */
static inline void vx_gltf_read(const struct vx_gltf_accessor *accessor, size_t element,
                                float out[4])
{
    const uint8_t *at = accessor->data + element * accessor->stride;
    if (accessor->format.type == VX_FLOAT32 && accessor->format.count >= 3) {
        memcpy(out, at, 3 * sizeof *out);
        out[3] = accessor->format.count == 4 ? vx_load_f32(at + 3 * sizeof *out) : 1;
    } else {
        vx_format_read(accessor->format, at, out);
    }
}
