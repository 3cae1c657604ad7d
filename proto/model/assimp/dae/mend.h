/* Assimp refuses a whole COLLADA file, hangs or crashes over slips that exporters make and other
 * viewers pass over. These put one kind of element into a form that it reads. */
#pragma once

#include "proto/model/assimp/dae/tree.h"

/* Respells the numbers in an element's text where Assimp could not read them, and counts them. */
bool vx_dae_mend_numbers(struct vx_ctx *ctx, struct vx_dae_element *element, size_t *count);

/* Makes the counts of each <source> those of the values that it holds. */
bool vx_dae_mend_sources(struct vx_dae *dae);

/* Of a mended <source>; 0 for NULL. */
size_t vx_dae_rows_of(const struct vx_dae_element *source);

/* Moves the points of a mended <source> to the origin if they lie so far from it that floats
 * would lose their detail. `geometry` then gets, as its attribute VX_DAE_SHIFT, the way back. */
bool vx_dae_recentre(struct vx_ctx *ctx, struct vx_dae_element *source,
                     struct vx_dae_element *geometry);
#define VX_DAE_SHIFT "shift"

/* Turns the primitives of a <mesh> into polylists that use only data which is there. */
bool vx_dae_mend_mesh(struct vx_dae *dae, struct vx_dae_element *mesh);

/* For any element in an <effect>. */
bool vx_dae_mend_shading(struct vx_dae *dae, struct vx_dae_element *element);

bool vx_dae_image_is_empty(const struct vx_dae_element *image);
