/* glTF's metallic-roughness material, which every format's materials are mapped to. */
#pragma once

#include "proto/base/bytes.h"

/* Still encoded: the renderer decodes at the size that it needs, and warns if it cannot. */
struct vx_image {
    const char *name; /* for messages; may be NULL */
    struct vx_bytes bytes;
};

enum vx_wrap { VX_WRAP_REPEAT, VX_WRAP_CLAMP, VX_WRAP_MIRROR };

enum vx_slot {
    VX_SLOT_COLOR,
    VX_SLOT_METALLIC_ROUGHNESS,
    VX_SLOT_NORMAL,
    VX_SLOT_OCCLUSION,
    VX_SLOT_EMISSIVE,
    VX_SLOT_OPACITY, /* not glTF's: the picture's alpha if it has any, else its green */
    VX_SLOT_COUNT
};

/* The picture's first row is v = 0, as in glTF. Formats whose v runs upwards say so in
 * `transform`, with VX_UV_FLIPPED. */
struct vx_texture {
    uint32_t image;  /* in the scene's images, or VX_NONE */
    uint32_t uv_set; /* 0 or 1 */
    enum vx_wrap wrap[2];
    bool nearest;       /* when magnified */
    float transform[6]; /* u' = [0]u + [2]v + [4], v' = [1]u + [3]v + [5] */
};

#define VX_UV_FLIPPED ((const float[6]){1, 0, 0, -1, 0, 1})

enum vx_alpha_mode {
    VX_ALPHA_OPAQUE,
    VX_ALPHA_MASK,
    VX_ALPHA_BLEND, /* blended, and drawn last from far to near */
    VX_ALPHA_GIVEN, /* wire scenes: the draw's `blend` and its order decide */
};

struct vx_material {
    /* False for geometry with no colour of its own: it takes the `color` option unless it has
     * vertex colours or a colour texture. */
    bool has_color;
    float color[4]; /* linear; multiplies vertex colours and the colour texture */
    /* False where the format only has a colour, which gets the cheap studio shader. */
    bool physical;
    float metallic, roughness;
    float emissive[3]; /* linear, with its strength */
    float normal_scale, occlusion_strength;
    float transmission; /* drawn as transparency, tinted by `color` */
    enum vx_alpha_mode alpha_mode;
    float alpha_cutoff;
    bool unlit;
    struct vx_texture textures[VX_SLOT_COUNT];
};

/* Opaque, white, dielectric, no textures (each with the identity transform), no colour. */
struct vx_material vx_material_default(void);

/* Sets the alpha mode for the opacity map, if there is one. A colour map that is named as the
 * opacity map too cuts the surface out by its own alpha. */
void vx_material_apply_opacity_map(struct vx_material *material);
