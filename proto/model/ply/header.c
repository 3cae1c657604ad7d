#include "proto/model/ply/header.h"

#include "proto/base/text.h"
#include "proto/model/model.h"

enum { MAX_SPELLINGS = 5, MAX_ELEMENTS = 1024 };

typedef const char *const spellings[MAX_SPELLINGS];

static spellings type_names[] = {
    [VX_PLY_INT8] = {"char", "int8"},
    [VX_PLY_UINT8] = {"uchar", "uint8", "byte", "bool"},
    [VX_PLY_INT16] = {"short", "int16"},
    [VX_PLY_UINT16] = {"ushort", "uint16"},
    [VX_PLY_INT32] = {"int", "int32"},
    [VX_PLY_UINT32] = {"uint", "uint32"},
    [VX_PLY_INT64] = {"int64"},
    [VX_PLY_UINT64] = {"uint64"},
    [VX_PLY_FLOAT32] = {"float", "float32"},
    [VX_PLY_FLOAT64] = {"double", "float64"},
};

static spellings role_names[] = {
    [VX_PLY_X] = {"x", "px", "posx"},
    [VX_PLY_Y] = {"y", "py", "posy"},
    [VX_PLY_Z] = {"z", "pz", "posz"},
    [VX_PLY_NX] = {"nx", "normal_x", "normalx"},
    [VX_PLY_NY] = {"ny", "normal_y", "normaly"},
    [VX_PLY_NZ] = {"nz", "normal_z", "normalz"},
    [VX_PLY_RED] = {"red", "r", "diffuse_red", "diffuse_r"},
    [VX_PLY_GREEN] = {"green", "g", "diffuse_green", "diffuse_g"},
    [VX_PLY_BLUE] = {"blue", "b", "diffuse_blue", "diffuse_b"},
    [VX_PLY_ALPHA] = {"alpha", "a", "diffuse_alpha"},
    [VX_PLY_SPLAT_RED] = {"f_dc_0"},
    [VX_PLY_SPLAT_GREEN] = {"f_dc_1"},
    [VX_PLY_SPLAT_BLUE] = {"f_dc_2"},
    [VX_PLY_U] = {"s", "u", "texture_u", "texture_s", "tx"},
    [VX_PLY_V] = {"t", "v", "texture_v", "texture_t", "ty"},
    [VX_PLY_EDGE_FROM] = {"vertex1", "v1", "v0"},
    [VX_PLY_EDGE_TO] = {"vertex2", "v2", "v1"},
    [VX_PLY_TEXTURE_NUMBER] = {"texnumber"},
    [VX_PLY_CORNERS] = {"vertex_indices", "vertex_index", "vertex_indexes", "vertices", "indices"},
    [VX_PLY_CORNER_UVS] = {"texcoord", "texcoords"},
};

static spellings kind_names[] = {
    [VX_PLY_VERTICES] = {"vertex", "vertices", "point"},
    [VX_PLY_FACES] = {"face", "faces", "polygon", "triangle"},
    [VX_PLY_STRIPS] = {"tristrips"},
    [VX_PLY_EDGES] = {"edge", "edges"},
};

static spellings encoding_names[] = {
    [VX_PLY_TEXT] = {"ascii"},
    [VX_PLY_LITTLE_ENDIAN] = {"binary_little_endian"},
    [VX_PLY_BIG_ENDIAN] = {"binary_big_endian"},
};

/* The first row with this spelling whose bit in `passed_over` is clear; else `rows`. */
static unsigned look_up(struct vx_bytes word, spellings *table, unsigned rows, uint32_t passed_over)
{
    for (unsigned row = 0; row < rows; row++)
        for (int i = 0; i < MAX_SPELLINGS && table[row][i]; i++)
            if (!(passed_over >> row & 1) && vx_word_is(word, table[row][i]))
                return row;
    return rows;
}

static bool read_choice(struct vx_scanner *scanner, spellings *table, unsigned rows,
                        const char *what, unsigned *out)
{
    struct vx_scanner before = *scanner;
    *out = look_up(vx_scan_word(scanner), table, rows, 0);
    return *out < rows || vx_scan_expected(&before, what);
}

static bool read_type(struct vx_scanner *scanner, enum vx_ply_type *out)
{
    return read_choice(scanner, type_names, VX_COUNT(type_names),
                       "a type, such as float, int or uchar", out);
}

