/* Making a backup of the show, and restoring one. */
#pragma once

#include "daemon/show/show.h"
#include "daemon/show/storage/backup/backup.h"
#include "daemon/show/storage/backup/upload.h"

/* As backup_open(), once the changes that wait have been made. */
void backups_make(struct show *show, backup_opened_fn *done, void *context);
/* A new object of the values that @upload has for overlay_keys. */
json_t *backups_config_of(const struct upload *upload);
/*
 * Stages @upload, which must outlive the commit, in the place of all that is stored. If the same
 * change goes over to another configuration, that has to be staged first.
 */
bool backups_restore(struct show *show, struct change *change, struct upload *upload,
		     struct problem *problem);
