#include "core/image/dimensions.h"

#include "core/image/dimensions/font.h"
#include "core/image/dimensions/layout.h"

static const uint8_t dark[3] = {0x1c, 0x22, 0x2b}, light[3] = {0xfb, 0xfc, 0xfd};

/* An arrowhead is a fan of strokes, close enough to fill it. */
enum { ARROW_STROKES = 11 };

/* In text heights. */
static const float arrow_length = 0.75f, arrow_width = 0.38f, extension_gap = 0.15f,
                   extension_overshoot = 0.4f;

/* Lines run outside the box, so they only have to stand out from the background. A transparent
 * one may end up on any page, and gets a grey that has a contrast of 4 with white and near-black.
 */
static const uint8_t *line_color(struct vx_pixels picture)
{
    static const uint8_t on_any[3] = {0x74, 0x7f, 0x8d}, on_light[3] = {0x30, 0x38, 0x44},
                         on_dark[3] = {0xd8, 0xde, 0xe6};
    const uint8_t *background = vx_pixels_at(picture, 0, 0);
    if (background[3] < 128)
        return on_any;
    float luma = 0.2126f * background[0] + 0.7152f * background[1] + 0.0722f * background[2];
    return luma > 125 ? on_light : on_dark;
}

static float line_radius(float text_height)
{
    return fmaxf(text_height / 22, 0.55f);
}

static bool paint_lines(struct vx_ctx *ctx, const struct vx_measure *measure, float text_height,
                        const uint8_t color[3], struct vx_pixels picture)
{
    float radius = line_radius(text_height), arrow = arrow_length * text_height;
    /* The arrows of a short line stand outside it and point in. */
    if (vx_point_distance(measure->ends[0], measure->ends[1]) < 3 * arrow)
        arrow = -arrow;
    struct vx_stroke strokes[1 + 2 * (1 + ARROW_STROKES)], *next = strokes;
    *next++ = (struct vx_stroke){measure->ends[0], measure->ends[1], radius};
    for (int side = 0; side < 2; side++) {
        struct vx_point corner = measure->corners[side], end = measure->ends[side];
        struct vx_point away = vx_point_direction(corner, end);
        *next++ = (struct vx_stroke){vx_point_moved(corner, away, extension_gap * text_height),
                                     vx_point_moved(end, away, extension_overshoot * text_height),
                                     radius * 0.8f};
        struct vx_point base =
            vx_point_moved(end, vx_point_direction(end, measure->ends[1 - side]), arrow);
        for (int index = 0; index < ARROW_STROKES; index++) {
            float aside = ((float)index / (ARROW_STROKES - 1) - 0.5f) * arrow_width * text_height;
            *next++ = (struct vx_stroke){end, vx_point_moved(base, measure->outwards, aside),
                                         radius * 0.8f};
        }
    }
    return vx_strokes_paint(ctx, strokes, VX_COUNT(strokes), color, picture);
}

static bool paint_label(struct vx_ctx *ctx, const struct vx_label *label, float text_height,
                        const uint8_t border_color[3], struct vx_pixels picture)
{
    float radius = label->size.y / 2, y = label->corner.y + radius;
    struct vx_stroke border = {
        {label->corner.x + radius, y}, {label->corner.x + label->size.x - radius, y}, radius};
    struct vx_stroke pill = border;
    pill.radius -= 1.4f * line_radius(text_height);
    struct vx_point text = {label->corner.x +
                                (label->size.x - vx_font_width(label->text, text_height)) / 2,
                            y - text_height / 2};
    return vx_strokes_paint(ctx, &border, 1, border_color, picture) &&
           vx_strokes_paint(ctx, &pill, 1, light, picture) &&
           vx_font_paint(ctx, label->text, text_height, text, dark, picture);
}

bool vx_dimensions_draw(struct vx_ctx *ctx, const struct vx_box_on_picture *box,
                        struct vx_pixels picture)
{
    struct vx_measure measures[3];
    size_t count = vx_dimensions_lay_out(box, picture.width, picture.height, measures);
    float text_height = vx_dimensions_text_height(picture.width, picture.height);
    const uint8_t *color = line_color(picture);
    for (size_t index = 0; index < count; index++)
        if (!paint_lines(ctx, &measures[index], text_height, color, picture))
            return false;
    for (size_t index = 0; index < count; index++)
        if (measures[index].label.text[0] &&
            !paint_label(ctx, &measures[index].label, text_height, color, picture))
            return false;
    return true;
}
