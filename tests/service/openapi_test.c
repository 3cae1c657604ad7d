/* The document that the daemon serves, against the tables that it runs on. */
#include "proto/wire/json/numbers.h"
#include "proto/wire/json/reader.h"
#include "proto/wire/layout.h"
#include "server/http/routes.h"
#include "tests/support/daemon.h"

#include <ctype.h>
#include <math.h>

static const cJSON *document;

static void fetch_document(void)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    document = vx_response_json(vx_get(daemon, "/openapi.json"));
    vx_daemon_stop(daemon);
}

TestSuite(openapi, .init = fetch_document);

static const cJSON *maybe(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

#define at(object, ...) follow(object, VX_NAMES(__VA_ARGS__))
static const cJSON *follow(const cJSON *object, const char *const *keys)
{
    for (; *keys; keys++) {
        object = maybe(object, *keys);
        cr_assert_not_null(object, "openapi.json lacks \"%s\"", *keys);
    }
    return object;
}

static const cJSON *schema(const char *name)
{
    return at(document, "components", "schemas", name);
}

static size_t size_of(const cJSON *list)
{
    return (size_t)cJSON_GetArraySize(list);
}

static void assert_names(const cJSON *list, const char *const *names)
{
    const cJSON *item;
    cJSON_ArrayForEach (item, list) {
        const char *name = item->string ? item->string : item->valuestring;
        cr_assert_not_null(*names, "openapi.json has \"%s\", and the daemon has not", name);
        cr_assert_str_eq(name, *names);
        names++;
    }
    cr_assert_null(*names, "openapi.json lacks \"%s\"", *names);
}

Test(openapi, has_the_version_and_the_routes)
{
    cr_assert_str_eq(at(document, "info", "version")->valuestring, VX_VERSION);
    for (const struct vx_route *route = vx_routes; route < vx_routes + vx_route_count; route++) {
        char method[16] = "";
        for (size_t i = 0; route->method[i]; i++)
            method[i] = (char)tolower(route->method[i]);
        const cJSON *operation = at(document, "paths", route->path, method);
        cr_assert_eq(!!maybe(operation, "requestBody"), route->body != VX_BODY_NONE);
        const cJSON *way;
        bool signable = false;
        cJSON_ArrayForEach (way, maybe(operation, "security"))
            signable |= maybe(way, "signedLink") != NULL;
        cr_assert_eq(signable, route->signable, "%s", route->path);
    }
    size_t operations = 0;
    const cJSON *path;
    cJSON_ArrayForEach (path, at(document, "paths"))
        operations += size_of(path) - !!maybe(path, "parameters");
    cr_assert_eq(operations, vx_route_count);
}

static void check_default(const struct vx_option_info *option, const cJSON *given)
{
    cr_assert_eq(!given, !option->fallback, "%s", option->name);
    if (given)
        cr_assert_str_eq(cJSON_IsString(given)   ? given->valuestring
                         : cJSON_IsNumber(given) ? vx_test_format("%g", given->valuedouble)
                         : cJSON_IsTrue(given)   ? "true"
                                                 : "false",
                         option->fallback);
}

static void check_option(const struct vx_option_info *option, const cJSON *parameter)
{
    static const char *const types[] = {
        [VX_KIND_INTEGER] = "integer", [VX_KIND_NUMBER] = "number", [VX_KIND_FLAG] = "boolean",
        [VX_KIND_CHOICE] = "string",   [VX_KIND_CHOICES] = "array", [VX_KIND_COLOR] = "string",
        [VX_KIND_POINT] = "array",     [VX_KIND_TEXT] = "string"};
    cr_assert_str_eq(at(parameter, "name")->valuestring, option->name);
    cr_assert_str_eq(at(parameter, "description")->valuestring, option->help);
    const cJSON *value = at(parameter, "schema");
    check_default(option, maybe(value, "default"));
    if (option->takes_auto)
        value = at(value, "anyOf")->child;
    cr_assert_str_eq(at(value, "type")->valuestring, types[option->kind]);
    if (option->kind == VX_KIND_INTEGER || option->kind == VX_KIND_NUMBER) {
        const cJSON *most = maybe(value, "maximum");
        cr_assert_eq(at(value, "minimum")->valuedouble, option->least, "%s", option->name);
        cr_assert_eq(most ? most->valuedouble : INFINITY, option->most, "%s", option->name);
    }
    if (option->choices)
        assert_names(at(option->kind == VX_KIND_CHOICES ? at(value, "items") : value, "enum"),
                     option->choices);
}

static size_t count_options(const char *path, const char *method)
{
    size_t count = 0;
    const cJSON *item;
    cJSON_ArrayForEach (item, at(document, "paths", path, method, "parameters"))
        for (int i = 0; i < VX_OPTION_COUNT; i++)
            count +=
                !strcmp(strrchr(at(item, "$ref")->valuestring, '/') + 1, vx_option_table[i].name);
    return count;
}

Test(openapi, has_the_options)
{
    for (int i = 0; i < VX_OPTION_COUNT; i++)
        check_option(&vx_option_table[i],
                     at(document, "components", "parameters", vx_option_table[i].name));
    cr_assert_eq(size_of(at(document, "paths", "/v1/render", "post", "parameters")),
                 VX_OPTION_COUNT);
    cr_assert_eq(count_options("/v1/render", "post"), VX_OPTION_COUNT);
    cr_assert_eq(count_options("/v1/assets/{id}/render", "get"), VX_OPTION_COUNT);
}

static void assert_codes(const char *name, const char *const rows[][2], size_t count)
{
    const cJSON *codes = at(schema(name), "oneOf"), *code = codes->child;
    cr_assert_eq(size_of(codes), count, "%s is out of step", name);
    for (size_t i = 0; i < count; i++, code = code->next) {
        cr_assert_str_eq(at(code, "const")->valuestring, rows[i][0]);
        cr_assert_str_eq(at(code, "description")->valuestring, rows[i][1]);
    }
}

Test(openapi, has_the_errors_and_warnings)
{
#define X(name, wire, status, title) {wire, title},
    static const char *const errors[][2] = {VX_ERRORS(X)};
#undef X
#define X(name, wire, meaning) {wire, meaning},
    static const char *const warnings[][2] = {VX_WARNINGS(X)};
#undef X
    assert_codes("ErrorCode", errors, VX_COUNT(errors));
    assert_codes("WarningCode", warnings, VX_COUNT(warnings));
    enum vx_code code = VX_OK;
    const cJSON *row;
    cJSON_ArrayForEach (row, at(schema("ErrorCode"), "oneOf"))
        cr_assert_eq(at(row, "x-status")->valueint, vx_code_status(++code));
}

Test(openapi, has_the_keys_and_formats_of_a_scene)
{
    const char *keys[VX_OPTION_COUNT + 64] = {"$schema", "draws", "buffers"};
    size_t count = 3;
    for (int i = 0; i < VX_OPTION_COUNT; i++)
        if (!vx_option_table[i].query_only)
            keys[count++] = vx_option_table[i].name;
    for (const char *const *key = vx_draw_keys; *key; key++)
        keys[count++] = *key;
    assert_names(at(schema("Scene"), "properties"), keys);
    assert_names(at(schema("Draw"), "properties"), vx_draw_keys);
    assert_names(at(schema("VertexFormat"), "enum"), vx_vertex_format_names);
    assert_names(at(schema("Semantic"), "enum"), vx_semantic_names);
    assert_names(at(schema("ComponentType"), "enum"), vx_type_names);
#define X(name, ...) name,
    assert_names(at(schema("TexelFormat"), "enum"),
                 (const char *const[]){VX_TEXEL_FORMATS(X) NULL});
#undef X
}
