package main

//go:generate go run ./ent/generator
//go:generate go tool gqlgen
//go:generate go run ./graph/printschema
//go:generate go tool genqlient client/genqlient.yaml
//go:generate go run ./client/makemanifest client/manifest.json client/operations.generated.go
