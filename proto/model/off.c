/* Geomview's OFF: [ST][C][N][4][n]OFF, in text or big-endian binary. */
#include "proto/base/text.h"
#include "proto/model/mesh/mesh.h"
#include "proto/model/mesh/scanner.h"
#include "proto/model/model.h"

#include <inttypes.h>

enum { MAX_DIMENSIONS = 4, MAX_VERTEX_VALUES = MAX_DIMENSIONS + 1 + 3 + 4 + 2 };

struct reader {
    struct vx_scanner scanner;
    struct vx_ctx *ctx;
    struct vx_mesh mesh;
    bool binary, uvs, colors, normals, homogeneous, any_dimension;
    uint32_t dimensions, vertices, faces;
    bool extras_are_not_colors; /* but normals, say, that the keyword did not announce */
};

static bool take_prefix(struct vx_scanner *scanner, const char *prefix)
{
    if (!vx_bytes_start_like(vx_scanner_rest(scanner), prefix))
        return false;
    scanner->at += strlen(prefix);
    return true;
}

/* The counts may follow without a space, as they do in parts of ModelNet. */
static bool read_keyword(struct reader *reader)
{
    struct vx_scanner *scanner = &reader->scanner;
    vx_scan_onward(scanner);
    const char *start = scanner->at;
    for (int prefixes = 0; prefixes <= 5; prefixes++) {
        if (take_prefix(scanner, "off"))
            return true;
        if (vx_bytes_start_with(vx_scanner_rest(scanner), "nO"))
            reader->any_dimension = take_prefix(scanner, "n");
        else if (take_prefix(scanner, "st"))
            reader->uvs = true;
        else if (take_prefix(scanner, "c"))
            reader->colors = true;
        else if (take_prefix(scanner, "n"))
            reader->normals = true;
        else if (take_prefix(scanner, "4"))
            reader->homogeneous = true;
    }
    *reader = (struct reader){.scanner = *scanner, .ctx = reader->ctx};
    scanner->at = start;
    return false;
}

bool vx_is_off(struct vx_bytes bytes)
{
    uint8_t buffer[1 << 14];
    struct reader reader = {
        .scanner = vx_scanner_over(NULL, "OFF", vx_text_peek(bytes, buffer, sizeof buffer))};
    struct vx_scanner *scanner = &reader.scanner;
    if (!read_keyword(&reader))
        return false;
    /* With nothing after the keyword, the counts are behind a long comment or were lost in one. */
    double counts[2];
    return !vx_scan_onward(scanner) || take_prefix(scanner, "binary") ||
           (vx_scan_try_number(scanner, &counts[0]) && vx_scan_onward(scanner) &&
            vx_scan_try_number(scanner, &counts[1]));
}

static bool read_word(struct reader *reader, uint32_t *out)
{
    struct vx_scanner *scanner = &reader->scanner;
    if (scanner->end - scanner->at < (ptrdiff_t)sizeof *out)
        return vx_fail(reader->ctx, VX_E_BAD_MODEL,
                       "the binary OFF file is cut off; if it is whole, " VX_CURL_ADVICE);
    *out = __builtin_bswap32(vx_load_u32(scanner->at));
    scanner->at += sizeof *out;
    return true;
}

static bool read_count(struct reader *reader, const char *what, uint32_t *out)
{
    if (reader->binary)
        return read_word(reader, out);
    double value;
    vx_scan_onward(&reader->scanner);
    struct vx_scanner before = reader->scanner;
    if (!vx_scan_try_number(&reader->scanner, &value) || !(value >= 0 && value < VX_NONE) ||
        value != (uint32_t)value)
        return vx_scan_expected(&before, what);
    *out = (uint32_t)value;
    return true;
}

static bool read_floats(struct reader *reader, double *out, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        uint32_t bits;
        if (!reader->binary) {
            if (!vx_scan_onward(&reader->scanner) || !vx_scan_try_number(&reader->scanner, &out[i]))
                return vx_scan_expected(&reader->scanner, "the numbers of a vertex");
        } else if (read_word(reader, &bits)) {
            out[i] = vx_load_f32(&bits);
        } else {
            return false;
        }
    }
    return true;
}

static bool read_header(struct reader *reader)
{
    struct vx_scanner *scanner = &reader->scanner;
    read_keyword(reader); /* which is optional */
    reader->binary = vx_scan_more(scanner) && take_prefix(scanner, "binary");
    if (reader->binary) {
        const char *line_end = memchr(scanner->at, '\n', (size_t)(scanner->end - scanner->at));
        scanner->at = line_end ? line_end + 1 : scanner->end;
    }
    reader->dimensions = 3;
    if (reader->any_dimension && !read_count(reader, "a dimension", &reader->dimensions))
        return false;
    if (reader->dimensions < 2 || reader->dimensions > MAX_DIMENSIONS)
        return vx_scan_fail(scanner, VX_E_BAD_MODEL,
                            "vertices of %" PRIu32 " dimensions cannot be drawn; project them to 3",
                            reader->dimensions);
    uint32_t edges;
    if (!read_count(reader, "the number of vertices", &reader->vertices) ||
        !read_count(reader, "the number of faces", &reader->faces))
        return false;
    return !(reader->binary || vx_scan_more(scanner)) ||
           read_count(reader, "the number of edges", &edges);
}

