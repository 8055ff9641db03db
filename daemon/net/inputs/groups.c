#include "daemon/net/inputs/groups.h"

#include <errno.h>
#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

enum {
	MAX_SYNC_UNIVERSES = 8,
	MAX_SOCKETS = 256,
	SETTLE_MS = 100, /* lets a burst of changes cause only one refresh */
	RETRY_MS = 5000,
};

#define GROUP_OF_UNIVERSE_0 0xEFFF0000U /* 239.255.0.0 */

/* Sockets that exist only to hold memberships. Linux allows 20 for each socket. */
struct memberships {
	int sockets[MAX_SOCKETS];
	size_t count;
};

struct groups {
	unsigned first_universe;
	size_t count;
	uint16_t sync_universes[MAX_SYNC_UNIVERSES]; /* 0 where there is none */
	size_t next_sync;

	struct memberships held;
	bool failing;
	uv_timer_t timer;
	int netlink; /* reports address changes; -1 if it could not be opened */
	uv_poll_t poll;
};

static void leave_all(struct memberships *memberships)
{
	while (memberships->count > 0)
		close(memberships->sockets[--memberships->count]);
}

static bool join_on_last_socket(const struct memberships *memberships,
				const struct ip_mreqn *request)
{
	return setsockopt(memberships->sockets[memberships->count - 1], IPPROTO_IP,
			  IP_ADD_MEMBERSHIP, request, sizeof(*request)) == 0 ||
	       errno == EADDRINUSE;
}

/* This and the next two functions return 0 or an errno. */
static int join(struct memberships *memberships, unsigned interface, unsigned universe)
{
	struct ip_mreqn request = { .imr_multiaddr = { htonl(GROUP_OF_UNIVERSE_0 | universe) },
				    .imr_ifindex = (int)interface };

	if (memberships->count > 0 && join_on_last_socket(memberships, &request))
		return 0;
	if (memberships->count > 0 && (errno != ENOBUFS || memberships->count == MAX_SOCKETS))
		return errno;

	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return errno;
	memberships->sockets[memberships->count++] = fd;
	return join_on_last_socket(memberships, &request) ? 0 : errno;
}

static int join_on(const struct groups *groups, struct memberships *memberships, unsigned interface)
{
	int error = 0;

	for (unsigned i = 0; i < groups->count && !error; i++)
		error = join(memberships, interface, groups->first_universe + i);
	for (size_t i = 0; i < MAX_SYNC_UNIVERSES && groups->sync_universes[i] && !error; i++)
		error = join(memberships, interface, groups->sync_universes[i]);
	return error;
}

/* Joins the groups afresh before leaving the old memberships, so that no packet is missed. */
static int join_everywhere(struct groups *groups)
{
	struct memberships fresh = { 0 };
	struct ifaddrs *all;
	int error = 0;

	if (getifaddrs(&all) != 0)
		return errno;
	for (const struct ifaddrs *one = all; one; one = one->ifa_next) {
		if (!one->ifa_addr || one->ifa_addr->sa_family != AF_INET ||
		    !(one->ifa_flags & (IFF_MULTICAST | IFF_LOOPBACK)))
			continue;

		int failure = join_on(groups, &fresh, if_nametoindex(one->ifa_name));

		error = error ? error : failure;
	}
	freeifaddrs(all);
	leave_all(&groups->held);
	groups->held = fresh;
	return error;
}

static void refresh(uv_timer_t *timer)
{
	struct groups *groups = timer->data;
	int error = join_everywhere(groups);

	if (error && !groups->failing)
		log_warning("sacn: cannot join every multicast group, and will keep trying: %s",
			    strerror(error));
	groups->failing = error;
	if (error || groups->netlink < 0)
		uv_timer_start(timer, refresh, RETRY_MS, 0);
}

static void refresh_soon(struct groups *groups)
{
	if (!uv_is_active((uv_handle_t *)&groups->timer) ||
	    uv_timer_get_due_in(&groups->timer) > SETTLE_MS)
		uv_timer_start(&groups->timer, refresh, SETTLE_MS, 0);
}

static void on_address_change(uv_poll_t *poll, int status, int events)
{
	struct groups *groups = poll->data;
	char unread;

	recv(groups->netlink, &unread, sizeof(unread), 0);
	refresh_soon(groups);
	/* libuv stops watching when the queue has overflowed. */
	if (status < 0)
		uv_poll_start(poll, UV_READABLE, on_address_change);
}

static void follow_addresses(struct groups *groups, uv_loop_t *loop)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = RTMGRP_IPV4_IFADDR };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);

	groups->netlink = -1;
	if (fd < 0)
		return;
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)) != 0 ||
	    uv_poll_init(loop, &groups->poll, fd) != 0) {
		close(fd);
		return;
	}
	groups->netlink = fd;
	groups->poll.data = groups;
	uv_poll_start(&groups->poll, UV_READABLE, on_address_change);
}

struct groups *groups_open(uv_loop_t *loop, unsigned first_universe, size_t count)
{
	struct groups *groups = memory_new(1, sizeof(*groups));

	groups->first_universe = first_universe;
	groups->count = count;
	uv_timer_init(loop, &groups->timer);
	groups->timer.data = groups;
	follow_addresses(groups, loop);
	refresh(&groups->timer);
	return groups;
}

void groups_add(struct groups *groups, uint16_t universe)
{
	for (size_t i = 0; i < MAX_SYNC_UNIVERSES; i++) {
		if (groups->sync_universes[i] == universe)
			return;
	}
	groups->sync_universes[groups->next_sync] = universe;
	groups->next_sync = (groups->next_sync + 1) % MAX_SYNC_UNIVERSES;
	refresh_soon(groups);
}

static void on_timer_closed(uv_handle_t *timer)
{
	free(timer->data);
}

static void close_timer(uv_handle_t *handle)
{
	struct groups *groups = handle->data;

	uv_close((uv_handle_t *)&groups->timer, on_timer_closed);
}

void groups_close(struct groups *groups)
{
	if (!groups)
		return;
	leave_all(&groups->held);
	uv_timer_stop(&groups->timer);
	if (groups->netlink < 0) {
		close_timer((uv_handle_t *)&groups->timer);
		return;
	}
	uv_close((uv_handle_t *)&groups->poll, close_timer);
	close(groups->netlink);
}
