/* A place in a JSON scene, which knows its way back to the top and so its own JSON pointer.
 *
 * A field borrows its parent. The readers of single values leave `out` alone when the field is
 * absent, and null counts as absent. Lists of names end in NULL. */
#pragma once

#include "proto/base/json.h"

struct vx_field {
    struct vx_ctx *ctx;
    const cJSON *json; /* NULL when absent */
    const struct vx_field *parent;
    const char *key; /* NULL in a list */
    size_t index;
};

#define VX_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

struct vx_field vx_field_member(const struct vx_field *object, const char *key);

/* The address of a member, until the end of the block. */
#define VX_MEMBER(object, key) ((const struct vx_field[]){vx_field_member(object, key)})

/* Steps through the items of a list or the members of an object, passing over nulls and notes:
 * strings under a key that is ignored. */
struct vx_field vx_field_first(const struct vx_field *parent);
void vx_field_next(struct vx_field *item);

struct vx_pointer {
    char text[sizeof((struct vx_error){0}.pointer)];
};

struct vx_pointer vx_field_pointer(const struct vx_field *field);

/* In the arena. */
const char *vx_field_keep_pointer(const struct vx_field *field);

/* The detail starts with the field's pointer, which `format` continues as a sentence. */
VX_PRINTF(3)
void vx_field_record_failure(const struct vx_field *field, enum vx_code code, const char *format,
                             ...);
#define vx_field_fail(field, code, ...) \
    (vx_field_record_failure(field, code, __VA_ARGS__), vx_failed())

/* Fails with what the field is, or that it is missing, and with what it should be. */
void vx_field_record_mismatch(const struct vx_field *field, const char *wanted);
#define vx_field_wants(field, wanted) (vx_field_record_mismatch(field, wanted), vx_failed())

/* Requires an object with no keys but these, 64 at most, and each of them once. */
bool vx_field_object(const struct vx_field *field, const char *const *keys);

/* An object of at most `most` names of the client's choosing, each of them once; or absent. */
bool vx_field_map(const struct vx_field *field, size_t most);

/* A list that does not consist of numbers; or absent. */
bool vx_field_list(const struct vx_field *field, const char *wanted);

bool vx_field_flag(const struct vx_field *field, bool *out);
bool vx_field_text(const struct vx_field *field, const char **out);
bool vx_field_number(const struct vx_field *field, double least, double most, double *out);
bool vx_field_integer(const struct vx_field *field, double least, double most, int64_t *out);

/* Both saturate, below VX_NONE and SIZE_MAX. */
bool vx_field_count(const struct vx_field *field, uint32_t *out);
bool vx_field_size(const struct vx_field *field, size_t *out);

/* The place of a string among `names`, or among `aliases` (which may be NULL) in the same order. */
bool vx_field_choice(const struct vx_field *field, const char *const *names,
                     const char *const *aliases, unsigned *out);
