#include "proto/model/gltf/compression/meshopt.h"

#include "proto/model/gltf/compression/meshopt_khr.h"

#include <meshoptimizer.h>

enum mode { ATTRIBUTES, TRIANGLES, INDICES };
enum filter { NONE, OCTAHEDRAL, QUATERNION, EXPONENTIAL, COLOR };

struct stream {
    int mode, filter; /* -1 when unknown */
    uint64_t count, stride;
};

/* The library asserts these rules of the specification. */
static bool is_valid(const struct stream *stream)
{
    uint64_t stride = stream->stride;
    if (stream->mode == TRIANGLES || stream->mode == INDICES)
        return (stride == 2 || stride == 4) && stream->filter == NONE &&
               (stream->mode == INDICES || stream->count % 3 == 0);
    if (stream->mode != ATTRIBUTES || stride == 0 || stride > 256 || stride % 4)
        return false;
    switch (stream->filter) {
    case NONE:
    case EXPONENTIAL: return true;
    case OCTAHEDRAL:
    case COLOR: return stride <= 8;
    case QUATERNION: return stride == 8;
    default: return false;
    }
}

static bool decode(const struct stream *stream, struct vx_bytes packed, uint8_t *out)
{
    size_t count = stream->count, stride = stream->stride;
    if (stream->mode == TRIANGLES)
        return meshopt_decodeIndexBuffer(out, count, stride, packed.data, packed.size) == 0;
    if (stream->mode == INDICES)
        return meshopt_decodeIndexSequence(out, count, stride, packed.data, packed.size) == 0;
    if (vx_meshopt_is_version_1(packed))
        return vx_meshopt_decode_version_1(packed, count, stride, out);
    return meshopt_decodeVertexBuffer(out, count, stride, packed.data, packed.size) == 0;
}

static void unfilter(const struct stream *stream, uint8_t *bytes)
{
    switch (stream->filter) {
    case OCTAHEDRAL: meshopt_decodeFilterOct(bytes, stream->count, stream->stride); break;
    case QUATERNION: meshopt_decodeFilterQuat(bytes, stream->count, stream->stride); break;
    case EXPONENTIAL: meshopt_decodeFilterExp(bytes, stream->count, stream->stride); break;
    case COLOR: vx_meshopt_unfilter_color(bytes, stream->count, stream->stride); break;
    default: break;
    }
}

bool vx_gltf_unpack_meshopt(struct vx_gltf *gltf, const cJSON *extension, uint32_t view,
                            struct vx_bytes packed, struct vx_bytes *out)
{
    static const char *const modes[] = {"ATTRIBUTES", "TRIANGLES", "INDICES", NULL};
    static const char *const filters[] = {"NONE",        "OCTAHEDRAL", "QUATERNION",
                                          "EXPONENTIAL", "COLOR",      NULL};
    struct stream stream = {vx_gltf_choice(vx_gltf_text(extension, "mode", NULL), modes),
                            vx_gltf_choice(vx_gltf_text(extension, "filter", "NONE"), filters),
                            vx_gltf_size(extension, "count"),
                            vx_gltf_size(extension, "byteStride")};
    if (!is_valid(&stream))
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                       "the meshopt mode, filter, count and byteStride of bufferView %u do not fit "
                       "together; compress the glTF again",
                       view);
    if (!vx_gltf_spend(gltf, vx_mul(stream.count, stream.stride)))
        return false;
    uint8_t *bytes = vx_alloc(gltf->ctx, stream.count, stream.stride);
    if (!bytes)
        return false;
    if (!decode(&stream, packed, bytes))
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                       "the meshopt data of bufferView %u is damaged; compress the glTF again",
                       view);
    unfilter(&stream, bytes);
    *out = (struct vx_bytes){bytes, stream.count * stream.stride};
    return true;
}
