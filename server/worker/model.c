#include "server/worker/model.h"

#include "proto/load.h"
#include "server/worker/channel.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Where the asset's mapping is, or belongs. */
static size_t place_of(const struct vx_model *model, const char *asset)
{
    size_t low = 0, high = model->mappings.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(model->mappings.items[middle].asset, asset) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool map(struct vx_model *model, const char *asset, int descriptor, uint64_t size,
                struct vx_bytes *out)
{
    struct vx_ctx *ctx = &model->ctx;
    if (!vx_list_reserve(ctx, &model->mappings, 1))
        return false;
    void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, descriptor, 0);
    if (bytes == MAP_FAILED)
        return vx_fail(
            ctx, VX_E_LIMIT_EXCEEDED,
            "the body and its assets do not fit into --%s; send less, or raise the limit",
            vx_limit_flag(VX_LIMIT_MEMORY_MB));
    size_t place = place_of(model, asset);
    struct vx_mapping *mapping = &model->mappings.items[place];
    memmove(mapping + 1, mapping, (model->mappings.count++ - place) * sizeof *mapping);
    VX_SET_TEXT(mapping->asset, asset);
    *out = mapping->bytes = (struct vx_bytes){bytes, size};
    return true;
}

static bool find_asset(void *user, const char *id, struct vx_bytes *out)
{
    struct vx_model *model = user;
    size_t place = place_of(model, id);
    if (place < model->mappings.count && strcmp(model->mappings.items[place].asset, id) == 0) {
        *out = model->mappings.items[place].bytes;
        return true;
    }
    if (!vx_within(&model->ctx, VX_LIMIT_ENTRIES, model->mappings.count, "assets of one scene"))
        return false;
    struct vx_report question = {.kind = VX_REPORT_NEED_ASSET};
    VX_SET_TEXT(question.asset, id);
    vx_channel_send(&question, NULL);
    struct vx_order answer;
    int descriptor = vx_channel_receive(&answer, sizeof answer);
    if (descriptor < 0)
        return false;
    bool mapped = map(model, id, descriptor, answer.size, out);
    close(descriptor);
    return mapped;
}

struct vx_model *vx_model_load(const struct vx_worker_config *config, const struct vx_order *order,
                               int descriptor)
{
    struct vx_model *model = calloc(1, sizeof *model);
    if (!model)
        return NULL;
    struct vx_ctx *ctx = &model->ctx;
    ctx->limits = &config->limits;
    ctx->arena = vx_arena_create(vx_limit_amount(ctx->limits, VX_LIMIT_MEMORY_MB));
    if (!ctx->arena) {
        free(model);
        return NULL;
    }
    const struct vx_task *task = &order->task;
    VX_SET_TEXT(model->asset, task->asset);
    struct vx_source source = {.content_type = task->content_type[0] ? task->content_type : NULL,
                               .query = &model->query,
                               .shaders_allowed = config->shaders,
                               .find_asset = find_asset,
                               .user = model};
    if (!vx_options_parse_query(ctx, task->query, &model->query) ||
        !map(model, "", descriptor, order->size, &source.body) ||
        !vx_load(ctx, &source, &model->scene))
        vx_fail(ctx, VX_E_INTERNAL, "the body was refused without a reason");
    return model;
}

void vx_model_destroy(struct vx_model *model)
{
    if (!model)
        return;
    vx_stage_destroy(model->stage);
    for (size_t i = 0; i < model->mappings.count; i++) {
        struct vx_bytes bytes = model->mappings.items[i].bytes;
        munmap((void *)bytes.data, bytes.size);
    }
    vx_arena_destroy(model->ctx.arena);
    free(model);
}

/* The mapped asset is the front's to count. */
static uint64_t bytes_of(const struct vx_model *model)
{
    return vx_arena_used(model->ctx.arena) + (model->stage ? vx_stage_bytes(model->stage) : 0);
}

uint64_t vx_models_bytes(const struct vx_models *models)
{
    uint64_t total = 0;
    for (size_t i = 0; i < models->count; i++)
        total += bytes_of(models->items[i]);
    return total;
}

static struct vx_model *remove_at(struct vx_models *models, size_t index)
{
    struct vx_model *model = models->items[index];
    for (models->count--; index < models->count; index++)
        models->items[index] = models->items[index + 1];
    return model;
}

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

struct vx_model *vx_models_take(struct vx_models *models, const char *asset,
                                const struct vx_options *query)
{
    for (size_t i = 0; i < models->count; i++) {
        const struct vx_model *model = models->items[i];
        if (strcmp(model->asset, asset) == 0 && same_text(model->query.input, query->input) &&
            same_text(model->query.layout, query->layout) &&
            same_text(model->query.topology, query->topology) &&
            !model->query.output == !query->output)
            return remove_at(models, i);
    }
    return NULL;
}

void vx_models_trim(struct vx_models *models, uint64_t budget)
{
    while (models->count && vx_models_bytes(models) > budget)
        vx_model_destroy(remove_at(models, models->count - 1));
}

bool vx_models_keep(struct vx_models *models, struct vx_model *model, uint64_t budget)
{
    /* Assets that a scene names are lent for one job only. */
    if (!model->asset[0] || model->ctx.error.code || model->mappings.count > 1 ||
        bytes_of(model) > budget)
        return false;
    vx_models_trim(models, budget - bytes_of(model));
    if (models->count == VX_MAX_MODELS)
        vx_model_destroy(remove_at(models, models->count - 1));
    for (size_t i = models->count++; i > 0; i--)
        models->items[i] = models->items[i - 1];
    models->items[0] = model;
    return true;
}

void vx_models_forget(struct vx_models *models, const char *asset)
{
    for (size_t i = models->count; i-- > 0;)
        if (strcmp(models->items[i]->asset, asset) == 0)
            vx_model_destroy(remove_at(models, i));
}
