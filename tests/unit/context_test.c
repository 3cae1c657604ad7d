#include "tests/support/context.h"

#include "proto/base/parallel.h"

Test(context, the_budget_refuses_and_is_given_back)
{
    struct vx_arena *arena = vx_arena_create(4096);
    void *block = vx_arena_resize(arena, NULL, 3000);
    cr_assert_not_null(block);
    cr_assert_null(vx_arena_resize(arena, NULL, 3000));
    cr_assert_null(vx_arena_resize(arena, block, UINT64_MAX));
    vx_arena_free(arena, block);
    cr_assert_not_null(vx_arena_resize(arena, NULL, 3000));
    vx_arena_destroy(arena);
}

Test(context, a_size_that_would_wrap_names_the_memory_limit)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cr_assert_null(vx_alloc(ctx, UINT64_MAX / 2 + 2, 2));
    vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--worker-memory-mb");
}

Test(context, spending_adds_up_to_the_limit_and_no_further)
{
    struct vx_ctx *ctx = vx_test_ctx();
    vx_test_limits(ctx)->value[VX_LIMIT_UNPACKED_MB] = 1;
    cr_assert(vx_spend(ctx, VX_LIMIT_UNPACKED_MB, VX_MIB - 1, "bytes"));
    cr_assert(vx_spend(ctx, VX_LIMIT_UNPACKED_MB, 1, "bytes"));
    cr_assert_not(vx_spend(ctx, VX_LIMIT_UNPACKED_MB, 1, "bytes"));
    vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-unpacked-mb 1");
}

static void count_visit(void *visits, size_t index)
{
    ((int *)visits)[index]++;
}

Test(context, parallel_tasks_each_run_once)
{
    vx_parallel_start(4);
    int visits[100] = {0};
    for (int round = 0; round < 200; round++)
        vx_parallel_for(VX_COUNT(visits), count_visit, visits);
    for (size_t i = 0; i < VX_COUNT(visits); i++)
        cr_assert_eq(visits[i], 200);
}
