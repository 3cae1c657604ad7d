#include "core/view/camera.h"

#include <math.h>

#define RADIANS (M_PI / 180)

/* The least distance from the eye to the subject, in radii: the nearest point of a long thing
 * seen end on would otherwise touch the lens. */
#define LEAST_DISTANCE 0.25

struct vx_camera vx_camera_clip(void)
{
    struct vx_camera camera = {.view = vx_identity, .eye = {0, 0, 1}, .near_z = 1, .far_z = -1};
    camera.view.m[10] = -1;
    camera.projection = camera.view;
    return camera;
}

struct vx_angles vx_camera_angles(const struct vx_options *options, enum vx_view view)
{
    static const struct vx_angles named[] = {[VX_VIEW_FRONT] = {0, 0},
                                             [VX_VIEW_BACK] = {180, 0},
                                             [VX_VIEW_LEFT] = {-90, 0},
                                             [VX_VIEW_RIGHT] = {90, 0},
                                             [VX_VIEW_TOP] = {0, 90},
                                             [VX_VIEW_BOTTOM] = {0, -90},
                                             [VX_VIEW_ISO] = {45, 35.264389682754654}};
    if (view != VX_VIEW_NONE)
        return named[view];
    struct vx_angles angles = named[options->view];
    if (options->view == VX_VIEW_NONE || vx_option_given(options, VX_OPT_AZIMUTH))
        angles.azimuth = options->azimuth;
    if (options->view == VX_VIEW_NONE || vx_option_given(options, VX_OPT_ELEVATION))
        angles.elevation = options->elevation;
    return angles;
}

/* The model's right, up and front, for each choice of up. */
static const signed char model_axes[][3][3] = {
    [VX_UP_X] = {{0, -1, 0}, {1, 0, 0}, {0, 0, 1}},
    [VX_UP_Y] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
    [VX_UP_Z] = {{1, 0, 0}, {0, 0, 1}, {0, -1, 0}},
    [VX_UP_NEG_X] = {{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}},
    [VX_UP_NEG_Y] = {{1, 0, 0}, {0, -1, 0}, {0, 0, -1}},
    [VX_UP_NEG_Z] = {{1, 0, 0}, {0, 0, -1}, {0, 1, 0}},
};

static struct vx_matrix view_matrix(enum vx_up up, struct vx_angles angles, const double centre[3],
                                    double radius)
{
    double sin_around = sin(angles.azimuth * RADIANS), cos_around = cos(angles.azimuth * RADIANS);
    double sin_up = sin(angles.elevation * RADIANS), cos_up = cos(angles.elevation * RADIANS);
    const double rows[3][3] = {{cos_around, 0, -sin_around},
                               {-sin_around * sin_up, cos_up, -cos_around * sin_up},
                               {sin_around * cos_up, sin_up, cos_around * cos_up}};
    struct vx_matrix view = {.m[15] = 1};
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++) {
            double *entry = &view.m[column * 4 + row];
            for (int k = 0; k < 3; k++)
                *entry += rows[row][k] * model_axes[up][k][column] / radius;
            view.m[12 + row] -= *entry * centre[column];
        }
    }
    return view;
}

/* The angles from which `eye` sees `target`, and how far apart they are. */
static struct vx_angles angles_between(enum vx_up up, const double eye[3], const double target[3],
                                       double *distance)
{
    double along[3] = {0};
    for (int k = 0; k < 3; k++)
        for (int axis = 0; axis < 3; axis++)
            along[k] += model_axes[up][k][axis] * (eye[axis] - target[axis]);
    double level = hypot(along[0], along[2]);
    *distance = hypot(level, along[1]);
    return (struct vx_angles){level > 0 ? atan2(along[0], along[2]) / RADIANS : 0,
                              atan2(along[1], level) / RADIANS};
}

/* Rows: x and y as seen from the eye, then z, then the distance that x and y are divided by. */
static struct vx_matrix sighting(const struct vx_camera *camera)
{
    struct vx_matrix matrix = vx_identity;
    matrix.m[12] = -camera->eye[0];
    matrix.m[13] = -camera->eye[1];
    if (camera->perspective) {
        matrix.m[11] = -1;
        matrix.m[15] = camera->eye[2];
    }
    return matrix;
}

