#include "proto/model/assimp/import.h"
#include "proto/model/side_files.h"

#include <stdlib.h>
#include <strings.h>

static const char *last_part(const char *name)
{
    const char *part = name;
    for (; *name; name++)
        if (*name == '/' || *name == '\\')
            part = name + 1;
    return part;
}

/* Assimp names an embedded picture "*" and its number, or by the file that it came from. */
static uint32_t find_embedded(const struct aiScene *source, const char *name)
{
    if (name[0] == '*') {
        unsigned long number = strtoul(name + 1, NULL, 10);
        return number < source->mNumTextures ? (uint32_t)number : VX_NONE;
    }
    uint32_t found = VX_NONE;
    const char *part = last_part(name);
    for (unsigned i = 0; i < source->mNumTextures; i++) {
        const char *embedded = source->mTextures[i] ? source->mTextures[i]->mFilename.data : "";
        if (strcmp(embedded, name) == 0)
            return i;
        if (found == VX_NONE && strcasecmp(last_part(embedded), part) == 0)
            found = i;
    }
    return found;
}

/* A scene's images are encoded, so bare BGRA texels get the header that makes them a TGA. */
static bool copy_embedded(struct vx_ctx *ctx, const struct aiTexture *texture, struct vx_bytes *out)
{
    unsigned width = texture->mWidth, height = texture->mHeight;
    const uint8_t header[18] = {[2] = 2,
                                [12] = width & 255,
                                [13] = width >> 8 & 255,
                                [14] = height & 255,
                                [15] = height >> 8 & 255,
                                [16] = 32,
                                [17] = 0x28};
    if (height && !vx_within(ctx, VX_LIMIT_TEXTURE_SIDE, VX_MAX(width, height),
                             "pixels along a texture's side"))
        return false;
    size_t header_size = height ? sizeof header : 0;
    size_t size = height ? (size_t)width * height * sizeof *texture->pcData : width;
    uint8_t *bytes = vx_alloc(ctx, header_size + size, 1);
    if (!bytes)
        return false;
    memcpy(bytes, header, header_size);
    memcpy(bytes + header_size, texture->pcData, size);
    *out = (struct vx_bytes){bytes, header_size + size};
    return true;
}

static bool add_embedded(struct vx_import *import, uint32_t index, const char *name,
                         uint32_t *in_scene)
{
    if (import->embedded_images[index]) {
        *in_scene = import->embedded_images[index] - 1;
        return true;
    }
    struct vx_bytes bytes;
    const char *kept = vx_copy_text(import->ctx, name, strlen(name));
    if (!kept || !copy_embedded(import->ctx, import->source->mTextures[index], &bytes) ||
        !vx_scene_add_image(import->ctx, import->scene, kept, bytes, in_scene))
        return false;
    import->embedded_images[index] = *in_scene + 1;
    return true;
}

bool vx_import_image(struct vx_import *import, const char *name, uint32_t *in_scene)
{
    const struct aiScene *source = import->source;
    *in_scene = VX_NONE;
    if (!vx_within(import->ctx, VX_LIMIT_ENTRIES, source->mNumTextures, "embedded textures"))
        return false;
    uint32_t index = find_embedded(source, name);
    const struct aiTexture *texture = index == VX_NONE ? NULL : source->mTextures[index];
    return texture && texture->pcData && texture->mWidth
               ? add_embedded(import, index, name, in_scene)
               : vx_find_texture(import->ctx, import->file, vx_bytes_of(name), import->scene,
                                 in_scene);
}
