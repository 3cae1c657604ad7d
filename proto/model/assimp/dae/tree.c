#include "proto/model/assimp/dae/tree.h"

#include "proto/base/names.h"
#include "proto/base/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Far more than any real element has before the one that is looked for. Without bounds, one bloated
 * element that many others refer to would take quadratic time. Nothing refers to the root. */
enum { MOST_CHILDREN_SEARCHED = 1024, MOST_ATTRIBUTES = 64 };

struct vx_dae_label {
    const struct vx_dae_element *scope;
    const char *name, *id;
    struct vx_dae_element *element;
};

struct builder {
    struct vx_dae *dae;
    struct vx_dae_element *open;
    uint32_t skipped_levels;
    struct vx_output text; /* since the last tag */
};

const char *vx_dae_attribute(const struct vx_dae_element *element, const char *name)
{
    const char *value = vx_xml_attribute(element->attributes, name);
    return value ? value : "";
}

double vx_dae_number(const struct vx_dae_element *element, const char *name, double fallback)
{
    const char *text = vx_dae_attribute(element, name);
    double number;
    return vx_scan_local_double(text, text + strlen(text), &number) ? number : fallback;
}

bool vx_dae_set(struct vx_ctx *ctx, struct vx_dae_element *element, const char *name,
                const char *value)
{
    size_t at = 0;
    while (element->attributes[at] && strcmp(element->attributes[at], name) != 0)
        at += 2;
    if (!element->attributes[at]) {
        const char **longer = vx_alloc_zero(ctx, at + 3, sizeof *longer);
        if (!longer)
            return false;
        element->attributes = memcpy(longer, element->attributes, at * sizeof *longer);
        longer[at] = name;
    }
    element->attributes[at + 1] = value;
    return true;
}

bool vx_dae_set_count(struct vx_ctx *ctx, struct vx_dae_element *element, const char *name,
                      uint64_t count)
{
    char digits[24];
    const char *value =
        vx_copy_text(ctx, digits, (size_t)snprintf(digits, sizeof digits, "%" PRIu64, count));
    return value && vx_dae_set(ctx, element, name, value);
}

bool vx_dae_set_url(struct vx_ctx *ctx, struct vx_dae_element *element, const char *name,
                    const struct vx_dae_element *target)
{
    const char *id = vx_dae_attribute(target, "id");
    size_t size = strlen(id) + sizeof "#";
    char *url = vx_alloc(ctx, size, 1);
    return url && snprintf(url, size, "#%s", id) > 0 && vx_dae_set(ctx, element, name, url);
}

bool vx_dae_set_text(struct vx_dae_element *element, struct vx_output *output)
{
    vx_output_bytes(output, (struct vx_bytes){(const uint8_t *)"", 1});
    if (!vx_output_finish(output, &element->text))
        return false;
    element->text.size--;
    return true;
}

static struct vx_dae_element *create(struct vx_ctx *ctx, struct vx_dae_element *parent,
                                     const char *name)
{
    static const char *no_attributes[1];
    struct vx_dae_element *element = vx_alloc(ctx, 1, sizeof *element);
    if (!element)
        return NULL;
    *element = (struct vx_dae_element){
        .name = name, .attributes = no_attributes, .text = vx_bytes_of(""), .parent = parent};
    if (parent) {
        bool is_scope = vx_dae_is(parent, "geometry") || vx_dae_is(parent, "effect");
        element->scope = is_scope ? parent : parent->scope;
        *(parent->last_child ? &parent->last_child->next : &parent->children) = element;
        parent->last_child = element;
    }
    return element;
}

struct vx_dae_element *vx_dae_add(struct vx_ctx *ctx, struct vx_dae_element *parent,
                                  const char *name)
{
    return parent ? create(ctx, parent, name) : NULL;
}

struct vx_dae_element *vx_dae_child(const struct vx_dae_element *parent, const char *name)
{
    struct vx_dae_element *child = parent ? parent->children : NULL;
    for (size_t seen = 0; child && (seen < MOST_CHILDREN_SEARCHED || !parent->parent); seen++) {
        if (vx_dae_is(child, name))
            return child;
        child = child->next;
    }
    return NULL;
}

static int compare_labels(const void *left, const void *right)
{
    const struct vx_dae_label *a = left, *b = right;
    int order = strcmp(a->id, b->id);
    if (order || (order = strcmp(a->name, b->name)))
        return order;
    return a->scope == b->scope ? 0 : (uintptr_t)a->scope < (uintptr_t)b->scope ? -1 : 1;
}

struct vx_dae_element *vx_dae_find(const struct vx_dae *dae, const struct vx_dae_element *near,
                                   const char *name, const char *url)
{
    const struct vx_dae_element *scopes[] = {near->scope, NULL};
    for (size_t i = 0; dae->labels.count && i < VX_COUNT(scopes); i++) {
        const struct vx_dae_label key = {scopes[i], name, url + (*url == '#'), NULL};
        const struct vx_dae_label *found =
            bsearch(&key, dae->labels.items, dae->labels.count, sizeof key, compare_labels);
        if (found)
            return found->element;
    }
    return NULL;
}

