#include "proto/scene/validate.h"

#include "proto/scene/geometry.h"
#include "proto/scene/indices.h"

#include <inttypes.h>
#include <stdio.h>

/* GL counts vertices and instances in signed 32 bits. */
enum { MOST_ELEMENTS = INT32_MAX };

/* No primitive takes more indices than a triangle and a restart. */
enum { INDICES_A_PRIMITIVE = 4 };

struct pointer {
    char text[sizeof((struct vx_error){0}.pointer)];
};

/* Empty unless the draw comes from JSON. */
static struct pointer pointer_to(const struct vx_draw *draw, const char *key)
{
    struct pointer pointer = {""};
    if (draw->pointer)
        snprintf(pointer.text, sizeof pointer.text, "%s%s%s", draw->pointer, *key ? "/" : "", key);
    return pointer;
}

#define refuse(ctx, code, draw, key, ...) \
    vx_fail_at(ctx, code, pointer_to(draw, key).text, __VA_ARGS__)

static bool check_range(struct vx_ctx *ctx, const struct vx_scene *scene, struct vx_range range,
                        const char *pointer)
{
    size_t size = range.buffer < scene->buffers.count ? scene->buffers.items[range.buffer].size : 0;
    if (range.buffer < scene->buffers.count && vx_add(range.offset, range.size) <= size)
        return true;
    return vx_fail_at(ctx, VX_E_LAYOUT_OVERRUN, pointer,
                      "%zu bytes at offset %zu run past the end of a buffer of %zu bytes; supply "
                      "the whole buffer",
                      range.size, range.offset, size);
}

static bool check_reference(struct vx_ctx *ctx, uint32_t index, size_t count, const char *what)
{
    return index == VX_NONE || index < count ||
           vx_fail(ctx, VX_E_BAD_MODEL, "%s %u is used, but there are only %zu; export it again",
                   what, index, count);
}

static bool check_materials(struct vx_ctx *ctx, const struct vx_scene *scene)
{
    for (size_t i = 0; i < scene->materials.count; i++) {
        for (int slot = 0; slot < VX_SLOT_COUNT; slot++) {
            const struct vx_texture *texture = &scene->materials.items[i].textures[slot];
            if (!check_reference(ctx, texture->image, scene->images.count, "image") ||
                !check_reference(ctx, texture->uv_set, 2, "UV set"))
                return false;
        }
    }
    return true;
}

/* How many vertices, or instances, a draw's attributes hold between them. */
struct supply {
    uint32_t count;
    const struct vx_attribute *scarcest; /* NULL when nothing bounds the count */
};

static bool check_attribute(struct vx_ctx *ctx, const struct vx_scene *scene,
                            const struct vx_attribute *attribute, struct supply *supply)
{
    if (attribute->format.count < 1 || attribute->format.count > 4 ||
        attribute->stride > VX_MAX_STRIDE)
        return vx_fail_at(ctx, VX_E_BAD_LAYOUT, attribute->pointer,
                          "an attribute has %d components and a stride of %u bytes; give it 1 to 4 "
                          "components and a stride of %d at most",
                          attribute->format.count, attribute->stride, VX_MAX_STRIDE);
    if (attribute->data.buffer == VX_NONE)
        return true;
    if (!check_range(ctx, scene, attribute->data, attribute->pointer))
        return false;
    size_t size = attribute->data.size, element = vx_format_size(attribute->format);
    if (size >= element && attribute->stride == 0)
        return true;
    size_t held = size < element ? 0 : (size - element) / attribute->stride + 1;
    if (held < supply->count)
        *supply = (struct supply){(uint32_t)held, attribute};
    return true;
}

