/* Vertex buffers and their attributes, in WebGPU's spelling and in WebGL's. */
#include "proto/base/names.h"
#include "proto/wire/json/numbers.h"
#include "proto/wire/json/reader.h"
#include "proto/wire/layout.h"

/* An attribute while its buffer is read. */
struct entry {
    struct vx_field field;
    struct vx_attribute attribute; /* its stride is VX_NONE until it is settled */
    size_t offset;
    bool webgl;
};

struct vertex_buffer {
    struct entry entries[VX_MAX_ATTRIBUTES];
    size_t count;
    struct vx_field list; /* the parent of the entries' fields */
};

static size_t end_of(const struct entry *entry)
{
    return vx_add(entry->offset, vx_format_size(entry->attribute.format));
}

static bool fail_on_count(const struct vx_field *field)
{
    return vx_field_fail(field, VX_E_BAD_LAYOUT, "is one attribute too many; a draw takes %d",
                         VX_MAX_ATTRIBUTES);
}

bool vx_add_attribute(const struct vx_field *field, struct vx_draw *draw,
                      struct vx_attribute attribute)
{
    if (draw->attributes.count == VX_MAX_ATTRIBUTES)
        return fail_on_count(field);
    for (size_t i = 0; i < draw->attributes.count; i++) {
        const struct vx_attribute *other = &draw->attributes.items[i];
        if (attribute.location != VX_NONE && other->location == attribute.location)
            return vx_field_fail(field, VX_E_BAD_LAYOUT,
                                 "has shaderLocation %u, and so has %s; give each its own",
                                 attribute.location, other->pointer);
    }
    attribute.pointer = vx_field_keep_pointer(field);
    return attribute.pointer && vx_list_push(field->ctx, &draw->attributes, attribute);
}

/* Reads what ties an attribute or a constant to a shader's input. */
static bool read_binding(const struct vx_field *field, struct vx_attribute *attribute)
{
    struct vx_field location = vx_field_member(field, "shaderLocation");
    if (!location.json)
        location = vx_field_member(field, "location");
    int64_t number = VX_NONE;
    unsigned semantic = VX_NONE;
    if (!vx_field_integer(&location, 0, VX_MAX_ATTRIBUTES - 1, &number) ||
        !vx_field_text(VX_MEMBER(field, "name"), &attribute->name) ||
        !vx_field_choice(VX_MEMBER(field, "semantic"), vx_semantic_names, NULL, &semantic))
        return false;
    attribute->location = (uint32_t)number;
    attribute->semantic = semantic == VX_NONE ? VX_NO_SEMANTIC : vx_semantics[semantic];
    return true;
}

static bool read_webgl_type(const struct vx_field *field, unsigned *type)
{
    /* In the order of enum vx_type. */
    static const double numbers[] = {5126, 5131, 5121, 5120, 5123, 5122, 5125, 5124, 33640, 36255};
    const char *const *names =
        VX_NAMES("FLOAT", "HALF_FLOAT", "UNSIGNED_BYTE", "BYTE", "UNSIGNED_SHORT", "SHORT",
                 "UNSIGNED_INT", "INT", "UNSIGNED_INT_2_10_10_10_REV", "INT_2_10_10_10_REV");
    for (unsigned i = 0; i < VX_COUNT(numbers); i++) {
        if (cJSON_GetNumberValue(field->json) == numbers[i]) {
            *type = i;
            return true;
        }
    }
    return vx_field_choice(field, names, vx_type_names, type);
}

static bool read_webgl_format(const struct vx_field *field, struct vx_format *format)
{
    struct vx_field size = vx_field_member(field, "size");
    int64_t count = 0;
    unsigned type = VX_FLOAT32;
    if (!size.json)
        return vx_field_fail(
            field, VX_E_BAD_VALUE,
            "has no format; give it WebGPU's \"format\", such as \"float32x3\", or "
            "WebGL's \"size\" and \"type\"");
    if (!vx_field_integer(&size, 1, 4, &count) ||
        !read_webgl_type(VX_MEMBER(field, "type"), &type) ||
        !vx_field_flag(VX_MEMBER(field, "normalized"), &format->normalized))
        return false;
    if (type >= VX_UINT_10_10_10_2 && count != 4)
        return vx_field_wants(&size, "4, which is what a packed type holds");
    format->type = (uint8_t)type;
    format->count = (uint8_t)count;
    format->normalized &= type > VX_FLOAT16;
    return true;
}

