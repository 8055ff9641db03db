/*
 * A board for the kernel tests: an I2C adapter with ET61128 register files at 0x2A and 0x2B, and a
 * gpiochip with GPIO0 to GPIO7. Its files in /sys/kernel/debug/test_board:
 *
 *   trace    a line an event: "PID UID write ADDRESS BYTES", "... nack ADDRESS", "... hang",
 *            "... line OFFSET LEVEL"
 *   present  bit N is set if the chip at 0x2A + N answers
 *   hang     Y makes the next transfer last until its process is killed
 *   hold     1 makes a driver called "w1-gpio" hold GPIO6, and 0 frees it
 */
#include <linux/cred.h>
#include <linux/debugfs.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/sched/signal.h>

enum {
	FIRST_ADDRESS = 0x2A,
	CHIP_COUNT = 2,
	ID_REGISTER = 0x02,
	ID = 0xE0,
	HELD_LINE = 6,
};

struct chip {
	u8 registers[256];
	u8 pointer;
};

static struct chip chips[CHIP_COUNT];
static u8 present = BIT(0);
static bool hang;
static unsigned long levels;
static struct gpio_desc *held;

static char trace_text[SZ_1M];
static struct debugfs_blob_wrapper trace = { .data = trace_text };
static DEFINE_MUTEX(trace_lock);

static void __printf(1, 2) record(const char *format, ...)
{
	va_list arguments;
	struct va_format event = { format, &arguments };

	va_start(arguments, format);
	mutex_lock(&trace_lock);
	trace.size += scnprintf(trace_text + trace.size, sizeof(trace_text) - trace.size,
				"%d %u %pV\n", current->tgid, __kuid_val(current_uid()), &event);
	mutex_unlock(&trace_lock);
	va_end(arguments);
}

static void chip_read(struct chip *chip, struct i2c_msg *message)
{
	chip->registers[ID_REGISTER] = ID | (chip->registers[ID_REGISTER] & 0x0F);
	for (int i = 0; i < message->len; i++)
		message->buf[i] = chip->registers[chip->pointer++];
}

static void chip_write(struct chip *chip, const struct i2c_msg *message)
{
	char hex[2 * sizeof(chip->registers) + 1] = "";

	if (!message->len)
		return;
	chip->pointer = message->buf[0];
	for (int i = 1; i < message->len; i++)
		chip->registers[chip->pointer++] = message->buf[i];
	bin2hex(hex, message->buf, min_t(size_t, message->len, sizeof(chip->registers)));
	record("write %d %s", message->addr, hex);
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	if (hang) {
		hang = false;
		record("hang");
		while (!fatal_signal_pending(current))
			schedule_timeout_killable(MAX_SCHEDULE_TIMEOUT);
		return -EINTR;
	}
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		unsigned index = message->addr - FIRST_ADDRESS;

		if (index >= CHIP_COUNT || !(present & BIT(index))) {
			record("nack %d", message->addr);
			return -EREMOTEIO; /* as the Raspberry Pi's adapters do */
		}
		if (message->flags & I2C_M_RD)
			chip_read(&chips[index], message);
		else
			chip_write(&chips[index], message);
	}
	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};

static struct i2c_adapter adapter = {
	.owner = THIS_MODULE,
	.name = "test-board",
	.nr = 1,
	.algo = &algorithm,
};

static int line_get(struct gpio_chip *gpio, unsigned offset)
{
	return test_bit(offset, &levels);
}

/* A line keeps its level when it is released, so only the service can bring SDB down. */
static void line_set(struct gpio_chip *gpio, unsigned offset, int level)
{
	assign_bit(offset, &levels, level);
	record("line %u %d", offset, level);
}

static int line_output(struct gpio_chip *gpio, unsigned offset, int level)
{
	line_set(gpio, offset, level);
	return 0;
}

static int line_input(struct gpio_chip *gpio, unsigned offset)
{
	return 0;
}

static const char *const line_names[] = {
	"GPIO0", "GPIO1", "GPIO2", "GPIO3", "GPIO4", "GPIO5", "GPIO6", "GPIO7",
};

static struct gpio_chip gpio = {
	.owner = THIS_MODULE,
	.label = "test-board",
	.base = -1,
	.ngpio = ARRAY_SIZE(line_names),
	.names = line_names,
	.can_sleep = true,
	.get = line_get,
	.set = line_set,
	.direction_input = line_input,
	.direction_output = line_output,
};

static int hold_set(void *data, u64 hold)
{
	struct gpio_desc *line = NULL;

	gpiochip_free_own_desc(held);
	if (hold)
		line = gpiochip_request_own_desc(&gpio, HELD_LINE, "w1-gpio", GPIO_ACTIVE_HIGH,
						 GPIOD_IN);
	held = IS_ERR(line) ? NULL : line;
	return PTR_ERR_OR_ZERO(line);
}
DEFINE_DEBUGFS_ATTRIBUTE(hold_operations, NULL, hold_set, "%llu\n");

/* There is no exit: the module stays until the guest ends. */
static int __init test_board_init(void)
{
	struct dentry *folder;
	int error = gpiochip_add_data(&gpio, NULL);

	if (error)
		return error;
	error = i2c_add_numbered_adapter(&adapter);
	if (error) {
		gpiochip_remove(&gpio);
		return error;
	}
	folder = debugfs_create_dir("test_board", NULL);
	debugfs_create_blob("trace", 0400, folder, &trace);
	debugfs_create_u8("present", 0600, folder, &present);
	debugfs_create_bool("hang", 0600, folder, &hang);
	debugfs_create_file_unsafe("hold", 0200, folder, NULL, &hold_operations);
	return 0;
}
module_init(test_board_init);

MODULE_DESCRIPTION("An I2C adapter and a gpiochip for ledmatrixd's tests");
MODULE_LICENSE("Dual MIT/GPL");