/* Position, normal, colour and texture coordinates, in that order. In text the colour has 3 or 4
 * numbers, and some writers add it without saying COFF. */
static bool read_vertex(struct reader *reader, size_t index)
{
    double values[MAX_VERTEX_VALUES] = {0}, position[3] = {0};
    unsigned normal_at = reader->dimensions + reader->homogeneous;
    unsigned color_at = normal_at + 3 * reader->normals, uv_size = 2 * reader->uvs;
    unsigned count = color_at + (reader->binary ? 4 * reader->colors + uv_size : 0);
    if (!read_floats(reader, values, count))
        return false;
    if (!reader->binary) {
        count += vx_scan_numbers(&reader->scanner, values + count, 4 + uv_size);
        vx_scan_next_line(&reader->scanner);
    }
    for (unsigned axis = 0; axis < VX_MIN(reader->dimensions, 3); axis++)
        position[axis] = values[axis] / (reader->homogeneous ? values[reader->dimensions] : 1);
    bool colored = count >= color_at + 3 + uv_size;
    for (unsigned i = color_at; colored && i < color_at + 3; i++)
        reader->extras_are_not_colors |= !reader->colors && values[i] < 0;
    struct vx_mesh *mesh = &reader->mesh;
    return vx_mesh_add_vertex(reader->ctx, mesh, position) &&
           (!reader->normals ||
            vx_mesh_add_values(reader->ctx, &mesh->normals, values + normal_at, 3)) &&
           (!colored || vx_colors_set(reader->ctx, &mesh->vertex_colors, index, values + color_at,
                                      count - color_at - uv_size));
}

static bool read_binary_color(struct reader *reader, double color[4], uint32_t *count)
{
    if (!read_word(reader, count))
        return false;
    if (*count > 4)
        return vx_fail(reader->ctx, VX_E_BAD_MODEL,
                       "a face of the binary OFF file has a colour of %" PRIu32
                       " numbers; export the model again",
                       *count);
    return read_floats(reader, color, *count);
}

/* Each face chooses for itself between floats and bytes. One number is a place in a colour map
 * that the file does not hold. */
static bool read_face_color(struct reader *reader)
{
    double color[4];
    uint32_t count;
    if (!reader->binary) {
        count = vx_scan_numbers(&reader->scanner, color, VX_COUNT(color));
        vx_scan_next_line(&reader->scanner);
    } else if (!read_binary_color(reader, color, &count)) {
        return false;
    }
    if (count < 3)
        return true;
    bool bytes = color[0] >= 2 || color[1] >= 2 || color[2] >= 2 || (count == 4 && color[3] >= 2);
    for (uint32_t i = 0; bytes && i < count; i++)
        color[i] /= i < 3 || color[i] >= 2 ? 255 : 1;
    return vx_colors_set(reader->ctx, &reader->mesh.face_colors, reader->mesh.face_count, color,
                         count);
}

static bool read_face(struct reader *reader)
{
    uint32_t size, vertex;
    if (!read_count(reader, "the number of a face's corners", &size))
        return false;
    for (uint32_t i = 0; i < size; i++) {
        if (!read_count(reader, "a vertex index", &vertex))
            return false;
        if (vertex >= reader->vertices)
            return vx_scan_fail(&reader->scanner, VX_E_INDEX_OUT_OF_RANGE,
                                "there is no vertex %" PRIu32 " among the %" PRIu32
                                "; indices count from 0",
                                vertex, reader->vertices);
        if (!vx_list_push(reader->ctx, &reader->mesh.corners, vertex))
            return false;
    }
    return read_face_color(reader) && (!size || vx_mesh_end_face(reader->ctx, &reader->mesh, size));
}

bool vx_read_off(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene)
{
    struct vx_bytes text;
    if (!vx_text_decode(ctx, file->bytes, &text))
        return false;
    struct reader reader = {.scanner = vx_scanner_over(ctx, "OFF", text), .ctx = ctx};
    if (!vx_scan_require_lines(&reader.scanner) || !read_header(&reader) ||
        !vx_within(ctx, VX_LIMIT_TRIANGLES, reader.faces, "faces"))
        return false;
    reader.mesh.normals.by_vertex = reader.normals;
    for (uint32_t i = 0; i < reader.vertices; i++)
        if (!read_vertex(&reader, i))
            return false;
    if (reader.extras_are_not_colors)
        reader.mesh.vertex_colors.values.count = 0;
    for (uint32_t i = 0; i < reader.faces; i++)
        if (!read_face(&reader))
            return false;
    if (!reader.binary && vx_scan_onward(&reader.scanner))
        vx_warn(ctx, VX_W_COUNT_MISMATCH, "the lines after the last declared face were ignored");
    return vx_mesh_finish(ctx, &reader.mesh, "OFF", scene);
}
