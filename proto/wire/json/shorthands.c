/* The keys that stand for a whole vertex buffer, and the meaning of attributes that state none. */
#include "proto/wire/json/numbers.h"
#include "proto/wire/json/reader.h"

static const struct shorthand {
    const char *key, *name;
    enum vx_semantic semantic;
    uint8_t usual, least, most; /* components */
} shorthands[] = {
    {"vertices", "position", VX_POSITION, 3, 2, 4},
    {"positions", "position", VX_POSITION, 3, 2, 4},
    {"normals", "normal", VX_NORMAL, 3, 3, 3},
    {"colors", "color", VX_COLOR, 3, 3, 4},
    {"uvs", "uv", VX_UV, 2, 2, 2},
};

static struct vx_attribute *at_location(const struct vx_draw *draw, uint32_t location)
{
    for (size_t i = 0; i < draw->attributes.count; i++)
        if (draw->attributes.items[i].location == location)
            return &draw->attributes.items[i];
    return NULL;
}

static uint32_t free_location(const struct vx_draw *draw)
{
    uint32_t location = 0;
    while (at_location(draw, location))
        location++;
    return location;
}

/* SIZE_MAX when the draw has no positions to count. */
static size_t count_positions(const struct vx_draw *draw)
{
    const struct vx_attribute *position = vx_draw_attribute(draw, VX_POSITION);
    if (!position || position->per_instance || !position->stride)
        return SIZE_MAX;
    size_t element = vx_format_size(position->format), size = position->data.size;
    return size < element ? 0 : (size - element) / position->stride + 1;
}

/* Nested lists say how many numbers a vertex has. Flat colours are told by the vertices. */
static uint8_t count_components(const struct shorthand *shorthand, const struct vx_data *data,
                                size_t numbers, size_t vertices)
{
    if (data->row >= shorthand->least && data->row <= shorthand->most)
        return (uint8_t)data->row;
    bool has_alpha = vertices == SIZE_MAX ? numbers % 3 != 0 : numbers == 4 * vertices;
    return shorthand->semantic == VX_COLOR && has_alpha ? 4 : shorthand->usual;
}

/* Read as they stand, colours from 0 to 255 would all come out saturated. */
static bool are_byte_values(const struct vx_data *data)
{
    for (size_t at = 0; data->from_numbers && data->type == VX_FLOAT32 && at < data->bytes.size;
         at += 4)
        if (vx_load_f32(data->bytes.data + at) > 16)
            return true;
    return false;
}

static bool read_shorthand(struct vx_reader *reader, const struct vx_field *field,
                           const struct shorthand *shorthand, struct vx_draw *draw)
{
    struct vx_attribute attribute = {
        .semantic = shorthand->semantic, .location = free_location(draw), .name = shorthand->name};
    struct vx_data data;
    if (!vx_read_data(reader, field, vx_demand_of(VX_FLOAT32), &data) ||
        !vx_data_range(reader, &data, &attribute.data))
        return false;
    bool is_position = shorthand->semantic == VX_POSITION;
    enum vx_type type = data.from_numbers ? data.type : VX_FLOAT32;
    size_t numbers = data.bytes.size / vx_type_size(type);
    size_t vertices = is_position ? SIZE_MAX : count_positions(draw);
    uint8_t count = count_components(shorthand, &data, numbers, vertices);
    attribute.format = (struct vx_format){type, count, !is_position && type > VX_FLOAT16, false};
    attribute.stride = (uint32_t)vx_format_size(attribute.format);

    if (data.row == VX_RAGGED)
        return vx_field_fail(
            field, VX_E_BAD_LAYOUT,
            "has inner lists of different lengths; give %d numbers for each vertex", count);
    if (vertices != SIZE_MAX && numbers != vertices * count)
        return vx_field_fail(
            field, numbers < vertices * count ? VX_E_LAYOUT_OVERRUN : VX_E_BAD_LAYOUT,
            "has %zu numbers for %zu vertices; give %d%s for each vertex", numbers, vertices,
            shorthand->usual, shorthand->semantic == VX_COLOR ? " or 4" : "");
    if (data.bytes.size % attribute.stride)
        return vx_field_fail(
            field, VX_E_LAYOUT_OVERRUN,
            "has %zu numbers (%zu bytes), which is not %d for each vertex; supply "
            "the rest, or describe other vertices with \"vertices\" and \"layout\"",
            numbers, data.bytes.size, count);
    if (shorthand->semantic == VX_COLOR && !draw->shader && are_byte_values(&data))
        return vx_field_fail(
            field, VX_E_BAD_VALUE,
            "runs from 0 to 1; divide by 255, or write {\"type\": \"uint8\", \"values\": [...]}");
    return vx_add_attribute(field, draw, attribute);
}

static void give_default(const struct vx_draw *draw, struct vx_attribute *attribute,
                         enum vx_semantic semantic)
{
    if (attribute && attribute->semantic == VX_NO_SEMANTIC && !vx_draw_attribute(draw, semantic))
        attribute->semantic = semantic;
}

static void drop_unused(struct vx_ctx *ctx, struct vx_draw *draw)
{
    size_t kept = 0;
    for (size_t i = 0; i < draw->attributes.count; i++) {
        const struct vx_attribute *attribute = &draw->attributes.items[i];
        if (attribute->semantic != VX_NO_SEMANTIC)
            draw->attributes.items[kept++] = *attribute;
        else
            vx_warn(ctx, VX_W_UNUSED_ATTRIBUTE,
                    "%s is ignored; give it a \"semantic\", or give the draw a \"shader\"",
                    attribute->pointer);
    }
    draw->attributes.count = kept;
}

/* Attributes that give no location take the free ones in order, unless a shader binds by name. */
static void give_locations(struct vx_draw *draw)
{
    for (size_t i = 0; i < draw->attributes.count; i++) {
        struct vx_attribute *attribute = &draw->attributes.items[i];
        if (attribute->location == VX_NONE && !(attribute->name && draw->shader))
            attribute->location = free_location(draw);
    }
}

bool vx_read_shorthands(struct vx_reader *reader, const struct vx_field *field,
                        struct vx_draw *draw)
{
    bool any_semantic = false;
    for (size_t i = 0; i < draw->attributes.count; i++)
        any_semantic |= draw->attributes.items[i].semantic != VX_NO_SEMANTIC;
    for (size_t i = 0; i < VX_COUNT(shorthands); i++) {
        struct vx_field member = vx_field_member(field, shorthands[i].key);
        if (shorthands[i].semantic == VX_NORMAL) {
            /* The positions are known by now, and the rest are counted against them. */
            give_locations(draw);
            give_default(draw, at_location(draw, 0), VX_POSITION);
        }
        bool has_layout = i == 0 && vx_field_member(field, "layout").json;
        if (member.json && !has_layout && !read_shorthand(reader, &member, &shorthands[i], draw))
            return false;
    }
    struct vx_attribute *second = any_semantic ? NULL : at_location(draw, 1);
    if (second && second->format.count > 1)
        give_default(draw, second, second->format.count == 2 ? VX_UV : VX_COLOR);
    if (!draw->shader)
        drop_unused(reader->ctx, draw);
    return true;
}
