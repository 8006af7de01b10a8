#!/bin/sh
# Prints a digest of the generated Go and SDL, with what they are generated from and the generators' versions.
set -eu
git ls-files --cached --others --exclude-standard -- schema ent graph resolvers client internal/relay generate.go gqlgen.yml go.mod ':!*_test.go' ':!graph/promised.graphql' |
  LC_ALL=C sort -u | while read -r file; do [ ! -f "$file" ] || echo "$file"; done | git hash-object --stdin-paths | git hash-object --stdin
