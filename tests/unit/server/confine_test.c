#include "server/worker/confine.h"
#include "tests/support/context.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <seccomp.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* Confinement cannot be undone, so each trial runs in a child and says what went wrong, if any. */
static void try_in_child(const char *(*trial)(struct vx_ctx *ctx))
{
    struct vx_ctx *ctx = vx_test_ctx();
    vx_test_limits(ctx)->value[VX_LIMIT_MEMORY_MB] = 256;
    int words[2];
    cr_assert_eq(pipe(words), 0);
    pid_t child = fork();
    if (child == 0) {
        const char *fault = trial(ctx);
        _exit(fault && write(words[1], fault, strlen(fault)));
    }
    close(words[1]);
    char fault[1024] = "";
    int status = -1;
    cr_assert_eq(read(words[0], fault, sizeof fault - 1), 0, "%s", fault);
    cr_assert(waitpid(child, &status, 0) == child && status == 0);
}

#define MUST_BE_REFUSED(call)           \
    if ((call) != -1 || errno != EPERM) \
    return "not refused: " #call

static const char *reach_out(struct vx_ctx *ctx)
{
    int pair[2];
    pid_t self = getpid(), parent = getppid();
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, pair) != 0 || !vx_confine(ctx, 0))
        return ctx->error.detail;
    MUST_BE_REFUSED(open("Makefile", O_RDONLY));
    MUST_BE_REFUSED(stat("Makefile", &(struct stat){0}));
    MUST_BE_REFUSED(memfd_create("file", 0));
    MUST_BE_REFUSED(socket(AF_INET, SOCK_STREAM, 0));
    MUST_BE_REFUSED(socket(AF_UNIX, SOCK_STREAM, 0));
    MUST_BE_REFUSED(execl("/bin/false", "false", (char *)NULL));
    MUST_BE_REFUSED(syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0));
    /* Signal 0 and an empty read only ask whether they would be allowed. */
    MUST_BE_REFUSED(kill(parent, 0));
    MUST_BE_REFUSED(syscall(SYS_tgkill, parent, parent, 0));
    MUST_BE_REFUSED(syscall(SYS_process_vm_readv, parent, NULL, 0, NULL, 0, 0));
    MUST_BE_REFUSED(fcntl(pair[0], F_SETOWN, self));
    MUST_BE_REFUSED(ioctl(pair[0], FIOSETOWN, &self));
    MUST_BE_REFUSED(setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}));

    char byte;
    if (write(pair[0], "x", 1) != 1 || read(pair[1], &byte, 1) != 1)
        return "open descriptors do not work";
    if (ioctl(pair[0], _IO('d', 0)) != -1 || errno != ENOTTY)
        return "a GPU driver's ioctl does not reach the kernel";
    return NULL;
}

Test(confine, no_files_sockets_programs_or_signals)
{
    try_in_child(reach_out);
}

static void *open_when_told(void *barrier)
{
    pthread_barrier_wait(barrier);
    pthread_barrier_wait(barrier);
    return open("Makefile", O_RDONLY) < 0 && errno == EPERM ? NULL
                                                            : "an older thread opened a file";
}

static const char *open_from_an_older_thread(struct vx_ctx *ctx)
{
    pthread_barrier_t barrier;
    pthread_t thread;
    void *fault;
    pthread_barrier_init(&barrier, NULL, 2);
    pthread_create(&thread, NULL, open_when_told, &barrier);
    pthread_barrier_wait(&barrier);
    if (!vx_confine(ctx, 0))
        return ctx->error.detail;
    pthread_barrier_wait(&barrier);
    pthread_join(thread, &fault);
    return fault;
}

Test(confine, every_thread)
{
    try_in_child(open_from_an_older_thread);
}

static bool can_map(uint64_t mebibytes, int sharing)
{
    return mmap(NULL, mebibytes * VX_MIB, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0) !=
           MAP_FAILED;
}

static const char *outgrow_memory(struct vx_ctx *ctx)
{
    if (!vx_confine(ctx, 0))
        return ctx->error.detail;
    if (can_map(1536, MAP_PRIVATE) || can_map(1536, MAP_SHARED))
        return "memory past the limit was granted";
    return can_map(200, MAP_PRIVATE) ? NULL : "memory within the limit was refused";
}

Test(confine, memory)
{
    try_in_child(outgrow_memory);
}

static const char *confine_without_seccomp(struct vx_ctx *ctx)
{
    scmp_filter_ctx host = seccomp_init(SCMP_ACT_ALLOW);
    if (seccomp_rule_add(host, SCMP_ACT_ERRNO(EPERM), SCMP_SYS(seccomp), 0) || seccomp_load(host))
        return "cannot set the trial up";
    if (vx_confine(ctx, 0))
        return "it claims to be confined";
    return strstr(ctx->error.detail, "--confine=false") ? NULL : ctx->error.detail;
}

Test(confine, a_host_that_forbids_it_is_reported)
{
    try_in_child(confine_without_seccomp);
}