static struct vx_extent sighted_extent(const struct vx_subject *subject,
                                       const struct vx_camera *camera, bool projective,
                                       bool with_extras)
{
    struct vx_matrix from_eye = sighting(camera);
    struct vx_matrix functions = vx_matrix_multiply(&from_eye, &camera->view);
    struct vx_extent extent = vx_subject_extent(subject, &functions, projective, with_extras);
    return extent.low[0] <= extent.high[0] ? extent : (struct vx_extent){0};
}

/* Sighted x and y are mapped so that `middle` is the picture's centre and `half` its half size. */
static void set_lens(struct vx_camera *camera, const struct vx_extent *geometry,
                     const double middle[2], const double half[2])
{
    camera->near_z = geometry->high[2];
    camera->far_z = fmin(geometry->low[2], camera->near_z - 1e-3);
    double slack = 0.02 + 0.02 * (camera->near_z - camera->far_z);
    double near = camera->near_z + slack, far = camera->far_z - slack;

    struct vx_matrix lens = vx_identity;
    for (int axis = 0; axis < 2; axis++) {
        lens.m[axis * 5] = 1 / half[axis];
        lens.m[12 + axis] = -middle[axis] / half[axis];
        camera->covered[0][axis] = (geometry->low[axis] - middle[axis]) / half[axis];
        camera->covered[1][axis] = (geometry->high[axis] - middle[axis]) / half[axis];
    }
    struct vx_matrix from_eye = sighting(camera);
    camera->projection = vx_matrix_multiply(&lens, &from_eye);

    /* Clip z runs from -w at the near plane to w at the far one. */
    double near_w = 1, far_w = 1;
    if (camera->perspective) {
        far = fmin(far, camera->eye[2] - 1e-3);
        far_w = camera->eye[2] - far;
        near_w = fmax(camera->eye[2] - near, far_w * 1e-4);
        near = camera->eye[2] - near_w;
    }
    double slope = (far_w + near_w) / (far - near);
    camera->projection.m[10] = slope;
    camera->projection.m[14] = -near_w - slope * near;
}

/* Where a perspective eye has to stand for the subject to lie within these slopes: the planes of
 * the frustum are pushed up against it. `on_axis` keeps the eye on the z axis. */
static void place_eye(const struct vx_subject *subject, const double slope[2], bool on_axis,
                      struct vx_camera *camera)
{
    const struct vx_matrix planes = {
        {1, -1, 0, 0, 0, 0, 1, -1, slope[0], slope[0], slope[1], slope[1], 0, 0, 0, 0}};
    struct vx_matrix functions = vx_matrix_multiply(&planes, &camera->view);
    struct vx_extent reach = vx_subject_extent(subject, &functions, false, true);
    camera->eye[2] = -INFINITY;
    for (int axis = 0; axis < 2; axis++) {
        double positive = fmax(reach.high[2 * axis], -1e9),
               negative = fmax(reach.high[2 * axis + 1], -1e9);
        camera->eye[axis] = on_axis ? 0 : (positive - negative) / 2;
        double needed = on_axis ? fmax(positive, negative) : (positive + negative) / 2;
        camera->eye[2] = fmax(camera->eye[2], needed / slope[axis]);
    }
    /* The box's nearest corner is at least as near as any vertex. */
    for (unsigned corner = 0; corner < 8; corner++) {
        struct vx_point point = vx_subject_corner(subject, corner);
        vx_matrix_apply(&camera->view, point.at, point.at);
        camera->eye[2] = fmax(camera->eye[2], point.at[2] + LEAST_DISTANCE);
    }
}

static void look_from_eye(const struct vx_subject *subject, const struct vx_options *options,
                          double distance, struct vx_camera *camera)
{
    camera->eye[2] = fmax(distance / subject->radius, 1e-9);
    double half_height =
        tan(options->fov * RADIANS / 2) * (camera->perspective ? 1 : camera->eye[2]);
    struct vx_extent geometry = sighted_extent(subject, camera, false, false);
    set_lens(camera, &geometry, (const double[2]){0},
             (const double[2]){half_height * options->width / options->height, half_height});
}

