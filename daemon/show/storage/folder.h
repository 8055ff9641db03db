/* The files of the state folder. These only touch the disk, so any thread may call them. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/content/image/picture.h"

#define FOLDER_PICTURES "pictures"

/* *@document is NULL if there is none. False if there is one that cannot be used. */
bool folder_read_document(const char *folder, const char *name, json_t **document,
			  struct problem *problem);
/* @text NULL removes it. */
bool folder_write_document(const char *folder, const char *name, const char *text,
			   struct problem *problem);
/* The text of @document, with the format's version in it. The caller frees it. */
char *folder_document_text(json_t *document);
/* Renames the document to a name that is free, and puts that in *@new_path, for the caller to free.
 */
bool folder_set_aside(const char *folder, const char *name, char **new_path,
		      struct problem *problem);

struct picture *folder_read_picture(const char *folder, const char *id, struct budget *budget,
				    struct problem *problem);
/* Does nothing if it is there already. */
bool folder_write_picture(const char *folder, const struct picture *picture,
			  struct problem *problem);
void folder_remove_picture(const char *folder, const char *id);

/* The names in @subfolder, or in @folder itself for ".", sorted: a list of texts. */
json_t *folder_list(const char *folder, const char *subfolder);
/* Removes what writes that were cut short left in @subfolder. Returns whether anything lies set
 * aside there. */
bool folder_tidy(const char *folder, const char *subfolder);
