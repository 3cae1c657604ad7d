#include "core/raster/pipeline.h"

#include "core/image/resolve.h"
#include "proto/base/cpu.h"
#include "proto/base/parallel.h"

#include <math.h>

/* Shapes are all held at once, where GL streams them. */
enum { MOST_TRIANGLES = 16 << 20 };

struct run {
    const struct vx_raster *raster;
    struct vx_ctx *ctx;
    const struct vx_raster_order *order;
};

/* A counting sort, in which a shape enters every band that it touches. */
static bool bin_shapes(const struct run *run, struct vx_batch *batch)
{
    size_t count = batch->count, bins = 2 * run->raster->band_count;
    uint32_t *starts = batch->starts = vx_alloc_zero(run->ctx, bins + 1, sizeof *starts);
    if (!starts)
        return false;
    for (size_t i = 0; i < count; i++)
        for (int band = batch->shapes[i].top >> VX_BAND_BITS;
             band <= batch->shapes[i].bottom >> VX_BAND_BITS; band++)
            starts[2 * band + batch->windings[i]]++;
    for (size_t bin = 0; bin < bins; bin++)
        starts[bin + 1] += starts[bin];
    batch->entries = vx_alloc(run->ctx, starts[bins], sizeof *batch->entries);
    if (!batch->entries)
        return false;
    for (size_t i = count; i-- > 0;)
        for (int band = batch->shapes[i].top >> VX_BAND_BITS;
             band <= batch->shapes[i].bottom >> VX_BAND_BITS; band++)
            batch->entries[--starts[2 * band + batch->windings[i]]] = (uint16_t)i;
    return true;
}

static void tally_windings(struct vx_batch *batch)
{
    for (size_t i = 0; i < batch->count; i += 1 + batch->count / 64) {
        batch->tallies[batch->windings[i]].nearness += batch->shapes[i].nearness[0];
        batch->tallies[batch->windings[i]].shapes++;
    }
}

static void project_batch(void *argument, size_t index)
{
    const struct run *run = argument;
    const struct vx_raster *raster = run->raster;
    uint64_t first = (uint64_t)index * VX_BATCH_TRIANGLES;
    uint64_t end =
        VX_MIN(first + VX_BATCH_TRIANGLES, raster->part_starts[raster->stage->scene->draws.count]);
    uint8_t windings[VX_BATCH_TRIANGLES];
    struct vx_batch batch = {
        .shapes = vx_alloc(run->ctx, end - first, sizeof *batch.shapes),
        .paints = raster->has_paint ? vx_alloc(run->ctx, end - first, sizeof *batch.paints) : NULL,
        .windings = windings};
    if (!batch.shapes || (raster->has_paint && !batch.paints))
        return;
    raster->kernel->project(raster, first, end, &batch);

    /* Most triangles of a dense mesh cover no sample: their room goes to the next batch. */
    batch.shapes = vx_resize(run->ctx, batch.shapes, batch.count, sizeof *batch.shapes);
    if (batch.shapes && bin_shapes(run, &batch)) {
        tally_windings(&batch);
        batch.windings = NULL;
        raster->batches[index] = batch;
    }
}

static void fill_band(void *argument, size_t index)
{
    const struct run *run = argument;
    const struct vx_raster *raster = run->raster;
    struct vx_band band = {.top = (int32_t)index * VX_BAND_ROWS,
                           .stride = raster->width + VX_ROW_PADDING};
    band.bottom = VX_MIN(band.top + VX_BAND_ROWS, raster->height) - 1;
    uint32_t rows = band.bottom - band.top + 1;
    band.nearness = vx_alloc_zero(run->ctx, rows * band.stride, sizeof *band.nearness);
    band.colors = vx_alloc(run->ctx, rows * band.stride, sizeof *band.colors);
    if (!band.nearness || !band.colors)
        return;
    vx_pixels_fill(vx_band_samples(&band), run->order->sampling->cleared);
    raster->kernel->fill(raster, &band);
    run->order->finish(run->order->argument, raster, &band);
    vx_free(run->ctx, band.nearness);
    vx_free(run->ctx, band.colors);
}

static struct vx_matrix view_to_samples(const struct vx_frame *frame, struct vx_rect rect,
                                        unsigned factor)
{
    const double unit = 1 << VX_SUBSAMPLE_BITS;
    double half_width = frame->picture.width / 2.0, half_height = frame->picture.height / 2.0;
    struct vx_matrix from_clip = vx_identity;
    from_clip.m[0] = half_width * factor * unit;
    from_clip.m[5] = -half_height * factor * unit;
    from_clip.m[12] = ((half_width - rect.x) * factor - 0.5) * unit;
    from_clip.m[13] = ((half_height - rect.y) * factor - 0.5) * unit;
    struct vx_matrix matrix = vx_matrix_multiply(&from_clip, &frame->camera->projection);

    /* Nearness is 1/w in perspective, which also corrects interpolation; else it is z, above 0. */
    matrix.m[10] = !frame->camera->perspective;
    matrix.m[14] = frame->camera->perspective ? 1 : 1 - frame->camera->far_z;
    return matrix;
}

