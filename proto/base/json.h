/* JSON as people produce it: any encoding of vx_text_decode, comments, trailing commas. A bare NaN
 * is read as null, and Infinity as an infinite number. */
#pragma once

#include "proto/base/context.h"

#include <cjson/cJSON.h>

/* A plain cJSON tree in the arena: never call cJSON_Delete on it. Bad syntax fails with `code`
 * and the line; depth is held to --max-nesting. One thread at a time. */
cJSON *vx_json_parse(struct vx_ctx *ctx, struct vx_bytes text, enum vx_code code);

/* The unread text of an array that holds no string or object, or of an object like {"0":1,"1":2}.
 * Its brackets balance; nothing else about it has been checked. */
struct vx_json_numbers {
    const char *start, *end;
    size_t most;          /* numbers that it can hold */
    const char *document; /* the start of the whole text, for counting lines */
};

/* As vx_json_parse, but leaves all such lists unread, as cJSON_Raw items that borrow `text`. An
 * empty array stays an array, and a bare NaN is infinite so that it is not taken for a null. */
cJSON *vx_json_parse_structure(struct vx_ctx *ctx, struct vx_bytes text, enum vx_code code);

/* NULL unless the item is an unread list. */
static inline const struct vx_json_numbers *vx_json_numbers_of(const cJSON *item)
{
    return cJSON_IsRaw(item) ? (const struct vx_json_numbers *)item->valuestring : NULL;
}

/* The first byte that is neither white space nor in a comment, or `end`. */
const char *vx_json_skip_space(const char *at, const char *end);

/* The quote that closes the string whose first quote is at `open`; NULL if the text ends first. */
const char *vx_json_string_end(const char *open, const char *end);
