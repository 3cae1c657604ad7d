#include "core/image/dimensions/font.h"
#include "core/image/dimensions/layout.h"
#include "core/image/resolve.h"
#include "tests/unit/image/samples.h"

/* An orthographic view with Y up, as large as the room for measures allows. */
static struct vx_box_on_picture project(const double size[3], double azimuth, double elevation,
                                        uint32_t width, uint32_t height)
{
    struct vx_box_on_picture box = {.size = {size[0], size[1], size[2]}, .unit = "mm"};
    double turn = azimuth * M_PI / 180, tilt = elevation * M_PI / 180, flat[8][2], scale = INFINITY;
    double room = vx_dimensions_room(width, height);
    for (int corner = 0; corner < 8; corner++) {
        double x = (corner & 1 ? 1 : -1) * size[0], y = (corner & 2 ? 1 : -1) * size[1];
        double z = (corner & 4 ? 1 : -1) * size[2];
        flat[corner][0] = x * cos(turn) - z * sin(turn);
        flat[corner][1] = (x * sin(turn) + z * cos(turn)) * sin(tilt) - y * cos(tilt);
        scale = fmin(scale, (width / 2.0 - room) / fabs(flat[corner][0]));
        scale = fmin(scale, (height / 2.0 - room) / fabs(flat[corner][1]));
    }
    for (int corner = 0; corner < 8; corner++) {
        box.corners[corner][0] = (float)(width / 2.0 + flat[corner][0] * scale);
        box.corners[corner][1] = (float)(height / 2.0 + flat[corner][1] * scale);
    }
    return box;
}

Test(image_dimensions, labels_have_four_significant_digits)
{
    const struct {
        double value;
        const char *unit, *text;
    } cases[] = {
        {40, "mm", "40 mm"},         {39.999998, NULL, "40"},        {123.456, "in", "123.5 in"},
        {0.00125, "m", "0.00125 m"}, {123456, NULL, "123500"},       {999999, NULL, "1e6"},
        {1.5e-7, NULL, "1.5e-7"},    {3.14159e30, NULL, "3.142e30"}, {2, "um", "2 \xb5m"},
    };
    for (size_t index = 0; index < VX_COUNT(cases); index++) {
        double side = cases[index].value;
        struct vx_box_on_picture box = project((double[]){side, side, side}, 35, 25, 256, 256);
        box.unit = cases[index].unit;
        struct vx_measure measures[3];
        cr_assert_eq(vx_dimensions_lay_out(&box, 256, 256, measures), 3);
        cr_assert_str_eq(measures[0].label.text, cases[index].text);
    }
}

Test(image_dimensions, a_front_view_is_measured_below_and_on_the_left)
{
    struct vx_box_on_picture box = project((double[]){4, 3, 2}, 0, 0, 256, 256);
    struct vx_measure measures[3];
    cr_assert_eq(vx_dimensions_lay_out(&box, 256, 256, measures), 2);
    cr_assert_str_eq(measures[0].label.text, "4 mm");
    cr_assert_gt(measures[0].ends[0].y, box.corners[0][1]);
    cr_assert_float_eq(vx_point_distance(measures[0].ends[0], measures[0].ends[1]),
                       box.corners[1][0] - box.corners[0][0], 0.01);
    cr_assert_str_eq(measures[1].label.text, "3 mm");
    cr_assert_lt(measures[1].ends[0].x, box.corners[0][0]);
}

Test(image_dimensions, a_thin_plate_has_three_measures_and_a_flat_one_two)
{
    struct vx_measure measures[3];
    struct vx_box_on_picture box = project((double[]){200, 0.2, 100}, 35, 25, 256, 256);
    cr_assert_eq(vx_dimensions_lay_out(&box, 256, 256, measures), 3);
    box = project((double[]){200, 0, 100}, 35, 25, 256, 256);
    cr_assert_eq(vx_dimensions_lay_out(&box, 256, 256, measures), 2);
}

