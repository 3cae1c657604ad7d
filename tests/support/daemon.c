#include "tests/support/daemon.h"

#include "proto/base/clock.h"
#include "proto/base/json.h"

#include <ctype.h>
#include <curl/curl.h>
#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_S = 60, MAX_ARGUMENTS = 64 };

static struct vx_ctx *memory(void)
{
    static struct vx_ctx *ctx;
    return ctx ? ctx : (ctx = vx_test_ctx());
}

static void *allocate(size_t size)
{
    void *block = vx_alloc_zero(memory(), size, 1);
    if (!block)
        abort();
    return block;
}

void vx_test_pause(double *since_ms, const char *awaited)
{
    if (*since_ms == 0)
        *since_ms = vx_now_ms();
    if (vx_now_ms() - *since_ms > PATIENCE_S * 1000)
        cr_assert_fail("gave up waiting for %s", awaited);
    usleep(10000);
}

static _Noreturn void become_program(const char *program, const char *const *arguments, int log)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    char *flags[MAX_ARGUMENTS] = {(char *)program};
    for (size_t count = 1; *arguments && count + 1 < MAX_ARGUMENTS; arguments++) {
        if ((isupper(**arguments) || **arguments == '_') && strchr(*arguments, '='))
            putenv((char *)*arguments);
        else
            flags[count++] = (char *)*arguments;
    }
    dup2(log, STDOUT_FILENO);
    dup2(log, STDERR_FILENO);
    closefrom(STDERR_FILENO + 1);
    execv(program, flags);
    perror(program);
    _exit(127);
}

static struct vx_daemon *launch(const char *const *arguments)
{
    const char *program = getenv("VX_TEST_DAEMON");
    struct vx_daemon *daemon = allocate(sizeof *daemon);
    daemon->log = memfd_create("log", 0);
    daemon->pid = fork();
    if (daemon->pid == 0)
        become_program(program ? program : "build/vertexd", arguments, daemon->log);
    cr_assert(daemon->log >= 0 && daemon->pid > 0, "cannot start the daemon");
    return daemon;
}

const char *vx_daemon_log(const struct vx_daemon *daemon)
{
    struct stat file = {0};
    fstat(daemon->log, &file);
    char *text = allocate((size_t)file.st_size + 1);
    return pread(daemon->log, text, (size_t)file.st_size, 0) < 0 ? "" : text;
}

/* The line is `event=listening address=HOST:PORT ...`, or the same in JSON. */
static bool read_address(struct vx_daemon *daemon)
{
    const char *line = strstr(vx_daemon_log(daemon), "listening");
    const char *address = line && strchr(line, '\n') ? strstr(line, "address") : NULL;
    if (!address)
        return false;
    address += strlen("address");
    address += *address == '=' ? 1 : strlen("\":\"");
    snprintf(daemon->address, sizeof daemon->address, "%.*s", (int)strcspn(address, " \""),
             address);
    daemon->port = (unsigned)strtoul(strrchr(daemon->address, ':') + 1, NULL, 10);
    return true;
}

struct vx_daemon *vx_daemon_start_with(const char *const *arguments)
{
    const char *all[MAX_ARGUMENTS] = {"VERTEXD_LISTEN=127.0.0.1:0", "VERTEXD_WORKERS=1"};
    for (size_t count = 2; *arguments && count + 1 < MAX_ARGUMENTS;)
        all[count++] = *arguments++;
    struct vx_daemon *daemon = launch(all);
    for (double since_ms = 0; !read_address(daemon); vx_test_pause(&since_ms, "the daemon"))
        if (waitpid(daemon->pid, NULL, WNOHANG) != 0)
            cr_assert_fail("the daemon did not start:\n%s", vx_daemon_log(daemon));
    return daemon;
}

static int wait_for_exit(struct vx_daemon *daemon)
{
    int status;
    for (double since_ms = 0; waitpid(daemon->pid, &status, WNOHANG) == 0;)
        vx_test_pause(&since_ms, "the daemon to exit");
    daemon->pid = 0;
    const char *log = vx_daemon_log(daemon);
    const char *report = strstr(log, "runtime error:");
    report = report ? report : strstr(log, "Sanitizer");
    cr_assert_null(report, "a sanitizer reported:\n%.6000s", VX_MAX(report - 200, log));
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static const char *log_tail(const struct vx_daemon *daemon)
{
    const char *log = vx_daemon_log(daemon);
    return log + strlen(log) - VX_MIN(strlen(log), 3000);
}

void vx_daemon_wait(struct vx_daemon *daemon)
{
    int status = wait_for_exit(daemon);
    cr_assert_eq(status, 0, "the daemon exited with %d:\n%s", status, log_tail(daemon));
}

void vx_daemon_stop(struct vx_daemon *daemon)
{
    cr_assert(daemon->pid > 0 && kill(daemon->pid, SIGTERM) == 0);
    vx_daemon_wait(daemon);
}

int vx_program_run_with(const char **output, const char *const *arguments)
{
    struct vx_daemon *program = launch(arguments);
    int status = wait_for_exit(program);
    *output = vx_daemon_log(program);
    close(program->log);
    return status;
}

static bool is_live_child(const char *pid, pid_t parent)
{
    char path[300], text[512] = "";
    snprintf(path, sizeof path, "/proc/%s/stat", pid);
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    const char *after_name = fgets(text, sizeof text, file) ? strrchr(text, ')') : NULL;
    fclose(file);
    return after_name && after_name[2] != 'Z' && strtol(after_name + 3, NULL, 10) == parent;
}

size_t vx_daemon_workers(const struct vx_daemon *daemon, pid_t *out, size_t capacity)
{
    size_t count = 0;
    DIR *processes = opendir("/proc");
    if (!processes)
        abort();
    for (const struct dirent *entry; count < capacity && (entry = readdir(processes));)
        if (isdigit(entry->d_name[0]) && is_live_child(entry->d_name, daemon->pid))
            out[count++] = (pid_t)strtol(entry->d_name, NULL, 10);
    closedir(processes);
    return count;
}

struct received {
    VX_LIST(char) text;
};

static size_t collect(char *bytes, size_t one, size_t size, void *user)
{
    struct received *received = user;
    if (!vx_list_reserve(memory(), &received->text, size + 1))
        return 0;
    memcpy(received->text.items + received->text.count, bytes, size);
    received->text.count += size;
    received->text.items[received->text.count] = '\0';
    return size * one;
}

static void describe_call(CURL *curl, const struct vx_daemon *daemon, const struct vx_call *call)
{
    curl_easy_setopt(curl, CURLOPT_URL, vx_test_format("http://%s/", daemon->address));
    curl_easy_setopt(curl, CURLOPT_REQUEST_TARGET, call->target);
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, 2L * PATIENCE_S);
    if (call->body.data) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)call->body.size);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, call->body.data);
    }
    if (call->method && strcmp(call->method, "HEAD") == 0)
        curl_easy_setopt(curl, CURLOPT_NOBODY, 1L);
    else
        curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, call->method);
}

