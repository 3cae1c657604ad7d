#include "server/base/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct endpoint {
    char host[256]; /* empty for every address */
    const char *port;
};

static bool split(const char *address, struct endpoint *out)
{
    const char *colon = strrchr(address, ':');
    if (!colon)
        return false;
    out->port = colon + 1;
    size_t digits = strspn(out->port, "0123456789");
    if (!digits || out->port[digits] || strtoul(out->port, NULL, 10) > 65535)
        return false;
    size_t length = (size_t)(colon - address);
    if (length > 2 && address[0] == '[' && colon[-1] == ']') {
        address++;
        length -= 2;
    } else if (memchr(address, ':', length)) {
        return false;
    }
    snprintf(out->host, sizeof out->host, "%.*s", (int)length, address);
    return length < sizeof out->host;
}

bool vx_address_is_valid(const char *address)
{
    struct endpoint endpoint;
    return split(address, &endpoint);
}

static bool bind_and_listen(int descriptor, const struct addrinfo *at)
{
    const int on = 1, off = 0;
    setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on); /* connections inherit it */
    if (at->ai_family == AF_INET6)
        setsockopt(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
    return bind(descriptor, at->ai_addr, at->ai_addrlen) == 0 && listen(descriptor, SOMAXCONN) == 0;
}

static bool connect_within(int descriptor, const struct addrinfo *at, int timeout_s)
{
    const struct timeval timeout = {.tv_sec = timeout_s};
    setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
    setsockopt(descriptor, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    return connect(descriptor, at->ai_addr, at->ai_addrlen) == 0;
}

/* The first of the host's addresses that works: connected if there is a timeout, else listening. */
static int open_socket(const char *host, const char *port, int timeout_s, const char **reason)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found;
    int failure = getaddrinfo(host, port, &hints, &found);
    if (failure) {
        *reason = gai_strerror(failure);
        return -1;
    }
    int descriptor = -1;
    for (const struct addrinfo *at = found; at && descriptor < 0; at = at->ai_next) {
        int type = SOCK_STREAM | SOCK_CLOEXEC | (timeout_s ? 0 : SOCK_NONBLOCK);
        descriptor = socket(at->ai_family, type, 0);
        if (descriptor >= 0 && (timeout_s ? connect_within(descriptor, at, timeout_s)
                                          : bind_and_listen(descriptor, at)))
            break;
        *reason = strerror(errno);
        if (descriptor >= 0)
            close(descriptor);
        descriptor = -1;
    }
    freeaddrinfo(found);
    return descriptor;
}

int vx_address_listen(const char *address, const char **reason)
{
    struct endpoint at;
    *reason = "not HOST:PORT";
    if (!split(address, &at))
        return -1;
    if (at.host[0])
        return open_socket(at.host, at.port, 0, reason);
    int descriptor = open_socket("::", at.port, 0, reason);
    return descriptor >= 0 ? descriptor : open_socket("0.0.0.0", at.port, 0, reason);
}

int vx_address_connect(const char *address, int timeout_s, const char **reason)
{
    struct endpoint at;
    *reason = "not HOST:PORT";
    if (!split(address, &at))
        return -1;
    /* A listener on "::" takes IPv4 too, which works where loopback has no IPv6 address. */
    bool wildcard = !at.host[0] || strcmp(at.host, "0.0.0.0") == 0 || strcmp(at.host, "::") == 0;
    return open_socket(wildcard ? "127.0.0.1" : at.host, at.port, timeout_s, reason);
}

void vx_address_format(const struct sockaddr *address, char out[VX_ADDRESS_SIZE])
{
    char host[INET6_ADDRSTRLEN] = "";
    if (address->sa_family == AF_INET6) {
        const struct sockaddr_in6 *six = (const struct sockaddr_in6 *)address;
        inet_ntop(AF_INET6, &six->sin6_addr, host, sizeof host);
        snprintf(out, VX_ADDRESS_SIZE, "[%s]:%u", host, ntohs(six->sin6_port));
    } else {
        const struct sockaddr_in *four = (const struct sockaddr_in *)address;
        inet_ntop(AF_INET, &four->sin_addr, host, sizeof host);
        snprintf(out, VX_ADDRESS_SIZE, "%s:%u", host, ntohs(four->sin_port));
    }
}
