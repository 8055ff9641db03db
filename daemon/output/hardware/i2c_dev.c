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
#include "daemon/output/hardware/refusal.h"

/*
 * I2C_TIMEOUT is never used. It sets the time-out for all the adapter's users, outlives the
 * descriptor, and cannot be undone, since nothing tells what the value was.
 */
struct i2c_dev {
	struct bus bus;
	int fd;
	char *device;
	struct adapter adapter;
};

/* The Pi's controllers say EREMOTEIO; i2c-gpio says ENXIO for an address and EIO for data. */
static bool is_nack(const struct adapter *adapter, int error)
{
	return error == EREMOTEIO || error == ENXIO || error == EIO ||
	       (error == ETIMEDOUT && adapter->nacks_time_out);
}

static int translate_error(const struct i2c_dev *i2c, int error)
{
	/* Not -ENODEV, which the drivers use for a device with the wrong ID. */
	if (error == ENODEV || adapter_is_gone(&i2c->adapter, i2c->fd))
		return -ESHUTDOWN;
	return is_nack(&i2c->adapter, error) ? -ENXIO : -error;
}

static int send_messages(const struct i2c_dev *i2c, uint8_t address,
			 const struct bus_message *messages, size_t count)
{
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
		return translate_error(i2c, errno);
	return (size_t)sent == count ? 0 : -EIO;
}

static int read_piece(const struct i2c_dev *i2c, uint8_t address, uint8_t reg,
		      struct bus_message piece)
{
	const struct bus_message messages[] = { { .bytes = &reg, .length = 1 }, piece };

	if (!i2c->adapter.reads_apart)
		return send_messages(i2c, address, messages, 2);

	int error = send_messages(i2c, address, &messages[0], 1);

	return error ? error : send_messages(i2c, address, &messages[1], 1);
}

/* Reads as the adapter allows. Unlike a write, a read may be cut anywhere. */
static int read_registers(struct i2c_dev *i2c, uint8_t address, uint8_t first,
			  const struct bus_message *values)
{
	for (size_t done = 0; done < values->length;) {
		size_t length = values->length - done;

		if (i2c->adapter.longest_read && length > i2c->adapter.longest_read)
			length = i2c->adapter.longest_read;

		struct bus_message piece = { values->bytes + done, (uint16_t)length, true };
		int error = read_piece(i2c, address, (uint8_t)(first + done), piece);

		if (error == 0)
			done += length;
		else if (!refusal_is(error) ||
			 !refusal_narrow_reads(&i2c->adapter, i2c->device, length))
			return error;
	}
	return 0;
}

static int i2c_dev_transfer(struct bus *bus, uint8_t address, const struct bus_message *messages,
			    size_t count)
{
	struct i2c_dev *i2c = CONTAINER_OF(bus, struct i2c_dev, bus);

	if (count == 2 && messages[0].length == 1 && messages[1].read)
		return read_registers(i2c, address, messages[0].bytes[0], &messages[1]);
	return send_messages(i2c, address, messages, count);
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

static bool means_no_bus(int error)
{
	return error == ENOENT || error == ENODEV || error == ENXIO;
}

static void explain_open(const char *device, int error, struct problem *problem)
{
	if (!means_no_bus(error)) {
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

static int open_device(const char *device)
{
	/* i2c-dev ignores the last two flags; they are for a terminal named by mistake. */
	return open(device, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
}

/* It takes opening, since a container's copy of the node outlasts the adapter. */
bool i2c_dev_exists(const char *device)
{
	int fd = open_device(device);

	if (fd < 0)
		return !means_no_bus(errno);
	close(fd);
	return true;
}

struct bus *i2c_dev_open(const struct bus_config *config, bool locks, struct problem *problem)
{
	int fd = open_device(config->device);
	struct i2c_dev *i2c;

	if (fd < 0) {
		explain_open(config->device, errno, problem);
		return NULL;
	}
	if (!check_adapter(fd, config->device, problem) ||
	    (locks && !lock_adapter(fd, config->device, problem))) {
		close(fd);
		return NULL;
	}

	i2c = memory_new(1, sizeof(*i2c));
	i2c->bus = (struct bus){ .ops = &i2c_dev_ops, .traits = config->traits };
	i2c->fd = fd;
	i2c->device = memory_copy_text(config->device);
	i2c->adapter = adapter_identify(fd);
	return &i2c->bus;
}

const struct adapter *i2c_dev_adapter(struct bus *bus)
{
	return &CONTAINER_OF(bus, struct i2c_dev, bus)->adapter;
}

bool i2c_dev_is_gone(struct bus *bus)
{
	struct i2c_dev *i2c = CONTAINER_OF(bus, struct i2c_dev, bus);

	return adapter_is_gone(&i2c->adapter, i2c->fd);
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
