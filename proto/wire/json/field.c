#include "proto/wire/json/field.h"

#include "proto/base/names.h"
#include "proto/scene/options.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct vx_field vx_field_member(const struct vx_field *object, const char *key)
{
    const cJSON *json =
        cJSON_IsObject(object->json) ? cJSON_GetObjectItemCaseSensitive(object->json, key) : NULL;
    return (struct vx_field){object->ctx, cJSON_IsNull(json) ? NULL : json, object, key, 0};
}

static bool is_passed_over(const cJSON *json)
{
    return cJSON_IsNull(json) ||
           (json->string && vx_key_is_ignored(json->string) && cJSON_IsString(json));
}

static void move_to(struct vx_field *item, const cJSON *json)
{
    for (; json && is_passed_over(json); json = json->next)
        item->index++;
    item->json = json;
    item->key = json ? json->string : NULL;
}

struct vx_field vx_field_first(const struct vx_field *parent)
{
    struct vx_field item = {.ctx = parent->ctx, .parent = parent};
    move_to(&item, parent->json ? parent->json->child : NULL);
    return item;
}

void vx_field_next(struct vx_field *item)
{
    item->index++;
    move_to(item, item->json->next);
}

/* Returns the length so far. */
static size_t write_pointer(const struct vx_field *field, struct vx_pointer *pointer)
{
    if (!field->parent)
        return 0;
    size_t length = write_pointer(field->parent, pointer), last = sizeof pointer->text - 1;
    char index[24];
    if (!field->key)
        snprintf(index, sizeof index, "%zu", field->index);
    if (length < last)
        pointer->text[length++] = '/';
    for (const char *at = field->key ? field->key : index; *at && length + 1 < last; at++) {
        if (*at == '~' || *at == '/')
            pointer->text[length++] = '~';
        pointer->text[length++] = *at == '~' ? '0' : *at == '/' ? '1' : *at;
    }
    return length;
}

struct vx_pointer vx_field_pointer(const struct vx_field *field)
{
    struct vx_pointer pointer = {""};
    write_pointer(field, &pointer);
    return pointer;
}

const char *vx_field_keep_pointer(const struct vx_field *field)
{
    struct vx_pointer pointer = vx_field_pointer(field);
    return vx_copy_text(field->ctx, pointer.text, strlen(pointer.text));
}

void vx_field_record_failure(const struct vx_field *field, enum vx_code code, const char *format,
                             ...)
{
    char rest[sizeof field->ctx->error.detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rest, sizeof rest, format, arguments);
    va_end(arguments);
    struct vx_pointer pointer = vx_field_pointer(field);
    vx_fail_at(field->ctx, code, pointer.text, "%s %s", field->parent ? pointer.text : "the scene",
               rest);
}

void vx_field_record_mismatch(const struct vx_field *field, const char *wanted)
{
    const cJSON *json = field->json;
    char value[64];
    if (cJSON_IsString(json))
        snprintf(value, sizeof value, "\"%.60s\"", json->valuestring);
    else if (json && cJSON_IsNumber(json))
        snprintf(value, sizeof value, "%.15g", json->valuedouble);
    const char *found = !json                  ? "missing"
                        : cJSON_IsObject(json) ? "an object"
                        : cJSON_IsArray(json)  ? "a list"
                        : cJSON_IsRaw(json)    ? "a list of numbers"
                        : cJSON_IsBool(json)   ? (cJSON_IsTrue(json) ? "true" : "false")
                        : cJSON_IsNull(json)   ? "null"
                        : cJSON_IsNumber(json) && isinf(json->valuedouble) ? "not a finite number"
                                                                           : value;
    vx_field_record_failure(field, VX_E_BAD_VALUE, "is %s; give %s", found, wanted);
}

static bool fail_on_repeat(const struct vx_field *object, const char *key)
{
    return vx_field_fail(VX_MEMBER(object, key), VX_E_BAD_SYNTAX,
                         "is given twice; remove one, or join them");
}

