#include "proto/model/gltf/fields.h"

#include <math.h>

/* Far more than any glTF object has. Without a bound, one bloated object that many others refer
 * to would take quadratic time. */
enum { MOST_MEMBERS = 256 };

const cJSON *vx_gltf_member(const cJSON *object, const char *key)
{
    const cJSON *member = object && cJSON_IsObject(object) ? object->child : NULL;
    for (int seen = 0; member && seen < MOST_MEMBERS; member = member->next, seen++)
        if (strcmp(member->string, key) == 0)
            return cJSON_IsNull(member) ? NULL : member;
    return NULL;
}

const cJSON *vx_gltf_extension(const cJSON *object, const char *name)
{
    return vx_gltf_member(vx_gltf_member(object, "extensions"), name);
}

const cJSON *vx_gltf_items(const cJSON *object, const char *key)
{
    const cJSON *array = vx_gltf_member(object, key);
    return array && cJSON_IsArray(array) ? array->child : NULL;
}

const char *vx_gltf_text(const cJSON *object, const char *key, const char *fallback)
{
    const char *text = cJSON_GetStringValue(vx_gltf_member(object, key));
    return text ? text : fallback;
}

/* Numbers end up in floats, so one that overflows them counts as absent. */
static double number_or(const cJSON *value, double fallback)
{
    double number = cJSON_GetNumberValue(value);
    return isfinite((float)number) ? number : fallback;
}

double vx_gltf_number(const cJSON *object, const char *key, double fallback)
{
    return number_or(vx_gltf_member(object, key), fallback);
}

bool vx_gltf_flag(const cJSON *object, const char *key)
{
    return cJSON_IsTrue(vx_gltf_member(object, key));
}

size_t vx_gltf_numbers(const cJSON *object, const char *key, double *out, size_t count)
{
    size_t read = 0;
    for (const cJSON *item = vx_gltf_items(object, key); item && read < count;
         item = item->next, read++)
        out[read] = number_or(item, out[read]);
    return read;
}

static uint64_t whole_number(const cJSON *value)
{
    double number = cJSON_GetNumberValue(value);
    return number >= 0 && number < 0x1p53 && number == floor(number) ? (uint64_t)number
                                                                     : UINT64_MAX;
}

uint64_t vx_gltf_size(const cJSON *object, const char *key)
{
    const cJSON *value = vx_gltf_member(object, key);
    return value ? whole_number(value) : 0;
}

uint32_t vx_gltf_as_index(const cJSON *value)
{
    /* Some exporters write -1 for "none". */
    if (!value || cJSON_GetNumberValue(value) == -1)
        return VX_NONE;
    return (uint32_t)VX_MIN(whole_number(value), VX_NONE - 1);
}

uint32_t vx_gltf_index(const cJSON *object, const char *key)
{
    return vx_gltf_as_index(vx_gltf_member(object, key));
}

int vx_gltf_choice(const char *text, const char *const *choices)
{
    for (int i = 0; text && choices[i]; i++)
        if (strcmp(text, choices[i]) == 0)
            return i;
    return -1;
}
