#include "proto/model/3mf/properties.h"

#include "proto/base/srgb.h"
#include "proto/model/3mf/values.h"
#include "proto/model/xml.h"

#define OPAQUE 0xff000000u
#define WHITE 0xffffffffu

static enum vx_wrap wrap_of(const char *style)
{
    if (vx_3mf_is(style, "mirror"))
        return VX_WRAP_MIRROR;
    return vx_3mf_is(style, "clamp") || vx_3mf_is(style, "none") ? VX_WRAP_CLAMP : VX_WRAP_REPEAT;
}

bool vx_3mf_add_texture(struct vx_ctx *ctx, struct vx_3mf_document *document,
                        const char **attributes)
{
    const char *path = vx_xml_attribute(attributes, "path");
    struct vx_3mf_texture texture = {
        .path = vx_copy_text(ctx, path, path ? strlen(path) : 0),
        .wrap = {wrap_of(vx_xml_attribute(attributes, "tilestyleu")),
                 wrap_of(vx_xml_attribute(attributes, "tilestylev"))},
        .nearest = vx_3mf_is(vx_xml_attribute(attributes, "filter"), "nearest")};
    uint32_t id = vx_3mf_index(vx_xml_attribute(attributes, "id"));
    return texture.path && vx_ids_add(ctx, &document->texture_ids, id, document->textures.count) &&
           vx_list_push(ctx, &document->textures, texture);
}

static const struct vx_3mf_group *find_group(const struct vx_3mf_document *document, uint32_t id)
{
    uint32_t place = vx_ids_find(&document->group_ids, id);
    return place == VX_NONE ? NULL : &document->groups.items[place];
}

static bool read_ingredients(struct vx_ctx *ctx, const struct vx_3mf_document *document,
                             const char **attributes, struct vx_3mf_ingredients *ingredients)
{
    uint32_t bases = vx_3mf_index(vx_xml_attribute(attributes, "matid"));
    const char *indices = vx_xml_attribute(attributes, "matindices");
    ingredients->colors.count = 0;
    for (uint32_t index; (index = vx_3mf_next_index(&indices)) != VX_NONE;) {
        struct vx_3mf_look look;
        vx_3mf_look_up(document, bases, index, &look);
        if (!vx_list_push(ctx, &ingredients->colors, look.color))
            return false;
    }
    return true;
}

static void read_layers(struct vx_3mf_group *group, const char **attributes)
{
    const char *ids = vx_xml_attribute(attributes, "pids");
    const char *methods = vx_xml_attribute(attributes, "blendmethods");
    for (uint32_t id;
         group->layer_count < VX_3MF_LAYERS && (id = vx_3mf_next_index(&ids)) != VX_NONE;) {
        if (group->layer_count && methods) {
            methods += strspn(methods, " ");
            group->multiplies[group->layer_count] = strncmp(methods, "multiply", 8) == 0;
            methods += strcspn(methods, " ");
        }
        group->layers[group->layer_count++] = id;
    }
}

bool vx_3mf_add_group(struct vx_ctx *ctx, struct vx_3mf_document *document,
                      enum vx_3mf_group_kind kind, const char **attributes,
                      struct vx_3mf_ingredients *ingredients)
{
    struct vx_3mf_group group = {.kind = kind,
                                 .texture = vx_3mf_index(vx_xml_attribute(attributes, "texid"))};
    if (kind == VX_3MF_LAYERED)
        read_layers(&group, attributes);
    if (kind == VX_3MF_MIXES && !read_ingredients(ctx, document, attributes, ingredients))
        return false;
    uint32_t id = vx_3mf_index(vx_xml_attribute(attributes, "id"));
    return vx_ids_add(ctx, &document->group_ids, id, document->groups.count) &&
           vx_list_push(ctx, &document->groups, group);
}

/* Colours are mixed in linear light, as the specification asks. */
static uint32_t color_of(const float linear[3])
{
    uint32_t color = OPAQUE;
    for (int channel = 0; channel < 3; channel++)
        color |= (uint32_t)(vx_linear_to_srgb(fminf(linear[channel], 1)) * 255 + 0.5f)
                 << 8 * channel;
    return color;
}

/* Without any share, all ingredients count alike; the first few stand in for a long list. */
static uint32_t mix(const struct vx_3mf_ingredients *ingredients, const char *shares)
{
    enum { MOST_INGREDIENTS = 16 };
    size_t count = VX_MIN(ingredients->colors.count, MOST_INGREDIENTS);
    double weights[MOST_INGREDIENTS], total = 0;
    for (size_t i = 0; i < count; i++) {
        if (!vx_3mf_next_number(&shares, &weights[i]) || !(weights[i] > 0 && weights[i] < 1e30))
            weights[i] = 0;
        total += weights[i];
    }
    float linear[3] = {0};
    for (size_t i = 0; i < count; i++)
        for (int channel = 0; channel < 3; channel++)
            linear[channel] += vx_linear_channel(ingredients->colors.items[i], channel) *
                               (float)(total > 0 ? weights[i] / total : 1.0 / (double)count);
    return count ? color_of(linear) : 0;
}

