#include "proto/wire/layout.h"

#include "proto/base/names.h"

/* clang-format off */
#define NARROW(X, name, type, normalized) \
    X(name, type, 1, normalized, false) \
    X(name "x2", type, 2, normalized, false) \
    X(name "x4", type, 4, normalized, false)
#define WIDE(X, name, type) \
    X(name, type, 1, false, false) \
    X(name "x2", type, 2, false, false) \
    X(name "x3", type, 3, false, false) \
    X(name "x4", type, 4, false, false)
#define VERTEX_FORMATS(X) \
    WIDE(X, "float32", VX_FLOAT32) \
    NARROW(X, "float16", VX_FLOAT16, false) \
    NARROW(X, "unorm8", VX_UINT8, true) \
    NARROW(X, "snorm8", VX_SINT8, true) \
    NARROW(X, "uint8", VX_UINT8, false) \
    NARROW(X, "sint8", VX_SINT8, false) \
    NARROW(X, "unorm16", VX_UINT16, true) \
    NARROW(X, "snorm16", VX_SINT16, true) \
    NARROW(X, "uint16", VX_UINT16, false) \
    NARROW(X, "sint16", VX_SINT16, false) \
    WIDE(X, "uint32", VX_UINT32) \
    WIDE(X, "sint32", VX_SINT32) \
    X("unorm10-10-10-2", VX_UINT_10_10_10_2, 4, true, false) \
    X("unorm8x4-bgra", VX_UINT8, 4, true, true)
/* clang-format on */

#define X(name, ...) name,
const char *const vx_vertex_format_names[] = {VERTEX_FORMATS(X) NULL};
#undef X
#define X(name, ...) {__VA_ARGS__},
const struct vx_format vx_vertex_formats[] = {VERTEX_FORMATS(X)};
#undef X

const char *const vx_semantic_names[] = {"position",    "normal", "color",    "uv",
                                         "translation", "scale",  "rotation", NULL};
const enum vx_semantic vx_semantics[] = {VX_POSITION,    VX_NORMAL, VX_COLOR,   VX_UV,
                                         VX_TRANSLATION, VX_SCALE,  VX_ROTATION};

enum { LONGEST_ENTRY = 64 };

/* Tightly packed bytes have no padding, so here three components go with every type. */
static bool find_format(char *name, struct vx_format *out)
{
    size_t length = strlen(name);
    bool three = length > 2 && strcmp(name + length - 2, "x3") == 0;
    if (three)
        name[length - 1] = '4';
    int index = vx_name_index(vx_vertex_format_names, name);
    if (three)
        name[length - 1] = '3';
    if (index < 0)
        return false;
    *out = vx_vertex_formats[index];
    out->count -= three;
    return true;
}

/* An entry whose name starts with _ only takes up room. */
static bool parse_entry(struct vx_ctx *ctx, char *entry, const char *pointer,
                        struct vx_attribute *out)
{
    char *format = strchr(entry, ':');
    if (!format)
        return vx_fail_at(ctx, VX_E_BAD_VALUE, pointer,
                          "layout has \"%s\"; write each attribute as semantic:format, as in "
                          "position:float32x3,color:unorm8x4",
                          entry);
    *format++ = '\0';
    int semantic = vx_name_index(vx_semantic_names, entry);
    if (semantic < 0 && *entry != '_')
        return vx_fail_at(ctx, VX_E_BAD_VALUE, pointer,
                          "layout has the semantic \"%s\"; did you mean \"%s\"? It takes %s, and _ "
                          "for bytes to pass over",
                          entry, vx_nearest_name(vx_semantic_names, entry),
                          vx_list_names(vx_semantic_names).text);
    *out = (struct vx_attribute){.semantic = semantic < 0 ? VX_NO_SEMANTIC : vx_semantics[semantic],
                                 .name = semantic < 0 ? NULL : vx_semantic_names[semantic]};
    return find_format(format, &out->format) ||
           vx_fail_at(ctx, VX_E_BAD_VALUE, pointer,
                      "layout has the format \"%s\", which is none of WebGPU's vertex formats; did "
                      "you mean \"%s\"?",
                      format, vx_nearest_name(vx_vertex_format_names, format));
}

bool vx_layout_parse(struct vx_ctx *ctx, const char *text, const char *pointer,
                     struct vx_layout *out)
{
    size_t stride = 0;
    out->count = 0;
    for (const char *at = text; *(at += strspn(at, ", "));) {
        char entry[LONGEST_ENTRY] = "";
        size_t length = strcspn(at, ", ");
        memcpy(entry, at, VX_MIN(length, sizeof entry - 1));
        at += length;
        struct vx_attribute attribute;
        if (!parse_entry(ctx, entry, pointer, &attribute))
            return false;
        attribute.location = (uint32_t)out->count;
        attribute.data.offset = stride;
        stride += vx_format_size(attribute.format);
        if (out->count == VX_MAX_ATTRIBUTES || stride > VX_MAX_STRIDE)
            return vx_fail_at(ctx, VX_E_BAD_VALUE, pointer,
                              "layout is too long; give %d attributes and %d bytes at most",
                              VX_MAX_ATTRIBUTES, VX_MAX_STRIDE);
        if (attribute.semantic != VX_NO_SEMANTIC)
            out->attributes[out->count++] = attribute;
    }
    for (size_t i = 0; i < out->count; i++)
        out->attributes[i].stride = (uint32_t)stride;
    return out->count || vx_fail_at(ctx, VX_E_BAD_VALUE, pointer,
                                    "layout has no attribute; give one, as in position:float32x3");
}

enum vx_topology vx_query_topology(const struct vx_options *query)
{
    int index = query && query->topology ? vx_name_index(vx_topology_names, query->topology) : -1;
    return index < 0 ? VX_TRIANGLE_LIST : (enum vx_topology)index;
}
