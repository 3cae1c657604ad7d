#include "proto/scene/solid.h"

#include "proto/scene/weld.h"

#include <math.h>
#include <stdlib.h>

enum {
    GRID_BITS = 24,
    MAX_HOSTS = 64, /* the largest bodies, in which cavities are looked for */
};

const struct vx_box vx_empty_box = {{INFINITY, INFINITY, INFINITY},
                                    {-INFINITY, -INFINITY, -INFINITY}};

bool vx_geometry_place(const struct vx_geometry *geometry, size_t vertex,
                       const struct vx_matrix *matrix, double out[3])
{
    float position[3];
    vx_geometry_position(geometry, vertex, position);
    vx_matrix_apply(matrix, (const double[3]){position[0], position[1], position[2]}, out);
    return isfinite(out[0] + out[1] + out[2]);
}

struct vx_solid vx_solid_begin(const struct vx_box *bounds)
{
    double extent = 0;
    for (int axis = 0; axis < 3; axis++)
        extent = fmax(extent, bounds->max[axis] - bounds->min[axis]);
    int exponent = 0;
    frexp(fmin(extent, 1e300), &exponent);
    struct vx_solid solid = {.step = ldexp(1, exponent - GRID_BITS)};
    for (int axis = 0; axis < 3; axis++)
        solid.origin[axis] =
            rint((bounds->min[axis] / 2 + bounds->max[axis] / 2) / solid.step) * solid.step;
    return solid;
}

bool vx_solid_add(struct vx_ctx *ctx, struct vx_solid *solid, const struct vx_geometry *geometry,
                  const struct vx_matrix *matrix)
{
    if (!vx_list_reserve(ctx, &solid->positions, 3 * (size_t)geometry->vertex_count) ||
        !vx_list_reserve(ctx, &solid->corners, geometry->index_count))
        return false;
    uint32_t first = (uint32_t)(solid->positions.count / 3);
    for (size_t vertex = 0; vertex < geometry->vertex_count; vertex++) {
        double point[3];
        bool finite = vx_geometry_place(geometry, vertex, matrix, point);
        for (int axis = 0; axis < 3; axis++)
            solid->positions.items[solid->positions.count++] =
                finite ? (float)rint((point[axis] - solid->origin[axis]) / solid->step) : NAN;
    }
    /* A mirror turns a body inside out, which is undone so that it is not taken for a cavity. */
    bool mirrored = vx_matrix_determinant(matrix) < 0;
    for (size_t i = 0; i < geometry->index_count; i += 3) {
        uint32_t *out = solid->corners.items + solid->corners.count;
        bool finite = true;
        for (size_t corner = 0; corner < 3; corner++) {
            out[corner] = first + vx_geometry_index(geometry, i + (mirrored ? 2 - corner : corner));
            finite &= !isnan(solid->positions.items[3 * (size_t)out[corner]]);
        }
        solid->corners.count += finite ? 3 : 0;
    }
    return true;
}

/* Gives each place one vertex, and drops the triangles that this collapses. */
static bool weld(struct vx_ctx *ctx, struct vx_solid *solid)
{
    struct vx_geometry geometry = {.positions = (const uint8_t *)solid->positions.items,
                                   .stride = 3 * sizeof(float),
                                   .vertex_count = (uint32_t)(solid->positions.count / 3)};
    uint32_t *first = vx_weld(ctx, &geometry), *corners = solid->corners.items;
    if (!first)
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < solid->corners.count; i += 3) {
        uint32_t a = first[corners[i]], b = first[corners[i + 1]], c = first[corners[i + 2]];
        if (a != b && b != c && a != c) {
            corners[kept++] = a;
            corners[kept++] = b;
            corners[kept++] = c;
        }
    }
    solid->corners.count = kept;
    vx_free(ctx, first);
    return true;
}

/* Disjoint sets of triangles, each of which knows whether it winds against its parent. */
struct member {
    uint32_t parent;
    bool flipped;
    uint8_t rank;
};

static uint32_t find_root(struct member *members, uint32_t at, bool *flipped)
{
    *flipped = false;
    for (; members[at].parent != at; at = members[at].parent) {
        struct member *member = &members[at];
        member->flipped ^= members[member->parent].flipped;
        member->parent = members[member->parent].parent;
        *flipped ^= member->flipped;
    }
    return at;
}

