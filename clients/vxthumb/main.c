/* vxthumb: pictures of files and folders of models, drawn by a vertexd server. */
#include "clients/vxthumb/batch.h"
#include "clients/vxthumb/picture.h"

#include <curl/curl.h>
#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

static volatile sig_atomic_t caught_signal;

static void note_signal(int number)
{
    caught_signal = number;
}

/* A signal only ends the loop, so no temporary file is left behind. A second one kills. */
static void catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESETHAND | SA_RESTART};
    for (size_t i = 0; i < COUNT(numbers); i++) {
        struct sigaction before;
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static bool run(const struct arguments *arguments)
{
    struct report report = {.quiet = arguments->quiet};
    if (!picture_make_folder(arguments->output)) {
        report_error(&report, "%s: %s", arguments->output, strerror(errno));
        return false;
    }
    struct plan plan = plan_make(arguments, &report);
    report.models = plan.count;
    catch_signals();
    batch_run(arguments, &plan, &report, &caught_signal);
    plan_free(&plan);
    return report_finish(&report);
}

int main(int count, char **words)
{
    setlocale(LC_CTYPE, ""); /* tells which characters the terminal can show */
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        report_error(&(struct report){0}, "libcurl cannot start");
        return EXIT_FAILURE;
    }
    struct arguments arguments = arguments_read(count, words);
    bool complete = run(&arguments);
    free(arguments.query);
    curl_global_cleanup();
    if (caught_signal)
        raise(caught_signal);
    return complete ? EXIT_SUCCESS : EXIT_FAILURE;
}
