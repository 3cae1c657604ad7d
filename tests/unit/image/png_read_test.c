#include "core/image/decode.h"
#include "core/image/png/read_fast.h"
#include "proto/base/cpu.h"
#include "tests/unit/image/samples.h"

#include <png.h>
#include <stdio.h>
#include <stdlib.h>

struct kind {
    int color_type, depth, channels;
    bool interlaced, keyed;
};

static const png_color palette[4] = {{0, 0, 0}, {255, 0, 0}, {1, 2, 3}, {9, 80, 200}};
static const uint8_t palette_alpha[4] = {0, 77, 255, 255};

static unsigned random_sample(struct kind kind, uint64_t *seed)
{
    /* Few values, so that colour keys and ties in Paeth's filter are met. */
    if (kind.color_type == PNG_COLOR_TYPE_PALETTE || vx_test_below(seed, 2))
        return vx_test_below(seed, VX_MIN(1u << kind.depth, 3));
    return vx_test_below(seed, 1u << kind.depth);
}

static uint32_t expected_pixel(struct kind kind, const unsigned samples[4])
{
    if (kind.color_type == PNG_COLOR_TYPE_PALETTE) {
        png_color color = palette[samples[0]];
        return (uint32_t)color.red << 24 | color.green << 16 | color.blue << 8 |
               (kind.keyed ? palette_alpha[samples[0]] : 255);
    }
    uint32_t pixel = 0, most = (1u << kind.depth) - 1;
    for (int channel = 0; channel < 3; channel++)
        pixel = pixel << 8 | (samples[kind.channels < 3 ? 0 : channel] * 255 + most / 2) / most;
    if (kind.channels % 2 == 0)
        return pixel << 8 | (samples[kind.channels - 1] * 255 + most / 2) / most;
    return pixel << 8 | (kind.keyed && !(samples[0] | samples[1] | samples[2]) ? 0 : 255);
}

static uint8_t **random_rows(struct vx_ctx *ctx, struct kind kind, uint64_t *seed,
                             struct vx_pixels expected)
{
    uint8_t **rows = vx_alloc(ctx, expected.height, sizeof *rows);
    for (uint32_t y = 0; y < expected.height; y++) {
        uint8_t *at = rows[y] = vx_alloc(ctx, expected.width, 8);
        for (uint32_t x = 0; x < expected.width; x++) {
            unsigned samples[4] = {0};
            for (int channel = 0; channel < kind.channels; channel++) {
                samples[channel] = random_sample(kind, seed);
                if (kind.depth == 16)
                    *at++ = samples[channel] >> 8;
                *at++ = (uint8_t)samples[channel];
            }
            set_pixel(expected, x, y, expected_pixel(kind, samples));
        }
    }
    return rows;
}

/* Random samples, with a gamma that must be ignored, in many small chunks. */
static struct vx_bytes random_png(struct vx_ctx *ctx, struct kind kind, uint64_t *seed,
                                  struct vx_pixels expected)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    png_set_IHDR(png, info, expected.width, expected.height, kind.depth, kind.color_type,
                 kind.interlaced, 0, 0);
    if (kind.color_type == PNG_COLOR_TYPE_PALETTE)
        png_set_PLTE(png, info, palette, 4);
    if (kind.keyed)
        png_set_tRNS(png, info, palette_alpha, 2, &(png_color_16){0});
    png_set_gAMA(png, info, 1);
    png_set_filter(png, 0,
                   vx_test_below(seed, 2) ? PNG_ALL_FILTERS
                                          : PNG_FILTER_NONE << vx_test_below(seed, 5));
    png_set_compression_buffer_size(png, 100);
    png_set_rows(png, info, random_rows(ctx, kind, seed, expected));
    png_write_png(png, info, PNG_TRANSFORM_PACKING, NULL);
    png_destroy_write_struct(&png, &info);
    fclose(stream);
    struct vx_bytes file = vx_test_copy(ctx, bytes, size);
    free(bytes);
    return file;
}

static void assert_decodes_to(struct vx_ctx *ctx, struct vx_bytes file, struct vx_pixels expected)
{
    struct vx_decoded decoded;
    vx_assert_ok(ctx, vx_decode(ctx, file, 0, &decoded));
    cr_assert_null(decoded.problem);
    cr_assert_eq(vx_test_count_differing(decoded.pixels, expected, 0), 0);
}

Test(image_png_read, every_kind_gives_its_samples_on_both_paths)
{
    const struct kind kinds[] = {
        {.color_type = 0, 1, 1},  {.color_type = 0, 4, 1}, {.color_type = 0, 8, 1},
        {.color_type = 0, 16, 1}, {.color_type = 2, 8, 3}, {.color_type = 2, 16, 3},
        {.color_type = 3, 2, 1},  {.color_type = 3, 8, 1}, {.color_type = 4, 8, 2},
        {.color_type = 4, 16, 2}, {.color_type = 6, 8, 4}, {.color_type = 6, 16, 4},
    };
    struct vx_ctx *ctx = vx_test_ctx();
    uint64_t seed = 5;
    for (size_t round = 0; round < 8 * VX_COUNT(kinds); round++) {
        struct kind kind = kinds[round / 8];
        kind.interlaced = round & 1;
        kind.keyed = round & 2 && !(kind.color_type & PNG_COLOR_MASK_ALPHA);
        struct vx_pixels expected =
            vx_test_picture(ctx, 1 + vx_test_below(&seed, 40), 1 + vx_test_below(&seed, 30));
        vx_cpu_force_portable(round & 4);
        assert_decodes_to(ctx, random_png(ctx, kind, &seed, expected), expected);
    }
}

Test(image_png_read, the_shortcut_takes_ordinary_files)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint64_t seed = 6;
    for (int round = 0; round < 120; round++) {
        struct kind kind = {(int[]){0, 4, 2, 6}[round % 4], 8, 1 + round % 4, false, false};
        uint32_t width = round < 4 ? 700 : 1 + vx_test_below(&seed, 40);
        uint32_t height = round < 4 ? 401 : 1 + vx_test_below(&seed, 30);
        struct vx_pixels expected = vx_test_picture(ctx, width, height);
        struct vx_bytes file = random_png(ctx, kind, &seed, expected);
        const uint8_t *first = (const uint8_t *)memmem(file.data, file.size, "IDAT", 4) - 4;
        struct vx_bytes chunks = {first, file.size - (size_t)(first - file.data)};
        struct vx_shrinker shrinker;
        bool taken;
        vx_assert_ok(ctx, vx_shrinker_start(ctx, &shrinker, width, height, 0) &&
                              vx_png_read_fast(ctx, chunks, kind.channels, &shrinker, &taken));
        cr_assert_eq(taken, vx_cpu_has_avx2());
        if (taken)
            cr_assert_eq(vx_test_count_differing(shrinker.levels[0], expected, 0), 0);
    }
}

Test(image_png_read, a_missing_end_is_forgiven_but_missing_rows_are_not)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels expected = vx_test_picture(ctx, 400, 400);
    struct vx_bytes file =
        random_png(ctx, (struct kind){.color_type = 6, 8, 4}, &(uint64_t){7}, expected);
    assert_decodes_to(ctx, (struct vx_bytes){file.data, file.size - 12}, expected);
    struct vx_decoded decoded;
    vx_assert_ok(ctx,
                 vx_decode(ctx, vx_test_copy(ctx, file.data, file.size / 10 * 9), 0, &decoded));
    cr_assert(strstr(decoded.problem, "cut off"));
}
