/* libFuzzer's entry points. $VX_FUZZ_TARGET names the target, and $VX_FUZZ_SECONDS may bound the
 * CPU time of the run. */
#include "proto/model/assimp/library.h"
#include "tests/fuzz/targets.h"
#include "tests/support/exercise.h"

#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* Of CPU time, unlike libFuzzer's own timeout, so that a busy machine gives no false finds. */
enum { SLOWEST_INPUT_S = 3 };

static const struct vx_fuzz_target *target;
static struct vx_limits limits;
static clock_t end_of_run;

/* The linker puts this in the place of vx_assimp_load: our screening is fuzzed, Assimp is not. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
const struct aiScene *__wrap_vx_assimp_load(struct vx_ctx *ctx, const struct vx_file *file,
                                            const char *extension)
{
    vx_fail(ctx, VX_E_BAD_MODEL, "%zu bytes of %s passed the screening", file->bytes.size,
            extension);
    return NULL;
}

int LLVMFuzzerInitialize(int *argument_count, char ***arguments)
{
    (void)argument_count;
    const char *name = getenv("VX_FUZZ_TARGET");
    if (!name || !(target = vx_fuzz_target_named(name))) {
        fprintf(stderr, "%s: set VX_FUZZ_TARGET to a target's name\n", **arguments);
        exit(2);
    }
    limits = vx_exercise_limits();
    const char *seconds = getenv("VX_FUZZ_SECONDS");
    end_of_run = seconds ? strtol(seconds, NULL, 10) * CLOCKS_PER_SEC : LONG_MAX;
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    clock_t start = clock();
    if (start > end_of_run)
        raise(SIGUSR1); /* libFuzzer prints its figures and ends */
    struct vx_ctx ctx = {.arena = vx_arena_create(vx_limit_amount(&limits, VX_LIMIT_MEMORY_MB)),
                         .limits = &limits};
    const char *broken = target->run(&ctx, (struct vx_bytes){data, size});
    vx_arena_destroy(ctx.arena);
    if (!broken && clock() - start > SLOWEST_INPUT_S * CLOCKS_PER_SEC)
        broken = "the input took too long";
    if (broken) {
        fprintf(stderr, "BROKEN: %s (%s)\n", broken, ctx.error.detail);
        abort();
    }
    return 0;
}
