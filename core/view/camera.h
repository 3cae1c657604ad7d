/* Cameras. View space has x to the right, y up and z towards the eye. Its origin is near the
 * subject and its unit is the subject's radius, so floats serve at any scale and place. */
#pragma once

#include "core/view/subject.h"

struct vx_camera {
    struct vx_matrix view;       /* from the model's coordinates */
    struct vx_matrix projection; /* from view space to GL's clip space */
    bool perspective;
    double eye[3];        /* in view space; only a direction without perspective */
    double near_z, far_z; /* of the geometry in view space; near_z is the greater */
    bool sees_all;        /* nothing has to be clipped, and `covered` holds */
    double covered[2][2]; /* lowest and highest x and y of the geometry, from -1 to 1 */
};

struct vx_angles {
    double azimuth, elevation; /* degrees */
};

/* Positions are clip space already. */
struct vx_camera vx_camera_clip(void);

/* Where the options look from, with `view` in place of theirs unless it is VX_VIEW_NONE. */
struct vx_angles vx_camera_angles(const struct vx_options *options, enum vx_view view);

/* `count` cameras evenly spaced round the subject, all at one scale; for 1, a tight and centred
 * fit. `padding` pixels are kept free inside the margin. The options' `up` must be decided. */
void vx_camera_fit(const struct vx_subject *subject, const struct vx_options *options,
                   struct vx_angles angles, double padding, size_t count, struct vx_camera *out);

/* An orthographic look at the subject's underside, `half_side` wide from its centre. */
struct vx_camera vx_camera_below(const struct vx_subject *subject, enum vx_up up, double half_side);

/* Where a point of the model lands, in pixels from the top left. False behind the eye. */
bool vx_camera_project(const struct vx_camera *camera, const struct vx_options *options,
                       const double point[3], float out[2]);
