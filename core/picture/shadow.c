#include "core/picture/shadow.h"

#include "core/image/blend.h"
#include "core/picture/frames.h"

#include <math.h>

enum { SIDE = VX_SHADOW_SIDE, BLUR_ROUNDS = 3 };

/* The map's side, in lengths of the footprint: room for the widest blur on each side. */
#define MAP_SPAN 1.7

/* A dark, tight layer where the model touches and a faint, wide one under all of it. */
static const struct layer {
    float opacity;
    float reach; /* the height at which it has faded to 1/e, in lengths of the footprint */
    int blur;    /* radius in texels */
} layers[] = {{0.5f, 0.05f, 2}, {0.42f, 0.9f, 7}};

typedef float plane[SIDE][SIDE];

/* A box filter along rows, written transposed: twice makes it square, and six times Gaussian. */
static void blur_and_transpose(plane from, plane to, int radius)
{
    for (int y = 0; y < SIDE; y++) {
        float sum = 0;
        for (int x = -radius; x < SIDE; x++) {
            sum += x + radius < SIDE ? from[y][x + radius] : 0;
            sum -= x > radius ? from[y][x - radius - 1] : 0;
            if (x >= 0)
                to[x][y] = sum / (float)(2 * radius + 1);
        }
    }
}

static void add_layer(struct vx_shadow *shadow, const struct layer *layer, struct vx_pixels depths,
                      float height, plane scratch[2])
{
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            const uint8_t *texel = vx_pixels_at(depths, x, y);
            float above_ground = (1 - texel[0] / 255.0f) * height;
            scratch[0][y][x] = texel[3] ? expf(-above_ground / layer->reach) : 0;
        }
    }
    for (int round = 0; round < 2 * BLUR_ROUNDS; round++)
        blur_and_transpose(scratch[round % 2], scratch[1 - round % 2], layer->blur);
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            shadow->opacity[y][x] +=
                (1 - shadow->opacity[y][x]) * layer->opacity * scratch[0][y][x];
}

/* Opacity below this is taken off everywhere, so that the shadow ends where the camera is told. */
#define FAINTEST 0.012f

static bool add_rim(struct vx_ctx *ctx, const struct vx_shadow *shadow, struct vx_subject *subject)
{
    for (int y = 0; y < SIDE; y++) {
        int left = 0, right = SIDE - 1;
        while (left < SIDE && shadow->opacity[y][left] <= FAINTEST)
            left++;
        while (right > left && shadow->opacity[y][right] <= FAINTEST)
            right--;
        for (int end = 0; left < SIDE && end < 2; end++) {
            struct vx_point point = {{end ? right : left, y, 0}};
            vx_matrix_apply(&shadow->to_model, point.at, point.at);
            if (!vx_list_push(ctx, &subject->extras, point))
                return false;
        }
    }
    return true;
}

/* The inverse of a view matrix, which is a rotation scaled by 1/radius, after the map's own. */
static struct vx_matrix map_to_model(const struct vx_subject *subject,
                                     const struct vx_camera *below, double half_side)
{
    struct vx_matrix from_view = vx_matrix_translation(subject->centre);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            from_view.m[column * 4 + row] =
                below->view.m[row * 4 + column] * subject->radius * subject->radius;
    double texel = 2 * half_side / subject->radius / SIDE, corner = texel * (SIDE - 1) / 2;
    struct vx_matrix from_map =
        vx_matrix_compose((const double[]){-corner, corner, below->near_z},
                          (const double[]){0, 0, 0, 1}, (const double[]){texel, -texel, 1});
    return vx_matrix_multiply(&from_view, &from_map);
}

static double footprint_of(const struct vx_subject *subject, enum vx_up up)
{
    double longest = subject->radius / 10;
    for (unsigned axis = 0; axis < 3; axis++)
        if (axis != (up - VX_UP_X) % 3)
            longest = fmax(longest, subject->high[axis] - subject->low[axis]);
    return longest;
}

struct vx_shadow *vx_shadow_cast(struct vx_stage *stage, struct vx_ctx *ctx,
                                 const struct vx_options *options, double pixels_per_unit,
                                 struct vx_subject *subject)
{
    struct vx_shadow *shadow = vx_alloc_zero(ctx, 1, sizeof *shadow);
    plane *scratch = vx_alloc(ctx, 2, sizeof *scratch);
    struct vx_pixels depths = {vx_alloc(ctx, SIDE * SIDE, 4), SIDE, SIDE, SIDE * 4};
    if (!shadow || !scratch || !depths.rgba)
        return NULL;

