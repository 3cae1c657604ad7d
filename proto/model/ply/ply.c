#include "proto/base/text.h"
#include "proto/model/model.h"
#include "proto/model/ply/reader.h"
#include "proto/model/ply/values.h"
#include "proto/model/side_files.h"

#include <inttypes.h>
#include <stdio.h>

static bool fail_on_value(struct vx_ply_reader *reader)
{
    char what[160];
    snprintf(what, sizeof what, "a number for %.*s %" PRIu64 " of %" PRIu64,
             VX_QUOTE(reader->element->name), reader->row + 1, reader->element->count);
    if (reader->header.encoding == VX_PLY_TEXT)
        return vx_scan_expected(&reader->scanner, what);
    return vx_fail(reader->ctx, VX_E_BAD_MODEL,
                   "the PLY file is cut off where its header promises %s; send all of it", what);
}

static bool fail_on_index(struct vx_ply_reader *reader, double index)
{
    char cause[240];
    snprintf(cause, sizeof cause,
             "%.*s %" PRIu64 " uses vertex %.15g, but there are %" PRIu64 "; indices count from 0",
             VX_QUOTE(reader->element->name), reader->row + 1, index, reader->header.vertex_count);
    if (reader->header.encoding == VX_PLY_TEXT)
        return vx_scan_fail(&reader->scanner, VX_E_INDEX_OUT_OF_RANGE, "%s", cause);
    return vx_fail(reader->ctx, VX_E_INDEX_OUT_OF_RANGE, "in the PLY file, %s", cause);
}

static bool read_list(struct vx_ply_reader *reader, const struct vx_ply_property *property)
{
    double length, value;
    enum vx_ply_encoding encoding = reader->header.encoding;
    if (!vx_ply_next(&reader->scanner, encoding, property->count_type, &length) ||
        !(length >= 0 && length <= (double)vx_ply_bytes_left(reader)))
        return fail_on_value(reader);
    __typeof__(reader->corners) *list = property->role == VX_PLY_CORNERS      ? &reader->corners
                                        : property->role == VX_PLY_CORNER_UVS ? &reader->corner_uvs
                                                                              : NULL;
    /* A triangle has six texture coordinates, the most of any list that is kept. */
    if (list && length > 64 &&
        !vx_within(reader->ctx, VX_LIMIT_TRIANGLES, (uint64_t)length / 6, "triangles or more"))
        return false;
    for (size_t i = 0; i < (size_t)length; i++) {
        if (!vx_ply_next(&reader->scanner, encoding, property->type, &value))
            return fail_on_value(reader);
        if (list && !vx_list_push(reader->ctx, list, value))
            return false;
    }
    return true;
}

/* For binary rows of one size, whose presence has been checked: unused columns cost nothing. */
static void read_columns(struct vx_ply_reader *reader)
{
    for (uint32_t roles = reader->roles; roles; roles &= roles - 1) {
        int role = __builtin_ctz(roles);
        const struct vx_ply_column *column = &reader->element->columns[role];
        reader->values[role] = vx_ply_decode(reader->scanner.at + column->offset, column->type,
                                             reader->header.encoding == VX_PLY_BIG_ENDIAN);
    }
    reader->scanner.at += reader->element->least_size;
}

/* A point cloud that is made by deleting a mesh's faces may keep their lists at the end of its
 * header. Only a few are forgiven, since they take time and no bytes. */
static bool is_left_out(struct vx_ply_reader *reader, size_t property)
{
    enum { MOST_LEFT_OUT = 4 };
    return reader->header.encoding == VX_PLY_TEXT &&
           reader->element->properties.items[property].role == VX_PLY_UNUSED &&
           reader->element->properties.count - property <= MOST_LEFT_OUT &&
           !vx_scan_more(&reader->scanner);
}

