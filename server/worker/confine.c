#include "server/worker/confine.h"

#include "server/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <seccomp.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
#define SANITIZED true
#else
#define SANITIZED false
#endif

/* clang-format off */
static const int allowed_calls[] = {
    /* descriptors that are already open */
    SCMP_SYS(read), SCMP_SYS(readv), SCMP_SYS(pread64), SCMP_SYS(write), SCMP_SYS(writev),
    SCMP_SYS(lseek), SCMP_SYS(fstat), SCMP_SYS(close), SCMP_SYS(dup), SCMP_SYS(recvmsg),
    SCMP_SYS(sendmsg), SCMP_SYS(poll), SCMP_SYS(ppoll),
    /* memory; mprotect is for the shader compiler's code */
    SCMP_SYS(brk), SCMP_SYS(mmap), SCMP_SYS(mremap), SCMP_SYS(munmap), SCMP_SYS(mprotect),
    SCMP_SYS(madvise),
    /* threads that exist, and time */
    SCMP_SYS(futex), SCMP_SYS(sched_yield), SCMP_SYS(sched_getaffinity), SCMP_SYS(getcpu),
    SCMP_SYS(rseq), SCMP_SYS(set_robust_list), SCMP_SYS(nanosleep), SCMP_SYS(clock_nanosleep),
    SCMP_SYS(clock_gettime), SCMP_SYS(clock_getres), SCMP_SYS(gettimeofday), SCMP_SYS(time),
    /* itself */
    SCMP_SYS(getpid), SCMP_SYS(gettid), SCMP_SYS(getuid), SCMP_SYS(geteuid), SCMP_SYS(getgid),
    SCMP_SYS(getegid), SCMP_SYS(getrusage), SCMP_SYS(getrandom), SCMP_SYS(sysinfo),
    SCMP_SYS(rt_sigaction), SCMP_SYS(rt_sigprocmask), SCMP_SYS(rt_sigreturn),
    SCMP_SYS(sigaltstack), SCMP_SYS(restart_syscall), SCMP_SYS(exit), SCMP_SYS(exit_group),
};
/* clang-format on */

/* Only a GPU driver's families (DRM, NVIDIA and its modeset, dma-buf, sync files), since a
 * socket's ioctls can have signals sent to other processes. */
static const char ioctl_types[] = "dFmb>";

static const int fcntl_commands[] = {F_GETFD, F_SETFD, F_GETFL, F_DUPFD_CLOEXEC};

/* Each returns 0 or a negative errno, as libseccomp does. */
static int allow_if(scmp_filter_ctx filter, int call, struct scmp_arg_cmp condition)
{
    return seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, call, 1, &condition);
}

static int add_rules(scmp_filter_ctx filter)
{
    int result = seccomp_attr_set(filter, SCMP_FLTATR_CTL_TSYNC, 1);
    for (size_t i = 0; !result && i < VX_COUNT(allowed_calls); i++)
        result = seccomp_rule_add(filter, SCMP_ACT_ALLOW, allowed_calls[i], 0);
    for (const char *type = ioctl_types; !result && *type; type++)
        result = allow_if(filter, SCMP_SYS(ioctl), SCMP_A1(SCMP_CMP_MASKED_EQ, 0xff00, *type << 8));
    for (size_t i = 0; !result && i < VX_COUNT(fcntl_commands); i++)
        result = allow_if(filter, SCMP_SYS(fcntl), SCMP_A1(SCMP_CMP_EQ, fcntl_commands[i], 0));
    if (!result) /* for abort */
        result = allow_if(filter, SCMP_SYS(tgkill), SCMP_A0(SCMP_CMP_EQ, getpid(), 0));
    if (!result && SANITIZED) /* the sanitizers test addresses by writing them to a pipe */
        result = seccomp_rule_add(filter, SCMP_ACT_ALLOW, SCMP_SYS(pipe2), 0);
    return result;
}

/* Loading also sets no-new-privs. */
static int load_filter(void)
{
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
    if (!filter)
        return -ENOMEM;
    int result = add_rules(filter);
    if (!result)
        result = seccomp_load(filter);
    seccomp_release(filter);
    return result;
}

static bool lower_limit(int resource, uint64_t amount)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0)
        return false;
    limit.rlim_cur = limit.rlim_max = VX_MIN(limit.rlim_cur, amount);
    return setrlimit(resource, &limit) == 0;
}

/* Counted from what is mapped now, because drivers and sanitizers reserve vast ranges that they
 * never fill. The address sanitizer also holds freed blocks back, and dies if it is refused. */
static bool limit_memory(uint64_t private_bytes, uint64_t shared_bytes)
{
    int descriptor = vx_memory_open();
    if (descriptor < 0)
        return false;
    struct vx_memory now = vx_memory_read(descriptor);
    close(descriptor);
    if (SANITIZED)
        private_bytes += 1024 * VX_MIB;
    return now.mapped && lower_limit(RLIMIT_DATA, now.data + private_bytes) &&
           lower_limit(RLIMIT_AS, now.mapped + private_bytes + shared_bytes);
}

static bool refuse(struct vx_ctx *ctx, const char *what, int cause)
{
    return vx_fail(ctx, VX_E_INTERNAL,
                   "cannot %s (%s); allow that, or start with --confine=false if every client is "
                   "trusted",
                   what, strerror(cause));
}

bool vx_confine(struct vx_ctx *ctx, uint64_t shared_bytes)
{
    if (!limit_memory(vx_limit_amount(ctx->limits, VX_LIMIT_MEMORY_MB), shared_bytes))
        return refuse(ctx, "limit a worker's memory", errno);
    if (!lower_limit(RLIMIT_CORE, 0) || prctl(PR_SET_DUMPABLE, 0) != 0)
        return refuse(ctx, "turn a worker's core dumps off", errno);
    int result = load_filter();
    return result == 0 || refuse(ctx, "put a worker under seccomp", -result);
}
