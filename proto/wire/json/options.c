/* A scene's options are spelled out as a query would give them, so that one parser reads both. */
#include "proto/base/number.h"
#include "proto/wire/json/numbers.h"
#include "proto/wire/json/reader.h"

#include <stdio.h>

struct spelling {
    char text[256];
};

static void append(struct spelling *spelling, const char *word)
{
    size_t length = strlen(spelling->text);
    snprintf(spelling->text + length, sizeof spelling->text - length, "%s%s", length ? "," : "",
             word);
}

/* The shortest text that gives the number back, since messages quote it. */
static void append_number(struct spelling *spelling, double value)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        double again;
        if (vx_scan_any_double(text, text + strlen(text), &again) && again == value)
            break;
    }
    append(spelling, text);
}

static bool spell_words(const struct vx_field *field, struct spelling *out)
{
    if (!vx_field_list(field, "a list of names"))
        return false;
    for (struct vx_field item = vx_field_first(field); item.json; vx_field_next(&item)) {
        const char *word = "";
        if (!vx_field_text(&item, &word))
            return false;
        append(out, word);
    }
    return true;
}

static bool spell_numbers(const struct vx_field *field, size_t most, struct spelling *out)
{
    double values[4];
    size_t count;
    if (!vx_field_has_numbers(field))
        return vx_field_wants(field, most == 3 ? "[x,y,z]"
                                               : "a colour: hex or a CSS name as a "
                                                 "string, or [r,g,b] or [r,g,b,a]");
    if (!vx_read_tuple(field, 3, most, values, &count))
        return false;
    for (size_t i = 0; i < count; i++)
        append_number(out, values[i]);
    return true;
}

/* The field's text, perhaps in `spelling`; NULL on failure. */
static const char *spell(const struct vx_field *field, enum vx_option_kind kind,
                         struct spelling *spelling)
{
    const cJSON *json = field->json;
    bool spelled = true;
    if (cJSON_IsString(json))
        return json->valuestring;
    if (kind == VX_KIND_COLOR || kind == VX_KIND_POINT)
        spelled = spell_numbers(field, kind == VX_KIND_COLOR ? 4 : 3, spelling);
    else if (kind == VX_KIND_CHOICES)
        spelled = spell_words(field, spelling);
    else if (kind == VX_KIND_TEXT)
        spelled = vx_field_wants(field, "a string");
    else if (cJSON_IsBool(json))
        append(spelling, cJSON_IsTrue(json) ? "true" : "false");
    else if (cJSON_IsNumber(json))
        append_number(spelling, json->valuedouble);
    else
        spelled = vx_field_wants(field, "a single value");
    return spelled ? spelling->text : NULL;
}

bool vx_read_color(const struct vx_field *field, float out[4])
{
    struct spelling spelling = {""};
    const char *text = spell(field, VX_KIND_COLOR, &spelling);
    struct vx_pointer pointer = vx_field_pointer(field);
    return text && vx_option_read_color(field->ctx, pointer.text, text, pointer.text, out);
}

bool vx_read_options(const struct vx_field *root, struct vx_options *out)
{
    for (int option = 0; option < VX_OPTION_COUNT; option++) {
        const struct vx_option_info *info = &vx_option_table[option];
        struct vx_field field = vx_field_member(root, info->name);
        if (info->query_only || !field.json)
            continue;
        struct spelling spelling = {""};
        const char *text = spell(&field, info->kind, &spelling);
        if (!text || !vx_option_set(root->ctx, out, option, text, vx_field_pointer(&field).text))
            return false;
    }
    return true;
}
