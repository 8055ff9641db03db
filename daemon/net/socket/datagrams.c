#include "daemon/net/socket/datagrams.h"

#include <string.h>

#include "daemon/base/memory.h"

enum {
	READS_A_TURN = 64,     /* so that a flood holds up nothing else */
	QUEUE_BYTES = 1 << 20, /* for the burst of a large frame; the kernel may grant less */
	CONTROL_BYTES = 128,   /* for an address and a time, which 32-bit systems may give twice */
};

struct datagrams {
	uv_poll_t poll;
	struct port port;
	datagram_fn *received;
	void *context;
	struct endpoint source; /* of the datagram in hand */
	uint8_t bytes[UINT16_MAX];
};

/* A reply that does not fit the queue is lost, as any datagram may be. */
static void reply(void *context, const uint8_t *bytes, size_t length)
{
	const struct datagrams *datagrams = context;

	sendto(datagrams->port.socket, bytes, length, 0,
	       (const struct sockaddr *)&datagrams->source.address, datagrams->source.length);
}

/* Copies what the kernel says of a datagram under that name. If it says nothing, @value stays. */
static void read_control(struct msghdr *message, int level, int type, void *value, size_t size)
{
	for (struct cmsghdr *control = CMSG_FIRSTHDR(message); control;
	     control = CMSG_NXTHDR(message, control)) {
		if (control->cmsg_level == level && control->cmsg_type == type)
			memcpy(value, CMSG_DATA(control), size);
	}
}

static void describe_arrival(struct msghdr *message, struct peer *peer)
{
	struct in_pktinfo info = { 0 };
	struct timeval time = { 0 };

	read_control(message, IPPROTO_IP, IP_PKTINFO, &info, sizeof(info));
	read_control(message, SOL_SOCKET, SCM_TIMESTAMP, &time, sizeof(time));
	/* For a broadcast, this is the address of the interface that it came by. */
	peer->reached = info.ipi_spec_dst;
	peer->arrived_ms = (uint64_t)time.tv_sec * 1000 + (uint64_t)time.tv_usec / 1000;
}

static bool receive_one(struct datagrams *datagrams)
{
	_Alignas(struct cmsghdr) char control[CONTROL_BYTES];
	struct msghdr message = {
		.msg_name = &datagrams->source.address,
		.msg_namelen = sizeof(datagrams->source.address),
		.msg_iov = &(struct iovec){ datagrams->bytes, sizeof(datagrams->bytes) },
		.msg_iovlen = 1,
		.msg_control = control,
		.msg_controllen = sizeof(control),
	};
	ssize_t length = recvmsg(datagrams->port.socket, &message, 0);

	if (length < 0)
		return false;
	datagrams->source.length = message.msg_namelen;

	struct peer peer = peer_of(&datagrams->source);

	describe_arrival(&message, &peer);
	datagrams->received(datagrams->context, datagrams->bytes, (size_t)length, &peer,
			    (struct replier){ reply, datagrams });
	return true;
}

void datagrams_read(struct datagrams *datagrams)
{
	for (int i = 0; datagrams && i < READS_A_TURN && receive_one(datagrams); i++)
		continue;
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
	datagrams_read(poll->data);
	/* libuv stops watching a socket that had an error, which reading has cleared. */
	if (status < 0)
		uv_poll_start(poll, UV_READABLE, on_readable);
}

static void set_options(int socket)
{
	setsockopt(socket, SOL_SOCKET, SO_RCVBUF, &(int){ QUEUE_BYTES }, sizeof(int));
	setsockopt(socket, IPPROTO_IP, IP_PKTINFO, &(int){ 1 }, sizeof(int));
	setsockopt(socket, SOL_SOCKET, SO_TIMESTAMP, &(int){ 1 }, sizeof(int));
	/* Other sockets join the multicast groups. Only an IPv4 socket hears those by default. */
	setsockopt(socket, IPPROTO_IP, IP_MULTICAST_ALL, &(int){ 1 }, sizeof(int));
}

struct datagrams *datagrams_open(uv_loop_t *loop, struct ports *ports, struct endpoint *endpoint,
				 const char *shared_for, datagram_fn *received, void *context,
				 struct problem *problem)
{
	struct datagrams *datagrams = memory_new(1, sizeof(*datagrams));

	if (!port_open(&datagrams->port, ports, SOCK_DGRAM, endpoint, shared_for, problem) ||
	    !port_poll(&datagrams->port, loop, &datagrams->poll, problem)) {
		free(datagrams);
		return NULL;
	}
	set_options(datagrams->port.socket);
	datagrams->received = received;
	datagrams->context = context;
	datagrams->poll.data = datagrams;
	return datagrams;
}

void datagrams_start(struct datagrams *datagrams)
{
	if (datagrams)
		uv_poll_start(&datagrams->poll, UV_READABLE, on_readable);
}

static void on_closed(uv_handle_t *poll)
{
	free(poll->data);
}

void datagrams_close(struct datagrams *datagrams)
{
	if (!datagrams)
		return;
	uv_close((uv_handle_t *)&datagrams->poll, on_closed);
	port_close(&datagrams->port);
}
