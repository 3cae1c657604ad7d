/* A model's side files, from an archive or a multipart body. Names are only ever looked up here:
 * nothing is opened on disk or fetched. Everything lives in the context's arena, and is for one
 * thread at a time. */
#pragma once

#include "proto/model/zip.h"

/* No file system has longer paths. The bound keeps each look-up cheap. */
enum { VX_LONGEST_PATH = 4096 };

struct vx_files;

struct vx_file {
    const char *path; /* UTF-8 with forward slashes; "" for a body on its own */
    struct vx_bytes bytes;
    struct vx_files *siblings; /* NULL for a body on its own */
};

struct vx_files *vx_files_create(struct vx_ctx *ctx);

/* Adds borrowed bytes under a name as the client wrote it, within --max-entries. */
bool vx_files_add(struct vx_ctx *ctx, struct vx_files *files, struct vx_bytes name,
                  struct vx_bytes bytes);

/* Lists a ZIP archive. Entries are unpacked when they are first asked for. */
struct vx_files *vx_files_from_zip(struct vx_ctx *ctx, struct vx_bytes archive);

/* Finds what `from` calls `name`: beside it, then from the root, then by the last part of the
 * name anywhere, forgiving backslashes, letter case, %20 and legacy code pages. A file that is
 * not there gives true with out->path NULL; false is a failure of the job. */
bool vx_files_find(struct vx_ctx *ctx, const struct vx_file *from, const char *name,
                   struct vx_file *out);

/* As vx_files_find for a path from the root, but never settles for a file in another folder. */
bool vx_files_open(struct vx_ctx *ctx, struct vx_files *files, const char *path,
                   struct vx_file *out);

/* The files in the order they came, without folders and macOS resource forks. */
size_t vx_files_count(const struct vx_files *files);
const char *vx_files_path(const struct vx_files *files, size_t index);
uint64_t vx_files_size(const struct vx_files *files, size_t index);
bool vx_files_get(struct vx_ctx *ctx, struct vx_files *files, size_t index, struct vx_file *out);

/* The index of a file that was found here, by its path. */
size_t vx_files_index(struct vx_files *files, const char *path);

/* Where such a file's place among the scene's images is noted; VX_NONE at first. */
uint32_t *vx_files_image(struct vx_files *files, const char *path);
