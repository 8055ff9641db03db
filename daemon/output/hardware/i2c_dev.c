#include "daemon/output/hardware/i2c_dev.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/output/hardware/device.h"

enum {
	TIMEOUT_UNIT_MS = 10, /* of I2C_TIMEOUT */
};

struct i2c_dev {
	struct bus bus;
	int fd;
	char *device;
};

/* The Pi's controllers say EREMOTEIO; i2c-gpio says ENXIO for an address and EIO for data. */
static bool is_nack(int error)
{
	return error == EREMOTEIO || error == ENXIO || error == EIO;
}

static int i2c_dev_transfer(struct bus *bus, uint8_t address, const struct bus_message *messages,
			    size_t count)
{
	struct i2c_dev *i2c = CONTAINER_OF(bus, struct i2c_dev, bus);
	struct i2c_msg parts[BUS_MAX_MESSAGES];
	struct i2c_rdwr_ioctl_data transfer = { .msgs = parts, .nmsgs = (uint32_t)count };
	int sent;

	assert(count >= 1 && count <= BUS_MAX_MESSAGES);
	for (size_t i = 0; i < count; i++)
		parts[i] = (struct i2c_msg){
			.addr = address,
			.flags = messages[i].read ? I2C_M_RD : 0,
			.len = messages[i].length,
			.buf = messages[i].bytes,
		};
	sent = ioctl(i2c->fd, I2C_RDWR, &transfer);
	if (sent < 0)
		return is_nack(errno) ? -ENXIO : -errno;
	return (size_t)sent == count ? 0 : -EIO;
}

static void i2c_dev_wait_us(struct bus *bus, unsigned microseconds)
{
	struct timespec left = { .tv_sec = microseconds / 1000000,
				 .tv_nsec = (long)(microseconds % 1000000) * 1000 };

	while (nanosleep(&left, &left) < 0 && errno == EINTR)
		continue;
}

static void i2c_dev_close(struct bus *bus)
{
	struct i2c_dev *i2c = CONTAINER_OF(bus, struct i2c_dev, bus);

	close(i2c->fd);
	free(i2c->device);
	free(i2c);
}

static const struct bus_ops i2c_dev_ops = {
	.transfer = i2c_dev_transfer,
	.wait_us = i2c_dev_wait_us,
	.close = i2c_dev_close,
};

/* Adds the buses that do exist to the problem. */
static void suggest_buses(struct problem *problem)
{
	struct device_list buses = device_list_find("i2c-");

	if (buses.count > 0)
		string_append(problem->detail, sizeof(problem->detail), "; or use ");
	for (size_t i = 0; i < buses.count; i++)
		string_append(problem->detail, sizeof(problem->detail), "%s%s",
			      string_list_separator(i, buses.count), buses.paths[i]);
	device_list_release(&buses);
}

static void explain_open(const char *device, int error, struct problem *problem)
{
	if (error != ENOENT && error != ENODEV) {
		device_explain(device, "i2c", error, problem);
		return;
	}
	problem_describe(problem, PROBLEM_UNAVAILABLE,
			 "there is no bus %s; enable I2C (sudo raspi-config nonint do_i2c 0, or "
			 "dtparam=i2c_arm=on in /boot/firmware/config.txt and a reboot) and load "
			 "its driver (sudo modprobe i2c-dev)",
			 device);
	suggest_buses(problem);
}

static bool check_adapter(int fd, const char *device, struct problem *problem)
{
	unsigned long functions;

	if (ioctl(fd, I2C_FUNCS, &functions) < 0) {
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "%s is not an I2C bus; on a Raspberry Pi's header that is "
				 "/dev/i2c-1",
				 device);
		return false;
	}
	if (!(functions & I2C_FUNC_I2C))
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "%s speaks only SMBus, and the chips need plain I2C transfers; "
				   "use another adapter, or the i2c-gpio overlay",
				   device);
	return true;
}

static bool lock_adapter(int fd, const char *device, struct problem *problem)
{
	if (flock(fd, LOCK_EX | LOCK_NB) == 0)
		return true;
	if (errno == EWOULDBLOCK)
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "%s is locked, most likely by another ledmatrixd; stop that "
				   "first (sudo systemctl stop ledmatrixd)",
				   device);
	return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot lock %s: %s", device,
			   strerror(errno));
}

/* A failure is harmless: a stuck bus then takes the default second to be noticed. */
static void shorten_timeout(int fd, unsigned hz)
{
	unsigned long units = (bus_timeout_ms(hz) + TIMEOUT_UNIT_MS - 1) / TIMEOUT_UNIT_MS;

	(void)ioctl(fd, I2C_TIMEOUT, units);
}

struct bus *i2c_dev_open(const struct bus_config *config, struct problem *problem)
{
	/* i2c-dev ignores the last two flags; they are for a terminal named by mistake. */
	int fd = open(config->device, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	struct i2c_dev *i2c;

	if (fd < 0) {
		explain_open(config->device, errno, problem);
		return NULL;
	}
	if (!check_adapter(fd, config->device, problem) ||
	    !lock_adapter(fd, config->device, problem)) {
		close(fd);
		return NULL;
	}
	shorten_timeout(fd, config->hz);

	i2c = memory_new(1, sizeof(*i2c));
	i2c->bus = (struct bus){ .ops = &i2c_dev_ops, .traits = config->traits };
	i2c->fd = fd;
	i2c->device = memory_copy_text(config->device);
	return &i2c->bus;
}

bool i2c_dev_claim_address(struct bus *bus, uint8_t address, struct problem *problem)
{
	struct i2c_dev *i2c = CONTAINER_OF(bus, struct i2c_dev, bus);

	/* I2C_RDWR checks no address, so this is the only way to learn of an owner. */
	if (ioctl(i2c->fd, I2C_SLAVE, (unsigned long)address) == 0)
		return true;
	if (errno == EBUSY)
		return problem_set(
			problem, PROBLEM_UNAVAILABLE,
			"a kernel driver owns 0x%02X on %s; remove its overlay or module "
			"(/sys/bus/i2c/devices/*-%04x/name says which), or strap the "
			"chip to another address",
			address, i2c->device, address);
	return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot use 0x%02X on %s: %s", address,
			   i2c->device, strerror(errno));
}
