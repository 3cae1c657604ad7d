#include "proto/wire/json/numbers.h"

#include "proto/base/number.h"
#include "proto/base/text.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

/* What numbers are stored as: enum vx_type, or this. */
enum { AS_DOUBLE = VX_SINT32 + 1 };

const char *const vx_type_names[] = {"float32", "float16", "uint8",  "sint8", "uint16",
                                     "sint16",  "uint32",  "sint32", NULL};

static const struct {
    double least, most;
} ranges[] = {
    /* Up to what still rounds to the largest float. */
    [VX_FLOAT32] = {-0x1.fffffefp127, 0x1.fffffefp127},
    [VX_FLOAT16] = {-65504, 65504},
    [VX_UINT8] = {0, UINT8_MAX},
    [VX_SINT8] = {INT8_MIN, INT8_MAX},
    [VX_UINT16] = {0, UINT16_MAX},
    [VX_SINT16] = {INT16_MIN, INT16_MAX},
    [VX_UINT32] = {0, UINT32_MAX},
    [VX_SINT32] = {INT32_MIN, INT32_MAX},
    [AS_DOUBLE] = {-DBL_MAX, DBL_MAX},
};

struct scan {
    const struct vx_field *field;
    const struct vx_json_numbers *text;
    unsigned type;
    struct vx_numbers *out;
};

static uint16_t to_half(double value)
{
    int exponent = value == 0 ? -14 : VX_MAX(ilogb(value), -14);
    /* The leading bit, and any carry out of it, add to the exponent field. */
    int mantissa = (int)nearbyint(ldexp(fabs(value), 10 - exponent));
    return (uint16_t)((signbit(value) ? 0x8000 : 0) | (((exponent + 14) << 10) + mantissa));
}

/* False when the value does not fit. */
VX_INLINE bool store(void *values, unsigned type, size_t index, double value)
{
    if (!(value >= ranges[type].least && value <= ranges[type].most))
        return false;
    switch (type) {
    case VX_FLOAT32: ((float *)values)[index] = (float)value; return true;
    case VX_FLOAT16: ((uint16_t *)values)[index] = to_half(value); return true;
    case AS_DOUBLE: ((double *)values)[index] = value; return true;
    case VX_UINT8:
    case VX_SINT8: ((uint8_t *)values)[index] = (uint8_t)(int64_t)value; break;
    case VX_UINT16:
    case VX_SINT16: ((uint16_t *)values)[index] = (uint16_t)(int64_t)value; break;
    default: ((uint32_t *)values)[index] = (uint32_t)(int64_t)value; break;
    }
    return (double)(int64_t)value == value;
}

/* Names the number at `at`, which would have been the list's `index`th. */
static const char *fail_at_number(const struct scan *scan, const char *at, size_t index,
                                  enum vx_code code, const char *complaint)
{
    const struct vx_json_numbers *text = scan->text;
    struct vx_bytes document = {(const uint8_t *)text->document,
                                (size_t)(text->end - text->document)};
    uint32_t line = vx_text_line(document, (size_t)(at - text->document));
    int length = 1;
    while (length < 32 && at + length < text->end && !strchr(",]} \t\r\n", at[length]))
        length++;
    struct vx_pointer pointer = vx_field_pointer(scan->field);
    vx_record_failure(scan->field->ctx, code, pointer.text, line,
                      "%s has `%.*s` as element %zu, on line %u; %s", pointer.text, length, at,
                      index, line, complaint);
    return NULL;
}

static bool is_word(const struct scan *scan, const char *at, const char *word)
{
    struct vx_bytes rest = {(const uint8_t *)at, (size_t)(scan->text->end - at)};
    return vx_bytes_start_with(rest, word);
}

