/* Keeps the settings that were changed while running, the chips' too, for the next start. */
#pragma once

#include "daemon/show/sign/sign.h"
#include "daemon/show/storage/store.h"

#define SETTINGS_DOCUMENT "settings"

struct stored_settings;

/*
 * Gives @sign the stored settings, before its first frame. From then on it stores them within
 * STORE_DELAY_MS of a change. @config_path is NULL for the demo wall. The arguments must outlive
 * the result.
 */
struct stored_settings *stored_settings_open(struct sign *sign, struct store *store,
					     const char *config_path);
/* Gives the sign the stored settings again, straight after sign_reconfigure(). */
void stored_settings_reload(struct stored_settings *stored, bool file_was_read);
/* Likewise when a backup has replaced the document. */
void stored_settings_reopen(struct stored_settings *stored);
/* The document for a backup, whose values win over the file of whichever sign it is restored on. */
json_t *stored_settings_export(const struct stored_settings *stored);
void stored_settings_free(struct stored_settings *stored);
