#include "proto/model/mesh/parts.h"
#include "proto/model/mesh/triangulate.h"

bool vx_mesh_add_values(struct vx_ctx *ctx, struct vx_mesh_channel *channel, const double *values,
                        unsigned count)
{
    if (!vx_list_reserve(ctx, &channel->values, count))
        return false;
    for (unsigned i = 0; i < count; i++)
        channel->values.items[channel->values.count++] =
            fabs(values[i]) <= FLT_MAX ? (float)values[i] : 0;
    return true;
}

bool vx_mesh_end_face(struct vx_ctx *ctx, struct vx_mesh *mesh, size_t size)
{
    mesh->primitives += size > 3 ? size - 2 : 1;
    if (mesh->primitives > ctx->limits->value[VX_LIMIT_TRIANGLES])
        return vx_within(ctx, VX_LIMIT_TRIANGLES, mesh->primitives, "triangles, lines and points");
    if (size != 3 || mesh->sizes.count) {
        while (mesh->sizes.count < mesh->face_count)
            if (!vx_list_push(ctx, &mesh->sizes, 3))
                return false;
        if (!vx_list_push(ctx, &mesh->sizes, (uint32_t)size))
            return false;
    }
    mesh->face_count++;
    return true;
}

bool vx_mesh_use_material(struct vx_ctx *ctx, struct vx_mesh *mesh, uint32_t material)
{
    size_t runs = mesh->runs.count;
    if (!vx_list_reserve(ctx, &mesh->runs, 1) || !mesh->runs.items)
        return false;
    if (material != (runs ? mesh->runs.items[runs - 1].material : VX_NONE))
        mesh->runs.items[mesh->runs.count++] = (struct vx_mesh_run){mesh->face_count, material};
    return true;
}

static inline bool read_position(const struct vx_positions *positions, size_t vertex, double out[3])
{
    for (int axis = 0; axis < 3; axis++)
        out[axis] =
            vx_load_f32(positions->data + vertex * positions->stride + axis * sizeof(float));
    return vx_point_fits_floats(out);
}

static bool all_finite(const struct vx_positions *positions)
{
    double point[3];
    for (size_t i = 0; i < positions->count; i++)
        if (!read_position(positions, i, point))
            return false;
    return true;
}

/* Many OBJ files number their normals as their vertices, which then need no gathering. */
static void bind_by_vertex_if_alike(struct vx_mesh_channel *channel, unsigned components,
                                    const struct vx_mesh *mesh)
{
    channel->by_vertex |= mesh->corners.count && channel->indices.count == mesh->corners.count &&
                          channel->values.count == components * mesh->positions.count &&
                          memcmp(channel->indices.items, mesh->corners.items,
                                 mesh->corners.count * sizeof(uint32_t)) == 0;
}

/* A file may have both kinds, of which one is a constant that its writer always adds. */
static bool choose_paint(struct vx_ctx *ctx, struct vx_mesh *mesh, struct vx_mesh_paint *paint)
{
    struct vx_packed_colors faces;
    *paint = (struct vx_mesh_paint){0};
    if (!vx_colors_pack(ctx, &mesh->vertex_colors, mesh->positions.count, &paint->colors) ||
        !vx_colors_pack(ctx, &mesh->face_colors, mesh->face_count, &faces))
        return false;
    if (!faces.items || paint->colors.varied)
        return true;
    size_t count = faces.varied ? mesh->corners.count : mesh->positions.count, at = 0;
    uint32_t *spread = vx_alloc(ctx, count, sizeof *spread);
    if (!spread)
        return false;
    for (size_t face = 0; faces.varied && face < mesh->face_count; face++)
        for (uint32_t i = 0; i < vx_mesh_face_size(mesh, face); i++)
            spread[at++] = faces.items[face];
    while (at < count) /* one colour for all lets the faces go on sharing vertices */
        spread[at++] = faces.items[0];
    vx_free(ctx, faces.items);
    faces.items = spread;
    *paint = (struct vx_mesh_paint){faces, faces.varied};
    return true;
}

/* Goes over the faces twice: first to size each part, then to fill it. */
struct sorter {
    struct vx_ctx *ctx;
    const struct vx_mesh *mesh;
    bool finite;                /* every vertex is */
    struct vx_mesh_part *parts; /* triangles, lines and points of no material, then of each */
    size_t part_count;
    struct vx_triangulator triangulator;
    VX_LIST(double) points;
    size_t skipped;
};