/* For what is no number, or does not fit. Returns the byte after it, or NULL on failure. */
static const char *read_odd_value(const struct scan *scan, const char *at, size_t index)
{
    unsigned type = scan->type;
    if (type == AS_DOUBLE && (is_word(scan, at, "true") || is_word(scan, at, "false"))) {
        store(scan->out->values, type, index, *at == 't');
        return at + strlen(*at == 't' ? "true" : "false");
    }
    double value = NAN;
    if (!vx_scan_any_double(at, scan->text->end, &value) && !is_word(scan, at, "null"))
        return fail_at_number(scan, at, index, VX_E_BAD_SYNTAX, "a number belongs there");
    if (!isfinite(value))
        return fail_at_number(scan, at, index, VX_E_BAD_VALUE,
                              "give a finite number (NaN is often written as null)");
    char complaint[256];
    snprintf(complaint, sizeof complaint,
             "these numbers are stored as %s, which holds %s from %.10g to %.10g, so change the "
             "number, or the format, type or indexFormat",
             vx_type_names[type], type <= VX_FLOAT16 ? "numbers" : "whole numbers",
             ranges[type].least, ranges[type].most);
    return fail_at_number(scan, at, index, VX_E_BAD_VALUE, complaint);
}

VX_INLINE const char *read_value(const struct scan *scan, const char *at, const char *end,
                                 void *values, unsigned type, size_t index)
{
    double value;
    const char *next = vx_scan_double(at, end, &value);
    return next && store(values, type, index, value) ? next : read_odd_value(scan, at, index);
}

/* The list's closing bracket stops this before the end. */
VX_INLINE const char *skip_space(const char *at, const char *end)
{
    while ((uint8_t)*at <= ' ')
        at++;
    return *at == '/' ? vx_json_skip_space(at, end) : at;
}

static bool fail_on_comma(const struct scan *scan, const char *at, size_t index)
{
    return fail_at_number(scan, at, index, VX_E_BAD_SYNTAX, "put a comma before it") != NULL;
}

/* Every number but the first follows a comma, so they cannot outgrow their buffer. */
VX_INLINE bool read_list_as(const struct scan *scan, unsigned type)
{
    const char *at = scan->text->start, *end = scan->text->end;
    void *values = scan->out->values;
    size_t count = 0, depth = 0, row = 0, row_start = SIZE_MAX;
    for (;;) {
        at = skip_space(at, end);
        if (*at == '[') {
            row_start = depth++ ? count : SIZE_MAX;
            at++;
            continue;
        }
        if (*at != ']') {
            at = read_value(scan, at, end, values, type, count++);
            if (!at)
                return false;
        }
        while (*at != ',') {
            at = skip_space(at, end);
            if (*at == ',')
                break;
            if (*at != ']')
                return fail_on_comma(scan, at, count);
            if (row_start < count)
                row = row == 0 || row == count - row_start ? count - row_start : VX_RAGGED;
            row_start = SIZE_MAX;
            at++;
            if (--depth == 0) {
                scan->out->count = count;
                scan->out->row = row;
                return true;
            }
        }
        at++;
    }
}

static bool read_list(const struct scan *scan)
{
    return scan->type == VX_FLOAT32  ? read_list_as(scan, VX_FLOAT32)
           : scan->type == VX_UINT32 ? read_list_as(scan, VX_UINT32)
                                     : read_list_as(scan, scan->type);
}

/* Reads "12": and returns the start of the value, or NULL. */
static const char *read_key(const char *at, const char *end, size_t *index)
{
    int64_t key;
    at = *at == '"' ? vx_scan_integer(at + 1, end, &key) : NULL;
    if (!at || *at != '"')
        return NULL;
    *index = (size_t)key;
    at = skip_space(at + 1, end);
    return *at == ':' ? skip_space(at + 1, end) : NULL;
}

