package main

//go:generate go run ./ent/generator
//go:generate go tool gqlgen
//go:generate go run ./graph/printschema
