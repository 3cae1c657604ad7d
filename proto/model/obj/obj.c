#include "proto/base/text.h"
#include "proto/model/mesh/scanner.h"
#include "proto/model/model.h"
#include "proto/model/obj/mtl.h"

#include <inttypes.h>

struct reader {
    struct vx_scanner scanner;
    struct vx_ctx *ctx;
    struct vx_mesh mesh;
    struct vx_mtl_references references;
    struct vx_bytes material; /* named since the last face */
    size_t painted;           /* vertices that #MRGB lines have coloured */
    /* A face may come before its vertices, so the highest index is checked at the end. */
    int64_t highest;
    const char *highest_at;
    bool has_curves;
};

/* Indices from 0; VX_NONE where there is none. */
struct corner {
    uint32_t vertex, uv, normal;
};

/* x y z, then w, or r g b with or without alpha. */
static bool read_vertex(struct reader *reader)
{
    double values[7];
    unsigned count = vx_scan_numbers(&reader->scanner, values, VX_COUNT(values));
    if (count < 3)
        return vx_scan_expected(&reader->scanner, "three numbers after \"v\"");
    struct vx_mesh *mesh = &reader->mesh;
    return (count < 6 || vx_colors_set(reader->ctx, &mesh->vertex_colors,
                                       mesh->coordinates.count / 3, values + 3, count - 3)) &&
           vx_mesh_add_vertex(reader->ctx, mesh, values);
}

/* One that cannot be read is zero, and keeps its place. */
static bool read_values(struct reader *reader, struct vx_mesh_channel *channel, unsigned count)
{
    double values[3];
    for (unsigned i = vx_scan_numbers(&reader->scanner, values, count); i < count; i++)
        values[i] = 0;
    return vx_mesh_add_values(reader->ctx, channel, values, count);
}

/* ZBrush's colours: a comment with MMRRGGBB for each vertex, of which MM is a mask. */
static bool read_polypaint(struct reader *reader)
{
    reader->scanner.at += strlen("#MRGB");
    struct vx_bytes digits = vx_scan_word(&reader->scanner);
    for (size_t at = 0; at + 8 <= digits.size; at += 8) {
        double color[3];
        for (size_t i = 0; i < 3; i++) {
            const char *pair = (const char *)digits.data + at + 2 + 2 * i;
            color[i] = (16 * vx_hex_digit(pair[0]) + vx_hex_digit(pair[1])) / 255.0;
        }
        if (!vx_colors_set(reader->ctx, &reader->mesh.vertex_colors, reader->painted++, color, 3))
            return false;
    }
    return true;
}

static inline bool read_index(struct vx_scanner *scanner, int64_t *index)
{
    const char *after = vx_scan_integer(scanner->at, scanner->end, index);
    scanner->at = after ? after : scanner->at;
    return after != NULL;
}

/* Indices count from 1, or back from the latest of `count`. */
static inline uint32_t from_zero(int64_t index, size_t count)
{
    if (index < 0)
        index += (int64_t)count + 1;
    return index > 0 && index < VX_NONE ? (uint32_t)(index - 1) : VX_NONE;
}

static inline uint32_t read_after_slash(struct vx_scanner *scanner, size_t count)
{
    int64_t index;
    if (scanner->at == scanner->end || *scanner->at != '/')
        return VX_NONE;
    scanner->at++;
    return read_index(scanner, &index) ? from_zero(index, count) : VX_NONE;
}

static bool fail_on_index(struct reader *reader, int64_t index)
{
    return vx_scan_fail(&reader->scanner, VX_E_INDEX_OUT_OF_RANGE,
                        "there is no vertex %" PRId64
                        " among the %zu; indices count from 1, or back from -1",
                        index, reader->mesh.coordinates.count / 3);
}

