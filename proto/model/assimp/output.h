/* The text of a file that is rewritten for Assimp. Once memory has run out nothing more is added,
 * and vx_output_finish fails. */
#pragma once

#include "proto/base/context.h"

struct vx_output {
    struct vx_ctx *ctx;
    VX_LIST(uint8_t) text;
    bool failed;
};

void vx_output_bytes(struct vx_output *output, struct vx_bytes bytes);
void vx_output_text(struct vx_output *output, const char *text);
void vx_output_count(struct vx_output *output, uint64_t count);

/* With the digits that a float needs. Whatever is not finite becomes "nan". */
void vx_output_real(struct vx_output *output, double real);

/* The text stays in the arena. */
bool vx_output_finish(const struct vx_output *output, struct vx_bytes *text);
