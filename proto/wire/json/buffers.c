#include "proto/base/names.h"
#include "proto/wire/json/numbers.h"
#include "proto/wire/json/reader.h"

#include <stdlib.h>

enum { NAMES_IN_A_MESSAGE = 8 };

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const struct vx_named_buffer *)a)->name,
                  ((const struct vx_named_buffer *)b)->name);
}

static struct vx_named_buffer *find_among(const struct vx_reader *reader, size_t count,
                                          const char *name)
{
    struct vx_named_buffer key = {.name = name};
    return count ? bsearch(&key, reader->named.items, count, sizeof key, compare_names) : NULL;
}

struct vx_named_buffer *vx_named_buffer(struct vx_reader *reader, const struct vx_field *name)
{
    const char *text = cJSON_GetStringValue(name->json);
    struct vx_named_buffer *found = text ? find_among(reader, reader->named.count, text) : NULL;
    if (found)
        return found;
    const char *known[NAMES_IN_A_MESSAGE + 1] = {"none"};
    for (size_t i = 0; i < reader->named.count && i < NAMES_IN_A_MESSAGE; i++)
        known[i] = reader->named.items[i].name;
    if (text)
        vx_field_fail(
            name, VX_E_BAD_LAYOUT,
            "names the buffer \"%.60s\", which is not there; declare it under \"buffers\" "
            "with its data or size, send a part of that name, or use one that the scene "
            "has: %s",
            text, vx_list_names(known).text);
    else
        vx_field_wants(name, "the name of a buffer");
    return NULL;
}

static bool declare(struct vx_reader *reader, const char *name, const struct vx_bytes *bytes)
{
    struct vx_scene *scene = reader->scene;
    struct vx_range whole;
    size_t size = bytes ? bytes->size : 0;
    if (!vx_within(reader->ctx, VX_LIMIT_ENTRIES, reader->named.count + 1, "named buffers") ||
        !vx_spend(reader->ctx, VX_LIMIT_BUFFERS_MB, size, "bytes of buffers") ||
        !vx_scene_add_buffer(reader->ctx, scene, bytes ? bytes->data : NULL, size, &whole))
        return false;
    scene->buffers.items[whole.buffer].name = name;
    struct vx_named_buffer named = {.name = name, .index = whole.buffer, .filled = bytes != NULL};
    return vx_list_push(reader->ctx, &reader->named, named);
}

static bool sort_names(struct vx_reader *reader)
{
    struct vx_named_buffer *named = reader->named.items;
    if (reader->named.count)
        qsort(named, reader->named.count, sizeof *named, compare_names);
    for (size_t i = 1; i < reader->named.count; i++)
        if (compare_names(&named[i - 1], &named[i]) == 0)
            return vx_fail(reader->ctx, VX_E_BAD_SYNTAX,
                           "two parts of the body are named \"%.60s\"; give each buffer a name of "
                           "its own",
                           named[i].name);
    return true;
}

/* An entry of `buffers` may be its Data and nothing else. */
static bool is_plain_data(const struct vx_field *entry)
{
    return !cJSON_IsObject(entry->json) || vx_field_member(entry, "values").json ||
           vx_field_member(entry, "base64").json || vx_field_member(entry, "buffer").json ||
           vx_field_member(entry, "asset").json;
}

static struct vx_field data_of(const struct vx_field *entry)
{
    return is_plain_data(entry) ? *entry : vx_field_member(entry, "data");
}

static bool lacks_type(const struct vx_field *data)
{
    return vx_field_has_numbers(data) ||
           (vx_field_member(data, "values").json && !vx_field_member(data, "type").json);
}

