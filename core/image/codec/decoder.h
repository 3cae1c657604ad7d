/* One decoder a format. Each reads the file's header, calls vx_decoding_admit, then starts the
 * shrinker and pushes every row into it. */
#pragma once

#include "core/image/codec/shrinker.h"

struct vx_decoding {
    struct vx_ctx *ctx;
    struct vx_bytes file;
    uint32_t wanted_side;
    unsigned halvings; /* from the file's size to the wanted one; set on admission */
    uint64_t spent;    /* likewise set then */
    struct vx_shrinker shrinker;
    const char *problem;
};

/* False is either a `problem` with the file or, without one, a failure of the job. */
typedef bool vx_decoder(struct vx_decoding *decoding);

vx_decoder vx_decode_png, vx_decode_jpeg, vx_decode_webp, vx_decode_bmp, vx_decode_tga,
    vx_decode_gif;

bool vx_is_tga(struct vx_bytes file);

/* Holds the declared size to the limits. */
bool vx_decoding_admit(struct vx_decoding *decoding, uint32_t width, uint32_t height);

static inline bool vx_decoding_problem(struct vx_decoding *decoding, const char *problem)
{
    decoding->problem = problem;
    return false;
}
