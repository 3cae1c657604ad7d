#include "proto/model/assimp/dae/mend.h"

static const char *text_of(const struct vx_dae_element *element)
{
    return element ? (const char *)element->text.data : "";
}

/* Its file's name or its bytes are text, at a depth that depends on the version. */
bool vx_dae_image_is_empty(const struct vx_dae_element *image)
{
    const struct vx_dae_element *origin = vx_dae_child(image, "init_from");
    return !*text_of(origin) && !*text_of(vx_dae_child(origin, "ref")) &&
           !*text_of(vx_dae_child(origin, "hex"));
}

/* From a sampler, by way of a surface, to an image. Any step may have been skipped. */
static const char *image_behind(const struct vx_dae *dae, const struct vx_dae_element *texture)
{
    const char *name = vx_dae_attribute(texture, "texture");
    const struct vx_dae_element *sampler =
        vx_dae_child(vx_dae_find(dae, texture, "newparam", name), "sampler2D");
    const struct vx_dae_element *instance = vx_dae_child(sampler, "instance_image");
    if (sampler)
        name =
            instance ? vx_dae_attribute(instance, "url") : text_of(vx_dae_child(sampler, "source"));
    const struct vx_dae_element *surface =
        vx_dae_child(vx_dae_find(dae, texture, "newparam", name), "surface");
    if (surface)
        name = text_of(vx_dae_child(surface, "init_from"));
    return name + (*name == '#');
}

static bool mend_color(struct vx_ctx *ctx, struct vx_dae_element *color)
{
    size_t count;
    if (!vx_dae_mend_numbers(ctx, color, &count))
        return false;
    color->dropped = count < 3;
    if (count != 3)
        return true;
    struct vx_output opaque = {.ctx = ctx};
    vx_output_bytes(&opaque, color->text);
    vx_output_text(&opaque, " 1");
    return vx_dae_set_text(color, &opaque);
}

bool vx_dae_mend_shading(struct vx_dae *dae, struct vx_dae_element *element)
{
    /* Assimp would follow these for ever where one has the name of its image. */
    element->dropped |= vx_dae_is(element, "newparam");
    if (vx_dae_is(element, "texture"))
        return vx_dae_set(dae->ctx, element, "texture", image_behind(dae, element));
    if (vx_dae_is(element, "color"))
        return mend_color(dae->ctx, element);
    if (!vx_dae_is(element, "float"))
        return true;
    size_t count = 0;
    bool mended = vx_dae_mend_numbers(dae->ctx, element, &count);
    element->dropped = !count;
    return mended;
}
