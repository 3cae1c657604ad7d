#include "proto/base/parallel.h"
#include "tests/support/mesh.h"

#define FACET(corners) "facet normal 0 0 1\nouter loop\n" corners "endloop\nendfacet\n"
#define TRIANGLE FACET("vertex 0 0 0\nvertex 1.5 0 0\nvertex 0 2 0\n")

/* A row of right triangles of area 1/2, the nth at x = n, with `spare` bytes of 0 after them. */
static uint8_t *make_binary(const char *header, uint32_t declared, size_t count, size_t spare,
                            struct vx_bytes *out)
{
    size_t size = 84 + 50 * count + spare;
    uint8_t *bytes = vx_alloc_zero(vx_test_ctx(), size, 1);
    memcpy(bytes, header, strlen(header) + 1);
    memcpy(bytes + 80, &declared, 4);
    for (size_t i = 0; i < count; i++)
        memcpy(bytes + 84 + 50 * i + 12, (float[]){i, 0, 0, i + 1, 0, 0, i, 1, 0}, 36);
    *out = (struct vx_bytes){bytes, size};
    return bytes;
}

static struct vx_test_mesh with_words(const char *header, uint16_t first, uint16_t second)
{
    struct vx_bytes stl;
    uint8_t *bytes = make_binary(header, 2, 2, 0, &stl);
    memcpy(bytes + 84 + 48, &first, 2);
    memcpy(bytes + 134 + 48, &second, 2);
    return vx_test_mesh(vx_read_stl, stl);
}

Test(stl, fixtures)
{
    struct vx_test_mesh text =
        vx_test_mesh_file(vx_read_stl, "tests/fixtures/stl/pyramid-text.stl");
    struct vx_test_mesh binary =
        vx_test_mesh_file(vx_read_stl, "tests/fixtures/stl/pyramid-colors.stl");
    vx_assert_pyramid(&text);
    vx_assert_pyramid(&binary);
    cr_assert_eq(text.scene.up, VX_UP_Z);
    cr_assert_not(vx_test_mesh_has(&text, 0, VX_NORMAL) || vx_test_mesh_has(&text, 0, VX_COLOR));
    cr_assert_eq(text.ctx->warnings.raised | binary.ctx->warnings.raised, 0);
}

Test(stl, wrong_counts_and_trailing_bytes)
{
    static const struct {
        uint32_t declared;
        size_t spare;
    } cases[] = {{0, 0}, {2, 0}, {6, 0}, {UINT32_MAX, 0}, {5, 1}, {5, 500}, {0, 500}, {9, 49}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_bytes stl;
        make_binary("solid facet normal outer loop", cases[i].declared, 5, cases[i].spare, &stl);
        cr_assert(vx_is_stl(stl), "case %zu", i);
        struct vx_test_mesh mesh = vx_test_mesh(vx_read_stl, stl);
        cr_assert_eq(mesh.measures.triangles, 5, "case %zu", i);
        cr_assert(vx_test_warned(mesh.ctx, VX_W_COUNT_MISMATCH));
    }
}

Test(stl, text_after_the_last_facet_is_no_facet)
{
    struct vx_bytes stl;
    uint8_t *bytes = make_binary("", 5, 5, 200, &stl);
    for (size_t i = 0; i < 200; i++)
        bytes[stl.size - 200 + i] = '0' + i % 7;
    cr_assert_eq(vx_test_mesh(vx_read_stl, stl).measures.triangles, 5);
}

Test(stl, a_large_file_is_shared_among_threads_and_loses_only_its_bad_facets)
{
    enum { COUNT = 40000 };
    vx_parallel_start(3);
    struct vx_bytes stl;
    uint8_t *bytes = make_binary("", COUNT, COUNT, 0, &stl);
    for (size_t i = 0; i < 9; i++)
        memcpy(bytes + 84 + 50 * (4000 * i + 7) + 12 + 4 * i, (float[]){i % 2 ? NAN : -INFINITY},
               4);
    struct vx_test_mesh mesh = vx_test_mesh(vx_read_stl, stl);
    cr_assert_eq(mesh.measures.triangles, COUNT - 9);
    vx_assert_about(mesh.measures.area, (COUNT - 9) / 2.0);
    vx_assert_about(mesh.measures.max[0], COUNT);
    cr_assert(vx_test_warned(mesh.ctx, VX_W_INVALID_GEOMETRY));
}

