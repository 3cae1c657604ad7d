#include "core/raster/raster.h"

#include "core/draw/shaders.h"
#include "core/image/resolve.h"
#include "core/raster/kernel.h"
#include "core/stage/prepare.h"
#include "proto/base/cpu.h"
#include "proto/base/parallel.h"

#include <stdatomic.h>

enum {
    /* A client's own few vertices are quick enough in GL, and get exactly what GL makes of them. */
    LEAST_TRIANGLES_OF_A_SCENE = 4096,
    /* Shapes are all held at once, where GL streams them. */
    MOST_TRIANGLES = 16 << 20,
};

static bool part_suits(const struct vx_part *part)
{
    const struct vx_draw *draw = part->draw;
    const struct vx_look *look = &part->look;
    return vx_topology_corners(draw->topology) == 3 && look->lighting == VX_LIGHT_STUDIO &&
           !look->maps && !look->masked && !look->keeps_alpha && draw->depth_test != VX_DEPTH_OFF &&
           !vx_draw_is_posed_by_vertex(draw) &&
           !(draw->linear_colors && vx_draw_attribute(draw, VX_COLOR)) &&
           (look->normals != VX_NORMALS_GIVEN ||
            vx_attribute_varies_by_vertex(vx_draw_attribute(draw, VX_NORMAL)));
}

bool vx_raster_suits(const struct vx_stage *stage, const struct vx_options *options)
{
    uint64_t triangles = vx_stage_count(stage, 3);
    if (!stage->renderer->device.software || stage->renderer->plain_paths ||
        stage->has_client_shaders || options->camera != VX_CAMERA_FIT ||
        vx_option_given(options, VX_OPT_EYE) || options->edges != VX_EDGES_NONE ||
        triangles > MOST_TRIANGLES ||
        triangles < (stage->scene->is_model ? 1 : LEAST_TRIANGLES_OF_A_SCENE))
        return false;
    for (size_t i = 0; i < stage->scene->draws.count; i++)
        if (vx_part_is_builtin(&stage->parts[i]) && !part_suits(&stage->parts[i]))
            return false;
    return true;
}

struct job {
    struct vx_raster raster;
    const struct vx_kernel *kernel;
    struct vx_ctx *ctx;
    struct vx_sampling sampling;
    struct vx_pixels destination;
    atomic_bool anything_drawn;
};

/* A counting sort, in which a shape enters every band that it touches. */
static bool bin_shapes(const struct job *job, struct vx_batch *batch)
{
    size_t count = batch->count, bins = 2 * job->raster.band_count;
    uint32_t *starts = batch->starts = vx_alloc_zero(job->ctx, bins + 1, sizeof *starts);
    if (!starts)
        return false;
    for (size_t i = 0; i < count; i++)
        for (int band = batch->shapes[i].top >> VX_BAND_BITS;
             band <= batch->shapes[i].bottom >> VX_BAND_BITS; band++)
            starts[2 * band + batch->windings[i]]++;
    for (size_t bin = 0; bin < bins; bin++)
        starts[bin + 1] += starts[bin];
    batch->entries = vx_alloc(job->ctx, starts[bins], sizeof *batch->entries);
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
    const struct job *job = argument;
    const struct vx_raster *raster = &job->raster;
    uint64_t first = (uint64_t)index * VX_BATCH_TRIANGLES;
    uint64_t end =
        VX_MIN(first + VX_BATCH_TRIANGLES, raster->part_starts[raster->stage->scene->draws.count]);
    uint8_t windings[VX_BATCH_TRIANGLES];
    struct vx_batch batch = {
        .shapes = vx_alloc(job->ctx, end - first, sizeof *batch.shapes),
        .paints = raster->has_paint ? vx_alloc(job->ctx, end - first, sizeof *batch.paints) : NULL,
        .windings = windings};
    if (!batch.shapes || (raster->has_paint && !batch.paints))
        return;
    job->kernel->project(raster, first, end, &batch);

    /* Most triangles of a dense mesh cover no sample: their room goes to the next batch. */
    batch.shapes = vx_resize(job->ctx, batch.shapes, batch.count, sizeof *batch.shapes);
    if (batch.shapes && bin_shapes(job, &batch)) {
        tally_windings(&batch);
        batch.windings = NULL;
        raster->batches[index] = batch;
    }
}

