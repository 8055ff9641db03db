/* Open Pixel Control over TCP: cuts each connection's bytes into messages for a receiver. */
#pragma once

#include "daemon/net/inputs/receiver.h"
#include "daemon/net/socket/port.h"

struct opc_server;

/*
 * Listens as @config says, and writes to it the port that it got. @fed is called whenever
 * @receiver has been given something. NULL on a problem.
 */
struct opc_server *opc_server_open(uv_loop_t *loop, struct ports *ports,
				   struct input_config *config, struct receiver *receiver,
				   void (*fed)(void *context), void *context,
				   struct problem *problem);
/* As listener_start(). Takes NULL. */
void opc_server_start(struct opc_server *server);
/* The port is free at once, the memory as the loop runs on. Takes NULL. */
void opc_server_close(struct opc_server *server);
