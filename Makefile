# make            build/hermax and its plugins      make MPI=1      build/hermax-mpi as well
# make deps       install missing Debian packages   make demo       run a soliton
# make test       the test suites                   make lint       formatting, clang-tidy, warnings
# make bench      the benchmarks                    make paper      the paper's experiments
# make install    with PREFIX and DESTDIR           make dist       a source tarball
# make pictures   redraw the manual's pictures      V=1             show each command in full

BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
VERSION := $(shell sed -n 's/.*HERMAX_VERSION "\(.*\)"/\1/p' core/cli/commands.h)

# Starts a recipe's line: prints a verb and the target in place of the command.
step = $(if $(filter 1,$(V)),,@printf '  %-5s %s\n' $(1) '$(or $(2),$@)';)

# Expanded by each recipe, and so only after `deps` has installed what they ask for.
LIBRARIES = hdf5 lapacke yaml-0.1 json-c zlib cminpack
LIBRARY_FLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES)))
# Debian's shared HDF5 brings some 30 network libraries, whose loading takes longer than a small run. Its
# static archive needs none of them. `make HDF5_ARCHIVES=` links the shared one all the same.
HDF5_FOLDER = $(patsubst -L%,%,$(firstword $(shell pkg-config --libs-only-L hdf5)))
HDF5_ARCHIVES = $(if $(wildcard /etc/debian_version),$(wildcard $(HDF5_FOLDER)/libhdf5_hl.a $(HDF5_FOLDER)/libhdf5.a))
HDF5_LINK = $(if $(HDF5_ARCHIVES),$(HDF5_ARCHIVES) -lsz -lcurl -lcrypto,-lhdf5_hl $(shell pkg-config --libs hdf5))
# Likewise the reference LAPACK: Debian's shared one may be any of several, which start threads and round differently.
LAPACK_FOLDER = $(shell pkg-config --variable=libdir lapacke)
LAPACK_ARCHIVES = $(if $(wildcard $(LAPACK_FOLDER)/lapack/liblapack.a),$(addprefix $(LAPACK_FOLDER)/,liblapacke.a lapack/liblapack.a blas/libblas.a))
LAPACK_LINK = $(if $(LAPACK_ARCHIVES),$(LAPACK_ARCHIVES) -l:libgfortran.so.5,$(shell pkg-config --libs lapacke))
LIBRARY_LINK = -Wl,--as-needed $(HDF5_LINK) $(LAPACK_LINK) $(shell pkg-config --libs $(filter-out hdf5 lapacke,$(LIBRARIES))) -ldl -lm
MPI_FLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags ompi-c))
MPI_LINK = $(shell pkg-config --libs ompi-c)

WARNINGS = -Wall -Wextra -Wconversion -Wstrict-prototypes -Wmissing-prototypes
LANGUAGE = -std=c11 -D_GNU_SOURCE -fopenmp -Icore -Iinclude
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(LIBRARY_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) -fopenmp $(CFLAGS) $(LDFLAGS)

ISAS := baseline $(if $(filter x86_64,$(shell uname -m)),avx2 avx512)
FLAGS_avx2 = -mavx2 -mfma
FLAGS_avx512 = -mavx512f -mavx512dq -mavx512vl -mfma

VECTOR_SOURCES := $(wildcard core/foundation/kernels/vector/*.c)
COMMUNICATOR_SOURCES := core/foundation/base/communicator_single.c core/foundation/base/communicator_mpi.c
CORE_SOURCES := $(filter-out $(VECTOR_SOURCES) $(COMMUNICATOR_SOURCES) core/cli/main.c,$(wildcard core/*/*.c core/*/*/*.c core/*/*/*/*.c))
CORE := $(CORE_SOURCES:%.c=$(BUILD)/%.o) $(foreach isa,$(ISAS),$(VECTOR_SOURCES:core/foundation/kernels/vector/%.c=$(BUILD)/$(isa)/%.o))
SINGLE := $(CORE) $(BUILD)/core/foundation/base/communicator_single.o
LAWS := $(addprefix $(BUILD)/plugins/,$(notdir $(patsubst %.c,%.so,$(wildcard materials/*.c plugins/*.c))))
PROGRAMS := $(BUILD)/hermax $(if $(filter 1,$(MPI)),$(BUILD)/hermax-mpi)

# With `deps` among the goals, nothing is compiled until it is done, even under -j.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

all: $(PROGRAMS) $(LAWS)

deps:
	@tools/deps $(if $(filter 1,$(MPI)),mpi)

$(BUILD)/hermax: $(SINGLE) $(BUILD)/core/cli/main.o
	$(call step,LINK) $(LINK) -o $@ $^ $(LIBRARY_LINK)

$(BUILD)/hermax-mpi: $(CORE) $(BUILD)/core/foundation/base/communicator_mpi.o $(BUILD)/core/cli/main.o
	$(call step,LINK) $(LINK) -o $@ $^ $(LIBRARY_LINK) $(MPI_LINK)

$(BUILD)/core/foundation/base/communicator_mpi.o: LIBRARY_FLAGS += $(MPI_FLAGS)

$(BUILD)/%.o: %.c | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(call step,CC,$<) $(COMPILE) -c -o $@ $<

define VECTOR_RULE
$(BUILD)/$(1)/%.o: core/foundation/kernels/vector/%.c | $(AFTER_DEPS)
	@mkdir -p $$(@D)
	$$(call step,CC,$$< ($(1))) $$(COMPILE) -ffp-contract=fast -DISA=$(1) $(FLAGS_$(1)) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call VECTOR_RULE,$(isa))))

# A law sees include/ and nothing else of hermax.
COMPILE_LAW = $(CC) -std=c11 -Iinclude $(WARNINGS) $(CFLAGS) $(LDFLAGS) -fPIC -shared

vpath %.c materials plugins
$(BUILD)/plugins/%.so: %.c $(wildcard materials/*.h) include/hermax/plugin.h | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(call step,LAW,$<) $(COMPILE_LAW) -o $@ $<

demo: all
	$(BUILD)/hermax configs/soliton.yaml --force

paper: all
	tools/paper $(BUILD)/hermax $(BUILD)/paper $(PARTS)

pictures: all
	tools/pictures $(BUILD)/hermax $(BUILD)/pictures $(PARTS)

clean:
	rm -rf $(BUILD)

-include tests/tests.mk tools/install.mk
-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d $(BUILD)/*/*/*/*.d $(BUILD)/*/*/*/*/*.d)

.PHONY: all deps demo paper pictures clean
