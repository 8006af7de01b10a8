VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
STAMP = -X github.com/teleops/teleops/app.version=$(VERSION)
RELEASE = teleops-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)
# Sets the folder of PostgreSQL's programs for one command, and fetches them if there are none.
WITH_POSTGRES = bin=$${TELEOPS_POSTGRES_BIN:-$$(sh tools/fetch-postgres.sh)} && export TELEOPS_POSTGRES_BIN="$$bin" &&
NODE_TEST = $(WITH_POSTGRES) export E2E_SCRATCH=$$(mktemp -d) && trap 'rm -rf "$$E2E_SCRATCH"' EXIT && node --test --test-concurrency=1 --test-reporter=spec
# Every build is made as a release is, so that they share what is compiled. Without the tag, the HEIC decoder looks for a system library.
export GOFLAGS += -tags=nodynamic -trimpath
export CGO_ENABLED ?= 0

.PHONY: build run dist test race cover check lint e2e e2e-isp e2e-console e2e-field e2e-rest e2e-services e2e-install bench generate promise migration web check-generated

build:
	go build -ldflags "$(STAMP)" -o bin/teleops .

run: build
	@$(WITH_POSTGRES) exec bin/teleops serve --demo

dist:
	rm -rf dist/$(RELEASE) && mkdir -p dist/$(RELEASE)
	CGO_ENABLED=0 go build -ldflags "-s -w $(STAMP)" -o dist/$(RELEASE)/teleops .
	cp -R README.md docs packaging/teleops.service dist/$(RELEASE)
	tar -C dist --owner=0 --group=0 -czf dist/$(RELEASE).tar.gz $(RELEASE) && rm -r dist/$(RELEASE)
	@echo dist/$(RELEASE).tar.gz

# The linter vets. The compiler and the tests are quicker when they collect garbage less often.
test:
	@$(WITH_POSTGRES) GOGC=400 go test -vet=off -timeout 25m $(TESTFLAGS) ./...

# The race detector needs a C compiler, and a build of its own. Generated code is not optimised in it, which saves minutes.
RACE = CGO_ENABLED=1 GOGC=400 go test -race -vet=off -timeout 15m $(foreach generated,ent/... graph,'-gcflags=./$(generated)=-N -l -dwarf=false')
race:
	@$(WITH_POSTGRES) $(RACE) ./store ./client ./internal/password ./internal/relay ./internal/fair ./internal/coalesce
	@$(WITH_POSTGRES) $(RACE) -run 'Budget|Concurrent|AtOnce|Stream|Websocket|Shutdown|Watches|WakeUp|EachEvent|SubscriptionEnds|Aliases|Statements|Worker' \
		./internal/picture ./app ./billing ./fieldwork ./tenancy ./isp

cover:
	@$(WITH_POSTGRES) sh tools/cover.sh

# In turn, since the first rewrites what the second reads.
check:
	$(MAKE) check-generated
	$(MAKE) lint

# With no limit, the linter can take all of a machine's memory while it reads the generated code.
lint: web/node_modules e2e/node_modules
	GOMEMLIMIT=12GiB go tool -modfile tools/lint/go.mod golangci-lint run
	npm --prefix web run lint
	npm --prefix e2e run lint

CONSOLE_TESTS = $(wildcard e2e/console-*.test.js)
FIELD_TESTS = e2e/field.test.js e2e/clients.test.js e2e/subscriptions.test.js

e2e: e2e-console e2e-field e2e-rest e2e-services

e2e-rest: build e2e/node_modules
	@$(NODE_TEST) $(filter-out $(CONSOLE_TESTS) $(FIELD_TESTS),$(wildcard e2e/*.test.js))

e2e-isp: build
	@$(NODE_TEST) e2e/isp.test.js

e2e-console: build e2e/node_modules web/node_modules
	@$(NODE_TEST) $(CONSOLE_TESTS)

e2e-field: build e2e/node_modules web/node_modules
	@$(NODE_TEST) $(FIELD_TESTS)

e2e-services: e2e/processes/node_modules
	@$(WITH_POSTGRES) go test -vet=off -tags nodynamic,e2e -run '^TestWith' ./e2e/processes

# It compiles the whole program again, so it is no part of e2e.
e2e-install:
	@$(NODE_TEST) e2e/go-install.js

# BENCH picks parts, as in BENCH='reads|usage'.
bench: build bench/peers/node_modules
	@$(WITH_POSTGRES) go test -vet=off -timeout 1h -benchtime 1x -bench 'Teleops/($(or $(BENCH),.))' ./bench

generate:
	go generate .
	sh tools/digest-generated.sh > tools/generated.digest

promise: e2e/node_modules
	node e2e/support/promise.js

migration:
	@test -n "$(NAME)" || { echo "usage: make migration NAME=what_it_does" >&2; exit 2; }
	@$(WITH_POSTGRES) go run ./store/schemadiff/newmigration $(NAME)

web: web/node_modules
	npm --prefix web run build

# Generating takes minutes, so it is left out if nothing that goes into it or comes out of it has changed since it was last done.
check-generated: web
	go mod tidy
	sh tools/digest-generated.sh | cmp -s - tools/generated.digest || $(MAKE) generate
	@stale=$$(git status --porcelain -- ent graph resolvers web/dist app/registry client go.mod go.sum tools/generated.digest) && test -z "$$stale" || \
		{ echo "$$stale"; echo "These are stale: commit what make generate and make web wrote." >&2; exit 1; }

%/node_modules: %/package-lock.json
	npm --prefix $* ci --no-audit --no-fund
	@touch $@
