/* Every fixture is cut at every length, changed at random, and read with each allocation refused in
 * turn. Under SANITIZE=1 this also finds reads past an end, and leaks on the ways out. */
#include "proto/model/files.h"
#include "tests/support/exercise.h"
#include "tests/support/load.h"
#include "tests/support/render.h"

#include <glob.h>

#define WIRE "{json,vxb,multipart,gzip}/*,scenes/*.json,awkward/*.gz"
#define MESHES "*/*.{stl,obj,ply,off}"
#define ARCHIVES "*/*.{3mf,zip}"
#define OUR_OWN WIRE "," MESHES "," ARCHIVES ",gltf/*"
#define PICTURES "image/*"
#define ALL OUR_OWN ",dae/*,fbx/*," PICTURES

struct trial {
    const char *path;
    struct vx_exercise exercise;
    uint32_t wanted_side;
    uint64_t failing_request; /* 0 for none */
};

struct outcome {
    struct vx_error error;
    uint64_t requests;
};

static bool is_picture(const struct trial *trial)
{
    return strstr(trial->path, "/image/");
}

/* On a copy of exactly the body's size. */
static struct outcome run(struct trial trial)
{
    struct vx_limits limits = vx_exercise_limits();
    struct vx_ctx ctx = {.arena = vx_arena_create(vx_limit_amount(&limits, VX_LIMIT_MEMORY_MB)),
                         .limits = &limits};
    struct vx_bytes *body = &trial.exercise.body;
    *body = vx_test_copy(&ctx, body->data, body->size);
    uint64_t before = vx_arena_requests(ctx.arena);
    if (trial.failing_request)
        vx_arena_fail_at(ctx.arena, trial.failing_request);
    const char *broken = is_picture(&trial) ? vx_exercise_picture(&ctx, *body, trial.wanted_side)
                                            : vx_exercise_body(&ctx, &trial.exercise);
    if (broken)
        cr_assert_fail("%s, %zu bytes: %s (%s)", trial.path, body->size, broken, ctx.error.detail);
    struct outcome outcome = {ctx.error, vx_arena_requests(ctx.arena) - before};
    vx_arena_destroy(ctx.arena);
    return outcome;
}

static void for_each_fixture(const char *patterns, void (*sweep)(struct trial))
{
    glob_t found;
    const char *pattern = vx_test_format("tests/fixtures/{%s}", patterns);
    cr_assert_eq(glob(pattern, GLOB_BRACE, NULL, &found), 0, "nothing matches %s", pattern);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        char query[1024];
        struct vx_bytes file = vx_test_file(vx_test_ctx(), found.gl_pathv[i]);
        sweep((struct trial){found.gl_pathv[i], vx_exercise_of(file, query, sizeof query), 6, 0});
    }
    globfree(&found);
}

/* Damage to a picture costs only that picture, unless it now claims a size past the limits. */
static void run_damaged(struct trial trial)
{
    struct vx_error error = run(trial).error;
    if (is_picture(&trial) && error.code != VX_OK && !strstr(error.detail, "--max-texture-"))
        cr_assert_fail("%s: %s", trial.path, error.detail);
}

static void cut(struct trial trial)
{
    while (trial.exercise.body.size--) {
        trial.wanted_side = trial.exercise.body.size % 2 * 6;
        run_damaged(trial);
    }
}

Test(sweep, every_fixture_may_be_cut_anywhere)
{
    for_each_fixture(ALL, cut);
}

/* An archive that is cut loses its directory, and its files are never read. So they are sent as a
 * form, with one of them cut. */
static void cut_each_file(struct trial trial)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_files *files = vx_files_from_zip(ctx, trial.exercise.body);
    vx_assert_ok(ctx, files);
    size_t count = vx_files_count(files);
    struct vx_form_part *parts = vx_alloc(ctx, count, sizeof *parts);
    for (size_t i = 0; i < count; i++) {
        struct vx_file file;
        vx_assert_ok(ctx, vx_files_get(ctx, files, i, &file));
        parts[i] = (struct vx_form_part){"file", file.path, file.bytes};
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t size = 0, whole = parts[i].bytes.size; size <= whole; size++) {
            struct vx_ctx scratch = {.arena = vx_arena_create(VX_MIB), .limits = ctx->limits};
            parts[i].bytes.size = size;
            trial.exercise.body = vx_test_multipart(&scratch, parts, count);
            if (run(trial).error.code != VX_OK && size == whole)
                cr_assert_fail("the files of %s are refused as a form", trial.path);
            vx_arena_destroy(scratch.arena);
        }
    }
}

Test(sweep, every_file_of_an_archive_may_be_cut_anywhere)
{
    for_each_fixture(ARCHIVES, cut_each_file);
}

static void change(struct trial trial)
{
    struct vx_bytes file = trial.exercise.body;
    uint8_t *changed = vx_alloc(vx_test_ctx(), file.size, 1);
    uint64_t seed = 4;
    trial.exercise.body.data = changed;
    for (uint32_t round = 0; round < (is_picture(&trial) ? 600 : 60); round++) {
        memcpy(changed, file.data, file.size);
        for (uint32_t count = 0; count <= round % 3; count++)
            changed[vx_test_below(&seed, file.size)] = (uint8_t)vx_test_random(&seed);
        trial.wanted_side = round % 4 * 3;
        run_damaged(trial);
    }
}

/* Not DAE and FBX: Assimp aborts on some damaged files, which only a worker's death contains. */
Test(sweep, any_bytes_may_be_changed)
{
    for_each_fixture(OUR_OWN "," PICTURES, change);
}

static void refuse_each_allocation(struct trial trial)
{
    for (trial.failing_request = 1;; trial.failing_request++) {
        struct outcome outcome = run(trial);
        if (outcome.requests < trial.failing_request) {
            cr_assert_eq(outcome.error.code, VX_OK, "%s: %s", trial.path, outcome.error.detail);
            return;
        }
        if (outcome.error.code != VX_E_LIMIT_EXCEEDED ||
            !strstr(outcome.error.detail, "--worker-memory-mb"))
            cr_assert_fail("%s, with allocation %d refused: \"%s\"", trial.path,
                           (int)trial.failing_request, outcome.error.detail);
    }
}

Test(sweep, each_allocation_of_a_reader_may_fail)
{
    for_each_fixture(ALL, refuse_each_allocation);
}

static void refuse_each_allocation_of_drawing(struct trial trial)
{
    static const char *const queries[] = {
        "width=16&edges=sharp&shadow=true", "width=48&dimensions=true&shading=smooth&format=jpeg",
        "width=8&views=front,top&compression=small", "width=8&turntable=2&format=webp"};
    trial.exercise.renderer = vx_test_renderer();
    for (size_t i = 0; i < VX_COUNT(queries); i++) {
        trial.exercise.query = queries[i];
        refuse_each_allocation(trial);
    }
}

Test(sweep, each_allocation_of_the_renderer_may_fail)
{
    for_each_fixture("stl/pyramid-colors.stl,gltf/quads.gltf,zip/textured.zip,3mf/sliced.3mf,"
                     "scenes/instanced.json",
                     refuse_each_allocation_of_drawing);
}

static void run_once(struct trial trial)
{
    run(trial);
}

Test(sweep, inputs_that_once_did_harm_do_none)
{
    for_each_fixture("regressions/*", run_once);
}
