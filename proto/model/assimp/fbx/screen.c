#include "proto/model/assimp/screen.h"

#include "proto/base/text.h"
#include "proto/model/assimp/fbx/upgrade.h"
#include "proto/model/assimp/graph.h"
#include "proto/model/model.h"

#include <inttypes.h>
#include <stdio.h>

enum { OLDEST_VERSION = 6000, FIRST_WITH_IDS = 7000, OLDEST_FOR_ASSIMP = 7100 };

bool vx_is_fbx(struct vx_bytes bytes)
{
    if (vx_fbx_is_binary(bytes))
        return true;
    uint8_t buffer[1 << 16];
    struct vx_bytes start = vx_text_peek(bytes, buffer, sizeof buffer);
    return vx_bytes_start_with(start, "; FBX ") ||
           (!vx_bytes_start_with(start, "{") && vx_bytes_hold(start, "FBXHeaderExtension:"));
}

struct label {
    char text[24];
};

static bool next_label(struct vx_fbx_values *values, struct label *out)
{
    struct vx_fbx_value id;
    return vx_fbx_next_value(values, &id) && id.is_integer &&
           snprintf(out->text, sizeof out->text, "%" PRId64, id.integer) > 0;
}

static bool note_record(struct vx_ctx *ctx, struct vx_graph *models,
                        const struct vx_fbx_record *record)
{
    struct vx_fbx_values values = record->values;
    struct vx_fbx_value kind;
    struct label child, parent;
    if (vx_fbx_says(record->name, "Model"))
        return !next_label(&values, &child) || vx_graph_add_node(ctx, models, child.text, NULL);
    if (!vx_fbx_says(record->name, "C") || !vx_fbx_next_value(&values, &kind) ||
        !vx_fbx_says(kind.bytes, "OO"))
        return true;
    if (!next_label(&values, &child) || !next_label(&values, &parent))
        return vx_fbx_fail_damaged(ctx);
    return vx_graph_link(ctx, models, (struct vx_graph_end){.label = parent.text},
                         (struct vx_graph_end){.label = child.text});
}

static bool check_models(struct vx_ctx *ctx, const struct vx_fbx_record *root)
{
    /* The root is model 0, which no file lists. */
    struct vx_graph models = {0};
    if (!vx_graph_add_node(ctx, &models, "0", NULL))
        return false;
    for (const struct vx_fbx_record *section = root->children; section; section = section->next)
        for (const struct vx_fbx_record *record = section->children; record; record = record->next)
            if (!note_record(ctx, &models, record))
                return false;
    return vx_graph_check(ctx, &models);
}

/* Version 7000 differs from 7100 in nothing that is drawn, but Assimp refuses its number. */
static bool renumber(struct vx_ctx *ctx, struct vx_bytes *file, const struct vx_fbx_value *version)
{
    uint8_t *copy = (uint8_t *)vx_copy_text(ctx, file->data, file->size);
    if (!copy)
        return false;
    uint8_t *number = copy + (version->bytes.data - file->data);
    if (version->kind == VX_FBX_WORD)
        number[version->bytes.size - 3] = '1';
    else
        memcpy(number, &(uint16_t){OLDEST_FOR_ASSIMP}, sizeof(uint16_t));
    file->data = copy;
    return true;
}

bool vx_screen_fbx(struct vx_ctx *ctx, struct vx_bytes *bytes)
{
    struct vx_fbx_record root;
    if ((!vx_fbx_is_binary(*bytes) && !vx_text_decode(ctx, *bytes, bytes)) ||
        !vx_fbx_parse(ctx, *bytes, &root))
        return false;
    struct vx_fbx_values header =
        vx_fbx_values_of(vx_fbx_child(&root, "FBXHeaderExtension"), "FBXVersion");
    struct vx_fbx_value version;
    if (!vx_fbx_next_value(&header, &version) || !version.is_integer ||
        version.integer < OLDEST_VERSION)
        return vx_fail(ctx, VX_E_BAD_MODEL,
                       "the FBX file is damaged, or older than version %d; export it again",
                       OLDEST_VERSION);
    if (version.integer < FIRST_WITH_IDS)
        return vx_fbx_upgrade(ctx, &root, bytes) && vx_screen_fbx(ctx, bytes);
    return check_models(ctx, &root) &&
           (version.integer >= OLDEST_FOR_ASSIMP || renumber(ctx, bytes, &version));
}
