#include "tests/support/load.h"

#include <libdeflate.h>

char *vx_test_json(struct vx_ctx *ctx, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = vx_test_vformat(ctx, format, arguments);
    va_end(arguments);
    for (char *at = text; (at = strchr(at, '\''));)
        *at = '"';
    return text;
}

struct vx_bytes vx_test_join(struct vx_ctx *ctx, struct vx_bytes first, struct vx_bytes second)
{
    uint8_t *joined = vx_alloc(ctx, first.size + second.size, 1);
    memcpy(mempcpy(joined, first.data, first.size), second.data, second.size);
    return (struct vx_bytes){joined, first.size + second.size};
}

char *vx_test_base64(struct vx_ctx *ctx, struct vx_bytes bytes)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t length = (bytes.size + 2) / 3 * 4;
    char *text = vx_alloc_zero(ctx, length + 1, 1);
    for (size_t i = 0; i < length; i++) {
        unsigned value = 0;
        for (size_t bit = 6 * i; bit < 6 * i + 6; bit++)
            value = value << 1 | (bit / 8 < bytes.size && bytes.data[bit / 8] >> (7 - bit % 8) & 1);
        text[i] = 6 * i < 8 * bytes.size ? digits[value] : '=';
    }
    return text;
}

struct vx_bytes vx_test_gzip(struct vx_ctx *ctx, struct vx_bytes bytes)
{
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(1);
    size_t size = libdeflate_gzip_compress_bound(compressor, bytes.size);
    uint8_t *packed = vx_alloc(ctx, size, 1);
    size = libdeflate_gzip_compress(compressor, bytes.data, bytes.size, packed, size);
    libdeflate_free_compressor(compressor);
    return (struct vx_bytes){packed, size};
}

struct vx_bytes vx_test_vxb(struct vx_ctx *ctx, const char *json, struct vx_bytes payload)
{
    uint32_t length = (uint32_t)strlen(json);
    size_t size = (8 + length + 15) / 16 * 16;
    uint8_t *head = vx_alloc_zero(ctx, size, 1);
    mempcpy(mempcpy(mempcpy(head, "VXB1", 4), &length, 4), json, length);
    return vx_test_join(ctx, (struct vx_bytes){head, size}, payload);
}

struct vx_bytes vx_test_multipart(struct vx_ctx *ctx, const struct vx_form_part *parts,
                                  size_t count)
{
    struct vx_bytes body = vx_bytes_of("--test-boundary");
    for (size_t i = 0; i < count; i++) {
        const char *file =
            parts[i].filename ? vx_test_json(ctx, "; filename='%s'", parts[i].filename) : "";
        const char *head = vx_test_json(
            ctx, "\r\nContent-Disposition: form-data; name='%s'%s\r\n\r\n", parts[i].name, file);
        body = vx_test_join(ctx, vx_test_join(ctx, body, vx_bytes_of(head)), parts[i].bytes);
        body = vx_test_join(ctx, body, vx_bytes_of("\r\n--test-boundary"));
    }
    return vx_test_join(ctx, body, vx_bytes_of("--\r\n"));
}

struct vx_bytes vx_test_widen(struct vx_ctx *ctx, const char *text, unsigned unit, bool big_endian,
                              bool marked)
{
    size_t count = strlen(text) + marked;
    uint8_t *wide = vx_alloc(ctx, count, unit);
    for (size_t i = 0; i < count; i++) {
        uint32_t code = marked && i == 0 ? 0xfeff : (uint8_t)text[i - marked];
        for (unsigned byte = 0; byte < unit; byte++)
            wide[i * unit + (big_endian ? unit - 1 - byte : byte)] = (uint8_t)(code >> 8 * byte);
    }
    return (struct vx_bytes){wide, count * unit};
}

bool vx_test_load(struct vx_ctx *ctx, struct vx_bytes body, const char *query,
                  struct vx_scene *scene)
{
    struct vx_options options;
    struct vx_source source = {.body = vx_test_copy(ctx, body.data, body.size),
                               .query = &options,
                               .shaders_allowed = true};
    return vx_options_parse_query(ctx, query, &options) && vx_load(ctx, &source, scene);
}

struct vx_scene vx_test_scene(struct vx_ctx *ctx, const char *json)
{
    struct vx_scene scene;
    vx_assert_ok(ctx, vx_test_load(ctx, vx_bytes_of(vx_test_json(ctx, "%s", json)), "", &scene));
    return scene;
}
