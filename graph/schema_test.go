package graph_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/graph"
)

func TestEverythingHasADescription(t *testing.T) {
	t.Parallel()
	for name, definition := range graph.Schema().Types {
		if definition.BuiltIn {
			continue
		}
		assert.NotEmpty(t, definition.Description, name)
		for _, value := range definition.EnumValues {
			assert.NotEmpty(t, value.Description, "%s.%s", name, value.Name)
		}
		for _, field := range definition.Fields {
			if strings.HasPrefix(field.Name, "__") {
				continue
			}
			assert.NotEmpty(t, field.Description, "%s.%s", name, field.Name)
			for _, argument := range field.Arguments {
				assert.NotEmpty(t, argument.Description, "%s.%s(%s)", name, field.Name, argument.Name)
			}
		}
	}
}

func TestNoInputSetsAStatusOrATenant(t *testing.T) {
	t.Parallel()
	for name, definition := range graph.Schema().Types {
		if definition.Kind == ast.InputObject && (strings.HasPrefix(name, "Create") || strings.HasPrefix(name, "Update")) {
			assert.Nil(t, definition.Fields.ForName("status"), name)
			assert.Nil(t, definition.Fields.ForName("tenantID"), name)
		}
	}
}