const uint64_t *vx_number_triangles(const struct vx_stage *stage, struct vx_ctx *ctx,
                                    bool (*takes)(const struct vx_part *part))
{
    size_t count = stage->scene->draws.count;
    uint64_t *starts = vx_alloc_zero(ctx, count + 1, sizeof *starts);
    for (size_t i = 0; starts && i < count; i++) {
        const struct vx_part *part = &stage->parts[i];
        starts[i + 1] = starts[i];
        if (vx_part_is_builtin(part) && takes(part))
            starts[i + 1] +=
                part->geometry.index_count / part->geometry.corners * vx_draw_copies(part->draw);
    }
    return starts;
}

static unsigned nearer_winding(const struct vx_raster *raster)
{
    double nearness[2] = {0}, count[2] = {0};
    for (size_t i = 0; i < raster->batch_count; i++) {
        for (int winding = 0; winding < 2; winding++) {
            nearness[winding] += raster->batches[i].tallies[winding].nearness;
            count[winding] += raster->batches[i].tallies[winding].shapes;
        }
    }
    return nearness[1] * count[0] >= nearness[0] * count[1] && count[1] > 0;
}

static void free_batches(struct vx_ctx *ctx, const struct vx_raster *raster)
{
    for (size_t i = 0; i < raster->batch_count; i++) {
        vx_free(ctx, raster->batches[i].shapes);
        vx_free(ctx, raster->batches[i].paints);
        vx_free(ctx, raster->batches[i].starts);
        vx_free(ctx, raster->batches[i].entries);
    }
    vx_free(ctx, raster->batches);
}

bool vx_rasterise(const struct vx_stage *stage, struct vx_ctx *ctx,
                  const struct vx_raster_order *order)
{
    unsigned factor = order->sampling->factor;
    uint64_t triangles = order->part_starts[stage->scene->draws.count];
    struct vx_raster raster = {
        .kernel = vx_cpu_has_avx2() ? &vx_kernel_avx2 : &vx_kernel_portable,
        .stage = stage,
        .camera = order->frame->camera,
        .to_samples = view_to_samples(order->frame, order->rect, factor),
        .width = (int32_t)(order->rect.width * factor),
        .height = (int32_t)(order->rect.height * factor),
        .band_count = (order->rect.height * factor + VX_BAND_ROWS - 1) / VX_BAND_ROWS,
        .part_starts = order->part_starts,
        .point_radius = (int32_t)ceil(order->point_size * factor * (1 << VX_SUBSAMPLE_BITS) / 2),
        .numbers_shapes = order->numbers_shapes,
        .batch_count = (triangles + VX_BATCH_TRIANGLES - 1) / VX_BATCH_TRIANGLES};
    for (size_t i = 0;
         !raster.numbers_shapes && !raster.point_radius && i < stage->scene->draws.count; i++)
        raster.has_paint |= stage->parts[i].look.normals != VX_NORMALS_FLAT ||
                            vx_draw_attribute(stage->parts[i].draw, VX_COLOR);
    raster.batches = vx_alloc_zero(ctx, raster.batch_count, sizeof *raster.batches);
    if (!raster.batches)
        return false;

    struct run run = {&raster, ctx, order};
    vx_parallel_for(raster.batch_count, project_batch, &run);
    if (ctx->error.code != VX_OK)
        return false;
    raster.front_winding = nearer_winding(&raster);
    vx_parallel_for(raster.band_count, fill_band, &run);
    free_batches(ctx, &raster);
    return ctx->error.code == VX_OK;
}

bool vx_can_rasterise(const struct vx_stage *stage, const struct vx_options *options)
{
    return stage->renderer->device.software && !stage->renderer->plain_paths &&
           !stage->has_client_shaders && options->camera == VX_CAMERA_FIT &&
           !vx_option_given(options, VX_OPT_EYE) &&
           stage->triangles + stage->points <= MOST_TRIANGLES;
}

bool vx_part_is_solid(const struct vx_part *part)
{
    const struct vx_look *look = &part->look;
    return !look->masked && !look->sorted && part->draw->blend == VX_BLEND_NONE &&
           part->draw->depth_test != VX_DEPTH_OFF && !vx_draw_is_posed_by_vertex(part->draw);
}