bool vx_declare_buffers(struct vx_reader *reader, const struct vx_field *buffers,
                        const struct vx_form_parts *parts, bool *need_survey)
{
    for (size_t i = 0; i < parts->count; i++)
        if (!declare(reader, parts->items[i].name, &parts->items[i].bytes))
            return false;
    if (!sort_names(reader) || !vx_field_map(buffers, SIZE_MAX))
        return false;
    *need_survey = false;
    for (struct vx_field entry = vx_field_first(buffers); entry.json; vx_field_next(&entry)) {
        struct vx_field data = data_of(&entry), writes = vx_field_member(&entry, "writes");
        if (!is_plain_data(&entry) &&
            (!vx_field_object(&entry, VX_NAMES("data", "size", "usage", "writes")) ||
             !vx_field_list(&writes, "a list of {\"offset\", \"data\"}")))
            return false;
        *need_survey |= lacks_type(&data) || writes.json;
        /* An entry for a part adds a usage or writes to it. */
        bool is_part = find_among(reader, parts->count, entry.key);
        if (is_part && data.json)
            return vx_field_fail(&data, VX_E_BAD_LAYOUT,
                                 "gives data to a buffer that the body holds too; leave one out");
        if (!is_part && !data.json && !vx_field_member(&entry, "size").json)
            return vx_field_fail(&entry, VX_E_BAD_VALUE,
                                 "has no bytes; give it \"data\", or a \"size\" in bytes of zeros");
        if (!is_part && !declare(reader, entry.key, NULL))
            return false;
    }
    return sort_names(reader);
}

static struct vx_named_buffer *named_by(const struct vx_reader *reader,
                                        const struct vx_field *entry)
{
    return find_among(reader, reader->named.count, entry->key);
}

/* A buffer that is only copied from takes the type of the one that it is copied into. */
static void pass_demand(struct vx_reader *reader, const struct vx_field *data,
                        struct vx_demand demand)
{
    const char *name = cJSON_GetStringValue(vx_field_member(data, "buffer").json);
    struct vx_named_buffer *source = name ? find_among(reader, reader->named.count, name) : NULL;
    if (source && !source->demand.made && !demand.conflicting)
        source->demand = demand;
}

static bool pass_demands(struct vx_reader *reader, const struct vx_field *entry)
{
    struct vx_demand demand = named_by(reader, entry)->demand;
    struct vx_field data = data_of(entry), writes = vx_field_member(entry, "writes");
    pass_demand(reader, &data, demand);
    for (struct vx_field write = vx_field_first(&writes); write.json; vx_field_next(&write))
        pass_demand(reader, VX_MEMBER(&write, "data"), demand);
    return true;
}

/* Moves the buffer's bytes to the start of a block of its own, with zeros after them. */
static uint8_t *make_writable(struct vx_ctx *ctx, struct vx_buffer *buffer, size_t size)
{
    uint8_t *bytes = vx_alloc(ctx, size, 1);
    if (!bytes)
        return NULL;
    memcpy(bytes, buffer->bytes, buffer->size);
    memset(bytes + buffer->size, 0, size - buffer->size);
    buffer->bytes = bytes;
    buffer->size = size;
    return bytes;
}

static bool read_size_and_usage(struct vx_ctx *ctx, const struct vx_field *entry,
                                struct vx_buffer *buffer)
{
    size_t size = buffer->size;
    if (!vx_field_size(VX_MEMBER(entry, "size"), &size) ||
        !vx_field_choice(VX_MEMBER(entry, "usage"), VX_NAMES("dynamic", "static", "stream"),
                         VX_NAMES("DYNAMIC_DRAW", "STATIC_DRAW", "STREAM_DRAW"), &buffer->usage))
        return false;
    if (size < buffer->size)
        return vx_field_fail(
            VX_MEMBER(entry, "size"), VX_E_LAYOUT_OVERRUN,
            "is %zu, but the buffer's data has %zu bytes; raise it, or leave it out", size,
            buffer->size);
    return size == buffer->size ||
           (vx_spend(ctx, VX_LIMIT_BUFFERS_MB, size - buffer->size, "bytes of buffers") &&
            make_writable(ctx, buffer, size));
}

static bool fill(struct vx_reader *reader, const struct vx_field *entry)
{
    struct vx_named_buffer *named = named_by(reader, entry);
    struct vx_buffer *buffer = &reader->scene->buffers.items[named->index];
    struct vx_field field = data_of(entry);
    if (field.json) {
        struct vx_data data;
        if (!vx_read_data(reader, &field, named->demand, &data) ||
            !vx_spend_on_borrowed(reader, &data))
            return false;
        buffer->bytes = data.bytes.data;
        buffer->size = data.bytes.size;
    }
    named->filled = true;
    return is_plain_data(entry) || read_size_and_usage(reader->ctx, entry, buffer);
}