static void unite(struct member *members, uint32_t a, uint32_t b, bool opposed)
{
    bool a_flipped, b_flipped;
    a = find_root(members, a, &a_flipped);
    b = find_root(members, b, &b_flipped);
    if (a == b)
        return;
    uint32_t root = members[a].rank < members[b].rank ? b : a, child = a ^ b ^ root;
    members[root].rank += members[a].rank == members[b].rank;
    members[child].parent = root;
    members[child].flipped = opposed ^ a_flipped ^ b_flipped;
}

static void part_all(struct member *members, size_t count)
{
    for (uint32_t i = 0; i < count; i++)
        members[i] = (struct member){.parent = i};
}

/* Every edge of every triangle, sorted so that the uses of one edge are neighbours. */
struct edges {
    uint64_t *uses; /* the higher vertex, then the corner that the edge starts from */
    uint32_t *ends; /* of the uses of each lower vertex */
    size_t vertices;
};

static size_t next_corner(size_t corner)
{
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static int compare_uses(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static void sort_uses(uint64_t *uses, size_t count)
{
    if (count > 32) {
        qsort(uses, count, sizeof *uses, compare_uses);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        uint64_t use = uses[i];
        size_t at = i;
        for (; at > 0 && uses[at - 1] > use; at--)
            uses[at] = uses[at - 1];
        uses[at] = use;
    }
}

static bool list_edges(struct vx_ctx *ctx, const struct vx_solid *solid, struct edges *edges)
{
    const uint32_t *corners = solid->corners.items;
    edges->vertices = solid->positions.count / 3;
    edges->uses = vx_alloc(ctx, solid->corners.count, sizeof *edges->uses);
    edges->ends = vx_alloc_zero(ctx, edges->vertices + 1, sizeof *edges->ends);
    if (!edges->uses || !edges->ends)
        return false;
    for (size_t i = 0; i < solid->corners.count; i++)
        edges->ends[VX_MIN(corners[i], corners[next_corner(i)]) + 1]++;
    for (size_t i = 1; i < edges->vertices; i++)
        edges->ends[i] += edges->ends[i - 1];
    for (size_t i = 0; i < solid->corners.count; i++) {
        uint32_t from = corners[i], to = corners[next_corner(i)];
        edges->uses[edges->ends[VX_MIN(from, to)]++] = (uint64_t)VX_MAX(from, to) << 32 | i;
    }
    for (size_t i = 0, start = 0; i < edges->vertices; start = edges->ends[i++])
        sort_uses(edges->uses + start, edges->ends[i] - start);
    return true;
}

/* Unites the triangles at edges that have two, noting which wind against each other; or, with
 * `crowded`, those at all other edges. Says whether each edge has an even number. */
static bool unite_at_edges(const struct vx_solid *solid, const struct edges *edges, bool crowded,
                           struct member *members)
{
    bool even = true;
    for (size_t vertex = 0, at = 0; vertex < edges->vertices; vertex++) {
        while (at < edges->ends[vertex]) {
            size_t end = at + 1;
            while (end < edges->ends[vertex] && edges->uses[end] >> 32 == edges->uses[at] >> 32)
                end++;
            even &= (end - at) % 2 == 0;
            uint32_t a = (uint32_t)edges->uses[at];
            for (size_t other = at + 1; other < end && crowded == (end - at > 2); other++) {
                uint32_t b = (uint32_t)edges->uses[other];
                unite(members, a / 3, b / 3, solid->corners.items[a] == solid->corners.items[b]);
            }
            at = end;
        }
    }
    return even;
}

/* Turns the triangles that wind against most of those they are joined to. */
static bool follow_majority(struct vx_ctx *ctx, struct vx_solid *solid, struct member *members)
{
    uint32_t count = (uint32_t)(solid->corners.count / 3);
    int32_t *votes = vx_alloc_zero(ctx, count, sizeof *votes);
    if (!votes)
        return false;
    bool flipped;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t root = find_root(members, i, &flipped);
        votes[root] += flipped ? -1 : 1;
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t root = find_root(members, i, &flipped),
                 *corners = solid->corners.items + 3 * (size_t)i;
        if (flipped != (votes[root] < 0)) {
            uint32_t first = corners[0];
            corners[0] = corners[1];
            corners[1] = first;
        }
    }
    vx_free(ctx, votes);
    return true;
}

struct shell {
    double volume; /* signed, in cubic steps */
    struct vx_box bounds;
};

static void add_to_shell(struct shell *shell, const struct vx_solid *solid, size_t triangle)
{
    double p[3][3];
    for (size_t corner = 0; corner < 3; corner++) {
        size_t vertex = solid->corners.items[3 * triangle + corner];
        for (size_t axis = 0; axis < 3; axis++)
            p[corner][axis] = solid->positions.items[3 * vertex + axis];
        vx_box_include(&shell->bounds, p[corner]);
    }
    shell->volume += (p[0][0] * (p[1][1] * p[2][2] - p[1][2] * p[2][1]) +
                      p[0][1] * (p[1][2] * p[2][0] - p[1][0] * p[2][2]) +
                      p[0][2] * (p[1][0] * p[2][1] - p[1][1] * p[2][0])) /
                     6;
}

/* An open mesh counts as one shell: its pieces may be the faces of one body with cracks. */
static struct shell *list_shells(struct vx_ctx *ctx, const struct vx_solid *solid,
                                 struct member *members, bool closed, uint32_t *shell_count)
{
    uint32_t count = (uint32_t)(solid->corners.count / 3);
    uint32_t *numbers =
        vx_alloc_zero(ctx, count, sizeof *numbers); /* of each one's shell, from 1 */
    if (!numbers)
        return NULL;
    for (uint32_t i = 0; i < count; i++) {
        bool flipped;
        uint32_t *number = &numbers[closed ? find_root(members, i, &flipped) : 0];
        if (!*number)
            *number = ++*shell_count;
        numbers[i] = *number;
    }
    struct shell *shells = vx_alloc(ctx, *shell_count, sizeof *shells);
    if (!shells)
        return NULL;
    for (uint32_t i = 0; i < *shell_count; i++)
        shells[i] = (struct shell){0, vx_empty_box};
    for (uint32_t i = 0; i < count; i++)
        add_to_shell(&shells[numbers[i] - 1], solid, i);
    vx_free(ctx, numbers);
    return shells;
}

static int largest_first(const void *first, const void *second)
{
    double a = fabs(((const struct shell *)first)->volume);
    double b = fabs(((const struct shell *)second)->volume);
    return (a < b) - (a > b);
}

static bool surrounds(const struct vx_box *outer, const struct vx_box *inner)
{
    for (int axis = 0; axis < 3; axis++)
        if (inner->min[axis] <= outer->min[axis] || inner->max[axis] >= outer->max[axis])
            return false;
    return true;
}

/* A shell is a cavity if it winds against the largest one around it. */
static double total_volume(struct shell *shells, size_t count)
{
    qsort(shells, count, sizeof *shells, largest_first);
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        size_t host = 0, hosts = VX_MIN(i, MAX_HOSTS);
        while (host < hosts && !surrounds(&shells[host].bounds, &shells[i].bounds))
            host++;
        bool cavity = host < hosts && (shells[host].volume < 0) != (shells[i].volume < 0);
        total += cavity ? -fabs(shells[i].volume) : fabs(shells[i].volume);
    }
    return fabs(total);
}

