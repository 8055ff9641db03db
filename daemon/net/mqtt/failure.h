/* Why a connection failed, from libmosquitto's codes and its log. The first reason is kept. */
#pragma once

#include <mosquitto.h>

/* Starts zeroed. */
struct failure {
	char reason[256]; /* or "" */
};

void failure_note(struct failure *failure, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
/* Notes a MOSQ_ERR_ code. errno must still be as the failed call left it. */
void failure_note_code(struct failure *failure, int code);
/* For the code of a CONNACK, of either version of the protocol. */
void failure_note_refusal(struct failure *failure, int code);
/* A log callback, for a client whose user data starts with a struct failure. */
void failure_on_log(struct mosquitto *client, void *failure, int level, const char *line);
