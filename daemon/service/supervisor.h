/* What systemd is told: readiness, the status line and the watchdog. Without it, nothing runs. */
#pragma once

#include "daemon/show/sign/sign.h"

struct supervisor;

/* Says that the daemon is ready. @listen must outlive the result, and may change at a reload. */
struct supervisor *supervisor_open(struct sign *sign, const struct endpoint *listen);
/* Puts the reason in the status line, until the next reload. Takes NULL. */
void supervisor_note_refusal(struct supervisor *supervisor, const struct problem *problem);
/* Says that it is stopping. The loop must run once more. Takes NULL. */
void supervisor_close(struct supervisor *supervisor);
