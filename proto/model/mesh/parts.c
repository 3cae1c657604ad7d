#include "proto/model/mesh/parts.h"

enum {
    MAX_STREAMS = 3,
    MAX_VERTEX_SIZE = 36,
    /* How many earlier copies of a vertex are searched for one that can be shared. */
    MAX_COPIES_SEARCHED = 8,
};

/* An attribute other than the position, and where each corner finds its value. */
struct stream {
    enum vx_semantic semantic;
    struct vx_format format;
    size_t size; /* of a value */
    const void *values;
    size_t value_count;
    enum { BY_VERTEX, BY_CORNER, BY_INDEX } binding;
    const uint32_t *indices;
    size_t index_count;
};

struct drawer {
    struct vx_ctx *ctx;
    const struct vx_mesh *mesh;
    const struct vx_mesh_paint *paint;
    struct vx_scene *scene;
    struct stream streams[MAX_STREAMS]; /* of the part at hand */
    size_t stream_count;
    /* Gathered vertices are numbered from 1 across all parts, so this is never cleared. */
    uint32_t *latest_copy; /* of each of the mesh's vertices */
    uint32_t gathered;
};

static inline uint32_t corner_of(const struct vx_mesh_part *part, size_t place)
{
    return part->corners ? part->corners[place] : (uint32_t)place;
}

/* NULL if the corner has none. */
static inline const void *value_of(const struct stream *stream, const struct vx_mesh *mesh,
                                   uint32_t corner)
{
    uint32_t index = stream->binding == BY_VERTEX   ? mesh->corners.items[corner]
                     : stream->binding == BY_CORNER ? corner
                     : corner < stream->index_count ? stream->indices[corner]
                                                    : VX_NONE;
    return index < stream->value_count ? (const uint8_t *)stream->values + index * stream->size
                                       : NULL;
}

static struct stream stream_of(const struct vx_mesh_channel *channel, enum vx_semantic semantic,
                               unsigned components)
{
    return (struct stream){.semantic = semantic,
                           .format = VX_FLOATS(components),
                           .size = components * sizeof(float),
                           .values = channel->values.items,
                           .value_count = channel->values.count / components,
                           .binding = channel->by_vertex ? BY_VERTEX : BY_INDEX,
                           .indices = channel->indices.items,
                           .index_count = channel->indices.count};
}

static bool is_direction(const float *normal)
{
    float square =
        normal ? normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2] : 0;
    return square > 1e-30f && square <= FLT_MAX;
}

/* Normals with gaps would leave black patches; without any, the renderer makes its own. */
static bool normals_are_whole(const struct stream *normals, const struct vx_mesh *mesh,
                              const struct vx_mesh_part *part)
{
    if (normals->binding == BY_VERTEX && !part->corners) {
        size_t good = 0;
        while (good < normals->value_count &&
               is_direction((const float *)normals->values + 3 * good))
            good++;
        if (good == normals->value_count)
            return true;
    }
    for (size_t i = 0; i < part->count; i++)
        if (!is_direction(value_of(normals, mesh, corner_of(part, i))))
            return false;
    return part->count > 0;
}

static bool has_any(const struct stream *stream, const struct vx_mesh *mesh,
                    const struct vx_mesh_part *part)
{
    for (size_t i = 0; i < part->count; i++)
        if (value_of(stream, mesh, corner_of(part, i)))
            return true;
    return stream->binding == BY_VERTEX;
}

/* Picks the part's streams, and fits its material to them. Colours from two sources would
 * multiply into something darker than either, so a texture comes first, then vertex colours. */
static void choose_streams(struct drawer *drawer, const struct vx_mesh_part *part,
                           struct vx_material *material)
{
    const struct vx_mesh *mesh = drawer->mesh;
    drawer->stream_count = 0;
    struct stream normals = stream_of(&mesh->normals, VX_NORMAL, 3);
    if (normals_are_whole(&normals, mesh, part))
        drawer->streams[drawer->stream_count++] = normals;

