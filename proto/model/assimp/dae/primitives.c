#include "proto/base/names.h"
#include "proto/base/number.h"
#include "proto/model/assimp/dae/mend.h"

#include <math.h>

enum kind { TRIANGLES, LINES, POLYLIST, POLYGONS, TRIANGLE_STRIPS, TRIANGLE_FANS, LINE_STRIPS };

static const char *const kind_names[] = {"triangles", "lines",   "polylist",   "polygons",
                                         "tristrips", "trifans", "linestrips", NULL};

enum { MOST_INPUTS = 8, LARGEST_OFFSET = 255 };

typedef VX_LIST(uint32_t) index_list;

struct primitive {
    struct vx_ctx *ctx;
    enum kind kind;
    struct {
        size_t offset;
        size_t rows; /* an index past them stands for the first */
    } inputs[MOST_INPUTS];
    size_t input_count, stride;
    index_list indices, sizes; /* as read */
    struct vx_output new_indices, new_sizes;
    uint64_t faces;
};

static bool has_semantic(const struct vx_dae_element *input, const char *semantic)
{
    return strcmp(vx_dae_attribute(input, "semantic"), semantic) == 0;
}

/* Gives the rows of the input's source, or drops the input if it cannot be used. */
static bool mend_input(struct vx_dae *dae, struct vx_dae_element *input, size_t least_rows,
                       size_t *rows)
{
    const struct vx_dae_element *source =
        vx_dae_find(dae, input, "source", vx_dae_attribute(input, "source"));
    *rows = vx_dae_rows_of(source);
    input->dropped = !*rows || *rows < least_rows ||
                     !(has_semantic(input, "POSITION") || has_semantic(input, "NORMAL") ||
                       has_semantic(input, "TEXCOORD") || has_semantic(input, "COLOR"));
    return input->dropped || vx_dae_set_url(dae->ctx, input, "source", source);
}

/* Each input that is kept gets a column of its own. */
static bool list_inputs(struct vx_dae *dae, struct primitive *primitive,
                        struct vx_dae_element *element, const struct vx_dae_element *vertices)
{
    VX_DAE_EACH_CHILD (input, element) {
        input->dropped = true;
        if (!vx_dae_is(input, "input"))
            continue;
        size_t offset = (size_t)fmin(fmax(vx_dae_number(input, "offset", 0), 0), LARGEST_OFFSET);
        size_t rows = SIZE_MAX, column = primitive->input_count;
        primitive->stride = VX_MAX(primitive->stride, offset + 1);
        if (column == MOST_INPUTS)
            continue;
        input->dropped = false;
        if (!(has_semantic(input, "VERTEX") ? vx_dae_set_url(dae->ctx, input, "source", vertices)
                                            : mend_input(dae, input, 1, &rows)) ||
            !vx_dae_set_count(dae->ctx, input, "offset", column))
            return false;
        primitive->inputs[column].offset = offset;
        primitive->inputs[column].rows = rows;
        primitive->input_count += !input->dropped;
    }
    return true;
}

/* Appends. Exporters write -1 for a corner that has no texture coordinates. */
static bool read_indices(struct vx_ctx *ctx, const struct vx_dae_element *element, index_list *out)
{
    const char *at = (const char *)element->text.data, *end = at + element->text.size;
    while (at < end) {
        int64_t index;
        if (!(at = vx_scan_integer(at, end, &index)))
            return vx_fail(ctx, VX_E_BAD_MODEL,
                           "a <%s> holds something other than indices; export the DAE again",
                           element->name);
        if (!vx_list_push(ctx, out, (uint32_t)VX_MIN(VX_MAX(index, 0), INT32_MAX)))
            return false;
        while (at < end && (uint8_t)*at <= ' ')
            at++;
    }
    return true;
}

static void write_corner(struct primitive *primitive, size_t corner)
{
    const uint32_t *indices = primitive->indices.items + corner * primitive->stride;
    for (size_t i = 0; i < primitive->input_count; i++) {
        uint32_t index = indices[primitive->inputs[i].offset];
        vx_output_count(&primitive->new_indices, index < primitive->inputs[i].rows ? index : 0);
        vx_output_text(&primitive->new_indices, " ");
    }
}

/* Of the corner `lead`, and `more` corners from `others` on. */
static void write_face(struct primitive *primitive, size_t lead, size_t others, size_t more)
{
    write_corner(primitive, lead);
    for (size_t i = 0; i < more; i++)
        write_corner(primitive, others + i);
    vx_output_count(&primitive->new_sizes, 1 + more);
    vx_output_text(&primitive->new_sizes, " ");
    primitive->faces++;
}

/* Every other triangle of a strip is turned over. */
static void write_strip_triangle(struct primitive *primitive, size_t first)
{
    write_corner(primitive, first + first % 2);
    write_corner(primitive, first + 1 - first % 2);
    write_corner(primitive, first + 2);
    vx_output_text(&primitive->new_sizes, "3 ");
    primitive->faces++;
}

