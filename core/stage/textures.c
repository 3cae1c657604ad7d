#include "core/stage/textures.h"

#include "core/image/decode.h"
#include "core/stage/faces.h"
#include "proto/base/parallel.h"

#include <stdlib.h>

enum {
    SMALLEST_SIDE = 32,
    LARGEST_SIDE = 4096,
    SAMPLED_TRIANGLES = 256,
    SAMPLED_COPIES = 16,
    DECODED_AT_ONCE = 16,
};

static double largest_scale(const struct vx_stage *stage, const struct vx_draw *draw)
{
    uint64_t copies = vx_draw_copies(draw), sampled = VX_MIN(copies, SAMPLED_COPIES);
    double largest = 0;
    for (uint64_t i = 0; i < sampled; i++) {
        struct vx_matrix matrix = vx_draw_copy_matrix(&stage->settled, draw, i * copies / sampled);
        for (const double *axis = matrix.m; axis < matrix.m + 12; axis += 4)
            largest = fmax(largest, hypot(hypot(axis[0], axis[1]), axis[2]));
    }
    return largest;
}

/* How long one side of the texture is on the part's surface, on average, in the model's units. */
static double texture_length(const struct vx_stage *stage, const struct vx_part *part,
                             const struct vx_texture *texture)
{
    const struct vx_attribute *uv = vx_draw_attribute(part->draw, texture->uv_set ? VX_UV1 : VX_UV);
    size_t triangles = part->geometry.index_count / 3,
           sampled = VX_MIN(triangles, SAMPLED_TRIANGLES);
    double surface_area = 0, texture_area = 0;
    for (size_t i = 0; i < sampled; i++) {
        size_t corner = i * triangles / sampled * 3;
        surface_area += 2 * vx_face_at(&part->geometry, &part->cloud, corner).area;
        float at[3][4];
        for (size_t k = 0; k < 3; k++)
            vx_attribute_read(
                &stage->settled, uv,
                part->draw->vertex_begin + vx_geometry_index(&part->geometry, corner + k), at[k]);
        texture_area += fabsf((at[1][0] - at[0][0]) * (at[2][1] - at[0][1]) -
                              (at[2][0] - at[0][0]) * (at[1][1] - at[0][1]));
    }
    const float *transform = texture->transform;
    texture_area *= fabsf(transform[0] * transform[3] - transform[1] * transform[2]);
    return sqrt(surface_area / texture_area) / part->cloud.inverse_size *
           largest_scale(stage, part->draw);
}

static uint32_t side_needed(const struct vx_stage *stage, const struct vx_part *part,
                            const struct vx_texture *texture, double pixels_per_unit)
{
    const struct vx_attribute *uv = vx_draw_attribute(part->draw, texture->uv_set ? VX_UV1 : VX_UV);
    if (pixels_per_unit == 0 || stage->renderer->plain_paths || uv->per_instance ||
        part->geometry.corners != 3)
        return LARGEST_SIDE;
    double pixels = texture_length(stage, part, texture) * pixels_per_unit;
    /* Rounded to the nearest power of two, as a choice of mipmap level is. */
    uint32_t side = SMALLEST_SIDE;
    while (side < LARGEST_SIDE && !(pixels < side * M_SQRT2))
        side *= 2;
    return side;
}

