#include "proto/model/gltf/document.h"

#include "proto/base/json.h"

enum { GLB_HEADER = 12, CHUNK_HEADER = 8 };

bool vx_gltf_exists(struct vx_gltf *gltf, const char *kind, uint32_t index, size_t count)
{
    if (index < count)
        return true;
    if (index >= VX_NONE - 1)
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                       "the glTF lacks a valid %s index where it needs one; export it again", kind);
    return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                   "the glTF refers to %s %u but has only %zu; export it again", kind, index,
                   count);
}

bool vx_gltf_spend(struct vx_gltf *gltf, uint64_t bytes)
{
    return vx_spend(gltf->ctx, VX_LIMIT_UNPACKED_MB, bytes, "bytes of unpacked geometry");
}

static bool fail_cut_off(struct vx_gltf *gltf)
{
    return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                   "the GLB is cut off or damaged: a chunk runs past its %zu bytes; send the whole "
                   "file (with curl, use --data-binary)",
                   gltf->file->bytes.size);
}

/* The header's total length is not needed, and exporters get it wrong. */
static bool split_glb(struct vx_gltf *gltf, struct vx_bytes *json)
{
    struct vx_bytes file = gltf->file->bytes;
    *json = (struct vx_bytes){0};
    for (size_t at = GLB_HEADER; at + CHUNK_HEADER <= file.size && !gltf->binary_chunk.data;) {
        struct vx_bytes chunk = {file.data + at + CHUNK_HEADER, vx_load_u32(file.data + at)};
        bool is_json = !json->data && memcmp(file.data + at + 4, "JSON", 4) == 0;
        bool is_binary = memcmp(file.data + at + 4, "BIN", 4) == 0;
        at += CHUNK_HEADER;
        if (chunk.size > file.size - at) {
            if (is_json || is_binary)
                return fail_cut_off(gltf);
            break;
        }
        if (is_json)
            *json = chunk;
        if (is_binary)
            gltf->binary_chunk = chunk;
        at += chunk.size;
        /* Some writers leave the padding out of a chunk's length. */
        size_t padded = (at + 3) & ~(size_t)3;
        if (padded + CHUNK_HEADER <= file.size && memcmp(file.data + padded + 4, "BIN", 4) == 0)
            at = padded;
    }
    if (!json->data)
        return fail_cut_off(gltf);
    while (json->size && json->data[json->size - 1] == 0)
        json->size--;
    return true;
}

static void *index_array(struct vx_gltf *gltf, const char *key, size_t item_size, size_t *count)
{
    const cJSON *first = vx_gltf_items(gltf->root, key);
    for (const cJSON *json = first; json; json = json->next)
        ++*count;
    char *items = vx_alloc_zero(gltf->ctx, *count, item_size), *item = items;
    for (const cJSON *json = first; items && json; json = json->next, item += item_size)
        *(const cJSON **)item = json;
    return items;
}

static bool index_arrays(struct vx_gltf *gltf)
{
#define INDEX(array, key) \
    (gltf->array.items = index_array(gltf, key, sizeof *gltf->array.items, &gltf->array.count))
    return INDEX(buffers, "buffers") && INDEX(views, "bufferViews") &&
           INDEX(accessors, "accessors") && INDEX(images, "images") &&
           INDEX(materials, "materials") && INDEX(meshes, "meshes") && INDEX(skins, "skins") &&
           INDEX(nodes, "nodes") && INDEX(scenes, "scenes") && INDEX(textures, "textures") &&
           INDEX(samplers, "samplers");
#undef INDEX
}

/* Material extensions are judged where a material uses them. */
static void note_required_extensions(struct vx_gltf *gltf)
{
    static const char *const understood[] = {
        "KHR_draco_mesh_compression", "KHR_mesh_quantization",   "KHR_meshopt_compression",
        "EXT_meshopt_compression",    "EXT_mesh_gpu_instancing", "KHR_node_visibility",
        "KHR_texture_transform",      "KHR_texture_basisu",      "EXT_texture_webp",
        "EXT_texture_avif",           "KHR_lights_punctual",     NULL};
    for (const cJSON *item = vx_gltf_items(gltf->root, "extensionsRequired"); item;
         item = item->next) {
        const char *name = cJSON_GetStringValue(item);
        if (!name || vx_gltf_choice(name, understood) >= 0 ||
            vx_bytes_start_with(vx_bytes_of(name), "KHR_materials_"))
            continue;
        gltf->unknown_required = name;
        vx_warn(gltf->ctx, VX_W_UNSUPPORTED_FEATURE, "the required extension %s was ignored", name);
        return;
    }
}

bool vx_gltf_open(struct vx_gltf *gltf, bool *legacy)
{
    struct vx_bytes json = gltf->file->bytes;
    bool binary = vx_is_glb(json);
    *legacy = binary && json.size >= GLB_HEADER && vx_load_u32(json.data + 4) == 1;
    if (*legacy)
        return true;
    if (binary && !split_glb(gltf, &json))
        return false;
    gltf->root = vx_json_parse(gltf->ctx, json, VX_E_BAD_MODEL);
    if (!gltf->root)
        return false;

    *legacy = cJSON_IsObject(vx_gltf_member(gltf->root, "meshes"));
    if (*legacy)
        return true;
    const char *version = vx_gltf_text(vx_gltf_member(gltf->root, "asset"), "version", "2.0");
    if (version[0] > '2' && version[0] <= '9')
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL, "this is glTF %.16s; export it as glTF 2.0",
                       version);
    note_required_extensions(gltf);
    return index_arrays(gltf);
}
