#include "core/view/cloud.h"

#include "proto/base/parallel.h"

#include <math.h>
#include <stdatomic.h>

enum { RUN = 128, RUNS_PER_TASK = 512, RUNS_PER_SEED = 8 };

typedef float quad __attribute__((vector_size(16)));
typedef int32_t quad_mask __attribute__((vector_size(16)));

const struct vx_extent vx_no_extent = {{INFINITY, INFINITY, INFINITY, INFINITY},
                                       {-INFINITY, -INFINITY, -INFINITY, -INFINITY}};

/* Both give `b` where `a` is NaN. */
static inline quad lower(quad a, quad b)
{
#ifdef __SSE__
    return __builtin_ia32_minps(a, b);
#else
    return (quad)(((quad_mask)a & (a < b)) | ((quad_mask)b & ~(a < b)));
#endif
}

static inline quad higher(quad a, quad b)
{
#ifdef __SSE__
    return __builtin_ia32_maxps(a, b);
#else
    return -lower(-a, -b);
#endif
}

static inline quad load_three(const void *at)
{
    const uint8_t *bytes = at;
    return (quad){vx_load_f32(bytes), vx_load_f32(bytes + 4), vx_load_f32(bytes + 8), 0};
}

static size_t run_count(const struct vx_cloud *cloud)
{
    return ((size_t)cloud->points.vertex_count + RUN - 1) / RUN;
}

struct boxing {
    struct vx_cloud *cloud;
    atomic_bool all_finite;
};

static void box_runs(void *argument, size_t task)
{
    struct boxing *boxing = argument;
    const struct vx_geometry points = boxing->cloud->points;
    size_t end_run = VX_MIN((task + 1) * RUNS_PER_TASK, run_count(boxing->cloud));
    quad_mask finite = {-1, -1, -1, -1};
    for (size_t run = task * RUNS_PER_TASK; run < end_run; run++) {
        /* The fourth lane is whatever follows a point, so the last one is read with more care. */
        size_t last = VX_MIN((run + 1) * RUN, points.vertex_count) - 1;
        quad low = load_three(points.positions + last * points.stride), high = low;
        finite &= low * 0 == 0;
        for (size_t i = run * RUN; i < last; i++) {
            quad point;
            memcpy(&point, points.positions + i * points.stride, sizeof point);
            finite &= point * 0 == 0;
            low = lower(low, point);
            high = higher(high, point);
        }
        memcpy(boxing->cloud->boxes[run].low, &low, 3 * sizeof(float));
        memcpy(boxing->cloud->boxes[run].high, &high, 3 * sizeof(float));
    }
    if (!(finite[0] & finite[1] & finite[2]))
        boxing->all_finite = false;
}

static bool box_all_runs(struct vx_cloud *cloud)
{
    struct boxing boxing = {cloud, true};
    vx_parallel_for((run_count(cloud) + RUNS_PER_TASK - 1) / RUNS_PER_TASK, box_runs, &boxing);
    return boxing.all_finite;
}

static void box_whole(struct vx_cloud *cloud)
{
    quad low = {0}, high = {0};
    for (size_t run = 0; run < run_count(cloud); run++) {
        quad run_low = load_three(cloud->boxes[run].low),
             run_high = load_three(cloud->boxes[run].high);
        low = run ? lower(low, run_low) : run_low;
        high = run ? higher(high, run_high) : run_high;
    }
    float half_size = 0;
    for (int axis = 0; axis < 3; axis++) {
        cloud->whole.low[axis] = low[axis];
        cloud->whole.high[axis] = high[axis];
        cloud->centre[axis] = low[axis] / 2 + high[axis] / 2;
        half_size = fmaxf(half_size, high[axis] / 2 - low[axis] / 2);
    }
    cloud->inverse_size = isnormal(half_size) ? 0.5f / half_size : 1;
}

/* Keeps the finite points among `count`, which are picked by `indices` and `wanted` if given. */
static bool copy_points(struct vx_ctx *ctx, struct vx_geometry *points, const uint32_t *indices,
                        size_t count, const bool *wanted)
{
    float(*kept)[3] = vx_alloc(ctx, count, sizeof *kept);
    if (!kept)
        return false;
    uint32_t kept_count = 0;
    for (size_t i = 0; i < count; i++) {
        float *point = kept[kept_count];
        vx_geometry_position(points, indices ? indices[i] : i, point);
        kept_count += (!wanted || wanted[i]) && isfinite(point[0]) && isfinite(point[1]) &&
                      isfinite(point[2]);
    }
    *points = (struct vx_geometry){
        .positions = (const uint8_t *)kept, .stride = sizeof *kept, .vertex_count = kept_count};
    return true;
}

