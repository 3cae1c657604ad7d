#include "server/settings/cpus.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The file's first two numbers; 0 for those that it lacks. */
static void read_numbers(const char *folder, const char *name, double out[2])
{
    char path[PATH_MAX + 32], text[64] = "", *at = text;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (file) {
        if (!fgets(text, sizeof text, file))
            text[0] = '\0';
        fclose(file);
    }
    out[0] = strtod(at, &at);
    out[1] = strtod(at, &at);
}

/* No quota is spelled "max" in v2 and -1 in v1. */
static double quota_of(const char *folder, bool unified)
{
    double quota[2], period[2];
    read_numbers(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", quota);
    if (!unified) {
        read_numbers(folder, "cpu.cfs_period_us", period);
        quota[1] = period[0];
    }
    return quota[0] > 0 && quota[1] > 0 ? quota[0] / quota[1] : INFINITY;
}

/* A container may have its own group mounted as the top while /proc names the host's path to it.
 * Walking up covers that too: the folders that are not there have no quota. */
static double tightest_quota(const char *root, const char *mount, const char *group, bool unified)
{
    char folder[PATH_MAX];
    int top = snprintf(NULL, 0, "%s/sys/fs/cgroup%s", root, mount);
    snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s%s", root, mount, group);
    for (double quota = INFINITY;;) {
        quota = fmin(quota, quota_of(folder, unified));
        char *slash = strrchr(folder, '/');
        if (!slash || slash - folder < top)
            return quota;
        *slash = '\0';
    }
}

static bool lists_cpu(char *controllers)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "cpu") == 0)
            return true;
    return false;
}

double vx_cgroup_cpu_quota(const char *root)
{
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    double quota = INFINITY;
    if (!file)
        return quota;
    while (fgets(line, sizeof line, file)) { /* number:controllers:group */
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":"), *group = strsep(&rest, "\n");
        if (!group)
            continue;
        if (!*controllers) {
            quota = fmin(quota, tightest_quota(root, "", group, true));
        } else if (lists_cpu(controllers)) {
            quota = fmin(quota, tightest_quota(root, "/cpu", group, false));
            quota = fmin(quota, tightest_quota(root, "/cpu,cpuacct", group, false));
        }
    }
    fclose(file);
    return quota;
}

unsigned vx_usable_cpus(void)
{
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    return (unsigned)fmax(1, fmin((double)count, ceil(vx_cgroup_cpu_quota(""))));
}
