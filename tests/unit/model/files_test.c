#include "tests/support/zip.h"

#include "proto/model/files.h"

#include <stdio.h>

#define ENTRY VX_TEST_ENTRY

/* The content of what the model at `from` gets for `name`; "" if nothing. */
static const char *found(struct vx_ctx *ctx, struct vx_files *files, const char *from,
                         const char *name)
{
    struct vx_file file;
    cr_assert_not_null(files, "%s", ctx->error.detail);
    vx_assert_ok(
        ctx, vx_files_find(ctx, &(struct vx_file){.path = from, .siblings = files}, name, &file));
    return vx_copy_text(ctx, file.bytes.data, file.bytes.size);
}

static void assert_unpacking_fails(struct vx_ctx *ctx, struct vx_bytes zip, enum vx_code code,
                                   const char *text)
{
    struct vx_files *files = vx_files_from_zip(ctx, zip);
    struct vx_file file;
    for (size_t i = 0; files && i < vx_files_count(files); i++)
        vx_files_get(ctx, files, i, &file);
    vx_assert_error(ctx, code, text);
}

Test(files, names_are_found_as_authors_write_them)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_files *files = vx_files_from_zip(
        ctx,
        vx_test_zip(ctx, ENTRY("skin.png", "root"), ENTRY("car/skin.png", "beside"),
                    ENTRY("car/Skin.png", "capital"), ENTRY("car\\maps\\Old Paint.JPG", "paint"),
                    ENTRY("bus/maps/tyre.png", "bus"), ENTRY("car/maps/tyre.png", "car"),
                    ENTRY("car/deep/er/glass.png", "own"), ENTRY("bus/glass.png", "foreign"),
                    ENTRY("50%20.png", "percent"), ENTRY("../../up.png", "up"),
                    ENTRY("caf\x82.png", "cp437"), ENTRY("re\xcc\x81sine.png", "decomposed"),
                    ENTRY("\xc4\xbe\xce\xc6.png", "gbk"), ENTRY("ДУБ.png", "cyrillic"),
                    ENTRY("__MACOSX/car/._fork.png", "fork"), ENTRY("._fork.png", "fork")));
    static const char *const cases[][2] = {
        {"skin.png", "beside"},
        {"Skin.png", "capital"},
        {"./skin.png", "beside"},
        {"../skin.png", "root"},
        {"../../../../skin.png", "root"},
        {"maps/old paint.jpg", "paint"},
        {"maps/Old%20Paint.JPG", "paint"},
        {".\\MAPS\\\\Old Paint.JPG", "paint"},
        {"C:\\Users\\me\\work\\maps\\tyre.png", "car"},
        {"file:///D:/bus/maps/tyre.png", "bus"},
        {"/bus/maps/tyre.png", "bus"},
        {"glass.png", "own"},
        {"50%20.png", "percent"},
        {"up.png", "up"},
        {"café.png", "cp437"},
        {"CAF\xc9.PNG", "cp437"},
        {"résine.png", "decomposed"},
        {"\xc4\xbe\xce\xc6.png", "gbk"},
        {"дуб.png", "cyrillic"},
        {"клён.png", ""},
        {"._fork.png", ""},
        {"/etc/passwd", ""},
        {"", ""},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++)
        cr_expect_str_eq(found(ctx, files, "car/car.obj", cases[i][0]), cases[i][1], "%s",
                         cases[i][0]);
}

Test(files, a_body_on_its_own_has_no_side_files)
{
    struct vx_file file;
    struct vx_ctx *ctx = vx_test_ctx();
    vx_assert_ok(ctx, vx_files_find(ctx, &(struct vx_file){.path = ""}, "Makefile", &file));
    cr_assert_null(file.path);
}

Test(files, added_files_are_found_and_counted)
{
    struct vx_ctx *ctx = vx_test_ctx();
    vx_test_limits(ctx)->value[VX_LIMIT_ENTRIES] = 2;
    struct vx_files *files = vx_files_create(ctx);
    vx_assert_ok(ctx, vx_files_add(ctx, files, vx_bytes_of("C:\\a\\B.mtl"), vx_bytes_of("old")));
    cr_assert_str_eq(found(ctx, files, "", "b.mtl"), "old");
    vx_assert_ok(ctx, vx_files_add(ctx, files, vx_bytes_of("a/B.mtl"), vx_bytes_of("new")));
    cr_assert_str_eq(found(ctx, files, "", "b.mtl"), "new");
    cr_assert_not(vx_files_add(ctx, files, vx_bytes_of("c"), vx_bytes_of("")));
    vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-entries 2");
}

