/*
 * The command url, which prints the sign-in link. This machine's address comes from the kernel's
 * tables, so no packet is sent to find it.
 */
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <string.h>

#include "ctl/command.h"
#include "ctl/qr_code.h"
#include "daemon/base/memory.h"

#define STATE_LISTENING "0A"

enum {
	LINE_SIZE = 512,
	HOST_SIZE = INET6_ADDRSTRLEN + 2,
};

static bool is_zero(const char *digits)
{
	return !digits[strspn(digits, "0")];
}

/* @table is /proc/net/tcp or tcp6. */
static bool listens_everywhere(const char *table, unsigned port)
{
	FILE *file = fopen(table, "re");
	char line[LINE_SIZE], host[33], own_port[5], state[3];
	bool found = false;

	if (!file)
		return false;
	while (!found && fgets(line, sizeof(line), file))
		found = sscanf(line, "%*s %32[^:]:%4s %*s %2s", host, own_port, state) == 3 &&
			is_zero(host) && strtoul(own_port, NULL, 16) == port &&
			strcmp(state, STATE_LISTENING) == 0;
	fclose(file);
	return found;
}

static bool has_default_route(const char *interface)
{
	FILE *file = fopen("/proc/net/route", "re");
	char line[LINE_SIZE], name[IF_NAMESIZE], mask[9];
	bool found = false;

	if (!file)
		return false;
	while (!found && fgets(line, sizeof(line), file))
		found = sscanf(line, "%15s %*s %*s %*s %*s %*s %*s %8s", name, mask) == 2 &&
			is_zero(mask) && strcmp(name, interface) == 0;
	fclose(file);
	return found;
}

/*
 * Writes the address to @host as in a URL. Returns a rating: the higher, the likelier it is to be
 * this machine's address on the LAN, and 0 if it is of no use.
 */
static int rate_address(const struct ifaddrs *entry, bool takes_ipv6, char host[HOST_SIZE])
{
	const void *address = entry->ifa_addr;
	char text[INET6_ADDRSTRLEN];

	if (!address || !(entry->ifa_flags & IFF_RUNNING) || (entry->ifa_flags & IFF_LOOPBACK))
		return 0;
	if (entry->ifa_addr->sa_family == AF_INET) {
		inet_ntop(AF_INET, &((const struct sockaddr_in *)address)->sin_addr, host,
			  HOST_SIZE);
		return has_default_route(entry->ifa_name) ? 3 : 2;
	}
	if (entry->ifa_addr->sa_family != AF_INET6 || !takes_ipv6)
		return 0;

	const struct in6_addr *ipv6 = &((const struct sockaddr_in6 *)address)->sin6_addr;
	snprintf(host, HOST_SIZE, "[%s]", inet_ntop(AF_INET6, ipv6, text, sizeof(text)));
	return !IN6_IS_ADDR_LINKLOCAL(ipv6);
}

static bool find_own_address(bool takes_ipv6, char best[HOST_SIZE])
{
	struct ifaddrs *all;
	int best_rating = 0;

	if (getifaddrs(&all) != 0)
		return false;
	for (const struct ifaddrs *entry = all; entry; entry = entry->ifa_next) {
		char host[HOST_SIZE] = "";
		int rating = rate_address(entry, takes_ipv6, host);

		if (rating > best_rating) {
			best_rating = rating;
			memcpy(best, host, HOST_SIZE);
		}
	}
	freeifaddrs(all);
	return best_rating > 0;
}

/* The daemon's URL as other devices can reach it, or else NULL. The caller frees it. */
static char *url_for_others(const struct address *address)
{
	char host[HOST_SIZE];

	if (!address->loopback)
		return memory_copy_text(address->url);

	bool takes_ipv6 = listens_everywhere("/proc/net/tcp6", address->port);
	if (!takes_ipv6 && !listens_everywhere("/proc/net/tcp", address->port))
		log_info("This link is for this machine only. For other devices, set \"listen\" to "
			 "\"0.0.0.0:%u\".",
			 address->port);
	else if (!find_own_address(takes_ipv6, host))
		log_info("This link is for this machine only, since it is on no network.");
	else
		return memory_format("%s://%s:%u%s", address->scheme, host, address->port,
				     address->path);
	return NULL;
}

int command_url(struct command *command)
{
	const struct peer *peer = &command->remote.peer;
	char *url = url_for_others(&peer->address), *token = address_escape(peer->token);
	char *link = memory_format("%s/%s%s", url ? url : peer->address.url,
				   *token ? "#token=" : "", token);
	json_t *answer = json_pack("{so}", "url", json_text_or_null(link));

	if (command->invocation->json) {
		print_json(answer);
	} else {
		/* A phone would take a loopback link for one to itself. */
		if (url)
			qr_code_print(link);
		print_line("%s", link);
	}
	json_decref(answer);
	free(link);
	free(token);
	free(url);
	return EX_OK;
}
