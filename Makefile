MODULES := . kernel/asmgen bench
PUBLIC := $(addprefix github.com/alphacap/alphacap/,capacity capacity/confidence capacity/family capacity/format capacity/verify kernel fallback)
STATICCHECK := go run honnef.co/go/tools/cmd/staticcheck@v0.8.2

# For bench: a pattern of benchmarks, and how often to run each.
BENCH ?= .
COUNT ?= 1
# For bench-peers: a folder with another solver's reference.py, a Python that has CVXPY, OpenBLAS's kernels, and further flags.
SKETCH ?=
CVXPY ?=
CORETYPE ?= $(if $(shell grep -sw -m1 avx512dq /proc/cpuinfo),SkylakeX,Haswell)
PEERS ?=
# For bench-compare: the earlier commit, and further flags.
BASE ?= HEAD
COMPARE ?=

.PHONY: test-python test-wheel test-wheel-conda lint-python bench-python
.PHONY: test test-full test-mpi test-mpi-conda mutants real-tools lint lint-peers api generate check-generated bench bench-compare bench-whole bench-peers hunt

test:
	go test -timeout 30m ./...
	@$(MAKE) --no-print-directory test-python

# Tests the package in the checkout, or says why it cannot. PYTHON chooses the interpreter.
test-python:
	@python/check checkout

# Installs the package in each way outside the checkout, and tests the wheel's copy.
# Needs: apt-get install gcc git python3-{build,matplotlib,numpy,pandas,pip,scipy,setuptools,wheel}
test-wheel:
	@python/check installed

# Tests one wheel on conda-forge's Python 3.10, and on its newest Python and NumPy. It installs them in CONDA_PYTHON.
# Needs: micromamba, and what test-wheel does
CONDA_PYTHON ?= $(HOME)/.cache/alphacap-python
test-wheel-conda:
	@python/check conda '$(CONDA_PYTHON)'

test-full:
	go test ./capacity -full -timeout 60m
	go test ./capacity/verify ./internal/command -full -timeout 60m

# Runs alphacap-mpi under both launchers, over shared memory.
# Needs: apt-get install gcc openmpi-bin mpich
test-mpi:
	go test -count 1 -tags mpi ./cmd/alphacap-mpi

# The same under conda-forge's Open MPI 5 and MPICH 5, and MPI's standard ABI. It installs them in CONDA_MPI.
# Open MPI 5 cannot be told to keep to loopback, so the tests run in a network that has nothing else.
# Needs: micromamba, unshare, ip, and what test-mpi does
CONDA_MPI ?= $(HOME)/.cache/alphacap-mpi
test-mpi-conda:
	for mpi in openmpi mpich; do test -d '$(CONDA_MPI)'/$$mpi || micromamba create -y -p '$(CONDA_MPI)'/$$mpi -c conda-forge $$mpi=5 || exit 1; done
	go mod download
	unshare --map-root-user --net sh -c 'ip link set lo up && go test -count 1 -tags mpi ./cmd/alphacap-mpi -conda "$(abspath $(CONDA_MPI))"'

# Takes out each term of the proof alone, and fails if no test notices. MUTANTS has further flags.
mutants:
	go run ./internal/mutants $(MUTANTS)

# Has real tools write tables in every usual way, and fails on any wrong number.
# Needs: apt-get install python3-pandas python3-scipy python3-tabulate python3-jinja2 r-base-core octave
real-tools:
	@scratch=$$(mktemp -d) && trap 'rm -rf "$$scratch"' EXIT && go build -o "$$scratch/alphacap" ./cmd/alphacap && \
	/usr/bin/python3 realtools/check.py "$$scratch/alphacap" "$$scratch/files"

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	for module in $(MODULES); do (cd $$module && go vet ./... && $(STATICCHECK) ./...) || exit 1; done
	go vet -tags purego ./... && $(STATICCHECK) -tags purego ./kernel ./internal/...
	go vet -tags mpi ./cmd/... && $(STATICCHECK) -tags mpi ./cmd/...
	go run ./internal/apicheck $(PUBLIC)

# Needs the packages that bench-peers does, and mypy.
lint-peers:
	cd bench && go vet -tags peers ./peers && $(STATICCHECK) -tags peers ./peers
	/usr/bin/python3 -m mypy --strict --cache-dir=/dev/null bench/peers/solvers.py bench/peers/conic.py realtools/check.py realtools/write.py
	/usr/bin/python3 -m mypy --strict --cache-dir=/dev/null capacity/format/testdata/write.py

# Needs: apt-get install flake8 mypy python3-numpy
lint-python:
	/usr/bin/python3 -m flake8 .
	/usr/bin/python3 -m mypy --config-file python/mypy.ini --strict --cache-dir=/dev/null python/src python/setup.py python/bench

api:
	go run ./internal/apicheck -add $(PUBLIC)

generate:
	go run -C kernel/asmgen .

check-generated:
	@fresh=$$(mktemp -d) && trap 'rm -rf "$$fresh"' EXIT && \
	go run -C kernel/asmgen . -root "$$fresh" && \
	for file in $$(cd "$$fresh" && find . -type f) $$(find . -name '*.s'); do cmp "$$fresh/$$file" "$$file" || { echo "run make generate"; exit 1; }; done

bench:
	@go test ./kernel -run '^$$' -bench '$(BENCH)' -count $(COUNT)
	@go test -C bench . -run '^$$' -bench '$(BENCH)' -count $(COUNT) -timeout 0

# Times cold solves in the working tree and in an earlier commit, by turns.
bench-compare:
	@go run -C bench ./compare -base '$(BASE)' $(COMPARE)

# Times the Python package beside NumPy and Go, by turns.
bench-python:
	@python/check bench

# Times whole runs of the command in the same way: first solves, large files with their memory, and the phases of those in readings.
bench-whole:
	@go run -C bench ./compare -base '$(BASE)' -processes large,first -rounds 5 $(COMPARE)

# Solves the whole zoo of channels, which takes minutes. HUNT has further flags.
hunt:
	go run -C bench ./hunt $(HUNT)

# Needs: apt-get install gcc libopenblas-dev libsleef-dev python3-numpy python3-scipy
bench-peers:
	OPENBLAS_CORETYPE=$(CORETYPE) go run -C bench -tags peers ./peers -sketch '$(abspath $(SKETCH))' -cvxpy '$(if $(findstring /,$(CVXPY)),$(abspath $(CVXPY)),$(CVXPY))' $(PEERS)
