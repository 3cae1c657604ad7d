#include "proto/model/gltf/accessor.h"

#include "proto/model/gltf/buffers.h"
#include "proto/scene/geometry.h"

static bool fail_accessor(struct vx_gltf *gltf, const struct vx_gltf_accessor *accessor,
                          const char *problem)
{
    return vx_fail(gltf->ctx, VX_E_BAD_MODEL, "accessor %td of the glTF %s; export it again",
                   accessor - gltf->accessors.items, problem);
}

static bool component_type(const cJSON *json, uint8_t *type)
{
    switch (vx_gltf_size(json, "componentType")) {
    case 5120: *type = VX_SINT8; return true;
    case 5121: *type = VX_UINT8; return true;
    case 5122: *type = VX_SINT16; return true;
    case 5123: *type = VX_UINT16; return true;
    case 5124: *type = VX_SINT32; return true;
    case 5125: *type = VX_UINT32; return true;
    case 5126: *type = VX_FLOAT32; return true;
    case 5131: *type = VX_FLOAT16; return true;
    default: return false;
    }
}

static size_t element_size(const struct vx_gltf_accessor *accessor)
{
    return vx_format_size(accessor->format) * accessor->columns;
}

static bool read_shape(struct vx_gltf *gltf, struct vx_gltf_accessor *accessor)
{
    static const char *const shapes[] = {"SCALAR", "VEC2", "VEC3", "VEC4", "MAT4", NULL};
    struct vx_format *format = &accessor->format;
    int shape = vx_gltf_choice(vx_gltf_text(accessor->json, "type", NULL), shapes);
    if (shape < 0 || !component_type(accessor->json, &format->type))
        return fail_accessor(gltf, accessor, "has a type or componentType that meshes cannot use");
    format->count = VX_MIN(shape + 1, 4);
    format->normalized = vx_gltf_flag(accessor->json, "normalized") && format->type != VX_FLOAT32 &&
                         format->type != VX_FLOAT16;
    accessor->columns = shape == 4 ? 4 : 1;

    uint64_t count = vx_gltf_size(accessor->json, "count");
    if (count >= VX_NONE)
        return fail_accessor(gltf, accessor, "has an impossible count");
    accessor->count = (uint32_t)count;
    return true;
}

/* The first of `count` elements that `json` names by bufferView and byteOffset. */
static const uint8_t *find_elements(struct vx_gltf *gltf, const struct vx_gltf_accessor *accessor,
                                    const cJSON *json, uint64_t count, size_t stride, size_t size)
{
    const struct vx_gltf_bytes *view = vx_gltf_view(gltf, vx_gltf_index(json, "bufferView"));
    if (!view)
        return NULL;
    uint64_t offset = vx_gltf_size(json, "byteOffset");
    if (vx_span_end(offset, stride, count, size) > view->bytes.size) {
        fail_accessor(gltf, accessor, "runs past the end of its bufferView");
        return NULL;
    }
    return view->bytes.data + offset;
}

static bool borrow_view(struct vx_gltf *gltf, struct vx_gltf_accessor *accessor, uint32_t view)
{
    accessor->view = vx_gltf_view(gltf, view);
    if (!accessor->view)
        return false;
    size_t size = element_size(accessor);
    uint64_t stride = vx_gltf_size(accessor->view->json, "byteStride");
    if (stride && (stride < size || stride > VX_MAX_STRIDE))
        return fail_accessor(gltf, accessor, "does not fit the byteStride of its bufferView");
    accessor->stride = stride ? stride : size;
    accessor->data =
        find_elements(gltf, accessor, accessor->json, accessor->count, accessor->stride, size);
    return accessor->data != NULL;
}

/* Gives the accessor packed bytes of its own: a copy of its elements, or zeros without any. */
static uint8_t *detach(struct vx_gltf *gltf, struct vx_gltf_accessor *accessor)
{
    size_t size = element_size(accessor);
    if (!vx_gltf_spend(gltf, vx_mul(accessor->count, size)))
        return NULL;
    uint8_t *bytes = vx_alloc_zero(gltf->ctx, accessor->count, size);
    for (size_t i = 0; bytes && accessor->data && i < accessor->count; i++)
        memcpy(bytes + i * size, accessor->data + i * accessor->stride, size);
    accessor->data = bytes;
    accessor->stride = size;
    accessor->view = NULL;
    return bytes;
}

