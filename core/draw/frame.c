#include "core/draw/frame.h"

#include "core/image/resolve.h"

#include <math.h>

/* llvmpipe sets up a multisampled triangle several times as slowly as a plain one, but shades it
 * once a pixel where 2×2 sampling shades four times. Costly shading wins above this many pixels to
 * a triangle. */
enum { PIXELS_FOR_MULTISAMPLING = 8 };

enum { LARGEST_POINT = 255 }; /* of llvmpipe, in samples */

void vx_color_bytes(const float color[4], bool premultiplied, uint8_t out[4])
{
    for (int channel = 0; channel < 4; channel++) {
        float weight = premultiplied && channel < 3 ? color[3] : 1;
        out[channel] = (uint8_t)lrintf(color[channel] * weight * 255);
    }
}

static bool can_sample_twice(const struct vx_stage *stage, const struct vx_options *options)
{
    /* A client's shader must see the picture's own gl_FragCoord and point sizes. */
    return !stage->has_client_shaders && 2 * options->point_size <= LARGEST_POINT &&
           2 * VX_MAX(options->width, options->height) <= stage->renderer->device.max_target_side;
}

struct vx_sampling vx_frame_sampling(const struct vx_stage *stage, const struct vx_options *options)
{
    bool blends = false, costly = false;
    bool translucent = options->background[3] > 0 && options->background[3] < 1;
    for (size_t i = 0; i < stage->scene->draws.count; i++) {
        const struct vx_look *look = &stage->parts[i].look;
        blends |= look->sorted || stage->parts[i].draw->blend != VX_BLEND_NONE;
        costly |= look->lighting == VX_LIGHT_PHYSICAL || look->maps;
        translucent |= look->translucent;
    }
    struct vx_sampling sampling = {.factor = 1, .premultiplied = blends};
    if (options->antialias) {
        /* Multisampling has to premultiply, which in 8 bits changes a translucent colour. */
        bool keeps_straight = translucent && !blends && can_sample_twice(stage, options);
        bool sparse = stage->triangles * PIXELS_FOR_MULTISAMPLING <
                      (uint64_t)options->width * options->height;
        sampling.premultiplied = !keeps_straight;
        sampling.multisampled =
            !keeps_straight &&
            (!can_sample_twice(stage, options) || !stage->renderer->device.software ||
             options->camera == VX_CAMERA_CLIP || (costly && sparse));
        sampling.factor = sampling.multisampled ? 1 : 2;
    }
    vx_color_bytes(options->background, sampling.premultiplied, sampling.cleared);
    return sampling;
}

double vx_frame_point_size(const struct vx_stage *stage, const struct vx_options *options)
{
    if (options->point_size > 0)
        return options->point_size;
    if (options->camera == VX_CAMERA_CLIP)
        return 1;
    /* Wide enough for a scan to close into a surface, and for a few points to be seen. */
    double side = VX_MIN(options->width, options->height);
    double spacing = side / sqrt((double)stage->points + 1);
    return fmax(fmin(1.2 * spacing, side / 80 + spacing / 40), 2);
}

double vx_frame_line_width(const struct vx_options *options)
{
    if (options->camera == VX_CAMERA_CLIP)
        return 1;
    return fmax(1, VX_MIN(options->width, options->height) / 400.0);
}

static uint32_t clamp_pixel(double position, uint32_t size)
{
    return position > 0 ? (uint32_t)fmin(position, size) : 0;
}

static struct vx_rect covered_rect(const struct vx_stage *stage, const struct vx_frame *frame)
{
    uint32_t width = frame->picture.width, height = frame->picture.height;
    const struct vx_camera *camera = frame->camera;
    if (!camera->sees_all || stage->has_client_shaders || stage->renderer->plain_paths)
        return (struct vx_rect){0, 0, width, height};
    double reach = 1 + vx_frame_line_width(frame->options) +
                   (stage->points ? vx_frame_point_size(stage, frame->options) / 2 : 0);
    uint32_t left = clamp_pixel((1 + camera->covered[0][0]) / 2 * width - reach, width - 1);
    uint32_t top = clamp_pixel((1 - camera->covered[1][1]) / 2 * height - reach, height - 1);
    uint32_t right = clamp_pixel((1 + camera->covered[1][0]) / 2 * width + reach + 1, width);
    uint32_t bottom = clamp_pixel((1 - camera->covered[0][1]) / 2 * height + reach + 1, height);
    return (struct vx_rect){left, top, VX_MAX(right, left + 1) - left,
                            VX_MAX(bottom, top + 1) - top};
}

struct vx_rect vx_frame_fill_border(const struct vx_stage *stage, const struct vx_frame *frame,
                                    const struct vx_sampling *sampling)
{
    uint8_t sample[4], background[4];
    memcpy(sample, sampling->cleared, sizeof sample);
    vx_resolve((struct vx_pixels){sample, 1, 1, 4}, 1, sampling->premultiplied, sampling->cleared,
               (struct vx_pixels){background, 1, 1, 4});

    struct vx_pixels picture = frame->picture;
    struct vx_rect inner = covered_rect(stage, frame);
    uint32_t right = inner.x + inner.width, bottom = inner.y + inner.height;
    const struct vx_rect borders[] = {{0, 0, picture.width, inner.y},
                                      {0, inner.y, inner.x, inner.height},
                                      {right, inner.y, picture.width - right, inner.height},
                                      {0, bottom, picture.width, picture.height - bottom}};
    for (size_t i = 0; i < VX_COUNT(borders); i++)
        if (borders[i].width && borders[i].height)
            vx_pixels_fill(vx_pixels_crop(picture, borders[i]), background);
    return inner;
}
