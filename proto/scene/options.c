#include "proto/scene/options.h"

#include "proto/base/names.h"
#include "proto/base/number.h"
#include "proto/base/text.h"
#include "proto/scene/color.h"

#include <ctype.h>
#include <math.h>
#include <strings.h>

enum { MOST_FRAMES = 3600, LONGEST_CHOICE = 32 };

#define BIT(option) ((uint64_t)1 << (option))

_Static_assert(sizeof(enum vx_view) == sizeof(uint32_t), "choices are stored as 32 bits");

static const size_t field_sizes[] = {
    [VX_KIND_INTEGER] = sizeof(uint32_t),
    [VX_KIND_NUMBER] = sizeof(double),
    [VX_KIND_FLAG] = sizeof(bool),
    [VX_KIND_CHOICE] = sizeof(uint32_t),
    [VX_KIND_CHOICES] = sizeof(struct vx_view_list),
    [VX_KIND_COLOR] = sizeof(float[4]),
    [VX_KIND_POINT] = sizeof(double[3]),
    [VX_KIND_TEXT] = sizeof(const char *),
};

/* One option on its way from text to its field. */
struct setting {
    struct vx_ctx *ctx;
    const struct vx_option_info *info;
    const char *text, *pointer;
};

#define refuse(setting, format, ...)                                                           \
    vx_fail_at((setting)->ctx, VX_E_BAD_VALUE, (setting)->pointer,                             \
               "%s cannot be \"%.60s\"; give " format, (setting)->info->name, (setting)->text, \
               ##__VA_ARGS__)

static size_t scan_numbers(const struct setting *setting, double *out, size_t most)
{
    return vx_scan_list(setting->text, setting->text + strlen(setting->text), out, most);
}

static bool read_number(const struct setting *setting, double *out)
{
    const struct vx_option_info *info = setting->info;
    bool whole = info->kind == VX_KIND_INTEGER;
    *out = 0;
    if (info->takes_auto && strcasecmp(setting->text, "auto") == 0)
        return true;
    if (scan_numbers(setting, out, 1) && *out >= info->least && *out <= info->most &&
        (!whole || *out == floor(*out)))
        return true;
    if (isinf(info->most))
        return refuse(setting, "a whole number of %g or more", info->least);
    return refuse(setting, "a %snumber from %.9g to %.9g%s", whole ? "whole " : "", info->least,
                  info->most, info->takes_auto ? ", or auto" : "");
}

/* Saturates, and so fails the limit that it is held against later. */
static bool read_integer(const struct setting *setting, uint32_t *out)
{
    double value;
    if (!read_number(setting, &value))
        return false;
    *out = (uint32_t)fmin(value, UINT32_MAX);
    return true;
}

static bool read_flag(const struct setting *setting, bool *out)
{
    static const char *const spellings[] = {"false", "true", "0",  "1", "no",
                                            "yes",   "off",  "on", NULL};
    int index = *setting->text ? vx_name_index(spellings, setting->text) : 1;
    *out = index % 2 == 1;
    return index >= 0 || refuse(setting, "true or false");
}

static bool read_choice(const struct setting *setting, uint32_t *out)
{
    static const char *const aliases[] = {"jpg", "ortho", "isometric", NULL};
    static const char *const meanings[] = {"jpeg", "orthographic", "iso"};
    const char *const *choices = setting->info->choices;
    /* The plus of "+z" is a space by the time it has been through a query. */
    const char *word = setting->text + strspn(setting->text, " +");
    int alias = vx_name_index(aliases, word);
    int index = vx_name_index(choices, alias < 0 ? word : meanings[alias]);
    if (index < 0)
        return refuse(setting, "%s (the nearest is \"%s\")", vx_list_names(choices).text,
                      vx_nearest_name(choices, word));
    *out = setting->info->first_choice + (uint32_t)index;
    return true;
}

static bool read_views(const struct setting *setting, struct vx_view_list *out)
{
    out->count = 0;
    for (const char *at = setting->text; *(at += strspn(at, ", "));) {
        if (out->count == VX_MAX_VIEWS)
            return refuse(setting, "%d views at most", VX_MAX_VIEWS);
        size_t length = strcspn(at, ", ");
        char word[LONGEST_CHOICE] = "";
        memcpy(word, at, VX_MIN(length, sizeof word - 1));
        uint32_t view;
        if (!read_choice(&(struct setting){setting->ctx, setting->info, word, setting->pointer},
                         &view))
            return false;
        out->items[out->count++] = view;
        at += length;
    }
    return out->count || refuse(setting, "a list such as front,top,iso");
}

static bool read_text(const struct setting *setting, const char **out)
{
    if (setting->info->choices) {
        uint32_t index;
        if (!read_choice(setting, &index))
            return false;
        *out = setting->info->choices[index];
        return true;
    }
    if (!*setting->text)
        return refuse(setting, "it a value, or leave it out");
    bool is_format = setting->info == &vx_option_table[VX_OPT_INPUT];
    const char *text = setting->text + (is_format && *setting->text == '.');
    char *copy = vx_copy_text(setting->ctx, text, strlen(text));
    for (char *at = copy; is_format && at && *at; at++)
        *at = (char)tolower((unsigned char)*at);
    *out = copy;
    return copy != NULL;
}

bool vx_option_read_color(struct vx_ctx *ctx, const char *name, const char *text,
                          const char *pointer, float out[4])
{
    if (vx_color_parse(text, out))
        return true;
    bool word = *text && !strpbrk(text, "#,0123456789");
    return vx_fail_at(ctx, VX_E_BAD_VALUE, pointer, "%s cannot be \"%.60s\"; give %s%s%s", name,
                      text, VX_COLOR_FORMS, word ? "; the nearest name is " : "",
                      word ? vx_color_nearest_name(text) : "");
}

static bool read_value(const struct setting *setting, struct vx_options *options)
{
    void *field = (char *)options + setting->info->offset;
    switch (setting->info->kind) {
    case VX_KIND_INTEGER: return read_integer(setting, field);
    case VX_KIND_NUMBER: return read_number(setting, field);
    case VX_KIND_FLAG: return read_flag(setting, field);
    case VX_KIND_CHOICE: return read_choice(setting, field);
    case VX_KIND_CHOICES: return read_views(setting, field);
    case VX_KIND_POINT: return scan_numbers(setting, field, 3) == 3 || refuse(setting, "x,y,z");
    case VX_KIND_TEXT: return read_text(setting, field);
    default:
        return vx_option_read_color(setting->ctx, setting->info->name, setting->text,
                                    setting->pointer, field);
    }
}

bool vx_option_set(struct vx_ctx *ctx, struct vx_options *options, enum vx_option option,
                   const char *text, const char *pointer)
{
    options->given |= BIT(option);
    return read_value(&(struct setting){ctx, &vx_option_table[option], text, pointer}, options);
}

static bool set_by_name(struct vx_ctx *ctx, struct vx_options *options, const char *name,
                        const char *text)
{
    if (vx_key_is_ignored(name))
        return true;
    const char *names[VX_OPTION_COUNT + 1] = {0};
    for (int option = 0; option < VX_OPTION_COUNT; option++) {
        names[option] = vx_option_table[option].name;
        if (strcmp(names[option], name) == 0)
            return vx_option_set(ctx, options, option, text, NULL);
    }
    return vx_fail(ctx, VX_E_UNKNOWN_OPTION,
                   "there is no option \"%.60s\"; did you mean \"%s\"? Names that start with _ are "
                   "ignored",
                   name, strcmp(name, "size") == 0 ? "width" : vx_nearest_name(names, name));
}

static bool parse_pair(struct vx_ctx *ctx, const char *pair, size_t length, struct vx_options *out)
{
    const uint8_t *start = (const uint8_t *)pair, *equals = memchr(start, '=', length);
    size_t name_length = equals ? (size_t)(equals - start) : length;
    size_t value_at = name_length + (equals != NULL);
    char *name = vx_text_unescape(ctx, (struct vx_bytes){start, name_length}, true);
    char *text =
        vx_text_unescape(ctx, (struct vx_bytes){start + value_at, length - value_at}, true);
    bool parsed = name && text && set_by_name(ctx, out, name, text);
    vx_free(ctx, name);
    vx_free(ctx, text);
    return parsed;
}

bool vx_options_parse_query(struct vx_ctx *ctx, const char *query, struct vx_options *out)
{
    *out = (struct vx_options){0};
    for (const char *at = query ? query : ""; *(at += strspn(at, "&"));) {
        size_t length = strcspn(at, "&");
        if (!parse_pair(ctx, at, length, out))
            return false;
        at += length;
    }
    return true;
}

/* The scene's options that the query sets aside by saying the same thing in another way. */
static uint64_t overruled_by(const struct vx_options *query)
{
    uint64_t angles = BIT(VX_OPT_AZIMUTH) | BIT(VX_OPT_ELEVATION), overruled = 0;
    if (query->given & BIT(VX_OPT_VIEW))
        overruled |= angles | BIT(VX_OPT_VIEWS);
    if (query->given & (angles | BIT(VX_OPT_VIEW) | BIT(VX_OPT_VIEWS)))
        overruled |= BIT(VX_OPT_EYE);
    return overruled;
}

static void lay_over(struct vx_options *out, const struct vx_options *layer, uint64_t chosen)
{
    out->given |= chosen;
    for (int option = 0; option < VX_OPTION_COUNT; option++) {
        const struct vx_option_info *info = &vx_option_table[option];
        if (chosen & BIT(option))
            memcpy((char *)out + info->offset, (const char *)layer + info->offset,
                   field_sizes[info->kind]);
    }
}

static bool check_combination(struct vx_ctx *ctx, const struct vx_options *options)
{
    if (options->turntable && options->format == VX_JPEG)
        return vx_fail(ctx, VX_E_BAD_VALUE,
                       "a turntable is an animation, which a JPEG cannot hold; use format=png or "
                       "format=webp");
    if (options->turntable && options->views.count)
        return vx_fail(ctx, VX_E_BAD_VALUE,
                       "turntable and views both choose where the camera stands; ask for one of "
                       "them in each request");
    bool apart = false;
    for (int axis = 0; axis < 3; axis++)
        apart |= options->eye[axis] != options->target[axis];
    if (!apart && vx_option_given(options, VX_OPT_EYE) && vx_option_given(options, VX_OPT_TARGET))
        return vx_fail(ctx, VX_E_BAD_VALUE,
                       "eye and target are the same point, so there is no direction to look in; "
                       "move one of them");
    return true;
}

static bool check_size(struct vx_ctx *ctx, const struct vx_options *options, uint32_t tiles)
{
    uint64_t rows = (tiles + options->columns - 1) / options->columns;
    uint64_t width = vx_mul(options->width, options->columns), height = options->height * rows;
    bool height_alone = !vx_option_given(options, VX_OPT_WIDTH);
    if (!vx_within(ctx, VX_LIMIT_SIDE, height_alone ? height : 0, "pixels of height") ||
        !vx_within(ctx, VX_LIMIT_SIDE, width, "pixels of width") ||
        !vx_within(ctx, VX_LIMIT_SIDE, height, "pixels of height") ||
        !vx_within(ctx, VX_LIMIT_PIXELS, vx_mul(width * height, VX_MAX(options->turntable, 1)),
                   options->turntable ? "pixels (turntable frames × width × height)"
                                      : "pixels (width × height)"))
        return false;
    if (options->turntable > MOST_FRAMES)
        return vx_fail(ctx, VX_E_BAD_VALUE, "turntable cannot be %u; give %d frames at most",
                       options->turntable, MOST_FRAMES);
    return true;
}

bool vx_options_resolve(struct vx_ctx *ctx, const struct vx_options *query,
                        const struct vx_options *scene, struct vx_options *out)
{
    struct vx_options merged = {0};
    for (int option = 0; option < VX_OPTION_COUNT; option++) {
        const struct vx_option_info *info = &vx_option_table[option];
        if (info->fallback &&
            !read_value(&(struct setting){ctx, info, info->fallback, NULL}, &merged))
            return false;
    }
    if (scene)
        lay_over(&merged, scene, scene->given & ~overruled_by(query));
    lay_over(&merged, query, query->given);

    if (!vx_option_given(&merged, VX_OPT_WIDTH))
        merged.width = merged.height;
    if (!vx_option_given(&merged, VX_OPT_HEIGHT))
        merged.height = merged.width;
    uint32_t tiles = VX_MAX(merged.views.count, 1);
    merged.columns = merged.columns ? VX_MIN(merged.columns, tiles) : tiles;
    *out = merged;
    return check_combination(ctx, out) && check_size(ctx, out, tiles);
}
