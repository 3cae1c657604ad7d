#include "core/image/encode.h"
#include "core/image/png/huffman.h"
#include "proto/base/cpu.h"
#include "proto/base/parallel.h"
#include "tests/unit/image/samples.h"

#include <png.h>
#include <zlib.h>

static struct vx_bytes encode(struct vx_ctx *ctx, struct vx_pixels picture,
                              enum vx_compression compression)
{
    struct vx_bytes file;
    vx_assert_ok(
        ctx, vx_encode(ctx, &picture, 1, &(struct vx_options){.compression = compression}, &file));
    return file;
}

static void assert_same_bytes(struct vx_bytes a, struct vx_bytes b)
{
    cr_assert(a.size == b.size && memcmp(a.data, b.data, a.size) == 0);
}

static size_t size_by_libpng(struct vx_pixels picture)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = picture.width,
                       .height = picture.height,
                       .format = PNG_FORMAT_RGBA};
    size_t size = 0, srgb_chunk = 13;
    cr_assert(png_image_write_to_memory(&image, NULL, &size, false, picture.rgba, 0, NULL));
    return size - srgb_chunk;
}

/* Runs, copies of earlier pixels and noise, mixed. */
static struct vx_pixels patchwork(struct vx_ctx *ctx, uint64_t *seed, uint32_t width,
                                  uint32_t height)
{
    struct vx_pixels picture = vx_test_picture(ctx, width, height);
    size_t count = (size_t)width * height, longest = 1u << vx_test_below(seed, 11);
    bool grey = vx_test_below(seed, 2);
    for (size_t at = 0; at < count;) {
        uint32_t kind = vx_test_below(seed, 4), back = 1 + vx_test_below(seed, 9000);
        size_t end = at + 1 + vx_test_below(seed, longest);
        for (; at < end && at < count; at++) {
            uint32_t value = kind == 1 ? (uint32_t)vx_test_random(seed) : kind == 2 ? back : 0;
            if (grey)
                value = value % 16 * 0x030303;
            if (kind == 3 && back <= at)
                value = vx_load_u32(picture.rgba + 4 * (at - back));
            memcpy(picture.rgba + 4 * at, &value, 4);
        }
    }
    return picture;
}

Test(image_png_write, random_pictures_survive_and_vector_code_equals_portable)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint64_t seed = 2;
    for (int round = 0; round < 150; round++) {
        uint32_t width = 1 + vx_test_below(&seed, round % 2 ? 12 : 300);
        struct vx_pixels picture = patchwork(ctx, &seed, width + 1, 1 + vx_test_below(&seed, 70));
        picture = vx_pixels_crop(picture, (struct vx_rect){1, 0, width, picture.height});
        if (round % 3 == 0)
            picture = upside_down(picture);
        enum vx_compression compression = round % 5 ? VX_COMPRESSION_FAST : VX_COMPRESSION_SMALL;
        vx_cpu_force_portable(false);
        struct vx_bytes file = encode(ctx, picture, compression);
        cr_assert_eq(vx_test_count_differing(vx_test_decode_png(ctx, file), picture, 0), 0,
                     "round %d", round);
        vx_cpu_force_portable(true);
        assert_same_bytes(file, encode(ctx, picture, compression));
    }
}

Test(image_png_write, bands_join_up_and_do_not_depend_on_threads)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint64_t seed = 3;
    const uint32_t sizes[][2] = {{700, 600}, {140000, 3}, {1, 140000}, {8192, 17}};
    vx_parallel_start(3);
    for (size_t index = 0; index < VX_COUNT(sizes); index++) {
        struct vx_pixels picture = patchwork(ctx, &seed, sizes[index][0], sizes[index][1]);
        vx_parallel_set_width(3);
        struct vx_bytes file = encode(ctx, picture, VX_COMPRESSION_FAST);
        cr_assert_eq(vx_test_count_differing(vx_test_decode_png(ctx, file), picture, 0), 0);
        vx_parallel_set_width(1);
        assert_same_bytes(file, encode(ctx, picture, VX_COMPRESSION_FAST));
    }
}

