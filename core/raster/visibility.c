#include "core/raster/visibility.h"

#include "core/raster/pipeline.h"

/* Below these, looking costs more than drawing. */
enum { LEAST_TRIANGLES = 2048, LEAST_TRIANGLES_OF_A_PART = 128 };

static bool is_worth_sifting(const struct vx_part *part)
{
    return vx_part_is_solid(part) && part->geometry.corners == 3 &&
           part->draw->instance_count == 1 &&
           part->geometry.index_count / 3 >= LEAST_TRIANGLES_OF_A_PART;
}

static void reveal_band(void *flags, const struct vx_raster *raster, const struct vx_band *band)
{
    raster->kernel->reveal(raster, band, flags);
}

bool vx_visibility_find(const struct vx_stage *stage, struct vx_ctx *ctx,
                        const struct vx_frame *frame, const struct vx_sampling *sampling,
                        struct vx_rect rect, struct vx_visibility *out)
{
    *out = (struct vx_visibility){0};
    /* Multisampling puts its samples elsewhere. */
    if (sampling->multisampled || !vx_can_rasterise(stage, frame->options) ||
        stage->triangles < LEAST_TRIANGLES)
        return true;
    out->part_starts = vx_number_triangles(stage, ctx, is_worth_sifting);
    if (!out->part_starts)
        return false;
    out->triangles =
        vx_alloc_zero(ctx, out->part_starts[stage->scene->draws.count], sizeof *out->triangles);
    return out->triangles &&
           vx_rasterise(stage, ctx,
                        &(struct vx_raster_order){frame, sampling, rect, out->part_starts, true,
                                                  reveal_band, out->triangles, 0});
}

void vx_visibility_free(struct vx_ctx *ctx, const struct vx_visibility *visibility)
{
    vx_free(ctx, visibility->part_starts);
    vx_free(ctx, visibility->triangles);
}

const bool *vx_visible_triangles(const struct vx_visibility *visibility,
                                 const struct vx_stage *stage, const struct vx_part *part,
                                 size_t placement)
{
    if (!visibility->triangles || !is_worth_sifting(part))
        return NULL;
    return visibility->triangles + visibility->part_starts[part - stage->parts] +
           placement * (part->geometry.index_count / 3);
}