struct vx_response vx_http_call(const struct vx_daemon *daemon, const struct vx_call *call)
{
    CURL *curl = curl_easy_init();
    struct curl_slist *sent = NULL;
    for (size_t i = 0; i < VX_COUNT(call->headers) && call->headers[i]; i++)
        sent = curl_slist_append(sent, call->headers[i]);
    struct received headers = {0}, body = {0};
    collect("", 1, 0, &body);
    describe_call(curl, daemon, call);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, sent);
    curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, &headers);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &body);
    CURLcode result = curl_easy_perform(curl);
    struct vx_response response = {.headers = headers.text.items,
                                   .body = {(uint8_t *)body.text.items, body.text.count}};
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &response.status);
    curl_easy_cleanup(curl);
    curl_slist_free_all(sent);
    if (result != CURLE_OK)
        cr_assert_fail("%s: %s\n%s", call->target, curl_easy_strerror(result), log_tail(daemon));
    return response;
}

const char *vx_response_header(struct vx_response response, const char *name)
{
    const char *value = strcasestr(response.headers, vx_test_format("\n%s: ", name));
    if (!value)
        return NULL;
    value += strlen(name) + strlen("\n: ");
    return vx_test_format("%.*s", (int)strcspn(value, "\r"), value);
}

const cJSON *vx_response_json(struct vx_response response)
{
    /* Strictly first: our own reader forgives what clients' readers would not. */
    const char *text = (const char *)response.body.data;
    cJSON *strict = cJSON_ParseWithOpts(text, NULL, true);
    cr_assert_not_null(strict, "not JSON: %.500s", text);
    cJSON_Delete(strict);
    return vx_json_parse(memory(), response.body, VX_E_BAD_SYNTAX);
}

double vx_number_at(const cJSON *object, const char *key)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, key);
    cr_assert(cJSON_IsNumber(item), "%s is no number", key);
    return cJSON_GetNumberValue(item);
}

void vx_assert_status(struct vx_response response, long status)
{
    cr_assert_eq(response.status, status, "expected %ld, got %ld: %.1200s", status, response.status,
                 response.status >= 400 ? (const char *)response.body.data : "");
}

void vx_assert_problem(struct vx_response response, enum vx_code code, const char *text)
{
    vx_assert_status(response, vx_code_status(code));
    cr_assert_str_eq(vx_response_header(response, "Content-Type"), "application/problem+json");
    const cJSON *problem = vx_response_json(response);
    const char *name = cJSON_GetStringValue(cJSON_GetObjectItem(problem, "code"));
    const char *detail = cJSON_GetStringValue(cJSON_GetObjectItem(problem, "detail"));
    cr_assert(cJSON_GetNumberValue(cJSON_GetObjectItem(problem, "status")) == response.status &&
                  name && strcmp(name, vx_code_name(code)) == 0 && detail && strstr(detail, text),
              "expected %s with \"%s\", got %s", vx_code_name(code), text,
              (const char *)response.body.data);
}

double vx_daemon_metric(const struct vx_daemon *daemon, const char *name)
{
    struct vx_response response = vx_get(daemon, "/metrics");
    const char *start = vx_test_format("\n%s", name), *at = (const char *)response.body.data;
    double sum = 0;
    bool found = false;
    while ((at = strstr(at, start))) {
        at += strlen(start);
        if (strchr(" {,}", *at)) {
            sum += strtod(strchr(at, ' '), NULL);
            found = true;
        }
    }
    if (!found)
        cr_assert_fail("there is no metric %s (status %ld)", name, response.status);
    return sum;
}

void vx_daemon_await(const struct vx_daemon *daemon, const char *name, double value)
{
    for (double since_ms = 0; vx_daemon_metric(daemon, name) != value;)
        vx_test_pause(&since_ms, vx_test_format("%s to be %g", name, value));
}
