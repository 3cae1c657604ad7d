#include "proto/base/base64.h"
#include "proto/base/names.h"
#include "proto/base/text.h"
#include "tests/support/load.h"

static bool is_text(struct vx_bytes bytes, const char *text)
{
    return bytes.size == strlen(text) && vx_bytes_start_with(bytes, text);
}

Test(text, wide_encodings_become_utf8_with_or_without_a_mark)
{
    struct vx_ctx *ctx = vx_test_ctx();
    for (unsigned form = 0; form < 8; form++) {
        struct vx_bytes wide =
            vx_test_widen(ctx, "solid a\r\n", form & 1 ? 4 : 2, form & 2, form & 4);
        struct vx_bytes text;
        vx_assert_ok(ctx, vx_text_decode(ctx, wide, &text));
        cr_assert(is_text(text, "solid a\r\n"), "form %u", form);
        uint8_t buffer[8];
        cr_assert(vx_bytes_start_with(vx_text_peek(wide, buffer, sizeof buffer), "solid"));
    }
}

Test(text, surrogates_are_joined_and_lone_ones_replaced)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const uint16_t units[] = {0xfeff, 0xe9, 0xd83d, 0xde00, 0xd83d, 'a'};
    struct vx_bytes text;
    vx_assert_ok(ctx, vx_text_decode(ctx, vx_test_copy(ctx, units, sizeof units), &text));
    cr_assert(is_text(text, "é😀\uFFFDa"));
}

Test(text, narrow_text_is_borrowed_without_its_mark)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes marked = vx_bytes_of("\xef\xbb\xbfo W\xfcrfel"), text;
    vx_assert_ok(ctx, vx_text_decode(ctx, marked, &text));
    cr_assert(text.data == marked.data + 3 && text.size == marked.size - 3);
}

Test(text, names_lines_and_escapes)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cr_assert_str_eq(vx_text_name(ctx, vx_bytes_of("W\xfcrfel \x80")), "Würfel €");
    cr_assert_str_eq(vx_text_name(ctx, vx_bytes_of("Würfel €")), "Würfel €");
    cr_assert_str_eq(vx_text_name(ctx, vx_bytes_of("\xc0\xaf")), "À¯");
    cr_assert_eq(vx_text_line(vx_bytes_of("a\r\nb\rc\nd"), 7), 4);
    cr_assert_eq(vx_text_line(vx_bytes_of("a\r\nb"), 2), 1);
    cr_assert_str_eq(vx_text_unescape(ctx, vx_bytes_of("a+%2b%00%zz%4"), true), "a +%00%zz%4");
}

Test(text, base64_of_every_length_comes_back)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint64_t seed = 2;
    uint8_t bytes[64];
    for (size_t size = 0; size < sizeof bytes; bytes[size++] = (uint8_t)vx_test_random(&seed)) {
        char *text = vx_test_base64(ctx, (struct vx_bytes){bytes, size});
        struct vx_bytes forms[] = {vx_bytes_of(text), vx_test_copy(ctx, text, strcspn(text, "="))};
        for (size_t i = 0; i < VX_COUNT(forms); i++) {
            struct vx_bytes back;
            vx_assert_ok(ctx, vx_base64_decode(ctx, forms[i], VX_E_BAD_VALUE, NULL, &back));
            cr_assert(back.size == size && memcmp(back.data, bytes, size) == 0);
        }
    }
}

Test(text, base64_takes_both_alphabets_and_white_space_but_nothing_else)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes out;
    vx_assert_ok(ctx,
                 vx_base64_decode(ctx, vx_bytes_of("-_\r\n+/ YQ=="), VX_E_BAD_VALUE, NULL, &out));
    cr_assert(is_text(out, "\xfb\xff\xbf"
                           "a"));
    cr_assert_not(vx_base64_decode(ctx, vx_bytes_of("YWJj*"), VX_E_BAD_VALUE, "/a", &out));
    vx_assert_error(ctx, VX_E_BAD_VALUE, "character 5");
    ctx = vx_test_ctx();
    cr_assert_not(vx_base64_decode(ctx, vx_bytes_of("YWJjY"), VX_E_BAD_MODEL, NULL, &out));
    vx_assert_error(ctx, VX_E_BAD_MODEL, "cut off");
}

Test(text, the_nearest_name_survives_slips_and_abbreviations)
{
    const char *const names[] = {"width", "height", "background", "up", "view", "views", NULL};
    const char *slips[][2] = {{"widht", "width"},   {"Height", "height"},
                              {"bg", "background"}, {"w", "width"},
                              {"veiws", "views"},   {"backgroundColor", "background"}};
    for (size_t i = 0; i < VX_COUNT(slips); i++)
        cr_assert_str_eq(vx_nearest_name(names, slips[i][0]), slips[i][1]);
    cr_assert_str_eq(vx_list_names(names + 3).text, "up, view or views");
}
