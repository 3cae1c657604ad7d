/* The worker's end of the socket to the front. Calls block, and end the process if the front has
 * gone. */
#pragma once

#include "server/worker/protocol.h"

/* Fills `message`. Returns the descriptor that came with it, or -1. */
int vx_channel_receive(void *message, size_t size);

/* `payload` holds the report's `size` bytes. */
void vx_channel_send(const struct vx_report *report, const void *payload);

/* Whether a message came within the time; -1 waits for ever. */
bool vx_channel_wait(int timeout_ms);
