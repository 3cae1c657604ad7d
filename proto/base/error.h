/* Every error and warning that a client can see. Wire names are part of the API. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* name, wire name, HTTP status, title */
#define VX_ERRORS(X)                                                                              \
    X(BAD_SYNTAX, "bad_syntax", 400, "The request cannot be parsed")                              \
    X(EMPTY_BODY, "empty_body", 400, "The request has no body")                                   \
    X(UNKNOWN_KEY, "unknown_key", 400, "The scene has an unknown key")                            \
    X(UNKNOWN_OPTION, "unknown_option", 400, "The query has an unknown option")                   \
    X(BAD_VALUE, "bad_value", 400, "A value is missing, of the wrong type or out of range")       \
    X(HASH_MISMATCH, "hash_mismatch", 400, "The id is not the SHA-256 of the body")               \
    X(UNAUTHORIZED, "unauthorized", 401, "The bearer token is missing or wrong")                  \
    X(BAD_SIGNATURE, "bad_signature", 403, "The link's signature does not match")                 \
    X(LINK_EXPIRED, "link_expired", 403, "The signed link has expired")                           \
    X(SHADERS_DISABLED, "shaders_disabled", 403, "This daemon takes no client shaders")           \
    X(NOT_FOUND, "not_found", 404, "There is no such route")                                      \
    X(ASSET_NOT_FOUND, "asset_not_found", 404, "The asset is not in the cache")                   \
    X(METHOD_NOT_ALLOWED, "method_not_allowed", 405, "The route does not take this method")       \
    X(UPLOAD_TIMEOUT, "upload_timeout", 408, "The body arrived too slowly")                       \
    X(LIMIT_EXCEEDED, "limit_exceeded", 413, "The request is past a limit")                       \
    X(UNKNOWN_FORMAT, "unknown_format", 415, "The body is in no known format")                    \
    X(INDEX_OUT_OF_RANGE, "index_out_of_range", 422, "An index names a vertex that is not there") \
    X(LAYOUT_OVERRUN, "layout_overrun", 422, "A layout or range runs past its buffer")            \
    X(BAD_LAYOUT, "bad_layout", 422, "The attributes or buffers do not fit together")             \
    X(NO_GEOMETRY, "no_geometry", 422, "There is nothing to draw")                                \
    X(BAD_MODEL, "bad_model", 422, "The model's geometry cannot be decoded")                      \
    X(BAD_TEXTURE, "bad_texture", 422, "A texture cannot be decoded or is the wrong size")        \
    X(SHADER_ERROR, "shader_error", 422, "A shader does not compile or link")                     \
    X(SHADER_MISMATCH, "shader_mismatch", 422, "The draw does not supply what its shader needs")  \
    X(WORKER_DIED, "worker_died", 500, "The worker stopped during this job")                      \
    X(INTERNAL, "internal", 500, "The daemon or its driver failed")                               \
    X(QUEUE_FULL, "queue_full", 503, "The daemon is too busy")                                    \
    X(DRAINING, "draining", 503, "The daemon is shutting down")                                   \
    X(NOT_READY, "not_ready", 503, "No worker can draw yet")                                      \
    X(TIMEOUT, "timeout", 504, "The job ran out of time")

/* name, wire name, meaning */
#define VX_WARNINGS(X)                                                                             \
    X(EMPTY_IMAGE, "empty_image", "Nothing was drawn on the picture")                              \
    X(UNUSED_ATTRIBUTE, "unused_attribute", "An attribute was ignored")                            \
    X(UNKNOWN_UNIFORM, "unknown_uniform", "The shader has no such uniform, block or sampler")      \
    X(INVALID_GEOMETRY, "invalid_geometry", "Faces or vertices that cannot be drawn were skipped") \
    X(COUNT_MISMATCH, "count_mismatch", "The file holds more or less than it declares")            \
    X(MISSING_MATERIAL, "missing_material", "A material or its file was not supplied")             \
    X(MISSING_TEXTURE, "missing_texture", "A texture's file was not supplied")                     \
    X(UNSUPPORTED_TEXTURE, "unsupported_texture", "A texture could not be decoded")                \
    X(UNSUPPORTED_FEATURE, "unsupported_feature", "An extension or element was ignored")           \
    X(SEVERAL_MODELS, "several_models", "One of several models was chosen")                        \
    X(EMBEDDED_PREVIEW, "embedded_preview", "The file has no mesh; this is its own picture")

#define X(name, ...) VX_E_##name,
enum vx_code { VX_OK, VX_ERRORS(X) VX_CODE_COUNT };
#undef X
#define X(name, ...) VX_W_##name,
enum vx_warning { VX_WARNINGS(X) VX_WARNING_COUNT };
#undef X

/* Plain data, so it can cross a process boundary. The strings quote client text, cut at any
 * byte: escape them and repair their UTF-8 wherever they are written. */
struct vx_error {
    enum vx_code code;
    uint32_t line;     /* from 1; 0 when there is none */
    char pointer[160]; /* RFC 6901; empty when there is none */
    char detail[1024];
};

/* The first detail of each kind of warning. Plain data, like vx_error. */
struct vx_warnings {
    uint32_t raised; /* bit n is enum vx_warning n */
    char details[VX_WARNING_COUNT][200];
};

const char *vx_code_name(enum vx_code code);
const char *vx_code_title(enum vx_code code);
int vx_code_status(enum vx_code code);
const char *vx_warning_name(enum vx_warning warning);