static bool read_properties(struct vx_ply_reader *reader)
{
    reader->corners.count = reader->corner_uvs.count = 0;
    for (size_t i = 0; i < reader->element->properties.count; i++) {
        const struct vx_ply_property *property = &reader->element->properties.items[i];
        if (property->is_list) {
            if (!is_left_out(reader, i) && !read_list(reader, property))
                return false;
        } else if (!vx_ply_next(&reader->scanner, reader->header.encoding, property->type,
                                &reader->values[property->role])) {
            return fail_on_value(reader);
        }
    }
    return true;
}

/* A row may run over several lines, or have numbers to spare on its one line. If it does both, a
 * line was short and the rows are out of step. */
static bool read_text_row(struct vx_ply_reader *reader)
{
    struct vx_scanner *scanner = &reader->scanner;
    if (!vx_scan_onward(scanner))
        return fail_on_value(reader);
    struct vx_scanner first_line = *scanner;
    if (!read_properties(reader))
        return false;
    if (!vx_scan_more(scanner))
        return true;
    vx_scan_name(&first_line);
    if (first_line.at < scanner->at)
        return vx_scan_fail(&first_line, VX_E_BAD_MODEL,
                            "this %.*s has fewer numbers than the header declares; correct one or "
                            "the other",
                            VX_QUOTE(reader->element->name));
    vx_warn(reader->ctx, VX_W_COUNT_MISMATCH,
            "numbers that the header does not declare were ignored");
    scanner->at = first_line.at;
    return true;
}

static bool set_color(struct vx_ply_reader *reader, struct vx_colors *colors, size_t index)
{
    const struct vx_ply_element *element = reader->element;
    double *color = reader->values + VX_PLY_RED;
    if (vx_ply_has(element, VX_PLY_RED, 3)) {
        if (!(reader->roles >> VX_PLY_RED & 1))
            return true;
        enum vx_ply_type type = element->columns[VX_PLY_RED].type;
        for (int i = 0; type == VX_PLY_INT8 && i < 4; i++)
            color[i] += color[i] < 0 ? 256 : 0; /* bytes, declared with the wrong sign */
        return vx_colors_set(reader->ctx, colors, index, color,
                             3 + vx_ply_has(element, VX_PLY_ALPHA, 1));
    }
    if (!vx_ply_has(element, VX_PLY_SPLAT_RED, 3))
        return true;
    /* A Gaussian splat's colour is 0.5 plus the constant spherical harmonic, 1 / (2 sqrt(pi)). */
    for (int i = 0; i < 3; i++)
        color[i] = fmin(0.5 + reader->values[VX_PLY_SPLAT_RED + i] * M_2_SQRTPI / 4, 1);
    return vx_colors_set(reader->ctx, colors, index, color, 3);
}

static bool add_vertex(struct vx_ply_reader *reader)
{
    struct vx_ctx *ctx = reader->ctx;
    struct vx_mesh *mesh = &reader->mesh;
    return (mesh->positions.data || vx_mesh_add_vertex(ctx, mesh, reader->values + VX_PLY_X)) &&
           (!mesh->normals.by_vertex || !(reader->roles >> VX_PLY_NX & 1) ||
            vx_mesh_add_values(ctx, &mesh->normals, reader->values + VX_PLY_NX, 3)) &&
           (!mesh->uvs.by_vertex ||
            vx_mesh_add_values(ctx, &mesh->uvs, reader->values + VX_PLY_U, 2)) &&
           set_color(reader, &mesh->vertex_colors, reader->row);
}

static bool add_face(struct vx_ply_reader *reader, const double *corners, size_t size)
{
    struct vx_mesh *mesh = &reader->mesh;
    if (!size)
        return true;
    for (size_t i = 0; i < size; i++) {
        if (!(corners[i] >= 0 && corners[i] < (double)reader->header.vertex_count))
            return fail_on_index(reader, corners[i]);
        if (!vx_list_push(reader->ctx, &mesh->corners, (uint32_t)corners[i]))
            return false;
    }
    return set_color(reader, &mesh->face_colors, mesh->face_count) &&
           vx_mesh_end_face(reader->ctx, mesh, size);
}