static uint32_t coordinate_bits(const char *text)
{
    double value;
    float narrowed = vx_3mf_next_number(&text, &value) ? (float)value : 0;
    return isfinite(narrowed) ? vx_load_u32(&narrowed) : 0;
}

bool vx_3mf_add_property(struct vx_ctx *ctx, struct vx_3mf_document *document,
                         const char **attributes, const struct vx_3mf_ingredients *ingredients)
{
    struct vx_3mf_group *group = &document->groups.items[document->groups.count - 1];
    if (!vx_list_reserve(ctx, &group->words, VX_3MF_LAYERS))
        return false;
    uint32_t *words = group->words.items + group->words.count;
    size_t count = 1;
    words[0] = 0;
    switch (group->kind) {
    case VX_3MF_BASES:
        /* SolidWorks gives solid parts an alpha of 0, so it says nothing. */
        if (vx_3mf_color(vx_xml_attribute(attributes, "displaycolor"), words))
            words[0] |= OPAQUE;
        break;
    case VX_3MF_COLORS: vx_3mf_color(vx_xml_attribute(attributes, "color"), words); break;
    case VX_3MF_MIXES: words[0] = mix(ingredients, vx_xml_attribute(attributes, "values")); break;
    case VX_3MF_UVS:
        words[0] = coordinate_bits(vx_xml_attribute(attributes, "u"));
        words[count++] = coordinate_bits(vx_xml_attribute(attributes, "v"));
        break;
    case VX_3MF_LAYERED: {
        const char *indices = vx_xml_attribute(attributes, "pindices");
        for (count = 0; count < group->layer_count; count++) {
            uint32_t index = vx_3mf_next_index(&indices);
            words[count] = index == VX_NONE ? 0 : index;
        }
    }
    }
    group->words.count += count;
    return true;
}

/* Looks into a group that has no layers. The colour keeps its alpha. */
static bool look_into(const struct vx_3mf_document *document, const struct vx_3mf_group *group,
                      uint32_t index, struct vx_3mf_look *out)
{
    *out = (struct vx_3mf_look){0};
    size_t width = group && group->kind == VX_3MF_UVS ? 2 : 1;
    if (!group || group->kind == VX_3MF_LAYERED || index >= group->words.count / width)
        return false;
    if (group->kind != VX_3MF_UVS) {
        out->color = group->words.items[index];
        return true;
    }
    uint32_t texture = vx_ids_find(&document->texture_ids, group->texture);
    if (texture == VX_NONE)
        return false;
    *out = (struct vx_3mf_look){.color = WHITE, .texture = &document->textures.items[texture]};
    memcpy(out->uv, &group->words.items[index * width], sizeof out->uv);
    return true;
}

static uint32_t blend(uint32_t under, uint32_t over, bool multiplies)
{
    float alpha = (float)(over >> 24) / 255, linear[3];
    for (int channel = 0; channel < 3; channel++) {
        float below = vx_linear_channel(under, channel), above = vx_linear_channel(over, channel);
        linear[channel] = multiplies ? below * above : above * alpha + below * (1 - alpha);
    }
    return color_of(linear);
}

/* A material has room for one texture and a colour that multiplies it, so the lowest texture
 * stands for all, and colours that are mixed over it tint it. */
static bool look_through(const struct vx_3mf_document *document, const struct vx_3mf_group *group,
                         uint32_t index, struct vx_3mf_look *out)
{
    if (!group->layer_count || index >= group->words.count / group->layer_count)
        return false;
    const uint32_t *indices = &group->words.items[(size_t)index * group->layer_count];
    bool over_material = false;
    for (uint32_t i = 0; i < group->layer_count; i++) {
        const struct vx_3mf_group *source = find_group(document, group->layers[i]);
        struct vx_3mf_look layer;
        if (!look_into(document, source, indices[i], &layer) || (layer.texture && out->texture))
            continue;
        /* Whatever lies directly on a material is mixed onto it. */
        bool multiplies = group->multiplies[i] && !over_material;
        over_material = source->kind == VX_3MF_BASES || source->kind == VX_3MF_MIXES;
        uint32_t color = out->color ? blend(out->color, layer.color, multiplies) : layer.color;
        if (layer.texture)
            *out = layer;
        out->color = color | OPAQUE;
    }
    return out->color != 0;
}

bool vx_3mf_look_up(const struct vx_3mf_document *document, uint32_t group_id, uint32_t index,
                    struct vx_3mf_look *out)
{
    const struct vx_3mf_group *group = find_group(document, group_id);
    if (!look_into(document, group, index, out))
        return group && group->kind == VX_3MF_LAYERED && look_through(document, group, index, out);
    if (out->color || group->kind == VX_3MF_COLORS)
        out->color |= OPAQUE;
    return true;
}
