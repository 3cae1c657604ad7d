#include "server/http/routes.h"
#include "tests/support/bodies.h"

#include <nettle/base16.h>
#include <nettle/hmac.h>
#include <stdlib.h>
#include <time.h>

#define TOKEN "open-sesame"
#define KEY "a key with spaces"
#define BEARER "Authorization: Bearer " TOKEN

static const char *sign(const char *key, const char *link)
{
    struct hmac_sha256_ctx mac;
    uint8_t digest[SHA256_DIGEST_SIZE];
    char hex[2 * sizeof digest + 1] = "";
    hmac_sha256_set_key(&mac, strlen(key), (const uint8_t *)key);
    hmac_sha256_update(&mac, strlen(link), (const uint8_t *)link);
    hmac_sha256_digest(&mac, sizeof digest, digest);
    base16_encode_update(hex, sizeof digest, digest);
    return vx_test_format("%s&signature=%s", link, hex);
}

static void check_token(const struct vx_daemon *daemon)
{
    for (const struct vx_route *route = vx_routes; route < vx_routes + vx_route_count; route++) {
        bool guarded = strstr(route->path, "/v1/") || strcmp(route->path, "/metrics") == 0;
        long status = vx_http(daemon, .method = route->method, .target = route->path).status;
        long open_status = strstr(route->path, "{id}") ? 404 : 200;
        cr_assert_eq(status, guarded ? 401 : open_status, "%s gave %ld", route->path, status);
    }
    const char *const wrong[] = {BEARER "!", "Authorization: Bearer open-sesam",
                                 "Authorization: Bearer ", "Authorization: Basic " TOKEN};
    for (size_t i = 0; i < VX_COUNT(wrong); i++) {
        struct vx_response refused = vx_http(daemon, .target = "/metrics", .headers = {wrong[i]});
        vx_assert_problem(refused, VX_E_UNAUTHORIZED, "Bearer");
        vx_assert_mentions(vx_response_header(refused, "WWW-Authenticate"), "Bearer");
    }
    vx_assert_status(
        vx_http(daemon, .target = "/metrics", .headers = {"authorization: bearer " TOKEN}), 200);
}

/* Returns a link that works. */
static const char *check_links(const struct vx_daemon *daemon)
{
    const char *asset = vx_test_upload(daemon, vx_test_flat_scene(1), BEARER);
    const char *view = vx_test_format("%s/render?color=%%2300ff00&label=a+b", asset);
    const char *unsigned_link = vx_test_format("%s&expires=%ld", view, (long)time(NULL) + 3600);
    const char *link = sign(KEY, unsigned_link);
    struct vx_response by_link = vx_get(daemon, link);
    struct vx_response by_token = vx_http(daemon, .target = view, .headers = {BEARER});
    vx_assert_flat(by_link, 0x00ff00);
    cr_assert_str_eq(vx_response_header(by_link, "ETag"), vx_response_header(by_token, "ETag"));
    vx_assert_mentions(vx_response_header(by_token, "Cache-Control"), "private");
    const char *caching = vx_response_header(by_link, "Cache-Control");
    vx_assert_mentions(caching, "public");
    cr_assert_leq(strtol(strchr(caching, '=') + 1, NULL, 10), 3600);
    vx_assert_flat(
        vx_get(daemon, sign(KEY, vx_test_format("%s/render?expires=99999999999&color=red", asset))),
        0xff0000);
    vx_assert_status(
        vx_get(daemon, sign(KEY, vx_test_format("%s/inspect?expires=99999999999", asset))), 200);

    const char *signature = strstr(link, "&signature=");
    const char *const forged[] = {
        sign("another key", unsigned_link),
        vx_test_format("%s0%s", unsigned_link, signature),
        vx_test_format("%s&width=9", link),
        vx_test_format("%.*s", (int)strlen(link) - 2, link),
        vx_test_format("%s/inspect%s", asset, strchr(link, '?')),
        vx_test_format("%s/render?%s", asset, signature + 1),
        sign(KEY, view),
    };
    for (size_t i = 0; i < VX_COUNT(forged); i++)
        vx_assert_problem(vx_get(daemon, forged[i]), VX_E_BAD_SIGNATURE, "");
    vx_assert_problem(
        vx_get(daemon, sign(KEY, vx_test_format("%s&expires=%ld", view, (long)time(NULL) - 1))),
        VX_E_LINK_EXPIRED, "expired");
    vx_assert_status(vx_get(daemon, unsigned_link), 401);
    vx_assert_status(vx_http(daemon, .method = "DELETE",
                             .target = sign(KEY, vx_test_format("%s?expires=99999999999", asset))),
                     401);
    return link;
}

static void check_origins(const struct vx_daemon *daemon)
{
    struct vx_response preflight =
        vx_http(daemon, .method = "OPTIONS", .target = "/v1/render",
                .headers = {"Origin: https://b.example", "Access-Control-Request-Method: POST"});
    vx_assert_status(preflight, 204);
    cr_assert_str_eq(vx_response_header(preflight, "Access-Control-Allow-Origin"),
                     "https://b.example");
    vx_assert_mentions(vx_response_header(preflight, "Access-Control-Allow-Methods"), "POST");
    vx_assert_mentions(vx_response_header(preflight, "Access-Control-Allow-Headers"),
                       "Authorization");
    struct vx_response refused =
        vx_http(daemon, .target = "/metrics", .headers = {"Origin: https://a.example"});
    vx_assert_mentions(vx_response_header(refused, "Access-Control-Expose-Headers"),
                       "Vertexd-Warning");
    struct vx_response stranger =
        vx_http(daemon, .target = "/healthz", .headers = {"Origin: https://a.example.test"});
    cr_assert_null(vx_response_header(stranger, "Access-Control-Allow-Origin"));
    cr_assert_str_eq(vx_response_header(stranger, "Vary"), "Origin");
}

Test(access, token_links_and_origins)
{
    struct vx_daemon *daemon =
        vx_daemon_start("--token", TOKEN, vx_test_format("VERTEXD_SIGNING_KEY=%s", KEY),
                        "--cors-origin=https://a.example, https://b.example/");
    check_token(daemon);
    const char *link = check_links(daemon);
    check_origins(daemon);
    struct vx_response capabilities =
        vx_http(daemon, .target = "/v1/capabilities", .headers = {BEARER});
    vx_daemon_stop(daemon);
    const char *shown =
        vx_test_format("%s%s", vx_daemon_log(daemon), (const char *)capabilities.body.data);
    cr_assert(!strstr(shown, TOKEN) && !strstr(shown, KEY) &&
              !strstr(shown, strrchr(link, '=') + 1));
}
