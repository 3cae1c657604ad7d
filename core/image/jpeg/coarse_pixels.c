/* From the kept frequencies to RGBA: a small inverse DCT, then JFIF's YCbCr conversion. The
 * vectors are the compiler's own, so one code serves every processor. */
#include "core/image/jpeg/coarse.h"

#include <math.h>

typedef float floats __attribute__((vector_size(16), aligned(4)));
typedef int32_t integers __attribute__((vector_size(16)));

/* What each frequency adds to a row of a block's pixels, and to each of its rows. */
struct basis {
    floats across[VX_COARSE_MAX_SIDE][VX_COARSE_MAX_SIDE]; /* with the quantisers */
    float down[VX_COARSE_MAX_SIDE][VX_COARSE_MAX_SIDE];
};

/* The mean of a frequency's cosine over the full-size pixels that one of `side` pixels covers. */
static float mean_cosine(unsigned frequency, unsigned pixel, unsigned side)
{
    unsigned covered = DCTSIZE / side;
    double sum = 0;
    for (unsigned x = pixel * covered; x < (pixel + 1) * covered; x++)
        sum += cos((2 * x + 1) * frequency * M_PI / (2 * DCTSIZE));
    return (float)(sum / covered * (frequency ? 0.5 : M_SQRT1_2 / 2));
}

static struct basis basis_of(const struct vx_coarse_component *component)
{
    struct basis basis = {0};
    for (unsigned v = 0; v < component->rows; v++) {
        for (unsigned y = 0; y < component->rows; y++)
            basis.down[v][y] = mean_cosine(v, y, component->rows);
        for (unsigned u = 0; u < component->columns; u++)
            for (unsigned x = 0; x < component->columns; x++)
                basis.across[v][u][x] =
                    mean_cosine(u, x, component->columns) * component->quantisers[v * DCTSIZE + u];
    }
    return basis;
}

/* A narrow block writes past its pixels, into those of the next. */
VX_INLINE void transform_blocks(const int16_t *block, size_t count, const struct basis *basis,
                                unsigned columns, unsigned rows, float *out, size_t stride)
{
    for (; count; count--, out += columns) {
        floats lines[VX_COARSE_MAX_SIDE] = {0};
#pragma GCC unroll 4
        for (unsigned v = 0; v < rows; v++)
#pragma GCC unroll 4
            for (unsigned u = 0; u < columns; u++)
                lines[v] += basis->across[v][u] * (float)*block++;
#pragma GCC unroll 4
        for (unsigned y = 0; y < rows; y++) {
            floats pixels = {0};
#pragma GCC unroll 4
            for (unsigned v = 0; v < rows; v++)
                pixels += lines[v] * basis->down[v][y];
            *(floats *)(out + y * stride) = pixels;
        }
    }
}

static void transform_row(const struct vx_coarse_component *component, const struct basis *basis,
                          size_t block_row, float *out, size_t stride)
{
    const int16_t *blocks = vx_coarse_block(component, 0, block_row);
    size_t count = component->blocks_across;
    unsigned columns = component->columns, rows = component->rows;
    if (columns == 2 && rows == 2)
        transform_blocks(blocks, count, basis, 2, 2, out, stride);
    else if (columns == 4 && rows == 4)
        transform_blocks(blocks, count, basis, 4, 4, out, stride);
    else
        transform_blocks(blocks, count, basis, columns, rows, out, stride);
}

/* From samples centred on 0. */
static inline integers to_levels(floats samples)
{
    samples += 128.5f;
    integers low = samples<0, high = samples> 255;
    integers levels =
        __builtin_convertvector((floats)((integers)samples & ~(low | high)), integers);
    return levels | (high & 255);
}

static void convert_row(const float *samples, size_t plane_size, uint32_t width, uint8_t *out)
{
    for (size_t x = 0; x < width; x += 4) {
        floats luma = *(const floats *)(samples + x);
        floats blue = *(const floats *)(samples + plane_size + x);
        floats red = *(const floats *)(samples + 2 * plane_size + x);
        integers pixels = to_levels(luma + 1.402f * red) |
                          to_levels(luma - 0.344136f * blue - 0.714136f * red) << 8 |
                          to_levels(luma + 1.772f * blue) << 16 | (int32_t)0xff000000;
        if (x + 4 <= width)
            memcpy(out + 4 * x, &pixels, sizeof pixels);
        else
            memcpy(out + 4 * x, (integers[]){pixels}, 4 * (width - x));
    }
}

bool vx_coarse_push_rows(struct vx_ctx *ctx, const struct vx_coarse *coarse,
                         struct vx_shrinker *shrinker)
{
    const struct vx_coarse_component *luma = coarse->components;
    size_t stride = luma->blocks_across * luma->columns + VX_COARSE_MAX_SIDE;
    size_t mcu_rows = (size_t)luma->rows * luma->info->v_samp_factor,
           plane_size = stride * mcu_rows;
    /* A row of MCUs, component after component. A grey picture's chroma stays 0. */
    float *samples = vx_alloc_zero(ctx, 3 * plane_size, sizeof *samples);
    if (!samples)
        return false;
    struct basis bases[3];
    int component_count = coarse->header->num_components;
    for (int index = 0; index < component_count; index++)
        bases[index] = basis_of(&coarse->components[index]);

    struct vx_pixels picture = shrinker->levels[0];
    for (size_t mcu = 0; mcu < coarse->mcus_down; mcu++) {
        for (int index = 0; index < component_count; index++) {
            const struct vx_coarse_component *component = &coarse->components[index];
            size_t down = (size_t)component->info->v_samp_factor;
            for (size_t row = 0; row < down; row++)
                transform_row(component, &bases[index], mcu * down + row,
                              samples + index * plane_size + row * component->rows * stride,
                              stride);
        }
        for (size_t y = 0; y < mcu_rows && mcu * mcu_rows + y < picture.height; y++) {
            convert_row(samples + y * stride, plane_size, picture.width, vx_shrinker_row(shrinker));
            vx_shrinker_push(shrinker);
        }
    }
    vx_free(ctx, samples);
    return true;
}
