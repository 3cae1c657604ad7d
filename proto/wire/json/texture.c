#include "proto/wire/json/numbers.h"
#include "proto/wire/json/reader.h"

#include <math.h>

enum { CUBE_FACES = 6 };

#define TYPE_UNSIGNED_BYTE VX_UINT8
#define TYPE_BYTE VX_SINT8
#define TYPE_UNSIGNED_SHORT VX_UINT16
#define TYPE_SHORT VX_SINT16
#define TYPE_UNSIGNED_INT VX_UINT32
#define TYPE_INT VX_SINT32
#define TYPE_HALF_FLOAT VX_FLOAT16
#define TYPE_FLOAT VX_FLOAT32

#define X(name, ...) name,
static const char *const format_names[] = {VX_TEXEL_FORMATS(X) NULL};
#undef X
#define X(name, bytes, internal, ...) #internal,
static const char *const webgl_format_names[] = {VX_TEXEL_FORMATS(X) NULL};
#undef X
#define X(name, bytes, internal, format, type) TYPE_##type,
static const enum vx_type component_types[] = {VX_TEXEL_FORMATS(X)};
#undef X

static bool read_wrap(const struct vx_field *field, enum vx_wrap *out)
{
    /* Three spellings of enum vx_wrap. */
    const char *const *others = VX_NAMES("repeat", "clamp", "mirror", "REPEAT", "CLAMP_TO_EDGE",
                                         "MIRRORED_REPEAT", "repeat", "clamp", "mirrored-repeat");
    const char *const *names = VX_NAMES("repeat", "clamp-to-edge", "mirror-repeat");
    bool read = vx_field_choice(field, names, others, out);
    *out %= 3;
    return read;
}

/* One mode for all axes, or a list with one for each. */
static bool read_wraps(const struct vx_field *field, enum vx_wrap wrap[3])
{
    wrap[0] = wrap[1] = wrap[2] = VX_WRAP_CLAMP;
    if (!cJSON_IsArray(field->json))
        return read_wrap(field, &wrap[0]) && read_wrap(field, &wrap[1]) &&
               read_wrap(field, &wrap[2]);
    for (struct vx_field item = vx_field_first(field); item.json; vx_field_next(&item))
        if (item.index < 3 ? !read_wrap(&item, &wrap[item.index])
                           : !vx_field_wants(field, "three modes at most"))
            return false;
    return true;
}

/* Leaves what is not given alone. */
static bool read_extent(const struct vx_field *field, uint32_t size[3])
{
    if (cJSON_IsObject(field->json))
        return vx_field_object(field, VX_NAMES("width", "height", "depthOrArrayLayers")) &&
               vx_field_count(VX_MEMBER(field, "width"), &size[0]) &&
               vx_field_count(VX_MEMBER(field, "height"), &size[1]) &&
               vx_field_count(VX_MEMBER(field, "depthOrArrayLayers"), &size[2]);
    double values[3];
    size_t count = 0;
    if (field->json && !vx_read_tuple(field, 1, 3, values, &count))
        return false;
    for (size_t i = 0; i < count; i++)
        size[i] = values[i] > 0 && values[i] == floor(values[i]) ? fmin(values[i], INT32_MAX) : 0;
    return true;
}

static bool read_size(const struct vx_field *field, struct vx_shader_texture *texture)
{
    uint32_t *size = texture->size;
    bool is_cube = texture->dimension == VX_TEXTURE_CUBE;
    size[0] = 0;
    size[1] = VX_NONE;
    size[2] = is_cube ? CUBE_FACES : 1;
    if (!read_extent(field, size))
        return false;
    if (size[1] == VX_NONE)
        size[1] = is_cube ? size[0] : 1;
    if (!size[0] || !size[1] || !size[2])
        return vx_field_wants(field, "[width, height] or [width, height, depth], in whole texels");
    if (is_cube && (size[0] != size[1] || size[2] != CUBE_FACES))
        return vx_field_fail(field, VX_E_BAD_TEXTURE,
                             "does not fit a cube, which has 6 square faces; give [n, n, 6]");
    if (texture->dimension == VX_TEXTURE_2D && size[2] != 1)
        return vx_field_fail(field, VX_E_BAD_TEXTURE,
                             "has %u layers; set \"dimension\" to \"2d-array\", \"3d\" or \"cube\"",
                             size[2]);
    return true;
}

bool vx_read_texture(struct vx_reader *reader, const struct vx_field *field,
                     struct vx_shader_texture *out)
{
    /* The defaults are those of WebGPU's samplers. */
    *out = (struct vx_shader_texture){.name = field->key,
                                      .image = VX_NONE,
                                      .size = {1, 1, 1},
                                      .texels = VX_NO_RANGE,
                                      .filter = VX_FILTER_NEAREST};
    if (!vx_field_object(
            field, VX_NAMES("image", "dimension", "size", "format", "data", "filter", "wrap")) ||
        !vx_field_choice(VX_MEMBER(field, "dimension"), VX_NAMES("2d", "2d-array", "3d", "cube"),
                         NULL, &out->dimension) ||
        !vx_field_choice(VX_MEMBER(field, "format"), format_names, webgl_format_names,
                         &out->texel_format) ||
        !vx_field_choice(VX_MEMBER(field, "filter"), VX_NAMES("linear", "nearest", "mipmap"),
                         VX_NAMES("linear", "nearest", "LINEAR_MIPMAP_LINEAR"), &out->filter) ||
        !read_wraps(VX_MEMBER(field, "wrap"), out->wrap))
        return false;
    struct vx_field image = vx_field_member(field, "image"),
                    texels = vx_field_member(field, "data");
    if (!image.json == !texels.json || (image.json && out->dimension != VX_TEXTURE_2D))
        return vx_field_fail(field, VX_E_BAD_VALUE,
                             "needs either \"image\", for a 2D picture in PNG, JPEG or WebP, or "
                             "\"size\" and \"data\", for texels");
    if (image.json)
        return vx_read_image(reader, &image, &out->image);
    struct vx_data data;
    return read_size(VX_MEMBER(field, "size"), out) &&
           vx_read_data(reader, &texels, vx_demand_of(component_types[out->texel_format]), &data) &&
           vx_data_range(reader, &data, &out->texels);
}
