#include "proto/model/mesh/triangulate.h"
#include "tests/support/context.h"

#include <math.h>
#include <stdlib.h>

struct polygon {
    struct vx_ctx *ctx;
    VX_LIST(double) points;
};

static void add(struct polygon *polygon, double x, double y)
{
    const double point[] = {x, y, 0};
    if (!vx_list_reserve(polygon->ctx, &polygon->points, 3) || !polygon->points.items)
        abort();
    memcpy(polygon->points.items + polygon->points.count, point, sizeof point);
    polygon->points.count += 3;
}

static double twice_area(const double *points, size_t a, size_t b, size_t c)
{
    const double *p = points + 3 * a, *q = points + 3 * b, *r = points + 3 * c;
    return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
}

static uint64_t edge_mark(uint64_t from, uint64_t to)
{
    uint64_t forwards = from << 32 | to, backwards = to << 32 | from;
    return vx_test_random(&forwards) - vx_test_random(&backwards);
}

/* Inner edges must cancel and leave the polygon's own. If, besides, no triangle is turned over,
 * the triangles cover it exactly. Gives the tests that ear clipping spent. */
static uint64_t check(const struct polygon *polygon, bool simple)
{
    const double *points = polygon->points.items;
    if (!points)
        abort();
    uint32_t count = (uint32_t)(polygon->points.count / 3);
    struct vx_triangulator triangulator = {0};
    vx_assert_ok(polygon->ctx, vx_triangulate(polygon->ctx, &triangulator, points, count));
    cr_assert_eq(triangulator.triangles.count, 3 * (count - 2));
    double area = 0, covered = 0;
    uint64_t rim = 0;
    for (uint32_t i = 0; i < count; i++) {
        area += twice_area(points, 0, i, (i + 1) % count);
        rim += edge_mark(i, (i + 1) % count);
    }
    for (size_t i = 0; i < count - 2; i++) {
        const uint32_t *t = triangulator.triangles.items + 3 * i;
        covered += fabs(twice_area(points, t[0], t[1], t[2]));
        rim -= edge_mark(t[0], t[1]) + edge_mark(t[1], t[2]) + edge_mark(t[2], t[0]);
    }
    cr_assert_eq(rim, 0);
    cr_assert(!simple || fabs(covered - fabs(area)) <= 1e-9 * covered, "%g covered of %g", covered,
              area);
    return triangulator.ear_tests;
}

/* The sweep alone, whose time is n log n, must manage it at each angle and in its mirror image. */
static void check_all_ways(struct polygon *polygon)
{
    static const double ways[][4] = {{1, 0, 0, 1},  {0, -1, 1, 0}, {-1, 0, 0, 1},
                                     {0, -1, 1, 0}, {1, -1, 1, 1}, {4, -3, 3, 4}};
    for (size_t way = 0; way < VX_COUNT(ways); way++) {
        for (size_t i = 0; i < polygon->points.count; i += 3) {
            double *p = polygon->points.items + i;
            double x = p[0], y = p[1];
            p[0] = ways[way][0] * x + ways[way][1] * y;
            p[1] = ways[way][2] * x + ways[way][3] * y;
        }
        cr_assert_eq(check(polygon, true), 0, "way %zu", way);
    }
}

Test(triangulate, a_dart_is_cut_at_its_notch_whichever_corner_comes_first)
{
    static const double dart[4][2] = {{0, 0}, {2, 1}, {4, 0}, {2, 4}};
    for (int first = 0; first < 4; first++) {
        struct polygon polygon = {.ctx = vx_test_ctx()};
        for (int i = 0; i < 4; i++)
            add(&polygon, dart[(first + i) % 4][0], dart[(first + i) % 4][1]);
        check_all_ways(&polygon);
    }
}

Test(triangulate, random_stars)
{
    uint64_t seed = 1;
    struct vx_ctx *ctx = vx_test_ctx();
    for (int round = 0; round < 200; round++) {
        struct polygon polygon = {.ctx = ctx};
        for (uint32_t i = 0, count = 5 + vx_test_below(&seed, 60); i < count; i++) {
            double radius = vx_test_between(&seed, 0.1, 1), angle = 2 * M_PI * i / count;
            add(&polygon, radius * cos(angle), radius * sin(angle));
        }
        check_all_ways(&polygon);
    }
}

