#include "core/picture/picture.h"

#include "core/image/decode.h"
#include "core/image/dimensions.h"
#include "core/image/resolve.h"
#include "core/picture/frames.h"
#include "core/picture/shadow.h"
#include "core/stage/prepare.h"
#include "proto/base/clock.h"
#include "proto/base/parallel.h"

#include <math.h>

/* One request's frames while they are being made. */
struct shoot {
    struct vx_stage *stage;
    struct vx_ctx *ctx;
    const struct vx_options *options;
    struct vx_options drawn_with; /* a shadow needs the model alone, on no background */
    struct vx_subject subject;
    const struct vx_shadow *shadow;
    struct vx_camera *cameras;
    struct vx_frame *frames;
    size_t count;
};

static void fill_with_background(struct vx_pixels pixels, const struct vx_options *options)
{
    uint8_t color[4];
    vx_color_bytes(options->background, false, color);
    vx_pixels_fill(pixels, color);
}

/* Each frame of a turntable is a page; the views of a sheet are tiles of one. */
static bool lay_out(struct shoot *shoot, struct vx_picture *picture)
{
    struct vx_ctx *ctx = shoot->ctx;
    const struct vx_options *options = shoot->options;
    uint32_t tiles = VX_MAX(options->views.count, 1), columns = options->columns;
    uint32_t width = options->width * columns;
    uint32_t height = options->height * ((tiles + columns - 1) / columns);
    picture->page_count = VX_MAX(options->turntable, 1);
    shoot->count = picture->page_count * tiles;

    picture->pages = vx_alloc(ctx, picture->page_count, sizeof *picture->pages);
    shoot->frames = vx_alloc(ctx, shoot->count, sizeof *shoot->frames);
    shoot->cameras = vx_alloc(ctx, shoot->count, sizeof *shoot->cameras);
    if (!picture->pages || !shoot->frames || !shoot->cameras)
        return false;
    for (size_t page = 0; page < picture->page_count; page++) {
        struct vx_pixels pixels = {vx_alloc(ctx, (uint64_t)width * height, 4), width, height,
                                   (ptrdiff_t)width * 4};
        if (!pixels.rgba)
            return false;
        if (tiles % columns)
            fill_with_background(pixels, options);
        picture->pages[page] = pixels;
        for (uint32_t tile = 0; tile < tiles; tile++) {
            struct vx_rect rect = {tile % columns * options->width,
                                   tile / columns * options->height, options->width,
                                   options->height};
            size_t index = page * tiles + tile;
            shoot->frames[index] = (struct vx_frame){&shoot->drawn_with, &shoot->cameras[index],
                                                     vx_pixels_crop(pixels, rect)};
        }
    }
    return true;
}

static bool show_preview(const struct shoot *shoot)
{
    struct vx_decoded preview;
    if (!vx_decode(shoot->ctx, shoot->stage->scene->preview, 0, &preview))
        return false;
    if (preview.problem)
        return vx_fail(shoot->ctx, VX_E_NO_GEOMETRY,
                       "the file has no mesh, and its preview cannot be decoded: %s",
                       preview.problem);
    for (size_t i = 0; i < shoot->count; i++) {
        fill_with_background(shoot->frames[i].picture, shoot->options);
        if (!vx_pixels_fit(shoot->ctx, preview.pixels, shoot->frames[i].picture))
            return false;
    }
    return true;
}

/* The same for every angle, so that a stage's textures serve all views of one size. */
static double pixels_per_unit(const struct shoot *shoot)
{
    const struct vx_options *options = shoot->options;
    if (options->camera == VX_CAMERA_CLIP || vx_option_given(options, VX_OPT_EYE))
        return 0;
    double longest = shoot->subject.radius;
    for (int axis = 0; axis < 3; axis++)
        longest = fmax(longest, shoot->subject.high[axis] - shoot->subject.low[axis]);
    return VX_MAX(options->width, options->height) * (1 - 2 * options->margin) / longest;
}

static bool check_transforms(const struct vx_scene *scene, struct vx_ctx *ctx)
{
    for (size_t i = 0; !scene->is_model && i < scene->draws.count; i++) {
        const struct vx_draw *draw = &scene->draws.items[i];
        const double *m = vx_draw_placement(draw, 0)->m;
        if (!draw->shader && fabs(m[3]) + fabs(m[7]) + fabs(m[11]) + fabs(m[15] - 1) > 1e-6)
            return vx_fail_at(
                ctx, VX_E_BAD_LAYOUT, draw->pointer,
                "camera=fit needs a transform whose last row is 0, 0, 0, 1; write it "
                "column by column, or if it is a projection, set \"camera\": \"clip\" "
                "and \"depthTest\": true");
    }
    return true;
}

static bool find_subject(struct shoot *shoot)
{
    struct vx_stage *stage = shoot->stage;
    if (!check_transforms(stage->scene, shoot->ctx))
        return false;
    if (stage->has_captures &&
        !(vx_picture_run_captures(stage, shoot->ctx) && vx_stage_settle(stage, shoot->ctx)))
        return false;
    if (!vx_stage_prepare_geometry(stage, shoot->ctx))
        return false;
    shoot->subject = vx_subject_of(stage);
    return true;
}