    struct stream uvs = stream_of(&mesh->uvs, VX_UV, 2);
    bool textured = false;
    for (int slot = 0; slot < VX_SLOT_COUNT; slot++)
        textured |= material->textures[slot].image != VX_NONE;
    if (textured && has_any(&uvs, mesh, part))
        drawer->streams[drawer->stream_count++] = uvs;
    else
        for (int slot = 0; slot < VX_SLOT_COUNT; slot++)
            material->textures[slot].image = VX_NONE;

    const struct vx_packed_colors *colors = &drawer->paint->colors;
    if (!colors->items || material->textures[VX_SLOT_COLOR].image != VX_NONE ||
        (material->has_color && !colors->varied))
        return;
    drawer->streams[drawer->stream_count++] = (struct stream){
        .semantic = VX_COLOR,
        .format = VX_UNORM8(4),
        .size = sizeof *colors->items,
        .values = colors->items,
        .value_count = drawer->paint->by_corner ? mesh->corners.count : mesh->positions.count,
        .binding = drawer->paint->by_corner ? BY_CORNER : BY_VERTEX};
    material->color[0] = material->color[1] = material->color[2] = 1;
    if (colors->translucent && part->topology == VX_TRIANGLE_LIST)
        material->alpha_mode = VX_ALPHA_BLEND;
}

static bool add_indices(struct drawer *drawer, struct vx_draw *draw, const uint32_t *indices,
                        size_t count)
{
    return !count || vx_scene_add_buffer(drawer->ctx, drawer->scene, indices,
                                         count * sizeof *indices, &draw->indices);
}

/* Draws from the mesh's own arrays. */
static bool share_vertices(struct drawer *drawer, const struct vx_mesh_part *part,
                           struct vx_draw *draw)
{
    const struct vx_mesh *mesh = drawer->mesh;
    if (!vx_positions_attach(drawer->ctx, &mesh->positions, drawer->scene, draw))
        return false;
    for (size_t i = 0; i < drawer->stream_count; i++) {
        const struct stream *stream = &drawer->streams[i];
        struct vx_range range;
        if (!vx_scene_add_buffer(drawer->ctx, drawer->scene, stream->values,
                                 stream->value_count * stream->size, &range) ||
            !vx_draw_add_attribute(drawer->ctx, draw, stream->semantic, stream->format, range,
                                   (uint32_t)stream->size))
            return false;
    }
    if (!part->corners)
        return add_indices(drawer, draw, mesh->corners.items, part->count);
    for (size_t i = 0; i < part->count; i++)
        part->corners[i] = mesh->corners.items[part->corners[i]];
    return add_indices(drawer, draw, part->corners, part->count);
}

static void write_vertex(const struct drawer *drawer, uint32_t corner, uint8_t *out)
{
    const struct vx_mesh *mesh = drawer->mesh;
    memcpy(out, mesh->positions.data + (size_t)mesh->corners.items[corner] * mesh->positions.stride,
           3 * sizeof(float));
    out += 3 * sizeof(float);
    for (size_t i = 0; i < drawer->stream_count; i++) {
        static const uint8_t zeros[MAX_VERTEX_SIZE];
        const uint8_t *value = value_of(&drawer->streams[i], mesh, corner);
        for (size_t at = 0; at < drawer->streams[i].size; at += 4, out += 4)
            memcpy(out, (value ? value : zeros) + at, 4);
    }
}

static bool add_interleaved(struct drawer *drawer, struct vx_draw *draw, const uint8_t *vertices,
                            size_t count, uint32_t stride)
{
    struct vx_range range;
    draw->placements = drawer->mesh->positions.placement;
    draw->placement_count = draw->placements != NULL;
    if (!vx_scene_add_buffer(drawer->ctx, drawer->scene, vertices, count * stride, &range) ||
        !vx_draw_add_attribute(drawer->ctx, draw, VX_POSITION, VX_FLOATS(3), range, stride))
        return false;
    for (size_t i = 0, before = 3 * sizeof(float); i < drawer->stream_count; i++) {
        const struct stream *stream = &drawer->streams[i];
        range.offset += before;
        range.size -= before;
        before = stream->size;
        if (!vx_draw_add_attribute(drawer->ctx, draw, stream->semantic, stream->format, range,
                                   stride))
            return false;
    }
    return true;
}

