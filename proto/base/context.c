#include "proto/base/context.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

void vx_record_failure(struct vx_ctx *ctx, enum vx_code code, const char *pointer, uint32_t line,
                       const char *format, ...)
{
    struct vx_error *error = &ctx->error;
    if (!__sync_bool_compare_and_swap(&error->code, VX_OK, code))
        return;
    error->line = line;
    snprintf(error->pointer, sizeof error->pointer, "%s", pointer ? pointer : "");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
}

void vx_warn(struct vx_ctx *ctx, enum vx_warning warning, const char *format, ...)
{
    uint32_t bit = 1u << warning;
    if (__sync_fetch_and_or(&ctx->warnings.raised, bit) & bit)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(ctx->warnings.details[warning], sizeof ctx->warnings.details[warning], format,
              arguments);
    va_end(arguments);
}

bool vx_within(struct vx_ctx *ctx, enum vx_limit limit, uint64_t amount, const char *what)
{
    if (amount <= vx_limit_amount(ctx->limits, limit))
        return true;
    return vx_fail(ctx, VX_E_LIMIT_EXCEEDED,
                   "%" PRIu64 " %s is past the limit --%s %" PRIu64
                   "; ask for less, or raise the limit",
                   amount, what, vx_limit_flag(limit), ctx->limits->value[limit]);
}

bool vx_spend(struct vx_ctx *ctx, enum vx_limit limit, uint64_t amount, const char *what)
{
    /* Checked alone first, so that the total cannot wrap. */
    return vx_within(ctx, limit, amount, what) &&
           vx_within(ctx, limit, __sync_add_and_fetch(&ctx->spent[limit], amount), what);
}

void *vx_resize(struct vx_ctx *ctx, void *block, uint64_t count, size_t element)
{
    void *resized = vx_arena_resize(ctx->arena, block, vx_mul(count, element));
    if (!resized)
        vx_fail(ctx, VX_E_LIMIT_EXCEEDED,
                "the job needs more memory than --%s %" PRIu64
                " allows; send a smaller model, or raise the limit",
                vx_limit_flag(VX_LIMIT_MEMORY_MB), ctx->limits->value[VX_LIMIT_MEMORY_MB]);
    return resized;
}

void *vx_alloc(struct vx_ctx *ctx, uint64_t count, size_t element)
{
    return vx_resize(ctx, NULL, count, element);
}

void *vx_alloc_zero(struct vx_ctx *ctx, uint64_t count, size_t element)
{
    void *block = vx_alloc(ctx, count, element);
    return block ? memset(block, 0, count * element) : NULL;
}

void vx_free(struct vx_ctx *ctx, const void *block)
{
    vx_arena_free(ctx->arena, (void *)block);
}

char *vx_copy_text(struct vx_ctx *ctx, const void *text, size_t length)
{
    char *copy = vx_alloc(ctx, vx_add(length, 1), 1);
    if (!copy)
        return NULL;
    if (length)
        memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

bool vx_list_grow(struct vx_ctx *ctx, void *items_address, size_t *capacity, uint64_t needed,
                  size_t element)
{
    void *items;
    memcpy(&items, items_address, sizeof items);
    uint64_t grown = VX_MAX(needed, vx_add(*capacity, *capacity / 2 + 8));
    items = vx_resize(ctx, items, grown, element);
    if (!items)
        return false;
    memcpy(items_address, &items, sizeof items);
    *capacity = grown;
    return true;
}