Test(triangulate, skylines_with_straight_and_repeated_corners)
{
    uint64_t seed = 2;
    struct vx_ctx *ctx = vx_test_ctx();
    for (int round = 0; round < 200; round++) {
        struct polygon polygon = {.ctx = ctx};
        int width = 2 + (int)vx_test_below(&seed, 12);
        add(&polygon, 0, 0);
        for (int x = 0; x < 2 * width; x++) {
            double side = x < width ? -1 : 1, height = side * (1 + vx_test_below(&seed, 3));
            add(&polygon, width - abs(x - width), height);
            add(&polygon, width - abs(x + 1 - width), height);
        }
        add(&polygon, 0, 0);
        check_all_ways(&polygon);
    }
}

Test(triangulate, a_long_comb)
{
    struct polygon polygon = {.ctx = vx_test_ctx()};
    for (int tooth = 0; tooth < 5000; tooth++) {
        add(&polygon, 2 * tooth, 1);
        add(&polygon, 2 * tooth, 50);
        add(&polygon, 2 * tooth + 1, 50);
        add(&polygon, 2 * tooth + 1, 1);
    }
    add(&polygon, 10000, 0);
    add(&polygon, 0, 0);
    check_all_ways(&polygon);
}

Test(triangulate, a_long_spiral)
{
    enum { STEPS = 10000 };
    struct polygon polygon = {.ctx = vx_test_ctx()};
    for (int i = 0; i < 2 * STEPS; i++) {
        double angle = M_PI / 16 * (i < STEPS ? i : 2 * STEPS - 1 - i),
               radius = angle + 5 + 3 * (i < STEPS);
        add(&polygon, radius * cos(angle), radius * sin(angle));
    }
    check_all_ways(&polygon);
}

Test(triangulate, holes_joined_by_doubled_edges)
{
    struct polygon polygon = {.ctx = vx_test_ctx()};
    for (int x = 0; x < 400; x += 4) {
        static const int hole[][2] = {{1, 0}, {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}, {1, 0}};
        for (size_t i = 0; i < VX_COUNT(hole); i++)
            add(&polygon, x + hole[i][0], hole[i][1]);
    }
    add(&polygon, 400, 0);
    add(&polygon, 400, 4);
    add(&polygon, 0, 4);
    add(&polygon, 0, 0);
    check_all_ways(&polygon);
}

Test(triangulate, outlines_that_touch_themselves)
{
    static const int outlines[][9][2] = {
        {{0, 0}, {4, 0}, {4, 4}, {2, 0}, {0, 4}, {0, 3}, {0, 2}, {0, 1}, {0, 0}}, /* a pinch */
        {{0, 0}, {4, 0}, {4, 2}, {9, 2}, {4, 2}, {4, 4}, {2, 1}, {0, 4}, {0, 2}}, /* a spike */
        {{0, 0}, {2, 0}, {2, 2}, {4, 2}, {4, 4}, {2, 4}, {2, 2}, {0, 2}, {0, 1}}, /* two squares */
    };
    for (size_t i = 0; i < VX_COUNT(outlines); i++) {
        for (size_t first = 0; first < 9; first++) {
            struct polygon polygon = {.ctx = vx_test_ctx()};
            for (size_t at = first; at < first + 9; at++)
                add(&polygon, outlines[i][at % 9][0], outlines[i][at % 9][1]);
            check(&polygon, true);
        }
    }
}

Test(triangulate, scribbles_keep_their_rim)
{
    uint64_t seed = 3;
    struct vx_ctx *ctx = vx_test_ctx();
    for (int round = 0; round < 3000; round++) {
        struct polygon polygon = {.ctx = ctx};
        uint32_t grid = 1 + vx_test_below(&seed, 9);
        for (uint32_t left = 3 + vx_test_below(&seed, 14); left; left--)
            add(&polygon, vx_test_below(&seed, grid), vx_test_below(&seed, grid));
        check(&polygon, false);
    }
}

Test(triangulate, a_large_scribble_costs_far_less_than_its_square)
{
    enum { COUNT = 50000 };
    uint64_t seed = 4;
    struct polygon polygon = {.ctx = vx_test_ctx()};
    for (int i = 0; i < COUNT; i++)
        add(&polygon, vx_test_between(&seed, 0, 1), vx_test_between(&seed, 0, 1));
    cr_assert_lt(check(&polygon, false), (uint64_t)COUNT * COUNT / 100);
}
