#include "proto/model/3mf/mesh.h"

#include "proto/base/number.h"
#include "proto/model/3mf/paint.h"
#include "proto/model/3mf/values.h"
#include "proto/model/xml.h"

VX_INLINE bool push_vertex(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const double position[3])
{
    if (!vx_list_reserve(ctx, &mesh->coordinates, 3))
        return false;
    for (int axis = 0; axis < 3; axis++)
        mesh->coordinates.items[mesh->coordinates.count++] = position[axis];
    return true;
}

VX_INLINE bool push_triangle(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh,
                             const uint32_t corners[3])
{
    if (!vx_list_reserve(ctx, &mesh->indices, 3))
        return false;
    for (int corner = 0; corner < 3; corner++)
        mesh->indices.items[mesh->indices.count++] = corners[corner];
    return true;
}

/* For the triangle that is pushed next. */
static bool push_style(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, struct vx_3mf_style style)
{
    if (style.group == VX_NONE && style.indices[0] == VX_NONE && !style.filament)
        return true;
    while (mesh->styles.count < mesh->indices.count / 3)
        if (!vx_list_push(ctx, &mesh->styles, VX_3MF_NO_STYLE))
            return false;
    return vx_list_push(ctx, &mesh->styles, style);
}

bool vx_3mf_add_vertex(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char **attributes)
{
    static const char *const names[] = {"x", "y", "z"};
    double position[3];
    for (int axis = 0; axis < 3; axis++) {
        const char *text = vx_xml_attribute(attributes, names[axis]);
        if (!vx_3mf_next_number(&text, &position[axis]))
            return vx_fail(ctx, VX_E_BAD_MODEL,
                           "a vertex of the 3MF model has no number for %s; export it again",
                           names[axis]);
    }
    return push_vertex(ctx, mesh, position);
}

static bool read_corners(struct vx_ctx *ctx, const char **attributes, int count, uint32_t *out)
{
    static const char *const names[] = {"v1", "v2", "v3"};
    for (int i = 0; i < count; i++)
        if ((out[i] = vx_3mf_index(vx_xml_attribute(attributes, names[i]))) == VX_NONE)
            return vx_fail(ctx, VX_E_BAD_MODEL,
                           "%s in the 3MF model is not the index of a vertex; export it again",
                           names[i]);
    return true;
}

bool vx_3mf_add_triangle(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char **attributes)
{
    const char *paint = vx_xml_attribute(attributes, "paint_color");
    paint = paint ? paint : vx_xml_attribute(attributes, "mmu_segmentation");
    struct vx_3mf_style style = {
        .group = vx_3mf_index(vx_xml_attribute(attributes, "pid")),
        .indices = {vx_3mf_index(vx_xml_attribute(attributes, "p1")),
                    vx_3mf_index(vx_xml_attribute(attributes, "p2")),
                    vx_3mf_index(vx_xml_attribute(attributes, "p3"))},
        .filament = paint ? vx_3mf_painted_filament(paint, paint + strlen(paint)) : 0};
    uint32_t corners[3];
    return read_corners(ctx, attributes, 3, corners) && push_style(ctx, mesh, style) &&
           push_triangle(ctx, mesh, corners);
}

bool vx_3mf_add_beam(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char **attributes)
{
    uint32_t ends[2];
    return read_corners(ctx, attributes, 2, ends) && vx_list_push(ctx, &mesh->beams, ends[0]) &&
           vx_list_push(ctx, &mesh->beams, ends[1]);
}

/* The scanners below move `at` past what they recognise, and give false at anything else. */

VX_INLINE bool take(const char **at, const char *end, const char *literal)
{
    size_t length = strlen(literal);
    if ((size_t)(end - *at) < length || memcmp(*at, literal, length) != 0)
        return false;
    *at += length;
    return true;
}

