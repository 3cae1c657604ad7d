#include "proto/model/formats.h"

#include <strings.h>

/* In the order of recognition: magic numbers first, then the formats that have none. */
#define FORMATS(X)                            \
    X("glb", vx_is_glb, vx_read_gltf, 0)      \
    X("ply", vx_is_ply, vx_read_ply, 5)       \
    X("fbx", vx_is_fbx, NULL, 3)              \
    X("gltf", vx_is_gltf, vx_read_gltf, 0)    \
    X("dae", vx_is_dae, NULL, 4)              \
    X("3mf", vx_is_3mf_model, vx_read_3mf, 1) \
    X("off", vx_is_off, vx_read_off, 7)       \
    X("stl", vx_is_stl, vx_read_stl, 6)       \
    X("obj", vx_is_obj, vx_read_obj, 2)

#define X(...) {__VA_ARGS__},
static const struct vx_model_format formats[] = {FORMATS(X)};
#undef X

#define X(name, ...) name,
const char *const vx_model_formats[] = {FORMATS(X) "zip", NULL};
#undef X

const struct vx_model_format *vx_format_named(const char *name)
{
    for (size_t i = 0; i < VX_COUNT(formats); i++)
        if (strcasecmp(formats[i].name, name) == 0)
            return &formats[i];
    return NULL;
}

const struct vx_model_format *vx_format_of(struct vx_bytes bytes)
{
    for (size_t i = 0; i < VX_COUNT(formats); i++)
        if (formats[i].matches(bytes))
            return &formats[i];
    return NULL;
}
