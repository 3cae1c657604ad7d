#include "core/renderer.h"

#include "core/gl/gpu.h"

#include <stdio.h>
#include <stdlib.h>

struct vx_renderer *vx_renderer_create(struct vx_ctx *ctx, const struct vx_renderer_config *config)
{
    struct vx_renderer *renderer = calloc(1, sizeof *renderer);
    if (!renderer) {
        vx_fail(ctx, VX_E_INTERNAL, "no memory is left for a renderer");
        return NULL;
    }
    if (!vx_device_open(&renderer->device, ctx, config->device, config->threads)) {
        free(renderer);
        return NULL;
    }
    renderer->plain_paths = config->plain_paths;
    vx_buffer_pool_init(&renderer->buffers);
    vx_vao_cache_init(&renderer->vaos);
    vx_texture_pool_init(&renderer->textures);
    vx_target_cache_init(&renderer->targets);
    glGenSamplers(VX_SLOT_COUNT, renderer->samplers);
    glDisable(GL_DITHER);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    return renderer;
}

const char *vx_renderer_name(const struct vx_renderer *renderer)
{
    return renderer->device.name;
}

const char *vx_renderer_version(const struct vx_renderer *renderer)
{
    return renderer->device.version;
}

struct vx_renderer_counters vx_renderer_counters(const struct vx_renderer *renderer)
{
    const struct vx_shelf *buffers = &renderer->buffers.shelf, *vaos = &renderer->vaos.shelf;
    const struct vx_shelf *textures = &renderer->textures.shelf,
                          *targets = &renderer->targets.shelf;
    return (struct vx_renderer_counters){
        .buffer_pool_hits = buffers->tally.hits,
        .buffer_pool_misses = buffers->tally.misses,
        .vao_cache_hits = vaos->tally.hits,
        .vao_cache_misses = vaos->tally.misses,
        .program_cache_hits = renderer->programs.tally.hits,
        .program_cache_misses = renderer->programs.tally.misses,
        .texture_pool_hits = textures->tally.hits,
        .texture_pool_misses = textures->tally.misses,
        .target_cache_hits = targets->tally.hits,
        .target_cache_misses = targets->tally.misses,
        .buffer_pool_bytes = buffers->bytes,
        .texture_pool_bytes = textures->bytes,
        .target_cache_bytes = targets->bytes,
        .vao_cache_entries = vaos->count,
        .program_cache_entries = renderer->programs.count,
    };
}

typedef void probe_report(void *user, const char *device, bool works, const char *text);

static void probe_one(const char *choice, probe_report *report, void *user)
{
    struct vx_ctx ctx = {.limits = &vx_default_limits};
    struct vx_device device;
    if (!vx_device_open(&device, &ctx, choice, 1)) {
        report(user, choice, false, ctx.error.detail);
        return;
    }
    char text[256];
    snprintf(text, sizeof text, "%s, %s", device.name, device.version);
    vx_device_close(&device);
    report(user, choice, true, text);
}

void vx_renderer_probe(probe_report *report, void *user)
{
    probe_one("auto", report, user);
    for (int number = 0; number < vx_device_count(); number++) {
        char choice[16];
        snprintf(choice, sizeof choice, "%d", number);
        probe_one(choice, report, user);
    }
    /* Last, because it tells Mesa to ignore the hardware from then on. */
    probe_one("software", report, user);
}
