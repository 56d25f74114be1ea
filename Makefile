EXTENSION = vitter_tsm
MODULE_big = vitter_tsm
PGFILEDESC = "vitter_tsm - exact uniform random samples"

# Wildcards that also work from another directory: make -f /path/to/Makefile
checkout := $(dir $(firstword $(MAKEFILE_LIST)))
files = $(sort $(patsubst $(checkout)%,%,$(wildcard $(addprefix $(checkout),$(1)))))
names = $(basename $(notdir $(call files,$(1))))

# PGXS sets this only if PostgreSQL itself was built outside its source tree.
ifneq ($(checkout),./)
VPATH = $(checkout)
endif

PARTS = $(patsubst %/,%,$(sort $(dir $(call files,$(addsuffix /*.[ch], \
	sampler sampler/base sampler/variates support workarounds costs frames \
	frames/btree functions stable_scan $(FEATURES) $(FEATURES:=/*))))))
FEATURES = one_call random_order tablesample
SOURCES = vitter_tsm.c hooks.c $(call files,$(PARTS:=/*.c))
OBJS = $(SOURCES:.c=.o)
DATA = $(call files,vitter_tsm--*.sql)
SHLIB_LINK = -lm

# A fused multiply-add rounds differently, so a seed's sample would depend on
# the CPU.
PG_CFLAGS = -ffp-contract=off

# Bitcode would be compiled without those flags, and JIT gains nothing from it.
override with_llvm = no

# "setup" creates the extension and the helpers that the other tests share.
REGRESS = setup $(filter-out setup,$(call names,sql/*.sql))
ISOLATION = $(call names,specs/*.spec)

# The control file holds the version.  PGXN wants it in three parts.
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(checkout)vitter_tsm.control)
DISTVERSION = $(EXTVERSION)$(if $(word 3,$(subst ., ,$(EXTVERSION))),,.0)
DIST = vitter_tsm-$(DISTVERSION)

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

# The x87's wider registers round differently from every other CPU's.
ifneq ($(filter i%86,$(host_cpu)),)
override CFLAGS += -msse2 -mfpmath=sse
endif

# Before 16 all extensions' symbols share one name space; calls to our own
# functions must not reach another library's of the same name.
ifeq ($(PORTNAME),linux)
SHLIB_LINK += -Wl,-Bsymbolic
endif

$(OBJS): $(call files,*.h $(PARTS:=/*.h)) | object-directories

object-directories:
	@mkdir -p $(PARTS)

META.json: META.json.in vitter_tsm.control
	sed 's/@VERSION@/$(DISTVERSION)/' $< >$@

# The PGXN archive of the last commit.
dist: META.json
	git -C $(checkout) archive --format=zip --prefix=$(DIST)/ \
		--add-file="$(CURDIR)/META.json" --output="$(CURDIR)/$(DIST).zip" HEAD

.PHONY: dist object-directories