static bool frame_subject(struct shoot *shoot)
{
    const struct vx_options *options = shoot->options;
    struct vx_subject *subject = &shoot->subject;
    if (options->shadow) {
        shoot->shadow =
            vx_shadow_cast(shoot->stage, shoot->ctx, options, pixels_per_unit(shoot), subject);
        if (!shoot->shadow)
            return false;
        memset(shoot->drawn_with.background, 0, sizeof options->background);
    }
    double padding = shoot->stage->points ? vx_frame_point_size(shoot->stage, options) / 2 : 0;
    if (options->dimensions) {
        padding = fmax(padding, vx_dimensions_room(options->width, options->height) -
                                    options->margin * VX_MIN(options->width, options->height));
        for (unsigned corner = 0; corner < 8; corner++)
            if (!vx_list_push(shoot->ctx, &subject->extras, vx_subject_corner(subject, corner)))
                return false;
    }
    if (options->views.count && vx_option_given(options, VX_OPT_EYE))
        vx_warn(shoot->ctx, VX_W_UNSUPPORTED_FEATURE, "with eye, every tile of views is the same");
    for (size_t i = 0; i < options->views.count; i++)
        vx_camera_fit(subject, options, vx_camera_angles(options, options->views.items[i]), padding,
                      1, &shoot->cameras[i]);
    if (!options->views.count)
        vx_camera_fit(subject, options, vx_camera_angles(options, VX_VIEW_NONE), padding,
                      shoot->count, shoot->cameras);
    return true;
}

static void use_clip_camera(const struct shoot *shoot)
{
    const struct vx_options *options = shoot->options;
    bool aimed = options->view != VX_VIEW_NONE || options->views.count;
    static const enum vx_option aims[] = {VX_OPT_AZIMUTH, VX_OPT_ELEVATION, VX_OPT_EYE,
                                          VX_OPT_TARGET};
    for (size_t i = 0; i < VX_COUNT(aims); i++)
        aimed |= vx_option_given(options, aims[i]);
    if (aimed || options->turntable || options->shadow || options->dimensions)
        vx_warn(shoot->ctx, VX_W_UNSUPPORTED_FEATURE,
                "angles, views, turntable, shadow and dimensions need camera=fit");
    for (size_t i = 0; i < shoot->count; i++)
        shoot->cameras[i] = vx_camera_clip();
}

static void draw_dimensions(const struct shoot *shoot, const struct vx_frame *frame)
{
    const struct vx_subject *subject = &shoot->subject;
    struct vx_box_on_picture box = {.unit = shoot->stage->scene->unit};
    for (int axis = 0; axis < 3; axis++)
        box.size[axis] = subject->high[axis] - subject->low[axis];
    for (unsigned corner = 0; corner < 8; corner++)
        if (!vx_camera_project(frame->camera, frame->options, vx_subject_corner(subject, corner).at,
                               box.corners[corner]))
            return;
    vx_dimensions_draw(shoot->ctx, &box, frame->picture);
}

static void finish_frame(void *argument, size_t index)
{
    const struct shoot *shoot = argument;
    if (shoot->shadow)
        vx_shadow_lay_under(shoot->shadow, &shoot->frames[index], shoot->options->background);
    if (shoot->options->dimensions)
        draw_dimensions(shoot, &shoot->frames[index]);
}

bool vx_picture_draw(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_options *options,
                     struct vx_picture *out)
{
    struct shoot shoot = {.stage = stage, .ctx = ctx, .options = options, .drawn_with = *options};
    *out = (struct vx_picture){0};
    if (!lay_out(&shoot, out))
        return false;
    if (!stage->scene->draws.count && stage->scene->preview.size)
        return show_preview(&shoot);

    bool fits = options->camera == VX_CAMERA_FIT;
    double started = vx_now_ms();
    if (fits && !find_subject(&shoot))
        return false;
    out->preparing_ms = vx_now_ms() - started;
    if (!fits)
        use_clip_camera(&shoot);
    else if (!frame_subject(&shoot))
        return false;

    started = vx_now_ms();
    if (!vx_frames_prepare(stage, ctx, &shoot.drawn_with, pixels_per_unit(&shoot)))
        return false;
    out->preparing_ms += vx_now_ms() - started;

    bool anything_drawn;
    if (!vx_frames_draw(stage, ctx, shoot.frames, shoot.count, &anything_drawn))
        return false;
    if (!anything_drawn)
        vx_warn(ctx, VX_W_EMPTY_IMAGE, "%s",
                fits ? "nothing was drawn; check the counts, cullMode, and eye and target"
                     : "nothing was drawn; clip space runs from -1 to 1, or use camera=fit");
    if (fits)
        vx_parallel_for(shoot.count, finish_frame, &shoot);
    return ctx->error.code == VX_OK;
}

bool vx_picture_run_captures(struct vx_stage *stage, struct vx_ctx *ctx)
{
    const struct vx_options options = {.width = 1, .height = 1, .camera = VX_CAMERA_CLIP};
    const struct vx_camera camera = vx_camera_clip();
    uint8_t pixel[4];
    bool anything_drawn;
    return vx_frames_prepare(stage, ctx, &options, 0) &&
           vx_frames_draw(stage, ctx, &(struct vx_frame){&options, &camera, {pixel, 1, 1, 4}}, 1,
                          &anything_drawn);
}