/* Gives the part vertices of its own: one for each mix of values that its corners have. */
static bool gather_vertices(struct drawer *drawer, const struct vx_mesh_part *part,
                            struct vx_draw *draw)
{
    struct vx_ctx *ctx = drawer->ctx;
    const struct vx_mesh *mesh = drawer->mesh;
    size_t stride = 3 * sizeof(float);
    for (size_t i = 0; i < drawer->stream_count; i++)
        stride += drawer->streams[i].size;
    if (!drawer->latest_copy)
        drawer->latest_copy = vx_alloc_zero(ctx, mesh->positions.count, sizeof(uint32_t));
    uint32_t *indices = part->corners ? part->corners : vx_alloc(ctx, part->count, sizeof *indices);
    uint32_t *earlier_copy = vx_alloc(ctx, part->count, sizeof *earlier_copy);
    uint8_t *vertices = vx_alloc(ctx, part->count, stride);
    if (!drawer->latest_copy || !indices || !earlier_copy || !vertices)
        return false;

    uint32_t first = drawer->gathered + 1, count = 0;
    for (size_t i = 0; i < part->count; i++) {
        uint32_t corner = corner_of(part, i),
                 *latest = &drawer->latest_copy[mesh->corners.items[corner]];
        uint8_t *fresh = vertices + count * stride;
        write_vertex(drawer, corner, fresh);
        uint32_t copy = *latest;
        for (int searched = 1;
             copy >= first && memcmp(vertices + (copy - first) * stride, fresh, stride) != 0;
             searched++)
            copy = searched < MAX_COPIES_SEARCHED ? earlier_copy[copy - first] : 0;
        if (copy < first) {
            earlier_copy[count] = *latest;
            copy = *latest = first + count++;
        }
        indices[i] = copy - first;
    }
    drawer->gathered += count;
    vx_free(ctx, earlier_copy);
    vertices = vx_resize(ctx, vertices, count, stride);
    return vertices && add_interleaved(drawer, draw, vertices, count, (uint32_t)stride) &&
           add_indices(drawer, draw, indices, part->count);
}

static bool draw_part(struct drawer *drawer, const struct vx_mesh_part *part, bool alone)
{
    struct vx_scene *scene = drawer->scene;
    struct vx_material material =
        part->material == VX_NONE ? vx_material_default() : scene->materials.items[part->material];
    choose_streams(drawer, part, &material);
    struct vx_draw *draw = vx_scene_add_draw(drawer->ctx, scene);
    if (!draw)
        return false;
    draw->topology = part->topology;
    draw->material = part->material;
    /* Triangles come first and own the material; lines and points get a copy. */
    if (part->material != VX_NONE && part->topology == VX_TRIANGLE_LIST)
        scene->materials.items[part->material] = material;
    else if ((part->material != VX_NONE || material.alpha_mode == VX_ALPHA_BLEND) &&
             !vx_scene_add_material(drawer->ctx, scene, &material, &draw->material))
        return false;

    bool shares = alone;
    for (size_t i = 0; i < drawer->stream_count; i++)
        shares &= drawer->streams[i].binding == BY_VERTEX;
    return shares ? share_vertices(drawer, part, draw) : gather_vertices(drawer, part, draw);
}

bool vx_mesh_draw_parts(struct vx_ctx *ctx, const struct vx_mesh *mesh,
                        const struct vx_mesh_paint *paint, const struct vx_mesh_part *parts,
                        size_t count, struct vx_scene *scene)
{
    struct drawer drawer = {.ctx = ctx, .mesh = mesh, .paint = paint, .scene = scene};
    for (size_t i = 0; i < count; i++)
        if (!draw_part(&drawer, &parts[i], count == 1))
            return false;
    vx_free(ctx, drawer.latest_copy);
    return true;
}