static bool read_property(struct vx_scanner *scanner, struct vx_ply_header *header)
{
    if (!header->elements.count)
        return vx_scan_fail(scanner, VX_E_BAD_MODEL,
                            "put an \"element\" line before this property");
    struct vx_ply_element *element = &header->elements.items[header->elements.count - 1];
    struct vx_scanner ahead = *scanner;
    struct vx_ply_property property = {.is_list = vx_word_is(vx_scan_word(&ahead), "list")};
    if (property.is_list)
        *scanner = ahead;
    if ((property.is_list && !read_type(scanner, &property.count_type)) ||
        !read_type(scanner, &property.type))
        return false;

    uint32_t scalar_roles = (1u << VX_PLY_CORNERS) - 1;
    property.role = look_up(vx_scan_word(scanner), role_names, VX_PLY_UNUSED,
                            element->roles | (property.is_list ? scalar_roles : ~scalar_roles));
    bool has_corners = element->kind != VX_PLY_VERTICES && element->kind != VX_PLY_OTHER;
    if (element->kind == VX_PLY_OTHER || (property.is_list && !has_corners))
        property.role = VX_PLY_UNUSED;
    if (property.role != VX_PLY_UNUSED) {
        element->roles |= 1u << property.role;
        element->columns[property.role] =
            (struct vx_ply_column){property.type, element->least_size};
    }
    element->has_lists |= property.is_list;
    element->least_size += vx_ply_type_size(property.is_list ? property.count_type : property.type);
    return vx_list_push(scanner->ctx, &element->properties, property);
}

static bool read_element(struct vx_scanner *scanner, struct vx_ply_header *header)
{
    if (header->elements.count == MAX_ELEMENTS)
        return vx_scan_fail(scanner, VX_E_BAD_MODEL, "a file may declare %d elements at most",
                            MAX_ELEMENTS);
    struct vx_ply_element element = {.name = vx_scan_word(scanner)};
    element.kind = look_up(element.name, kind_names, VX_PLY_OTHER,
                           header->vertex_count ? 1u << VX_PLY_VERTICES : 0);
    double count;
    struct vx_scanner before = *scanner;
    if (!vx_scan_try_number(scanner, &count) || !(count >= 0))
        return vx_scan_expected(&before, "how many of the element there are");
    element.count = count < 0x1p63 ? (uint64_t)count : UINT64_MAX;
    if (element.kind == VX_PLY_VERTICES)
        header->vertex_count = VX_MIN(element.count, VX_NONE);
    return vx_list_push(scanner->ctx, &header->elements, element);
}

static bool read_comment(struct vx_scanner *scanner, struct vx_ply_header *header)
{
    struct vx_bytes word = vx_scan_word(scanner);
    if (!vx_word_is(word, "texturefile") && !vx_word_is(word, "texturefile:"))
        return true;
    return vx_within(scanner->ctx, VX_LIMIT_DRAWS, header->textures.count + 1, "textures") &&
           vx_list_push(scanner->ctx, &header->textures, vx_scan_name(scanner));
}

/* Binary data may begin with any byte, so exactly one line end is taken. */
static void end_header(struct vx_scanner *scanner, bool lone_returns)
{
    const char *at = scanner->at;
    while (at < scanner->end && (*at == ' ' || *at == '\t'))
        at++;
    bool returned = at < scanner->end && *at == '\r';
    at += returned;
    at += at < scanner->end && *at == '\n' && !(returned && lone_returns);
    scanner->at = at;
}

static bool read_statement(struct vx_scanner *scanner, struct vx_bytes keyword,
                           struct vx_ply_header *header)
{
    if (vx_word_is(keyword, "format"))
        return read_choice(scanner, encoding_names, VX_COUNT(encoding_names),
                           "ascii, binary_little_endian or binary_big_endian", &header->encoding);
    if (vx_word_is(keyword, "element"))
        return read_element(scanner, header);
    if (vx_word_is(keyword, "property"))
        return read_property(scanner, header);
    return !vx_word_is(keyword, "comment") || read_comment(scanner, header);
}

bool vx_ply_read_header(struct vx_scanner *scanner, struct vx_ply_header *out)
{
    *out = (struct vx_ply_header){0};
    bool lone_returns = false;
    for (; vx_scan_onward(scanner); vx_scan_next_line(scanner)) {
        if (scanner->at > scanner->start)
            lone_returns = scanner->at[-1] == '\r';
        struct vx_bytes keyword = vx_scan_word(scanner);
        if (vx_word_is(keyword, "end_header")) {
            end_header(scanner, lone_returns);
            return true;
        }
        if (!read_statement(scanner, keyword, out))
            return false;
    }
    return vx_scan_expected(scanner, "\"end_header\"");
}

bool vx_is_ply(struct vx_bytes bytes)
{
    uint8_t buffer[4096];
    struct vx_bytes text = vx_text_peek(bytes, buffer, sizeof buffer);
    struct vx_scanner scanner = vx_scanner_over(NULL, "PLY", text);
    vx_scan_onward(&scanner);
    struct vx_bytes word = vx_scan_word(&scanner);
    /* Joined to the next word, it has lost its line ends. */
    return (vx_word_is(word, "ply") && !vx_scan_more(&scanner)) || vx_word_is(word, "plyformat") ||
           vx_word_is(word, "plycomment") ||
           (vx_word_is(word, "ply") && vx_text_holds(text, "element vertex"));
}