static bool read_corner(struct reader *reader, struct corner *corner)
{
    struct vx_scanner *scanner = &reader->scanner;
    const struct vx_mesh *mesh = &reader->mesh;
    int64_t index;
    if (!read_index(scanner, &index))
        return vx_scan_expected(scanner, "a vertex index");
    corner->vertex = from_zero(index, mesh->coordinates.count / 3);
    if (corner->vertex == VX_NONE)
        return fail_on_index(reader, index);
    if (index > reader->highest) {
        reader->highest = index;
        reader->highest_at = scanner->at;
    }
    corner->uv = read_after_slash(scanner, mesh->uvs.values.count / 2);
    corner->normal = read_after_slash(scanner, mesh->normals.values.count / 3);
    if (scanner->at < scanner->end && !vx_is_space(*scanner->at)) {
        /* Scripts that keep indices in arrays of floats write "1.0". */
        scanner->at += *scanner->at == '.';
        while (scanner->at < scanner->end && (*scanner->at == '0' || *scanner->at == ','))
            scanner->at++;
        if (scanner->at < scanner->end && vx_is_digit(*scanner->at))
            return vx_scan_expected(scanner, "whole numbers with spaces between them");
    }
    return true;
}

static inline bool add_corner(struct reader *reader, struct corner corner)
{
    struct vx_mesh *mesh = &reader->mesh;
    size_t place = mesh->corners.count;
    return vx_list_push(reader->ctx, &mesh->corners, corner.vertex) &&
           (corner.uv == VX_NONE ||
            vx_mesh_index_corner(reader->ctx, &mesh->uvs, place, corner.uv)) &&
           (corner.normal == VX_NONE ||
            vx_mesh_index_corner(reader->ctx, &mesh->normals, place, corner.normal));
}

static bool begin_element(struct reader *reader)
{
    struct vx_bytes name = reader->material;
    reader->material = (struct vx_bytes){0};
    return !name.data ||
           (vx_mesh_use_material(reader->ctx, &reader->mesh, (uint32_t)reader->mesh.runs.count) &&
            vx_list_push(reader->ctx, &reader->references.names, name));
}

static bool read_face(struct reader *reader)
{
    struct vx_mesh *mesh = &reader->mesh;
    size_t first = mesh->corners.count;
    for (struct corner corner; vx_scan_more(&reader->scanner);)
        if (!read_corner(reader, &corner) || !add_corner(reader, corner))
            return false;
    if (mesh->corners.count - first >= 3)
        return begin_element(reader) &&
               vx_mesh_end_face(reader->ctx, mesh, mesh->corners.count - first);
    if (reader->scanner.at == reader->scanner.end)
        return vx_scan_expected(&reader->scanner, "three vertex indices after \"f\"");
    mesh->corners.count = first;
    mesh->uvs.indices.count = VX_MIN(mesh->uvs.indices.count, first);
    mesh->normals.indices.count = VX_MIN(mesh->normals.indices.count, first);
    vx_warn(reader->ctx, VX_W_INVALID_GEOMETRY, "faces of fewer than three corners were skipped");
    return true;
}

/* A run of line segments if `joined`, else points. */
static bool read_path(struct reader *reader, bool joined)
{
    struct corner previous = {.vertex = VX_NONE};
    for (struct corner corner; vx_scan_more(&reader->scanner); previous = corner) {
        if (!read_corner(reader, &corner))
            return false;
        if (joined && previous.vertex == VX_NONE)
            continue;
        if (!begin_element(reader) || (joined && !add_corner(reader, previous)) ||
            !add_corner(reader, corner) ||
            !vx_mesh_end_face(reader->ctx, &reader->mesh, joined ? 2 : 1))
            return false;
    }
    return true;
}

static bool note_library(struct reader *reader)
{
    struct vx_mtl_references *references = &reader->references;
    struct vx_bytes line = vx_scan_name(&reader->scanner);
    /* No body holds more files than this, so the rest can only be repeats. */
    return references->libraries.count >= reader->ctx->limits->value[VX_LIMIT_ENTRIES] ||
           vx_list_push(reader->ctx, &references->libraries, line);
}