static bool check_semantics(struct vx_ctx *ctx, const struct vx_draw *draw)
{
    uint32_t seen = 0;
    for (size_t i = 0; i < draw->attributes.count; i++) {
        const struct vx_attribute *attribute = &draw->attributes.items[i];
        if (attribute->semantic >= VX_SEMANTIC_COUNT)
            continue;
        if (seen >> attribute->semantic & 1)
            return vx_fail_at(ctx, VX_E_BAD_LAYOUT, attribute->pointer,
                              "two attributes of one draw have the same semantic; remove one, or "
                              "give it another");
        seen |= 1u << attribute->semantic;
    }
    return seen >> VX_POSITION & 1 ||
           refuse(ctx, VX_E_BAD_LAYOUT, draw, "",
                  "the draw has no position; give one attribute the semantic \"position\", or give "
                  "none a semantic and put the position at shaderLocation 0");
}

static bool fail_on_supply(struct vx_ctx *ctx, const struct vx_draw *draw, struct supply supply,
                           const char *what, const char *first_key, const char *count_key,
                           uint32_t first, uint32_t count)
{
    const char *key = count == VX_NONE ? first_key : count_key;
    uint64_t needed = (uint64_t)first + (count == VX_NONE ? 0 : count);
    if (!supply.scarcest)
        return refuse(ctx, VX_E_LAYOUT_OVERRUN, draw, key,
                      "the draw needs %" PRIu64 " %s, and there are only %u; lower %s or %s",
                      needed, what, supply.count, count_key, first_key);
    const struct vx_attribute *scarcest = supply.scarcest;
    return refuse(ctx, VX_E_LAYOUT_OVERRUN, draw, key,
                  "the draw needs %" PRIu64 " %s, but the data of %s holds %u (%zu bytes at a "
                  "stride of %u); lower %s or %s, or supply more data",
                  needed, what, scarcest->pointer ? scarcest->pointer : "an attribute",
                  supply.count, scarcest->data.size, scarcest->stride, count_key, first_key);
}

/* Fills in an open count, or proves a given one. The keys are JSON's, for errors. */
static bool settle_count(struct vx_ctx *ctx, const struct vx_draw *draw, struct supply supply,
                         const char *what, const char *first_key, const char *count_key,
                         uint32_t first, uint32_t *count)
{
    if (first > supply.count || (*count != VX_NONE && *count > supply.count - first))
        return fail_on_supply(ctx, draw, supply, what, first_key, count_key, first, *count);
    if (*count == VX_NONE)
        *count = supply.count - first;
    return true;
}

static bool fail_on_index(struct vx_ctx *ctx, const struct vx_draw *draw, const uint8_t *indices,
                          uint32_t index, uint32_t vertices)
{
    size_t position = draw->first;
    while (vx_index_read(indices, draw->index_type, position) != index)
        position++;
    char shifted[64] = "";
    if (draw->base_vertex)
        snprintf(shifted, sizeof shifted, " (%" PRId64 " with baseVertex %d)",
                 (int64_t)index + draw->base_vertex, draw->base_vertex);
    const char *mend = index == vx_restart_index(draw->index_type)
                           ? "the largest index restarts only a strip, fan or loop"
                           : "indices count from 0, so lower it or supply more vertices";
    return refuse(ctx, VX_E_INDEX_OUT_OF_RANGE, draw, "indices",
                  "indices[%zu] is %u%s, but there are only %u vertices; %s", position, index,
                  shifted, vertices, mend);
}

static bool scan_indices(struct vx_ctx *ctx, const struct vx_draw *draw, const uint8_t *indices,
                         uint32_t vertices, struct vx_index_summary *summary)
{
    *summary = vx_summarize_indices(indices + draw->first * vx_type_size(draw->index_type),
                                    draw->index_type, draw->count, draw->topology);
    if (summary->lowest > summary->highest)
        return true;
    if ((int64_t)summary->highest + draw->base_vertex >= vertices)
        return fail_on_index(ctx, draw, indices, summary->highest, vertices);
    if ((int64_t)summary->lowest + draw->base_vertex < 0)
        return fail_on_index(ctx, draw, indices, summary->lowest, vertices);
    return true;
}

bool vx_draw_check_indices(struct vx_ctx *ctx, const struct vx_draw *draw, const uint8_t *indices)
{
    struct vx_index_summary summary;
    return scan_indices(ctx, draw, indices, draw->vertex_end, &summary);
}

