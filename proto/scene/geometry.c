#include "proto/scene/geometry.h"

void vx_attribute_read(const struct vx_scene *scene, const struct vx_attribute *attribute,
                       size_t element, float out[4])
{
    if (attribute->data.buffer == VX_NONE) {
        for (int i = 0; i < 4; i++)
            out[i] = (float)attribute->constant[i];
        return;
    }
    vx_format_read(attribute->format,
                   vx_range_bytes(scene, attribute->data) + element * attribute->stride, out);
}

bool vx_attribute_varies_by_vertex(const struct vx_attribute *attribute)
{
    return attribute && attribute->data.buffer != VX_NONE && attribute->stride &&
           !attribute->per_instance;
}

/* A pose's steps, in the order that they apply. */
static const enum vx_semantic steps[] = {VX_SCALE, VX_ROTATION, VX_TRANSLATION};

/* Those up to the last that varies by vertex go into the positions; the rest are a copy's matrix.
 */
static size_t steps_by_vertex(const struct vx_draw *draw)
{
    size_t count = VX_COUNT(steps);
    while (count && !vx_attribute_varies_by_vertex(vx_draw_attribute(draw, steps[count - 1])))
        count--;
    return count;
}

bool vx_draw_is_posed_by_vertex(const struct vx_draw *draw)
{
    return steps_by_vertex(draw) > 0;
}

/* Leaves `out` as it is where the draw has no such attribute or component. */
static void read_components(const struct vx_scene *scene, const struct vx_attribute *attribute,
                            size_t vertex, size_t instance, double out[4])
{
    if (!attribute)
        return;
    float value[4];
    vx_attribute_read(scene, attribute, attribute->per_instance ? instance : vertex, value);
    for (int i = 0; i < attribute->format.count; i++)
        out[i] = value[i];
}

static struct vx_matrix pose(const struct vx_scene *scene, const struct vx_draw *draw,
                             size_t first_step, size_t end_step, size_t vertex, size_t instance)
{
    double values[][4] = {{1, 1, 1}, {0, 0, 0, 1}, {0}}; /* by step */
    for (size_t step = first_step; step < end_step; step++) {
        const struct vx_attribute *attribute = vx_draw_attribute(draw, steps[step]);
        read_components(scene, attribute, vertex, instance, values[step]);
        if (attribute && steps[step] == VX_SCALE && attribute->format.count == 1)
            values[step][1] = values[step][2] = values[step][0];
    }
    return vx_matrix_compose(values[2], values[1], values[0]);
}

struct vx_matrix vx_draw_copy_matrix(const struct vx_scene *scene, const struct vx_draw *draw,
                                     uint64_t copy)
{
    size_t instance = draw->first_instance + copy % draw->instance_count;
    struct vx_matrix matrix = *vx_draw_placement(draw, copy / draw->instance_count);
    size_t applied = steps_by_vertex(draw);
    struct vx_matrix posed = pose(scene, draw, applied, VX_COUNT(steps), 0, instance);
    matrix = vx_matrix_multiply(&matrix, &posed);

    /* The geometry of a per-instance position is one point at the origin. */
    const struct vx_attribute *position = vx_draw_attribute(draw, VX_POSITION);
    if (position->per_instance && !applied) {
        double offset[4] = {0};
        read_components(scene, position, 0, instance, offset);
        struct vx_matrix moved = vx_matrix_translation(offset);
        matrix = vx_matrix_multiply(&matrix, &moved);
    }
    return matrix;
}

static bool gather_positions(struct vx_ctx *ctx, const struct vx_scene *scene,
                             const struct vx_draw *draw, struct vx_geometry *out)
{
    const struct vx_attribute *position = vx_draw_attribute(draw, VX_POSITION);
    size_t posed = steps_by_vertex(draw);
    if (vx_attribute_varies_by_vertex(position) && !posed && position->format.type == VX_FLOAT32 &&
        position->format.count >= 3) {
        out->stride = position->stride;
        out->positions = vx_range_bytes(scene, position->data) + draw->vertex_begin * out->stride;
        return true;
    }
    /* Spent, because many small draws can each span one long array. */
    size_t size = (size_t)out->vertex_count * 3 * sizeof(float);
    float *converted =
        vx_spend(ctx, VX_LIMIT_BUFFERS_MB, size, "bytes of buffers and converted positions")
            ? vx_alloc(ctx, size, 1)
            : NULL;
    if (!converted)
        return false;
    for (size_t i = 0; i < out->vertex_count; i++) {
        double point[4] = {0};
        if (posed || !position->per_instance)
            read_components(scene, position, draw->vertex_begin + i, draw->first_instance, point);
        if (posed) {
            struct vx_matrix matrix =
                pose(scene, draw, 0, posed, draw->vertex_begin + i, draw->first_instance);
            vx_matrix_apply(&matrix, point, point);
        }
        for (int axis = 0; axis < 3; axis++)
            converted[i * 3 + axis] = (float)point[axis];
    }
    out->positions = (const uint8_t *)converted;
    out->stride = 3 * sizeof *converted;
    return true;
}

