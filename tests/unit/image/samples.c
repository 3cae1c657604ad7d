#include "tests/unit/image/samples.h"

#include "core/image/codec/shrinker.h"
#include "core/image/resolve.h"

#include <math.h>

static uint32_t noise_at(double x, double y)
{
    uint64_t state = (uint64_t)x << 32 | (uint64_t)y;
    return (uint32_t)vx_test_random(&state);
}

static uint32_t lit(double light)
{
    return (uint32_t)(140 * light) << 24 | (uint32_t)(170 * light) << 16 |
           (uint32_t)(210 * light) << 8 | 0xff;
}

static uint32_t faceted(double light, double across, double down)
{
    return lit(light + noise_at(across / 3 + down / 7, down / 2.7) % 64 / 400.0);
}

static uint32_t part_at(double x, double y, uint32_t background)
{
    double slope = 0.43 * fabs(x);
    if (fabs(x) > 0.8 || y < slope - 0.9 || y > 0.9 - slope)
        return background;
    return lit(y < -0.2 - slope ? 1 : x < 0 ? 0.8 : 0.55);
}

/* x and y run from -1 to 1. */
static uint32_t sample_at(enum sample sample, double x, double y)
{
    double depth = 0.8 - x * x - y * y, across = (x + 1) * 256, down = (y + 1) * 256;
    double light = depth > 0 ? 0.35 + 0.5 * sqrt(depth) - 0.1 * x - 0.15 * y : 0;
    switch (sample) {
    case SAMPLE_SPECK: return depth > 0.7995 ? lit(1) : 0;
    case SAMPLE_FLAT_PART: return part_at(x, y, 0);
    case SAMPLE_PART_ON_WHITE: return part_at(x, y, 0xffffffff);
    case SAMPLE_SMOOTH: return depth > 0 ? lit(light) : 0;
    case SAMPLE_FACETED: return depth > 0 ? faceted(light, across, down) : 0;
    case SAMPLE_GREY_SCAN:
        return depth > 0 ? (faceted(light, across, down) >> 8 & 0xff) * 0x01010100 | 0xff : 0;
    case SAMPLE_TEXTURED: return depth > 0 ? lit(light) ^ (noise_at(across, down) & 0x0f0f0f00) : 0;
    case SAMPLE_GRADIENT:
        return (uint32_t)(across * 0.4 + down * 0.06) << 24 | (uint32_t)(down * 0.33) << 16 |
               (uint32_t)(255 - across * 0.2 - down * 0.15) << 8 | 0xff;
    case SAMPLE_POINTS:
        return depth > 0 && noise_at(across * 0.9, down * 0.9) % 9 == 0 ? lit(1) : 0;
    case SAMPLE_NOISE: return noise_at(across * 16, down * 16) | 0xff;
    default: return 0;
    }
}

struct vx_pixels sample_picture(struct vx_ctx *ctx, enum sample sample, uint32_t width,
                                uint32_t height)
{
    struct vx_pixels samples = vx_test_picture(ctx, 2 * width, 2 * height);
    for (uint32_t y = 0; y < samples.height; y++)
        for (uint32_t x = 0; x < samples.width; x++)
            set_pixel(samples, x, y,
                      sample_at(sample, (x + 0.5) / width - 1, (y + 0.5) / height - 1));
    struct vx_pixels picture = vx_test_picture(ctx, width, height);
    vx_resolve(samples, 2, true, (uint8_t[4]){0}, picture);
    vx_free(ctx, samples.rgba);
    return picture;
}

struct vx_pixels halve(struct vx_ctx *ctx, struct vx_pixels picture, unsigned halvings)
{
    struct vx_shrinker shrinker;
    vx_assert_ok(ctx, vx_shrinker_start(ctx, &shrinker, picture.width, picture.height, halvings));
    vx_shrinker_push_all(&shrinker, picture.rgba);
    return vx_shrinker_finish(ctx, &shrinker);
}

struct vx_pixels upside_down(struct vx_pixels picture)
{
    return (struct vx_pixels){vx_pixels_at(picture, 0, picture.height - 1), picture.width,
                              picture.height, -picture.stride};
}

void set_pixel(struct vx_pixels picture, uint32_t x, uint32_t y, uint32_t rrggbbaa)
{
    memcpy(vx_pixels_at(picture, x, y), &(uint32_t){__builtin_bswap32(rrggbbaa)}, 4);
}

double color_error(struct vx_pixels a, struct vx_pixels b)
{
    cr_assert(a.width == b.width && a.height == b.height, "%ux%u against %ux%u", a.width, a.height,
              b.width, b.height);
    double sum = 0;
    for (uint32_t y = 0; y < a.height; y++) {
        for (uint32_t x = 0; x < a.width; x++) {
            for (int channel = 0; channel < 3; channel++) {
                int difference = vx_pixels_at(a, x, y)[channel] - vx_pixels_at(b, x, y)[channel];
                sum += difference * difference;
            }
        }
    }
    return sqrt(sum / (3.0 * a.width * a.height));
}
