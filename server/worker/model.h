/* A body as a worker has read it: mapped, parsed, and on the device once it has been drawn. */
#pragma once

#include "server/worker/protocol.h"

struct vx_mapping {
    char asset[VX_ASSET_ID_SIZE]; /* empty for the body */
    struct vx_bytes bytes;
};

struct vx_model {
    char asset[VX_ASSET_ID_SIZE]; /* empty when the body came with the request */
    struct vx_ctx ctx;            /* owns the arena, and keeps the warnings of parsing */
    struct vx_options query;      /* as it was loaded with */
    struct vx_scene scene;
    struct vx_stage *stage;              /* NULL until it is drawn */
    VX_LIST(struct vx_mapping) mappings; /* sorted by asset */
};

/* Reads the job's body from `descriptor`, and asks the front for the assets that it names. A
 * failure is in the model's own context; NULL means that there was no memory even for that. */
struct vx_model *vx_model_load(const struct vx_worker_config *config, const struct vx_order *order,
                               int descriptor);

/* Takes NULL. */
void vx_model_destroy(struct vx_model *model);

/* The models of assets that a worker keeps between jobs, the latest first. Zero is empty. */
struct vx_models {
    struct vx_model *items[VX_MAX_MODELS];
    size_t count;
};

/* Removes and returns the model of this asset that was read as `query` asks, if there is one. */
struct vx_model *vx_models_take(struct vx_models *models, const char *asset,
                                const struct vx_options *query);

/* Takes the model over if it is worth keeping and fits; older ones make way. */
bool vx_models_keep(struct vx_models *models, struct vx_model *model, uint64_t budget);

/* Drops the oldest until the rest fit. */
void vx_models_trim(struct vx_models *models, uint64_t budget);

void vx_models_forget(struct vx_models *models, const char *asset);
uint64_t vx_models_bytes(const struct vx_models *models);
