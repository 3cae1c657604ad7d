/* TCP addresses as --listen spells them: HOST:PORT, [IPV6]:PORT, or :PORT for every address. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>

enum { VX_ADDRESS_SIZE = INET6_ADDRSTRLEN + sizeof "[]:65535" };

bool vx_address_is_valid(const char *address);

/* Each returns a socket, or -1 and a static `reason`. */
int vx_address_listen(const char *address, const char **reason);

/* Reaches a wildcard address over loopback. Connecting, reading and writing time out. */
int vx_address_connect(const char *address, int timeout_s, const char **reason);

/* `address` is of an IPv4 or IPv6 socket. */
void vx_address_format(const struct sockaddr *address, char out[VX_ADDRESS_SIZE]);
