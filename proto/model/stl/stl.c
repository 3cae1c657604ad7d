#include "proto/model/stl/stl.h"

#include "proto/base/text.h"
#include "proto/model/mesh/scanner.h"
#include "proto/model/model.h"

enum { PEEK = 4096 };

bool vx_stl_looks_like_text(struct vx_bytes bytes)
{
    uint8_t buffer[512];
    struct vx_bytes text = vx_text_peek(bytes, buffer, sizeof buffer);
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] < '\t')
            return false;
    return true;
}

/* "solid" alone proves nothing: prose starts with it, and so do many binary headers. */
static bool has_text_keywords(struct vx_bytes bytes)
{
    uint8_t buffer[PEEK];
    struct vx_bytes text = vx_text_peek(bytes, buffer, sizeof buffer);
    struct vx_scanner scanner = vx_scanner_over(NULL, "STL", text);
    vx_scan_onward(&scanner);
    struct vx_bytes word = vx_scan_word(&scanner);
    word.size = VX_MIN(word.size, strlen("solid"));
    if (!vx_word_is(word, "solid") && !vx_word_is(word, "facet"))
        return false;
    return vx_text_holds(text, "endsolid") || vx_text_holds(text, "endfacet") ||
           (vx_text_holds(text, "facet normal") && vx_text_holds(text, "outer loop"));
}

bool vx_is_stl(struct vx_bytes bytes)
{
    return vx_stl_count_fits(bytes) || vx_stl_has_facets(bytes) || has_text_keywords(bytes);
}

bool vx_stl_report_facets(struct vx_ctx *ctx, size_t kept, size_t skipped)
{
    if (!kept && skipped)
        return vx_fail(ctx, VX_E_NO_GEOMETRY,
                       "none of the STL file's %zu facets has three finite corners; export the "
                       "model again",
                       skipped);
    if (!kept)
        return vx_fail(ctx, VX_E_NO_GEOMETRY,
                       "the STL file holds no facets; export it with the model selected");
    if (skipped)
        vx_warn(ctx, VX_W_INVALID_GEOMETRY, "facets without three finite corners were skipped: %zu",
                skipped);
    return true;
}

bool vx_read_stl(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene)
{
    struct vx_bytes bytes = file->bytes;
    scene->up = VX_UP_Z;
    if (vx_stl_count_fits(bytes) || vx_stl_has_facets(bytes))
        return vx_stl_read_binary(ctx, bytes, scene);
    if (has_text_keywords(bytes) || vx_stl_looks_like_text(bytes))
        return vx_stl_read_text(ctx, bytes, scene);
    return vx_fail(ctx, VX_E_BAD_MODEL,
                   "these %zu bytes are neither a text STL file nor the facets of a binary one; if "
                   "the file is sound, " VX_CURL_ADVICE,
                   bytes.size);
}