/* `name` is the start of the tag; the white space before it goes too. */
VX_INLINE bool take_tag(const char **at, const char *end, const char *name)
{
    while (*at < end && (**at == ' ' || **at == '\n' || **at == '\t' || **at == '\r'))
        ++*at;
    return take(at, end, name);
}

VX_INLINE bool take_tag_end(const char **at, const char *end)
{
    return take(at, end, "\"/>") || take(at, end, "\" />");
}

VX_INLINE bool take_number(const char **at, const char *end, double *out)
{
    return (*at = vx_scan_double(*at, end, out)) != NULL;
}

VX_INLINE bool take_index(const char **at, const char *end, uint32_t *out)
{
    uint64_t value = 0;
    const char *first = *at;
    *at = vx_append_digits(first, end, &value);
    *out = (uint32_t)value;
    return *at > first && *at - first <= 9;
}

static bool take_style(const char **at, const char *end, struct vx_3mf_style *style)
{
    *style = VX_3MF_NO_STYLE;
    if ((take(at, end, "\" pid=\"") && !take_index(at, end, &style->group)) ||
        (take(at, end, "\" p1=\"") && !take_index(at, end, &style->indices[0])) ||
        (take(at, end, "\" p2=\"") && !take_index(at, end, &style->indices[1])) ||
        (take(at, end, "\" p3=\"") && !take_index(at, end, &style->indices[2])))
        return false;
    if (take(at, end, "\" paint_color=\"") || take(at, end, "\" slic3rpe:mmu_segmentation=\"")) {
        const char *code = *at;
        while (*at < end && vx_hex_digit(**at) >= 0)
            ++*at;
        style->filament = vx_3mf_painted_filament(code, *at);
    }
    return take_tag_end(at, end);
}

const char *vx_3mf_scan_vertices(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char *at,
                                 const char *end)
{
    for (const char *next = at;; at = next) {
        double position[3];
        if (!(take_tag(&next, end, "<vertex x=\"") && take_number(&next, end, &position[0]) &&
              take(&next, end, "\" y=\"") && take_number(&next, end, &position[1]) &&
              take(&next, end, "\" z=\"") && take_number(&next, end, &position[2]) &&
              take_tag_end(&next, end)))
            return at;
        if (!push_vertex(ctx, mesh, position))
            return NULL;
    }
}

const char *vx_3mf_scan_triangles(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char *at,
                                  const char *end)
{
    for (const char *next = at;; at = next) {
        uint32_t corners[3];
        if (!(take_tag(&next, end, "<triangle v1=\"") && take_index(&next, end, &corners[0]) &&
              take(&next, end, "\" v2=\"") && take_index(&next, end, &corners[1]) &&
              take(&next, end, "\" v3=\"") && take_index(&next, end, &corners[2])))
            return at;
        if (!take_tag_end(&next, end)) {
            struct vx_3mf_style style;
            const char *rest = next; /* a copy, so that `next` can stay in a register */
            if (!take_style(&rest, end, &style))
                return at;
            if (!push_style(ctx, mesh, style))
                return NULL;
            next = rest;
        }
        if (!push_triangle(ctx, mesh, corners))
            return NULL;
    }
}

static bool check_indices(struct vx_ctx *ctx, const uint32_t *indices, size_t count,
                          size_t vertices, uint32_t object_id)
{
    uint32_t largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = VX_MAX(largest, indices[i]);
    return !count || largest < vertices ||
           vx_fail(ctx, VX_E_INDEX_OUT_OF_RANGE,
                   "object %u of the 3MF model names vertex %u, but has only %zu, numbered from 0; "
                   "export it again",
                   object_id, largest, vertices);
}

bool vx_3mf_finish_mesh(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, uint32_t object_id)
{
    size_t count = mesh->coordinates.count / 3;
    return check_indices(ctx, mesh->indices.items, mesh->indices.count, count, object_id) &&
           check_indices(ctx, mesh->beams.items, mesh->beams.count, count, object_id) &&
           (!count || vx_positions_narrow(ctx, mesh->coordinates.items, count, &mesh->positions));
}
