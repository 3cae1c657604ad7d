/* A soft contact shadow on the ground under the subject. The subject's underside is drawn once,
 * darkened by how near it is to the ground, and blurred; each frame then shows that map in
 * perspective, behind the model. */
#pragma once

#include "core/draw/frame.h"

enum { VX_SHADOW_SIDE = 128 };

struct vx_shadow {
    struct vx_matrix to_model; /* from a place on the map, as x and y */
    float opacity[VX_SHADOW_SIDE][VX_SHADOW_SIDE];
};

/* In the arena. Adds the shadow's rim to the subject, and changes the stage's looks. */
struct vx_shadow *vx_shadow_cast(struct vx_stage *stage, struct vx_ctx *ctx,
                                 const struct vx_options *options, double pixels_per_unit,
                                 struct vx_subject *subject);

/* Puts the shadow, then the background, behind a picture that was drawn on a transparent one. */
void vx_shadow_lay_under(const struct vx_shadow *shadow, const struct vx_frame *frame,
                         const float background[4]);
