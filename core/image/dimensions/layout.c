#include "core/image/dimensions/layout.h"

#include "core/image/dimensions/font.h"

#include <stdio.h>
#include <stdlib.h>

/* In text heights. */
static const float line_offset = 1.6f, side_padding = 0.6f, top_padding = 0.42f, room = 3.4f;

/* An axis that is foreshortened to less than this share of another is seen end on. */
static const float least_foreshortening = 0.06f;

struct sheet {
    const struct vx_box_on_picture *box;
    struct vx_point size;
    float text_height;
};

float vx_dimensions_text_height(uint32_t width, uint32_t height)
{
    return roundf(VX_MIN(width, height) / 64.0f + 5);
}

float vx_dimensions_room(uint32_t width, uint32_t height)
{
    return fminf(room * vx_dimensions_text_height(width, height), VX_MIN(width, height) / 5.0f);
}

static struct vx_point corner_of(const struct sheet *sheet, unsigned index)
{
    return (struct vx_point){sheet->box->corners[index][0], sheet->box->corners[index][1]};
}

static float length_on_picture(const struct sheet *sheet, unsigned axis)
{
    float sum = 0;
    for (unsigned corner = 0; corner < 8; corner++)
        sum += vx_point_distance(corner_of(sheet, corner), corner_of(sheet, corner ^ 1 << axis));
    return sum / 8;
}

/* False too if any corner is not finite. */
static bool is_measurable(const struct sheet *sheet, unsigned axis)
{
    const double *size = sheet->box->size;
    float length = length_on_picture(sheet, axis);
    if (!(length > 0.01f && length < 1e6f && size[axis] > 0 && isfinite(size[axis])))
        return false;
    for (unsigned other = 0; other < 3; other++)
        if (length_on_picture(sheet, other) > 1 &&
            length * size[other] <
                least_foreshortening * length_on_picture(sheet, other) * size[axis])
            return false;
    return true;
}

/* Whether all of the box lies behind the line through `point` that faces `outwards`. */
static bool is_outline(const struct sheet *sheet, struct vx_point point, struct vx_point outwards)
{
    for (unsigned corner = 0; corner < 8; corner++)
        if (vx_point_dot(vx_point_moved(corner_of(sheet, corner), point, -1), outwards) >
            sheet->text_height / 4)
            return false;
    return true;
}

static struct vx_point direction_into(const struct sheet *sheet, unsigned corner, unsigned axis)
{
    return vx_point_direction(corner_of(sheet, corner ^ 1 << axis), corner_of(sheet, corner));
}

/* Extension lines continue another edge of the box, a level one if they can, so that the measure
 * seems to lie in space beside the model. */
static struct vx_point extension_from(const struct sheet *sheet, unsigned corner, unsigned axis,
                                      struct vx_point outwards)
{
    struct vx_point best = outwards;
    float best_score = 0;
    for (unsigned other = 0; other < 3; other++) {
        struct vx_point direction = direction_into(sheet, corner, other);
        /* In steep perspective the edges at the two ends point different ways. */
        if (other == axis ||
            vx_point_dot(direction, direction_into(sheet, corner ^ 1 << axis, other)) < 0.85f)
            continue;
        float squareness = vx_point_dot(direction, outwards);
        float score = squareness + fabsf(direction.x);
        if (squareness > 0.6f && score > best_score) {
            best = direction;
            best_score = score;
        }
    }
    return best;
}

static bool is_on_sheet(const struct sheet *sheet, struct vx_point point)
{
    return point.x >= 0 && point.y >= 0 && point.x <= sheet->size.x && point.y <= sheet->size.y;
}

/* Takes the edge along `axis` that is on the box's outline, below it or else on its left. */
static bool choose_edge(const struct sheet *sheet, unsigned axis, struct vx_measure *measure)
{
    const struct vx_point favoured = {-0.4f, 1};
    float best_score = -INFINITY;
    for (unsigned corner = 0; corner < 8; corner++) {
        /* Each edge is met from both ends, and so is tried facing both ways. */
        struct vx_point from = corner_of(sheet, corner), to = corner_of(sheet, corner ^ 1 << axis);
        struct vx_point along = vx_point_direction(from, to), outwards = {along.y, -along.x};
        float score = vx_point_dot(outwards, favoured);
        if (score <= best_score || vx_point_dot(along, along) < 0.5f ||
            !is_outline(sheet, from, outwards) ||
            !is_on_sheet(sheet, vx_point_between(from, to, 0.5f)))
            continue;
        best_score = score;
        struct vx_point extension = extension_from(sheet, corner, axis, outwards);
        float reach = line_offset * sheet->text_height / vx_point_dot(extension, outwards);
        *measure = (struct vx_measure){
            .corners = {from, to},
            .ends = {vx_point_moved(from, extension, reach), vx_point_moved(to, extension, reach)},
            .outwards = outwards};
    }
    return best_score > -INFINITY;
}

