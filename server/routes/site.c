/* The playground and the OpenAPI document, which are built into the binary. */
#include "server/routes/handlers.h"

#include "proto/base/embed.h"
#include "server/http/reply.h"

#define TEXT(type) type "; charset=utf-8"
#define SCRIPT TEXT("text/javascript")
#define JSON "application/json"

/* symbol, path in the checkout, media type. Each is served under the last part of its path. */
#define PLAYGROUND_FILES(X)                                                  \
    X(vx_site_style, "clients/playground/style.css", TEXT("text/css"))       \
    X(vx_site_icon, "clients/playground/icon.svg", "image/svg+xml")          \
    X(vx_site_main, "clients/playground/main.js", SCRIPT)                    \
    X(vx_site_api, "clients/playground/api.js", SCRIPT)                      \
    X(vx_site_command, "clients/playground/command.js", SCRIPT)              \
    X(vx_site_dom, "clients/playground/dom.js", SCRIPT)                      \
    X(vx_site_files, "clients/playground/files.js", SCRIPT)                  \
    X(vx_site_options, "clients/playground/options.js", SCRIPT)              \
    X(vx_site_orbit, "clients/playground/orbit.js", SCRIPT)                  \
    X(vx_site_results, "clients/playground/results.js", SCRIPT)              \
    X(vx_site_quad, "clients/playground/examples/quad.json", JSON)           \
    X(vx_site_gem, "clients/playground/examples/gem.json", JSON)             \
    X(vx_site_instances, "clients/playground/examples/instances.json", JSON) \
    X(vx_site_shader, "clients/playground/examples/shader.json", JSON)

#define X(symbol, path, media_type) VX_EMBED(symbol, path);
PLAYGROUND_FILES(X)
#undef X
VX_EMBED(vx_site_page, "clients/playground/index.html");
VX_EMBED(vx_site_openapi, "docs/openapi.json");

#define X(symbol, path, media_type) {path, media_type, symbol},
static const struct {
    const char *path, *media_type, *text;
} files[] = {PLAYGROUND_FILES(X)};
#undef X

/* Nothing from elsewhere, nothing inline, and no way to write markup from a script. */
static const char policy[] = "default-src 'none'; script-src 'self'; style-src 'self'; "
                             "img-src 'self' blob:; connect-src 'self'; base-uri 'none'; "
                             "form-action 'none'; frame-ancestors 'none'; "
                             "require-trusted-types-for 'script'; trusted-types 'none'";

static void serve(struct vx_request *request, const char *media_type, const char *text)
{
    vx_reply_static(request, MHD_HTTP_OK, media_type, vx_bytes_of(text));
    vx_reply_header(request, "Content-Security-Policy", "%s", policy);
}

void vx_answer_playground(struct vx_request *request)
{
    serve(request, TEXT("text/html"), vx_site_page);
}

void vx_answer_playground_file(struct vx_request *request)
{
    const char *name = strrchr(request->path, '/');
    for (size_t i = 0; i < VX_COUNT(files); i++) {
        if (strcmp(strrchr(files[i].path, '/'), name) == 0) {
            serve(request, files[i].media_type, files[i].text);
            return;
        }
    }
    vx_refuse(request, VX_E_NOT_FOUND, "the playground has no file %.80s; its page is at /",
              name + 1);
}

void vx_answer_openapi(struct vx_request *request)
{
    serve(request, JSON, vx_site_openapi);
}
