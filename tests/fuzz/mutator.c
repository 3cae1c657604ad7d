/* Random bytes nearly always break the syntax of JSON or XML, and the reader behind it is never
 * reached. So half of all mutations keep it: they change one number, or copy or drop one item. */
#include "proto/base/number.h"

#include <stdio.h>
#include <stdlib.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

struct input {
    char *text;
    size_t size, capacity;
    unsigned seed;
};

static size_t below(struct input *input, size_t bound)
{
    return (size_t)rand_r(&input->seed) % bound;
}

/* A GLB and a binary scene state the length of their JSON. */
static void keep_length_true(struct input *input, size_t changed_at, uint32_t growth)
{
    struct vx_bytes bytes = {(const uint8_t *)input->text, input->size};
    bool is_glb = vx_bytes_start_with(bytes, "glTF");
    size_t length_at = is_glb ? 12 : 4, json_at = is_glb ? 20 : 8;
    if ((!is_glb && !vx_bytes_start_with(bytes, "VXB1")) || changed_at < json_at)
        return;
    uint32_t length = vx_load_u32(input->text + length_at);
    if (changed_at - json_at < length)
        memcpy(input->text + length_at, &(uint32_t){length + growth}, sizeof length);
}

static bool replace(struct input *input, size_t from, size_t to, const char *with, size_t length)
{
    size_t size = input->size - (to - from) + length;
    if (!size || size > input->capacity)
        return false;
    keep_length_true(input, from, (uint32_t)(size - input->size));
    memmove(input->text + from + length, input->text + to, input->size - to);
    memcpy(input->text + from, with, length);
    input->size = size;
    return true;
}

static bool change_number(struct input *input)
{
    static const double extremes[] = {-1,         0.5,    255,    256,    65535,      65536,
                                      0x1p31 - 1, 0x1p31, 0x1p32, 0x1p53, 0x1p32 - 1, 0x1p63,
                                      1e-44,      3e38,   -3e38,  1e-320, 1e308};
    size_t from = below(input, input->size);
    while (from < input->size && !vx_is_digit(input->text[from]))
        from++;
    while (from && (vx_is_digit(input->text[from - 1]) || input->text[from - 1] == '.'))
        from--;
    double value;
    const char *end = vx_scan_double(input->text + from, input->text + input->size, &value);
    if (!end)
        return false;
    switch (below(input, 3)) {
    case 0: value = (double)below(input, 8); break;
    case 1: value += (double)below(input, 9) - 4; break;
    default: value = extremes[below(input, VX_COUNT(extremes))]; break;
    }
    char number[32];
    int length = snprintf(number, sizeof number, "%.19g", value);
    return replace(input, from, (size_t)(end - input->text), number, (size_t)length);
}

/* The size of the input if there is none. */
static size_t find(const struct input *input, size_t from, char delimiter)
{
    while (from < input->size && input->text[from] != delimiter)
        from++;
    return from;
}

/* An item runs from a delimiter to the next of its kind: a member, an attribute, a tag, a line. */
static bool copy_or_drop_item(struct input *input)
{
    static const char delimiters[] = {',', ' ', '<', '\n'};
    char delimiter = delimiters[below(input, sizeof delimiters)], item[512];
    size_t from = find(input, below(input, input->size), delimiter);
    size_t to = find(input, from + 1, delimiter);
    if (to >= input->size || to - from > sizeof item)
        return false;
    if (below(input, 3) == 0)
        return replace(input, from, to, "", 0);
    memcpy(item, input->text + from, to - from);
    size_t place = find(input, below(input, input->size), delimiter);
    return replace(input, place, place, item, to - from);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    struct input input = {(char *)data, size, capacity, seed};
    size_t choice = below(&input, 4);
    bool changed =
        size && (choice == 0 ? change_number(&input) : choice == 1 && copy_or_drop_item(&input));
    return changed ? input.size : LLVMFuzzerMutate(data, size, capacity);
}