static bool texture_face(struct vx_ply_reader *reader)
{
    struct vx_mesh *mesh = &reader->mesh;
    double number = reader->values[VX_PLY_TEXTURE_NUMBER];
    bool known = number >= 0 && number < (double)reader->header.textures.count;
    if (!vx_mesh_use_material(reader->ctx, mesh, known ? (uint32_t)number : VX_NONE))
        return false;
    if (mesh->uvs.by_vertex || reader->corner_uvs.count != 2 * reader->corners.count)
        return true;
    for (size_t i = 0; i < reader->corners.count; i++)
        if (!vx_mesh_index_corner(reader->ctx, &mesh->uvs, mesh->corners.count + i,
                                  (uint32_t)(mesh->uvs.values.count / 2)) ||
            !vx_mesh_add_values(reader->ctx, &mesh->uvs, reader->corner_uvs.items + 2 * i, 2))
            return false;
    return true;
}

static bool add_polygon(struct vx_ply_reader *reader)
{
    if (reader->corners.count >= 3)
        return (!reader->textured || texture_face(reader)) &&
               add_face(reader, reader->corners.items, reader->corners.count);
    vx_warn(reader->ctx, VX_W_INVALID_GEOMETRY, "faces of fewer than three corners were skipped");
    return true;
}

/* -1 restarts a strip, and a repeated vertex only turns it. */
static bool add_strips(struct vx_ply_reader *reader)
{
    const double *corners = reader->corners.items;
    for (size_t i = 0, run = 0; i < reader->corners.count; i++) {
        run = corners[i] == -1 || corners[i] == UINT32_MAX ? 0 : run + 1;
        if (run < 3)
            continue;
        double triangle[3] = {corners[i - 1 - run % 2], corners[i - 2 + run % 2], corners[i]};
        if (triangle[0] != triangle[1] && triangle[1] != triangle[2] &&
            triangle[0] != triangle[2] && !add_face(reader, triangle, 3))
            return false;
    }
    return true;
}

static bool add_edges(struct vx_ply_reader *reader)
{
    if (vx_ply_has(reader->element, VX_PLY_EDGE_FROM, 2))
        return add_face(reader, reader->values + VX_PLY_EDGE_FROM, 2);
    for (size_t i = 1; i < reader->corners.count; i++)
        if (!add_face(reader, reader->corners.items + i - 1, 2))
            return false;
    return true;
}

static bool add_row(struct vx_ply_reader *reader)
{
    switch (reader->element->kind) {
    case VX_PLY_VERTICES: return add_vertex(reader);
    case VX_PLY_FACES: return add_polygon(reader);
    case VX_PLY_STRIPS: return add_strips(reader);
    case VX_PLY_EDGES: return add_edges(reader);
    default: return true;
    }
}

static bool begin_vertices(struct vx_ply_reader *reader)
{
    const struct vx_ply_element *element = reader->element;
    struct vx_mesh *mesh = &reader->mesh;
    if (!vx_ply_has(element, VX_PLY_X, 2))
        return vx_fail(reader->ctx, VX_E_BAD_MODEL,
                       "the PLY file's vertices have no properties x, y and z; export it "
                       "uncompressed, with positions under those names");
    mesh->normals.by_vertex = vx_ply_has(element, VX_PLY_NX, 3);
    mesh->uvs.by_vertex = reader->textured && vx_ply_has(element, VX_PLY_U, 2);
    bool is_cloud = true;
    for (size_t i = 0; i < reader->header.elements.count; i++) {
        const struct vx_ply_element *other = &reader->header.elements.items[i];
        mesh->uvs.by_vertex &= !vx_ply_has(other, VX_PLY_CORNER_UVS, 1);
        is_cloud &= other == element || other->kind == VX_PLY_OTHER || !other->count;
    }
    if (is_cloud && !vx_within(reader->ctx, VX_LIMIT_TRIANGLES, element->count, "points"))
        return false;
    return vx_ply_copy_columns(reader);
}