Test(stl, the_limit_is_checked_before_memory_is_spent)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_file file = {.path = ""};
    make_binary("", 100, 100, 0, &file.bytes);
    vx_test_limits(ctx)->value[VX_LIMIT_TRIANGLES] = 99;
    cr_assert_not(vx_read_stl(ctx, &file, &(struct vx_scene){0}));
    vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-triangles");
    cr_assert_eq(vx_arena_requests(ctx->arena), 0);
}

Test(stl, both_colour_conventions)
{
    struct vx_test_mesh viscam = with_words("", 0x8000 | 31 << 10, 0x8000 | 31);
    cr_assert_eq(vx_test_corner_color(&viscam, 0, 2), 0xff0000ff);
    cr_assert_eq(vx_test_corner_color(&viscam, 0, 3), 0x0000ffff);
    struct vx_test_mesh materialise = with_words("COLOR=\x10\x20\x30\xff", 31, 0x8000);
    cr_assert_eq(vx_test_corner_color(&materialise, 0, 2), 0xff0000ff);
    cr_assert_eq(vx_test_corner_color(&materialise, 0, 3), 0x102030ff);
}

Test(stl, one_colour_is_a_material)
{
    struct vx_test_mesh meshes[] = {with_words("", 0x83e0, 0x83e0),
                                    with_words("COLOR=\x01\xff\x01\xff", 0, 0),
                                    with_words("COLOR=\xff\xff\xff\xff", 0x03e0, 0x03e0)};
    for (size_t i = 0; i < VX_COUNT(meshes); i++) {
        const struct vx_material *material = vx_test_mesh_material(&meshes[i], 0);
        cr_assert(material->has_color && material->color[0] < 0.001 && material->color[1] == 1);
        cr_assert_not(vx_test_mesh_has(&meshes[i], 0, VX_COLOR));
    }
}

Test(stl, fillers_and_junk_are_no_colours)
{
    struct vx_test_mesh meshes[] = {with_words("", 0x2020, 0x2020), with_words("", 0x8000, 0x8000),
                                    with_words("", 0xffff, 0xffff), with_words("", 0xcdcd, 0xcdcd),
                                    with_words("", 1, 2),           with_words("", 0x9abc, 0x1234),
                                    with_words("COLOR=", 0, 0)};
    for (size_t i = 0; i < VX_COUNT(meshes); i++)
        cr_assert(!meshes[i].scene.materials.count && !vx_test_mesh_has(&meshes[i], 0, VX_COLOR),
                  "case %zu", i);
}

Test(stl, text_as_it_is_written)
{
    static const char *const texts[] = {
        "solid a\n" TRIANGLE "endsolid a\n",
        "solid\n" TRIANGLE,
        TRIANGLE,
        "\xef\xbb\xbf  solid vertex 1\n" TRIANGLE "end solid\n\x1a",
        "solid empty\nendsolid\nsolid caf\xe9\n" TRIANGLE "endsolid vertex\n",
        "SOLID\rFACET NORMAL -1.#IND NaN x\rOUTER LOOP\rVERTEX 0 0 0\rVERTEX\t+1.5E+000\t0\t0\r"
        "VERTEX 0 2. 0\rENDLOOP\rENDFACET\rENDSOLID",
        "solid\n" FACET("vertex 0,0 0,0 0,0\nvertex 1,5 0 0\nvertex 0 2,0e0 0\n") "endsolid\n",
        "solid a facet normal 0 0 1 outer loop vertex 0 0 0 vertex 1.5 0 0 vertex 0 2 0 endloop "
        "endfacet endsolid a",
        "solid\n" FACET("vertex 0 0 0\nvertex nan 0 0\nvertex 0 1 0\n") TRIANGLE "endsolid\n",
    };
    for (size_t i = 0; i < VX_COUNT(texts); i++) {
        cr_assert(vx_is_stl(vx_bytes_of(texts[i])), "case %zu", i);
        struct vx_test_mesh mesh = vx_test_mesh_text(vx_read_stl, texts[i]);
        cr_assert(mesh.measures.triangles == 1 && mesh.measures.area == 1.5, "case %zu", i);
    }
}

Test(stl, errors_name_their_line)
{
    vx_assert_mesh_refused(vx_read_stl, "solid\n" FACET("vertex 0 0 0\nvertex 1 O 0\n"),
                           VX_E_BAD_MODEL, 5, "\"O\"");
    vx_assert_mesh_refused(vx_read_stl,
                           "solid\n" TRIANGLE "facet normal 0 0 1\nouter loop\nvertex 1 ",
                           VX_E_BAD_MODEL, 11, "cut off");
    vx_assert_mesh_refused(vx_read_stl, "solid\nendsolid\n", VX_E_NO_GEOMETRY, 0, "no facets");
}
