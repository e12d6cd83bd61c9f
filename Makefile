EXTENSION = roadnet
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" roadnet.control)
PG_CONFIG ?= pg_config

# Targets that set a machine up, and so must work before PostgreSQL's headers are installed.
WORKFLOWS = test demo demo-cluster bench lint packages plugin dist deb test-qgis test-install test-upgrade \
	test-versions test-sanitizers

ifneq ($(filter $(WORKFLOWS),$(MAKECMDGOALS)),)
include scripts/workflows.mk
else

MODULE_big = roadnet
# Each PostgreSQL has objects of its own, with assertions (ASSERTS=1) and without.
VARIANT := $(word 2,$(shell $(PG_CONFIG) --version))$(if $(ASSERTS),-asserts)
OBJECTS = build/objects/$(VARIANT)
SOURCES := $(sort $(wildcard src/*/*.cpp src/*/*/*.cpp))
SOURCE_DIR = src
include scripts/merged.mk

# Each may use what those before it declare. All can be run again, so they also make up the upgrade scripts.
SQL_PARTS = $(patsubst %,src/api/%.sql,triggers estimates networks inspection labels fragments hiti paths explain \
	distances reach centrality analysis points matching areas turns tours alternatives directions profiles \
	create_edges diagnose link_tables conditions variants versions/event_triggers)
RELEASES := $(notdir $(basename $(wildcard src/api/versions/from-*.sql)))
DATA_built = build/roadnet--$(EXTVERSION).sql $(RELEASES:from-%=build/roadnet--%--$(EXTVERSION).sql)

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --encoding=UTF8 --no-locale
EXTRA_CLEAN = build

# PGXS would replace the flags of the environment with those that PostgreSQL was built with.
GIVEN_CPPFLAGS := $(CPPFLAGS)
GIVEN_LDFLAGS := $(LDFLAGS)
SHLIB_LINK = $(GIVEN_LDFLAGS) $(libpq) -lmetis -lm $(PLATFORM_LINK)

# PGXS would also compile bitcode for the JIT, by a rule that ignores our flags.
override with_llvm = no
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

ifeq ($(PORTNAME),darwin)
EXPORTS := $(shell sed -n 's/;//g; s/.*global://p' src/api/exports.map)
PLATFORM_LINK = -lc++ $(EXPORTS:%='-Wl,-exported_symbol,_%')
else
PLATFORM_CXXFLAGS = -fno-semantic-interposition
PLATFORM_LINK = -lstdc++ -Wl,--version-script=src/api/exports.map
endif

# PostgreSQL's headers include others, such as gettext's. /usr/include must keep its place after the C++ library.
INCLUDES := -Isrc $(addprefix -isystem ,$(filter-out /usr/include,$(includedir_server) $(includedir))) \
	$(GIVEN_CPPFLAGS) $(filter -I%,$(shell $(PG_CONFIG) --cppflags))
WARNINGS = -Wall -Wextra -Wshadow $(if $(WERROR),-Werror)
# -g1 gives backtraces and profiles their lines; COPT=-g adds the variables.
ROADNET_CXXFLAGS = -std=c++20 -O2 -ftree-vectorize -g1 -fPIC -fno-strict-aliasing -fwrapv $(PLATFORM_CXXFLAGS) \
	-fvisibility-inlines-hidden -fstack-protector-strong $(if $(ASSERTS),,-DNDEBUG) $(WARNINGS) $(INCLUDES) $(COPT)

# Parsing the standard library would take half of the build.
$(OBJECTS)/precompiled.h.gch: src/base/precompiled.h
	@mkdir -p $(@D)
	cp $< $(@D)
	$(CXX) $(ROADNET_CXXFLAGS) -x c++-header $(basename $@) -o $@

$(OBJECTS)/%.o: src/%.cpp $(OBJECTS)/precompiled.h.gch
	@mkdir -p $(@D)
	$(CXX) $(ROADNET_CXXFLAGS) -include $(OBJECTS)/precompiled.h -MMD -MP -c $< -o $@

$(OBJECTS)/%/merged.o: $(OBJECTS)/%/merged.cpp $(OBJECTS)/precompiled.h.gch
	$(CXX) $(ROADNET_CXXFLAGS) -Wno-subobject-linkage -include $(OBJECTS)/precompiled.h -MMD -MP -c $< -o $@

# Only these two layers see PostgreSQL's headers, so parsing them shows whether the source suits a version.
PARSED = $(patsubst %,$(OBJECTS)/%/merged.parsed,$(filter pg/% api,$(call folders_of,$(SOURCES))))
.PHONY: parse
parse: $(PARSED)

%.parsed: %.cpp $(OBJECTS)/precompiled.h.gch
	$(CXX) $(ROADNET_CXXFLAGS) -Wno-subobject-linkage -include $(OBJECTS)/precompiled.h -MMD -MP -MT $@ -MF $@.d -fsyntax-only $<
	@touch $@

# The other layers know nothing of PostgreSQL, so the unit tests can link their objects as they are.
.PHONY: unit-tests
unit-tests: $(filter-out $(OBJECTS)/pg/% $(OBJECTS)/api/%,$(OBJS))
	$(MAKE) -C test/unit tests OBJS='$(addprefix ../../,$^)' CXX='$(CXX)' SANITIZERS= \
		CPPFLAGS='$(GIVEN_CPPFLAGS)' LDFLAGS='$(GIVEN_LDFLAGS)'

# The library is linked again when it was last made of another variant. PGXS marks every file as secondary, so a
# missing one would not be made unless it is phony.
LINKED = build/objects/linked-$(VARIANT)
.PHONY: $(if $(wildcard $(LINKED)),,$(LINKED))
$(shlib): $(LINKED)
$(LINKED):
	@mkdir -p $(@D)
	@rm -f $(@D)/linked-*
	@touch $@

build/roadnet--$(EXTVERSION).sql: src/api/versions/install_first.sql $(SQL_PARTS) src/api/versions/install_last.sql
	@mkdir -p $(@D)
	cat $^ > $@

build/roadnet--%--$(EXTVERSION).sql: src/api/versions/from-%.sql $(SQL_PARTS)
	@mkdir -p $(@D)
	cat $^ > $@

include tools/import/import.mk

-include $(OBJS:.o=.d) $(PARSED:=.d)
endif