static bool begin_faces(struct vx_ply_reader *reader)
{
    if (!vx_ply_has(reader->element, VX_PLY_CORNERS, 1))
        return vx_fail(reader->ctx, VX_E_BAD_MODEL,
                       "the PLY file's faces have no list of corners; name it vertex_indices");
    return vx_within(reader->ctx, VX_LIMIT_TRIANGLES, reader->element->count, "faces") &&
           vx_ply_copy_triangles(reader);
}

static bool read_element(struct vx_ply_reader *reader, const struct vx_ply_element *element)
{
    if (!element->count || (!element->properties.count && element->kind != VX_PLY_VERTICES))
        return true;
    reader->element = element;
    reader->row = 0;
    reader->corners.count = 0;
    memset(reader->values, 0, sizeof reader->values);
    bool text = reader->header.encoding == VX_PLY_TEXT;
    if (!text && vx_mul(element->count, element->least_size) > vx_ply_bytes_left(reader)) {
        reader->row = vx_ply_bytes_left(reader) / element->least_size;
        return fail_on_value(reader);
    }
    reader->roles = element->roles;
    if ((element->kind == VX_PLY_VERTICES && !begin_vertices(reader)) ||
        (element->kind == VX_PLY_FACES && !begin_faces(reader)))
        return false;
    if (!text && !element->has_lists && !reader->roles) {
        reader->scanner.at += element->count * element->least_size;
        return true;
    }
    for (; reader->row < element->count; reader->row++) {
        if (!text && !element->has_lists)
            read_columns(reader);
        else if (!(text ? read_text_row(reader) : read_properties(reader)))
            return false;
        if (!add_row(reader))
            return false;
    }
    return true;
}

/* Material n is texture n. */
static bool add_textures(struct vx_ply_reader *reader, const struct vx_file *file,
                         struct vx_scene *scene)
{
    for (size_t i = 0; i < reader->header.textures.count; i++) {
        struct vx_material material = vx_material_default();
        struct vx_texture *texture = &material.textures[VX_SLOT_COLOR];
        memcpy(texture->transform, VX_UV_FLIPPED, sizeof texture->transform);
        uint32_t index;
        if (!vx_find_texture(reader->ctx, file, reader->header.textures.items[i], scene,
                             &texture->image) ||
            !vx_scene_add_material(reader->ctx, scene, &material, &index))
            return false;
        reader->textured |= texture->image != VX_NONE;
    }
    return !reader->textured || vx_mesh_use_material(reader->ctx, &reader->mesh, 0);
}

bool vx_read_ply(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene)
{
    struct vx_bytes text;
    if (!vx_text_decode(ctx, file->bytes, &text))
        return false;
    struct vx_ply_reader reader = {.scanner = vx_scanner_over(ctx, "PLY", text), .ctx = ctx};
    if (!vx_ply_read_header(&reader.scanner, &reader.header) || !add_textures(&reader, file, scene))
        return false;
    /* What follows the last element that is drawn may be missing or malformed at no cost. */
    size_t count = reader.header.elements.count;
    while (count && reader.header.elements.items[count - 1].kind == VX_PLY_OTHER)
        count--;
    for (size_t i = 0; i < count; i++)
        if (!read_element(&reader, &reader.header.elements.items[i]))
            return false;
    if (reader.header.encoding == VX_PLY_TEXT && count == reader.header.elements.count &&
        vx_scan_onward(&reader.scanner))
        vx_warn(ctx, VX_W_COUNT_MISMATCH, "the lines after the last declared element were ignored");
    return vx_mesh_finish(ctx, &reader.mesh, "PLY", scene);
}