/* Zooms and shifts all the cameras alike, until what any of them sees just fills `usable`. */
static void share_lens(const struct vx_subject *subject, const struct vx_options *options,
                       const double usable[2], const bool centred_on_target[2], size_t count,
                       struct vx_camera *cameras)
{
    const double size[2] = {options->width, options->height};
    struct vx_extent all = vx_no_extent, geometry = vx_no_extent;
    for (size_t i = 0; i < count; i++) {
        struct vx_extent own = sighted_extent(subject, &cameras[i], true, false);
        struct vx_extent framed =
            subject->extras.count ? sighted_extent(subject, &cameras[i], true, true) : own;
        for (int axis = 0; axis < 3; axis++) {
            all.low[axis] = fminf(all.low[axis], framed.low[axis]);
            all.high[axis] = fmaxf(all.high[axis], framed.high[axis]);
            geometry.low[axis] = fminf(geometry.low[axis], own.low[axis]);
            geometry.high[axis] = fmaxf(geometry.high[axis], own.high[axis]);
        }
    }
    double middle[2], per_pixel = 0;
    for (int axis = 0; axis < 2; axis++) {
        middle[axis] = centred_on_target[axis] ? 0 : ((double)all.low[axis] + all.high[axis]) / 2;
        double reach = fmax(all.high[axis] - middle[axis], middle[axis] - all.low[axis]);
        per_pixel = fmax(per_pixel, 2 * reach / usable[axis]);
    }
    per_pixel = fmax(per_pixel, 1e-8);
    const double half[2] = {per_pixel * size[0] / 2, per_pixel * size[1] / 2};
    for (size_t i = 0; i < count; i++) {
        set_lens(&cameras[i], &geometry, middle, half);
        cameras[i].sees_all = true;
    }
}

void vx_camera_fit(const struct vx_subject *subject, const struct vx_options *options,
                   struct vx_angles angles, double padding, size_t count, struct vx_camera *out)
{
    bool has_target = vx_option_given(options, VX_OPT_TARGET);
    bool has_eye = vx_option_given(options, VX_OPT_EYE);
    const double *pivot = has_target ? options->target : subject->centre;
    double distance = 0;
    if (has_eye)
        angles = angles_between(options->up, options->eye, pivot, &distance);

    /* The field of view spans the picture's shorter side. */
    const double size[2] = {options->width, options->height};
    double usable[2], slope[2];
    for (int axis = 0; axis < 2; axis++) {
        double inside_margin = size[axis] * (1 - 2 * options->margin);
        usable[axis] = fmax(inside_margin - 2 * padding, inside_margin / 3);
        slope[axis] = tan(options->fov * RADIANS / 2) * usable[axis] / fmin(size[0], size[1]);
    }

    double farthest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        struct vx_angles turned = {angles.azimuth + 360.0 * i / count, angles.elevation};
        out[i] =
            (struct vx_camera){.view = view_matrix(options->up, turned, pivot, subject->radius),
                               .perspective = options->projection == VX_PERSPECTIVE,
                               .eye = {0, 0, 1}};
        if (has_eye)
            look_from_eye(subject, options, distance, &out[i]);
        else if (out[i].perspective)
            place_eye(subject, slope, has_target || count > 1, &out[i]);
        farthest = fmax(farthest, out[i].eye[2]);
    }
    if (has_eye)
        return;
    for (size_t i = 0; i < count; i++)
        out[i].eye[2] = farthest;
    share_lens(subject, options, usable, (const bool[2]){has_target || count > 1, has_target},
               count, out);
}

struct vx_camera vx_camera_below(const struct vx_subject *subject, enum vx_up up, double half_side)
{
    struct vx_camera camera = {
        .view = view_matrix(up, (struct vx_angles){0, -90}, subject->centre, subject->radius),
        .eye = {0, 0, 1},
        .sees_all = true};
    struct vx_extent geometry = sighted_extent(subject, &camera, false, false);
    double half = half_side / subject->radius;
    set_lens(&camera, &geometry, (const double[2]){0}, (const double[2]){half, half});
    return camera;
}

bool vx_camera_project(const struct vx_camera *camera, const struct vx_options *options,
                       const double point[3], float out[2])
{
    double seen[3], clip[3];
    vx_matrix_apply(&camera->view, point, seen);
    vx_matrix_apply(&camera->projection, seen, clip);
    double w = camera->projection.m[11] * seen[2] + camera->projection.m[15];
    out[0] = (float)((1 + clip[0] / w) / 2 * options->width);
    out[1] = (float)((1 - clip[1] / w) / 2 * options->height);
    return w > 0;
}
