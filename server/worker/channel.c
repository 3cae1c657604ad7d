#include "server/worker/channel.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

static size_t moved(ssize_t result)
{
    if (result < 0 && errno == EINTR)
        return 0;
    if (result <= 0)
        _exit(0);
    return (size_t)result;
}

int vx_channel_receive(void *message, size_t size)
{
    int descriptor = -1;
    for (size_t done = 0; done < size;) {
        _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof descriptor)] = {0};
        struct iovec rest = {(char *)message + done, size - done};
        struct msghdr header = {.msg_iov = &rest,
                                .msg_iovlen = 1,
                                .msg_control = control,
                                .msg_controllen = sizeof control};
        done += moved(recvmsg(VX_CHANNEL, &header, 0));
        const struct cmsghdr *rights = CMSG_FIRSTHDR(&header);
        if (rights && rights->cmsg_type == SCM_RIGHTS)
            memcpy(&descriptor, CMSG_DATA(rights), sizeof descriptor);
    }
    return descriptor;
}

void vx_channel_send(const struct vx_report *report, const void *payload)
{
    struct iovec parts[] = {{(void *)report, sizeof *report}, {(void *)payload, report->size}};
    while (parts[0].iov_len || parts[1].iov_len) {
        struct msghdr header = {.msg_iov = parts, .msg_iovlen = VX_COUNT(parts)};
        size_t sent = moved(sendmsg(VX_CHANNEL, &header, MSG_NOSIGNAL));
        for (struct iovec *part = parts; sent && part < parts + VX_COUNT(parts); part++) {
            size_t taken = VX_MIN(sent, part->iov_len);
            *part = (struct iovec){(char *)part->iov_base + taken, part->iov_len - taken};
            sent -= taken;
        }
    }
}

bool vx_channel_wait(int timeout_ms)
{
    struct pollfd channel = {.fd = VX_CHANNEL, .events = POLLIN};
    return poll(&channel, 1, timeout_ms) > 0;
}
