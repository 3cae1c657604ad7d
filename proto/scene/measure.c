#include "proto/scene/measure.h"

#include "proto/scene/solid.h"

#include <math.h>

/* A draw of triangles that has yet to be joined to the others. */
struct piece {
    const struct vx_draw *draw;
    struct vx_geometry geometry;
};

struct measurer {
    struct vx_ctx *ctx;
    const struct vx_scene *scene;
    struct vx_measures *out;
    struct vx_box bounds, piece_bounds;
    VX_LIST(struct piece) pieces;
    uint32_t *renumbered; /* each vertex of a draw, from 1; all zero between draws */
    bool has_unknown_triangles;
};

static bool is_captured(const struct vx_scene *scene, struct vx_range range)
{
    return range.buffer != VX_NONE && scene->buffers.items[range.buffer].captured;
}

static bool has_known_positions(const struct vx_scene *scene, const struct vx_draw *draw)
{
    const struct vx_attribute *position = vx_draw_attribute(draw, VX_POSITION);
    return position && !is_captured(scene, position->data) && !is_captured(scene, draw->indices);
}

/* Afterwards all work is in proportion to the primitives, however many vertices draws share. */
static bool keep_used_vertices(struct measurer *measurer, struct vx_geometry *geometry)
{
    struct vx_ctx *ctx = measurer->ctx;
    if (!geometry->indices) {
        geometry->vertex_count = (uint32_t)geometry->index_count;
        return true;
    }
    size_t most = VX_MIN(geometry->vertex_count, geometry->index_count);
    float *positions = vx_alloc(ctx, most, 3 * sizeof *positions);
    uint32_t *indices = vx_alloc(ctx, geometry->index_count, sizeof *indices);
    if (!positions || !indices)
        return false;
    uint32_t *renumbered = measurer->renumbered, count = 0;
    for (size_t i = 0; i < geometry->index_count; i++) {
        uint32_t vertex = geometry->indices[i];
        if (!renumbered[vertex]) {
            vx_geometry_position(geometry, vertex, positions + 3 * (size_t)count);
            renumbered[vertex] = ++count;
        }
        indices[i] = renumbered[vertex] - 1;
    }
    for (size_t i = 0; i < geometry->index_count; i++)
        renumbered[geometry->indices[i]] = 0;
    geometry->positions = (const uint8_t *)positions;
    geometry->stride = 3 * sizeof *positions;
    geometry->vertex_count = count;
    geometry->indices = indices;
    return true;
}

static void include_vertices(struct vx_box *box, const struct vx_geometry *geometry,
                             const struct vx_matrix *matrix)
{
    double point[3];
    for (size_t i = 0; i < geometry->vertex_count; i++)
        if (vx_geometry_place(geometry, i, matrix, point))
            vx_box_include(box, point);
}

static void include_box(struct vx_box *box, const struct vx_box *other)
{
    for (int axis = 0; axis < 3; axis++) {
        box->min[axis] = fmin(box->min[axis], other->min[axis]);
        box->max[axis] = fmax(box->max[axis], other->max[axis]);
    }
}

static double area_of(const struct vx_geometry *geometry, struct vx_matrix matrix)
{
    matrix.m[12] = matrix.m[13] = matrix.m[14] = 0; /* a far offset would only cost precision */
    double twice = 0;
    for (size_t i = 0; i < geometry->index_count; i += 3) {
        double a[3], b[3], c[3], squares = 0;
        if (!vx_geometry_place(geometry, vx_geometry_index(geometry, i), &matrix, a) ||
            !vx_geometry_place(geometry, vx_geometry_index(geometry, i + 1), &matrix, b) ||
            !vx_geometry_place(geometry, vx_geometry_index(geometry, i + 2), &matrix, c))
            continue;
        for (int x = 0, y = 1; x < 3; x++, y = (x + 1) % 3) {
            double cross = (b[x] - a[x]) * (c[y] - a[y]) - (b[y] - a[y]) * (c[x] - a[x]);
            squares += cross * cross;
        }
        twice += sqrt(squares);
    }
    return twice / 2;
}

