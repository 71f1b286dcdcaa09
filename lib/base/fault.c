#include "base/fault.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool
fault_set(struct fault *fault, enum exit_status status, const char *format, ...)
{
	va_list values;

	if (fault->status != EXIT_DONE)
		return false;
	fault->status = status;
	va_start(values, format);
	vsnprintf(fault->text, sizeof fault->text, format, values);
	va_end(values);
	return false;
}

bool
fault_system(struct fault *fault, const char *format, ...)
{
	const int error = errno;
	char what[sizeof fault->text - 64]; /* the cause must not be cut off */
	va_list values;

	if (fault->status != EXIT_DONE)
		return false;
	va_start(values, format);
	vsnprintf(what, sizeof what, format, values);
	va_end(values);
	fault_set(fault, EXIT_SYSTEM, "%s: %s", what, strerror(error));
	fault->error = error;
	errno = error;
	return false;
}
