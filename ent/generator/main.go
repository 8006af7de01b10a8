// Command generator writes ent/ and graph/sdl/ent.graphql from the schema in schema/.
// Run it from the repository's root, through `make generate`.
package main

import (
	"embed"
	"log"

	"entgo.io/contrib/entgql"
	"entgo.io/ent/entc"
	"entgo.io/ent/entc/gen"
)

const module = "github.com/teleops/teleops"

//go:embed templates
var templateFiles embed.FS

func main() {
	if err := generate(); err != nil {
		log.Fatal(err)
	}
}

func generate() error {
	// entgql gives the SDL, enums and mutation inputs. Its paging, filters, field collection
	// and transactions are left out: internal/relay says what stands in their place.
	graphQL, err := entgql.NewExtension(
		entgql.WithSchemaGenerator(),
		entgql.WithSchemaPath("graph/sdl/ent.graphql"),
		entgql.WithSchemaHook(shapeSDL),
	)
	if err != nil {
		return err
	}
	own, err := gen.NewTemplate("teleops").Funcs(entgql.TemplateFuncs).Funcs(templateFuncs).ParseFS(templateFiles, "templates/*.tmpl")
	if err != nil {
		return err
	}
	return entc.Generate("./schema", &gen.Config{
		Target:    "ent",
		Package:   module + "/ent",
		Templates: []*gen.Template{entgql.EnumTemplate, entgql.MutationInputTemplate, own},
		Hooks:     append([]gen.Hook{refuseUnsafeSchema}, graphQL.Hooks()...),
		Features:  []gen.Feature{gen.FeaturePrivacy, gen.FeatureModifier, gen.FeatureLock, gen.FeatureUpsert, gen.FeatureExecQuery},
	})
}
