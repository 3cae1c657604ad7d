#include "proto/base/base64.h"
#include "proto/base/number.h"
#include "proto/wire/json/numbers.h"
#include "proto/wire/json/reader.h"

enum {
    ASSET_ID_LENGTH = 64,
    RECENT = 32, /* buffers or images to look back over, for Data that is used again */
};

#define DATA_FORMS                                                                                 \
    "a list of numbers, {\"type\":\"uint8\",\"values\":[…]}, {\"base64\":\"…\"}, {\"buffer\":" \
    "\"name\"} or {\"asset\":\"id\"}"

void vx_demand_add(struct vx_demand *demand, enum vx_type type)
{
    /* Packed components are written as their whole word. */
    type = type == VX_UINT_10_10_10_2 || type == VX_SINT_10_10_10_2 ? VX_UINT32 : type;
    if (!demand->made) {
        *demand = vx_demand_of(type);
    } else if (type != demand->type) {
        demand->conflicting = true;
        demand->other = type;
    }
}

static bool read_numbers(const struct vx_field *field, struct vx_demand demand, struct vx_data *out)
{
    if (demand.conflicting)
        return vx_field_fail(
            field, VX_E_BAD_LAYOUT,
            "is a list of numbers that is read as both %s and %s, so it has no one "
            "type; give its bytes as {\"base64\":\"…\"} or {\"type\":\"uint8\","
            "\"values\":[…]}, or use a buffer for each type",
            vx_type_names[demand.type], vx_type_names[demand.other]);
    struct vx_numbers numbers;
    out->type = demand.made ? demand.type : VX_FLOAT32;
    if (!vx_read_numbers(field, out->type, &numbers))
        return false;
    out->bytes = (struct vx_bytes){numbers.values, numbers.count * vx_type_size(out->type)};
    out->from_numbers = true;
    out->row = numbers.row;
    return true;
}

static bool read_values(const struct vx_field *field, struct vx_demand demand, struct vx_data *out)
{
    const char *const *aliases =
        VX_NAMES("float", "half", "ubyte", "int8", "ushort", "int16", "uint", "int32");
    struct vx_field type = vx_field_member(field, "type");
    unsigned chosen = VX_FLOAT32;
    return vx_field_choice(&type, vx_type_names, aliases, &chosen) &&
           read_numbers(VX_MEMBER(field, "values"), type.json ? vx_demand_of(chosen) : demand, out);
}

static bool read_base64(const struct vx_field *field, struct vx_data *out)
{
    const char *text = "";
    if (!vx_field_text(field, &text))
        return false;
    const char *comma = strncmp(text, "data:", 5) == 0 ? strchr(text, ',') : NULL;
    struct vx_bytes digits = vx_bytes_of(comma ? comma + 1 : text);
    return vx_spend(field->ctx, VX_LIMIT_BUFFERS_MB, digits.size / 4 * 3, "bytes of buffers") &&
           vx_base64_decode(field->ctx, digits, VX_E_BAD_VALUE, vx_field_pointer(field).text,
                            &out->bytes);
}

static bool read_asset(struct vx_reader *reader, const struct vx_field *field, struct vx_data *out)
{
    const char *text = "";
    if (!vx_field_text(field, &text))
        return false;
    char id[ASSET_ID_LENGTH + 1] = "";
    size_t length = 0;
    for (; length < ASSET_ID_LENGTH && vx_hex_digit(text[length]) >= 0; length++)
        id[length] = (char)(text[length] | 0x20);
    if (length < ASSET_ID_LENGTH || text[length])
        return vx_field_wants(field, "the id that POST /v1/assets returned: 64 hex digits");
    const struct vx_source *source = reader->source;
    if (!source->find_asset || !source->find_asset(source->user, id, &out->bytes))
        return vx_field_fail(field, VX_E_ASSET_NOT_FOUND,
                             "names the asset %s, which is not in the cache; upload it again", id);
    reader->scene->uses_assets = true;
    return true;
}

static bool read_named(struct vx_reader *reader, const struct vx_field *field, struct vx_data *out)
{
    const struct vx_named_buffer *named = vx_named_buffer(reader, field);
    if (!named)
        return false;
    if (!named->filled)
        return vx_field_fail(field, VX_E_BAD_LAYOUT,
                             "names \"%.60s\", which has no data of its own yet; name the buffer "
                             "that has, or copy with \"writes\"",
                             named->name);
    const struct vx_buffer *buffer = &reader->scene->buffers.items[named->index];
    out->bytes = (struct vx_bytes){buffer->bytes, buffer->size};
    out->range = (struct vx_range){.buffer = named->index, .size = buffer->size};
    return true;
}

