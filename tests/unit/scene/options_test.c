#include "proto/scene/color.h"
#include "tests/support/load.h"

#include <math.h>

static bool resolve(struct vx_ctx *ctx, const char *query, const struct vx_options *scene,
                    struct vx_options *out)
{
    struct vx_options parsed;
    return vx_options_parse_query(ctx, query, &parsed) &&
           vx_options_resolve(ctx, &parsed, scene, out);
}

static struct vx_options resolved(const char *query, const struct vx_options *scene)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_options options;
    vx_assert_ok(ctx, resolve(ctx, query, scene, &options));
    return options;
}

Test(options, defaults_are_those_of_the_api)
{
    struct vx_options options = resolved("", NULL);
    cr_assert(options.width == 512 && options.height == 512 && options.antialias);
    cr_assert(options.azimuth == 35 && options.elevation == 25 && options.fov == 30);
    cr_assert(options.margin == 0.05 && options.quality == 85 && options.duration == 3);
    cr_assert(options.background[3] == 0 && options.columns == 1 && options.given == 0);
}

Test(options, every_kind_is_read_from_a_query)
{
    struct vx_options options =
        resolved("height=64&&shadow&antialias=false&up=-Z&view=top&format=jpg&eye=1,2%2C-3e1"
                 "&views=front,iso,back&columns=9&pointSize=2.5&input=.STL&label=x&_=1&output=a+b",
                 NULL);
    cr_assert(options.width == 64 && options.height == 64 && options.shadow && !options.antialias);
    cr_assert(options.up == VX_UP_NEG_Z && options.view == VX_VIEW_TOP &&
              options.format == VX_JPEG);
    cr_assert(options.eye[1] == 2 && options.eye[2] == -30 && options.point_size == 2.5);
    cr_assert(options.views.count == 3 && options.views.items[1] == VX_VIEW_ISO);
    cr_assert_eq(options.columns, 3);
    cr_assert_str_eq(options.input, "stl");
    cr_assert_str_eq(options.output, "a b");
    cr_assert_eq(resolved("up=+z", NULL).up, VX_UP_Z);
}

Test(options, the_query_wins_over_the_scene)
{
    struct vx_scene scene =
        vx_test_scene(vx_test_ctx(),
                      "{'width':100,'height':50,'azimuth':0.1,'views':['top','left'],'shadow':true,"
                      "'target':[1,2,3],'background':[1,0,0.5],'color':null,'positions':[0,0,0]}");
    struct vx_options options = resolved("width=20&shadow=0", &scene.options);
    cr_assert(options.width == 20 && options.height == 50 && !options.shadow);
    cr_assert(options.azimuth == 0.1 && options.views.items[1] == VX_VIEW_LEFT);
    cr_assert(options.target[2] == 3 && options.background[2] == 0.5f);
    cr_assert_not(vx_option_given(&options, VX_OPT_COLOR));
    options = resolved("view=front", &scene.options);
    cr_assert(!vx_option_given(&options, VX_OPT_AZIMUTH) && options.views.count == 0);
}

Test(options, colours_in_every_form)
{
    const struct {
        const char *text;
        uint32_t rgba;
    } cases[] = {{"f80", 0xff8800ff},           {"#F80", 0xff8800ff},
                 {"123456", 0x123456ff},        {"#12345678", 0x12345678},
                 {"RebeccaPurple", 0x663399ff}, {"transparent", 0},
                 {"rgb(1, 2, 3)", 0x010203ff},  {"rgba(255,0,0,0.2)", 0xff000033},
                 {"1,0,0.2", 0xff0033ff},       {"255,128,0", 0xff8000ff}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        float color[4];
        cr_assert(vx_color_parse(cases[i].text, color), "%s", cases[i].text);
        for (int c = 0; c < 4; c++)
            cr_assert_eq(lroundf(color[c] * 255), cases[i].rgba >> (24 - 8 * c) & 0xff, "%s",
                         cases[i].text);
    }
    cr_assert_eq(resolved("background=%23fff", NULL).background[0], 1);
}

Test(options, refusals_name_the_option_and_the_mend)
{
    const struct {
        const char *query;
        enum vx_code code;
        const char *mention;
    } cases[] = {
        {"widht=5", VX_E_UNKNOWN_OPTION, "\"width\""},
        {"point_size=5", VX_E_UNKNOWN_OPTION, "\"pointSize\""},
        {"width=0", VX_E_BAD_VALUE, "1 or more"},
        {"width=12px", VX_E_BAD_VALUE, "whole number"},
        {"width=1.5", VX_E_BAD_VALUE, "whole number"},
        {"width=900000", VX_E_LIMIT_EXCEEDED,
         "900000 pixels of width is past the limit --max-side"},
        {"height=1e30", VX_E_LIMIT_EXCEEDED, "pixels of height"},
        {"width=8192&views=top,iso", VX_E_LIMIT_EXCEEDED, "--max-side"},
        {"width=4096&turntable=5", VX_E_LIMIT_EXCEEDED, "--max-pixels"},
        {"width=1&turntable=5000", VX_E_BAD_VALUE, "frames at most"},
        {"fov=nan", VX_E_BAD_VALUE, "fov"},
        {"margin=0.5", VX_E_BAD_VALUE, "0.49"},
        {"shading=flta", VX_E_BAD_VALUE, "nearest is \"flat\""},
        {"views=front,tpo", VX_E_BAD_VALUE, "nearest is \"top\""},
        {"views=top,top,top,top,top,top,top,top,top,top,top,top,top,top,top,top,top",
         VX_E_BAD_VALUE, "16 views"},
        {"background=", VX_E_BAD_VALUE, "%23"},
        {"color=gren", VX_E_BAD_VALUE, "green"},
        {"color=rgb(", VX_E_BAD_VALUE, "hex"},
        {"eye=1,2", VX_E_BAD_VALUE, "x,y,z"},
        {"eye=1,2,3&target=1,2,3", VX_E_BAD_VALUE, "same point"},
        {"shadow=maybe", VX_E_BAD_VALUE, "true or false"},
        {"turntable=4&format=jpeg", VX_E_BAD_VALUE, "format=webp"},
        {"turntable=4&views=top", VX_E_BAD_VALUE, "turntable and views"},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_options options;
        cr_assert_not(resolve(ctx, cases[i].query, NULL, &options), "%s", cases[i].query);
        vx_assert_error(ctx, cases[i].code, cases[i].mention);
    }
}

Test(options, the_manual_has_a_row_for_each_with_its_choices_and_default)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes file = vx_test_file(ctx, "docs/options.md");
    const char *page = vx_copy_text(ctx, file.data, file.size);
    for (int option = 0; option < VX_OPTION_COUNT; option++) {
        const struct vx_option_info *info = &vx_option_table[option];
        const char *start = strstr(page, vx_test_json(ctx, "\n| `%s` |", info->name));
        cr_assert_not_null(start, "%s", info->name);
        const char *row = vx_copy_text(ctx, start + 1, strcspn(start + 1, "\n"));
        cr_assert(!info->fallback || strstr(row, vx_test_json(ctx, "| `%s` |", info->fallback)),
                  "%s", row);
        for (const char *const *choice = info->choices; choice && *choice; choice++)
            cr_assert(strstr(row, vx_test_json(ctx, "`%s`", *choice)), "%s lacks %s", row, *choice);
    }
}
