#include "core/view/subject.h"

#include <math.h>

typedef void copy_visitor(void *argument, const struct vx_cloud *cloud,
                          const struct vx_matrix *matrix);

static void for_each_copy(const struct vx_stage *stage, copy_visitor *visit, void *argument)
{
    for (size_t i = 0; i < stage->scene->draws.count; i++) {
        const struct vx_part *part = &stage->parts[i];
        if (!vx_part_is_builtin(part) || !part->cloud.points.vertex_count)
            continue;
        for (uint64_t copy = 0; copy < vx_draw_copies(part->draw); copy++) {
            struct vx_matrix matrix = vx_draw_copy_matrix(&stage->settled, part->draw, copy);
            if (vx_matrix_is_finite(&matrix))
                visit(argument, &part->cloud, &matrix);
        }
    }
}

struct extending {
    const struct vx_matrix *functions;
    bool projective;
    struct vx_extent extent;
};

static void extend(void *argument, const struct vx_cloud *cloud, const struct vx_matrix *matrix)
{
    struct extending *extending = argument;
    struct vx_matrix functions = vx_matrix_multiply(extending->functions, matrix);
    vx_cloud_extend(cloud, &functions, extending->projective, &extending->extent);
}

struct vx_extent vx_subject_extent(const struct vx_subject *subject,
                                   const struct vx_matrix *functions, bool projective,
                                   bool with_extras)
{
    struct extending extending = {functions, projective, vx_no_extent};
    for_each_copy(subject->stage, extend, &extending);

    static const float origin[3];
    struct vx_cloud_box box = {{0}, {0}};
    const struct vx_cloud point = {
        .points = {.positions = (const uint8_t *)origin, .vertex_count = 1}, .boxes = &box};
    for (size_t i = 0; with_extras && i < subject->extras.count; i++) {
        struct vx_matrix placement = vx_matrix_translation(subject->extras.items[i].at);
        extend(&extending, &point, &placement);
    }
    return extending.extent;
}

static void enclose_box(void *argument, const struct vx_cloud *cloud,
                        const struct vx_matrix *matrix)
{
    struct vx_subject *subject = argument;
    for (int row = 0; row < 3; row++) {
        double low = matrix->m[12 + row], high = low;
        for (int axis = 0; axis < 3; axis++) {
            double from = matrix->m[axis * 4 + row] * cloud->whole.low[axis];
            double to = matrix->m[axis * 4 + row] * cloud->whole.high[axis];
            low += VX_MIN(from, to);
            high += VX_MAX(from, to);
        }
        subject->low[row] = VX_MIN(subject->low[row], low);
        subject->high[row] = VX_MAX(subject->high[row], high);
    }
}

/* False, leaving a point at the origin, if the box is empty or too large to be a number. */
static bool find_centre(struct vx_subject *subject)
{
    double radius = 0;
    for (int axis = 0; axis < 3; axis++) {
        subject->centre[axis] = (subject->low[axis] + subject->high[axis]) / 2;
        radius = hypot(radius, (subject->high[axis] - subject->low[axis]) / 2);
    }
    subject->radius = radius > 0 ? radius : 1;
    if (isfinite(radius))
        return true;
    *subject = (struct vx_subject){.stage = subject->stage, .radius = 1};
    return false;
}

struct vx_subject vx_subject_of(const struct vx_stage *stage)
{
    struct vx_subject subject = {.stage = stage,
                                 .low = {INFINITY, INFINITY, INFINITY},
                                 .high = {-INFINITY, -INFINITY, -INFINITY}};
    for_each_copy(stage, enclose_box, &subject);
    if (!find_centre(&subject))
        return subject;

    /* Turned boxes give a loose fit. It serves as the frame in which floats can find the true one.
     */
    struct vx_matrix frame = vx_identity;
    for (int axis = 0; axis < 3; axis++) {
        frame.m[axis * 5] = 1 / subject.radius;
        frame.m[12 + axis] = -subject.centre[axis] / subject.radius;
    }
    struct vx_extent extent = vx_subject_extent(&subject, &frame, false, false);
    for (int axis = 0; axis < 3; axis++) {
        subject.low[axis] = subject.centre[axis] + extent.low[axis] * subject.radius;
        subject.high[axis] = subject.centre[axis] + extent.high[axis] * subject.radius;
    }
    find_centre(&subject);
    return subject;
}

struct vx_point vx_subject_corner(const struct vx_subject *subject, unsigned corner)
{
    struct vx_point point;
    for (int axis = 0; axis < 3; axis++)
        point.at[axis] = corner >> axis & 1 ? subject->high[axis] : subject->low[axis];
    return point;
}
