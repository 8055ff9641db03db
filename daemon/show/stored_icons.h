/* Keeps the sign's icons in the document "icons". */
#pragma once

#include "daemon/show/sign/sign.h"
#include "daemon/show/storage/change.h"

/* Gives @sign the stored icons. It comes before the layers that may show them. */
void stored_icons_open(struct sign *sign, struct store *store);
/* Likewise when a backup has replaced the document. */
void stored_icons_reopen(struct sign *sign, struct store *store);
/* Stages storing @picture as the icon @name, or with NULL removing that icon. */
bool stored_icons_put(struct sign *sign, struct change *change, const char *name,
		      struct picture *picture, struct problem *problem);
