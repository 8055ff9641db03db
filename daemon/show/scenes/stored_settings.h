/* Keeps the settings that were changed while running, the chips' too, for the next start. */
#pragma once

#include "daemon/show/sign/sign.h"
#include "daemon/show/storage/store.h"

enum {
	STORED_SETTINGS_DELAY_MS = 1500, /* from a change to its write, at most */
};

struct stored_settings;

/*
 * Gives @sign the stored settings, before its first frame, and from then on writes them shortly
 * after they change. @config_path is NULL for the demo wall. The arguments must outlive it. It
 * does not keep the loop running.
 */
struct stored_settings *stored_settings_open(struct sign *sign, struct store *store,
					     const char *config_path);
/* Gives them again, straight after sign_reconfigure(). */
void stored_settings_reload(struct stored_settings *stored);
/* Starts writing whatever is not written yet. The loop must then run dry. Takes NULL. */
void stored_settings_close(struct stored_settings *stored);
