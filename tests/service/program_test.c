#include "server/base/address.h"
#include "server/settings/settings.h"
#include "tests/support/bodies.h"

#include <unistd.h>

Test(program, help_version_and_slips)
{
    const char *output;
    cr_assert_eq(vx_program_run(&output, "--version"), 0);
    cr_assert_str_eq(output, "vertexd " VX_VERSION "\n");
    cr_assert_eq(vx_program_run(&output, "--help"), 0);
    for (size_t i = 0; i < vx_flag_count; i++)
        vx_assert_mentions(output, vx_test_format("--%s ", vx_flags[i].name));
    vx_assert_mentions(output, "VERTEXD_MAX_BODY_MB");
    cr_assert_eq(vx_program_run(&output, "--wrokers=2"), 2);
    vx_assert_mentions(output, "--workers");
    cr_assert_eq(vx_program_run(&output, "helth"), 2);
    cr_assert_eq(vx_program_run(&output, "worker"), 2);
}

Test(program, health_and_a_port_in_use)
{
    struct vx_daemon *daemon = vx_daemon_start("--cors-origin=*");
    cr_assert_str_eq(vx_response_header(vx_get(daemon, "/healthz"), "Access-Control-Allow-Origin"),
                     "*");
    const char *output, *const hosts[] = {"127.0.0.1", "localhost", "0.0.0.0", "[::]", ""};
    for (size_t i = 0; i < VX_COUNT(hosts); i++) {
        const char *listen = vx_test_format("VERTEXD_LISTEN=%s:%u", hosts[i], daemon->port);
        cr_assert_eq(vx_program_run(&output, listen, "health"), 0, "%s", output);
    }
    cr_assert_eq(vx_program_run(&output, "--listen", daemon->address), 1);
    vx_assert_mentions(output, "--listen");
    vx_daemon_stop(daemon);
}

Test(program, ipv6)
{
    const char *reason;
    int probe = vx_address_listen("[::1]:0", &reason);
    if (probe < 0)
        cr_skip_test("loopback has no IPv6 address here: %s", reason);
    close(probe);
    struct vx_daemon *daemon = vx_daemon_start("--listen=[::1]:0");
    vx_assert_flat(vx_post(daemon, "/v1/render", vx_test_flat_scene(6)), 6);
    const char *output;
    cr_assert_eq(vx_program_run(&output, "health", "--listen", daemon->address), 0);
    vx_daemon_stop(daemon);
    vx_assert_mentions(vx_daemon_log(daemon), "client=[::1]:");
}

Test(program, doctor_and_a_machine_without_egl)
{
    const char *output, *no_driver = "__EGL_VENDOR_LIBRARY_FILENAMES=/dev/null";
    /* Drivers never free all they have. */
    const char *drivers_leak = "LSAN_OPTIONS=detect_leaks=0";
    cr_assert_eq(vx_program_run(&output, drivers_leak, "doctor"), 0, "%s", output);
    vx_assert_mentions(output, "--device software: works");
    vx_assert_mentions(output, "confinement: works");
    cr_assert_eq(vx_program_run(&output, drivers_leak, no_driver, "doctor"), 1);
    vx_assert_mentions(output, "libegl-mesa0");
    cr_assert_eq(vx_program_run(&output, no_driver, "--listen=127.0.0.1:0", "--workers=2"), 1);
    vx_assert_mentions(strstr(output, "cannot_start"), "libegl-mesa0");
}
