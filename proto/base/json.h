/* JSON as people produce it: any encoding of vx_text_decode, comments, trailing commas. */
#pragma once

#include "proto/base/context.h"

#include <cjson/cJSON.h>

/* A plain cJSON tree in the arena: never call cJSON_Delete on it. Bad syntax fails with `code`
 * and the line; depth is held to --max-nesting. One thread at a time. */
cJSON *vx_json_parse(struct vx_ctx *ctx, struct vx_bytes text, enum vx_code code);
