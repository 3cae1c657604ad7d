/* The model formats. A reader appends to an empty scene, sets its `up` and `unit`, and leaves
 * validation to its caller. All bytes are untrusted. */
#pragma once

#include "proto/model/files.h"
#include "proto/scene/scene.h"

/* Each vx_is_* looks at a bounded part of the content, in any text encoding. */
bool vx_is_stl(struct vx_bytes bytes);
bool vx_is_obj(struct vx_bytes bytes);
bool vx_is_ply(struct vx_bytes bytes);
bool vx_is_off(struct vx_bytes bytes);
bool vx_is_glb(struct vx_bytes bytes);
bool vx_is_fbx(struct vx_bytes bytes);
bool vx_is_dae(struct vx_bytes bytes);
/* Tells glTF from a JSON scene, for which it may have to walk all top-level keys. */
bool vx_is_gltf(struct vx_bytes bytes);

bool vx_read_stl(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene);
bool vx_read_obj(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene);
bool vx_read_ply(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene);
bool vx_read_off(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene);
bool vx_read_gltf(struct vx_ctx *ctx, const struct vx_file *file,
                  struct vx_scene *scene); /* GLB too */

/* A 3MF package is read from its root model part, whose siblings are the other parts. */
bool vx_is_3mf_model(struct vx_bytes bytes);
bool vx_read_3mf(struct vx_ctx *ctx, const struct vx_file *root, struct vx_scene *scene);
/* Gives true with root->path NULL when the files are no 3MF package. */
bool vx_find_3mf_root(struct vx_ctx *ctx, struct vx_files *files, struct vx_file *root);

/* `extension` is in lower case, without its dot. */
bool vx_assimp_reads(const char *extension);
bool vx_read_assimp(struct vx_ctx *ctx, const struct vx_file *file, const char *extension,
                    struct vx_scene *scene);

/* The formats that are recognised by content, ending in NULL. */
extern const char *const vx_model_formats[];

/* Reads a model, a 3MF or a ZIP of a model, by content unless `input` names a format. Sets the
 * scene's `format` and `is_model`. Content that is none of them fails with unknown_format. */
bool vx_read_model(struct vx_ctx *ctx, struct vx_bytes bytes, const char *input,
                   struct vx_scene *scene);

/* Likewise for the model among several files. */
bool vx_read_model_among(struct vx_ctx *ctx, struct vx_files *files, const char *input,
                         struct vx_scene *scene);
