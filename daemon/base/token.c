#include "daemon/base/token.h"

#include <ctype.h>
#include <string.h>

/* Editors add white space round the word, and some a byte-order mark. */
bool token_parse(const char *text, size_t length, char token[TOKEN_SIZE])
{
	static const char mark[] = "\xEF\xBB\xBF";
	static const char space[] = " \t\r\n";
	const char *word = text + (strncmp(text, mark, strlen(mark)) == 0 ? strlen(mark) : 0);
	size_t size = 0;

	word += strspn(word, space);
	while (isascii(word[size]) && isgraph((unsigned char)word[size]))
		size++;
	if (size == 0 || size >= TOKEN_SIZE ||
	    word + size + strspn(word + size, space) != text + length)
		return false;
	memset(token, 0, TOKEN_SIZE);
	memcpy(token, word, size);
	return true;
}