static bool add_face(struct sorter *sorter, struct vx_mesh_part *part, size_t first, uint32_t size)
{
    if (size > 3 || !sorter->finite) {
        if (!vx_list_reserve(sorter->ctx, &sorter->points, 3 * (size_t)size))
            return false;
        for (size_t i = 0; i < size; i++) {
            if (!read_position(&sorter->mesh->positions, sorter->mesh->corners.items[first + i],
                               sorter->points.items + 3 * i)) {
                sorter->skipped++;
                return true;
            }
        }
    }
    if (size <= 3) {
        for (uint32_t i = 0; i < size; i++)
            part->corners[part->count++] = (uint32_t)first + i;
        return true;
    }
    if (!vx_triangulate(sorter->ctx, &sorter->triangulator, sorter->points.items, size))
        return false;
    for (size_t i = 0; i < sorter->triangulator.triangles.count; i++)
        part->corners[part->count++] = (uint32_t)first + sorter->triangulator.triangles.items[i];
    return true;
}

static bool visit_faces(struct sorter *sorter, bool fill)
{
    static const enum vx_topology kinds[] = {VX_POINT_LIST, VX_LINE_LIST, VX_TRIANGLE_LIST};
    const struct vx_mesh *mesh = sorter->mesh;
    uint32_t material = VX_NONE;
    for (size_t face = 0, run = 0, first = 0; face < mesh->face_count; face++) {
        for (; run < mesh->runs.count && mesh->runs.items[run].first_face == face; run++)
            material = mesh->runs.items[run].material;
        uint32_t size = vx_mesh_face_size(mesh, face), corners = VX_MIN(size, 3);
        struct vx_mesh_part *part = &sorter->parts[3 * (size_t)(material + 1) + 3 - corners];
        part->material = material;
        part->topology = kinds[corners - 1];
        if (!fill)
            part->count += size > 3 ? 3 * ((size_t)size - 2) : size;
        else if (add_face(sorter, part, first, size))
            first += size;
        else
            return false;
    }
    return true;
}

/* Leaves only the parts that hold something. */
static bool sort_faces(struct sorter *sorter, size_t materials)
{
    size_t slots = 3 * (materials + 1);
    struct vx_mesh_part *parts = vx_alloc_zero(sorter->ctx, slots, sizeof *parts);
    sorter->parts = parts;
    if (!parts || !visit_faces(sorter, false))
        return false;
    for (size_t i = 0; i < slots; i++) {
        if (!parts[i].count)
            continue;
        parts[i].corners = vx_alloc(sorter->ctx, parts[i].count, sizeof(uint32_t));
        parts[i].count = 0;
        if (!parts[i].corners)
            return false;
    }
    if (!visit_faces(sorter, true))
        return false;
    for (size_t i = 0; i < slots; i++)
        if (parts[i].count)
            parts[sorter->part_count++] = parts[i];
    return true;
}

static bool make_faces_of_vertices(struct vx_ctx *ctx, struct vx_mesh *mesh)
{
    for (uint32_t i = 0; i < mesh->positions.count; i++)
        if (!vx_list_push(ctx, &mesh->corners, i) || !vx_mesh_end_face(ctx, mesh, 1))
            return false;
    return true;
}

bool vx_mesh_finish(struct vx_ctx *ctx, struct vx_mesh *mesh, const char *format,
                    struct vx_scene *scene)
{
    if (!mesh->positions.data &&
        !vx_positions_narrow(ctx, mesh->coordinates.items, mesh->coordinates.count / 3,
                             &mesh->positions))
        return false;
    if (!mesh->positions.count)
        return vx_fail(ctx, VX_E_NO_GEOMETRY,
                       "the %s file holds no vertices; export it with the model selected", format);
    bind_by_vertex_if_alike(&mesh->normals, 3, mesh);
    bind_by_vertex_if_alike(&mesh->uvs, 2, mesh);
    struct vx_mesh_paint paint;
    if (!choose_paint(ctx, mesh, &paint))
        return false;

    struct sorter sorter = {.ctx = ctx, .mesh = mesh, .finite = all_finite(&mesh->positions)};
    const struct vx_mesh_run *run = mesh->runs.items;
    bool one_material = !mesh->runs.count || (mesh->runs.count == 1 && run->first_face == 0);
    if (sorter.finite && !mesh->sizes.count && one_material) {
        struct vx_mesh_part whole = {.material = mesh->runs.count ? run->material : VX_NONE,
                                     .topology =
                                         mesh->face_count ? VX_TRIANGLE_LIST : VX_POINT_LIST,
                                     .count = mesh->corners.count};
        return vx_mesh_draw_parts(ctx, mesh, &paint, &whole, 1, scene);
    }
    if ((!mesh->face_count && !make_faces_of_vertices(ctx, mesh)) ||
        !sort_faces(&sorter, scene->materials.count))
        return false;
    if (!sorter.part_count)
        return vx_fail(ctx, VX_E_NO_GEOMETRY,
                       "all of the %s file has coordinates that are not finite; export the model "
                       "again",
                       format);
    if (sorter.skipped)
        vx_warn(ctx, VX_W_INVALID_GEOMETRY,
                "faces, lines or points with coordinates that are not finite were skipped: %zu",
                sorter.skipped);
    return vx_mesh_draw_parts(ctx, mesh, &paint, sorter.parts, sorter.part_count, scene);
}
