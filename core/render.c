/* One request: from a stage and options to the bytes of the answer. */
#include "core/renderer.h"

#include "core/image/encode.h"
#include "core/picture/picture.h"
#include "proto/base/clock.h"

static enum vx_camera_mode natural_camera(const struct vx_stage *stage)
{
    const struct vx_scene *scene = stage->scene;
    if (stage->has_client_shaders)
        return VX_CAMERA_CLIP;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct vx_attribute *position =
            vx_draw_attribute(&scene->draws.items[i], VX_POSITION);
        if (position && position->format.count > 2)
            return VX_CAMERA_FIT;
    }
    return VX_CAMERA_CLIP;
}

static bool render_buffer(struct vx_stage *stage, struct vx_ctx *ctx, const char *name,
                          struct vx_rendering *out)
{
    uint32_t index = vx_scene_find_buffer(stage->scene, name);
    if (index == VX_NONE)
        return vx_fail_at(ctx, VX_E_BAD_VALUE, "/output",
                          "output names the buffer \"%.64s\", which the scene does not have; "
                          "declare it under \"buffers\"",
                          name);
    double started = vx_now_ms();
    GLuint buffer = vx_picture_run_captures(stage, ctx) ? vx_stage_buffer(stage, ctx, index) : 0;
    if (!buffer)
        return false;
    out->bytes.size = stage->scene->buffers.items[index].size;
    out->bytes.data = vx_buffer_read(ctx, buffer, 0, out->bytes.size);
    out->media_type = "application/octet-stream";
    out->draw_ms = vx_now_ms() - started;
    return out->bytes.data != NULL;
}

static bool render_picture(struct vx_stage *stage, struct vx_ctx *ctx,
                           const struct vx_options *asked, struct vx_rendering *out)
{
    struct vx_options options = *asked;
    if (options.camera == VX_CAMERA_AUTO)
        options.camera = natural_camera(stage);
    if (options.up == VX_UP_AUTO)
        options.up = stage->scene->up == VX_UP_AUTO ? VX_UP_Y : stage->scene->up;

    double started = vx_now_ms();
    struct vx_picture picture;
    if (!vx_picture_draw(stage, ctx, &options, &picture))
        return false;
    double drawn = vx_now_ms();
    if (!vx_encode(ctx, picture.pages, picture.page_count, &options, &out->bytes))
        return false;
    out->media_type = vx_picture_media_type(options.format);
    out->upload_ms = stage->changed ? picture.preparing_ms : 0;
    out->draw_ms = drawn - started - out->upload_ms;
    out->encode_ms = vx_now_ms() - drawn;
    return true;
}

bool vx_render(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_options *options,
               struct vx_rendering *out)
{
    *out = (struct vx_rendering){0};
    stage->changed = false;
    bool rendered = options->output ? render_buffer(stage, ctx, options->output, out)
                                    : render_picture(stage, ctx, options, out);
    out->uploaded = stage->changed;
    /* An error left behind by a failed job must not be blamed on the next. */
    return vx_device_check(ctx) && rendered;
}
