#include "tests/bench/timing/client.h"

#include <err.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>
#include <uv.h>

#include "daemon/base/memory.h"

enum {
	FINAL_TEXT = 0x81,
	FINAL_BINARY = 0x82,
	FINAL_PING = 0x89,
	MASKED = 0x80,
	MASK_BYTES = 4,
	LENGTH_IN_16_BITS = 126,
	LENGTH_IN_64_BITS = 127,
	PATIENCE_SECONDS = 10,
};

static struct sockaddr_in loopback(uint16_t port)
{
	return (struct sockaddr_in){ .sin_family = AF_INET,
				     .sin_port = htons(port),
				     .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
}

uint16_t free_port(void)
{
	struct sockaddr_in address = loopback(0);
	socklen_t length = sizeof(address);
	int fd = socket(AF_INET, SOCK_STREAM, 0);

	require(fd >= 0 && bind(fd, (struct sockaddr *)&address, length) == 0 &&
			getsockname(fd, (struct sockaddr *)&address, &length) == 0,
		"a free port");
	close(fd);
	return ntohs(address.sin_port);
}

static int connect_patiently(uint16_t port)
{
	const struct sockaddr_in address = loopback(port);
	uint64_t end_ns = uv_hrtime() + PATIENCE_SECONDS * SECOND_NS;

	for (;;) {
		int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);

		require(fd >= 0 && uv_hrtime() < end_ns, "a server that starts");
		if (connect(fd, (const struct sockaddr *)&address, sizeof(address)) == 0)
			return fd;
		close(fd);
		sleep_until(uv_hrtime() + MS_NS / 2);
	}
}

static void read_exactly(const struct client *client, void *bytes, size_t length)
{
	require(length == 0 || recv(client->socket, bytes, length, MSG_WAITALL) == (ssize_t)length,
		"an answer in time");
}

struct client client_open(uint16_t port, const char *query)
{
	struct client client = { .socket = connect_patiently(port) };
	const struct timeval patience = { .tv_sec = PATIENCE_SECONDS };
	char reply[1024] = "";

	setsockopt(client.socket, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	setsockopt(client.socket, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
	setsockopt(client.socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
	dprintf(client.socket,
		"GET /api/v1/ws?%s HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\n"
		"Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
		"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n",
		query);
	for (size_t i = 0; i + 1 < sizeof(reply) && !strstr(reply, "\r\n\r\n"); i++)
		read_exactly(&client, &reply[i], 1);
	require(strstr(reply, " 101 "), "its websocket accepted");
	return client;
}

void client_close(struct client *client)
{
	close(client->socket);
	free(client->message);
}

static void send_message(struct client *client, uint8_t kind, const void *bytes, size_t length)
{
	bool is_short = length < LENGTH_IN_16_BITS;
	uint8_t header[4 + MASK_BYTES] = { kind, MASKED | (is_short ? length : LENGTH_IN_16_BITS) };
	struct iovec pieces[] = { { header, (is_short ? 2 : 4) + MASK_BYTES },
				  { (void *)bytes, length } };

	require(length <= UINT16_MAX, "messages under 64 KiB");
	if (!is_short) {
		header[2] = (uint8_t)(length >> 8);
		header[3] = (uint8_t)length;
	}
	require(writev(client->socket, pieces, 2) == (ssize_t)(pieces[0].iov_len + length),
		"a server that reads");
}

void client_send(struct client *client, const uint8_t *bytes, size_t length)
{
	send_message(client, FINAL_BINARY, bytes, length);
}

void client_receive(struct client *client)
{
	uint8_t header[2], wide[8];

	do {
		read_exactly(client, header, sizeof(header));

		size_t extra = header[1] == LENGTH_IN_16_BITS ? 2 : 0;

		extra = header[1] == LENGTH_IN_64_BITS ? sizeof(wide) : extra;
		read_exactly(client, wide, extra);
		client->length = extra ? 0 : header[1];
		for (size_t i = 0; i < extra; i++)
			client->length = client->length << 8 | wide[i];
		client->message = memory_resize(client->message, client->length + 1, 1);
		read_exactly(client, client->message, client->length);
		client->message[client->length] = '\0';
	} while (header[0] == FINAL_PING);
}

void client_show(struct client *client, const uint8_t *bytes, size_t length)
{
	client_send(client, bytes, length);
	client_receive(client);
	require(strstr((const char *)client->message, "\"shown\""), "its frames shown");
}

void client_ask(struct client *client, const char *method, const char *path)
{
	char *call =
		memory_format("{\"id\": 1, \"method\": \"%s\", \"path\": \"%s\"}", method, path);

	send_message(client, FINAL_TEXT, call, strlen(call));
	free(call);
}

bool client_has_input(const struct client *client)
{
	return recv(client->socket, &(char){ 0 }, 1, MSG_PEEK | MSG_DONTWAIT) >= 0;
}

json_t *client_call(struct client *client, const char *method, const char *path)
{
	client_ask(client, method, path);
	client_receive(client);

	json_t *reply = json_loads((const char *)client->message, 0, NULL);
	json_t *body = json_incref(json_object_get(reply, "body"));

	require(json_integer_value(json_object_get(reply, "status")) == 200, "its calls answered");
	json_decref(reply);
	return body;
}

json_t *client_get(struct client *client, const char *path)
{
	return client_call(client, "GET", path);
}

/* In HTTP 1.0, the reply's body is simply all that follows its head. */
struct blob client_request(uint16_t port, const char *method, const char *path, struct blob body)
{
	int fd = connect_patiently(port);
	struct blob reply;
	FILE *stream = memory_require(open_memstream(&reply.bytes, &reply.length));
	char piece[1 << 16];

	dprintf(fd, "%s /api/v1%s HTTP/1.0\r\nHost: localhost\r\nContent-Length: %zu\r\n\r\n",
		method, path, body.length);
	require(body.length == 0 || write(fd, body.bytes, body.length) == (ssize_t)body.length,
		"a server that reads");
	for (ssize_t count; (count = read(fd, piece, sizeof(piece))) > 0;)
		fwrite(piece, 1, (size_t)count, stream);
	fclose(stream);
	close(fd);

	const char *gap = strstr(reply.bytes, "\r\n\r\n");

	if (!gap || reply.bytes[strlen("HTTP/1.1 ")] != '2')
		errx(2, "%s %s failed: %s", method, path, gap ? gap : "");
	reply.length -= (size_t)(gap + 4 - reply.bytes);
	memmove(reply.bytes, gap + 4, reply.length);
	return reply;
}
