#include "proto/base/json.h"
#include "tests/support/load.h"

static cJSON *parse(struct vx_ctx *ctx, const char *json)
{
    const char *text = vx_test_json(ctx, "%s", json);
    return vx_json_parse(ctx, vx_test_copy(ctx, text, strlen(text)), VX_E_BAD_SYNTAX);
}

Test(json, comments_and_trailing_commas_are_dropped_but_not_from_strings)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cJSON *lenient = parse(ctx, "// it's a note\r{'a': [1, /* ] */ 2, ], 'b//': '\\\\', 'c': "
                                "'\\',] /* */', 'd': NaN, // end\n} // done");
    cJSON *strict = parse(ctx, "{'a':[1,2],'b//':'\\\\','c':'\\',] /* */','d':null}");
    cr_assert(lenient && strict && cJSON_Compare(lenient, strict, true), "%s", ctx->error.detail);
    cr_assert_str_eq(cJSON_GetObjectItem(lenient, "c")->valuestring, "\",] /* */");
}

Test(json, long_strings_keep_their_places)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cJSON *root = parse(ctx, vx_test_json(ctx,
                                          "{'%02000d':['','%02000d',{'k':'%02000d\\n'}],"
                                          "'z':'%02000d'}",
                                          1, 2, 3, 4));
    cr_assert_not_null(root);
    const cJSON *list = root->child;
    cr_assert_str_eq(list->string + 1999, "1");
    cr_assert_str_eq(list->child->valuestring, "");
    cr_assert_str_eq(list->child->next->valuestring + 1999, "2");
    cr_assert_str_eq(list->child->next->next->child->valuestring + 1999, "3\n");
    cr_assert_str_eq(list->next->valuestring + 1999, "4");
}

Test(json, only_lists_of_numbers_are_left_unread)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const char *text = vx_test_json(ctx, "{'a':[[1,2],[3 /* ] */]],'b':[1,']'],'c':{'0':1,'1':2},"
                                         "'d':{'0':1,'1':'}'},'e':[],'f':{'0':{'g':[4]}}}");
    cJSON *root = vx_json_parse_structure(ctx, vx_bytes_of(text), VX_E_BAD_SYNTAX);
    cr_assert_not_null(root, "%s", ctx->error.detail);
    const size_t most[] = {3, 0, 2, 0, 0, 0};
    const cJSON *item = root->child;
    for (size_t i = 0; i < VX_COUNT(most); i++, item = item->next)
        cr_assert_eq(vx_json_numbers_of(item) ? vx_json_numbers_of(item)->most : 0, most[i]);
}

Test(json, bad_syntax_names_the_line_and_the_cause)
{
    const struct {
        const char *text, *mention;
        uint32_t line;
    } cases[] = {
        {"{\n/* a\nb */ 'a': 1\n'b': 2}", "missing comma", 4},
        {"{'a': [1,\n2", "cut off", 2},
        {"{'a': 'b", "cut off", 1},
        {"{'a': 1} {'b': 2}", "what follows", 1},
        {"{'a': 1, // the first  'b': 2}", "--data-binary", 1},
        {"{“a”: 1}", "typographic", 1},
        {"", "cut off", 1},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        cr_assert_null(parse(ctx, cases[i].text));
        vx_assert_error(ctx, VX_E_BAD_SYNTAX, cases[i].mention);
        cr_assert_eq(ctx->error.line, cases[i].line, "%s", cases[i].text);
    }
}

Test(json, nesting_is_held_to_its_limit)
{
    for (int structure = 0; structure < 2; structure++) {
        struct vx_ctx *ctx = vx_test_ctx();
        vx_test_limits(ctx)->value[VX_LIMIT_NESTING] = 4;
        cJSON *(*read)(struct vx_ctx *, struct vx_bytes, enum vx_code) =
            structure ? vx_json_parse_structure : vx_json_parse;
        cr_assert_not_null(read(ctx, vx_bytes_of("[[[[1]]]]"), VX_E_BAD_SYNTAX));
        cr_assert_null(read(ctx, vx_bytes_of("[[[[[1]]]]]"), VX_E_BAD_SYNTAX));
        vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-nesting");
    }
}
