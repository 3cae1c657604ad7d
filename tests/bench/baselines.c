/* Times what vertexd's own steps are compared with. Each command prints its figures on one line.
 *
 *   baselines floor MODEL   ms for llvmpipe to draw the mesh at 2×2 samples and be read back
 *   baselines json SCENE    ms for our reader, then for cJSON alone
 *   baselines png PICTURE   bytes that libpng's defaults make of the same pixels */
#include "core/gl/gpu.h"
#include "core/stage/prepare.h"
#include "core/view/camera.h"
#include "proto/base/clock.h"
#include "proto/load.h"

#include <cjson/cJSON.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ROUNDS = 9, SIDE = 1024 };

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double times[ROUNDS])
{
    qsort(times, ROUNDS, sizeof *times, by_value);
    return times[ROUNDS / 2];
}

static bool read_file(struct vx_ctx *ctx, const char *path, struct vx_bytes *out)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return vx_fail(ctx, VX_E_NOT_FOUND, "cannot open %s", path);
    fseek(file, 0, SEEK_END);
    size_t size = (size_t)ftell(file);
    rewind(file);
    uint8_t *bytes = vx_alloc(ctx, size, 1);
    *out = (struct vx_bytes){bytes, bytes ? fread(bytes, 1, size, file) : 0};
    fclose(file);
    return bytes != NULL;
}

static void draw_bare(struct vx_stage *stage, const struct vx_camera *camera, GLuint program)
{
    struct vx_matrix to_clip = vx_matrix_multiply(&camera->projection, &camera->view);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (size_t i = 0; i < stage->scene->draws.count; i++) {
        const struct vx_part *part = &stage->parts[i];
        const struct vx_draw *draw = part->draw;
        const struct vx_vertex_source sources[VX_MAX_ATTRIBUTES] = {
            part->input.sources[vx_draw_attribute(draw, VX_POSITION) - draw->attributes.items]};
        for (size_t placement = 0; placement < vx_draw_placement_count(draw); placement++) {
            struct vx_matrix placed =
                vx_matrix_multiply(&to_clip, vx_draw_placement(draw, placement));
            float matrix[16];
            vx_matrix_about(&placed, (const float[3]){0}, matrix);
            glUniformMatrix4fv(glGetUniformLocation(program, "to_clip"), 1, GL_FALSE, matrix);
            vx_input_draw(stage->renderer, part, sources);
        }
    }
}

static bool time_floor(struct vx_ctx *ctx, struct vx_bytes model)
{
    static const struct vx_program_source bare = {
        .vertex = "#version 300 es\nlayout(location = 0) in vec4 at; uniform mat4 to_clip;"
                  "void main() { gl_Position = to_clip * at; }",
        .fragment = "#version 300 es\nout lowp vec4 color; void main() { color = vec4(1); }"};
    const struct vx_renderer_config config = {"software", (unsigned)sysconf(_SC_NPROCESSORS_ONLN),
                                              true};
    struct vx_renderer *renderer = vx_renderer_create(ctx, &config);
    struct vx_scene scene = {0};
    struct vx_options options;
    if (!renderer || !vx_load(ctx, &(struct vx_source){.body = model}, &scene) ||
        !vx_options_resolve(ctx, &(struct vx_options){0}, NULL, &options))
        return false;
    struct vx_stage *stage = vx_stage_create(renderer, ctx, &scene);
    GLuint program = vx_program_use(&renderer->programs, ctx, &bare);
    uint8_t *pixels = vx_alloc(ctx, SIDE * SIDE, 4);
    struct vx_target target;
    if (!stage || !program || !pixels || !vx_stage_prepare_geometry(stage, ctx) ||
        !vx_stage_prepare_inputs(stage, ctx) ||
        !vx_target_acquire(&renderer->targets, ctx, SIDE, SIDE, false, &target))
        return false;

    options.up = scene.up == VX_UP_AUTO ? VX_UP_Y : scene.up;
    struct vx_subject subject = vx_subject_of(stage);
    struct vx_camera camera;
    vx_camera_fit(&subject, &options, vx_camera_angles(&options, VX_VIEW_NONE), 0, 1, &camera);
    glEnable(GL_DEPTH_TEST);
    double times[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        double started = vx_now_ms();
        draw_bare(stage, &camera, program);
        glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        times[round] = vx_now_ms() - started;
    }
    printf("%f\n", median(times));
    return vx_device_check(ctx);
}

static bool time_json(struct vx_ctx *ctx, struct vx_bytes text)
{
    double ours[ROUNDS], theirs[ROUNDS];
    /* First, because our reader gives cJSON an allocator of its own. */
    for (int round = 0; round < ROUNDS; round++) {
        double started = vx_now_ms();
        cJSON *tree = cJSON_ParseWithLength((const char *)text.data, text.size);
        theirs[round] = vx_now_ms() - started;
        if (!tree)
            return vx_fail(ctx, VX_E_BAD_SYNTAX, "cJSON refuses the scene");
        cJSON_Delete(tree);
    }
    for (int round = 0; round < ROUNDS; round++) {
        double started = vx_now_ms();
        if (!vx_load(ctx, &(struct vx_source){.body = text}, &(struct vx_scene){0}))
            return false;
        ours[round] = vx_now_ms() - started;
    }
    printf("%f %f\n", median(ours), median(theirs));
    return true;
}

static bool size_png(struct vx_ctx *ctx, struct vx_bytes png)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    bool begun = png_image_begin_read_from_memory(&image, png.data, png.size);
    image.format = PNG_FORMAT_RGBA;
    uint8_t *pixels = vx_alloc(ctx, PNG_IMAGE_SIZE(image), 1);
    png_alloc_size_t size = 0;
    if (!begun || !pixels || !png_image_finish_read(&image, NULL, pixels, 0, NULL) ||
        !png_image_write_to_memory(&image, NULL, &size, 0, pixels, 0, NULL))
        return vx_fail(ctx, VX_E_BAD_TEXTURE, "libpng says: %s", image.message);
    printf("%zu\n", (size_t)size);
    return true;
}

int main(int count, char **arguments)
{
    static const struct {
        const char *name;
        bool (*run)(struct vx_ctx *, struct vx_bytes);
    } commands[] = {{"floor", time_floor}, {"json", time_json}, {"png", size_png}};

    struct vx_ctx ctx = {.arena = vx_arena_create(UINT64_MAX), .limits = &vx_default_limits};
    for (size_t i = 0; ctx.arena && count == 3 && i < VX_COUNT(commands); i++) {
        struct vx_bytes file;
        if (strcmp(arguments[1], commands[i].name) == 0 && read_file(&ctx, arguments[2], &file) &&
            commands[i].run(&ctx, file))
            return 0;
    }
    fprintf(stderr, "%s\n",
            ctx.error.code ? ctx.error.detail : "usage: baselines floor|json|png FILE");
    return 1;
}
