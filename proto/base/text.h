/* Text as people save it. All input is untrusted. */
#pragma once

#include "proto/base/context.h"

/* Drops a byte-order mark and converts UTF-16 and UTF-32, marked or not, to UTF-8. Anything else
 * is borrowed as it is, unscanned, so legacy code pages pass through. Line ends are kept. */
bool vx_text_decode(struct vx_ctx *ctx, struct vx_bytes bytes, struct vx_bytes *out);

/* The start of the text, decoded likewise into `buffer`, for recognising a format. */
struct vx_bytes vx_text_peek(struct vx_bytes bytes, uint8_t *buffer, size_t capacity);

/* The length of the valid UTF-8 sequence at `at`, or 0. At least one byte must be available. */
size_t vx_utf8_length(const uint8_t *at, size_t available);

/* A terminated UTF-8 copy of a name: itself if it is valid UTF-8, else read as Windows-1252. */
char *vx_text_name(struct vx_ctx *ctx, struct vx_bytes name);

/* The line, from 1, of the byte at `offset`. LF, CRLF and a lone CR each end a line. */
uint32_t vx_text_line(struct vx_bytes text, size_t offset);

/* Decodes %XX escapes into a terminated copy; a stray % stays, and so does %00. */
char *vx_text_unescape(struct vx_ctx *ctx, struct vx_bytes text, bool plus_is_space);
