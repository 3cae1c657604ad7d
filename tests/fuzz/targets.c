/* What each target does with an input. Their seeds are listed in seeds.py. */
#include "tests/fuzz/targets.h"

#include "core/client/glsl/source.h"
#include "proto/base/cpu.h"
#include "proto/base/text.h"
#include "proto/model/model.h"
#include "server/base/quote.h"
#include "server/routes/inspection.h"
#include "server/worker/protocol.h"
#include "tests/support/exercise.h"

#include <cjson/cJSON.h>
#include <stdlib.h>

/* What `write` writes has to be one JSON value in UTF-8, with no control character inside. */
static const char *check_json(void (*write)(FILE *, const void *), const void *subject)
{
    char *text;
    size_t size, at = 0;
    FILE *out = open_memstream(&text, &size);
    write(out, subject);
    fclose(out);
    size -= text[size - 1] == '\n';
    for (size_t length = 1; length && at < size && (uint8_t)text[at] >= ' '; at += length)
        length = vx_utf8_length((const uint8_t *)text + at, size - at);
    cJSON *parsed = cJSON_ParseWithOpts(text, NULL, true);
    bool sound = at == size && parsed;
    cJSON_Delete(parsed);
    free(text);
    return sound ? NULL : "untrusted text broke out of its JSON";
}

static void write_quoted(FILE *out, const void *text)
{
    vx_write_quoted(out, text);
}

/* As the front takes one from a worker that a body has taken over. */
static const char *run_report(const struct vx_ctx *ctx, struct vx_bytes input)
{
    struct vx_report report = {0};
    memcpy(&report, input.data, VX_MIN(input.size, sizeof report));
    return vx_report_check(&report, ctx->limits) ? check_json(vx_write_inspection, &report.outcome)
                                                 : NULL;
}

static const char *run_query(struct vx_ctx *ctx, const char *text)
{
    struct vx_options query = {0}, resolved;
    const char *broken =
        vx_exercise_verdict(ctx, vx_options_parse_query(ctx, text, &query) &&
                                     vx_options_resolve(ctx, &query, NULL, &resolved));
    return broken ? broken : check_json(write_quoted, ctx->error.code ? ctx->error.detail : text);
}

/* A query after "?", a report after "r", a vertex shader after "v", or else a fragment shader. */
static const char *run_text(struct vx_ctx *ctx, struct vx_bytes input)
{
    const char *text = vx_copy_text(ctx, input.data, input.size);
    if (*text == '?')
        return run_query(ctx, text + 1);
    if (*text == 'r')
        return run_report(ctx, vx_bytes_after(input, 1));
    bool is_vertex = *text == 'v';
    return vx_exercise_verdict(
        ctx, vx_glsl_adapt(ctx, text + is_vertex, is_vertex, "/shader", &(struct vx_glsl){0}));
}

static const char *run_body(struct vx_ctx *ctx, struct vx_bytes input)
{
    char query[VX_MAX_QUERY];
    struct vx_exercise exercise = vx_exercise_of(input, query, sizeof query);
    return vx_exercise_body(ctx, &exercise);
}

/* Naming the format keeps a target's time for its own reader, however mangled the input is. */
static const char *run_as(struct vx_ctx *ctx, struct vx_bytes input, const char *query)
{
    return vx_exercise_body(ctx, &(struct vx_exercise){.query = query, .body = input});
}

static const char *run_json(struct vx_ctx *ctx, struct vx_bytes input)
{
    return run_as(ctx, input, "input=json");
}

static const char *run_stl(struct vx_ctx *ctx, struct vx_bytes input)
{
    return run_as(ctx, input, vx_is_stl(input) ? "" : "input=stl");
}

static const char *run_obj(struct vx_ctx *ctx, struct vx_bytes input)
{
    return run_as(ctx, input, vx_is_obj(input) ? "" : "input=obj");
}

static const char *run_ply_off(struct vx_ctx *ctx, struct vx_bytes input)
{
    return run_as(ctx, input, vx_is_off(input) ? "input=off" : "input=ply");
}

static const char *run_gltf(struct vx_ctx *ctx, struct vx_bytes input)
{
    return run_as(ctx, input, vx_is_gltf(input) ? "" : "input=gltf");
}

static const char *run_dae_fbx(struct vx_ctx *ctx, struct vx_bytes input)
{
    return run_as(ctx, input, vx_is_dae(input) || vx_is_fbx(input) ? "" : "input=fbx");
}

static const char *run_image(struct vx_ctx *ctx, struct vx_bytes input)
{
    static const uint32_t wanted_sides[] = {0, 1, 3, 8};
    vx_cpu_force_portable(input.size % 3 == 0);
    return vx_exercise_picture(ctx, input, wanted_sides[input.size % VX_COUNT(wanted_sides)]);
}

static const char *run_render(struct vx_ctx *ctx, struct vx_bytes input)
{
    static struct vx_renderer *renderer;
    if (!renderer &&
        !(renderer = vx_renderer_create(ctx, &(struct vx_renderer_config){"software", 1, false})))
        return "the renderer does not start";
    char query[VX_MAX_QUERY];
    struct vx_exercise exercise = vx_exercise_of(input, query, sizeof query);
    exercise.renderer = renderer;
    return vx_exercise_body(ctx, &exercise);
}

const struct vx_fuzz_target *vx_fuzz_target_named(const char *name)
{
    static const struct vx_fuzz_target targets[] = {
        {"text", run_text},   {"json", run_json},    {"wire", run_body},
        {"stl", run_stl},     {"obj", run_obj},      {"ply_off", run_ply_off},
        {"gltf", run_gltf},   {"archive", run_body}, {"dae_fbx", run_dae_fbx},
        {"image", run_image}, {"render", run_render}};
    for (size_t i = 0; i < VX_COUNT(targets); i++)
        if (strcmp(targets[i].name, name) == 0)
            return &targets[i];
    return NULL;
}
