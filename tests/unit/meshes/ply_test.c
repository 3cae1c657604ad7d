#include "tests/support/mesh.h"

#include <stdio.h>

#define XYZ "property float x\nproperty float y\nproperty float z\n"
#define START(count) "ply\nformat ascii 1.0\nelement vertex " #count "\n" XYZ
#define FACES(count) "element face " #count "\nproperty list uchar int vertex_indices\n"
#define RGB(type) "property " type " red\nproperty " type " green\nproperty " type " blue\n"
#define SQUARE "0 0 0\n1 0 0\n0 1 0\n1 1 0\n"

Test(ply, fixtures)
{
    struct vx_test_mesh text =
        vx_test_mesh_file(vx_read_ply, "tests/fixtures/ply/pyramid-text.ply");
    struct vx_test_mesh little =
        vx_test_mesh_file(vx_read_ply, "tests/fixtures/ply/pyramid-little.ply");
    struct vx_test_mesh big = vx_test_mesh_file(vx_read_ply, "tests/fixtures/ply/pyramid-big.ply");
    vx_assert_pyramid(&text);
    vx_assert_pyramid(&little);
    vx_assert_pyramid(&big);
    cr_assert_eq(vx_test_corner_color(&text, 0, 0), 0xffff00ff);
    cr_assert_eq(vx_test_corner_color(&little, 0, 1), 0xff0000ff);
    cr_assert_eq(vx_test_corner_color(&big, 0, 5), 0xff0000ff);
    cr_assert_eq(vx_test_corner_color(&big, 0, 6), 0x00ff00ff);
    cr_assert_eq(vx_draw_attribute(little.scene.draws.items, VX_POSITION)->stride, 15,
                 "positions are read where they lie");
}

struct writer {
    uint8_t bytes[4096];
    size_t size;
    int encoding;
};

static const char *const types[] = {"char",  "uint8", "short", "ushort",
                                    "int32", "uint",  "float", "float64"};

static void put_text(struct writer *writer, const char *format, const char *a, const char *b)
{
    writer->size += snprintf((char *)writer->bytes + writer->size, 200, format, a, b);
}

static void put_value(struct writer *writer, uint32_t type, int value)
{
    static const size_t sizes[] = {1, 1, 2, 2, 4, 4, 4, 8};
    if (!writer->encoding) {
        writer->size += snprintf((char *)writer->bytes + writer->size, 20, "%d ", value);
        return;
    }
    float narrow = (float)value;
    double wide = value;
    const uint8_t *from = type == 6 ? (void *)&narrow : type == 7 ? (void *)&wide : (void *)&value;
    for (size_t i = 0; i < sizes[type]; i++)
        writer->bytes[writer->size++] = from[writer->encoding == 1 ? i : sizes[type] - 1 - i];
}

/* Types 0 to 3 are those of the vertex's columns, 4 and 5 those of the face's list. */
static void put_element(struct writer *writer, bool faces, const uint32_t *type, uint32_t turn)
{
    static const int vertices[5][4] = {
        {0, 0, 0, 7}, {2, 0, 0, 7}, {2, 2, 0, 7}, {0, 2, 0, 7}, {1, 1, 3, 7}};
    static const int rows[5][5] = {
        {3, 0, 1, 4}, {3, 1, 2, 4}, {4, 3, 2, 1, 0}, {3, 2, 3, 4}, {3, 3, 0, 4}};
    for (int row = 0; row < 5; row++) {
        for (int i = 0; faces && i <= rows[row][0]; i++)
            put_value(writer, type[i ? 5 : 4], rows[row][i]);
        for (int i = 0; !faces && i < 4; i++)
            put_value(writer, type[i], vertices[row][(i + turn) % 4]);
        put_text(writer, "%s%s", writer->encoding ? "" : "\n", "");
    }
}

