#include "proto/model/ply/reader.h"

enum {
    MAX_BORROWED_STRIDE = 64, /* wider rows are mostly properties that are uploaded for nothing */
    TRIPLE_SIZE = 12,         /* three floats or indices */
};

static bool is_triple_of(const struct vx_ply_element *element, enum vx_ply_role first,
                         enum vx_ply_type type)
{
    const struct vx_ply_column *columns = element->columns + first;
    for (size_t i = 0; i < 3; i++)
        if (columns[i].type != type ||
            columns[i].offset != columns[0].offset + i * vx_ply_type_size(type))
            return false;
    return vx_ply_has(element, first, 3);
}

static bool colors_are_bytes(const struct vx_ply_element *element)
{
    for (unsigned role = VX_PLY_RED; role <= VX_PLY_ALPHA; role++)
        if (vx_ply_has(element, role, 1) && element->columns[role].type != VX_PLY_UINT8)
            return false;
    return vx_ply_has(element, VX_PLY_RED, 3);
}

static bool copy_colors(struct vx_ply_reader *reader, const char *rows, size_t stride, size_t count,
                        struct vx_colors *colors)
{
    const struct vx_ply_column *columns = reader->element->columns + VX_PLY_RED;
    bool has_alpha = vx_ply_has(reader->element, VX_PLY_ALPHA, 1);
    uint32_t *out = vx_colors_bytes_at(reader->ctx, colors, 0, count);
    for (size_t i = 0; out && i < count; i++) {
        const uint8_t *row = (const uint8_t *)rows + i * stride;
        out[i] = row[columns[0].offset] | row[columns[1].offset] << 8 |
                 row[columns[2].offset] << 16 | (has_alpha ? row[columns[3].offset] : 0xffu) << 24;
    }
    return out != NULL;
}

static bool copy_normals(struct vx_ply_reader *reader)
{
    const struct vx_ply_element *element = reader->element;
    struct vx_mesh_channel *normals = &reader->mesh.normals;
    if (!vx_list_reserve(reader->ctx, &normals->values, 3 * element->count))
        return false;
    const char *first = reader->scanner.at + element->columns[VX_PLY_NX].offset;
    for (size_t i = 0; i < element->count; i++)
        memcpy(normals->values.items + 3 * i, first + i * element->least_size, TRIPLE_SIZE);
    normals->values.count = 3 * element->count;
    return true;
}

bool vx_ply_copy_columns(struct vx_ply_reader *reader)
{
    const struct vx_ply_element *element = reader->element;
    if (reader->header.encoding != VX_PLY_LITTLE_ENDIAN || element->has_lists)
        return true;
    if (is_triple_of(element, VX_PLY_X, VX_PLY_FLOAT32) &&
        element->least_size <= MAX_BORROWED_STRIDE) {
        reader->mesh.positions = (struct vx_positions){.data = (const uint8_t *)reader->scanner.at +
                                                               element->columns[VX_PLY_X].offset,
                                                       .stride = (uint32_t)element->least_size,
                                                       .count = element->count};
        reader->roles &= ~(7u << VX_PLY_X);
    }
    if (is_triple_of(element, VX_PLY_NX, VX_PLY_FLOAT32)) {
        reader->roles &= ~(7u << VX_PLY_NX);
        if (!copy_normals(reader))
            return false;
    }
    if (!colors_are_bytes(element))
        return true;
    reader->roles &= ~(15u << VX_PLY_RED);
    return copy_colors(reader, reader->scanner.at, element->least_size, element->count,
                       &reader->mesh.vertex_colors);
}

static bool may_hold_plain_triangles(const struct vx_ply_reader *reader)
{
    const struct vx_ply_element *element = reader->element;
    const struct vx_ply_property *list = element->properties.items;
    for (size_t i = 1; i < element->properties.count; i++)
        if (element->properties.items[i].is_list)
            return false;
    return reader->header.encoding == VX_PLY_LITTLE_ENDIAN && list->role == VX_PLY_CORNERS &&
           list->count_type == VX_PLY_UINT8 &&
           (list->type == VX_PLY_INT32 || list->type == VX_PLY_UINT32) &&
           (element->roles == 1u << VX_PLY_CORNERS ||
            (colors_are_bytes(element) && !reader->textured));
}

bool vx_ply_copy_triangles(struct vx_ply_reader *reader)
{
    const struct vx_ply_element *element = reader->element;
    struct vx_mesh *mesh = &reader->mesh;
    if (mesh->face_count || !may_hold_plain_triangles(reader))
        return true;
    size_t stride = element->least_size + TRIPLE_SIZE, copied = 0;
    size_t most = VX_MIN(element->count, vx_ply_bytes_left(reader) / stride);
    if (!vx_list_reserve(reader->ctx, &mesh->corners, 3 * most))
        return false;
    const char *first = reader->scanner.at, *row = first;
    uint64_t vertices = VX_MIN(reader->header.vertex_count, INT32_MAX);
    for (uint32_t *out = mesh->corners.items; copied < most; copied++, row += stride, out += 3) {
        if (*row != 3 || vx_load_u32(row + 1) >= vertices || vx_load_u32(row + 5) >= vertices ||
            vx_load_u32(row + 9) >= vertices)
            break;
        memcpy(out, row + 1, TRIPLE_SIZE);
    }
    reader->scanner.at = row;
    reader->row = mesh->primitives = mesh->face_count = copied;
    mesh->corners.count = 3 * copied;
    /* The offsets of columns count a list as empty. */
    return !copied || !colors_are_bytes(element) ||
           copy_colors(reader, first + TRIPLE_SIZE, stride, copied, &mesh->face_colors);
}
