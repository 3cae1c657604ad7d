#include "server/settings/settings.h"

#include "server/base/address.h"

static bool is_device(const char *value)
{
    size_t digits = strspn(value, "0123456789");
    return (digits && digits < 4 && !value[digits]) || strcmp(value, "auto") == 0 ||
           strcmp(value, "software") == 0;
}

static bool is_log_format(const char *value)
{
    return strcmp(value, "text") == 0 || strcmp(value, "json") == 0;
}

#define FLAG(flag, type, member, value, text)                                             \
    .name = flag, .kind = VX_FLAG_##type, .offset = offsetof(struct vx_settings, member), \
    .initial = value, .help = text
#define NUMBER(flag, member, value, low, high, text) \
    {FLAG(flag, NUMBER, member, #value, text), .least = low, .most = high, .shape = "N"},
#define SWITCH(flag, member, value, text) \
    {FLAG(flag, SWITCH, member, #value, text), .shape = "true|false"},
#define TEXT(flag, member, value, form, check, text) \
    {FLAG(flag, TEXT, member, value, text), .shape = form, .accepts = check},
#define SECRET(flag, member, text)                                                 \
    {FLAG(flag, SECRET, member, "", text), .shape = "SECRET"},                     \
        {FLAG(flag "-file", SECRET_FILE, member, "", "a file that holds --" flag), \
         .shape = "PATH"},
#define LIMIT(limit, flag, initial, low, high, text) \
    NUMBER(flag, limits.value[VX_LIMIT_##limit], initial, low, high, text)

#define DAY_MS 86400000

/* clang-format off */
const struct vx_flag vx_flags[] = {
    TEXT("listen", listen, "127.0.0.1:8080", "HOST:PORT", vx_address_is_valid,
         "where to serve; [::1]:8080 is IPv6, :8080 is every address, port 0 picks a free one")
    TEXT("device", device, "auto", "auto|software|N", is_device,
         "the EGL device to draw on; `vertexd doctor` lists them")
    NUMBER("cpus", cpus, auto, 1, 4096,
           "CPUs to keep busy; auto counts the affinity mask and the cgroup quota")
    NUMBER("workers", workers, auto, 1, VX_MAX_WORKERS, "render processes; auto is one a CPU")
    NUMBER("queue", queue, 64, 0, 10000, "jobs that may wait for a worker")
    NUMBER("timeout-ms", timeout_ms, 30000, 1, DAY_MS, "time for one job, waiting included")
    NUMBER("upload-timeout-ms", upload_timeout_ms, 300000, 1, DAY_MS,
           "time for a body to arrive, and again for the reply to be read")
    NUMBER("idle-timeout-ms", idle_timeout_ms, 30000, 1, DAY_MS,
           "time for a request's headers to arrive, and the longest silence within a body")
    NUMBER("drain-grace-ms", drain_grace_ms, 0, 0, DAY_MS,
           "time after SIGTERM in which new jobs are still taken, though /readyz is off")
    NUMBER("cache-mb", cache_mb, 256, 0, 1048576,
           "MiB of assets, and again of their parsed models; 0 remembers nothing by content")
    NUMBER("cache-max-age-s", cache_max_age_s, 86400, 0, 31536000,
           "seconds for which browsers and proxies may keep a view of an asset")
    SECRET("token", token, "the bearer token that /v1 and /metrics ask for")
    SECRET("signing-key", signing_key, "the HMAC key of signed links")
    TEXT("cors-origin", cors_origin, "", "ORIGINS", NULL,
         "origins whose pages may call the daemon, with commas between, or *")
    SWITCH("shaders", shaders, true, "whether clients may send GLSL")
    SWITCH("confine", confine, true, "whether workers run under seccomp and a memory limit")
    TEXT("log-format", log_format, "text", "text|json", is_log_format,
         "the form of the lines on standard error")
    SWITCH("log-requests", log_requests, true, "whether each request gets a line")
    NUMBER("worker-growth-mb", worker_growth_mb, 512, 1, 1048576,
           "MiB by which an idle worker may have grown, caches apart, before it is replaced")
    NUMBER("max-connections", max_connections, 1024, 4, 100000, "open connections")
    NUMBER("max-inflight-mb", max_inflight_mb, auto, 1, 1048576,
           "MiB of all bodies in flight, and again of unread replies; auto is 1024 or four bodies")
    VX_LIMITS(LIMIT)
};
/* clang-format on */

const size_t vx_flag_count = VX_COUNT(vx_flags);
