version: "2"

run:
  timeout: 15m
  build-tags: [nodynamic, e2e]

linters:
  default: standard
  enable:
    - bodyclose
    - containedctx
    - copyloopvar
    - depguard
    - errchkjson
    - errorlint
    - gocritic
    - intrange
    - misspell
    - modernize
    - nilerr
    - nilnil
    - noctx
    - nolintlint
    - rowserrcheck
    - sloglint
    - sqlclosecheck
    - testifylint
    - thelper
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      dot-import-whitelist: [github.com/teleops/teleops/app/apptest]
    thelper:
      tb: { name: false }
    # Imports run downward only: each floor lists what it may use of this module. Tests are
    # free, since they go through the whole server.
    depguard:
      rules:
        internal:
          list-mode: lax
          files: ["${base-path}/internal/**", "!$test"]
          deny: &the-rest
            - { pkg: github.com/teleops/teleops, desc: "imports run downward only; see docs/architecture.md" }
          allow: [github.com/teleops/teleops/internal]
        schema:
          list-mode: lax
          files: ["${base-path}/schema/**", "${base-path}/ent/**", "!$test"]
          deny: *the-rest
          allow: [github.com/teleops/teleops/internal, github.com/teleops/teleops/schema, github.com/teleops/teleops/ent]
        store:
          list-mode: lax
          files: ["${base-path}/store/**", "!$test"]
          deny: *the-rest
          allow:
            - github.com/teleops/teleops/internal
            - github.com/teleops/teleops/schema
            - github.com/teleops/teleops/ent
            - github.com/teleops/teleops/store
        notify:
          list-mode: lax
          files: ["${base-path}/notify/**", "!$test"]
          deny: *the-rest
          allow:
            - github.com/teleops/teleops/internal
            - github.com/teleops/teleops/schema
            - github.com/teleops/teleops/ent
            - github.com/teleops/teleops/store
            - github.com/teleops/teleops/notify
        tenancy:
          files: ["${base-path}/tenancy/**", "!$test"]
          deny:
            - &app { pkg: github.com/teleops/teleops/app }
            - &resolvers { pkg: github.com/teleops/teleops/resolvers }
            - &web { pkg: github.com/teleops/teleops/web }
            - &graph { pkg: github.com/teleops/teleops/graph }
            - &fieldwork { pkg: github.com/teleops/teleops/fieldwork }
            - &billing { pkg: github.com/teleops/teleops/billing }
            - &isp { pkg: github.com/teleops/teleops/isp }
        billing:
          files: ["${base-path}/billing/**", "!$test"]
          deny: [*app, *resolvers, *web, *graph, *fieldwork, *isp]
        fieldwork:
          files: ["${base-path}/fieldwork/**", "!$test"]
          deny: [*app, *resolvers, *web, *graph, *billing, *isp]
        isp:
          files: ["${base-path}/isp/**", "!$test"]
          deny: [*app, *resolvers, *web, *graph]
        aggregate:
          files: ["${base-path}/aggregate/**", "!$test"]
          deny: [*app, *resolvers, *web, *graph, *fieldwork, *billing, *isp]
        client:
          list-mode: lax
          files: ["${base-path}/client/**", "!$test"]
          deny: *the-rest
          allow: [github.com/teleops/teleops/client]
        graph:
          files: ["${base-path}/graph/**", "!$test"]
          deny: [*app, *resolvers, *web]
        resolvers:
          files: ["${base-path}/resolvers/**", "${base-path}/web/**", "!$test"]
          deny: [*app]
  exclusions:
    generated: strict
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/teleops/teleops]
  exclusions:
    paths: ['\.resolvers\.go$']

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
