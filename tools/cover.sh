#!/bin/sh
# Prints the share of hand-written statements that the Go tests run. Generated code, test helpers and the tools that generate are left out.
set -eu
module=$(go list -m)
packages=$(go list -deps . ./client | grep "^$module/" | grep -v -E "^$module/(ent|graph)(/|$)" | paste -s -d , -)
# The servers that tests start as processes write their counts here.
TELEOPS_TEST_COVERAGE=$(mktemp -d) && export TELEOPS_TEST_COVERAGE
trap 'rm -rf "$TELEOPS_TEST_COVERAGE"' EXIT
GOGC=400 go test -vet=off -timeout 30m -coverpkg "$packages" ./... -args -test.gocoverdir="$TELEOPS_TEST_COVERAGE" | sed 's/coverage: .*//'
go tool covdata textfmt -i "$TELEOPS_TEST_COVERAGE" -o coverage.out
awk -v module="$module/" 'NR > 1 && !/\.generated\.go:/ { size[$1] = $2; if ($3) run[$1] = 1 }
  END {
    for (block in size) {
      split(substr(block, length(module) + 1), path, "/")
      all[path[1]] += size[block]; all["total"] += size[block]
      if (block in run) { covered[path[1]] += size[block]; covered["total"] += size[block] }
    }
    for (name in all) printf "%-10s %5.1f%% of %d\n", name, 100 * covered[name] / all[name], all[name]
  }' coverage.out | sort