Test(image_dimensions, labels_stay_in_the_picture_and_apart)
{
    uint64_t seed = 9;
    for (int round = 0; round < 500; round++) {
        uint32_t width = 100 + vx_test_below(&seed, 500), height = 100 + vx_test_below(&seed, 500);
        double size[3];
        for (int axis = 0; axis < 3; axis++)
            size[axis] = pow(10, vx_test_between(&seed, 0, 3));
        double azimuth = vx_test_between(&seed, 0, 360),
               elevation = vx_test_between(&seed, -90, 90);
        struct vx_box_on_picture box = project(size, azimuth, elevation, width, height);
        struct vx_measure measures[3];
        size_t count = vx_dimensions_lay_out(&box, width, height, measures);
        bool good = count >= 2;
        for (size_t index = 0; index < count; index++) {
            struct vx_point low = measures[index].label.corner;
            struct vx_point high = vx_point_moved(low, measures[index].label.size, 1);
            good &= measures[index].label.text[0] && low.x >= 0 && low.y >= 0 && high.x <= width &&
                    high.y <= height;
            for (size_t earlier = 0; earlier < index; earlier++) {
                struct vx_label other = measures[earlier].label;
                good &= high.x <= other.corner.x || other.corner.x + other.size.x <= low.x ||
                        high.y <= other.corner.y || other.corner.y + other.size.y <= low.y;
            }
        }
        cr_assert(good, "round %d", round);
    }
}

Test(image_dimensions, text_and_lines_stand_out_on_any_background)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_box_on_picture box = project((double[]){40, 30, 20}, 0, 0, 256, 256);
    struct vx_measure measures[3];
    vx_dimensions_lay_out(&box, 256, 256, measures);
    struct vx_label label = measures[0].label;
    const uint8_t backgrounds[][4] = {{0}, {255, 255, 255, 255}, {16, 16, 16, 255}};
    for (size_t index = 0; index < VX_COUNT(backgrounds); index++) {
        struct vx_pixels picture = vx_test_picture(ctx, 256, 256);
        vx_pixels_fill(picture, backgrounds[index]);
        vx_assert_ok(ctx, vx_dimensions_draw(ctx, &box, picture));
        uint32_t background = vx_test_pixel(picture, 0, 0), dark = 0, light = 0;
        for (uint32_t x = 5; x < label.size.x - 5; x++) {
            uint32_t pixel =
                vx_test_pixel(picture, label.corner.x + x, label.corner.y + label.size.y / 2);
            dark += vx_test_color_distance(pixel, 0x000000ff) < 90;
            light += vx_test_color_distance(pixel, 0xffffffff) < 16;
        }
        cr_assert(dark >= 8 && light >= 8, "%u dark, %u light", dark, light);
        uint32_t line = vx_test_pixel(picture, 70, (uint32_t)measures[0].ends[0].y);
        cr_assert_gt(vx_test_color_distance(line, background), 100);
        cr_assert_eq(vx_test_pixel(picture, 128, 128), background);
    }
}

Test(image_dimensions, every_glyph_is_drawn_and_unlike_the_others)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const char characters[] = " 0123456789.-ecmintf\xb5";
    struct vx_pixels drawn[sizeof characters];
    for (size_t index = 0; characters[index]; index++) {
        drawn[index] = vx_test_picture(ctx, 16, 16);
        vx_assert_ok(ctx, vx_font_paint(ctx, (char[]){characters[index], 0}, 9,
                                        (struct vx_point){2, 2}, (uint8_t[3]){0}, drawn[index]));
        for (size_t other = 0; other < index; other++)
            cr_assert_gt(vx_test_count_differing(drawn[index], drawn[other], 128), 0);
    }
}

Test(image_dimensions, wild_corners_stay_within_a_tile)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint64_t seed = 10;
    const float wild[] = {NAN, INFINITY, -1e30f, 3e5f, 0, -40};
    struct vx_pixels sheet = vx_test_picture(ctx, 200, 200);
    for (int round = 0; round < 300; round++) {
        struct vx_rect tile = {50, 50, 1 + vx_test_below(&seed, 100),
                               1 + vx_test_below(&seed, 100)};
        struct vx_box_on_picture box =
            project((double[]){4, 3, 2}, round, 25, tile.width, tile.height);
        box.corners[round % 8][round / 8 % 2] = wild[vx_test_below(&seed, VX_COUNT(wild))];
        vx_assert_ok(ctx, vx_dimensions_draw(ctx, &box, vx_pixels_crop(sheet, tile)));
    }
    struct vx_rect covered = vx_test_covered_rect(sheet);
    cr_assert(covered.x >= 50 && covered.y >= 50 && covered.x + covered.width <= 150 &&
              covered.y + covered.height <= 150);
}
