/* Writes ZIP archives in the dialects that packers produce, for tests. */
#pragma once

#include "tests/support/context.h"

struct vx_test_entry {
    const char *name; /* NULL ends a list */
    const char *content;
    size_t size; /* 0 for the content's length as a string */
};

struct vx_test_dialect {
    bool stored, zip64, descriptors, encrypted;
    uint16_t method;     /* claimed in place of the true one, unless 0 */
    int64_t size_error;  /* added to each declared size */
    const char *before;  /* bytes that the offsets do not count; may be NULL */
    const char *comment; /* may be NULL */
    size_t trailing_zeros;
};

struct vx_bytes vx_test_zip_as(struct vx_ctx *ctx, struct vx_test_dialect dialect,
                               const struct vx_test_entry *entries);

#define VX_TEST_ENTRY(path, text)         \
    {                                     \
        .name = (path), .content = (text) \
    }
#define VX_TEST_BYTES(path, bytes)                       \
    {                                                    \
        (path), (const char *)(bytes).data, (bytes).size \
    }
#define VX_TEST_ENTRIES(...) ((const struct vx_test_entry[]){__VA_ARGS__, {0}})
#define vx_test_zip(ctx, ...) \
    vx_test_zip_as(ctx, (struct vx_test_dialect){0}, VX_TEST_ENTRIES(__VA_ARGS__))
