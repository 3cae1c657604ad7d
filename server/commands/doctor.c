#include "server/commands/commands.h"

#include "core/renderer.h"
#include "server/worker/confine.h"

#include <inttypes.h>
#include <sys/wait.h>
#include <unistd.h>

struct findings {
    const char *wanted;
    bool any_works, wanted_works;
};

static void report_device(void *user, const char *device, bool works, const char *text)
{
    struct findings *findings = user;
    printf("--device %s: %s: %s\n", device, works ? "works" : "fails", text);
    findings->any_works |= works;
    if (strcmp(findings->wanted, "auto") == 0 || strcmp(findings->wanted, device) == 0)
        findings->wanted_works |= works;
}

/* In a child, because confinement cannot be undone. */
static bool confinement_works(const struct vx_settings *settings)
{
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        struct vx_ctx ctx = {.limits = &settings->limits};
        bool confined = vx_confine(&ctx, 0);
        printf("confinement: %s%s\n", confined ? "works" : "fails: ", ctx.error.detail);
        fflush(stdout);
        _exit(!confined);
    }
    int status;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

int vx_command_doctor(const struct vx_settings *settings)
{
    printf("vertexd " VX_VERSION ": %" PRIu64 " CPUs, %" PRIu64 " workers\n", settings->cpus,
           settings->workers);
    bool confinable = confinement_works(settings);
    struct findings findings = {.wanted = settings->device};
    vx_renderer_probe(report_device, &findings);
    if (!findings.any_works)
        puts("No EGL device works. To draw in software on Debian or Ubuntu:\n"
             "  apt-get install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri");
    else if (!findings.wanted_works)
        printf("--device %s is not one of those that work.\n", settings->device);
    return findings.wanted_works && (confinable || !settings->confine) ? 0 : 1;
}