static bool apply_sparse(struct vx_gltf *gltf, struct vx_gltf_accessor *accessor,
                         const cJSON *sparse)
{
    const cJSON *indices_json = vx_gltf_member(sparse, "indices");
    uint64_t count = vx_gltf_size(sparse, "count");
    uint8_t type;
    if (count > accessor->count || !component_type(indices_json, &type) ||
        (type != VX_UINT8 && type != VX_UINT16 && type != VX_UINT32))
        return fail_accessor(gltf, accessor, "has a bad sparse count or index type");

    size_t size = element_size(accessor), index_size = vx_type_size(type);
    const uint8_t *indices =
        find_elements(gltf, accessor, indices_json, count, index_size, index_size);
    const uint8_t *values =
        find_elements(gltf, accessor, vx_gltf_member(sparse, "values"), count, size, size);
    uint8_t *bytes = indices && values ? detach(gltf, accessor) : NULL;
    if (!bytes)
        return false;
    for (size_t i = 0; i < count; i++) {
        size_t index = vx_index_read(indices, type, i);
        if (index >= accessor->count)
            return fail_accessor(gltf, accessor, "has a sparse index past its count");
        memcpy(bytes + index * size, values + i * size, size);
    }
    return true;
}

static bool load(struct vx_gltf *gltf, struct vx_gltf_accessor *accessor)
{
    uint32_t view = vx_gltf_index(accessor->json, "bufferView");
    if (!read_shape(gltf, accessor) || (view != VX_NONE && !borrow_view(gltf, accessor, view)))
        return false;
    const cJSON *sparse = vx_gltf_member(accessor->json, "sparse");
    if (vx_gltf_size(sparse, "count"))
        return apply_sparse(gltf, accessor, sparse);
    /* Scalars are indices, which a draw needs without gaps. */
    bool spaced_out = accessor->format.count == 1 && accessor->stride != element_size(accessor);
    return (view != VX_NONE && !spaced_out) || detach(gltf, accessor);
}

struct vx_gltf_accessor *vx_gltf_accessor(struct vx_gltf *gltf, uint32_t index)
{
    if (!vx_gltf_exists(gltf, "accessor", index, gltf->accessors.count))
        return NULL;
    struct vx_gltf_accessor *accessor = &gltf->accessors.items[index];
    return accessor->data || load(gltf, accessor) ? accessor : NULL;
}

const cJSON *vx_gltf_accessor_json(const struct vx_gltf *gltf, uint32_t index)
{
    return index < gltf->accessors.count ? gltf->accessors.items[index].json : NULL;
}

struct vx_gltf_accessor *vx_gltf_new_accessor(struct vx_gltf *gltf, struct vx_format format,
                                              uint32_t count, void **bytes)
{
    size_t stride = (vx_format_size(format) + 3) & ~(size_t)3;
    if (!vx_gltf_spend(gltf, vx_mul(count, stride)))
        return NULL;
    struct vx_gltf_accessor *accessor = vx_alloc(gltf->ctx, 1, sizeof *accessor);
    *bytes = vx_alloc(gltf->ctx, count, stride);
    if (!accessor || !*bytes)
        return NULL;
    *accessor = (struct vx_gltf_accessor){
        .data = *bytes, .stride = stride, .count = count, .format = format, .columns = 1};
    return accessor;
}

bool vx_gltf_accessor_range(struct vx_gltf *gltf, struct vx_gltf_accessor *accessor,
                            struct vx_range *out)
{
    struct vx_gltf_bytes *view = accessor->view;
    size_t size = vx_span_end(0, accessor->stride, accessor->count, element_size(accessor));
    if (!view) {
        if (!accessor->in_scene)
            accessor->in_scene =
                vx_scene_add_buffer(gltf->ctx, gltf->scene, accessor->data, size, &accessor->range);
        *out = accessor->range;
        return accessor->in_scene;
    }
    if (!view->in_scene)
        view->in_scene = vx_scene_add_buffer(gltf->ctx, gltf->scene, view->bytes.data,
                                             view->bytes.size, &view->range);
    *out = (struct vx_range){view->range.buffer, accessor->data - view->bytes.data, size};
    return view->in_scene;
}
