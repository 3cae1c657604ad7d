/* The manual against the tables that the daemon runs on. */
#include "server/http/routes.h"
#include "tests/support/daemon.h"

static const char *page(const char *path)
{
    struct vx_bytes bytes = vx_test_file(vx_test_ctx(), path);
    return vx_test_format("%.*s", (int)bytes.size, (const char *)bytes.data);
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

Test(manual, lists_the_routes_errors_and_warnings)
{
    const char *api = page("docs/api.md");
    for (const struct vx_route *route = vx_routes; route < vx_routes + vx_route_count; route++)
        vx_assert_mentions(api, vx_test_format("| `%s %s` |", route->method, route->path));
    for (enum vx_code code = VX_OK + 1; code < VX_CODE_COUNT; code++)
        vx_assert_mentions(
            api, vx_test_format("| %d | `%s` |", vx_code_status(code), vx_code_name(code)));
    cr_assert_eq(occurrences(api, "\n| 4") + occurrences(api, "\n| 5"), VX_CODE_COUNT - 1);
    for (enum vx_warning warning = 0; warning < VX_WARNING_COUNT; warning++)
        vx_assert_mentions(api, vx_test_format("| `%s` |", vx_warning_name(warning)));
    cr_assert_eq(occurrences(strstr(api, "## Warnings"), "\n| `"), VX_WARNING_COUNT);
}

Test(manual, lists_the_flags_with_their_defaults)
{
    const char *configuration = page("docs/configuration.md");
    for (const struct vx_flag *flag = vx_flags; flag < vx_flags + vx_flag_count; flag++) {
        const char *row = strstr(configuration, vx_test_format("| `--%s ", flag->name));
        cr_assert_not_null(row, "--%s is not in the manual", flag->name);
        vx_assert_mentions(vx_test_format("%.*s", (int)strcspn(row, "\n"), row),
                           vx_test_format("` | %s |", *flag->initial ? flag->initial : "none"));
    }
    cr_assert_eq(occurrences(configuration, "\n| `--"), vx_flag_count);
}

Test(manual, lists_the_metrics)
{
    const char *configuration = page("docs/configuration.md"), *prefix = "# TYPE vertexd_";
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    const char *at = (const char *)vx_get(daemon, "/metrics").body.data;
    vx_assert_mentions(at, prefix);
    while ((at = strstr(at, prefix))) {
        at += strlen(prefix);
        vx_assert_mentions(configuration, vx_test_format("`%.*s`", (int)strcspn(at, " "), at));
    }
    vx_daemon_stop(daemon);
}