static bool add_labels(struct vx_dae *dae, struct vx_dae_element *element)
{
    bool is_local = vx_dae_is(element, "newparam");
    struct vx_dae_label label = {element->scope, element->name,
                                 vx_dae_attribute(element, is_local ? "sid" : "id"), element};
    if (!*label.id)
        return true;
    if (label.scope && !vx_list_push(dae->ctx, &dae->labels, label))
        return false;
    label.scope = NULL;
    return is_local || vx_list_push(dae->ctx, &dae->labels, label);
}

static bool is_needed(const struct vx_dae_element *parent, const char *name)
{
    static const char *const unneeded[] = {
        "library_animations", "library_animation_clips", "library_cameras", "library_lights",
        "instance_camera",    "instance_light",          "contributor",     NULL};
    /* That of a texture says how it is wrapped and placed. */
    if (strcmp(name, "extra") == 0)
        return vx_dae_is(parent, "texture");
    return vx_name_index(unneeded, name) < 0;
}

static bool copy_attributes(struct vx_ctx *ctx, struct vx_dae_element *element,
                            const char **attributes)
{
    size_t count = 0;
    while (attributes[count] && count < 2 * MOST_ATTRIBUTES)
        count++;
    if (count && !(element->attributes = vx_alloc_zero(ctx, count + 1, sizeof *attributes)))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!(element->attributes[i] = vx_copy_text(ctx, attributes[i], strlen(attributes[i]))))
            return false;
    return true;
}

static bool on_start(void *user, const char *name, const char **attributes)
{
    struct builder *builder = user;
    struct vx_dae *dae = builder->dae;
    if (builder->skipped_levels || (builder->open && !is_needed(builder->open, name))) {
        builder->skipped_levels++;
        return true;
    }
    if (!dae->root && strcmp(name, "COLLADA") != 0)
        return vx_fail(dae->ctx, VX_E_BAD_MODEL,
                       "a DAE file starts with <COLLADA>, and this with <%.60s>", name);
    builder->text.text.count = 0;
    const char *kept = vx_copy_text(dae->ctx, name, strlen(name));
    if (!kept || !(builder->open = create(dae->ctx, builder->open, kept)))
        return false;
    if (!dae->root)
        dae->root = builder->open;
    dae->has_controllers |= vx_dae_is(builder->open, "controller");
    return copy_attributes(dae->ctx, builder->open, attributes) && add_labels(dae, builder->open);
}

static bool on_text(void *user, struct vx_bytes piece)
{
    struct builder *builder = user;
    if (!builder->skipped_levels)
        vx_output_bytes(&builder->text, piece);
    return !builder->text.failed;
}

static bool on_end(void *user, const char *name)
{
    (void)name;
    struct builder *builder = user;
    struct vx_dae_element *element = builder->open;
    if (builder->skipped_levels) {
        builder->skipped_levels--;
        return true;
    }
    builder->open = element->parent;
    struct vx_bytes text =
        vx_bytes_after_space((struct vx_bytes){builder->text.text.items, builder->text.text.count});
    while (text.size && text.data[text.size - 1] <= ' ')
        text.size--;
    if (element->children || !text.size)
        return true;
    element->text.data = (const uint8_t *)vx_copy_text(builder->dae->ctx, text.data, text.size);
    element->text.size = text.size;
    return element->text.data != NULL;
}

bool vx_dae_parse(struct vx_ctx *ctx, struct vx_bytes file, struct vx_dae *out)
{
    static const struct vx_xml_handlers handlers = {
        .start = on_start, .end = on_end, .text = on_text};
    *out = (struct vx_dae){.ctx = ctx};
    struct builder builder = {.dae = out, .text = {.ctx = ctx}};
    if (!vx_xml_parse(ctx, file, "the DAE file", &handlers, &builder))
        return false;
    vx_free(ctx, builder.text.text.items);
    if (out->labels.count)
        qsort(out->labels.items, out->labels.count, sizeof *out->labels.items, compare_labels);
    return true;
}

static void write_escaped(struct vx_output *output, const char *text)
{
    while (*text) {
        size_t plain = strcspn(text, "&<\"");
        vx_output_bytes(output, (struct vx_bytes){(const uint8_t *)text, plain});
        text += plain;
        if (*text) {
            vx_output_text(output, *text == '&' ? "&amp;" : *text == '<' ? "&lt;" : "&quot;");
            text++;
        }
    }
}

void vx_dae_write(struct vx_output *output, const struct vx_dae_element *element)
{
    if (element->dropped)
        return;
    vx_output_text(output, "<");
    vx_output_text(output, element->name);
    for (const char **attribute = element->attributes; *attribute; attribute += 2) {
        vx_output_text(output, " ");
        vx_output_text(output, attribute[0]);
        vx_output_text(output, "=\"");
        write_escaped(output, attribute[1]);
        vx_output_text(output, "\"");
    }
    vx_output_text(output, ">");
    write_escaped(output, (const char *)element->text.data);
    VX_DAE_EACH_CHILD (child, element)
        vx_dae_write(output, child);
    vx_output_text(output, "</");
    vx_output_text(output, element->name);
    vx_output_text(output, ">");
}
