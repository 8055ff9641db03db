#include "daemon/net/api/acks.h"

#include <string.h>

#include "daemon/base/memory.h"

enum {
	MAX_PENDING = 1 << 14, /* more than a fast sender delivers while a stuck bus times out */
};

void acks_clear(struct acks *acks)
{
	free(acks->pending);
	*acks = (struct acks){ 0 };
}

static void drop_oldest(struct acks *acks, size_t count)
{
	acks->count -= count;
	memmove(acks->pending, acks->pending + count, acks->count * sizeof(*acks->pending));
}

void acks_expect(struct acks *acks, struct ack ack)
{
	if (acks->count > 0 && acks->pending[acks->count - 1].sign_frame == ack.sign_frame)
		acks->count--;
	if (acks->count == MAX_PENDING)
		drop_oldest(acks, MAX_PENDING / 2);
	if (acks->count == acks->capacity) {
		acks->capacity = acks->capacity ? 2 * acks->capacity : 64;
		acks->pending =
			memory_resize(acks->pending, acks->capacity, sizeof(*acks->pending));
	}
	acks->pending[acks->count++] = ack;
}

uint64_t acks_settle(struct acks *acks, uint64_t sign_frame)
{
	size_t settled = 0;

	while (settled < acks->count && acks->pending[settled].sign_frame <= sign_frame)
		settled++;
	if (settled == 0)
		return 0;

	uint64_t socket_frame = acks->pending[settled - 1].socket_frame;
	drop_oldest(acks, settled);
	return socket_frame;
}
