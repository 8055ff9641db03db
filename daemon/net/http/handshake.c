#include "daemon/net/http/handshake.h"

#include <string.h>

static const char *header(struct MHD_Connection *handle, const char *name)
{
	const char *value = MHD_lookup_connection_value(handle, MHD_HEADER_KIND, name);

	return value ? value : "";
}

static bool is_key(const char *key)
{
	static const char base64[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
	const size_t digits = 22;

	return strspn(key, base64) == digits && strcmp(key + digits, "==") == 0;
}

bool handshake_read(struct MHD_Connection *handle, const char *method,
		    struct websocket_request *request, struct problem *problem)
{
	request->key = header(handle, "Sec-WebSocket-Key");
	request->protocols = header(handle, "Sec-WebSocket-Protocol");
	if (strcmp(method, "GET") != 0 || !strcasestr(header(handle, "Upgrade"), "websocket") ||
	    !strcasestr(header(handle, "Connection"), "upgrade"))
		return problem_set(problem, PROBLEM_INVALID,
				   "this is a websocket: open it with a websocket client, and have "
				   "any proxy pass on the Upgrade and Connection headers");
	if (strcmp(header(handle, "Sec-WebSocket-Version"), "13") != 0)
		return problem_set(problem, PROBLEM_INVALID, "Sec-WebSocket-Version must be 13");
	if (!is_key(request->key))
		return problem_set(problem, PROBLEM_INVALID,
				   "Sec-WebSocket-Key must be 16 bytes in base64");
	return true;
}
