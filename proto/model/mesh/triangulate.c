#include "proto/model/mesh/outline.h"

#include <math.h>

/* What a job may spend on polygons that cross themselves, in tests of a point against an ear. */
enum { EAR_TESTS = 1 << 24, EAR_TESTS_PER_CORNER = 32 };

/* Adds twice the area of a triangle, as a vector along its normal. */
static void add_normal(const double *points, size_t a, size_t b, size_t c, double normal[3])
{
    double u[3], v[3];
    for (int axis = 0; axis < 3; axis++) {
        u[axis] = points[3 * b + axis] - points[3 * a + axis];
        v[axis] = points[3 * c + axis] - points[3 * a + axis];
    }
    normal[0] += u[1] * v[2] - u[2] * v[1];
    normal[1] += u[2] * v[0] - u[0] * v[2];
    normal[2] += u[0] * v[1] - u[1] * v[0];
}

/* Positive if the halves of a quad, cut from `corner` to the opposite one, face the same way. */
static double halves_agree(const double *points, unsigned corner)
{
    double first[3] = {0}, second[3] = {0};
    add_normal(points, corner, corner + 1, corner + 2, first);
    add_normal(points, corner, corner + 2, (corner + 3) % 4, second);
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
}

static void fan(uint32_t *triangles, uint32_t count, uint32_t hub)
{
    for (uint32_t i = hub + 1; i < hub + count - 1; i++) {
        *triangles++ = hub;
        *triangles++ = i;
        *triangles++ = i + 1 < count ? i + 1 : 0;
    }
}

/* Along the axis nearest to the normal, and from the side that it points to. */
static void flatten(const double *points, uint32_t count, struct vx_outline *outline)
{
    double normal[3] = {0};
    for (uint32_t i = 1; i + 1 < count; i++)
        add_normal(points, 0, i, i + 1, normal);
    int along = fabs(normal[0]) > fabs(normal[1]) ? 0 : 1;
    along = fabs(normal[along]) > fabs(normal[2]) ? along : 2;
    int x = (along + (normal[along] < 0 ? 2 : 1)) % 3, y = 3 - along - x;
    for (uint32_t i = 0; i < count; i++) {
        const double *point = points + 3 * (size_t)i;
        struct vx_outline_point flat = {
            .x = point[x] - points[x], .y = point[y] - points[y], .corner = i};
        outline->extent = VX_MAX(outline->extent, VX_MAX(fabs(flat.x), fabs(flat.y)));
        outline->points[i] = flat;
    }
    outline->count = count;
}

/* If b repeats a neighbour or is the tip of a spike with no width, it leaves an empty triangle. */
static bool drop_if_idle(struct vx_outline *outline, uint32_t a, uint32_t b, uint32_t c)
{
    const struct vx_outline_point *p = outline->points;
    if (outline->count == 3 || vx_outline_turn(outline, a, b, c) != 0 ||
        (p[b].x - p[a].x) * (p[c].x - p[b].x) + (p[b].y - p[a].y) * (p[c].y - p[b].y) > 0)
        return false;
    vx_outline_emit(outline, a, b, c);
    outline->count--;
    return true;
}

/* Drops the idle points and links the rest. */
static void tidy(struct vx_outline *outline)
{
    uint32_t first = 0, end = 0;
    for (uint32_t i = 0, count = outline->count; i < count; i++) {
        while (end >= 2 && drop_if_idle(outline, end - 2, end - 1, i))
            end--;
        outline->points[end++] = outline->points[i];
    }
    for (;;) {
        if (drop_if_idle(outline, end - 2, end - 1, first))
            end--;
        else if (drop_if_idle(outline, end - 1, first, first + 1))
            first++;
        else
            break;
    }
    outline->points += first;
    for (uint32_t i = 0; i < outline->count; i++) {
        outline->points[i].previous = (i ? i : outline->count) - 1;
        outline->points[i].next = i + 1 < outline->count ? i + 1 : 0;
    }
}

static struct vx_outline outline_of(struct vx_triangulator *triangulator, const double *points,
                                    uint32_t count)
{
    struct vx_outline outline = {.points = (void *)triangulator->outline.items,
                                 .triangles = triangulator->triangles.items};
    flatten(points, count, &outline);
    tidy(&outline);
    return outline;
}

static double turn_at(const struct vx_outline *outline, uint32_t at)
{
    return vx_outline_turn(outline, outline->points[at].previous, at, outline->points[at].next);
}