static bool measure_welded(struct vx_ctx *ctx, struct vx_solid *solid, bool *closed, double *volume)
{
    struct edges edges;
    struct member *members = vx_alloc(ctx, solid->corners.count / 3, sizeof *members);
    if (!members || !list_edges(ctx, solid, &edges))
        return false;
    part_all(members, solid->corners.count / 3);
    *closed = unite_at_edges(solid, &edges, false, members);
    if (!follow_majority(ctx, solid, members))
        return false;
    unite_at_edges(solid, &edges, true, members);
    vx_free(ctx, edges.uses);
    vx_free(ctx, edges.ends);

    uint32_t count = 0;
    struct shell *shells = list_shells(ctx, solid, members, *closed, &count);
    if (!shells)
        return false;
    *volume = total_volume(shells, count) * solid->step * solid->step * solid->step;
    vx_free(ctx, shells);
    vx_free(ctx, members);
    return true;
}

bool vx_solid_finish(struct vx_ctx *ctx, struct vx_solid *solid, bool *closed, double *volume)
{
    *closed = false;
    *volume = 0;
    if (solid->corners.count && !weld(ctx, solid))
        return false;
    if (solid->corners.count && !measure_welded(ctx, solid, closed, volume))
        return false;
    vx_free(ctx, solid->positions.items);
    vx_free(ctx, solid->corners.items);
    *solid = (struct vx_solid){0};
    return true;
}
