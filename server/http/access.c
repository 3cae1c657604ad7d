#include "server/http/access.h"

#include "server/http/reply.h"
#include "server/http/routes.h"

#include <nettle/base16.h>
#include <nettle/hmac.h>
#include <nettle/memops.h>
#include <stdlib.h>
#include <strings.h>
#include <time.h>

static void digest_of(const char *text, uint8_t out[SHA256_DIGEST_SIZE])
{
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, strlen(text), (const uint8_t *)text);
    sha256_digest(&hash, SHA256_DIGEST_SIZE, out);
}

/* Digests are compared, so that the time taken does not even tell whether the length is right. */
static bool bears_token(const struct vx_request *request)
{
    const char *header = vx_request_header(request, "Authorization");
    if (!header || strncasecmp(header, "Bearer ", 7) != 0)
        return false;
    uint8_t given[SHA256_DIGEST_SIZE], wanted[SHA256_DIGEST_SIZE];
    digest_of(header + 7 + strspn(header + 7, " "), given);
    digest_of(request->service->settings->token, wanted);
    return request->service->settings->token[0] && memeql_sec(given, wanted, sizeof wanted);
}

/* The first pair of the query that starts with `key`, such as "expires="; or NULL. */
static char *find_pair(char *query, const char *key)
{
    for (char *pair = query; *pair; pair += strcspn(pair, "&"), pair += *pair == '&')
        if (strncmp(pair, key, strlen(key)) == 0)
            return pair;
    return NULL;
}

static void remove_pair(char *query, const char *key)
{
    char *pair = find_pair(query, key);
    if (!pair)
        return;
    const char *rest = pair + strcspn(pair, "&");
    if (*rest)
        memmove(pair, rest + 1, strlen(rest));
    else
        pair[pair == query ? 0 : -1] = '\0';
}

/* `pair` is the query's signature, which has to be its end. */
static bool signature_matches(const struct vx_request *request, const char *pair)
{
    const char *hex = strchr(pair, '=') + 1, *key = request->service->settings->signing_key;
    uint8_t given[SHA256_DIGEST_SIZE + 1], wanted[SHA256_DIGEST_SIZE];
    size_t given_size;
    struct base16_decode_ctx decoder;
    base16_decode_init(&decoder);
    if (pair == request->query || strlen(hex) != 2 * sizeof wanted ||
        !base16_decode_update(&decoder, &given_size, given, 2 * sizeof wanted, hex) ||
        given_size != sizeof wanted)
        return false;
    struct hmac_sha256_ctx mac;
    hmac_sha256_set_key(&mac, strlen(key), (const uint8_t *)key);
    hmac_sha256_update(&mac, strlen(request->path), (const uint8_t *)request->path);
    hmac_sha256_update(&mac, 1, (const uint8_t *)"?");
    hmac_sha256_update(&mac, (size_t)(pair - 1 - request->query), (uint8_t *)request->query);
    hmac_sha256_digest(&mac, sizeof wanted, wanted);
    return memeql_sec(given, wanted, sizeof wanted);
}

static bool check_link(struct vx_request *request, const char *signature)
{
    if (!signature_matches(request, signature))
        return vx_refuse(request, VX_E_BAD_SIGNATURE,
                         "the signature does not match; it must come last, and be the hex "
                         "HMAC-SHA256 of the path and query before \"&signature=\"");
    const char *pair = find_pair(request->query, "expires=");
    const char *digits = pair ? strchr(pair, '=') + 1 : "";
    size_t length = strspn(digits, "0123456789");
    if (!length || digits[length] != '&')
        return vx_refuse(request, VX_E_BAD_SIGNATURE,
                         "a signed link needs expires, in whole seconds of Unix time");
    request->link_seconds = strtoll(digits, NULL, 10) - time(NULL);
    return request->link_seconds > 0 ||
           vx_refuse(request, VX_E_LINK_EXPIRED, "the link has expired; sign a new one");
}

static bool is_guarded(const char *path)
{
    return strncmp(path, "/v1/", 4) == 0 || strcmp(path, "/v1") == 0 ||
           strcmp(path, "/metrics") == 0;
}

bool vx_access_check(struct vx_request *request)
{
    const struct vx_settings *settings = request->service->settings;
    bool signable = settings->signing_key[0] && request->route && request->route->signable;
    const char *signature = signable ? find_pair(request->query, "signature=") : NULL;
    if (signature) {
        if (!bears_token(request) && !check_link(request, signature))
            return false;
        remove_pair(request->query, "signature=");
        remove_pair(request->query, "expires=");
        return true;
    }
    if (!settings->token[0] || !is_guarded(request->path) || bears_token(request))
        return true;
    return vx_refuse(request, VX_E_UNAUTHORIZED,
                     "%s; send \"Authorization: Bearer\" with the daemon's --token%s",
                     vx_request_header(request, "Authorization") ? "the token is wrong"
                                                                 : "this route needs a token",
                     signable ? ", or sign the link" : "");
}

static bool lists_origin(const char *list, const char *origin)
{
    while (*(list += strspn(list, ", "))) {
        size_t length = strcspn(list, ", ");
        size_t compared = length - (list[length - 1] == '/'); /* an origin has no path */
        if (strlen(origin) == compared && strncasecmp(list, origin, compared) == 0)
            return true;
        list += length;
    }
    return false;
}

void vx_access_add_cors(struct vx_request *request)
{
    const char *allowed = request->service->settings->cors_origin;
    if (!*allowed)
        return;
    const char *origin = "*";
    if (!lists_origin(allowed, origin)) {
        vx_reply_header(request, "Vary", "Origin");
        origin = vx_request_header(request, "Origin");
        if (!origin || !lists_origin(allowed, origin))
            return;
    }
    vx_reply_header(request, "Access-Control-Allow-Origin", "%s", origin);
    vx_reply_header(request, "Timing-Allow-Origin", "%s", origin);
    vx_reply_header(request, "Access-Control-Expose-Headers",
                    "Server-Timing, X-Request-Id, Vertexd-Warning, ETag, Location, Retry-After");
    const char *methods = MHD_get_response_header(request->reply.response, "Allow");
    if (!methods || strcmp(request->method, "OPTIONS") != 0)
        return;
    vx_reply_header(request, "Access-Control-Allow-Methods", "%s", methods);
    vx_reply_header(request, "Access-Control-Allow-Headers",
                    "Authorization, Content-Type, Content-Encoding, If-None-Match, X-Request-Id");
    vx_reply_header(request, "Access-Control-Max-Age", "86400");
}
