# Targets that install what they need first. Each is a thin call of a script that says how to use it.

.PHONY: $(WORKFLOWS)
.NOTPARALLEL:

# Our variables must not override those of the build that the scripts start: DATA means something else to PGXS.
MAKEOVERRIDES =

# Real data sets for the tests: a folder with a `load NAME` script.
override ROADNET_DATA := $(abspath $(ROADNET_DATA))
export PG_CONFIG ROADNET_DATA

packages:
	@scripts/packages build

# make test [SUITES="unit regress isolation tap property"] [TESTS="name..."] [PG_CONFIG=path]
test:
	@scripts/packages build test $(if $(ROADNET_DATA),data)
	@scripts/test $(SUITES)

# The unit tests under AddressSanitizer and UBSan, and the fuzzer.
test-sanitizers:
	@scripts/packages build sanitizers
	@$(MAKE) --no-print-directory -C test/unit -j"$${JOBS:-$$(nproc)}" check

# make lint [CHECKS="layers format shell flake8 mypy tidy"] [FILES="path..."]
lint:
	@scripts/packages build lint
	@scripts/lint $(CHECKS)

# make demo [OSM=file.osm.pbf]
demo:
	@scripts/packages build
	@demo/run $(if $(OSM),"$$OSM")

demo-cluster:
	@scripts/packages build
	@demo/cluster

# docs/benchmark-method.md explains the variables.
bench:
	@scripts/packages build bench $(if $(DATA),data) $(if $(findstring layout_study,$(ONLY)),plots)
	@bench/run $(if $(DATA),--data "$$DATA") $(if $(SETS),--sets $(SETS)) $(if $(ONLY),--only $(ONLY)) \
		$(if $(SOAK_SECONDS),--soak-seconds $(SOAK_SECONDS)) $(if $(PLAN),--plan) \
		$(if $(QUICK),--quick) $(if $(WRITE),--write)

# The QGIS plugin, as a zip for "Install from ZIP".
plugin:
	@rm -rf build/roadnet-qgis.zip build/plugin
	@mkdir -p build/plugin/roadnet
	@cp LICENSE $(addprefix qgis/roadnet/,*.py *.svg metadata.txt) build/plugin/roadnet
	cd build/plugin && /usr/bin/python3 -B -m zipfile -c ../roadnet-qgis.zip roadnet

test-qgis:
	@scripts/packages build qgis
	@$(MAKE) --no-print-directory plugin
	@scripts/with-server timeout 300 /usr/bin/python3 -B -m pytest -q -p no:cacheprovider test/qgis

dist:
	@scripts/release dist

deb:
	@scripts/packages build deb
	@scripts/release deb

test-install:
	@scripts/packages build deb
	@test/install/run

# make test-upgrade [FROM=commit]
test-upgrade:
	@scripts/packages build
	@test/upgrade/run $(FROM)

# make test-versions [VERSIONS="17 18"]
test-versions:
	@scripts/packages build versions
	@scripts/versions $(VERSIONS)