static bool read_line(struct reader *reader)
{
    struct vx_scanner *scanner = &reader->scanner;
    struct vx_bytes keyword = vx_scan_word(scanner);
    if (vx_word_is(keyword, "v"))
        return read_vertex(reader);
    if (vx_word_is(keyword, "f") || vx_word_is(keyword, "fo"))
        return read_face(reader);
    if (vx_word_is(keyword, "vn"))
        return read_values(reader, &reader->mesh.normals, 3);
    if (vx_word_is(keyword, "vt"))
        return read_values(reader, &reader->mesh.uvs, 2);
    if (vx_word_is(keyword, "l") || vx_word_is(keyword, "p"))
        return read_path(reader, vx_word_is(keyword, "l"));
    if (vx_word_is(keyword, "mtllib"))
        return note_library(reader);
    if (vx_word_is(keyword, "usemtl"))
        reader->material = vx_scan_name(scanner);
    reader->has_curves |= vx_word_is(keyword, "surf") || vx_word_is(keyword, "curv");
    return !vx_bytes_start_with(vx_scanner_rest(scanner), "#MRGB ") || read_polypaint(reader);
}

bool vx_read_obj(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene)
{
    struct reader reader = {.ctx = ctx};
    struct vx_scanner *scanner = &reader.scanner;
    if (!vx_scanner_open(ctx, "OBJ", file->bytes, scanner) || !vx_scan_require_lines(scanner))
        return false;
    for (; scanner->at < scanner->end; vx_scan_next_line(scanner))
        if (!read_line(&reader))
            return false;
    if ((uint64_t)reader.highest > reader.mesh.coordinates.count / 3) {
        scanner->at = reader.highest_at;
        return fail_on_index(&reader, reader.highest);
    }
    if (reader.has_curves)
        vx_warn(ctx, VX_W_UNSUPPORTED_FEATURE,
                "free-form curves and surfaces were not drawn; export them as polygons");
    return vx_mtl_resolve(ctx, file, &reader.references, &reader.mesh, scene) &&
           vx_mesh_finish(ctx, &reader.mesh, "OBJ", scene);
}

static bool is_statement(struct vx_bytes keyword)
{
    static const char *const keywords[] = {"f", "vt", "vn", "vp",     "o",      "g",
                                           "s", "l",  "p",  "mtllib", "usemtl", "usemap"};
    for (size_t i = 0; i < VX_COUNT(keywords); i++)
        if (vx_word_is(keyword, keywords[i]))
            return true;
    return false;
}

/* OBJ has no mark of its own: vertices must outnumber the lines that are not OBJ. */
static bool starts_like_obj(struct vx_bytes text)
{
    enum { MOST_STRANGE_LINES = 4 };
    struct vx_scanner scanner = vx_scanner_over(NULL, "OBJ", text);
    unsigned vertices = 0, strange = 0;
    for (; strange <= MOST_STRANGE_LINES && vx_scan_onward(&scanner); vx_scan_next_line(&scanner)) {
        double values[2];
        struct vx_bytes keyword = vx_scan_word(&scanner);
        if (vx_word_is(keyword, "v") && vx_scan_numbers(&scanner, values, 2) == 2)
            vertices++;
        else if (!is_statement(keyword))
            strange++;
        if (vertices > strange)
            return true;
    }
    return false;
}

bool vx_is_obj(struct vx_bytes bytes)
{
    /* Licences and lists of materials can run long, so text that needs no decoding is searched
     * further than the buffer would allow. */
    uint8_t buffer[1 << 16];
    return starts_like_obj((struct vx_bytes){bytes.data, VX_MIN(bytes.size, 16 * VX_MIB)}) ||
           starts_like_obj(vx_text_peek(bytes, buffer, sizeof buffer));
}
