/* The table of model formats, and how a file is told to be one of them. */
#pragma once

#include "proto/model/model.h"

struct vx_model_format {
    const char *name; /* as inspect reports it and input= takes it */
    bool (*matches)(struct vx_bytes bytes);
    /* NULL for the formats that Assimp reads, with the name as their extension. */
    bool (*read)(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene);
    unsigned rank; /* among several models the lowest is drawn: it tends to carry the most */
};

/* Each gives NULL when there is none. */
const struct vx_model_format *vx_format_named(const char *name);
const struct vx_model_format *vx_format_of(struct vx_bytes bytes);

/* Fails with unknown_format, saying what the bytes look like where that is plain. */
bool vx_fail_unknown_format(struct vx_ctx *ctx, struct vx_bytes bytes);
