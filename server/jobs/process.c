#include "server/jobs/process.h"

#include "server/base/log.h"
#include "server/worker/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MAX_VARIABLES = 128 };

/* What the loader, the GL drivers and the sanitizers read. Nothing else reaches a worker. */
static const char *const inherited_prefixes[] = {
    "LD_LIBRARY_PATH=", "LD_PRELOAD=",    "EGL_",     "__EGL_", "__GL", "__NV_",
    "LIBGL_",           "MESA_",          "GALLIUM_", "LP_",    "GBM_", "DRI_PRIME=",
    "ASAN_OPTIONS=",    "UBSAN_OPTIONS=",
};

static void choose_environment(char *out[MAX_VARIABLES])
{
    size_t count = 0;
    /* Huge pages for the heap: one fault where there would be 512. */
    out[count++] = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1";
    out[count++] = "TZ=UTC0"; /* or each date in an archive has glibc try to open the zone file */
    for (char **variable = environ; *variable; variable++)
        for (size_t i = 0; i < VX_COUNT(inherited_prefixes) && count + 1 < MAX_VARIABLES; i++)
            if (vx_bytes_start_with(vx_bytes_of(*variable), inherited_prefixes[i]))
                out[count++] = *variable;
    out[count] = NULL;
}

/* Returns 0 or an errno. The worker leads its own process group, so that a terminal's Ctrl-C
 * reaches the front alone and running jobs can finish. */
static int spawn(pid_t *pid, int channel, int output)
{
    char *arguments[] = {"vertexd", VX_WORKER_COMMAND, NULL}, *environment[MAX_VARIABLES];
    choose_environment(environment);
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
    bool prepared = !posix_spawn_file_actions_addopen(&files, 0, "/dev/null", O_RDONLY, 0) &&
                    !posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO) &&
                    !posix_spawn_file_actions_adddup2(&files, output, STDERR_FILENO) &&
                    !posix_spawn_file_actions_adddup2(&files, channel, VX_CHANNEL) &&
                    !posix_spawn_file_actions_addclosefrom_np(&files, VX_CHANNEL + 1);
    /* This path is the running binary even after an upgrade has replaced its file. */
    int failure =
        prepared ? posix_spawn(pid, "/proc/self/exe", &files, &attributes, arguments, environment)
                 : ENOMEM;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return failure;
}

static void close_if_open(int descriptor)
{
    if (descriptor >= 0)
        close(descriptor);
}

bool vx_process_start(struct vx_process *process, const struct vx_worker_config *config)
{
    int channel[2] = {-1, -1}, output[2] = {-1, -1};
    pid_t pid = 0;
    bool connected = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, channel) == 0 &&
                     pipe2(output, O_CLOEXEC) == 0 && fcntl(output[0], F_SETFL, O_NONBLOCK) == 0 &&
                     write(channel[0], config, sizeof *config) == sizeof *config;
    int failure = connected ? spawn(&pid, channel[1], output[1]) : errno;
    close_if_open(channel[1]);
    close_if_open(output[1]);
    *process = (struct vx_process){.pid = pid, .channel = channel[0], .output = output[0]};
    if (failure)
        vx_process_close(process);
    errno = failure;
    return !failure;
}

bool vx_process_send(struct vx_process *process, const struct vx_order *order, int descriptor)
{
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof descriptor)] = {0};
    struct iovec whole = {(void *)order, sizeof *order};
    struct msghdr header = {.msg_iov = &whole, .msg_iovlen = 1};
    if (descriptor >= 0) {
        struct cmsghdr *rights = (struct cmsghdr *)control;
        rights->cmsg_len = CMSG_LEN(sizeof descriptor);
        rights->cmsg_level = SOL_SOCKET;
        rights->cmsg_type = SCM_RIGHTS;
        memcpy(CMSG_DATA(rights), &descriptor, sizeof descriptor);
        header.msg_control = control;
        header.msg_controllen = sizeof control;
    }
    return sendmsg(process->channel, &header, MSG_DONTWAIT | MSG_NOSIGNAL) == sizeof *order;
}

static ssize_t receive_more(struct vx_process *process)
{
    const size_t header = sizeof process->report;
    if (process->received < header)
        return recv(process->channel, (char *)&process->report + process->received,
                    header - process->received, MSG_DONTWAIT);
    uint64_t done = process->received - header, rest = process->report.size - done;
    if (process->payload)
        return recv(process->channel, process->payload->bytes + done, rest, MSG_DONTWAIT);
    char discarded[65536];
    return recv(process->channel, discarded, VX_MIN(rest, sizeof discarded), MSG_DONTWAIT);
}

enum vx_receipt vx_process_receive(struct vx_process *process, struct vx_queue *queue)
{
    struct vx_report *report = &process->report;
    for (;;) {
        ssize_t size = receive_more(process);
        if (size < 0 && errno == EAGAIN)
            return VX_RECEIPT_NONE;
        if (size <= 0)
            return size < 0 && errno == ECONNRESET ? VX_RECEIPT_UNREAD : VX_RECEIPT_CLOSED;
        process->received += (uint64_t)size;
        if (process->received < sizeof *report)
            continue;
        if (process->received == sizeof *report) {
            if (!vx_report_check(report, &queue->settings->limits))
                return VX_RECEIPT_INVALID;
            if (report->outcome.media_type[0])
                process->payload = vx_payload_create(queue, report->size);
        }
        if (process->received == sizeof *report + report->size) {
            process->received = 0;
            return VX_RECEIPT_REPORT;
        }
    }
}

static void log_line(struct vx_process *process)
{
    if (!process->line_length)
        return;
    process->line[process->line_length] = '\0';
    process->line_length = 0;
    vx_log_begin(VX_WARNING, "worker_output");
    vx_log_number("pid", process->pid);
    vx_log_text("detail", process->line);
    vx_log_end();
}

bool vx_process_relay_output(struct vx_process *process)
{
    char text[16384];
    ssize_t size = read(process->output, text, sizeof text);
    for (ssize_t i = 0; i < size; i++) {
        if (text[i] != '\n')
            process->line[process->line_length++] = text[i];
        if (text[i] == '\n' || process->line_length + 1 == sizeof process->line)
            log_line(process);
    }
    return size != 0;
}

void vx_process_close(struct vx_process *process)
{
    log_line(process);
    close_if_open(process->channel);
    close_if_open(process->output);
    vx_payload_release(process->payload);
    process->payload = NULL;
    process->channel = process->output = -1;
}