Test(image_png_write, sizes_hold_against_libpng)
{
    struct vx_ctx *ctx = vx_test_ctx();
    for (int sample = 0; sample < SAMPLE_COUNT; sample++) {
        for (uint32_t side = 32; side <= 512; side *= 4) {
            struct vx_pixels picture = sample_picture(ctx, sample, side, side);
            size_t reference = size_by_libpng(picture);
            struct vx_bytes fast = encode(ctx, picture, VX_COMPRESSION_FAST);
            cr_expect_leq(fast.size, reference * 3 / 2, "sample %d at %u: %zu against %zu", sample,
                          side, fast.size, reference);
            cr_expect_leq(encode(ctx, picture, VX_COMPRESSION_SMALL).size, reference);
            cr_assert_eq(vx_test_count_differing(vx_test_decode_png(ctx, fast), picture, 0), 0);
        }
    }
}

Test(image_png_write, codes_stay_short_and_complete_for_the_most_uneven_counts)
{
    struct vx_huffman table = {.counts = {1, 1}};
    for (int symbol = 2; symbol < 40; symbol++)
        table.counts[symbol] = table.counts[symbol - 1] + table.counts[symbol - 2];
    vx_huffman_build(&table, 40, 7);
    unsigned room = 0;
    for (int symbol = 0; symbol < 40; symbol++) {
        cr_assert(table.lengths[symbol] >= 1 && table.lengths[symbol] <= 7);
        room += 128u >> table.lengths[symbol];
    }
    cr_assert_eq(room, 128);
}

static uint32_t big_u32(const uint8_t *at)
{
    return __builtin_bswap32(vx_load_u32(at));
}

/* libpng reads no animations, so a frame's data is put behind the file's own header. */
static struct vx_pixels decode_frame(struct vx_ctx *ctx, struct vx_bytes file, const uint8_t *data,
                                     uint32_t size)
{
    uint8_t *still = vx_alloc(ctx, size + 57, 1), *at = mempcpy(still, file.data, 33);
    at = mempcpy(at, &(uint32_t){__builtin_bswap32(size)}, 4);
    at = mempcpy(mempcpy(at, "IDAT", 4), data, size);
    at = mempcpy(at, &(uint32_t){__builtin_bswap32(crc32(0, still + 37, size + 4))}, 4);
    memcpy(at, file.data + file.size - 12, 12);
    return vx_test_decode_png(ctx, (struct vx_bytes){still, size + 57});
}

Test(image_png_write, an_animation_has_every_frame_and_lasts_one_turn)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels frames[3] = {sample_picture(ctx, SAMPLE_SMOOTH, 40, 30),
                                  sample_picture(ctx, SAMPLE_FLAT_PART, 40, 30)};
    frames[2] = frames[1];
    struct vx_bytes file;
    vx_assert_ok(ctx, vx_encode(ctx, frames, 3, &(struct vx_options){.duration = 2}, &file));

    uint32_t declared = 0, seen = 0, sequence = 0, milliseconds = 0;
    for (const uint8_t *at = file.data + 8; at < file.data + file.size; at += 12 + big_u32(at)) {
        const uint8_t *type = at + 4, *data = at + 8;
        uint32_t size = big_u32(at), numbered = type[0] == 'f' ? 4 : 0;
        cr_assert_eq(big_u32(data + size), crc32(0, type, size + 4));
        if (numbered)
            cr_assert_eq(big_u32(data), sequence++);
        if (memcmp(type, "acTL", 4) == 0) {
            declared = big_u32(data);
            cr_assert_eq(big_u32(data + 4), 0, "it loops for ever");
        } else if (memcmp(type, "fcTL", 4) == 0) {
            milliseconds += (big_u32(data + 20) >> 16) * 1000 / (big_u32(data + 20) & 0xffff);
            cr_assert_eq(data[25], 0, "a frame replaces the one before");
        } else if (memcmp(type, seen ? "fdAT" : "IDAT", 4) == 0) {
            struct vx_pixels frame = decode_frame(ctx, file, data + numbered, size - numbered);
            cr_assert_eq(vx_test_count_differing(frame, frames[seen++ % 3], 0), 0);
        }
    }
    cr_assert(declared == 3 && seen == 3);
    cr_assert_eq(milliseconds, 2000);
}
