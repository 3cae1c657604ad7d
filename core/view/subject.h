/* Everything that a camera has to keep in the picture. */
#pragma once

#include "core/stage/stage.h"

struct vx_subject {
    const struct vx_stage *stage; /* borrowed, with its geometry prepared */
    double low[3], high[3];       /* of the geometry, in the model's coordinates */
    double centre[3], radius;     /* of that box; the radius is never 0 */
    VX_LIST(struct vx_point { double at[3]; }) extras; /* such as the rim of a shadow */
};

struct vx_subject vx_subject_of(const struct vx_stage *stage);

/* As vx_cloud_extend, over every copy of every built-in part, and the extras if asked. */
struct vx_extent vx_subject_extent(const struct vx_subject *subject,
                                   const struct vx_matrix *functions, bool projective,
                                   bool with_extras);

/* Bit n of `corner` picks the high end of axis n. */
struct vx_point vx_subject_corner(const struct vx_subject *subject, unsigned corner);
