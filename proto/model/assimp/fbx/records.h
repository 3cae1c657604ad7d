/* The tree of records in a text or binary FBX file. It borrows from the file, which is untrusted.
 */
#pragma once

#include "proto/base/context.h"

/* What is left of a record's values. */
struct vx_fbx_values {
    struct vx_bytes rest;
    bool binary;
};

struct vx_fbx_record {
    struct vx_bytes name;
    struct vx_fbx_values values;
    struct vx_fbx_record *children, *next;
};

struct vx_fbx_value {
    enum { VX_FBX_WORD, VX_FBX_STRING, VX_FBX_INTEGER, VX_FBX_REAL, VX_FBX_ARRAY } kind;
    bool is_integer;
    struct vx_bytes bytes; /* as the file has it, without quotes, type or length */
    int64_t integer;       /* also of a word that is one; for an array, its unpacked bytes */
    double real;
};

bool vx_fbx_is_binary(struct vx_bytes file);

/* Makes the top records children of `root`, within --max-nesting and --max-unpacked-mb. */
bool vx_fbx_parse(struct vx_ctx *ctx, struct vx_bytes file, struct vx_fbx_record *root);

bool vx_fbx_fail_damaged(struct vx_ctx *ctx);

/* False when there is none left. */
bool vx_fbx_next_value(struct vx_fbx_values *values, struct vx_fbx_value *out);

/* The first of that name, or NULL, which `parent` may be too. */
const struct vx_fbx_record *vx_fbx_child(const struct vx_fbx_record *parent, const char *name);

/* Those of vx_fbx_child, or none. */
struct vx_fbx_values vx_fbx_values_of(const struct vx_fbx_record *parent, const char *name);

static inline bool vx_fbx_says(struct vx_bytes bytes, const char *text)
{
    return bytes.size == strlen(text) && vx_bytes_start_with(bytes, text);
}
