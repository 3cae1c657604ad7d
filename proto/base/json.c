#include "proto/base/json.h"

#include "proto/base/json_outline.h"
#include "proto/base/text.h"

enum { CHUNK = 16384, EXCERPT = 24 };

/* cJSON's hooks take no argument. Its many small blocks are carved from a few of the arena's. */
static struct heap {
    struct vx_ctx *ctx;
    uint8_t *next;
    size_t left;
} heap;

static void *allocate(size_t size)
{
    if (size > CHUNK / 8)
        return vx_alloc(heap.ctx, size, 1);
    size = (size + 7) / 8 * 8;
    if (size > heap.left) {
        heap.next = vx_alloc(heap.ctx, CHUNK, 1);
        heap.left = heap.next ? CHUNK : 0;
        if (!heap.next)
            return NULL;
    }
    heap.left -= size;
    heap.next += size;
    return heap.next - size;
}

static void leave_to_arena(void *block)
{
    (void)block;
}

/* `stop` is the end of the value, or about where the fault is. */
static cJSON *read_outline(struct vx_ctx *ctx, const struct vx_json_outline *outline,
                           const char **stop)
{
    heap = (struct heap){.ctx = ctx};
    cJSON_InitHooks(&(cJSON_Hooks){allocate, leave_to_arena});
    cJSON *root =
        cJSON_ParseWithLengthOpts(outline->text.items, outline->text.count + 1, stop, false);
    cJSON_InitHooks(NULL);
    return root;
}

struct restorer {
    struct vx_ctx *ctx;
    struct vx_json_bulk *next, *end;
    size_t strings;
};

/* Puts the bulk in the place of its stand-ins. The outline's depth bounds the recursion. */
static bool restore(struct restorer *restorer, cJSON *item)
{
    for (; item && restorer->next < restorer->end; item = item->next) {
        restorer->strings += item->string != NULL;
        if (cJSON_IsString(item) && restorer->strings++ == restorer->next->ordinal) {
            struct vx_json_numbers *text = &restorer->next->text;
            if (restorer->next++->is_string) {
                item->valuestring =
                    vx_copy_text(restorer->ctx, text->start, (size_t)(text->end - text->start));
            } else {
                item->type = cJSON_Raw;
                item->valuestring = (char *)text;
            }
            if (!item->valuestring)
                return false;
        }
        if (!restore(restorer, item->child))
            return false;
    }
    return true;
}

static const char *mend_for(struct vx_bytes text, size_t offset)
{
    /* cJSON reports a bad key one byte late. */
    for (size_t i = offset - (offset > 0); i <= offset && i < text.size; i++) {
        if (text.data[i] >= 0x80)
            return "replace typographic quotes, dashes and spaces with plain ones";
        if (text.data[i] == '\'')
            return "JSON strings take double quotes";
        if (text.data[i] == '`')
            return "remove the Markdown fence around it";
        if (text.data[i] == '\\')
            return "write a backslash in a string as \\\\";
    }
    return "look for a missing comma, colon, bracket or double quote there";
}

static void fail_on_syntax(struct vx_ctx *ctx, enum vx_code code, struct vx_bytes text,
                           const struct vx_json_outline *outline, size_t stop, bool complete)
{
    size_t offset = VX_MIN(vx_json_source_offset(outline, stop), text.size);
    bool at_end = !complete && outline->unclosed && !strpbrk(outline->text.items + stop, "]}");
    uint32_t line = vx_text_line(text, offset), last_line = vx_text_line(text, text.size);
    if (!complete && outline->ends_in_comment && last_line == 1) {
        vx_fail_on_line(ctx, code, 1,
                        "a // comment swallows the rest of the JSON, which is all on one line; "
                        "curl -d strips line ends, so send it with --data-binary");
    } else if (at_end || text.size == 0) {
        vx_fail_on_line(ctx, code, last_line,
                        "the JSON ends on line %u inside %s that is never closed; it was cut off, "
                        "or a closing bracket or quote is missing",
                        last_line, outline->unclosed ? outline->unclosed : "a value");
    } else {
        size_t from = offset, to = offset;
        while (from > 0 && offset - from < EXCERPT && text.data[from - 1] >= ' ')
            from--;
        while (to < text.size && to - offset < EXCERPT && text.data[to] >= ' ')
            to++;
        vx_fail_on_line(ctx, code, line, "the JSON is not valid on line %u, near `%.*s`; %s", line,
                        (int)(to - from), text.data + from,
                        complete ? "remove what follows the end of its first value"
                                 : mend_for(text, offset));
    }
}

static cJSON *parse(struct vx_ctx *ctx, struct vx_bytes text, enum vx_code code, bool keep_numbers)
{
    struct vx_json_outline outline;
    if (!vx_text_decode(ctx, text, &text) || !vx_json_outline(ctx, text, keep_numbers, &outline))
        return NULL;
    const char *stop = outline.text.items, *end = stop + outline.text.count;
    cJSON *root = read_outline(ctx, &outline, &stop);
    if (root)
        stop = vx_json_skip_space(stop, end);
    if (!root || stop < end) {
        fail_on_syntax(ctx, code, text, &outline, (size_t)(stop - outline.text.items), root);
        return NULL;
    }
    vx_free(ctx, outline.text.items);
    vx_free(ctx, outline.anchors.items);
    if (!outline.bulk.count)
        return root;
    struct restorer restorer = {ctx, outline.bulk.items, outline.bulk.items + outline.bulk.count,
                                0};
    return restore(&restorer, root) ? root : NULL;
}

cJSON *vx_json_parse(struct vx_ctx *ctx, struct vx_bytes text, enum vx_code code)
{
    return parse(ctx, text, code, false);
}

cJSON *vx_json_parse_structure(struct vx_ctx *ctx, struct vx_bytes text, enum vx_code code)
{
    return parse(ctx, text, code, true);
}
