/* One running input: a receiver between its ports and the sign's layers. */
#pragma once

#include "daemon/net/inputs/input_config.h"
#include "daemon/net/socket/port.h"
#include "daemon/show/sign/sign.h"

struct input;

/* Copies @config. NULL on a problem. */
struct input *input_open(struct sign *sign, struct ports *ports, const struct input_config *config,
			 struct problem *problem);
/* As roster_succeed(), for a reload. @old is closed next. */
void input_succeed(struct input *input, const struct input *old);
/* Takes packets from now on, and logs where. */
void input_start(struct input *input);
/* Its ports and layers go at once, its memory as the loop runs on. */
void input_close(struct input *input);
json_t *input_describe(const struct input *input);