static bool keep_used_points(struct vx_ctx *ctx, const struct vx_geometry *geometry,
                             struct vx_geometry *points)
{
    if (!geometry->indices) {
        points->vertex_count = (uint32_t)geometry->index_count;
        return true;
    }
    if (geometry->index_count < geometry->vertex_count)
        return copy_points(ctx, points, geometry->indices, geometry->index_count, NULL);
    bool *used = vx_alloc_zero(ctx, geometry->vertex_count, sizeof *used);
    if (!used)
        return false;
    for (size_t i = 0; i < geometry->index_count; i++)
        used[geometry->indices[i]] = true;
    bool kept = !memchr(used, false, geometry->vertex_count) ||
                copy_points(ctx, points, NULL, geometry->vertex_count, used);
    vx_free(ctx, used);
    return kept;
}

bool vx_cloud_of(struct vx_ctx *ctx, const struct vx_geometry *geometry, struct vx_cloud *out)
{
    *out = (struct vx_cloud){.points = {.positions = geometry->positions,
                                        .stride = geometry->stride,
                                        .vertex_count = geometry->vertex_count}};
    if (!keep_used_points(ctx, geometry, &out->points))
        return false;
    out->boxes = vx_alloc(ctx, run_count(out), sizeof *out->boxes);
    if (!out->boxes)
        return false;
    /* Points that overlap in memory are too close together for box_runs's wide reads. */
    if (out->points.stride < sizeof(float) || !box_all_runs(out)) {
        if (!copy_points(ctx, &out->points, NULL, out->points.vertex_count, NULL))
            return false;
        box_all_runs(out);
    }
    box_whole(out);
    return true;
}

struct query {
    quad columns[4], centre;
    bool projective;
    quad low, high;
};

static inline quad evaluate(const struct query *query, quad point)
{
    point -= query->centre;
    return query->columns[0] * point[0] + query->columns[1] * point[1] +
           query->columns[2] * point[2] + query->columns[3];
}

static inline quad divisor(const struct query *query, float w)
{
    return query->projective ? (quad){w, w, 1, 1} : (quad){1, 1, 1, 1};
}

static inline void visit(struct query *query, const struct vx_cloud *cloud, size_t index)
{
    quad value =
        evaluate(query, load_three(cloud->points.positions + index * cloud->points.stride));
    value /= divisor(query, value[3]);
    query->low = lower(value, query->low);
    query->high = higher(value, query->high);
}

/* By interval arithmetic over the run's box. */
static inline bool may_extend(const struct query *query, const struct vx_cloud_box *box)
{
    quad from = load_three(box->low) - query->centre, to = load_three(box->high) - query->centre;
    quad low = query->columns[3], high = low;
    for (int axis = 0; axis < 3; axis++) {
        quad at_from = query->columns[axis] * from[axis], at_to = query->columns[axis] * to[axis];
        low += lower(at_from, at_to);
        high += higher(at_from, at_to);
    }
    if (query->projective) {
        if (!(low[3] > 0))
            return true;
        quad near = divisor(query, low[3]), far = divisor(query, high[3]);
        low = lower(low / near, low / far);
        high = higher(high / near, high / far);
    }
    quad_mask outside = (low < query->low) | (high > query->high);
    return outside[0] | outside[1] | outside[2] | outside[3];
}

void vx_cloud_extend(const struct vx_cloud *cloud, const struct vx_matrix *functions,
                     bool projective, struct vx_extent *extent)
{
    struct query query = {.centre = load_three(cloud->centre), .projective = projective};
    float matrix[16];
    vx_matrix_about(functions, cloud->centre, matrix);
    memcpy(query.columns, matrix, sizeof matrix);
    memcpy(&query.low, extent->low, sizeof query.low);
    memcpy(&query.high, extent->high, sizeof query.high);
    if (!may_extend(&query, &cloud->whole))
        return;

    /* A few points from all over come close to the answer, so most runs need not be opened. */
    size_t count = cloud->points.vertex_count;
    for (size_t i = 0; i < count; i += RUN * RUNS_PER_SEED)
        visit(&query, cloud, i);
    for (size_t run = 0; run < run_count(cloud); run++) {
        if (!may_extend(&query, &cloud->boxes[run]))
            continue;
        for (size_t i = run * RUN, end = VX_MIN(i + RUN, count); i < end; i++)
            visit(&query, cloud, i);
    }
    memcpy(extent->low, &query.low, sizeof query.low);
    memcpy(extent->high, &query.high, sizeof query.high);
}
