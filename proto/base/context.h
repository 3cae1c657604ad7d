/* What every step of a job is handed: its memory, its limits, and where to report.
 *
 * A function that takes a context and returns false or NULL has recorded why, and whatever it
 * allocated dies with the arena. Allocating, failing and warning are safe from several threads. */
#pragma once

#include "proto/base/arena.h"
#include "proto/base/bytes.h"
#include "proto/base/error.h"
#include "proto/base/limits.h"

#define VX_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

struct vx_ctx {
    struct vx_arena *arena;         /* borrowed */
    const struct vx_limits *limits; /* borrowed */
    struct vx_error error;          /* the first failure wins */
    struct vx_warnings warnings;
    uint64_t spent[VX_LIMIT_COUNT]; /* running totals of vx_spend */
};

VX_PRINTF(5)
void vx_record_failure(struct vx_ctx *ctx, enum vx_code code, const char *pointer, uint32_t line,
                       const char *format, ...);

/* Macros, so that compilers and analysers see the false in `return vx_fail(...)`. */
static inline bool vx_failed(void)
{
    return false;
}
#define vx_fail(ctx, code, ...) (vx_record_failure(ctx, code, NULL, 0, __VA_ARGS__), vx_failed())
#define vx_fail_at(ctx, code, pointer, ...) \
    (vx_record_failure(ctx, code, pointer, 0, __VA_ARGS__), vx_failed())
#define vx_fail_on_line(ctx, code, line, ...) \
    (vx_record_failure(ctx, code, NULL, line, __VA_ARGS__), vx_failed())

VX_PRINTF(3) void vx_warn(struct vx_ctx *ctx, enum vx_warning warning, const char *format, ...);

/* Whether `amount` (bytes, for limits in MiB or KiB) is within a limit; if not, fails with the
 * flag's name. `what` reads after the amount: "triangles", "bytes of unpacked files". */
bool vx_within(struct vx_ctx *ctx, enum vx_limit limit, uint64_t amount, const char *what);

/* As vx_within, for a total that builds up over the job. */
bool vx_spend(struct vx_ctx *ctx, enum vx_limit limit, uint64_t amount, const char *what);

/* `count` elements from the arena. vx_alloc leaves them uninitialised. */
void *vx_alloc(struct vx_ctx *ctx, uint64_t count, size_t element);
void *vx_alloc_zero(struct vx_ctx *ctx, uint64_t count, size_t element);
void *vx_resize(struct vx_ctx *ctx, void *block, uint64_t count, size_t element);

/* Optional: gives a large block back before the job ends. */
void vx_free(struct vx_ctx *ctx, const void *block);

/* A terminated copy. */
char *vx_copy_text(struct vx_ctx *ctx, const void *text, size_t length);

/* A growing array in the arena; zero is empty. Growth moves the items. */
#define VX_LIST(type)           \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

/* Makes room for `more` items past the count. */
#define vx_list_reserve(ctx, list, more)                                               \
    ((list)->capacity - (list)->count >= (more) ||                                     \
     vx_list_grow(ctx, &(list)->items, &(list)->capacity, vx_add((list)->count, more), \
                  sizeof *(list)->items))

/* Appends one item; false when memory runs out. */
#define vx_list_push(ctx, list, ...) \
    (vx_list_reserve(ctx, list, 1) && ((list)->items[(list)->count++] = (__VA_ARGS__), true))

bool vx_list_grow(struct vx_ctx *ctx, void *items_address, size_t *capacity, uint64_t needed,
                  size_t element);