/* The next mipmap level, by a box filter; an odd last row or column is dropped. */
static struct vx_pixels halve(struct vx_pixels from)
{
    struct vx_pixels to = {.rgba = vx_pixels_at(from, 0, from.height),
                           .width = VX_MAX(from.width / 2, 1),
                           .height = VX_MAX(from.height / 2, 1)};
    to.stride = (ptrdiff_t)to.width * 4;
    size_t right = from.width > 1 ? 4 : 0, down = from.height > 1 ? (size_t)from.stride : 0;
    for (uint32_t y = 0; y < to.height; y++) {
        for (uint32_t x = 0; x < to.width; x++) {
            const uint8_t *at = vx_pixels_at(from, 2 * x, 2 * y);
            const uint32_t texels[] = {vx_load_u32(at), vx_load_u32(at + right),
                                       vx_load_u32(at + down), vx_load_u32(at + down + right)};
            uint32_t even = 0x00020002, odd = 0x00020002;
            for (int i = 0; i < 4; i++) {
                even += texels[i] & 0x00ff00ff;
                odd += texels[i] >> 8 & 0x00ff00ff;
            }
            uint32_t mean = (even >> 2 & 0x00ff00ff) | (odd >> 2 & 0x00ff00ff) << 8;
            memcpy(vx_pixels_at(to, x, y), &mean, sizeof mean);
        }
    }
    return to;
}

struct loading {
    struct vx_ctx *ctx;
    uint32_t image, side;
    struct vx_bytes file;
    struct vx_decoded decoded; /* its block goes on to hold every smaller level */
};

static void decode_with_mipmaps(void *loadings, size_t index)
{
    struct loading *loading = (struct loading *)loadings + index;
    struct vx_pixels *base = &loading->decoded.pixels;
    if (!vx_decode(loading->ctx, loading->file, loading->side, &loading->decoded) || !base->rgba)
        return;
    uint32_t levels = vx_texture_levels(VX_MAX(base->width, base->height));
    uint64_t texels = 0;
    for (uint32_t i = 0; i < levels; i++)
        texels += (uint64_t)VX_MAX(base->width >> i, 1) * VX_MAX(base->height >> i, 1);
    base->rgba = vx_resize(loading->ctx, base->rgba, texels, 4);
    struct vx_pixels level = *base;
    for (uint32_t i = 1; base->rgba && i < levels; i++)
        level = halve(level);
}

static bool upload(struct vx_stage *stage, struct vx_ctx *ctx, const struct loading *loading)
{
    struct vx_stage_image *image = &stage->images[loading->image];
    vx_texture_release(&stage->renderer->textures, &image->texture);
    image->problem = loading->decoded.problem;
    image->spent = loading->decoded.spent;
    image->loaded_side = loading->side;
    stage->changed = true;
    if (image->problem)
        return true;

    struct vx_pixels base = loading->decoded.pixels;
    struct vx_texture_shape shape = {
        GL_TEXTURE_2D,   GL_RGBA8,   base.width,
        base.height,     .depth = 1, .levels = vx_texture_levels(VX_MAX(base.width, base.height)),
        .texel_bytes = 4};
    if (!vx_texture_acquire(&stage->renderer->textures, ctx, &shape, &image->texture))
        return false;
    const uint8_t *texels = base.rgba;
    for (uint32_t level = 0; level < shape.levels; level++) {
        size_t width = VX_MAX(base.width >> level, 1), height = VX_MAX(base.height >> level, 1);
        glTexSubImage2D(GL_TEXTURE_2D, (GLint)level, 0, 0, (GLsizei)width, (GLsizei)height, GL_RGBA,
                        GL_UNSIGNED_BYTE, texels);
        texels += width * height * 4;
    }
    glBindTexture(GL_TEXTURE_2D, 0);
    vx_free(ctx, base.rgba);
    return true;
}

/* The largest files start first, so that the threads finish together. */
static int by_falling_size(const void *a, const void *b)
{
    const struct loading *left = a, *right = b;
    if (left->file.size != right->file.size)
        return left->file.size < right->file.size ? 1 : -1;
    return left->image < right->image ? -1 : 1;
}

