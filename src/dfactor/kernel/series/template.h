/* The whole kernel, for the instruction set whose primitives have just been defined. */
#include "digits.h"
#include "table.h"

#include "divide.h"
#include "growth.h"
#include "sum.h"
