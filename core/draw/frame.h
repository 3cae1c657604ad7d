/* One picture of a prepared stage from one camera. */
#pragma once

#include "core/image/pixels.h"
#include "core/view/camera.h"

struct vx_frame {
    const struct vx_options *options; /* with the camera and `up` decided */
    const struct vx_camera *camera;
    struct vx_pixels picture; /* receives straight alpha */
};

/* How a frame's samples lie in the framebuffer. */
struct vx_sampling {
    unsigned factor; /* samples along each side of a pixel: 1 or 2 */
    bool multisampled;
    /* Multisampling and blending need premultiplied colours, and averaging is quicker with them.
     * Otherwise colours are stored exactly as written. */
    bool premultiplied;
    uint8_t cleared[4];
};

void vx_color_bytes(const float color[4], bool premultiplied, uint8_t out[4]);

struct vx_sampling vx_frame_sampling(const struct vx_stage *stage,
                                     const struct vx_options *options);

/* Fills the picture with the background except for the part that can have been drawn on, which it
 * returns. */
struct vx_rect vx_frame_fill_border(const struct vx_stage *stage, const struct vx_frame *frame,
                                    const struct vx_sampling *sampling);

/* In pixels. */
double vx_frame_point_size(const struct vx_stage *stage, const struct vx_options *options);
double vx_frame_line_width(const struct vx_options *options);
