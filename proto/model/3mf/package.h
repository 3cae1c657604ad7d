/* The parts of a 3MF package, by the Open Packaging Conventions. */
#pragma once

#include "proto/model/3mf/document.h"

struct vx_3mf_package {
    struct vx_3mf_document *root;
    struct vx_3mf_document **parts; /* by their index among the files; NULL until they are used */
};

bool vx_3mf_open(struct vx_ctx *ctx, const struct vx_file *root, struct vx_3mf_package *out);

/* Sets use->object, reading its model part if need be. `user` is the object that holds the use. */
bool vx_3mf_resolve(struct vx_ctx *ctx, struct vx_3mf_package *package,
                    const struct vx_3mf_object *user, struct vx_3mf_use *use);

/* The picture of the first plate, or the package's thumbnail; empty without one. */
bool vx_3mf_find_picture(struct vx_ctx *ctx, const struct vx_file *root, struct vx_bytes *out);

/* For parts that the model can do without: turns the failure to read one into a warning. False
 * if it was a failure of the whole job, such as a limit. */
bool vx_3mf_do_without(struct vx_ctx *ctx, const struct vx_file *part);