static void fill_band(void *argument, size_t index)
{
    struct job *job = argument;
    const struct vx_raster *raster = &job->raster;
    struct vx_band band = {.top = (int32_t)index * VX_BAND_ROWS,
                           .stride = raster->width + VX_ROW_PADDING};
    band.bottom = VX_MIN(band.top + VX_BAND_ROWS, raster->height) - 1;
    uint32_t rows = band.bottom - band.top + 1;
    band.nearness = vx_alloc_zero(job->ctx, rows * band.stride, sizeof *band.nearness);
    band.colors = vx_alloc(job->ctx, rows * band.stride, sizeof *band.colors);
    if (!band.nearness || !band.colors)
        return;
    const struct vx_sampling *sampling = &job->sampling;
    struct vx_pixels samples = {(uint8_t *)band.colors, band.stride, rows, band.stride * 4};
    vx_pixels_fill(samples, sampling->cleared);

    job->kernel->fill(raster, &band);

    struct vx_rect rect = {0, band.top / sampling->factor, job->destination.width,
                           rows / sampling->factor};
    if (vx_resolve(samples, sampling->factor, sampling->premultiplied, sampling->cleared,
                   vx_pixels_crop(job->destination, rect)))
        job->anything_drawn = true;
    vx_free(job->ctx, band.nearness);
    vx_free(job->ctx, band.colors);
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

static bool number_triangles(struct vx_ctx *ctx, struct vx_raster *raster)
{
    size_t count = raster->stage->scene->draws.count;
    uint64_t *starts = vx_alloc_zero(ctx, count + 1, sizeof *starts);
    if (!starts)
        return false;
    for (size_t i = 0; i < count; i++) {
        const struct vx_part *part = &raster->stage->parts[i];
        starts[i + 1] = starts[i] + part->geometry.index_count / 3 * vx_draw_copies(part->draw);
        raster->has_paint |=
            part->look.normals != VX_NORMALS_FLAT || vx_draw_attribute(part->draw, VX_COLOR);
    }
    raster->part_starts = starts;
    raster->batch_count = (starts[count] + VX_BATCH_TRIANGLES - 1) / VX_BATCH_TRIANGLES;
    raster->batches = vx_alloc_zero(ctx, raster->batch_count, sizeof *raster->batches);
    return raster->batches != NULL;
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
    vx_free(ctx, raster->part_starts);
}

bool vx_raster_draw(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_frame *frame,
                    bool *anything_drawn)
{
    struct job job = {.kernel = vx_cpu_has_avx2() ? &vx_kernel_avx2 : &vx_kernel_portable,
                      .ctx = ctx,
                      .sampling = vx_frame_sampling(stage, frame->options)};
    unsigned factor = job.sampling.factor = frame->options->antialias ? 2 : 1;
    struct vx_rect rect = vx_frame_fill_border(stage, frame, &job.sampling);
    job.destination = vx_pixels_crop(frame->picture, rect);

    struct vx_raster *raster = &job.raster;
    *raster =
        (struct vx_raster){.stage = stage,
                           .camera = frame->camera,
                           .to_samples = view_to_samples(frame, rect, factor),
                           .width = (int32_t)(rect.width * factor),
                           .height = (int32_t)(rect.height * factor),
                           .band_count = (rect.height * factor + VX_BAND_ROWS - 1) / VX_BAND_ROWS};
    if (!vx_draw_studio_table(stage->renderer, ctx) || !number_triangles(ctx, raster))
        return false;
    vx_parallel_for(raster->batch_count, project_batch, &job);
    if (ctx->error.code != VX_OK)
        return false;
    raster->front_winding = nearer_winding(raster);
    vx_parallel_for(raster->band_count, fill_band, &job);
    free_batches(ctx, raster);
    *anything_drawn |= job.anything_drawn;
    return ctx->error.code == VX_OK;
}
