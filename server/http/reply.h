/* Making a request's reply. A request gets one, and lets go of its body then. If memory runs out
 * the reply has no `response`, and the connection is closed instead. */
#pragma once

#include "server/http/request.h"

/* `bytes` must last as long as the daemon. */
void vx_reply_static(struct vx_request *request, unsigned status, const char *media_type,
                     struct vx_bytes bytes);

void vx_reply_empty(struct vx_request *request, unsigned status);

/* For HEAD: the length of a body that is not sent. */
void vx_reply_headers_only(struct vx_request *request, unsigned status, uint64_t length);

/* Takes a reference of its own. */
void vx_reply_payload(struct vx_request *request, const char *media_type,
                      struct vx_payload *payload);

/* The body is what `write` prints. */
void vx_reply_text(struct vx_request *request, unsigned status, const char *media_type,
                   void (*write)(FILE *out, const void *subject), const void *subject);

/* A problem (RFC 9457). Both return false, for `return vx_refuse(...)`. */
bool vx_refuse_with(struct vx_request *request, const struct vx_error *error);
VX_PRINTF(3) bool vx_refuse(struct vx_request *request, enum vx_code code, const char *format, ...);

/* Adds to a reply that has been made. */
VX_PRINTF(3)
void vx_reply_header(struct vx_request *request, const char *name, const char *format, ...);

/* Adds the headers that every reply has. False if there is nothing to send. */
bool vx_reply_complete(struct vx_request *request);

/* Writes a completed reply to the socket behind libmicrohttpd's back, and closes that for writing:
 * the library cannot reply in the middle of a body. For problems, which fit the socket's buffer. */
void vx_reply_interject(const struct vx_request *request, int socket);

/* "code, code"; empty for none. */
void vx_list_warnings(uint32_t raised, char *out, size_t capacity);
