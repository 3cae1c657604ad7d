#include "tests/support/context.h"

#include "proto/model/xml.h"

#include <stdio.h>

enum { TRACE_SIZE = 200 };

static bool trace_start(void *trace, const char *name, const char **attributes)
{
    const char *value = vx_xml_attribute(attributes, "n");
    size_t length = strlen(trace);
    snprintf((char *)trace + length, TRACE_SIZE - length, "%s=%s ", name, value ? value : "");
    return true;
}

static void assert_trace(struct vx_bytes text, const char *expected)
{
    struct vx_ctx *ctx = vx_test_ctx();
    char trace[TRACE_SIZE] = "";
    vx_assert_ok(ctx, vx_xml_parse(ctx, text, "the file",
                                   &(struct vx_xml_handlers){.start = trace_start}, trace));
    cr_assert_str_eq(trace, expected);
}

static bool check(struct vx_ctx *ctx, const char *text)
{
    return vx_xml_parse(ctx, vx_bytes_of(text), "the file", NULL, NULL);
}

Test(xml, prefixes_do_not_matter)
{
    assert_trace(vx_bytes_of("<q:a xmlns:n='x'><b p:n='1'/><c p:n='1' n='2'/></q:a>"),
                 "a= b=1 c=2 ");
}

Test(xml, the_bytes_tell_the_encoding_whatever_is_declared)
{
    static const char *const texts[] = {
        "\xef\xbb\xbf<a n='é'/>",
        "<?xml version='1.0' encoding='utf-16'?><a n='é'/>",
        "<?xml version='1.0' encoding='windows-1252'?><a n='\xe9'/>",
        "<?xml version='1.0' encoding='UTF-8'?><a n='\xe9'/>",
        "\r\n <?xml version='1.0'?><a n='&#233;'/>\x1a trailing <junk",
    };
    for (size_t i = 0; i < VX_COUNT(texts); i++)
        assert_trace(vx_bytes_of(texts[i]), "a=é ");
    static const uint16_t wide[] = u"\ufeff<?xml version='1.0' encoding='UTF-8'?><a n='é'/>";
    assert_trace((struct vx_bytes){(const uint8_t *)wide, sizeof wide - 2}, "a=é ");
}

Test(xml, errors_have_their_line)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cr_assert_not(check(ctx, "\n<a>\r\n<b>\n</a>\n\n"));
    vx_assert_error(ctx, VX_E_BAD_MODEL, "the file is not well-formed XML (mismatched tag)");
    cr_assert_eq(ctx->error.line, 4);
}

Test(xml, nesting_passes_at_the_limit_and_not_past_it)
{
    struct vx_ctx *ctx = vx_test_ctx();
    vx_test_limits(ctx)->value[VX_LIMIT_NESTING] = 4;
    vx_assert_ok(ctx, check(ctx, "<a><a><a><a/><a/></a></a></a>"));
    cr_assert_not(check(ctx, "<a><a><a><a><a/></a></a></a></a>"));
    vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-nesting 4");
}

Test(xml, entities_are_refused_unless_allowed)
{
    static const char text[] = "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>";
    struct vx_ctx *ctx = vx_test_ctx(), *lenient = vx_test_ctx();
    cr_assert_not(check(ctx, text));
    vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-xml-entities 0");
    vx_test_limits(lenient)->value[VX_LIMIT_XML_ENTITIES] = 1;
    vx_assert_ok(lenient, check(lenient, text));
}

static bool count_text(void *count, struct vx_bytes piece)
{
    *(size_t *)count += piece.size;
    return true;
}

Test(xml, an_external_entity_is_never_read)
{
    struct vx_ctx *ctx = vx_test_ctx();
    vx_test_limits(ctx)->value[VX_LIMIT_XML_ENTITIES] = 1;
    struct vx_bytes text = vx_bytes_of("<!DOCTYPE a [<!ENTITY e SYSTEM '.gitignore'>]><a>1&e;</a>");
    size_t count = 0;
    vx_assert_ok(ctx, vx_xml_parse(ctx, text, "the file",
                                   &(struct vx_xml_handlers){.text = count_text}, &count));
    cr_assert_eq(count, 1);
}

Test(xml, text_cut_anywhere_fails)
{
    static const char text[] = "<?xml version='1.0'?><a><!-- > --><b n='>'/><![CDATA[>]]></a>";
    for (size_t size = 0; size < sizeof text - 1; size++) {
        struct vx_ctx *ctx = vx_test_ctx();
        cr_assert_not(vx_xml_parse(ctx, vx_test_copy(ctx, text, size), "the file", NULL, NULL));
        cr_assert_eq(ctx->error.code, VX_E_BAD_MODEL);
    }
}
