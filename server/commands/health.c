#include "server/commands/commands.h"

#include "server/base/address.h"

#include <errno.h>
#include <unistd.h>

/* NULL if the daemon is ready, else why not. */
static const char *ask(int connection)
{
    static const char request[] = "GET /readyz HTTP/1.0\r\n\r\n";
    char reply[1024] = "";
    if (send(connection, request, sizeof request - 1, MSG_NOSIGNAL) < 0 ||
        recv(connection, reply, sizeof reply - 1, MSG_WAITALL) < 0)
        return errno == EAGAIN ? "it does not answer" : strerror(errno);
    const char *status = reply + sizeof "HTTP/1.1";
    if (strncmp(status, "200", 3) == 0)
        return NULL;
    return strncmp(status, "503", 3) == 0 ? "it is draining, or no worker is up"
                                          : "something else answers there";
}

int vx_command_health(const struct vx_settings *settings)
{
    const char *reason;
    int connection = vx_address_connect(settings->listen, 3, &reason);
    if (connection >= 0) {
        reason = ask(connection);
        close(connection);
    }
    if (reason) {
        fprintf(stderr, "vertexd at %s is not ready: %s\n", settings->listen, reason);
        return 1;
    }
    printf("vertexd at %s is ready\n", settings->listen);
    return 0;
}