/* Turns a stream of vertices into whole primitives. */
struct assembler {
    enum vx_topology topology;
    uint32_t *out;
    size_t written;
    size_t run;                     /* vertices since the last restart */
    uint32_t first, before, latest; /* of this run */
};

static void emit(struct assembler *assembler, uint32_t a, uint32_t b, uint32_t c)
{
    const uint32_t corners[] = {a, b, c};
    for (unsigned i = 0; i < vx_topology_corners(assembler->topology); i++)
        assembler->out[assembler->written++] = corners[i];
}

static void end_run(struct assembler *assembler)
{
    if (assembler->topology == VX_LINE_LOOP && assembler->run >= 2)
        emit(assembler, assembler->latest, assembler->first, 0);
    assembler->run = 0;
}

static void continue_run(struct assembler *a, uint32_t vertex)
{
    if (a->run == 0)
        a->first = vertex;
    else if (vx_topology_corners(a->topology) == 2)
        emit(a, a->latest, vertex, 0);
    else if (a->run >= 2 && a->topology == VX_TRIANGLE_FAN)
        emit(a, a->first, a->latest, vertex);
    else if (a->run >= 2 && a->run % 2 == 0)
        emit(a, a->before, a->latest, vertex);
    else if (a->run >= 2)
        emit(a, a->latest, a->before, vertex);
    a->before = a->latest;
    a->latest = vertex;
    a->run++;
}

static bool gather_indices(struct vx_ctx *ctx, const struct vx_scene *scene,
                           const struct vx_draw *draw, struct vx_geometry *out)
{
    bool is_list = !vx_topology_restarts(draw->topology);
    const uint8_t *source = NULL;
    if (draw->indices.buffer != VX_NONE)
        source =
            vx_range_bytes(scene, draw->indices) + draw->first * vx_type_size(draw->index_type);
    uint32_t shift = (uint32_t)draw->base_vertex - draw->vertex_begin;

    out->index_count = draw->count - draw->count % out->corners;
    if (is_list && (!source || (draw->index_type == VX_UINT32 && shift == 0 &&
                                (uintptr_t)source % sizeof(uint32_t) == 0))) {
        out->indices = (const uint32_t *)source;
        return true;
    }
    uint32_t *indices = vx_alloc(ctx, draw->count, (is_list ? 1 : out->corners) * sizeof *indices);
    if (!indices)
        return false;
    out->indices = indices;
    if (is_list) {
        for (size_t i = 0; i < out->index_count; i++)
            indices[i] = vx_index_read(source, draw->index_type, i) + shift;
        return true;
    }
    struct assembler assembler = {.topology = draw->topology, .out = indices};
    for (uint32_t i = 0; i < draw->count; i++) {
        uint32_t index = source ? vx_index_read(source, draw->index_type, i) : i;
        if (source && index == vx_restart_index(draw->index_type))
            end_run(&assembler);
        else
            continue_run(&assembler, source ? index + shift : index);
    }
    end_run(&assembler);
    out->index_count = assembler.written;
    return true;
}

bool vx_geometry_of(struct vx_ctx *ctx, const struct vx_scene *scene, const struct vx_draw *draw,
                    struct vx_geometry *out)
{
    *out = (struct vx_geometry){.corners = vx_topology_corners(draw->topology)};
    if (!draw->primitives || !draw->instance_count)
        return true;
    out->vertex_count = draw->vertex_end - draw->vertex_begin;
    return gather_positions(ctx, scene, draw, out) && gather_indices(ctx, scene, draw, out);
}
