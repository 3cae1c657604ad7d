/* The first pass over JSON text. It yields the strict outline that cJSON reads: comments and
 * trailing commas are gone, and an empty string stands in for each piece of bulk. */
#pragma once

#include "proto/base/json.h"

/* A long string without escapes, or a list of numbers. */
struct vx_json_bulk {
    size_t ordinal; /* of its stand-in among the outline's strings, keys included */
    bool is_string;
    struct vx_json_numbers text; /* a string's is without its quotes */
};

/* From here on, until the next anchor, the outline is a copy of the source. */
struct vx_json_anchor {
    size_t outline, source;
};

struct vx_json_outline {
    VX_LIST(char) text;
    VX_LIST(struct vx_json_bulk) bulk;
    VX_LIST(struct vx_json_anchor) anchors;
    const char *unclosed; /* what the source ends inside, such as "a string"; or NULL */
    bool ends_in_comment;
};

/* `source` is UTF-8. Fails only on limits: syntax is for cJSON to judge. */
bool vx_json_outline(struct vx_ctx *ctx, struct vx_bytes source, bool keep_numbers,
                     struct vx_json_outline *out);

size_t vx_json_source_offset(const struct vx_json_outline *outline, size_t offset);
