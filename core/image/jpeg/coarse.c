#include "core/image/jpeg/coarse.h"

/* Follows the zigzag along each diagonal, up on even ones and down on odd ones. */
static void place_frequencies(struct vx_coarse_component *component)
{
    unsigned index = 0;
    for (unsigned diagonal = 0; diagonal < DCTSIZE; diagonal++) {
        for (unsigned step = 0; step <= diagonal; step++, index++) {
            unsigned row = diagonal % 2 ? step : diagonal - step, column = diagonal - row;
            if (row < component->rows && column < component->columns) {
                component->places[index] = (uint8_t)(row * component->columns + column);
                component->last_kept = index;
            }
        }
    }
}

/* A subsampled component keeps more frequencies, so that all come out at one size. */
static unsigned kept_side(unsigned halvings, int factor, int largest_factor)
{
    unsigned side = (DCTSIZE >> halvings) * (unsigned)(largest_factor / factor);
    return largest_factor % factor == 0 && side <= VX_COARSE_MAX_SIDE && side != 3 ? side : 0;
}

static bool plan(struct vx_coarse *coarse, unsigned halvings)
{
    const struct jpeg_decompress_struct *header = coarse->header;
    J_COLOR_SPACE space = header->jpeg_color_space;
    if (header->arith_code || (space != JCS_YCbCr && space != JCS_GRAYSCALE))
        return false;
    coarse->mcus_across = (header->image_width - 1) / (DCTSIZE * header->max_h_samp_factor) + 1;
    coarse->mcus_down = (header->image_height - 1) / (DCTSIZE * header->max_v_samp_factor) + 1;
    for (int index = 0; index < header->num_components; index++) {
        const jpeg_component_info *info = &header->comp_info[index];
        if ((unsigned)info->quant_tbl_no >= NUM_QUANT_TBLS ||
            !header->quant_tbl_ptrs[info->quant_tbl_no])
            return false;
        struct vx_coarse_component *component = &coarse->components[index];
        *component = (struct vx_coarse_component){
            .info = info,
            .quantisers = header->quant_tbl_ptrs[info->quant_tbl_no]->quantval,
            .columns = kept_side(halvings, info->h_samp_factor, header->max_h_samp_factor),
            .rows = kept_side(halvings, info->v_samp_factor, header->max_v_samp_factor),
            .blocks_across = coarse->mcus_across * info->h_samp_factor,
            .blocks_down = coarse->mcus_down * info->v_samp_factor,
        };
        if (!component->columns || !component->rows)
            return false;
        place_frequencies(component);
    }
    return true;
}

bool vx_coarse_decode(struct vx_ctx *ctx, const struct jpeg_decompress_struct *header,
                      struct vx_bytes file, unsigned halvings, struct vx_shrinker *shrinker,
                      bool *taken)
{
    struct vx_coarse coarse = {.header = header};
    *taken = false;
    if (!plan(&coarse, halvings))
        return true;
    for (int index = 0; index < header->num_components; index++) {
        struct vx_coarse_component *component = &coarse.components[index];
        component->coefficients =
            vx_alloc_zero(ctx, component->blocks_across * component->blocks_down,
                          sizeof(int16_t) * component->columns * component->rows);
        if (!component->coefficients)
            return false;
    }
    bool succeeded = vx_coarse_read_scans(ctx, &coarse, file, taken) &&
                     (!*taken || vx_coarse_push_rows(ctx, &coarse, shrinker));
    for (int index = 0; index < header->num_components; index++)
        vx_free(ctx, coarse.components[index].coefficients);
    return succeeded;
}
