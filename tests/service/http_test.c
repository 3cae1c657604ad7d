#include "server/http/routes.h"
#include "tests/support/bodies.h"
#include "tests/support/socket.h"

#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#define CLEAN_STL vx_test_file(vx_test_ctx(), "tests/fixtures/awkward/clean.stl")

static void check_headers(const struct vx_daemon *daemon)
{
    struct vx_response first = vx_post(daemon, "/v1/render", vx_test_flat_scene(0x336699));
    vx_assert_flat(first, 0x336699);
    cr_assert_str_eq(vx_response_header(first, "Content-Type"), "image/png");
    cr_assert_null(vx_response_header(first, "Vertexd-Warning"));
    cr_assert_null(vx_response_header(first, "Access-Control-Allow-Origin"));
    const char *const steps[] = {"queue", "parse", "upload", "draw", "encode", "total"};
    for (size_t i = 0; i < VX_COUNT(steps); i++)
        vx_assert_mentions(vx_response_header(first, "Server-Timing"),
                           vx_test_format("%s;dur=", steps[i]));
    struct vx_response own =
        vx_http(daemon, .target = "/healthz", .headers = {"X-Request-Id: a-1"});
    cr_assert_str_eq(vx_response_header(own, "X-Request-Id"), "a-1");
    struct vx_response odd =
        vx_http(daemon, .target = "/healthz", .headers = {"X-Request-Id: <b>"});
    cr_assert_str_neq(vx_response_header(odd, "X-Request-Id"), "<b>");
    cr_assert_str_neq(vx_response_header(odd, "X-Request-Id"),
                      vx_response_header(first, "X-Request-Id"));
    struct vx_response empty = vx_post(daemon, "/v1/render?camera=clip&width=8",
                                       vx_bytes_of("{\"vertices\":[5,5,0, 6,5,0, 5,6,0]}"));
    cr_assert_str_eq(vx_response_header(empty, "Vertexd-Warning"), "empty_image");
}

static void check_inspection(const struct vx_daemon *daemon)
{
    const cJSON *block = vx_response_json(vx_post(daemon, "/v1/inspect", CLEAN_STL));
    cr_assert_str_eq(cJSON_GetStringValue(cJSON_GetObjectItem(block, "format")), "stl");
    for (int axis = 0; axis < 3; axis++)
        cr_assert_eq(cJSON_GetArrayItem(cJSON_GetObjectItem(block, "size"), axis)->valuedouble,
                     4 - axis);
    cr_assert(vx_number_at(block, "area") == 40 && vx_number_at(block, "volume") == 12);
    cr_assert(cJSON_IsTrue(cJSON_GetObjectItem(block, "closed")));
    cr_assert(cJSON_IsNull(cJSON_GetObjectItem(block, "unit")));
    cr_assert_eq(cJSON_GetArraySize(cJSON_GetObjectItem(block, "warnings")), 0);
}

static struct vx_bytes gzipped(struct vx_bytes plain)
{
    static uint8_t packed[1024];
    z_stream stream = {.next_in = (uint8_t *)plain.data,
                       .avail_in = (uInt)plain.size,
                       .next_out = packed,
                       .avail_out = sizeof packed};
    deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
    cr_assert_eq(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    return (struct vx_bytes){packed, stream.total_out};
}

static void check_transfers(const struct vx_daemon *daemon)
{
    struct vx_bytes scene = vx_test_flat_scene(0x102030);
    vx_assert_flat(vx_post(daemon, "/v1/render?color=%23ff8000&label=a+b%26c", scene), 0xff8000);
    vx_assert_flat(vx_post(daemon, "http://proxy/v1/render", scene), 0x102030);
    vx_assert_flat(vx_http(daemon, .target = "/v1/render", .body = vx_test_padded(scene, 3000000),
                           .headers = {"Transfer-Encoding: chunked"}),
                   0x102030);
    vx_assert_flat(vx_http(daemon, .target = "/v1/render", .body = gzipped(scene),
                           .headers = {"Content-Encoding: gzip"}),
                   0x102030);
    vx_assert_problem(
        vx_http(daemon, .target = "/v1/render", .body = scene, .headers = {"Content-Encoding: br"}),
        VX_E_UNKNOWN_FORMAT, "gzip");

    const char *head = vx_test_format(
        "POST /v1/render HTTP/1.1\r\nHost: t\r\nContent-Length: %zu\r\n", scene.size);
    int socket = vx_socket_open(daemon, vx_test_format("%sExpect: 100-continue\r\n\r\n", head));
    vx_assert_status(vx_socket_receive(socket), 100);
    /* The body, and behind it two more requests on the same connection. */
    vx_socket_send(socket, vx_bytes_of(vx_test_format("%sGET /nowhere HTTP/1.1\r\n\r\n%s\r\n%s",
                                                      (const char *)scene.data, head,
                                                      (const char *)vx_test_flat_scene(1).data)));
    vx_assert_flat(vx_socket_receive(socket), 0x102030);
    vx_assert_status(vx_socket_receive(socket), 404);
    vx_assert_flat(vx_socket_receive(socket), 1);
    close(socket);
}

Test(http, pictures_and_measures)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    check_headers(daemon);
    check_inspection(daemon);
    check_transfers(daemon);
    vx_daemon_stop(daemon);
}

