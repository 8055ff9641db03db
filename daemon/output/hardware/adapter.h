/* What is known of the adapter behind an open /dev/i2c-N. */
#pragma once

#include <stdbool.h>

enum {
	ADAPTER_NAME_SIZE = 48,  /* the kernel's */
	ADAPTER_SHORT_READ = 32, /* bytes that every known bridge can read at once */
};

struct adapter {
	char name[ADAPTER_NAME_SIZE]; /* empty if sysfs does not tell */
	bool nacks_time_out;          /* it reports a NACK as ETIMEDOUT */
	bool reads_apart;             /* it needs a STOP between a register's number and the read */
	unsigned longest_read;        /* in bytes; 0 for any */
};

/* That of /dev/i2c-@number, without opening it. Empty if sysfs does not tell. */
void adapter_read_name(unsigned number, char name[ADAPTER_NAME_SIZE]);
/* Reads the name of the adapter that @fd has open, and fills in what follows from that. */
struct adapter adapter_identify(int fd);
/* Whether the kernel has removed it. Sends nothing, so an absent chip cannot be taken for that. */
bool adapter_is_gone(const struct adapter *adapter, int fd);