/* For the kinds where each <p> is one polygon, strip or fan. */
static void write_run(struct primitive *primitive)
{
    size_t corners = primitive->indices.count / primitive->stride;
    if (primitive->kind == POLYGONS && corners)
        write_face(primitive, 0, 1, corners - 1);
    for (size_t i = 1; primitive->kind == LINE_STRIPS && i < corners; i++)
        write_face(primitive, i - 1, i, 1);
    for (size_t i = 2; primitive->kind == TRIANGLE_FANS && i < corners; i++)
        write_face(primitive, 0, i - 1, 2);
    for (size_t i = 2; primitive->kind == TRIANGLE_STRIPS && i < corners; i++)
        write_strip_triangle(primitive, i - 2);
    primitive->indices.count = 0;
}

static void write_list(struct primitive *primitive)
{
    size_t corners = primitive->indices.count / primitive->stride, at = 0;
    for (size_t face = 0; at < corners; face++) {
        size_t size = primitive->kind == LINES        ? 2
                      : primitive->kind == TRIANGLES  ? 3
                      : face < primitive->sizes.count ? primitive->sizes.items[face]
                                                      : SIZE_MAX;
        if (size > corners - at) {
            vx_warn(primitive->ctx, VX_W_COUNT_MISMATCH,
                    "indices that make no whole face were ignored");
            return;
        }
        if (size)
            write_face(primitive, at, at + 1, size - 1);
        at += size;
    }
}

static bool write_faces(struct primitive *primitive, const struct vx_dae_element *element)
{
    struct vx_ctx *ctx = primitive->ctx;
    VX_DAE_EACH_CHILD (child, element) {
        const struct vx_dae_element *list = child;
        if (vx_dae_is(child, "ph")) {
            vx_warn(ctx, VX_W_UNSUPPORTED_FEATURE,
                    "holes in polygons are filled; export the DAE triangulated");
            list = vx_dae_child(child, "p");
        }
        if (vx_dae_is(child, "vcount") && !read_indices(ctx, child, &primitive->sizes))
            return false;
        if (!list || !vx_dae_is(list, "p"))
            continue;
        if (!read_indices(ctx, list, &primitive->indices))
            return false;
        if (primitive->kind >= POLYGONS)
            write_run(primitive);
    }
    write_list(primitive);
    vx_free(ctx, primitive->indices.items);
    vx_free(ctx, primitive->sizes.items);
    return vx_within(ctx, VX_LIMIT_TRIANGLES, primitive->faces, "faces");
}

static bool mend_primitive(struct vx_dae *dae, struct vx_dae_element *element, enum kind kind,
                           const struct vx_dae_element *vertices)
{
    struct vx_ctx *ctx = dae->ctx;
    struct primitive primitive = {.ctx = ctx,
                                  .kind = kind,
                                  .stride = 1,
                                  .new_indices = {.ctx = ctx},
                                  .new_sizes = {.ctx = ctx}};
    if (!list_inputs(dae, &primitive, element, vertices) || !write_faces(&primitive, element))
        return false;
    element->name = kind_names[POLYLIST];
    element->dropped = !primitive.faces || !primitive.input_count;
    struct vx_dae_element *sizes = vx_dae_add(ctx, element, "vcount");
    struct vx_dae_element *indices = vx_dae_add(ctx, element, "p");
    return sizes && indices && vx_dae_set_text(sizes, &primitive.new_sizes) &&
           vx_dae_set_text(indices, &primitive.new_indices) &&
           vx_dae_set_count(ctx, element, "count", primitive.faces);
}

static struct vx_dae_element *find_positions(const struct vx_dae *dae,
                                             const struct vx_dae_element *vertices)
{
    VX_DAE_EACH_CHILD (input, vertices)
        if (has_semantic(input, "POSITION"))
            return vx_dae_find(dae, input, "source", vx_dae_attribute(input, "source"));
    return NULL;
}

bool vx_dae_mend_mesh(struct vx_dae *dae, struct vx_dae_element *mesh)
{
    struct vx_dae_element *vertices = vx_dae_child(mesh, "vertices");
    struct vx_dae_element *positions = vertices ? find_positions(dae, vertices) : NULL;
    size_t count = vx_dae_rows_of(positions), rows;
    if (!positions || !count) {
        mesh->children = mesh->last_child = NULL;
        return true;
    }
    /* A skin would move the points before they are shifted back. */
    if (!dae->has_controllers && positions->parent == mesh &&
        !vx_dae_recentre(dae->ctx, positions, mesh->parent))
        return false;
    VX_DAE_EACH_CHILD (input, vertices)
        if (!mend_input(dae, input, count, &rows))
            return false;
    VX_DAE_EACH_CHILD (element, mesh) {
        int kind = vx_name_index(kind_names, element->name);
        if (kind >= 0 && !mend_primitive(dae, element, (enum kind)kind, vertices))
            return false;
    }
    return true;
}
