EXTENSION = roadnet
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" roadnet.control)
PG_CONFIG ?= pg_config

# Targets that set a machine up, and so must work before PostgreSQL's headers are installed.
WORKFLOWS = test demo demo-cluster bench lint packages plugin dist deb test-qgis test-install test-upgrade

ifneq ($(filter $(WORKFLOWS),$(MAKECMDGOALS)),)
include scripts/workflows.mk
else

MODULE_big = roadnet
SOURCES := $(sort $(wildcard src/*/*.cpp))
OBJS = $(SOURCES:src/%.cpp=build/objects/%.o)
SQL_PARTS := $(sort $(wildcard src/sql/[0-9]*.sql))
DATA_built = build/roadnet--$(EXTVERSION).sql
DATA = $(wildcard src/sql/upgrades/roadnet--*--*.sql)
REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --encoding=UTF8 --no-locale
EXTRA_CLEAN = build
SHLIB_LINK = $(libpq) -lmetis -lstdc++ -lm -Wl,--version-script=src/api/exports.map

# PGXS would also compile bitcode for the JIT, by a rule that ignores our flags.
override with_llvm = no
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

WARNINGS = -Wall -Wextra -Wshadow $(if $(WERROR),-Werror)
ROADNET_CXXFLAGS = -std=c++20 -O2 -ftree-vectorize -g -fPIC -fno-strict-aliasing -fwrapv -fno-semantic-interposition \
	-fvisibility-inlines-hidden -fstack-protector-strong -DNDEBUG $(WARNINGS) -Isrc -isystem $(includedir_server) \
	-isystem $(includedir)

build/objects/%.o: src/%.cpp
	@mkdir -p $(@D)
	$(CXX) $(ROADNET_CXXFLAGS) $(COPT) -MMD -MP -c $< -o $@

$(DATA_built): $(SQL_PARTS)
	@mkdir -p $(@D)
	cat $^ > $@

-include $(OBJS:.o=.d)
endif
