#include "proto/base/srgb.h"
#include "proto/wire/json/numbers.h"
#include "proto/wire/json/reader.h"
#include "proto/wire/layout.h"

const char *const vx_draw_keys[] = {
    "vertexBuffers", "vertices",   "layout",        "positions",   "normals",       "colors",
    "uvs",           "constants",  "indices",       "indexFormat", "topology",      "vertexCount",
    "firstVertex",   "indexCount", "firstIndex",    "baseVertex",  "instanceCount", "firstInstance",
    "cullMode",      "frontFace",  "depthTest",     "blend",       "transform",     "material",
    "shader",        "uniforms",   "uniformBlocks", "textures",    "capture",       NULL};

static bool read_indices(struct vx_reader *reader, const struct vx_field *field,
                         struct vx_draw *draw)
{
    static const enum vx_type types[] = {VX_UINT32, VX_UINT16, VX_UINT8};
    struct vx_field indices = vx_field_member(field, "indices");
    struct vx_field format = vx_field_member(field, "indexFormat");
    unsigned chosen = 0;
    if (!vx_field_choice(&format, VX_NAMES("uint32", "uint16", "uint8"),
                         VX_NAMES("UNSIGNED_INT", "UNSIGNED_SHORT", "UNSIGNED_BYTE"), &chosen))
        return false;
    if (!indices.json)
        return true;
    struct vx_data data;
    if (!vx_read_data(reader, &indices, vx_demand_of(types[chosen]), &data))
        return false;
    if (data.from_numbers && data.type <= VX_FLOAT16)
        return vx_field_wants(VX_MEMBER(&indices, "type"), "uint32, uint16 or uint8 for indices");
    if (draw->topology == VX_TRIANGLE_LIST &&
        (data.row == VX_RAGGED || (data.row > 1 && data.row % 3)))
        return vx_field_fail(&indices, VX_E_BAD_LAYOUT,
                             "has inner lists that are not triangles; split each face into "
                             "triangles, or give another \"topology\"");
    /* Numbers that state their own type need no indexFormat. */
    while (data.from_numbers && !format.json &&
           vx_type_size(types[chosen]) > vx_type_size(data.type))
        chosen++;
    draw->index_type = types[chosen];
    if (data.bytes.size % vx_type_size(draw->index_type) &&
        !vx_field_member(field, "indexCount").json)
        return vx_field_fail(&indices, VX_E_LAYOUT_OVERRUN,
                             "has %zu bytes, which is not a whole number of %s indices; check "
                             "\"indexFormat\"",
                             data.bytes.size, vx_type_names[draw->index_type]);
    return vx_data_range(reader, &data, &draw->indices);
}

/* A zero is harmless, and programs that write every key write many. */
static bool refuse_unless_zero(const struct vx_field *field, const char *reason)
{
    return !field->json || cJSON_GetNumberValue(field->json) == 0 ||
           vx_field_fail(field, VX_E_BAD_VALUE, "%s", reason);
}

static bool read_counts(const struct vx_field *field, struct vx_draw *draw)
{
    static const char unindexed[] = "is for indexed draws; give \"indices\", or use firstVertex "
                                    "and vertexCount";
    if (!vx_field_count(VX_MEMBER(field, "instanceCount"), &draw->instance_count) ||
        !vx_field_count(VX_MEMBER(field, "firstInstance"), &draw->first_instance))
        return false;
    if (draw->indices.buffer == VX_NONE)
        return refuse_unless_zero(VX_MEMBER(field, "indexCount"), unindexed) &&
               refuse_unless_zero(VX_MEMBER(field, "firstIndex"), unindexed) &&
               refuse_unless_zero(VX_MEMBER(field, "baseVertex"), unindexed) &&
               vx_field_count(VX_MEMBER(field, "vertexCount"), &draw->count) &&
               vx_field_count(VX_MEMBER(field, "firstVertex"), &draw->first);
    int64_t base_vertex = 0;
    if (!refuse_unless_zero(VX_MEMBER(field, "firstVertex"),
                            "is for draws without indices; use baseVertex or firstIndex") ||
        !vx_field_integer(VX_MEMBER(field, "baseVertex"), INT32_MIN, INT32_MAX, &base_vertex))
        return false;
    draw->base_vertex = (int32_t)base_vertex;
    return vx_field_count(VX_MEMBER(field, "indexCount"), &draw->count) &&
           vx_field_count(VX_MEMBER(field, "firstIndex"), &draw->first);
}

