/* The sign together with all that is stored about it. */
#pragma once

#include "daemon/show/automation/schedule.h"
#include "daemon/show/stored_settings.h"

/* Others may use the members, but only these functions make and free them. */
struct show {
	struct sign *sign;
	struct store *store;
	struct stored_settings *settings;
	struct stored_layers *layers;
	struct stored_messages *messages;
	struct scenes *scenes;
	struct playlist *playlist;
	struct schedule *schedule;
	bool is_closing;
	bool awaits_backup; /* the change under way replaces all that is stored */
};

/*
 * Gives @sign, before its first frame, what is stored in @folder. @config_path is NULL for the demo
 * wall. The arguments must outlive the show, which does not keep the loop running.
 */
struct show *show_open(struct sign *sign, struct folder *folder, const char *config_path);
/* Straight after sign_reconfigure(), within a change: brings what is stored into line with it. */
void show_reload(struct show *show, bool file_was_read);
/* In an effect of that change: gives the sign what is stored now, as a start would. */
void show_reopen(struct show *show);
/*
 * Once nothing asks for changes any more: runs the loop until those that wait are made and all is
 * written, and frees the show. Takes NULL.
 */
void show_close(struct show *show);

/* Whether the scene may be deleted. The problem says what still uses it. */
bool show_can_spare_scene(const struct show *show, const char *scene, struct problem *problem);