/* Four significant digits: "40", "0.125", "12350", "1.5e-7". */
static void write_number(double value, char *text, size_t capacity)
{
    snprintf(text, capacity, "%.3e", value);
    double rounded = strtod(text, NULL);
    if (rounded >= 1e-3 && rounded < 1e6) {
        snprintf(text, capacity, "%g", rounded);
        return;
    }
    char *exponent = strchr(text, 'e');
    long power = strtol(exponent + 1, NULL, 10);
    *exponent = '\0';
    snprintf(text, capacity, "%ge%ld", strtod(text, NULL), power);
}

static void write_label(const struct sheet *sheet, unsigned axis, struct vx_label *label)
{
    char number[16];
    write_number(sheet->box->size[axis], number, sizeof number);
    const char *unit = sheet->box->unit ? sheet->box->unit : "";
    if (strcmp(unit, "um") == 0)
        unit = "\xb5m";
    snprintf(label->text, sizeof label->text, "%s%s%.6s", number, *unit ? " " : "", unit);
    float height = sheet->text_height;
    label->size =
        (struct vx_point){vx_font_width(label->text, height) + 2 * roundf(side_padding * height),
                          height + 2 * roundf(top_padding * height)};
}

static bool labels_touch(const struct vx_label *a, const struct vx_label *b)
{
    return b->text[0] && a->corner.x <= b->corner.x + b->size.x &&
           b->corner.x <= a->corner.x + a->size.x && a->corner.y <= b->corner.y + b->size.y &&
           b->corner.y <= a->corner.y + a->size.y;
}

/* On the line, but clear of the box; beside the line if it would hide the arrows. */
static struct vx_point label_centre(const struct sheet *sheet, const struct vx_measure *measure)
{
    struct vx_point size = measure->label.size, across = measure->outwards;
    float depth = (size.x - size.y) / 2 * fabsf(across.x) + size.y / 2;
    float hidden =
        fminf(size.x / fmaxf(fabsf(across.y), 1e-3f), size.y / fmaxf(fabsf(across.x), 1e-3f));
    float height = sheet->text_height;
    bool fits = hidden + 2 * height < vx_point_distance(measure->ends[0], measure->ends[1]);
    float shift = fits ? fmaxf(depth - (line_offset - 0.2f) * height, 0) : depth + 0.4f * height;
    return vx_point_moved(vx_point_between(measure->ends[0], measure->ends[1], 0.5f), across,
                          shift);
}

/* Tries ever further above and below the best place, until no earlier label is in the way. */
static void place_label(const struct sheet *sheet, struct vx_measure *measures, size_t index)
{
    struct vx_label *label = &measures[index].label;
    struct vx_point best =
        vx_point_moved(label_centre(sheet, &measures[index]), label->size, -0.5f);
    struct vx_point last = {sheet->size.x - label->size.x - 1, sheet->size.y - label->size.y - 1};
    label->corner.x = roundf(fmaxf(fminf(best.x, last.x), 1));
    for (int attempt = 0; last.x >= 1 && last.y >= 1 && attempt < 48; attempt++) {
        int quarters = attempt % 2 ? (attempt + 1) / 2 : -attempt / 2;
        label->corner.y = roundf(fmaxf(fminf(best.y + quarters * label->size.y / 4, last.y), 1));
        bool clear = true;
        for (size_t earlier = 0; earlier < index; earlier++)
            clear = clear && !labels_touch(label, &measures[earlier].label);
        if (clear)
            return;
    }
    label->text[0] = '\0';
}

size_t vx_dimensions_lay_out(const struct vx_box_on_picture *box, uint32_t width, uint32_t height,
                             struct vx_measure measures[3])
{
    struct sheet sheet = {box, {width, height}, vx_dimensions_text_height(width, height)};
    size_t count = 0;
    for (unsigned axis = 0; axis < 3; axis++) {
        if (!is_measurable(&sheet, axis) || !choose_edge(&sheet, axis, &measures[count]))
            continue;
        write_label(&sheet, axis, &measures[count].label);
        place_label(&sheet, measures, count++);
    }
    return count;
}
