/* What `vertexd` can be asked to do. Each returns the exit status. */
#pragma once

#include "server/settings/settings.h"

/* Serves until SIGTERM or SIGINT. */
int vx_command_serve(const struct vx_settings *settings);

/* Asks the daemon at --listen whether it is ready. */
int vx_command_health(const struct vx_settings *settings);

/* Says which EGL devices work and whether workers can be confined. */
int vx_command_doctor(const struct vx_settings *settings);
