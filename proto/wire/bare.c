#include "proto/wire/layout.h"
#include "proto/wire/wire.h"

bool vx_read_bare_vertices(struct vx_ctx *ctx, struct vx_bytes bytes,
                           const struct vx_options *query, struct vx_scene *scene)
{
    const char *text = query->layout ? query->layout : "position:float32x3";
    struct vx_layout layout;
    struct vx_range whole;
    if (!vx_layout_parse(ctx, text, NULL, &layout))
        return false;
    uint32_t stride = layout.attributes[0].stride;
    if (bytes.size % stride)
        return vx_fail(ctx, VX_E_LAYOUT_OVERRUN,
                       "layout=%.200s takes %u bytes a vertex, and the body's %zu bytes end in the "
                       "middle of one; check the layout, and send the bytes with --data-binary",
                       text, stride, bytes.size);
    if (!vx_spend(ctx, VX_LIMIT_BUFFERS_MB, bytes.size, "bytes of buffers") ||
        !vx_scene_add_buffer(ctx, scene, bytes.data, bytes.size, &whole))
        return false;
    struct vx_draw *draw = vx_scene_add_draw(ctx, scene);
    if (!draw)
        return false;
    draw->topology = vx_query_topology(query);
    for (size_t i = 0; i < layout.count; i++) {
        struct vx_attribute attribute = layout.attributes[i];
        attribute.data = vx_range_from(whole, attribute.data.offset);
        if (!vx_list_push(ctx, &draw->attributes, attribute))
            return false;
    }
    return true;
}