static bool is_convex(const struct vx_outline *outline)
{
    for (uint32_t i = 0; i < outline->count; i++)
        if (turn_at(outline, i) <= 0)
            return false;
    return true;
}

/* Whether a point lies in the angle at b, or on its sides. */
static bool in_angle(const struct vx_outline *outline, uint32_t b, uint32_t point)
{
    return vx_outline_turn(outline, outline->points[b].previous, b, point) >= 0 &&
           vx_outline_turn(outline, b, outline->points[b].next, point) >= 0;
}

/* A point on one of the ear's corners does not spoil it, unless its edges lead in from the tip. */
static bool spoils_ear(const struct vx_outline *outline, uint32_t b, uint32_t point)
{
    const struct vx_outline_point *points = outline->points, *at = &points[point];
    uint32_t a = points[b].previous, c = points[b].next;
    if (vx_outline_turn(outline, c, a, point) < 0 || !in_angle(outline, b, point))
        return false;
    if (vx_outline_coincide(at, &points[b]))
        return in_angle(outline, b, at->previous) && in_angle(outline, b, at->next);
    return !vx_outline_coincide(at, &points[a]) && !vx_outline_coincide(at, &points[c]);
}

static bool ear_is_empty(const struct vx_outline *outline, uint32_t b, uint64_t *tests)
{
    const struct vx_outline_point *points = outline->points;
    for (uint32_t i = points[points[b].next].next; i != points[b].previous; i = points[i].next) {
        ++*tests;
        if (spoils_ear(outline, b, i))
            return false;
    }
    return true;
}

/* Gives the point to try next: a neighbour if the cut left it without area, as a spike that would
 * mislead later tests; else the one after, so that triangles do not fan out from one point. */
static uint32_t cut_ear(struct vx_outline *outline, uint32_t at)
{
    struct vx_outline_point *points = outline->points;
    uint32_t previous = points[at].previous, next = points[at].next;
    vx_outline_emit(outline, previous, at, next);
    points[previous].next = next;
    points[next].previous = previous;
    outline->count--;
    return turn_at(outline, previous) == 0 ? previous
           : turn_at(outline, next) == 0   ? next
                                           : points[next].next;
}

/* Ear clipping is quadratic, but makes the best of an outline that touches or crosses itself.
 * It grows less choosy with each round that finds no ear, and once its allowance is spent. */
static void clip_ears(struct vx_triangulator *triangulator, struct vx_outline *outline)
{
    uint64_t allowance = EAR_TESTS + EAR_TESTS_PER_CORNER * triangulator->corners_seen;
    uint64_t misses = 0, *tests = &triangulator->ear_tests;
    for (uint32_t at = 0; outline->count >= 3;) {
        double turn = turn_at(outline, at);
        uint64_t rounds = misses / outline->count;
        if (++*tests > allowance || rounds >= 2 || turn == 0 ||
            (turn > 0 && (rounds >= 1 || ear_is_empty(outline, at, tests)))) {
            at = cut_ear(outline, at);
            misses = 0;
        } else {
            at = outline->points[at].next;
            misses++;
        }
    }
}

bool vx_triangulate(struct vx_ctx *ctx, struct vx_triangulator *triangulator, const double *points,
                    uint32_t count)
{
    size_t corners = 3 * ((size_t)count - 2);
    triangulator->triangles.count = 0;
    if (!vx_list_reserve(ctx, &triangulator->triangles, corners))
        return false;
    triangulator->triangles.count = corners;
    if (count <= 4) {
        double agreement = count == 4 ? halves_agree(points, 0) : 1;
        fan(triangulator->triangles.items, count,
            agreement <= 0 && halves_agree(points, 1) > agreement);
        return true;
    }
    if (!vx_list_reserve(ctx, &triangulator->outline, count * sizeof(struct vx_outline_point)))
        return false;
    struct vx_outline outline = outline_of(triangulator, points, count);
    if (is_convex(&outline)) {
        for (uint32_t i = 1; i + 1 < outline.count; i++)
            vx_outline_emit(&outline, 0, i, i + 1);
        return true;
    }
    if (!vx_list_reserve(ctx, &triangulator->sweep, vx_outline_sweep_memory(outline.count)))
        return false;
    triangulator->corners_seen += count;
    if (!vx_outline_sweep(&outline, triangulator->sweep.items)) {
        outline = outline_of(triangulator, points, count);
        clip_ears(triangulator, &outline);
    }
    return true;
}
