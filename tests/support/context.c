#include "tests/support/context.h"

#include <stdio.h>
#include <stdlib.h>

struct test_context {
    struct vx_ctx ctx;
    struct vx_limits limits;
    struct test_context *next;
};

static struct test_context *contexts;

static void free_contexts(void)
{
    while (contexts) {
        struct test_context *next = contexts->next;
        vx_arena_destroy(contexts->ctx.arena);
        free(contexts);
        contexts = next;
    }
}

struct vx_ctx *vx_test_ctx(void)
{
    struct test_context *made = calloc(1, sizeof *made);
    if (!made)
        abort();
    if (!contexts)
        atexit(free_contexts);
    made->limits = vx_default_limits;
    made->ctx.limits = &made->limits;
    made->ctx.arena = vx_arena_create(vx_limit_amount(&made->limits, VX_LIMIT_MEMORY_MB));
    made->next = contexts;
    contexts = made;
    return &made->ctx;
}

struct vx_limits *vx_test_limits(struct vx_ctx *ctx)
{
    return &((struct test_context *)ctx)->limits;
}

struct vx_bytes vx_test_copy(struct vx_ctx *ctx, const void *bytes, size_t size)
{
    uint8_t *copy = vx_alloc(ctx, size, 1);
    if (!copy)
        abort();
    return (struct vx_bytes){size ? memcpy(copy, bytes, size) : copy, size};
}

char *vx_test_vformat(struct vx_ctx *ctx, const char *format, va_list arguments)
{
    char *text;
    int length = vasprintf(&text, format, arguments);
    if (length < 0)
        abort();
    char *copy = (char *)vx_test_copy(ctx, text, (size_t)length + 1).data;
    free(text);
    return copy;
}

const char *vx_test_format(const char *format, ...)
{
    static struct vx_ctx *memory;
    memory = memory ? memory : vx_test_ctx();
    va_list arguments;
    va_start(arguments, format);
    const char *text = vx_test_vformat(memory, format, arguments);
    va_end(arguments);
    return text;
}

struct vx_bytes vx_test_file(struct vx_ctx *ctx, const char *path)
{
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "cannot open %s", path);
    fseek(file, 0, SEEK_END);
    size_t size = (size_t)ftell(file);
    rewind(file);
    uint8_t *bytes = vx_alloc(ctx, size, 1);
    cr_assert(bytes && fread(bytes, 1, size, file) == size, "cannot read %s", path);
    fclose(file);
    return (struct vx_bytes){bytes, size};
}

uint64_t vx_test_random(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return z ^ z >> 31;
}

uint32_t vx_test_below(uint64_t *state, uint32_t bound)
{
    return (uint32_t)(vx_test_random(state) % bound);
}

double vx_test_between(uint64_t *state, double low, double high)
{
    return low + (high - low) * (double)(vx_test_random(state) >> 11) * 0x1p-53;
}

void vx_assert_error(const struct vx_ctx *ctx, enum vx_code code, const char *text)
{
    const struct vx_error *error = &ctx->error;
    cr_assert(error->code == code && strstr(error->detail, text),
              "expected %s with \"%s\", got %s: %s", vx_code_name(code), text,
              vx_code_name(error->code), error->detail);
}
