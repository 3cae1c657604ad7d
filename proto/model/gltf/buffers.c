#include "proto/model/gltf/buffers.h"

#include "proto/base/base64.h"
#include "proto/base/text.h"
#include "proto/model/gltf/compression/meshopt.h"

#include <inttypes.h>
#include <strings.h>

static bool decode_data_uri(struct vx_ctx *ctx, const char *uri, struct vx_bytes *out)
{
    static const char marker[] = ";base64";
    const char *comma = strchr(uri, ',');
    if (!comma || (size_t)(comma - uri) < strlen(marker) ||
        strncasecmp(comma - strlen(marker), marker, strlen(marker)) != 0)
        return vx_fail(ctx, VX_E_BAD_MODEL,
                       "a data URI of the glTF is not base64; export it again");
    const char *text = comma + 1;
    if (strchr(text, '%') && !(text = vx_text_unescape(ctx, vx_bytes_of(text), false)))
        return false;
    return vx_base64_decode(ctx, vx_bytes_of(text), VX_E_BAD_MODEL, NULL, out);
}

bool vx_gltf_resolve_uri(struct vx_gltf *gltf, const char *uri, struct vx_bytes *out)
{
    if (strncasecmp(uri, "data:", 5) == 0)
        return decode_data_uri(gltf->ctx, uri, out);

    /* URIs should be percent-encoded, but some exporters write the plain file name. */
    const char *name = vx_text_unescape(gltf->ctx, vx_bytes_of(uri), false);
    struct vx_file found;
    if (!name || !vx_files_find(gltf->ctx, gltf->file, name, &found))
        return false;
    if (!found.path && strcmp(name, uri) != 0 && !vx_files_find(gltf->ctx, gltf->file, uri, &found))
        return false;
    *out = found.path ? found.bytes : (struct vx_bytes){0};
    return true;
}

static bool load_buffer(struct vx_gltf *gltf, uint32_t index, struct vx_bytes *out)
{
    const char *uri = vx_gltf_text(gltf->buffers.items[index].json, "uri", "");
    if (*uri) {
        if (!vx_gltf_resolve_uri(gltf, uri, out))
            return false;
        return out->data ||
               vx_fail(
                   gltf->ctx, VX_E_BAD_MODEL,
                   "the glTF keeps its geometry in \"%.200s\", which was not sent; send both in "
                   "a ZIP or as multipart, or export a .glb",
                   uri);
    }
    *out = gltf->binary_chunk;
    if (index == 0 && out->data)
        return true;
    if (gltf->unknown_required)
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                       "buffer %u needs the extension %.100s, which is not supported; export the "
                       "glTF without it",
                       index, gltf->unknown_required);
    return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                   "buffer %u of the glTF has neither a uri nor a binary chunk; the file may be "
                   "cut off",
                   index);
}

/* A broken image does not end the job, so what failed once may be asked for again. */
static bool first_try(struct vx_gltf *gltf, struct vx_gltf_bytes *item, const char *kind,
                      uint32_t index)
{
    if (item->tried)
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                       "%s %u of the glTF is damaged or was not sent; send side files in a ZIP or "
                       "as multipart",
                       kind, index);
    item->tried = true;
    return true;
}

/* The bytes that `json` names by buffer, byteOffset and byteLength. */
static bool slice_buffer(struct vx_gltf *gltf, const cJSON *json, uint32_t view,
                         struct vx_bytes *out)
{
    uint32_t index = vx_gltf_index(json, "buffer");
    if (!vx_gltf_exists(gltf, "buffer", index, gltf->buffers.count))
        return false;
    struct vx_gltf_bytes *buffer = &gltf->buffers.items[index];
    if (!buffer->loaded &&
        !(first_try(gltf, buffer, "buffer", index) && load_buffer(gltf, index, &buffer->bytes)))
        return false;
    buffer->loaded = true;

    uint64_t offset = vx_gltf_size(json, "byteOffset"), size = vx_gltf_size(json, "byteLength");
    if (vx_add(offset, size) > buffer->bytes.size)
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                       "bufferView %u ends at byte %" PRIu64
                       " of buffer %u, which has %zu; the file may be cut off",
                       view, vx_add(offset, size), index, buffer->bytes.size);
    *out = (struct vx_bytes){buffer->bytes.data + offset, size};
    return true;
}

static bool load_view(struct vx_gltf *gltf, uint32_t index, struct vx_bytes *out)
{
    const cJSON *json = gltf->views.items[index].json;
    const cJSON *meshopt = vx_gltf_extension(json, "EXT_meshopt_compression");
    if (!meshopt)
        meshopt = vx_gltf_extension(json, "KHR_meshopt_compression");
    if (!meshopt)
        return slice_buffer(gltf, json, index, out);
    struct vx_bytes packed;
    return slice_buffer(gltf, meshopt, index, &packed) &&
           vx_gltf_unpack_meshopt(gltf, meshopt, index, packed, out);
}

struct vx_gltf_bytes *vx_gltf_view(struct vx_gltf *gltf, uint32_t index)
{
    if (!vx_gltf_exists(gltf, "bufferView", index, gltf->views.count))
        return NULL;
    struct vx_gltf_bytes *view = &gltf->views.items[index];
    if (!view->loaded)
        view->loaded =
            first_try(gltf, view, "bufferView", index) && load_view(gltf, index, &view->bytes);
    return view->loaded ? view : NULL;
}