static bool settle_indexed(struct vx_ctx *ctx, const struct vx_scene *scene, struct vx_draw *draw,
                           struct supply vertices)
{
    size_t held = draw->indices.size / vx_type_size(draw->index_type);
    struct supply indices = {(uint32_t)VX_MIN(held, (size_t)MOST_ELEMENTS), NULL};
    if (!check_range(ctx, scene, draw->indices, pointer_to(draw, "indices").text) ||
        !settle_count(ctx, draw, indices, "indices", "firstIndex", "indexCount", draw->first,
                      &draw->count))
        return false;
    struct vx_index_summary summary;
    draw->vertex_begin = draw->vertex_end = 0;
    if (scene->buffers.items[draw->indices.buffer].captured) {
        draw->vertex_end = vertices.count;
        draw->primitives = vx_topology_primitives(draw->topology, draw->count);
        return true;
    }
    if (!scan_indices(ctx, draw, vx_range_bytes(scene, draw->indices), vertices.count, &summary))
        return false;
    if (summary.lowest <= summary.highest) {
        draw->vertex_begin = summary.lowest + (uint32_t)draw->base_vertex;
        draw->vertex_end = summary.highest + (uint32_t)draw->base_vertex + 1;
    }
    draw->primitives = summary.primitives;
    return true;
}

static bool settle_sequential(struct vx_ctx *ctx, struct vx_draw *draw, struct supply vertices)
{
    if (draw->count == VX_NONE && !vertices.scarcest) {
        if (draw->shader)
            return refuse(ctx, VX_E_BAD_LAYOUT, draw, "vertexCount",
                          "the draw has no per-vertex data to count its vertices by; give it a "
                          "vertexCount");
        draw->count = 1;
    }
    if (!settle_count(ctx, draw, vertices, "vertices", "firstVertex", "vertexCount", draw->first,
                      &draw->count))
        return false;
    draw->vertex_begin = draw->first;
    draw->vertex_end = draw->first + draw->count;
    draw->primitives = vx_topology_primitives(draw->topology, draw->count);
    return true;
}

/* Whatever takes time is charged, even where it yields no primitive. So the limit also bounds the
 * indices that are scanned, however many draws share them. */
static bool charge(struct vx_ctx *ctx, const struct vx_draw *draw, bool has_vertex_data,
                   uint64_t *total)
{
    uint64_t work = VX_MAX(draw->primitives, draw->count / INDICES_A_PRIMITIVE);
    if (!has_vertex_data && !draw->shader)
        work = VX_MAX(work, (draw->vertex_end - draw->vertex_begin) / INDICES_A_PRIMITIVE);
    uint64_t copies = vx_mul(vx_draw_placement_count(draw), VX_MAX(draw->instance_count, 1));
    *total = vx_add(*total, work ? vx_mul(work, copies) : copies - 1);
    return vx_within(ctx, VX_LIMIT_TRIANGLES, *total,
                     "triangles, lines and points after instancing");
}

static bool check_texture(struct vx_ctx *ctx, const struct vx_scene *scene,
                          const struct vx_shader_texture *texture, const char *pointer)
{
    if (texture->image != VX_NONE)
        return check_reference(ctx, texture->image, scene->images.count, "image");
#define X(name, bytes, ...) bytes,
    static const uint8_t texel_sizes[] = {VX_TEXEL_FORMATS(X)};
#undef X
    const uint32_t *size = texture->size;
    uint64_t texels = vx_mul(vx_mul(size[0], size[1]), size[2]);
    uint64_t needed = vx_mul(texels, texel_sizes[texture->texel_format]);
    if (!vx_within(ctx, VX_LIMIT_TEXTURE_SIDE, VX_MAX(VX_MAX(size[0], size[1]), size[2]),
                   "texels along a side") ||
        !vx_within(ctx, VX_LIMIT_TEXTURE_PIXELS, texels, "texels") ||
        !check_range(ctx, scene, texture->texels, pointer))
        return false;
    return needed <= texture->texels.size ||
           vx_fail_at(ctx, VX_E_BAD_TEXTURE, pointer,
                      "texture \"%s\" needs %" PRIu64 " bytes for %u×%u×%u texels, but its data "
                      "has %zu; supply them all, or change its size or format",
                      texture->name, needed, size[0], size[1], size[2], texture->texels.size);
}

