#include "daemon/net/mqtt/failure.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <netdb.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define CLOSED "the broker closed the connection"

void failure_note(struct failure *failure, const char *format, ...)
{
	va_list arguments;

	if (*failure->reason)
		return;
	va_start(arguments, format);
	vsnprintf(failure->reason, sizeof(failure->reason), format, arguments);
	va_end(arguments);
}

void failure_note_code(struct failure *failure, int code)
{
	if (code == MOSQ_ERR_EAI)
		failure_note(failure, "cannot look up the name: %s", gai_strerror(errno));
	else if (code == MOSQ_ERR_CONN_LOST || (code == MOSQ_ERR_ERRNO && errno == EPIPE))
		failure_note(failure, CLOSED);
	else if (code == MOSQ_ERR_ERRNO && errno == EPROTO)
		failure_note(failure, "TLS: the broker ended the session; it may have stopped, or "
				      "want a certificate or another one");
	else if (code == MOSQ_ERR_KEEPALIVE)
		failure_note(failure, "the broker stopped answering");
	else if (code == MOSQ_ERR_PROTOCOL)
		failure_note(failure, "the answer is not MQTT; check port and tls");
	else
		failure_note(failure, "%s", mosquitto_strerror(code));
}

void failure_note_refusal(struct failure *failure, int code)
{
	if (code == CONNACK_REFUSED_BAD_USERNAME_PASSWORD ||
	    code == CONNACK_REFUSED_NOT_AUTHORIZED || code == MQTT_RC_BAD_USERNAME_OR_PASSWORD ||
	    code == MQTT_RC_NOT_AUTHORIZED)
		failure_note(failure, "not authorised; check username and password");
	else if (code < MQTT_RC_UNSPECIFIED)
		failure_note(failure, "%s", mosquitto_connack_string(code));
	else
		failure_note(failure, "refused: %s", mosquitto_reason_string(code));
}

/* Only libmosquitto's log tells TLS failures apart. The cause follows the line's last colon. */
void failure_on_log(struct mosquitto *client, void *failure, int level, const char *line)
{
	const char *colon = strrchr(line, ':');
	const char *words = colon ? colon + strspn(colon, ": ") : line;

	if (level != MOSQ_LOG_ERR)
		return;
	/* A close shows up at random as this or as a reset. One wording gets it logged once. */
	if (strstr(words, "unexpected eof"))
		failure_note(failure, CLOSED);
	else
		failure_note(failure, "TLS: %s", words);
}
