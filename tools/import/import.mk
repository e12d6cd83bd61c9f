# Builds and installs roadnet-import. The root Makefile includes this, and lends it its flags and the profiles' objects.

IMPORTER = build/roadnet-import
IMPORTER_OBJS := $(patsubst %.cpp,$(OBJECTS)/%.o,$(wildcard tools/import/*.cpp))
HAS_OSMIUM := $(shell $(CXX) $(INCLUDES) -E -x c++ /dev/null \
	$(addprefix -include ,osmium/version.hpp protozero/version.hpp expat.h bzlib.h lz4.h zlib.h) >/dev/null 2>&1 && echo yes)
# Debian keeps PostgreSQL's programs off the PATH, so links to the program and its manual go under this prefix.
LINK_PREFIX ?= $(if $(filter /usr/lib/postgresql/%,$(bindir)),/usr/local)
IMPORTER_LINKS = $(if $(LINK_PREFIX),$(addprefix $(DESTDIR)$(LINK_PREFIX)/,bin/roadnet-import share/man/man1/roadnet-import.1))

.PHONY: importer install-importer uninstall-importer
all: importer
uninstall: uninstall-importer

ifeq ($(HAS_OSMIUM),yes)
importer: $(IMPORTER)
install: install-importer
else
importer:
	@echo "roadnet-import is not built: it needs libosmium, protozero, expat, bzip2, lz4 and zlib. See 'make packages'." >&2
endif

$(OBJECTS)/tools/%.o: tools/%.cpp $(OBJECTS)/precompiled.h.gch
	@mkdir -p $(@D)
	$(CXX) $(ROADNET_CXXFLAGS) -Itools -DROADNET_VERSION='"$(EXTVERSION)"' -include $(OBJECTS)/precompiled.h -MMD -MP -c $< -o $@

$(OBJECTS)/tools/import/options.o: roadnet.control

$(IMPORTER): $(IMPORTER_OBJS) $(filter $(OBJECTS)/profile/% $(OBJECTS)/base/options.o $(OBJECTS)/graph/weighing.o,$(OBJS)) build/objects/linked-$(VARIANT)
	$(CXX) $(filter %.o,$^) $(GIVEN_LDFLAGS) $(libpq) -lexpat -lbz2 -llz4 -lz -pthread -o $@

install-importer: $(IMPORTER)
	$(MKDIR_P) '$(DESTDIR)$(bindir)' '$(DESTDIR)$(mandir)/man1' $(dir $(IMPORTER_LINKS))
	$(INSTALL_PROGRAM) $< '$(DESTDIR)$(bindir)/roadnet-import'
	$(INSTALL_DATA) tools/import/roadnet-import.1 '$(DESTDIR)$(mandir)/man1/roadnet-import.1'
ifneq ($(LINK_PREFIX),)
	ln -sf '$(bindir)/roadnet-import' $(word 1,$(IMPORTER_LINKS))
	ln -sf '$(mandir)/man1/roadnet-import.1' $(word 2,$(IMPORTER_LINKS))
endif

uninstall-importer:
	rm -f '$(DESTDIR)$(bindir)/roadnet-import' '$(DESTDIR)$(mandir)/man1/roadnet-import.1' $(IMPORTER_LINKS)

-include $(IMPORTER_OBJS:.o=.d)