static bool check_shader(struct vx_ctx *ctx, const struct vx_scene *scene,
                         const struct vx_draw *draw)
{
    const struct vx_shader *shader = draw->shader;
    for (size_t i = 0; i < shader->blocks.count; i++)
        if (!check_range(ctx, scene, shader->blocks.items[i].data, draw->pointer))
            return false;
    for (size_t i = 0; i < shader->textures.count; i++) {
        const struct vx_shader_texture *texture = &shader->textures.items[i];
        char key[96];
        snprintf(key, sizeof key, "textures/%s", texture->name);
        if (!check_texture(ctx, scene, texture, pointer_to(draw, key).text))
            return false;
    }
    return !shader->varyings.count || check_range(ctx, scene, shader->capture, draw->pointer);
}

static bool validate_draw(struct vx_ctx *ctx, const struct vx_scene *scene, struct vx_draw *draw,
                          uint64_t *total)
{
    if (draw->attributes.count > VX_MAX_ATTRIBUTES)
        return refuse(ctx, VX_E_BAD_LAYOUT, draw, "", "the draw has %zu attributes; use %d at most",
                      draw->attributes.count, VX_MAX_ATTRIBUTES);
    if (!check_reference(ctx, draw->material, scene->materials.count, "material") ||
        !(draw->shader ? check_shader(ctx, scene, draw) : check_semantics(ctx, draw)))
        return false;
    struct supply vertices = {MOST_ELEMENTS, NULL}, instances = vertices;
    for (size_t i = 0; i < draw->attributes.count; i++) {
        const struct vx_attribute *attribute = &draw->attributes.items[i];
        if (!check_attribute(ctx, scene, attribute,
                             attribute->per_instance ? &instances : &vertices))
            return false;
    }
    if (draw->instance_count == VX_NONE && !instances.scarcest)
        draw->instance_count = 1;
    /* A count that no data bounds is the limit's to refuse, however large it is. */
    if (!instances.scarcest &&
        !vx_within(ctx, VX_LIMIT_TRIANGLES, draw->instance_count, "instances"))
        return false;
    bool indexed = draw->indices.buffer != VX_NONE;
    if (!indexed && !vertices.scarcest && draw->count != VX_NONE &&
        !vx_within(ctx, VX_LIMIT_TRIANGLES, vx_topology_primitives(draw->topology, draw->count),
                   "triangles, lines and points"))
        return false;
    return settle_count(ctx, draw, instances, "instances", "firstInstance", "instanceCount",
                        draw->first_instance, &draw->instance_count) &&
           (indexed ? settle_indexed(ctx, scene, draw, vertices)
                    : settle_sequential(ctx, draw, vertices)) &&
           charge(ctx, draw, vertices.scarcest, total);
}

bool vx_scene_validate(struct vx_ctx *ctx, struct vx_scene *scene)
{
    if (!check_materials(ctx, scene))
        return false;
    uint64_t total = 0;
    bool has_content = scene->preview.size || scene->options.output;
    for (size_t i = 0; i < scene->draws.count; i++) {
        struct vx_draw *draw = &scene->draws.items[i];
        bool meant_empty = draw->count == 0;
        if (!validate_draw(ctx, scene, draw, &total))
            return false;
        has_content |= scene->is_model ? draw->primitives > 0 : meant_empty || draw->count > 0;
    }
    if (has_content)
        return true;
    return vx_fail(ctx, VX_E_NO_GEOMETRY, "%s",
                   scene->is_model ? "the model has no faces, lines or points; export it again "
                                     "with its meshes included"
                                   : "the scene has no vertices to draw; give it \"positions\", "
                                     "\"vertices\", \"vertexBuffers\" or \"draws\" with data");
}
