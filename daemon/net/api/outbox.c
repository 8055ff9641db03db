#include "daemon/net/api/outbox.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

/* Each message is stored behind its headroom, which holds its length until it is taken. */
_Static_assert(SESSION_HEADROOM >= sizeof(size_t), "the length must fit the headroom");

enum {
	FIRST_CAPACITY = 512, /* so that acks never make it grow */
	KEPT_CAPACITY = 16 << 10,
};

void outbox_clear(struct outbox *outbox)
{
	free(outbox->bytes);
	*outbox = (struct outbox){ 0 };
}

void outbox_trim(struct outbox *outbox)
{
	if (outbox_backlog(outbox) == 0 && outbox->capacity > KEPT_CAPACITY)
		outbox_clear(outbox);
}

static void make_room(struct outbox *outbox, size_t needed)
{
	size_t backlog = outbox_backlog(outbox);

	outbox_trim(outbox);
	if (outbox->end + needed <= outbox->capacity)
		return;
	if (backlog > 0)
		memmove(outbox->bytes, outbox->bytes + outbox->start, backlog);
	outbox->start = 0;
	outbox->end = backlog;
	if (2 * (backlog + needed) > outbox->capacity) {
		outbox->capacity = MAX(2 * (backlog + needed), FIRST_CAPACITY);
		outbox->bytes = memory_resize(outbox->bytes, outbox->capacity, 1);
	}
}

void outbox_push(struct outbox *outbox, const char *text, size_t length)
{
	make_room(outbox, SESSION_HEADROOM + length);
	memcpy(outbox->bytes + outbox->end, &length, sizeof(length));
	memcpy(outbox->bytes + outbox->end + SESSION_HEADROOM, text, length);
	outbox->end += SESSION_HEADROOM + length;
}

bool outbox_take(struct outbox *outbox, struct session_message *message)
{
	if (outbox_backlog(outbox) == 0)
		return false;
	memcpy(&message->length, outbox->bytes + outbox->start, sizeof(message->length));
	message->bytes = outbox->bytes + outbox->start + SESSION_HEADROOM;
	message->binary = false;
	outbox->start += SESSION_HEADROOM + message->length;
	return true;
}
