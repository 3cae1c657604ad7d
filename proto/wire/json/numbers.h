/* Lists of numbers, read from their text straight into their buffers: flat, nested, or in the
 * form {"0":1,"1":2} that JavaScript gives a typed array. */
#pragma once

#include "proto/scene/format.h"
#include "proto/wire/json/field.h"

#define VX_RAGGED SIZE_MAX

struct vx_numbers {
    void *values; /* in the arena */
    size_t count;
    size_t row; /* the length of the innermost lists, or VX_RAGGED; 0 unless they are nested */
};

/* In the order of enum vx_type, without the packed types; ending in NULL. */
extern const char *const vx_type_names[];

/* Whether the field is any kind of list. */
bool vx_field_has_numbers(const struct vx_field *field);

/* Each must be finite and fit the type, which is not a packed one. Within --max-buffers-mb. */
bool vx_read_numbers(const struct vx_field *field, enum vx_type type, struct vx_numbers *out);

/* Likewise as doubles. Takes a single value too, and true and false as 1 and 0. */
bool vx_read_doubles(const struct vx_field *field, struct vx_numbers *out);

/* As vx_read_doubles, for a field that must hold from `least` to `most` of them. */
bool vx_read_tuple(const struct vx_field *field, size_t least, size_t most, double *out,
                   size_t *count);
