#!/bin/sh
# Prints a digest of the generated Go and SDL, with what they are generated from and the generators' versions.
set -eu
files=$(git ls-files --cached --others --exclude-standard -- schema ent graph resolvers client internal/relay generate.go gqlgen.yml go.mod ':!*_test.go' ':!graph/promised.graphql' |
  LC_ALL=C sort -u | while read -r file; do [ ! -f "$file" ] || echo "$file"; done | git hash-object --stdin-paths)
# The hand-written packages whose types gqlgen.yml binds. Those of ent are among the files.
bound=$(sed -n 's|.*github.com/teleops/teleops/\([a-z0-9/]*\).*|\1|p' gqlgen.yml | grep -v '^ent\b' | LC_ALL=C sort -u)
declarations=$(go run ./tools/declarations $bound)
echo "$files$declarations" | git hash-object --stdin
