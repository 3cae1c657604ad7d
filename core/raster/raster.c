#include "core/raster/raster.h"

#include "core/draw/shaders.h"
#include "core/image/resolve.h"
#include "core/raster/pipeline.h"

#include <stdatomic.h>

/* A client's own few vertices are quick enough in GL, and get exactly what GL makes of them. */
enum { LEAST_SHAPES_OF_A_SCENE = 4096 };

static bool part_suits(const struct vx_part *part)
{
    const struct vx_draw *draw = part->draw;
    const struct vx_look *look = &part->look;
    bool is_plain = look->lighting == VX_LIGHT_STUDIO ||
                    (look->points && !look->translucent &&
                     (look->lighting == VX_LIGHT_NONE || look->lighting == VX_LIGHT_FADED));
    return vx_part_is_solid(part) && is_plain && !look->maps &&
           !(draw->linear_colors && vx_draw_attribute(draw, VX_COLOR)) &&
           (look->normals != VX_NORMALS_GIVEN ||
            vx_attribute_varies_by_vertex(vx_draw_attribute(draw, VX_NORMAL)));
}

bool vx_raster_suits(const struct vx_stage *stage, const struct vx_options *options)
{
    if (!vx_can_rasterise(stage, options) || options->edges != VX_EDGES_NONE ||
        (stage->triangles && stage->points) ||
        stage->triangles + stage->points < (stage->scene->is_model ? 1 : LEAST_SHAPES_OF_A_SCENE))
        return false;
    for (size_t i = 0; i < stage->scene->draws.count; i++)
        if (vx_part_is_builtin(&stage->parts[i]) && !part_suits(&stage->parts[i]))
            return false;
    return true;
}

struct resolving {
    struct vx_sampling sampling;
    struct vx_pixels destination;
    atomic_bool anything_drawn;
};

static void resolve_band(void *argument, const struct vx_raster *raster, const struct vx_band *band)
{
    struct resolving *resolving = argument;
    const struct vx_sampling *sampling = &resolving->sampling;
    struct vx_pixels samples = vx_band_samples(band);
    struct vx_rect rect = {0, band->top / sampling->factor, raster->width / sampling->factor,
                           samples.height / sampling->factor};
    if (vx_resolve(samples, sampling->factor, sampling->premultiplied, sampling->cleared,
                   vx_pixels_crop(resolving->destination, rect)))
        resolving->anything_drawn = true;
}

bool vx_raster_draw(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_frame *frame,
                    bool *anything_drawn)
{
    struct resolving resolving = {.sampling = vx_frame_sampling(stage, frame->options)};
    resolving.sampling.factor = frame->options->antialias ? 2 : 1;
    const struct vx_raster_order order = {
        .frame = frame,
        .sampling = &resolving.sampling,
        .rect = vx_frame_fill_border(stage, frame, &resolving.sampling),
        .part_starts = vx_number_triangles(stage, ctx, part_suits),
        .finish = resolve_band,
        .argument = &resolving,
        .point_size = stage->points ? vx_frame_point_size(stage, frame->options) : 0};
    resolving.destination = vx_pixels_crop(frame->picture, order.rect);
    if (!order.part_starts || !vx_draw_studio_table(stage->renderer, ctx) ||
        !vx_rasterise(stage, ctx, &order))
        return false;
    vx_free(ctx, order.part_starts);
    *anything_drawn |= resolving.anything_drawn;
    return true;
}