Test(zip, every_dialect_gives_the_same_files)
{
    for (unsigned bits = 0; bits < 64; bits++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_test_dialect dialect = {.stored = bits & 1,
                                          .zip64 = bits & 2,
                                          .descriptors = bits & 4,
                                          .before = bits & 8 ? "#!/bin/sh\nexit\n" : NULL,
                                          .comment =
                                              bits & 16 ? "PK\5\6 and a good deal more" : NULL,
                                          .trailing_zeros = bits & 32 ? 70000 : 0};
        struct vx_bytes inner = vx_test_zip(ctx, ENTRY("a", "inner"));
        struct vx_files *files = vx_files_from_zip(
            ctx,
            vx_test_zip_as(ctx, dialect,
                           VX_TEST_ENTRIES(ENTRY("d/", ""), ENTRY("a", "first"), ENTRY("e", ""),
                                           ENTRY("d/b", "second"), VX_TEST_BYTES("z", inner))));
        cr_assert_str_eq(found(ctx, files, "", "a"), "first", "dialect %u", bits);
        cr_assert_str_eq(found(ctx, files, "", "d/b"), "second", "dialect %u", bits);
        cr_assert_str_eq(found(ctx, files, "", "e"), "");
        cr_assert_eq(vx_files_count(files), 4);
    }
}

Test(zip, what_cannot_be_unpacked_says_why)
{
    static const struct {
        struct vx_test_dialect dialect;
        const char *text;
    } cases[] = {
        {{.encrypted = true}, "password"},
        {{.method = 14}, "LZMA"},
        {{.size_error = -1}, "damaged"},
        {{.size_error = 1}, "damaged"},
        {{.size_error = 1, .stored = true}, "damaged"},
        {{.size_error = 1 << 29}, "damaged"},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_bytes zip =
            vx_test_zip_as(ctx, cases[i].dialect, VX_TEST_ENTRIES(ENTRY("a.stl", "some content")));
        assert_unpacking_fails(ctx, zip, VX_E_BAD_MODEL, cases[i].text);
        cr_assert_lt(vx_arena_used(ctx->arena), VX_MIB);
    }
}

Test(zip, a_changed_byte_fails_the_checksum)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes zip = vx_test_zip_as(ctx, (struct vx_test_dialect){.stored = true},
                                         VX_TEST_ENTRIES(ENTRY("a", "content")));
    *(char *)memmem(zip.data, zip.size, "content", 7) = 'C';
    assert_unpacking_fails(ctx, zip, VX_E_BAD_MODEL, "checksum");
}

Test(zip, an_archive_cut_anywhere_suggests_data_binary)
{
    struct vx_bytes zip = vx_test_zip(vx_test_ctx(), ENTRY("a", "content"));
    for (size_t size = 0; size < zip.size; size++) {
        struct vx_ctx *ctx = vx_test_ctx();
        assert_unpacking_fails(ctx, vx_test_copy(ctx, zip.data, size), VX_E_BAD_MODEL,
                               "--data-binary");
    }
}

Test(zip, unpacked_bytes_add_up_and_are_refused_before_they_are_allocated)
{
    struct vx_ctx *maker = vx_test_ctx(), *ctx = vx_test_ctx();
    struct vx_bytes zeros = {vx_alloc_zero(maker, VX_MIB, 1), VX_MIB};
    struct vx_bytes zip = vx_test_zip(maker, VX_TEST_BYTES("a", zeros), VX_TEST_BYTES("b", zeros));
    vx_test_limits(ctx)->value[VX_LIMIT_UNPACKED_MB] = 1;
    struct vx_files *files = vx_files_from_zip(ctx, zip);
    struct vx_file file;
    vx_assert_ok(ctx, vx_files_get(ctx, files, 0, &file) && vx_files_get(ctx, files, 0, &file));
    cr_assert_not(vx_files_get(ctx, files, 1, &file));
    vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-unpacked-mb 1");
    cr_assert_lt(vx_arena_used(ctx->arena), 2 * VX_MIB);
}

Test(zip, entries_pass_at_the_limit_and_not_past_it)
{
    enum { COUNT = 500 };
    static char names[COUNT][16];
    static struct vx_test_entry entries[COUNT + 1];
    for (int i = 0; i < COUNT; i++) {
        snprintf(names[i], sizeof names[i], "%d/%d", i % 7, i);
        entries[i] = (struct vx_test_entry)ENTRY(names[i], names[i]);
    }
    struct vx_ctx *ctx = vx_test_ctx(), *strict = vx_test_ctx();
    struct vx_bytes zip = vx_test_zip_as(ctx, (struct vx_test_dialect){.stored = true}, entries);
    vx_test_limits(ctx)->value[VX_LIMIT_ENTRIES] = COUNT;
    struct vx_files *files = vx_files_from_zip(ctx, zip);
    for (int i = 0; i < COUNT; i++)
        cr_assert_str_eq(found(ctx, files, "", names[i] + 2), names[i]);
    vx_test_limits(strict)->value[VX_LIMIT_ENTRIES] = COUNT - 1;
    assert_unpacking_fails(strict, zip, VX_E_LIMIT_EXCEEDED, "--max-entries");
}
