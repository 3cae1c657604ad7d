#include "core/image/dimensions/font.h"

#include <math.h>

/* Glyphs are the centre lines of a pen, with y upwards from the baseline. */
enum { DIGIT_HEIGHT = 100, DIGIT_WIDTH = 58, GAP = 24, MAX_PARTS = 5, DEGREES_A_STEP = 20 };

struct part {
    enum { END, STRAIGHT, CURVED } kind;
    int16_t x, y;         /* a line's start, or an ellipse's centre */
    int16_t x2, y2;       /* a line's end, or an ellipse's radii */
    int16_t start, sweep; /* degrees, anticlockwise from the right */
};

// clang-format off
#define LINE(x, y, x2, y2) {STRAIGHT, x, y, x2, y2, 0, 0}
#define ARC(x, y, x_radius, y_radius, start, sweep) {CURVED, x, y, x_radius, y_radius, start, sweep}

static const struct glyph {
    char character;
    int16_t width;
    struct part parts[MAX_PARTS];
} glyphs[] = {
    {' ', 8, {{.kind = END}}},
    {'0', 58, {ARC(29, 64, 29, 36, 0, 180), ARC(29, 36, 29, 36, 180, 180),
               LINE(0, 36, 0, 64), LINE(58, 36, 58, 64)}},
    {'1', 29, {LINE(0, 78, 29, 100), LINE(29, 100, 29, 0)}},
    {'2', 58, {ARC(29, 73, 27, 27, 165, -205), LINE(50, 56, 0, 0), LINE(0, 0, 58, 0)}},
    {'3', 58, {ARC(28, 77, 26, 23, 155, -245), ARC(28, 27, 30, 27, 90, -250), LINE(20, 54, 28, 54)}},
    {'4', 58, {LINE(44, 0, 44, 100), LINE(44, 100, -2, 28), LINE(-2, 28, 60, 28)}},
    {'5', 58, {LINE(53, 100, 9, 100), LINE(9, 100, 5, 53), ARC(27, 31, 31, 31, 135, -285)}},
    {'6', 58, {ARC(29, 30, 29, 30, 0, 360), ARC(34, 55, 34, 45, 180, -125), LINE(0, 30, 0, 55)}},
    {'7', 58, {LINE(0, 100, 58, 100), LINE(58, 100, 17, 0)}},
    {'8', 58, {ARC(29, 77, 25, 23, 0, 360), ARC(29, 27, 29, 27, 0, 360)}},
    {'9', 58, {ARC(29, 70, 29, 30, 0, 360), ARC(24, 45, 34, 45, 0, -125), LINE(58, 45, 58, 70)}},
    {'.', 0, {ARC(0, 4, 4, 4, 0, 360)}},
    {'-', 38, {LINE(0, 44, 38, 44)}},
    {'c', 48, {ARC(29, 36, 29, 36, 50, 260)}},
    {'e', 58, {ARC(29, 36, 29, 36, 4, 311), LINE(0, 39, 58, 39)}},
    {'f', 38, {LINE(14, 0, 14, 84), ARC(33, 84, 19, 18, 180, -105), LINE(0, 72, 36, 72)}},
    {'i', 0, {LINE(0, 0, 0, 72), ARC(0, 103, 2, 2, 0, 360)}},
    {'m', 87, {LINE(0, 0, 0, 72), ARC(22, 50, 22, 22, 0, 180), LINE(44, 0, 44, 50),
               ARC(65, 50, 22, 22, 0, 180), LINE(87, 0, 87, 50)}},
    {'n', 58, {LINE(0, 0, 0, 72), ARC(29, 46, 29, 26, 0, 180), LINE(58, 0, 58, 46)}},
    {'t', 38, {LINE(14, 94, 14, 18), ARC(32, 18, 18, 18, 180, 110), LINE(0, 72, 36, 72)}},
    {'\xb5', 58, {LINE(58, 0, 58, 72), ARC(29, 26, 29, 26, 180, 180), LINE(0, 72, 0, -28)}},
};
// clang-format on

/* Small text is sharp only if its stems and bars lie on whole pixels, so sizes are rounded. */
struct pen {
    float thickness, x_scale, y_scale, gap;
    struct vx_point origin;
    VX_LIST(struct vx_stroke) strokes;
};

static struct pen pen_for(float height)
{
    float thickness = VX_MAX(height / 8.5f, 1.15f), body = height - roundf(thickness);
    float y_scale = body / DIGIT_HEIGHT;
    return (struct pen){.thickness = thickness,
                        .x_scale = roundf(DIGIT_WIDTH * y_scale) / DIGIT_WIDTH,
                        .y_scale = y_scale,
                        .gap = roundf(VX_MAX(GAP * y_scale + thickness / 2, 2))};
}

static const struct glyph *glyph_of(char character)
{
    for (size_t index = 0; index < VX_COUNT(glyphs); index++)
        if (glyphs[index].character == character)
            return &glyphs[index];
    return &glyphs[0];
}

static float advance_of(const struct pen *pen, const struct glyph *glyph)
{
    return roundf(glyph->width * pen->x_scale) + pen->gap;
}

float vx_font_width(const char *text, float height)
{
    struct pen pen = pen_for(height);
    float width = roundf(pen.thickness) - pen.gap;
    for (; *text; text++)
        width += advance_of(&pen, glyph_of(*text));
    return width;
}

static struct vx_point point_on(const struct pen *pen, const struct part *part, float along)
{
    float x = part->x + (part->x2 - part->x) * along, y = part->y + (part->y2 - part->y) * along;
    if (part->kind == CURVED) {
        float angle = (part->start + part->sweep * along) * (float)M_PI / 180;
        x = part->x + part->x2 * cosf(angle);
        y = part->y + part->y2 * sinf(angle);
    }
    return (struct vx_point){pen->origin.x + x * pen->x_scale, pen->origin.y - y * pen->y_scale};
}

static bool trace(struct vx_ctx *ctx, struct pen *pen, const struct part *part)
{
    int steps = (int)fabsf((float)part->sweep / DEGREES_A_STEP) + 1;
    for (int step = 0; step < steps; step++) {
        struct vx_stroke stroke = {point_on(pen, part, (float)step / steps),
                                   point_on(pen, part, (float)(step + 1) / steps),
                                   pen->thickness / 2};
        if (!vx_list_push(ctx, &pen->strokes, stroke))
            return false;
    }
    return true;
}

bool vx_font_paint(struct vx_ctx *ctx, const char *text, float height, struct vx_point corner,
                   const uint8_t rgb[3], struct vx_pixels picture)
{
    struct pen pen = pen_for(height);
    float inset = roundf(pen.thickness) / 2;
    pen.origin = (struct vx_point){roundf(corner.x) + inset, roundf(corner.y) + height - inset};
    for (; *text; text++) {
        const struct glyph *glyph = glyph_of(*text);
        for (int index = 0; index < MAX_PARTS && glyph->parts[index].kind != END; index++)
            if (!trace(ctx, &pen, &glyph->parts[index]))
                return false;
        pen.origin.x += advance_of(&pen, glyph);
    }
    bool painted = !pen.strokes.count ||
                   vx_strokes_paint(ctx, pen.strokes.items, pen.strokes.count, rgb, picture);
    vx_free(ctx, pen.strokes.items);
    return painted;
}
