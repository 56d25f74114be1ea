# The sampler's benchmark; sampler_bench.c describes it.  It needs GSL.
#
#   make [BUILD=directory]          builds BUILD/sampler_bench
#   make [BUILD=directory] module   builds BUILD/reservoir_skips.so, for PG_CONFIG

BUILD ?= build
CFLAGS ?= -O2 -g -Wall -Wextra
PG_CONFIG ?= pg_config
ROOT = ../..

COMPILE = $(CC) $(CPPFLAGS) $(CFLAGS) -ffp-contract=off -I$(ROOT) $(LDFLAGS)
SHARED = -shared -fPIC -Wl,-Bsymbolic
PARTS = $(addprefix $(ROOT)/,sampler sampler/base sampler/variates)
SAMPLER = $(wildcard $(PARTS:=/*.c))
HEADERS = $(wildcard $(PARTS:=/*.h) *.h)

all: $(BUILD)/sampler_bench
module: $(BUILD)/reservoir_skips.so

$(BUILD)/sampler_bench: sampler_bench.c draw.c peers.c $(SAMPLER) $(HEADERS) \
		$(BUILD)/libvariates.so
	$(COMPILE) -o $@ $(filter %.c,$^) -L$(BUILD) -Wl,-rpath,'$$ORIGIN' \
		-lvariates -lgsl -lgslcblas -lm

# A second copy of the sampler counts variates, so that the timed one need not.
$(BUILD)/libvariates.so: variates.c draw.c $(SAMPLER) $(HEADERS)
	@mkdir -p $(@D)
	$(COMPILE) $(SHARED) -DSAMPLER_COUNT_VARIATES -o $@ $(filter %.c,$^) -lm

$(BUILD)/reservoir_skips.so: reservoir_skips.c $(SAMPLER) $(HEADERS)
	@mkdir -p $(@D)
	$(COMPILE) $(SHARED) $(shell $(PG_CONFIG) --cppflags) \
		-isystem $(shell $(PG_CONFIG) --includedir-server) \
		-o $@ $(filter %.c,$^) -lm

clean:
	rm -f $(addprefix $(BUILD)/,sampler_bench libvariates.so reservoir_skips.so)

.PHONY: all module clean