Test(ply, any_encoding_types_and_order)
{
    static const char *const encodings[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    static const char *const names[] = {"x", "y", "z", "quality"};
    uint64_t seed = 5;
    for (int round = 0; round < 600; round++) {
        struct writer writer = {.encoding = round % 3};
        uint32_t type[6], turn = vx_test_below(&seed, 4), faces_first = vx_test_below(&seed, 2);
        for (int i = 0; i < 6; i++)
            type[i] = round % 5 ? vx_test_below(&seed, 8) : i < 4 ? 6 : i == 4 ? 1 : 4;
        put_text(&writer, "ply\nformat %s 1.0\nelement note 1\nproperty list uchar %s text\n",
                 encodings[writer.encoding], types[type[0]]);
        for (uint32_t element = 0; element < 2; element++) {
            bool faces = element != faces_first;
            put_text(&writer,
                     faces ? "element face 5\nproperty list %s %s vertex_index\n"
                           : "element vertex 5\n",
                     types[type[4]], types[type[5]]);
            for (int i = 0; !faces && i < 4; i++)
                put_text(&writer, "property %s %s\n", types[type[i]], names[(i + turn) % 4]);
        }
        put_text(&writer, "%s%s", "end_header", "\n");
        put_value(&writer, 1, 10); /* in binary, the byte of a line end */
        for (int i = 0; i < 10; i++)
            put_value(&writer, type[0], i);
        put_text(&writer, "%s%s", writer.encoding ? "" : "\n", "");
        put_element(&writer, faces_first, type, turn);
        put_element(&writer, !faces_first, type, turn);
        struct vx_test_mesh mesh =
            vx_test_mesh(vx_read_ply, (struct vx_bytes){writer.bytes, writer.size});
        vx_assert_pyramid(&mesh);
    }
}

Test(ply, colours_on_any_scale)
{
    static const struct {
        const char *text;
        uint32_t color;
    } cases[] = {
        {START(1) RGB("float") "end_header\n0 0 0 1 0.2 0\n", 0xff3300ff},
        {START(1) RGB("float") "end_header\n0 0 0 255 51 0\n", 0xff3300ff},
        {START(1) RGB("ushort") "end_header\n0 0 0 65535 13107 0\n", 0xff3300ff},
        {START(1) RGB("char") "end_header\n0 0 0 -1 51 0\n", 0xff3300ff},
        {START(1) RGB("uchar") "property uchar alpha\nend_header\n0 0 0 255 51 0 0\n", 0xff3300ff},
        {START(1) "property float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2\n"
                  "end_header\n0 0 0 9 -1.0634723 -9\n",
         0xff3300ff},
        {START(1) RGB("uchar") "property uchar alpha\nend_header\n0 0 0 255 51 0 128\n",
         0xff330080},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_test_mesh mesh = vx_test_mesh_text(vx_read_ply, cases[i].text);
        cr_assert_eq(mesh.measures.points, 1);
        cr_assert_eq(vx_test_corner_color(&mesh, 0, 0), cases[i].color, "case %zu", i);
    }
}

Test(ply, a_cloud_loses_only_its_missing_points)
{
    struct vx_test_mesh mesh = vx_test_mesh_text(
        vx_read_ply, START(3) "property float nx\nproperty float ny\nproperty float nz\n" FACES(
                         0) "end_header\n1 2 3 0 0 1\nnan nan nan 0 0 0\n4 5 6 0 1 0\n");
    cr_assert(mesh.measures.points == 2 && vx_test_warned(mesh.ctx, VX_W_INVALID_GEOMETRY));
    float normal[4];
    vx_test_corner(&mesh, 0, VX_NORMAL, 1, normal);
    cr_assert_eq(normal[1], 1);
}

Test(ply, strips_and_edges)
{
    struct vx_test_mesh mesh = vx_test_mesh_text(
        vx_read_ply, START(4) "element tristrips 1\nproperty list int int vertex_indices\n"
                              "element edge 1\nproperty int vertex1\nproperty int vertex2\n"
                              "end_header\n" SQUARE "9 0 1 2 3 -1\n0 0 1 3\n0 3\n");
    cr_assert(mesh.measures.triangles == 3 && mesh.measures.lines == 1);
    float first[4];
    vx_test_corner(&mesh, 0, VX_POSITION, 3, first);
    cr_assert(first[0] == 0 && first[1] == 1, "every second triangle of a strip is turned");
}

Test(ply, textures_by_corner_and_by_vertex)
{
    static const char *const texts[] = {
        START(4) "comment TextureFile gone.png\ncomment TextureFile my map.png\n" FACES(
            1) "property list uchar float texcoord\nproperty int texnumber\nend_header\n" SQUARE
               "3 0 1 2 6 0 0 0.5 0.25 0 1 1\n",
        START(3) "property float s\nproperty float t\ncomment TextureFile my map.png\n" FACES(
            1) "end_header\n0 0 0 0 0\n1 0 0 0.5 0.25\n0 1 0 0 1\n3 0 1 2\n",
    };
    for (size_t i = 0; i < VX_COUNT(texts); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_files *files = vx_files_create(ctx);
        vx_assert_ok(ctx,
                     vx_files_add(ctx, files, vx_bytes_of("my map.png"), vx_bytes_of("picture")));
        struct vx_test_mesh mesh = vx_test_try_mesh(ctx, vx_read_ply, vx_bytes_of(texts[i]), files);
        vx_assert_ok(ctx, mesh.ok);
        const struct vx_texture *texture =
            &vx_test_mesh_material(&mesh, 0)->textures[VX_SLOT_COLOR];
        cr_assert(texture->image == 0 && texture->transform[3] == -1);
        float uv[4];
        vx_test_corner(&mesh, 0, VX_UV, 1, uv);
        cr_assert(uv[0] == 0.5f && uv[1] == 0.25f);
        cr_assert_eq(vx_test_warned(ctx, VX_W_MISSING_TEXTURE), i == 0);
    }
}

Test(ply, errors_name_their_line)
{
    vx_assert_mesh_refused(vx_read_ply, START(4) FACES(1) "end_header\n" SQUARE "3 0 1 4\n",
                           VX_E_INDEX_OUT_OF_RANGE, 14, "vertex 4");
    vx_assert_mesh_refused(vx_read_ply, START(4) FACES(2) "end_header\n" SQUARE "3 0 1 2\n",
                           VX_E_BAD_MODEL, 14, "cut off");
    vx_assert_mesh_refused(vx_read_ply, START(2) "end_header\n0 0\n1 1 1\n", VX_E_BAD_MODEL, 8,
                           "fewer");
    vx_assert_mesh_refused(vx_read_ply, START(1) "property real w\n", VX_E_BAD_MODEL, 7,
                           "\"real\"");
    vx_assert_mesh_refused(vx_read_ply, START(1), VX_E_BAD_MODEL, 6, "end_header");
    vx_assert_mesh_refused(vx_read_ply, START(4000000000) "end_header\n", VX_E_LIMIT_EXCEEDED, 0,
                           "--max-triangles");
    vx_assert_mesh_refused(vx_read_ply,
                           "ply\nformat binary_big_endian 1.0\nelement vertex 9000000\n" XYZ
                           "end_header\nabc",
                           VX_E_BAD_MODEL, 0, "cut off");
}

/* Big-endian files take none of the short cuts that little-endian ones do. */
static struct vx_test_mesh random_fan(int encoding, bool color_faces)
{
    static const char *const colors = RGB("uchar") "property uchar alpha\n";
    struct writer writer = {.encoding = encoding};
    uint64_t seed = 8;
    put_text(&writer, "ply\nformat binary_%s_endian 1.0\nelement vertex 20\n%s",
             encoding == 1 ? "little" : "big", color_faces ? "" : colors);
    put_text(&writer, "%s%s", XYZ, "property float nx\nproperty float ny\nproperty float nz\n");
    put_text(&writer, FACES(12) "%s%s", color_faces ? colors : "", "end_header\n");
    for (int i = 0; i < 20; i++)
        for (int column = color_faces ? 4 : 0; column < 10; column++)
            put_value(&writer, column < 4 ? 1 : 6, 30 + (int)vx_test_below(&seed, 200));
    for (int i = 0; i < 12; i++) {
        put_value(&writer, 1, i == 9 ? 4 : 3);
        for (int corner = 0; corner < (i == 9 ? 4 : 3); corner++)
            put_value(&writer, 4, corner ? i + corner : 0);
        for (int column = 0; color_faces && column < 4; column++)
            put_value(&writer, 1, 30 + (int)vx_test_below(&seed, 200));
    }
    return vx_test_mesh(vx_read_ply, (struct vx_bytes){writer.bytes, writer.size});
}

Test(ply, short_cuts_agree_with_the_general_path)
{
    for (int color_faces = 0; color_faces < 2; color_faces++) {
        struct vx_test_mesh fast = random_fan(1, color_faces), plain = random_fan(2, color_faces);
        cr_assert(fast.measures.triangles == 13 && plain.measures.triangles == 13);
        for (size_t corner = 0; corner < 39; corner++) {
            for (enum vx_semantic semantic = VX_POSITION; semantic <= VX_COLOR; semantic++) {
                float a[4], b[4];
                vx_test_corner(&fast, 0, semantic, corner, a);
                vx_test_corner(&plain, 0, semantic, corner, b);
                cr_assert(a[0] == b[0] && a[1] == b[1] && a[2] == b[2] && a[3] == b[3]);
            }
        }
    }
}

Test(ply, a_list_that_the_vertices_leave_out_is_empty)
{
    struct vx_test_mesh mesh = vx_test_mesh_text(
        vx_read_ply, START(4) "property list uchar uint vertex_indices\nend_header\n" SQUARE);
    float corner[4];
    vx_test_corner(&mesh, 0, VX_POSITION, 3, corner);
    cr_assert(corner[0] == 1 && corner[1] == 1 && corner[2] == 0);
}
