/* Resizes with a tent filter on premultiplied colours: bilinear when enlarging, and as wide as the
 * pixels that it gathers when reducing. */
#include "core/image/blend.h"
#include "core/image/decode.h"

#include <math.h>

struct tent {
    uint32_t first, end;
    float centre, radius;
};

static struct tent tent_at(uint32_t position, uint32_t size, uint32_t source_size)
{
    float step = (float)source_size / size;
    struct tent tent = {.centre = (position + 0.5f) * step - 0.5f, .radius = VX_MAX(step, 1)};
    tent.first = (uint32_t)VX_MAX(ceilf(tent.centre - tent.radius), 0);
    tent.end = (uint32_t)VX_MIN(floorf(tent.centre + tent.radius) + 1, source_size);
    return tent;
}

static float tent_weight(struct tent tent, uint32_t position)
{
    return VX_MAX(tent.radius - fabsf(position - tent.centre), 0);
}

/* One premultiplied row at the picture's own width. */
static void gather_rows(struct vx_pixels picture, struct tent rows, float (*line)[4])
{
    float total = 0;
    for (uint32_t y = rows.first; y < rows.end; y++)
        total += tent_weight(rows, y);
    memset(line, 0, picture.width * sizeof *line);
    for (uint32_t y = rows.first; y < rows.end; y++) {
        float weight = tent_weight(rows, y) / total;
        for (uint32_t x = 0; x < picture.width; x++) {
            const uint8_t *pixel = vx_pixels_at(picture, x, y);
            float share = weight * pixel[3] / 255;
            for (int channel = 0; channel < 4; channel++)
                line[x][channel] += share * (channel < 3 ? pixel[channel] : 255);
        }
    }
}

static void gather_columns(float (*line)[4], struct tent columns, uint8_t *pixel)
{
    float color[4] = {0}, total = 0;
    for (uint32_t x = columns.first; x < columns.end; x++) {
        float weight = tent_weight(columns, x);
        total += weight;
        for (int channel = 0; channel < 4; channel++)
            color[channel] += weight * line[x][channel];
    }
    for (int channel = 0; channel < 4; channel++)
        color[channel] /= total;
    vx_blend_over(pixel, color);
}

bool vx_pixels_fit(struct vx_ctx *ctx, struct vx_pixels picture, struct vx_pixels canvas)
{
    double scale =
        fmin((double)canvas.width / picture.width, (double)canvas.height / picture.height);
    uint32_t width = (uint32_t)fmax(round(picture.width * scale), 1);
    uint32_t height = (uint32_t)fmax(round(picture.height * scale), 1);
    struct vx_rect place = {(canvas.width - width) / 2, (canvas.height - height) / 2, width,
                            height};
    struct vx_pixels target = vx_pixels_crop(canvas, place);

    float(*line)[4] = vx_alloc(ctx, picture.width, sizeof *line);
    if (!line)
        return false;
    for (uint32_t y = 0; y < height; y++) {
        gather_rows(picture, tent_at(y, height, picture.height), line);
        for (uint32_t x = 0; x < width; x++)
            gather_columns(line, tent_at(x, width, picture.width), vx_pixels_at(target, x, y));
    }
    vx_free(ctx, line);
    return true;
}
