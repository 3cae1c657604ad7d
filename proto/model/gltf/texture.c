#include "proto/model/gltf/texture.h"

#include "proto/model/gltf/buffers.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

enum { NEAREST = 9728, CLAMP_TO_EDGE = 33071, MIRRORED_REPEAT = 33648 };

/* Known here, and not left to the renderer, so that the material can do without the texture. */
static const char *undecodable_kind(struct vx_bytes bytes)
{
    if (vx_bytes_start_with(bytes, "\xABKTX"))
        return "KTX2";
    if (vx_bytes_start_with(bytes, "DDS "))
        return "DDS";
    return bytes.size >= 12 && memcmp(bytes.data + 4, "ftypavi", 7) == 0 ? "AVIF" : NULL;
}

static bool find_image_bytes(struct vx_gltf *gltf, const cJSON *json, struct vx_bytes *out)
{
    const char *uri = vx_gltf_text(json, "uri", "");
    if (*uri)
        return vx_gltf_resolve_uri(gltf, uri, out);
    const struct vx_gltf_bytes *view = vx_gltf_view(gltf, vx_gltf_index(json, "bufferView"));
    if (view)
        *out = view->bytes;
    return view != NULL;
}

static bool load_image(struct vx_gltf *gltf, uint32_t index)
{
    struct vx_ctx *ctx = gltf->ctx;
    struct vx_gltf_image *image = &gltf->images.items[index];
    image->tried = true;
    image->in_scene = VX_NONE;

    char name[128];
    const char *uri = vx_gltf_text(image->json, "uri", "");
    if (*uri && strncasecmp(uri, "data:", 5) != 0)
        snprintf(name, sizeof name, "%s", uri);
    else
        snprintf(name, sizeof name, "image %u", index);

    struct vx_bytes bytes;
    if (!find_image_bytes(gltf, image->json, &bytes)) {
        if (ctx->error.code == VX_E_LIMIT_EXCEEDED)
            return false;
        /* A damaged image costs only itself. */
        vx_warn(ctx, VX_W_UNSUPPORTED_TEXTURE, "%s: %s", name, ctx->error.detail);
        ctx->error = (struct vx_error){0};
    } else if (!bytes.data) {
        vx_warn(ctx, VX_W_MISSING_TEXTURE, "%s was not sent; add it in a ZIP or as multipart",
                name);
    } else if (undecodable_kind(bytes)) {
        vx_warn(ctx, VX_W_UNSUPPORTED_TEXTURE, "%s is %s; use PNG, JPEG or WebP", name,
                undecodable_kind(bytes));
    } else {
        const char *kept = vx_copy_text(ctx, name, strlen(name));
        return kept && vx_scene_add_image(ctx, gltf->scene, kept, bytes, &image->in_scene);
    }
    return true;
}

static bool choose_image(struct vx_gltf *gltf, const cJSON *texture, uint32_t *out)
{
    const cJSON *sources[] = {vx_gltf_extension(texture, "EXT_texture_webp"), texture};
    bool named = false;
    for (size_t i = 0; i < VX_COUNT(sources) && *out == VX_NONE; i++) {
        uint32_t index = vx_gltf_index(sources[i], "source");
        if (index >= gltf->images.count)
            continue;
        named = true;
        if (!gltf->images.items[index].tried && !load_image(gltf, index))
            return false;
        *out = gltf->images.items[index].in_scene;
    }
    if (named)
        return true;
    const cJSON *extensions = vx_gltf_member(texture, "extensions");
    if (cJSON_IsObject(extensions) && extensions->child)
        vx_warn(gltf->ctx, VX_W_UNSUPPORTED_TEXTURE,
                "a texture has only a %.64s image (such as KTX2); add a PNG, JPEG or WebP one",
                extensions->child->string);
    else
        vx_warn(gltf->ctx, VX_W_MISSING_TEXTURE, "a material's texture has no image");
    return true;
}

static enum vx_wrap wrap_of(const cJSON *sampler, const char *key)
{
    switch (vx_gltf_size(sampler, key)) {
    case CLAMP_TO_EDGE: return VX_WRAP_CLAMP;
    case MIRRORED_REPEAT: return VX_WRAP_MIRROR;
    default: return VX_WRAP_REPEAT;
    }
}

/* KHR_texture_transform: scale, then rotate, then offset. */
static void read_transform(const cJSON *json, float out[6])
{
    double offset[2] = {0, 0}, scale[2] = {1, 1}, angle = vx_gltf_number(json, "rotation", 0);
    vx_gltf_numbers(json, "offset", offset, 2);
    vx_gltf_numbers(json, "scale", scale, 2);
    double matrix[6] = {cos(angle) * scale[0],
                        -sin(angle) * scale[0],
                        sin(angle) * scale[1],
                        cos(angle) * scale[1],
                        offset[0],
                        offset[1]};
    for (int i = 0; i < 6; i++)
        out[i] = (float)matrix[i];
}

static bool claim_uv_set(struct vx_gltf_material *material, uint32_t set, uint32_t *place)
{
    for (*place = 0; *place < VX_COUNT(material->uv_sets); ++*place) {
        if (material->uv_sets[*place] == VX_NONE)
            material->uv_sets[*place] = set;
        if (material->uv_sets[*place] == set)
            return true;
    }
    return false;
}

bool vx_gltf_read_texture(struct vx_gltf *gltf, struct vx_gltf_material *material,
                          const cJSON *info, struct vx_texture *out)
{
    uint32_t index = vx_gltf_index(info, "index");
    if (index == VX_NONE)
        return true;
    const cJSON *texture = index < gltf->textures.count ? gltf->textures.items[index].json : NULL;
    struct vx_texture read = {.image = VX_NONE};
    if (!choose_image(gltf, texture, &read.image))
        return false;
    if (read.image == VX_NONE)
        return true;

    const cJSON *transform = vx_gltf_extension(info, "KHR_texture_transform");
    uint32_t set =
        vx_gltf_index(vx_gltf_member(transform, "texCoord") ? transform : info, "texCoord");
    if (!claim_uv_set(material, set == VX_NONE ? 0 : set, &read.uv_set)) {
        vx_warn(gltf->ctx, VX_W_UNSUPPORTED_FEATURE,
                "a material uses more than two UV sets; textures on the others were left out");
        return true;
    }
    read_transform(transform, read.transform);

    index = vx_gltf_index(texture, "sampler");
    const cJSON *sampler = index < gltf->samplers.count ? gltf->samplers.items[index].json : NULL;
    read.wrap[0] = wrap_of(sampler, "wrapS");
    read.wrap[1] = wrap_of(sampler, "wrapT");
    read.nearest = vx_gltf_size(sampler, "magFilter") == NEAREST;
    *out = read;
    return true;
}
