/* The lighting inputs that the configuration switches on. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/net/socket/port.h"
#include "daemon/show/sign/sign.h"

struct inputs;

bool inputs_check(const struct config *config, struct problem *problem);
/*
 * Sets *@inputs, to NULL if there are none or a port cannot be had. They listen on the host of
 * @api_endpoint unless told, and keep no pointer into @config.
 */
bool inputs_open(struct inputs **inputs, struct sign *sign, struct ports *ports,
		 const struct config *config, const struct endpoint *api_endpoint,
		 struct problem *problem);
/* Takes over the pictures that `hold` keeps from @old, which is closed next. Both may be NULL. */
void inputs_succeed(struct inputs *inputs, const struct inputs *old);
/* Until now they have only held their ports. Takes NULL. */
void inputs_start(struct inputs *inputs);
/* Ports and layers go at once, the memory as the loop runs on. Takes NULL. */
void inputs_close(struct inputs *inputs);
