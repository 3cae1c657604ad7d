#include "tests/support/picture.h"

#include "tests/support/context.h"

#include <png.h>
#include <stdlib.h>

struct vx_pixels vx_test_picture(struct vx_ctx *ctx, uint32_t width, uint32_t height)
{
    uint8_t *rgba = vx_alloc_zero(ctx, (uint64_t)width * height, 4);
    cr_assert_not_null(rgba);
    return (struct vx_pixels){rgba, width, height, (ptrdiff_t)width * 4};
}

struct vx_pixels vx_test_decode_png(struct vx_ctx *ctx, struct vx_bytes png)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    cr_assert(png_image_begin_read_from_memory(&image, png.data, png.size), "%s: %.*s",
              image.message, (int)VX_MIN(png.size, 400), (const char *)png.data);
    image.format = PNG_FORMAT_RGBA;
    struct vx_pixels picture = vx_test_picture(ctx, image.width, image.height);
    png_image_finish_read(&image, NULL, picture.rgba, 0, NULL);
    cr_assert_eq(image.warning_or_error, 0, "libpng: %s", image.message);
    return picture;
}

uint32_t vx_test_pixel(struct vx_pixels picture, uint32_t x, uint32_t y)
{
    /* An assertion that passes costs microseconds, and this is called for every pixel. */
    if (x >= picture.width || y >= picture.height)
        cr_assert_fail("%u,%u is outside a %ux%u picture", x, y, picture.width, picture.height);
    return __builtin_bswap32(vx_load_u32(vx_pixels_at(picture, x, y)));
}

unsigned vx_test_color_distance(uint32_t a, uint32_t b)
{
    int largest = 0;
    for (; a != b; a >>= 8, b >>= 8)
        largest = VX_MAX(largest, abs((int)(a & 0xff) - (int)(b & 0xff)));
    return (unsigned)largest;
}

size_t vx_test_count_differing(struct vx_pixels a, struct vx_pixels b, unsigned tolerance)
{
    cr_assert(a.width == b.width && a.height == b.height, "%ux%u against %ux%u", a.width, a.height,
              b.width, b.height);
    size_t count = 0;
    for (uint32_t y = 0; y < a.height; y++)
        for (uint32_t x = 0; x < a.width; x++)
            count +=
                vx_test_color_distance(vx_test_pixel(a, x, y), vx_test_pixel(b, x, y)) > tolerance;
    return count;
}

struct vx_rect vx_test_covered_rect(struct vx_pixels picture)
{
    uint32_t left = UINT32_MAX, top = UINT32_MAX, right = 0, bottom = 0;
    for (uint32_t y = 0; y < picture.height; y++) {
        for (uint32_t x = 0; x < picture.width; x++) {
            if (!vx_pixels_at(picture, x, y)[3])
                continue;
            left = VX_MIN(left, x);
            top = VX_MIN(top, y);
            right = VX_MAX(right, x + 1);
            bottom = y + 1;
        }
    }
    return right ? (struct vx_rect){left, top, right - left, bottom - top} : (struct vx_rect){0};
}
