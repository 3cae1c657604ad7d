#include "tests/support/zip.h"

#include "proto/model/model.h"

#define ENTRY VX_TEST_ENTRY
#define OBJ "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
#define OFF "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"
#define STL                                                                                        \
    "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\n" \
    "endfacet\nendsolid a\n"
#define PLY                                                                                  \
    "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty " \
    "float z\nend_header\n0 0 0\n"
#define AC3D                                                                                     \
    "AC3Db\nOBJECT world\nkids 1\nOBJECT poly\nnumvert 3\n0 0 0\n1 0 0\n0 1 0\nnumsurf 1\nSURF " \
    "0x0\nrefs 3\n0 0 0\n1 0 0\n2 0 0\nkids 0\n"

static const char *format_of(struct vx_ctx *ctx, struct vx_bytes bytes, const char *input)
{
    struct vx_scene scene = {0};
    vx_assert_ok(ctx, vx_read_model(ctx, bytes, input, &scene));
    cr_assert(scene.is_model && scene.draws.count);
    return scene.format;
}

static void assert_refused(struct vx_bytes bytes, const char *input, enum vx_code code,
                           const char *text)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cr_assert_not(vx_read_model(ctx, bytes, input, &(struct vx_scene){0}));
    vx_assert_error(ctx, code, text);
}

Test(dispatch, content_tells_the_format_whatever_the_name)
{
    static const char *const cases[][2] = {{OBJ, "obj"}, {OFF, "off"}, {STL, "stl"}, {PLY, "ply"}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        const char *text = cases[i][0], *format = cases[i][1];
        cr_assert_str_eq(format_of(ctx, vx_bytes_of(text), NULL), format);
        cr_assert_str_eq(format_of(ctx, vx_test_zip(ctx, ENTRY("a.STL", text)), NULL), format);
        struct vx_bytes nameless =
            vx_test_zip(ctx, ENTRY("readme.txt", "Print it slowly.\n"), ENTRY("d/upload", text));
        cr_assert_str_eq(format_of(ctx, nameless, NULL), format);
        cr_assert_eq(ctx->warnings.raised, 0);
    }
}

Test(dispatch, input_overrides_and_picks_among_files)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cr_assert_str_eq(format_of(ctx, vx_bytes_of(AC3D), "AC"), "ac");
    struct vx_bytes zip = vx_test_zip(ctx, ENTRY("a.obj", OBJ), ENTRY("a.stl", STL));
    cr_assert_str_eq(format_of(ctx, zip, NULL), "obj");
    cr_assert_str_eq(format_of(ctx, zip, "zip"), "obj");
    cr_assert_str_eq(format_of(ctx, zip, ".stl"), "stl");
    assert_refused(vx_bytes_of(STL), "slt", VX_E_BAD_VALUE, "the nearest is stl");
    assert_refused(vx_bytes_of(STL), "zip", VX_E_BAD_MODEL, "ZIP");
}

Test(dispatch, the_long_tail_goes_by_extension)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes zip = vx_test_zip(ctx, ENTRY("notes.xml", "<a/>"), ENTRY("plane.AC", AC3D));
    cr_assert_str_eq(format_of(ctx, zip, NULL), "ac");
}

Test(dispatch, the_shallowest_then_the_largest_is_drawn_in_any_order)
{
    const struct vx_test_entry entries[] = {
        ENTRY("d/deep.stl", STL STL STL), ENTRY("small.stl", STL), ENTRY("large.stl", STL STL),
        ENTRY("._large.obj", OBJ), ENTRY("__MACOSX/large.obj", OBJ)};
    for (size_t first = 0; first < VX_COUNT(entries); first++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_test_entry turned[VX_COUNT(entries) + 1] = {0};
        for (size_t i = 0; i < VX_COUNT(entries); i++)
            turned[i] = entries[(first + i) % VX_COUNT(entries)];
        format_of(ctx, vx_test_zip_as(ctx, (struct vx_test_dialect){0}, turned), NULL);
        cr_assert_str_eq(ctx->warnings.details[VX_W_SEVERAL_MODELS],
                         "\"large.stl\" was drawn, and not \"small.stl\"");
    }
}

Test(dispatch, archives_nest_three_deep)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes package = vx_test_file(ctx, "tests/fixtures/3mf/components.3mf");
    struct vx_bytes once = vx_test_zip(ctx, VX_TEST_BYTES("a.3mf", package), ENTRY("a.stl", STL));
    struct vx_bytes twice = vx_test_zip(ctx, VX_TEST_BYTES("source/a.zip", once));
    cr_assert_str_eq(format_of(ctx, once, NULL), "3mf");
    cr_assert_str_eq(format_of(ctx, twice, NULL), "3mf");
    assert_refused(vx_test_zip(ctx, VX_TEST_BYTES("a.zip", twice)), NULL, VX_E_BAD_MODEL, "deep");
}

Test(dispatch, a_model_finds_its_side_files)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes zip = vx_test_file(ctx, "tests/fixtures/zip/textured.zip");
    struct vx_scene scene = {0};
    vx_assert_ok(ctx, vx_read_model(ctx, zip, NULL, &scene));
    cr_assert_eq(ctx->warnings.raised, 0);
    cr_assert(scene.images.count == 1 && vx_bytes_start_with(scene.images.items->bytes, "\x89PNG"));
}

Test(dispatch, an_archive_is_found_behind_other_bytes)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes zip = vx_test_zip_as(ctx, (struct vx_test_dialect){.before = "\r\n"},
                                         VX_TEST_ENTRIES(ENTRY("a.off", OFF)));
    cr_assert_str_eq(format_of(ctx, zip, NULL), "off");
}

Test(dispatch, an_archive_without_a_model_says_what_it_holds)
{
    struct vx_ctx *ctx = vx_test_ctx();
    assert_refused(vx_test_zip(ctx, ENTRY("photo.png", "x")), NULL, VX_E_UNKNOWN_FORMAT,
                   "photo.png");
    assert_refused(vx_test_zip(ctx, ENTRY("part.stl", "Not found\n")), NULL, VX_E_UNKNOWN_FORMAT,
                   "\"part.stl\" does not hold");
    assert_refused(vx_test_zip(ctx, ENTRY("folder/", "")), NULL, VX_E_NO_GEOMETRY, "no files");
}

Test(dispatch, unknown_content_is_told_what_it_looks_like)
{
    static const char *const cases[][2] = {
        {"Please draw me a sheep.\n", "stl"},
        {"Please draw me a sheep.", "--data-binary"},
        {"\x89PNG\r\n\x1a\n", "PNG"},
        {"\xef\xbb\xbf\n<!DOCTYPE html>\n<html>", "web page"},
        {"ISO-10303-21;\nHEADER;\n", "STEP"},
        {"; layer 1\nG28\nG1 X0 Y0\n", "G-code"},
        {"version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "git lfs pull"},
        {"@part.stl", "--data-binary @FILE"},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++)
        assert_refused(vx_bytes_of(cases[i][0]), NULL, VX_E_UNKNOWN_FORMAT, cases[i][1]);
    assert_refused(vx_bytes_of("PK\3\4\x14"), NULL, VX_E_BAD_MODEL, "--data-binary");
}