static bool is_view(const struct vx_field *entry)
{
    struct vx_field data = data_of(entry);
    return vx_field_member(&data, "buffer").json;
}

static bool fill_unless_view(struct vx_reader *reader, const struct vx_field *entry)
{
    return is_view(entry) || fill(reader, entry);
}

static bool fill_if_view(struct vx_reader *reader, const struct vx_field *entry)
{
    return !is_view(entry) || fill(reader, entry);
}

static bool run_write(struct vx_reader *reader, const struct vx_field *field,
                      const struct vx_named_buffer *named, uint8_t *bytes)
{
    struct vx_write write = {0};
    struct vx_data data;
    if (!vx_field_object(field, VX_NAMES("offset", "data")) ||
        !vx_field_size(VX_MEMBER(field, "offset"), &write.offset) ||
        !vx_read_data(reader, VX_MEMBER(field, "data"), named->demand, &data) ||
        !vx_data_range(reader, &data, &write.source))
        return false;
    struct vx_buffer *buffer = &reader->scene->buffers.items[named->index];
    size_t size = data.bytes.size;
    if (vx_add(write.offset, size) > buffer->size)
        return vx_field_fail(field, VX_E_LAYOUT_OVERRUN,
                             "writes %zu bytes at offset %zu of a buffer of %zu bytes; lower the "
                             "offset, or give the buffer a larger \"size\"",
                             size, write.offset, buffer->size);
    if (write.source.buffer == named->index && write.offset < write.source.offset + size &&
        write.source.offset < write.offset + size)
        return vx_field_fail(field, VX_E_BAD_LAYOUT,
                             "copies within one buffer between ranges that overlap; copy through "
                             "another buffer");
    /* Copies are charged, because a short scene could ask for any number of long ones. */
    if (!vx_spend_on_borrowed(reader, &data))
        return false;
    memcpy(bytes + write.offset, data.bytes.data, size);
    return vx_list_push(reader->ctx, &buffer->writes, write);
}

static bool run_writes(struct vx_reader *reader, const struct vx_field *entry)
{
    struct vx_field writes = vx_field_member(entry, "writes"), write = vx_field_first(&writes);
    if (!write.json)
        return true;
    const struct vx_named_buffer *named = named_by(reader, entry);
    struct vx_buffer *buffer = &reader->scene->buffers.items[named->index];
    buffer->initial = buffer->bytes;
    uint8_t *bytes = make_writable(reader->ctx, buffer, buffer->size);
    for (; bytes && write.json; vx_field_next(&write))
        if (!run_write(reader, &write, named, bytes))
            return false;
    return bytes != NULL;
}

/* Writes run in the order of the scene's buffers, where parts come first. */
static bool run_all_writes(struct vx_reader *reader, const struct vx_field *buffers)
{
    struct vx_field *entries = vx_alloc_zero(reader->ctx, reader->named.count, sizeof *entries);
    if (!entries)
        return false;
    for (struct vx_field entry = vx_field_first(buffers); entry.json; vx_field_next(&entry))
        entries[named_by(reader, &entry)->index] = entry;
    for (size_t i = 0; i < reader->named.count; i++)
        if (entries[i].json && !run_writes(reader, &entries[i]))
            return false;
    vx_free(reader->ctx, entries);
    return true;
}

bool vx_fill_buffers(struct vx_reader *reader, const struct vx_field *buffers)
{
    static bool (*const steps[])(struct vx_reader *, const struct vx_field *) = {
        pass_demands, fill_unless_view, fill_if_view};
    for (size_t step = 0; step < VX_COUNT(steps); step++)
        for (struct vx_field entry = vx_field_first(buffers); entry.json; vx_field_next(&entry))
            if (!steps[step](reader, &entry))
                return false;
    return run_all_writes(reader, buffers);
}
