#include "daemon/content/drawn/sheet.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "daemon/base/embedded.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/base/unicode.h"

enum {
	ENTRIES_AT_A_TIME = 128,
};

extern const struct embedded_file sheet_files[];

/* Some characters of a line, between spaces. */
struct word {
	const char *start;
	int length; /* 0 at the end of the line */
};

static struct word word_from(const char *text)
{
	text += strspn(text, " ");
	return (struct word){ text, (int)strcspn(text, " \n") };
}

static struct word word_after(struct word word)
{
	return word_from(word.start + word.length);
}

static const char *line_after(const char *line)
{
	line += strcspn(line, "\n");
	return *line ? line + 1 : line;
}

/* Reads "A", "sun", "U+0302+0301" or "e.2", and returns the form. */
static int read_name(char name[SHEET_NAME_SIZE], struct word word)
{
	const char *end = word.start + word.length;
	bool has_form = word.length > 2 && end[-2] == '.' && isdigit((unsigned char)end[-1]);

	*name = '\0';
	if (strncmp(word.start, "U+", 2) == 0) {
		for (char *next = (char *)word.start + 1; *next == '+';)
			unicode_append(name, SHEET_NAME_SIZE,
				       (uint32_t)strtoul(next + 1, &next, 16));
	} else {
		string_append(name, SHEET_NAME_SIZE, "%.*s", word.length - 2 * has_form,
			      word.start);
	}
	return has_form ? end[-1] - '0' : 1;
}

static struct sheet_entry *add_entry(struct sheet *sheet, struct word name)
{
	if (sheet->count % ENTRIES_AT_A_TIME == 0)
		sheet->entries = memory_resize(sheet->entries, sheet->count + ENTRIES_AT_A_TIME,
					       sizeof(*sheet->entries));

	struct sheet_entry *entry = &sheet->entries[sheet->count++];

	*entry = (struct sheet_entry){ 0 };
	entry->form = read_name(entry->name, name);
	return entry;
}

static void read_aliases(struct sheet *sheet, struct word original)
{
	for (struct word alias = word_after(original); alias.length; alias = word_after(alias))
		read_name(add_entry(sheet, alias)->original, original);
}

/* Returns the line after the block. */
static const char *read_block(struct sheet *sheet, const char *heading)
{
	const char *top = line_after(heading), *row = top;
	int stride = (int)(line_after(top) - top);
	struct word name = word_from(heading), picture = word_from(top);

	for (int y = 0; y < sheet->rows; y++, row += stride)
		assert(line_after(row) == row + stride);
	for (; name.length; name = word_after(name), picture = word_after(picture)) {
		assert(picture.length > 0 && picture.length <= SHEET_MOST_COLUMNS);
		add_entry(sheet, name)->drawing =
			(struct drawing){ picture.start, picture.length, sheet->rows, stride };
	}
	return row;
}

static int compare_entries(const void *a, const void *b)
{
	const struct sheet_entry *first = *(const struct sheet_entry *const *)a;
	const struct sheet_entry *second = *(const struct sheet_entry *const *)b;
	int order = strcmp(first->name, second->name);

	return order ? order : first->form - second->form;
}

struct sheet *sheet_open(const char *name, int rows)
{
	const struct embedded_file *file = sheet_files;
	struct sheet *sheet = memory_new(1, sizeof(*sheet));

	while (strncmp(file->path, name, strlen(name)) != 0)
		file++;
	sheet->rows = rows;
	for (const char *line = (const char *)file->bytes; *line;) {
		if (strncmp(line, "same ", 5) == 0) {
			read_aliases(sheet, word_after(word_from(line)));
			line = line_after(line);
		} else if (*line == '\n' || strncmp(line, "//", 2) == 0) {
			line = line_after(line);
		} else {
			line = read_block(sheet, line);
		}
	}
	sheet->by_name = memory_new(sheet->count, sizeof(void *));
	for (size_t i = 0; i < sheet->count; i++)
		sheet->by_name[i] = &sheet->entries[i];
	qsort(sheet->by_name, sheet->count, sizeof(void *), compare_entries);
	return sheet;
}

void sheet_free(struct sheet *sheet)
{
	if (!sheet)
		return;
	free(sheet->by_name);
	free(sheet->entries);
	free(sheet);
}

static const struct sheet_entry *look_up(const struct sheet *sheet, const char *name, int form)
{
	struct sheet_entry wanted = { .form = form };
	const struct sheet_entry *key = &wanted;

	if (strlen(name) >= SHEET_NAME_SIZE)
		return NULL;
	memcpy(wanted.name, name, strlen(name));

	const struct sheet_entry **found =
		bsearch(&key, sheet->by_name, sheet->count, sizeof(void *), compare_entries);

	return found ? *found : NULL;
}

const struct drawing *sheet_find(const struct sheet *sheet, const char *name, int form)
{
	const struct sheet_entry *entry = look_up(sheet, name, 1);

	if (entry && (*entry->original || form > 1))
		entry = look_up(sheet, *entry->original ? entry->original : name, form);
	return entry ? &entry->drawing : NULL;
}

const struct drawing *sheet_find_character(const struct sheet *sheet, uint32_t code, int form)
{
	char name[SHEET_NAME_SIZE] = "";

	unicode_append(name, SHEET_NAME_SIZE, code);
	return sheet_find(sheet, name, form);
}