bool vx_field_object(const struct vx_field *field, const char *const *keys)
{
    if (!cJSON_IsObject(field->json)) {
        char wanted[sizeof(struct vx_name_list) + 32];
        snprintf(wanted, sizeof wanted, "an object with %s", vx_list_names(keys).text);
        return vx_field_wants(field, wanted);
    }
    uint64_t seen = 0;
    for (const cJSON *member = field->json->child; member; member = member->next) {
        const char *key = member->string;
        if (vx_key_is_ignored(key))
            continue;
        int known = vx_name_index(keys, key);
        if (known < 0 || strcmp(keys[known], key) != 0)
            return vx_field_fail(VX_MEMBER(field, key), VX_E_UNKNOWN_KEY,
                                 "is not a known key; did you mean \"%s\"? Keys that start with _ "
                                 "are ignored",
                                 vx_nearest_name(keys, key));
        if (seen >> known & 1)
            return fail_on_repeat(field, key);
        seen |= (uint64_t)1 << known;
    }
    return true;
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

bool vx_field_map(const struct vx_field *field, size_t most)
{
    if (field->json && !cJSON_IsObject(field->json))
        return vx_field_wants(field, "an object with a key for each name");
    VX_LIST(const char *) keys = {0};
    for (struct vx_field item = vx_field_first(field); item.json; vx_field_next(&item)) {
        if (keys.count == most)
            return vx_field_fail(field, VX_E_BAD_VALUE, "has too many names; give %zu at most",
                                 most);
        if (!vx_list_push(field->ctx, &keys, item.key))
            return false;
    }
    if (keys.count)
        qsort(keys.items, keys.count, sizeof *keys.items, compare_keys);
    for (size_t i = 1; i < keys.count; i++)
        if (strcmp(keys.items[i - 1], keys.items[i]) == 0)
            return fail_on_repeat(field, keys.items[i]);
    vx_free(field->ctx, keys.items);
    return true;
}

bool vx_field_list(const struct vx_field *field, const char *wanted)
{
    return !field->json || cJSON_IsArray(field->json) || vx_field_wants(field, wanted);
}

bool vx_field_flag(const struct vx_field *field, bool *out)
{
    if (!field->json)
        return true;
    if (!cJSON_IsBool(field->json))
        return vx_field_wants(field, "true or false");
    *out = cJSON_IsTrue(field->json);
    return true;
}

bool vx_field_text(const struct vx_field *field, const char **out)
{
    if (!field->json)
        return true;
    if (!cJSON_IsString(field->json))
        return vx_field_wants(field, "a string");
    *out = field->json->valuestring;
    return true;
}

static bool read_number(const struct vx_field *field, double least, double most, bool whole,
                        double *out)
{
    if (!field->json)
        return true;
    double value = cJSON_GetNumberValue(field->json);
    if (isfinite(value) && value >= least && value <= most && (!whole || value == floor(value))) {
        *out = value;
        return true;
    }
    char wanted[96];
    if (isinf(most))
        snprintf(wanted, sizeof wanted, "a whole number of %.0f or more", least);
    else
        snprintf(wanted, sizeof wanted, "a %snumber from %.15g to %.15g", whole ? "whole " : "",
                 least, most);
    return vx_field_wants(field, wanted);
}

bool vx_field_number(const struct vx_field *field, double least, double most, double *out)
{
    return read_number(field, least, most, false, out);
}

bool vx_field_integer(const struct vx_field *field, double least, double most, int64_t *out)
{
    double value = 0;
    if (!read_number(field, least, most, true, &value))
        return false;
    if (field->json)
        *out = (int64_t)fmin(value, 0x1p53);
    return true;
}

bool vx_field_count(const struct vx_field *field, uint32_t *out)
{
    int64_t value = -1;
    if (!vx_field_integer(field, 0, INFINITY, &value))
        return false;
    if (value >= 0)
        *out = (uint32_t)VX_MIN(value, UINT32_MAX - 1);
    return true;
}

bool vx_field_size(const struct vx_field *field, size_t *out)
{
    int64_t value = -1;
    if (!vx_field_integer(field, 0, INFINITY, &value))
        return false;
    if (value >= 0)
        *out = (size_t)VX_MIN((uint64_t)value, SIZE_MAX - 1);
    return true;
}

bool vx_field_choice(const struct vx_field *field, const char *const *names,
                     const char *const *aliases, unsigned *out)
{
    if (!field->json)
        return true;
    const char *word = cJSON_GetStringValue(field->json);
    if (!word)
        return vx_field_wants(field, vx_list_names(names).text);
    int index = vx_name_index(names, word);
    if (index < 0 && aliases)
        index = vx_name_index(aliases, word);
    if (index < 0)
        return vx_field_fail(field, VX_E_BAD_VALUE,
                             "cannot be \"%.60s\"; did you mean \"%s\"? It takes %s", word,
                             vx_nearest_name(names, word), vx_list_names(names).text);
    *out = (unsigned)index;
    return true;
}