static bool read_webgpu_format(const struct vx_field *field, struct vx_format *format)
{
    struct vx_field name = vx_field_member(field, "format");
    if (vx_field_member(field, "size").json || vx_field_member(field, "type").json ||
        vx_field_member(field, "normalized").json)
        return vx_field_fail(&name, VX_E_BAD_VALUE,
                             "stands beside WebGL's size, type or normalized; use one spelling");
    const char *text = "";
    if (!vx_field_text(&name, &text))
        return false;
    int index = vx_name_index(vx_vertex_format_names, text);
    if (index < 0)
        return vx_field_fail(&name, VX_E_BAD_VALUE,
                             "cannot be \"%.60s\"; did you mean \"%s\"? It takes WebGPU's vertex "
                             "formats; for others, give WebGL's size, type and normalized",
                             text, vx_nearest_name(vx_vertex_format_names, text));
    *format = vx_vertex_formats[index];
    return true;
}

static bool read_stride(const struct vx_field *field, uint32_t *stride)
{
    int64_t value = *stride;
    bool read = vx_field_integer(field, 0, VX_MAX_STRIDE, &value);
    *stride = (uint32_t)value;
    return read;
}

/* `packed_offset` is where the attribute before it ends. */
static bool read_entry(struct entry *entry, size_t packed_offset, bool per_instance)
{
    const struct vx_field *field = &entry->field;
    struct vx_attribute *attribute = &entry->attribute;
    if (!vx_field_object(field,
                         VX_NAMES("shaderLocation", "offset", "format", "semantic", "name",
                                  "location", "size", "type", "normalized", "stride", "divisor")))
        return false;
    int64_t divisor = per_instance;
    entry->webgl = !vx_field_member(field, "format").json;
    entry->offset = entry->webgl ? 0 : packed_offset;
    attribute->stride = VX_NONE;
    if (!read_binding(field, attribute) ||
        !(entry->webgl ? read_webgl_format : read_webgpu_format)(field, &attribute->format) ||
        !vx_field_size(VX_MEMBER(field, "offset"), &entry->offset) ||
        !read_stride(VX_MEMBER(field, "stride"), &attribute->stride) ||
        !vx_field_integer(VX_MEMBER(field, "divisor"), 0, 1, &divisor))
        return false;
    attribute->per_instance = divisor;
    if (attribute->stride == 0)
        attribute->stride = (uint32_t)vx_format_size(attribute->format);
    return true;
}

static bool read_entries(struct vertex_buffer *buffer, bool per_instance)
{
    const struct vx_field *list = &buffer->list;
    if (!cJSON_IsArray(list->json) || !list->json->child)
        return vx_field_wants(list, "a list of attributes, such as [{\"shaderLocation\":0,"
                                    "\"offset\":0,\"format\":\"float32x3\"}]");
    size_t packed_offset = 0;
    for (struct vx_field item = vx_field_first(list); item.json; vx_field_next(&item)) {
        if (buffer->count == VX_MAX_ATTRIBUTES)
            return fail_on_count(&item);
        struct entry *entry = &buffer->entries[buffer->count++];
        *entry = (struct entry){.field = item};
        if (!read_entry(entry, packed_offset, per_instance))
            return false;
        packed_offset = end_of(entry);
    }
    return true;
}

/* Gives a stride to the attributes that have none of their own. `stride` may be VX_NONE. */
static bool settle_strides(struct vertex_buffer *buffer, uint32_t stride)
{
    size_t extent = 0, filled = 0;
    for (size_t i = 0; i < buffer->count; i++) {
        if (buffer->entries[i].attribute.stride == VX_NONE) {
            extent = VX_MAX(extent, end_of(&buffer->entries[i]));
            filled += vx_format_size(buffer->entries[i].attribute.format);
        }
    }
    for (size_t i = 0; i < buffer->count; i++) {
        struct entry *entry = &buffer->entries[i];
        if (entry->attribute.stride != VX_NONE)
            continue;
        size_t size = vx_format_size(entry->attribute.format);
        /* WebGL's attributes each have a stretch of the buffer, unless they fit together. */
        size_t tight = entry->webgl && extent != filled ? size : extent;
        entry->attribute.stride = stride != VX_NONE ? stride : VX_MIN(tight, VX_MAX_STRIDE);
        if (!entry->webgl && stride && end_of(entry) > entry->attribute.stride)
            return vx_field_fail(
                &entry->field, VX_E_LAYOUT_OVERRUN,
                "has offset %zu and a format of %zu bytes, which overruns the "
                "arrayStride of %u; both count bytes, so lower the offset or raise "
                "the arrayStride",
                entry->offset, size, entry->attribute.stride);
    }
    return true;
}

static bool read_layout(const struct vx_field *layout, struct vertex_buffer *buffer)
{
    unsigned per_instance = false;
    uint32_t stride = VX_NONE;
    buffer->list = cJSON_IsArray(layout->json) ? *layout : vx_field_member(layout, "attributes");
    return vx_field_choice(VX_MEMBER(layout, "stepMode"), VX_NAMES("vertex", "instance"), NULL,
                           &per_instance) &&
           read_stride(VX_MEMBER(layout, "arrayStride"), &stride) &&
           read_entries(buffer, per_instance) && settle_strides(buffer, stride);
}

