/* The Draco decoder, for C. No exception leaves these functions, and all input is untrusted. */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

#include "proto/scene/format.h"

struct vx_draco;

/* A point cloud has no faces. */
struct vx_draco_counts {
    uint32_t points, faces;
};

/* What the stream's header declares, which is what decoding will allocate for. Seams may add
 * points, up to three for each face. */
bool vx_draco_peek(const uint8_t *bytes, size_t size, struct vx_draco_counts *out);

/* NULL if the stream is damaged or memory runs out. Free it with vx_draco_destroy. */
struct vx_draco *vx_draco_decode(const uint8_t *bytes, size_t size, struct vx_draco_counts *out);
void vx_draco_destroy(struct vx_draco *draco);

/* Writes three indices for each face. */
void vx_draco_copy_indices(const struct vx_draco *draco, uint32_t *out);

/* False if there is no attribute of this id, or none that a vertex format can hold. */
bool vx_draco_format(const struct vx_draco *draco, uint32_t id, struct vx_format *out);

/* Writes an element for each point, of an attribute that has a format. False if it is damaged. */
bool vx_draco_copy_attribute(const struct vx_draco *draco, uint32_t id, size_t stride,
                             uint8_t *out);

#ifdef __cplusplus
}
#endif