static bool read_state(const struct vx_field *field, struct vx_draw *draw)
{
    const char *const *webgl_topologies = VX_NAMES("TRIANGLES", "TRIANGLE_STRIP", "TRIANGLE_FAN",
                                                   "LINES", "LINE_STRIP", "LINE_LOOP", "POINTS");
    struct vx_field depth = vx_field_member(field, "depthTest");
    unsigned clockwise = false;
    bool tested = false;
    if (!vx_field_choice(VX_MEMBER(field, "topology"), vx_topology_names, webgl_topologies,
                         &draw->topology) ||
        !vx_field_choice(VX_MEMBER(field, "cullMode"), VX_NAMES("none", "back", "front"), NULL,
                         &draw->cull) ||
        !vx_field_choice(VX_MEMBER(field, "frontFace"), VX_NAMES("ccw", "cw"), NULL, &clockwise) ||
        !vx_field_choice(VX_MEMBER(field, "blend"), VX_NAMES("none", "alpha", "add"), NULL,
                         &draw->blend) ||
        !vx_field_flag(&depth, &tested))
        return false;
    draw->clockwise = clockwise;
    draw->depth_test = !depth.json ? VX_DEPTH_BY_CAMERA : tested ? VX_DEPTH_ON : VX_DEPTH_OFF;
    return true;
}

static bool read_transform(const struct vx_field *field, struct vx_draw *draw)
{
    if (!field->json)
        return true;
    struct vx_matrix *matrix = vx_alloc(field->ctx, 1, sizeof *matrix);
    size_t count;
    draw->placements = matrix;
    draw->placement_count = 1;
    return matrix && vx_read_tuple(field, 16, 16, matrix->m, &count);
}

static bool read_material(struct vx_reader *reader, const struct vx_field *field,
                          struct vx_draw *draw)
{
    if (!field->json)
        return true;
    struct vx_material material = vx_material_default();
    struct vx_field color = vx_field_member(field, "color"),
                    metallic = vx_field_member(field, "metallic"),
                    roughness = vx_field_member(field, "roughness"),
                    texture = vx_field_member(field, "texture");
    double metalness = material.metallic, rough = material.roughness;
    if (!vx_field_object(field, VX_NAMES("color", "metallic", "roughness", "texture")) ||
        (color.json && !vx_read_color(&color, material.color)) ||
        !vx_field_number(&metallic, 0, 1, &metalness) ||
        !vx_field_number(&roughness, 0, 1, &rough) ||
        (texture.json && !vx_read_image(reader, &texture, &material.textures[VX_SLOT_COLOR].image)))
        return false;
    for (int i = 0; color.json && i < 3; i++)
        material.color[i] = vx_srgb_to_linear(material.color[i]);
    material.has_color = color.json;
    material.physical = metallic.json || roughness.json;
    material.metallic = (float)metalness;
    material.roughness = (float)rough;
    material.alpha_mode = VX_ALPHA_GIVEN;
    return vx_scene_add_material(reader->ctx, reader->scene, &material, &draw->material);
}

bool vx_read_draw(struct vx_reader *reader, const struct vx_field *field)
{
    struct vx_draw *draw = vx_scene_add_draw(reader->ctx, reader->scene);
    if (!draw)
        return false;
    draw->pointer = vx_field_keep_pointer(field);
    draw->topology = vx_query_topology(reader->source->query);
    if (!draw->pointer || !vx_read_shader(reader, field, draw) || !read_state(field, draw) ||
        !vx_read_attributes(reader, field, draw))
        return false;
    bool has_attributes = draw->attributes.count;
    if (!vx_read_shorthands(reader, field, draw))
        return false;
    if (!has_attributes && !draw->attributes.count && !draw->shader)
        return vx_field_fail(field, VX_E_NO_GEOMETRY,
                             "has no vertices; give it \"positions\", \"vertices\" or "
                             "\"vertexBuffers\"");
    return read_indices(reader, field, draw) && read_counts(field, draw) &&
           read_transform(VX_MEMBER(field, "transform"), draw) &&
           read_material(reader, VX_MEMBER(field, "material"), draw);
}