static void check_methods(const struct vx_daemon *daemon)
{
    for (const struct vx_route *route = vx_routes; route < vx_routes + vx_route_count; route++) {
        struct vx_response wrong = vx_http(daemon, .method = "PATCH", .target = route->path);
        vx_assert_problem(wrong, VX_E_METHOD_NOT_ALLOWED, route->method);
        vx_assert_mentions(vx_response_header(wrong, "Allow"), route->method);
        struct vx_response options = vx_http(daemon, .method = "OPTIONS", .target = route->path);
        vx_assert_status(options, 204);
        cr_assert_str_eq(vx_response_header(options, "Allow"), vx_response_header(wrong, "Allow"));
    }
    struct vx_response head = vx_http(daemon, .method = "HEAD", .target = "/v1/capabilities");
    struct vx_response get = vx_get(daemon, "/v1/capabilities");
    cr_assert_eq(strtoul(vx_response_header(head, "Content-Length"), NULL, 10), get.body.size);
    const cJSON *capabilities = vx_response_json(get);
    cr_assert_eq(vx_number_at(cJSON_GetObjectItem(capabilities, "limits"), "queue"), 7);
    cr_assert_str_not_empty(cJSON_GetStringValue(cJSON_GetObjectItem(capabilities, "renderer")));
    vx_assert_mentions((const char *)get.body.data, "\"stl\"");
    vx_assert_problem(vx_get(daemon, "/v1/rendr"), VX_E_NOT_FOUND, "/v1/render");
}

Test(http, bad_requests_cost_the_next_nothing)
{
    struct vx_daemon *daemon = vx_daemon_start("--queue=7", "--shaders", "false");
    check_methods(daemon);
    static const struct {
        const char *query, *body;
        enum vx_code code;
        const char *detail;
    } cases[] = {
        {"", "", VX_E_EMPTY_BODY, "--data-binary"},
        {"", "{\"vertices\":[0,0,", VX_E_BAD_SYNTAX, ""},
        {"", "{\"vertices\":[0,0,0,1,0,0,0,1,0],\"indices\":[0,1,3]}", VX_E_INDEX_OUT_OF_RANGE,
         "3"},
        {"", "{\"vertices\":[0,0,0,1,0,0,0,1,0],\"vertexCount\":6}", VX_E_LAYOUT_OVERRUN, ""},
        {"", "{\"vertces\":[0,0,0,1,0,0,0,1,0]}", VX_E_UNKNOWN_KEY, "vertices"},
        {"", "It was a dark and stormy night.\n", VX_E_UNKNOWN_FORMAT, ""},
        {"", "{\"vertexCount\":3,\"shader\":{\"vertex\":\"a\",\"fragment\":\"b\"}}",
         VX_E_SHADERS_DISABLED, "--shaders"},
        {"?width=900000", "{}", VX_E_LIMIT_EXCEEDED, "--max-side"},
        {"?widht=9", "{}", VX_E_UNKNOWN_OPTION, "width"},
        {"?view=%22%0A%FF%5C", "{}", VX_E_BAD_VALUE, "\"\n\xef\xbf\xbd\\"},
    };
    for (uint32_t i = 0; i < VX_COUNT(cases); i++) {
        vx_assert_problem(vx_post(daemon, vx_test_format("/v1/render%s", cases[i].query),
                                  vx_bytes_of(cases[i].body)),
                          cases[i].code, cases[i].detail);
        vx_assert_flat(vx_post(daemon, "/v1/render", vx_test_flat_scene(i)), i);
    }
    const cJSON *problem =
        vx_response_json(vx_post(daemon, "/v1/render", vx_bytes_of("{\"vertces\":[]}")));
    cr_assert_str_eq(cJSON_GetStringValue(cJSON_GetObjectItem(problem, "pointer")), "/vertces");

    struct vx_bytes scene = vx_test_flat_scene(5);
    vx_assert_flat(vx_post(daemon, vx_test_format("/v1/render?_=%0*d", VX_MAX_QUERY - 2, 0), scene),
                   5);
    vx_assert_problem(
        vx_post(daemon, vx_test_format("/v1/render?_=%0*d", VX_MAX_QUERY - 1, 0), scene),
        VX_E_BAD_SYNTAX, "query");
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_worker_restarts_total"), 0);
    vx_daemon_stop(daemon);
}