/* The layout of bare vertices does for a scene too. */
static bool read_layout_text(const struct vx_field *field, struct vertex_buffer *buffer)
{
    struct vx_layout layout;
    if (!vx_layout_parse(field->ctx, field->json->valuestring, vx_field_pointer(field).text,
                         &layout))
        return false;
    for (; buffer->count < layout.count; buffer->count++) {
        const struct vx_attribute *attribute = &layout.attributes[buffer->count];
        buffer->entries[buffer->count] =
            (struct entry){*field, *attribute, attribute->data.offset, false};
    }
    return true;
}

/* A vertex that is only partly there is left out, which is rarely what was meant. */
static void warn_of_leftover(const struct vx_field *field, const struct entry *entry, size_t size)
{
    uint32_t stride = entry->attribute.stride;
    if (stride && !entry->webgl && size % stride && size % stride < end_of(entry))
        vx_warn(field->ctx, VX_W_COUNT_MISMATCH,
                "%s ends %zu bytes into an element of %u bytes, which is left out",
                vx_field_pointer(field).text, size % stride, stride);
}

static bool attach_data(struct vx_reader *reader, const struct vx_field *field,
                        struct vertex_buffer *buffer, struct vx_draw *draw)
{
    struct vx_demand demand = {0};
    for (size_t i = 0; i < buffer->count; i++)
        vx_demand_add(&demand, buffer->entries[i].attribute.format.type);
    struct vx_data data;
    struct vx_range range;
    if (!vx_read_data(reader, field, demand, &data) || !vx_data_range(reader, &data, &range))
        return false;
    for (size_t i = 0; i < buffer->count; i++) {
        struct entry *entry = &buffer->entries[i];
        if (range.size && end_of(entry) > range.size)
            return vx_field_fail(&entry->field, VX_E_LAYOUT_OVERRUN,
                                 "ends at byte %zu, but its data has only %zu bytes; lower its "
                                 "offset, or supply more data",
                                 end_of(entry), range.size);
        if (data.from_numbers)
            warn_of_leftover(field, entry, range.size);
        entry->attribute.data = vx_range_from(range, entry->offset);
        if (!vx_add_attribute(&entry->field, draw, entry->attribute))
            return false;
    }
    return true;
}

static bool read_vertices(struct vx_reader *reader, const struct vx_field *field,
                          struct vx_draw *draw)
{
    struct vx_field layout = vx_field_member(field, "layout");
    struct vertex_buffer buffer = {.count = 0};
    if (!layout.json)
        return true;
    if (cJSON_IsString(layout.json)) {
        if (!read_layout_text(&layout, &buffer))
            return false;
    } else if ((!cJSON_IsArray(layout.json) &&
                !vx_field_object(&layout, VX_NAMES("arrayStride", "stepMode", "attributes"))) ||
               !read_layout(&layout, &buffer)) {
        return false;
    }
    return attach_data(reader, VX_MEMBER(field, "vertices"), &buffer, draw);
}

static bool read_vertex_buffer(struct vx_reader *reader, const struct vx_field *field,
                               struct vx_draw *draw)
{
    struct vertex_buffer buffer = {.count = 0};
    return vx_field_object(field, VX_NAMES("data", "arrayStride", "stepMode", "attributes")) &&
           read_layout(field, &buffer) &&
           attach_data(reader, VX_MEMBER(field, "data"), &buffer, draw);
}

static bool read_constant(const struct vx_field *field, struct vx_draw *draw)
{
    struct vx_attribute attribute = {.data = VX_NO_RANGE, .constant = {0, 0, 0, 1}};
    size_t count;
    if (!vx_field_object(field,
                         VX_NAMES("shaderLocation", "semantic", "value", "name", "location")) ||
        !read_binding(field, &attribute) ||
        !vx_read_tuple(VX_MEMBER(field, "value"), 1, 4, attribute.constant, &count))
        return false;
    attribute.format = VX_FLOATS((uint8_t)count);
    return vx_add_attribute(field, draw, attribute);
}

bool vx_read_attributes(struct vx_reader *reader, const struct vx_field *field,
                        struct vx_draw *draw)
{
    struct vx_field buffers = vx_field_member(field, "vertexBuffers");
    struct vx_field constants = vx_field_member(field, "constants");
    if (!read_vertices(reader, field, draw) ||
        !vx_field_list(&buffers, "a list of {\"data\", \"arrayStride\", \"attributes\"}") ||
        !vx_field_list(&constants, "a list of {\"shaderLocation\", \"semantic\", \"value\"}"))
        return false;
    for (struct vx_field item = vx_field_first(&buffers); item.json; vx_field_next(&item))
        if (!read_vertex_buffer(reader, &item, draw))
            return false;
    for (struct vx_field item = vx_field_first(&constants); item.json; vx_field_next(&item))
        if (!read_constant(&item, draw))
            return false;
    return true;
}