/* The keys may come in any order: some writers sort them as strings. */
static bool read_keyed(const struct scan *scan)
{
    const char *end = scan->text->end, *at = skip_space(scan->text->start + 1, end);
    size_t count = 0, extent = 0;
    bool *seen = vx_alloc_zero(scan->field->ctx, scan->text->most, sizeof *seen);
    if (!seen)
        return false;
    for (; *at != '}'; count++) {
        size_t index;
        const char *value = read_key(at, end, &index);
        if (!value || index >= scan->text->most || seen[index])
            break;
        seen[index] = true;
        extent = VX_MAX(extent, index + 1);
        at = read_value(scan, value, end, scan->out->values, scan->type, index);
        if (!at)
            return false;
        at = skip_space(at, end);
        if (*at != ',' && *at != '}')
            return fail_on_comma(scan, at, count + 1);
        at = skip_space(at + (*at == ','), end);
    }
    vx_free(scan->field->ctx, seen);
    scan->out->count = count;
    return (*at == '}' && extent == count) ||
           fail_at_number(scan, at, count, VX_E_BAD_VALUE,
                          "the keys must be \"0\", \"1\" and so on, each once and without gaps");
}

bool vx_field_has_numbers(const struct vx_field *field)
{
    return cJSON_IsRaw(field->json) || cJSON_IsArray(field->json);
}

/* Lists of numbers are left unread, so one that cJSON has read is empty or holds something else. */
static bool fail_on_stranger(const struct vx_field *list)
{
    for (struct vx_field item = vx_field_first(list); item.json; vx_field_next(&item))
        if (!cJSON_IsNumber(item.json) && !cJSON_IsRaw(item.json))
            return cJSON_IsArray(item.json) && item.json->child
                       ? fail_on_stranger(&item)
                       : vx_field_wants(&item, "a number, without quotes");
    return vx_field_wants(list, "numbers in plain or nested lists");
}

static bool read_as(const struct vx_field *field, unsigned type, struct vx_numbers *out)
{
    const struct vx_json_numbers *text = vx_json_numbers_of(field->json);
    if (!vx_field_has_numbers(field))
        return vx_field_wants(field, "a list of numbers");
    if (field->json->child)
        return fail_on_stranger(field);
    size_t most = text ? text->most : 0;
    size_t size = type == AS_DOUBLE ? sizeof(double) : vx_type_size(type);
    if (!vx_spend(field->ctx, VX_LIMIT_BUFFERS_MB, vx_mul(most, size), "bytes of buffers"))
        return false;
    *out = (struct vx_numbers){.values = vx_alloc(field->ctx, most, size)};
    struct scan scan = {field, text, type, out};
    return out->values && (!text || (*text->start == '[' ? read_list(&scan) : read_keyed(&scan)));
}

bool vx_read_numbers(const struct vx_field *field, enum vx_type type, struct vx_numbers *out)
{
    return read_as(field, type, out);
}

bool vx_read_doubles(const struct vx_field *field, struct vx_numbers *out)
{
    if (vx_field_has_numbers(field))
        return read_as(field, AS_DOUBLE, out);
    double value =
        cJSON_IsBool(field->json) ? cJSON_IsTrue(field->json) : cJSON_GetNumberValue(field->json);
    if (!isfinite(value))
        return vx_field_wants(field, "a number or a list of numbers");
    *out = (struct vx_numbers){.values = vx_alloc(field->ctx, 1, sizeof value), .count = 1};
    return out->values && store(out->values, AS_DOUBLE, 0, value);
}

bool vx_read_tuple(const struct vx_field *field, size_t least, size_t most, double *out,
                   size_t *count)
{
    struct vx_numbers numbers = {0};
    if (!vx_read_doubles(field, &numbers))
        return false;
    if (numbers.count < least || numbers.count > most)
        return least == most
                   ? vx_field_fail(field, VX_E_BAD_VALUE, "has %zu numbers; give %zu",
                                   numbers.count, most)
                   : vx_field_fail(field, VX_E_BAD_VALUE, "has %zu numbers; give %zu to %zu",
                                   numbers.count, least, most);
    for (size_t i = 0; i < numbers.count; i++)
        out[i] = ((const double *)numbers.values)[i];
    *count = numbers.count;
    vx_free(field->ctx, numbers.values);
    return true;
}
