/* How the built-in shader draws one part, from its material and the request's options. */
#pragma once

#include "proto/scene/scene.h"

struct vx_stage;
struct vx_stage_image;
struct vx_part;

enum vx_lighting {
    VX_LIGHT_NONE,
    VX_LIGHT_STUDIO,
    VX_LIGHT_PHYSICAL,
    VX_LIGHT_NORMALS,
    VX_LIGHT_DEPTH,
    VX_LIGHT_FADED, /* darker with distance: for bare points, and the lines of a model */
    VX_LIGHT_INK,   /* edges, in contrast to the surface */
};

enum vx_normals {
    VX_NORMALS_FLAT,
    VX_NORMALS_GIVEN,
    VX_NORMALS_CREASED, /* made here: smooth except across sharp edges */
    VX_NORMALS_SMOOTH,
};

struct vx_look {
    enum vx_lighting lighting;
    enum vx_normals normals;
    unsigned maps; /* bit n is enum vx_slot n */
    bool posed, points, round, masked;

    float color[4]; /* linear for physical lighting, else sRGB */
    /* Once vertex colours and the texture have multiplied `color`, black gains `lift` and white
     * loses `dimming`, each fading out towards the middle tones. */
    float lift, dimming;
    bool keeps_alpha;
    bool translucent; /* keeps an alpha that may be below 1 */
    bool clamps_map;  /* a scene's texture, which repeats only if its coordinates ask for that */
    bool sorted;      /* transparent in a model: drawn last, from far to near */
    const struct vx_material *material; /* never NULL */
};

static inline bool vx_normals_are_made(enum vx_normals normals)
{
    return normals == VX_NORMALS_CREASED || normals == VX_NORMALS_SMOOTH;
}

/* Takes options whose camera is decided. Maps that `tried` could
 * not decode are left out; NULL counts on all of them. */
struct vx_look vx_look_of(const struct vx_stage *stage, const struct vx_part *part,
                          const struct vx_options *options, const struct vx_stage_image *tried);