/* A repeated draw that is closed by itself is examined once, not once for each copy. */
static bool measure_alone(struct measurer *measurer, const struct piece *piece, bool *closed)
{
    struct vx_box bounds = vx_empty_box;
    include_vertices(&bounds, &piece->geometry, &vx_identity);
    struct vx_solid solid = vx_solid_begin(&bounds);
    double volume;
    if (!vx_solid_add(measurer->ctx, &solid, &piece->geometry, &vx_identity) ||
        !vx_solid_finish(measurer->ctx, &solid, closed, &volume))
        return false;
    for (uint64_t copy = 0; *closed && copy < vx_draw_copies(piece->draw); copy++) {
        struct vx_matrix matrix = vx_draw_copy_matrix(measurer->scene, piece->draw, copy);
        if (vx_matrix_is_finite(&matrix))
            measurer->out->volume += volume * fabs(vx_matrix_determinant(&matrix));
    }
    return true;
}

static bool measure_draw(struct measurer *measurer, const struct vx_draw *draw)
{
    struct vx_measures *out = measurer->out;
    uint64_t copies = vx_draw_copies(draw);
    unsigned corners = vx_topology_corners(draw->topology);
    if (!copies || !draw->primitives)
        return true;
    *(corners == 3   ? &out->triangles
      : corners == 2 ? &out->lines
                     : &out->points) += draw->primitives * copies;
    if (!has_known_positions(measurer->scene, draw)) {
        out->vertices += VX_MIN(draw->vertex_end - draw->vertex_begin, draw->count) * copies;
        measurer->has_unknown_triangles |= corners == 3;
        return true;
    }
    struct piece piece = {.draw = draw};
    if (!vx_geometry_of(measurer->ctx, measurer->scene, draw, &piece.geometry) ||
        !keep_used_vertices(measurer, &piece.geometry))
        return false;
    out->vertices += piece.geometry.vertex_count * copies;
    struct vx_box bounds = vx_empty_box;
    for (uint64_t copy = 0; copy < copies; copy++) {
        struct vx_matrix matrix = vx_draw_copy_matrix(measurer->scene, draw, copy);
        include_vertices(&bounds, &piece.geometry, &matrix);
        if (corners == 3)
            out->area += area_of(&piece.geometry, matrix);
    }
    include_box(&measurer->bounds, &bounds);

    bool closed = false;
    if (corners == 3 && copies > 1 && !measure_alone(measurer, &piece, &closed))
        return false;
    if (corners != 3 || closed)
        return true;
    include_box(&measurer->piece_bounds, &bounds);
    return vx_list_push(measurer->ctx, &measurer->pieces, piece);
}

/* Draws that are open by themselves may close each other, as the materials of one body do. */
static bool measure_together(struct measurer *measurer)
{
    struct vx_solid solid = vx_solid_begin(&measurer->piece_bounds);
    for (size_t i = 0; i < measurer->pieces.count; i++) {
        const struct piece *piece = &measurer->pieces.items[i];
        for (uint64_t copy = 0; copy < vx_draw_copies(piece->draw); copy++) {
            struct vx_matrix matrix = vx_draw_copy_matrix(measurer->scene, piece->draw, copy);
            if (!vx_solid_add(measurer->ctx, &solid, &piece->geometry, &matrix))
                return false;
        }
    }
    double volume;
    if (!vx_solid_finish(measurer->ctx, &solid, &measurer->out->closed, &volume))
        return false;
    measurer->out->volume += volume;
    return true;
}

bool vx_scene_measure(struct vx_ctx *ctx, const struct vx_scene *scene, struct vx_measures *out)
{
    *out = (struct vx_measures){0};
    struct measurer measurer = {.ctx = ctx,
                                .scene = scene,
                                .out = out,
                                .bounds = vx_empty_box,
                                .piece_bounds = vx_empty_box};
    uint32_t most_vertices = 0;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct vx_draw *draw = &scene->draws.items[i];
        if (draw->primitives && has_known_positions(scene, draw) &&
            (draw->indices.buffer != VX_NONE || vx_topology_restarts(draw->topology)))
            most_vertices = VX_MAX(most_vertices, draw->vertex_end - draw->vertex_begin);
    }
    measurer.renumbered = vx_alloc_zero(ctx, most_vertices, sizeof *measurer.renumbered);
    if (!measurer.renumbered)
        return false;
    for (size_t i = 0; i < scene->draws.count; i++)
        if (!measure_draw(&measurer, &scene->draws.items[i]))
            return false;
    out->closed = out->triangles > 0;
    if (measurer.pieces.count && !measure_together(&measurer))
        return false;
    out->closed &= !measurer.has_unknown_triangles;
    out->has_bounds = measurer.bounds.min[0] <= measurer.bounds.max[0];
    if (out->has_bounds) {
        memcpy(out->min, measurer.bounds.min, sizeof out->min);
        memcpy(out->max, measurer.bounds.max, sizeof out->max);
    }
    return true;
}