/* Applies `offset` and `size`. */
static bool narrow(const struct vx_field *field, struct vx_data *data)
{
    size_t offset = 0, size = SIZE_MAX, held = data->bytes.size;
    if (!vx_field_size(VX_MEMBER(field, "offset"), &offset) ||
        !vx_field_size(VX_MEMBER(field, "size"), &size))
        return false;
    if (offset > held)
        return vx_field_fail(VX_MEMBER(field, "offset"), VX_E_LAYOUT_OVERRUN,
                             "is %zu, past the end of the %zu bytes that there are; lower it",
                             offset, held);
    if (size != SIZE_MAX && size > held - offset)
        return vx_field_fail(VX_MEMBER(field, "size"), VX_E_LAYOUT_OVERRUN,
                             "is %zu, but only %zu bytes follow offset %zu; lower it, or leave it "
                             "out to take them all",
                             size, held - offset, offset);
    data->bytes = (struct vx_bytes){data->bytes.data + offset, VX_MIN(size, held - offset)};
    data->range.offset = offset;
    data->range.size = data->bytes.size;
    return true;
}

bool vx_read_buffer_range(struct vx_reader *reader, const struct vx_field *field,
                          struct vx_data *out)
{
    return read_named(reader, VX_MEMBER(field, "buffer"), out) && narrow(field, out);
}

static bool note_demand(struct vx_reader *reader, const struct vx_field *name,
                        struct vx_demand demand)
{
    struct vx_named_buffer *named = vx_named_buffer(reader, name);
    if (named && demand.made)
        vx_demand_add(&named->demand, demand.type);
    if (named && demand.conflicting)
        vx_demand_add(&named->demand, demand.other);
    return named != NULL;
}

bool vx_read_data(struct vx_reader *reader, const struct vx_field *field, struct vx_demand demand,
                  struct vx_data *out)
{
    *out = (struct vx_data){.bytes = vx_bytes_of(""), .range = VX_NO_RANGE};
    struct vx_field values = vx_field_member(field, "values"),
                    base64 = vx_field_member(field, "base64"),
                    buffer = vx_field_member(field, "buffer"),
                    asset = vx_field_member(field, "asset");
    if (reader->surveying)
        return !buffer.json || note_demand(reader, &buffer, demand);
    if (vx_field_has_numbers(field))
        return read_numbers(field, demand, out);
    if (!cJSON_IsObject(field->json))
        return vx_field_wants(field, DATA_FORMS);
    if (!vx_field_object(field,
                         VX_NAMES("type", "values", "base64", "buffer", "asset", "offset", "size")))
        return false;
    if (!!values.json + !!base64.json + !!buffer.json + !!asset.json != 1)
        return vx_field_fail(field, VX_E_BAD_VALUE, "must take exactly one of these forms: %s",
                             DATA_FORMS);
    out->borrowed = buffer.json || asset.json;
    return (values.json   ? read_values(field, demand, out)
            : base64.json ? read_base64(&base64, out)
            : buffer.json ? read_named(reader, &buffer, out)
                          : read_asset(reader, &asset, out)) &&
           narrow(field, out);
}

bool vx_data_range(struct vx_reader *reader, const struct vx_data *data, struct vx_range *out)
{
    struct vx_scene *scene = reader->scene;
    *out = data->range;
    if (out->buffer != VX_NONE)
        return true;
    for (size_t i = scene->buffers.count; i > 0 && scene->buffers.count - i < RECENT; i--) {
        const struct vx_buffer *buffer = &scene->buffers.items[i - 1];
        if (!buffer->name && buffer->bytes == data->bytes.data &&
            buffer->size == data->bytes.size) {
            *out = (struct vx_range){.buffer = (uint32_t)i - 1, .size = buffer->size};
            return true;
        }
    }
    return vx_spend_on_borrowed(reader, data) &&
           vx_scene_add_buffer(reader->ctx, scene, data->bytes.data, data->bytes.size, out);
}

bool vx_read_image(struct vx_reader *reader, const struct vx_field *field, uint32_t *index)
{
    struct vx_scene *scene = reader->scene;
    struct vx_data data;
    if (!vx_read_data(reader, field, vx_demand_of(VX_UINT8), &data))
        return false;
    for (size_t i = scene->images.count; i > 0 && scene->images.count - i < RECENT; i--) {
        struct vx_bytes known = scene->images.items[i - 1].bytes;
        *index = (uint32_t)i - 1;
        if (known.data == data.bytes.data && known.size == data.bytes.size)
            return true;
    }
    const char *name = vx_field_keep_pointer(field);
    return name && vx_scene_add_image(reader->ctx, scene, name, data.bytes, index);
}

bool vx_spend_on_borrowed(struct vx_reader *reader, const struct vx_data *data)
{
    return !data->borrowed ||
           vx_spend(reader->ctx, VX_LIMIT_BUFFERS_MB, data->bytes.size, "bytes of buffers");
}
