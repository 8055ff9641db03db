/*
 * Keeps the machine in the multicast groups of sACN universes, on every IPv4 interface, including
 * those that appear later. Linux then delivers the packets to any socket that is bound to the port
 * on the wildcard address.
 */
#pragma once

#include <uv.h>

struct groups;

struct groups *groups_open(uv_loop_t *loop, unsigned first_universe, size_t count);
/* Adds a sync universe. Only the latest few are kept. */
void groups_add(struct groups *groups, uint16_t universe);
/* Leaves the groups at once. The memory is freed when the loop next runs. Takes NULL. */
void groups_close(struct groups *groups);
