#include "server/settings/cpus.h"
#include "server/settings/settings.h"
#include "tests/support/daemon.h"

#include <ftw.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

static struct vx_settings settings;
static char folder[] = "/tmp/vertexd-test-XXXXXX";

static void make_folder(void)
{
    cr_assert_not_null(mkdtemp(folder));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

TestSuite(settings, .init = make_folder, .fini = remove_folder);

static const char *write_file(const char *name, const char *text)
{
    const char *path = vx_test_format("%s/%s", folder, name);
    for (const char *slash = path + sizeof folder; (slash = strchr(slash, '/')); slash++)
        mkdir(vx_test_format("%.*s", (int)(slash - path), path), 0700);
    FILE *file = fopen(path, "w");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
    return path;
}

/* Parses words with spaces between them, and returns the complaint: "" for none. */
static const char *parse(const char *line)
{
    struct vx_ctx *ctx = vx_test_ctx();
    char *words[16] = {NULL}, *rest = vx_copy_text(ctx, line, strlen(line));
    for (size_t count = 0; *line && rest;)
        words[count++] = strsep(&rest, " ");
    cr_assert_eq(vx_settings_parse(ctx, words, &settings), ctx->error.code == VX_OK);
    return ctx->error.detail;
}

Test(settings, flags_win_over_the_environment_over_defaults)
{
    cr_assert_str_empty(parse(""));
    cr_assert_str_eq(settings.listen, "127.0.0.1:8080");
    cr_assert(settings.queue == 64 && settings.timeout_ms == 30000 && settings.cache_mb == 256);
    cr_assert(settings.shaders && settings.confine && !settings.token[0]);
    cr_assert_eq(settings.workers, VX_MIN(vx_usable_cpus(), VX_MAX_WORKERS));
    cr_assert_arr_eq(&settings.limits, &vx_default_limits, sizeof vx_default_limits);

    setenv("VERTEXD_QUEUE", "5", 1);
    setenv("VERTEXD_MAX_BODY_MB", "1000", 1);
    setenv("VERTEXD_SHADERS", "false", 1);
    setenv("VERTEXD_CACHE_MB", "", 1);
    cr_assert_str_empty(parse("--queue 6 --cpus=3 --confine false"));
    cr_assert(settings.queue == 6 && settings.workers == 3 && settings.cache_mb == 256);
    cr_assert(!settings.shaders && !settings.confine && settings.max_inflight_mb == 4000);
    cr_assert_str_empty(parse("--shaders --workers auto"));
    cr_assert(settings.shaders && settings.queue == 5);
    setenv("VERTEXD_QUEUE", "many", 1);
    vx_assert_mentions(parse(""), "VERTEXD_QUEUE");
}

Test(settings, each_number_at_and_past_its_range)
{
    for (const struct vx_flag *flag = vx_flags; flag < vx_flags + vx_flag_count; flag++) {
        if (flag->kind != VX_FLAG_NUMBER)
            continue;
        const uint64_t values[] = {flag->least, flag->most, flag->least - 1, flag->most + 1};
        for (size_t i = 0; i < VX_COUNT(values); i++) {
            const char *complaint = parse(vx_test_format("--%s=%" PRIu64, flag->name, values[i]));
            if (i < 2)
                cr_assert(!*complaint && vx_settings_number(&settings, flag) == values[i]);
            else
                vx_assert_mentions(complaint, flag->name);
        }
    }
}

Test(settings, slips_are_named)
{
    const char *const cases[][2] = {
        {"--max-body=1", "--max-body-mb"}, {"-queue 1", "--queue"},
        {"--queue", "needs a value"},      {"--token --queue 1", "needs a value"},
        {"--queue -1", "whole number"},    {"--queue 1k", "whole number"},
        {"--queue auto", "whole number"},  {"--shaders=maybe", "true|false"},
        {"--listen 8080", "HOST:PORT"},    {"--listen ::1:80", "HOST:PORT"},
        {"--listen a:65536", "HOST:PORT"}, {"--device gpu", "software"},
        {"--log-format xml", "json"},      {"--token=", "secret"},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++)
        vx_assert_mentions(parse(cases[i][0]), cases[i][1]);
    cr_assert_null(strstr(parse("--tokn=hunter2"), "hunter2"));
}

Test(settings, secrets_from_files)
{
    setenv("VERTEXD_TOKEN_FILE", write_file("token", "from a file\r\n"), 1);
    cr_assert_str_empty(parse(vx_test_format("--signing-key-file %s", write_file("key", "k"))));
    cr_assert_str_eq(settings.token, "from a file");
    cr_assert_str_eq(settings.signing_key, "k");
    cr_assert_str_empty(parse("--token flag"));
    cr_assert_str_eq(settings.token, "flag");
    vx_assert_mentions(parse(vx_test_format("--token-file %s", write_file("empty", "\n"))),
                       "secret");
    vx_assert_mentions(parse(vx_test_format("--token-file %s/none", folder)), "cannot read");
}

Test(settings, cgroup_v2_quota)
{
    cr_assert(isinf(vx_cgroup_cpu_quota(folder)));
    write_file("proc/self/cgroup", "0::/pod/box\n");
    write_file("sys/fs/cgroup/pod/box/cpu.max", "max 100000\n");
    cr_assert(isinf(vx_cgroup_cpu_quota(folder)));
    write_file("sys/fs/cgroup/pod/cpu.max", "250000 100000\n");
    cr_assert_eq(vx_cgroup_cpu_quota(folder), 2.5);
    write_file("sys/fs/cgroup/pod/box/cpu.max", "25000 50000\n");
    cr_assert_eq(vx_cgroup_cpu_quota(folder), 0.5);
}

Test(settings, cgroup_v1_quota_in_a_container)
{
    write_file("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/0123\n0::/\n");
    write_file("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    write_file("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    cr_assert(isinf(vx_cgroup_cpu_quota(folder)));
    write_file("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
    cr_assert_eq(vx_cgroup_cpu_quota(folder), 3);
}
