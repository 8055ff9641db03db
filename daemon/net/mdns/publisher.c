#include "daemon/net/mdns/publisher.h"

#include <avahi-client/publish.h>
#include <avahi-common/alternative.h>
#include <avahi-common/domain.h>
#include <avahi-common/error.h>
#include <avahi-common/malloc.h>
#include <avahi-common/simple-watch.h>
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

enum {
	/* Connecting fails if Avahi stops at that moment. A retry then waits for it to return. */
	CONNECT_TRIES = 3,
};

static const char *const service_types[] = { "_http._tcp", "_ledmatrixd._tcp" };

struct publisher {
	char name[AVAHI_LABEL_MAX];
	AvahiIfIndex interface;
	AvahiProtocol protocol;
	uint16_t port;
	AvahiStringList *txt;

	int stop_fd;
	bool stopping, disconnected;
	AvahiEntryGroup *group; /* owned by the Avahi client */
};

static void set_name(struct publisher *publisher, const char *name)
{
	size_t length = string_valid_length(name, strnlen(name, sizeof(publisher->name) - 1));

	memcpy(publisher->name, name, length);
	publisher->name[length] = '\0';
	string_make_printable(publisher->name);
}

static void take_next_name(struct publisher *publisher)
{
	char *name = memory_require(avahi_alternative_service_name(publisher->name));

	log_info("mDNS: the name \"%s\" is taken; trying \"%s\"", publisher->name, name);
	set_name(publisher, name);
	avahi_free(name);
}

static int add_services(struct publisher *publisher)
{
	int error = avahi_entry_group_reset(publisher->group);

	for (size_t i = 0; i < ARRAY_LENGTH(service_types) && !error; i++)
		error = avahi_entry_group_add_service_strlst(
			publisher->group, publisher->interface, publisher->protocol, 0,
			publisher->name, service_types[i], NULL, NULL, publisher->port,
			publisher->txt);
	return error ? error : avahi_entry_group_commit(publisher->group);
}

static void report_failure(const struct publisher *publisher, int error)
{
	log_warning("mDNS: Avahi does not announce \"%s\": %s", publisher->name,
		    avahi_strerror(error));
}

static void publish(struct publisher *publisher)
{
	int error;

	/* A local name clash is refused at once. One on the network comes later as an event. */
	while ((error = add_services(publisher)) == AVAHI_ERR_COLLISION)
		take_next_name(publisher);
	if (error)
		report_failure(publisher, error);
}

static void on_group_state(AvahiEntryGroup *group, AvahiEntryGroupState state, void *context)
{
	if (state == AVAHI_ENTRY_GROUP_COLLISION) {
		take_next_name(context);
		publish(context);
	} else if (state == AVAHI_ENTRY_GROUP_FAILURE) {
		report_failure(context, avahi_client_errno(avahi_entry_group_get_client(group)));
	}
}

static void on_client_state(AvahiClient *client, AvahiClientState state, void *context)
{
	struct publisher *publisher = context;

	if (state == AVAHI_CLIENT_FAILURE) {
		publisher->disconnected = true;
	} else if (state == AVAHI_CLIENT_S_RUNNING) {
		if (!publisher->group)
			publisher->group = avahi_entry_group_new(client, on_group_state, publisher);
		if (publisher->group)
			publish(publisher);
		else
			report_failure(publisher, avahi_client_errno(client));
	} else if (publisher->group) {
		/* The host's name, to which the services point, is changing. */
		avahi_entry_group_reset(publisher->group);
	}
}

static void on_stop(AvahiWatch *watch, int fd, AvahiWatchEvent event, void *context)
{
	((struct publisher *)context)->stopping = true;
}

/* Runs one Avahi client until Avahi stops or we are told to. False if it could not connect. */
static bool converse(struct publisher *publisher)
{
	AvahiSimplePoll *loop = memory_require(avahi_simple_poll_new());
	const AvahiPoll *poll = avahi_simple_poll_get(loop);

	publisher->group = NULL;
	publisher->disconnected = false;
	poll->watch_new(poll, publisher->stop_fd, AVAHI_WATCH_IN | AVAHI_WATCH_HUP, on_stop,
			publisher);

	AvahiClient *client =
		avahi_client_new(poll, AVAHI_CLIENT_NO_FAIL, on_client_state, publisher, NULL);
	bool working = client;

	while (working && !publisher->stopping && !publisher->disconnected)
		working = avahi_simple_poll_iterate(loop, -1) == 0 || errno == EINTR;
	if (client)
		avahi_client_free(client);
	avahi_simple_poll_free(loop);
	return working;
}

void publisher_run(struct publisher *publisher)
{
	for (int failures = 0; failures < CONNECT_TRIES && !publisher->stopping;)
		failures = converse(publisher) ? 0 : failures + 1;
}

union address {
	struct sockaddr_storage any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

static bool has_address(const struct ifaddrs *entry, const union address *wanted)
{
	const union address *own = (const void *)entry->ifa_addr;

	if (!own || entry->ifa_addr->sa_family != wanted->any.ss_family)
		return false;
	if (wanted->any.ss_family == AF_INET)
		return own->v4.sin_addr.s_addr == wanted->v4.sin_addr.s_addr;
	return IN6_ARE_ADDR_EQUAL(&own->v6.sin6_addr, &wanted->v6.sin6_addr);
}

/* The interface that has @address, or all interfaces if none has. */
static AvahiIfIndex find_interface(const union address *address)
{
	struct ifaddrs *all;
	unsigned index = 0;

	if (getifaddrs(&all) != 0)
		return AVAHI_IF_UNSPEC;
	for (const struct ifaddrs *entry = all; entry && !index; entry = entry->ifa_next) {
		if (has_address(entry, address))
			index = if_nametoindex(entry->ifa_name);
	}
	freeifaddrs(all);
	return index ? (AvahiIfIndex)index : AVAHI_IF_UNSPEC;
}

/* The sign is announced only where it can be reached. */
static void set_place(struct publisher *publisher, const struct endpoint *listen)
{
	const union address address = { .any = listen->address };

	publisher->interface = find_interface(&address);
	if (address.any.ss_family == AF_INET) {
		publisher->protocol = AVAHI_PROTO_INET;
		publisher->port = ntohs(address.v4.sin_port);
	} else {
		publisher->protocol = IN6_IS_ADDR_UNSPECIFIED(&address.v6.sin6_addr)
					      ? AVAHI_PROTO_UNSPEC
					      : AVAHI_PROTO_INET6;
		publisher->port = ntohs(address.v6.sin6_port);
	}
}

struct publisher *publisher_new(const struct config *config, const struct endpoint *listen,
				bool needs_token, int stop_fd)
{
	struct publisher *publisher = memory_new(1, sizeof(*publisher));
	char *size = memory_format("size=%dx%d", config->width, config->height);

	set_name(publisher, config->name);
	set_place(publisher, listen);
	publisher->txt = avahi_string_list_new("version=" LEDMATRIX_VERSION, "path=/", size,
					       needs_token ? "auth=token" : "auth=none", NULL);
	publisher->stop_fd = stop_fd;
	free(size);
	return publisher;
}

void publisher_free(struct publisher *publisher)
{
	if (!publisher)
		return;
	avahi_string_list_free(publisher->txt);
	close(publisher->stop_fd);
	free(publisher);
}
