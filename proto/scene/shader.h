/* The part of a draw that brings its own GLSL. Owned as the scene is. */
#pragma once

#include "proto/scene/buffer.h"
#include "proto/scene/material.h"

struct vx_uniform {
    const char *name;
    const double *values; /* true and false are 1 and 0 */
    size_t count;
};

struct vx_uniform_block {
    const char *name;
    struct vx_range data; /* at any offset */
};

enum vx_dimension { VX_TEXTURE_2D, VX_TEXTURE_2D_ARRAY, VX_TEXTURE_3D, VX_TEXTURE_CUBE };

/* WebGPU's name, bytes a texel, then GL's internal format, format and type without their prefix.
 * bgra8unorm is stored as RGBA and swizzled. */
#define VX_TEXEL_FORMATS(X)                                    \
    X("rgba8unorm", 4, RGBA8, RGBA, UNSIGNED_BYTE)             \
    X("rgba8unorm-srgb", 4, SRGB8_ALPHA8, RGBA, UNSIGNED_BYTE) \
    X("bgra8unorm", 4, RGBA8, RGBA, UNSIGNED_BYTE)             \
    X("rgb8unorm", 3, RGB8, RGB, UNSIGNED_BYTE)                \
    X("rg8unorm", 2, RG8, RG, UNSIGNED_BYTE)                   \
    X("r8unorm", 1, R8, RED, UNSIGNED_BYTE)                    \
    X("rgba8snorm", 4, RGBA8_SNORM, RGBA, BYTE)                \
    X("rg8snorm", 2, RG8_SNORM, RG, BYTE)                      \
    X("r8snorm", 1, R8_SNORM, RED, BYTE)                       \
    X("rgba16float", 8, RGBA16F, RGBA, HALF_FLOAT)             \
    X("rg16float", 4, RG16F, RG, HALF_FLOAT)                   \
    X("r16float", 2, R16F, RED, HALF_FLOAT)                    \
    X("rgba32float", 16, RGBA32F, RGBA, FLOAT)                 \
    X("rgb32float", 12, RGB32F, RGB, FLOAT)                    \
    X("rg32float", 8, RG32F, RG, FLOAT)                        \
    X("r32float", 4, R32F, RED, FLOAT)                         \
    X("rgba8uint", 4, RGBA8UI, RGBA_INTEGER, UNSIGNED_BYTE)    \
    X("rg8uint", 2, RG8UI, RG_INTEGER, UNSIGNED_BYTE)          \
    X("r8uint", 1, R8UI, RED_INTEGER, UNSIGNED_BYTE)           \
    X("rgba8sint", 4, RGBA8I, RGBA_INTEGER, BYTE)              \
    X("rg8sint", 2, RG8I, RG_INTEGER, BYTE)                    \
    X("r8sint", 1, R8I, RED_INTEGER, BYTE)                     \
    X("rgba16uint", 8, RGBA16UI, RGBA_INTEGER, UNSIGNED_SHORT) \
    X("rg16uint", 4, RG16UI, RG_INTEGER, UNSIGNED_SHORT)       \
    X("r16uint", 2, R16UI, RED_INTEGER, UNSIGNED_SHORT)        \
    X("rgba16sint", 8, RGBA16I, RGBA_INTEGER, SHORT)           \
    X("rg16sint", 4, RG16I, RG_INTEGER, SHORT)                 \
    X("r16sint", 2, R16I, RED_INTEGER, SHORT)                  \
    X("rgba32uint", 16, RGBA32UI, RGBA_INTEGER, UNSIGNED_INT)  \
    X("rg32uint", 8, RG32UI, RG_INTEGER, UNSIGNED_INT)         \
    X("r32uint", 4, R32UI, RED_INTEGER, UNSIGNED_INT)          \
    X("rgba32sint", 16, RGBA32I, RGBA_INTEGER, INT)            \
    X("rg32sint", 8, RG32I, RG_INTEGER, INT)                   \
    X("r32sint", 4, R32I, RED_INTEGER, INT)

enum vx_filter { VX_FILTER_LINEAR, VX_FILTER_NEAREST, VX_FILTER_MIPMAP };

struct vx_shader_texture {
    const char *name; /* of the sampler */
    uint32_t image;   /* an encoded 2D picture in the scene's images, or VX_NONE for texels */
    enum vx_dimension dimension;
    uint32_t size[3];       /* width, height, then layers, depth or 6 faces; 1 for 2D */
    uint32_t texel_format;  /* row of VX_TEXEL_FORMATS */
    struct vx_range texels; /* tightly packed; validated to hold them all */
    enum vx_filter filter;
    enum vx_wrap wrap[3];
};

struct vx_shader {
    const char *vertex;
    const char *fragment; /* NULL with a capture that draws nothing */
    VX_LIST(struct vx_uniform) uniforms;
    VX_LIST(struct vx_uniform_block) blocks;
    VX_LIST(struct vx_shader_texture) textures;
    VX_LIST(const char *) varyings; /* captured, interleaved; empty without a capture */
    struct vx_range capture;
};
