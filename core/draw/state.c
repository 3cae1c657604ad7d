#include "core/draw/state.h"

#include "core/stage/prepare.h"

#include <math.h>

/* Shaders write straight alpha. Where the framebuffer is premultiplied, blending multiplies, even
 * for a draw that replaces what is there. */
static void set_blending(enum vx_blend blend, bool multiplies)
{
    static const GLenum kept[] = {[VX_BLEND_NONE] = GL_ZERO,
                                  [VX_BLEND_ALPHA] = GL_ONE_MINUS_SRC_ALPHA,
                                  [VX_BLEND_ADD] = GL_ONE};
    vx_gl_set(GL_BLEND, blend != VX_BLEND_NONE || multiplies);
    glBlendFuncSeparate(GL_SRC_ALPHA, kept[blend], GL_ONE, kept[blend]);
}

void vx_set_draw_state(const struct vx_painter *painter, const struct vx_part *part,
                       bool writes_alpha)
{
    const struct vx_draw *draw = part->draw;
    const struct vx_options *options = painter->frame->options;
    set_blending(part->look.sorted ? VX_BLEND_ALPHA : draw->blend,
                 writes_alpha && painter->sampling.premultiplied);

    vx_gl_set(GL_DEPTH_TEST, draw->depth_test == VX_DEPTH_BY_CAMERA
                                 ? options->camera == VX_CAMERA_FIT
                                 : draw->depth_test == VX_DEPTH_ON);
    /* A client's shader gets WebGL's default; otherwise a later draw shows on an earlier one. */
    glDepthFunc(draw->shader ? GL_LESS : GL_LEQUAL);
    glDepthMask(!part->look.sorted);

    vx_gl_set(GL_CULL_FACE, draw->cull != VX_CULL_NONE);
    glCullFace(draw->cull == VX_CULL_FRONT ? GL_FRONT : GL_BACK);
    glFrontFace(draw->clockwise ? GL_CW : GL_CCW);

    /* Faces step back by more than half a line's width, so that their edges stay whole. */
    float line_width = roundf((float)vx_frame_line_width(options) * painter->sampling.factor);
    glLineWidth(line_width);
    vx_gl_set(GL_POLYGON_OFFSET_FILL, vx_part_shows_edges(part, options));
    glPolygonOffset(line_width / 2 + 0.5f, 4);
}