Test(http, a_body_whose_end_is_in_doubt_is_the_last_on_its_connection)
{
    struct vx_daemon *daemon = vx_daemon_start("--idle-timeout-ms=600000");
    static const struct {
        const char *headers;
        long status;
    } cases[] = {
        {"Content-Length: 0\r\ncontent-length: 40", 400},
        {"Transfer-Encoding: gzip, chunked", 400},
        {"Transfer-Encoding: chunked\r\nTransfer-Encoding: identity", 400},
        {"Transfer-Encoding: chunked\r\nContent-Length: 40", 201},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        int client = vx_socket_open(
            daemon, vx_test_format("POST /v1/assets HTTP/1.1\r\nHost: x\r\n%s\r\n\r\n"
                                   "1\r\na\r\n0\r\n\r\nGET /healthz HTTP/1.1\r\nHost: x\r\n\r\n",
                                   cases[i].headers));
        struct vx_response response = vx_socket_receive(client);
        vx_assert_status(response, cases[i].status);
        if (cases[i].status == 400)
            vx_assert_problem(response, VX_E_BAD_SYNTAX, "where the body ends");
        cr_assert(vx_socket_ends(client), "%s", cases[i].headers);
        close(client);
    }
    vx_daemon_stop(daemon);
}

static void check_metrics(const struct vx_daemon *daemon)
{
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_requests_total{route=\"render\""), 2);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_requests_total{route=\"other\""), 1);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_errors_total{code=\"not_found\""), 1);
    cr_assert_eq(vx_daemon_metric(
                     daemon, "vertexd_stage_duration_seconds_bucket{stage=\"draw\",le=\"+Inf\""),
                 1);
    cr_assert_gt(vx_daemon_metric(daemon, "vertexd_stage_duration_seconds_sum{stage=\"draw\""), 0);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_inflight_bytes"), 0);
    cr_assert_null(strstr((const char *)vx_get(daemon, "/metrics").body.data, "forged"));
}

Test(http, logs_and_metrics)
{
    struct vx_daemon *daemon = vx_daemon_start("VERTEXD_LOG_FORMAT=json");
    vx_assert_flat(vx_post(daemon, "/v1/render?label=a\"b\\", vx_test_flat_scene(9)), 9);
    vx_assert_status(vx_post(daemon, "/v1/render?token=hunter2", vx_test_flat_scene(9)), 400);
    vx_assert_status(vx_socket_receive(vx_socket_get(daemon, "/forged\"\x1b\xff")), 404);
    check_metrics(daemon);
    vx_daemon_stop(daemon);

    const char *log = vx_daemon_log(daemon);
    cr_assert_null(strstr(log, "hunter2"));
    vx_assert_mentions(log, "\"path\":\"/forged\\\"\\u001b\xef\xbf\xbd\",\"status\":404");
    vx_assert_mentions(log, "\"query\":\"label=a\\\"b\\\\\",\"status\":200");
    size_t renders = 0;
    for (const char *line = log, *end; *line; line = end + 1) {
        cJSON *entry = cJSON_ParseWithOpts(line, &end, false);
        cr_assert(entry && *end == '\n', "not a line of JSON: %.300s", line);
        const char *path = cJSON_GetStringValue(cJSON_GetObjectItem(entry, "path"));
        renders += path && strcmp(path, "/v1/render") == 0;
        cJSON_Delete(entry);
    }
    cr_assert_eq(renders, 2);
}