static bool load(struct vx_stage *stage, struct vx_ctx *ctx, const uint32_t *sides)
{
    const struct vx_scene *scene = stage->scene;
    VX_LIST(struct loading) loadings = {0};
    ctx->spent[VX_LIMIT_TEXTURE_PIXELS] = 0; /* a shadow's pass has counted some of them */
    for (uint32_t image = 0; image < scene->images.count; image++) {
        if (!sides[image])
            continue;
        struct loading loading = {.ctx = ctx,
                                  .image = image,
                                  .side = sides[image],
                                  .file = scene->images.items[image].bytes};
        bool is_held = sides[image] == stage->images[image].loaded_side;
        if (is_held ? !vx_spend(ctx, VX_LIMIT_TEXTURE_PIXELS, stage->images[image].spent,
                                "pixels of textures")
                    : !vx_list_push(ctx, &loadings, loading))
            return false;
    }
    if (loadings.count)
        qsort(loadings.items, loadings.count, sizeof *loadings.items, by_falling_size);
    for (size_t first = 0; first < loadings.count; first += DECODED_AT_ONCE) {
        size_t count = VX_MIN(loadings.count - first, DECODED_AT_ONCE);
        vx_parallel_for(count, decode_with_mipmaps, loadings.items + first);
        for (size_t i = 0; i < count; i++)
            if (ctx->error.code != VX_OK || !upload(stage, ctx, &loadings.items[first + i]))
                return false;
    }
    return true;
}

static bool report_problems(const struct vx_stage *stage, struct vx_ctx *ctx, const uint32_t *sides)
{
    for (size_t image = 0; image < stage->scene->images.count; image++) {
        const char *problem = stage->images[image].problem;
        const char *name = stage->scene->images.items[image].name;
        if (!sides[image] || !problem)
            continue;
        if (!stage->scene->is_model)
            return vx_fail_at(
                ctx, VX_E_BAD_TEXTURE, name,
                "a material's texture cannot be decoded: %s; send a PNG, JPEG or WebP", problem);
        vx_warn(ctx, VX_W_UNSUPPORTED_TEXTURE, "%s was left out: %s", name ? name : "a texture",
                problem);
    }
    return true;
}

bool vx_stage_load_textures(struct vx_stage *stage, struct vx_ctx *ctx, double pixels_per_unit)
{
    uint32_t *sides = vx_alloc_zero(ctx, stage->scene->images.count, sizeof *sides);
    if (!sides)
        return false;
    for (size_t i = 0; i < stage->scene->draws.count; i++) {
        const struct vx_part *part = &stage->parts[i];
        for (int slot = 0; vx_part_is_builtin(part) && slot < VX_SLOT_COUNT; slot++) {
            const struct vx_texture *texture = &part->look.material->textures[slot];
            if (!(part->look.maps >> slot & 1))
                continue;
            uint32_t side = side_needed(stage, part, texture, pixels_per_unit);
            sides[texture->image] = VX_MAX(sides[texture->image], side);
        }
    }
    return load(stage, ctx, sides) && report_problems(stage, ctx, sides);
}

void vx_stage_bind_textures(const struct vx_stage *stage, const struct vx_look *look)
{
    for (int slot = 0; slot < VX_SLOT_COUNT; slot++) {
        const struct vx_texture *texture = &look->material->textures[slot];
        if (!(look->maps >> slot & 1))
            continue;
        glActiveTexture(GL_TEXTURE0 + slot);
        glBindTexture(GL_TEXTURE_2D, stage->images[texture->image].texture.name);
        GLuint sampler = stage->renderer->samplers[slot];
        glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_NEAREST);
        glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER,
                            texture->nearest ? GL_NEAREST : GL_LINEAR);
        glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S,
                            vx_gl_wrap(look->clamps_map ? VX_WRAP_CLAMP : texture->wrap[0]));
        glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T,
                            vx_gl_wrap(look->clamps_map ? VX_WRAP_CLAMP : texture->wrap[1]));
        glBindSampler(slot, sampler);
    }
}

void vx_stage_unbind_textures(const struct vx_look *look)
{
    for (int slot = 0; slot < VX_SLOT_COUNT; slot++) {
        if (!(look->maps >> slot & 1))
            continue;
        glActiveTexture(GL_TEXTURE0 + slot);
        glBindTexture(GL_TEXTURE_2D, 0);
        glBindSampler(slot, 0);
    }
}