    double footprint = footprint_of(subject, options->up), half_side = footprint * MAP_SPAN / 2;
    struct vx_camera below = vx_camera_below(subject, options->up, half_side);
    const struct vx_options of_depths = {.width = SIDE,
                                         .height = SIDE,
                                         .camera = VX_CAMERA_FIT,
                                         .up = options->up,
                                         .shading = VX_SHADING_DEPTH};
    bool anything_drawn;
    if (!vx_frames_prepare(stage, ctx, &of_depths, pixels_per_unit) ||
        !vx_frames_draw(stage, ctx, &(struct vx_frame){&of_depths, &below, depths}, 1,
                        &anything_drawn))
        return NULL;

    float height = (float)((below.near_z - below.far_z) * subject->radius / footprint);
    for (size_t i = 0; i < VX_COUNT(layers); i++)
        add_layer(shadow, &layers[i], depths, height, scratch);
    shadow->to_model = map_to_model(subject, &below, half_side);
    return add_rim(ctx, shadow, subject) ? shadow : NULL;
}

static float opacity_at(const struct vx_shadow *shadow, double x, double y)
{
    if (!(x >= 0 && y >= 0 && x < SIDE - 1 && y < SIDE - 1))
        return 0;
    int column = (int)x, row = (int)y;
    float across = (float)x - column, down = (float)y - row;
    const float *upper = &shadow->opacity[row][column], *lower = &shadow->opacity[row + 1][column];
    float opacity = (upper[0] + (upper[1] - upper[0]) * across) * (1 - down) +
                    (lower[0] + (lower[1] - lower[0]) * across) * down;
    return VX_MAX(opacity - FAINTEST, 0);
}

/* The homography from clip x, y and 1 to the map. False if the ground is not seen from above. */
static bool clip_to_map(const struct vx_shadow *shadow, const struct vx_camera *camera,
                        float out[9])
{
    struct vx_matrix to_view = vx_matrix_multiply(&camera->view, &shadow->to_model);
    struct vx_matrix to_clip = vx_matrix_multiply(&camera->projection, &to_view);
    static const int kept[] = {0, 1, 3};
    struct vx_matrix homography = vx_identity;
    for (int column = 0; column < 3; column++)
        for (int row = 0; row < 3; row++)
            homography.m[column * 4 + row] = to_clip.m[kept[column] * 4 + kept[row]];
    /* This gives the inverse transposed, so `out` is the inverse by rows. */
    vx_matrix_for_normals(&homography, out);
    return vx_matrix_determinant(&homography) > 1e-12;
}

void vx_shadow_lay_under(const struct vx_shadow *shadow, const struct vx_frame *frame,
                         const float background[4])
{
    struct vx_pixels picture = frame->picture;
    uint8_t page[4];
    vx_color_bytes(background, false, page);
    float inverse[9];
    bool visible = clip_to_map(shadow, frame->camera, inverse);

    for (uint32_t y = 0; y < picture.height; y++) {
        for (uint32_t x = 0; x < picture.width; x++) {
            uint8_t *pixel = vx_pixels_at(picture, x, y);
            if (pixel[3] == 255)
                continue;
            float clip_x = (2 * x + 1.0f) / picture.width - 1,
                  clip_y = 1 - (2 * y + 1.0f) / picture.height;
            float at[3];
            for (int k = 0; k < 3; k++)
                at[k] = inverse[3 * k] * clip_x + inverse[3 * k + 1] * clip_y + inverse[3 * k + 2];
            float shade =
                visible && at[2] > 0 ? opacity_at(shadow, at[0] / at[2], at[1] / at[2]) : 0;

            float alpha = pixel[3] / 255.0f;
            const float over[4] = {pixel[0] * alpha, pixel[1] * alpha, pixel[2] * alpha,
                                   255 * (alpha + (1 - alpha) * shade)};
            memcpy(pixel, page, sizeof page);
            if (over[3] > 0)
                vx_blend_over(pixel, over);
        }
    }
}
