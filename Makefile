EXTENSION = vitter_tsm
MODULE_big = vitter_tsm
PGFILEDESC = "vitter_tsm - exact uniform random samples"

SOURCES = vitter_tsm.c \
	$(sort $(wildcard sampler/*.c support/*.c scan/*.c functions/*.c))
OBJS = $(SOURCES:.c=.o)
DATA = $(wildcard vitter_tsm--*.sql)
SHLIB_LINK = -lm

# A fused multiply-add rounds differently, so a seed's sample would depend on
# the CPU.  Hidden symbols keep our names apart from other libraries'; that is
# the default from PostgreSQL 16 on.
PG_CFLAGS = -ffp-contract=off -fvisibility=hidden
PG_CPPFLAGS = -D'PGDLLEXPORT=__attribute__((visibility("default")))'

# Bitcode would be compiled without those flags, and JIT gains nothing from it.
override with_llvm = no

# "setup" creates the extension and the helpers that the other tests share.
REGRESS = setup \
	$(filter-out setup,$(sort $(basename $(notdir $(wildcard sql/*.sql)))))
ISOLATION = $(sort $(basename $(notdir $(wildcard specs/*.spec))))

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

$(OBJS): $(wildcard sampler/*.h support/*.h scan/*.h functions/*.h)
