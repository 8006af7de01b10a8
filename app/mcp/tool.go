package mcp

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/app/registry"
)

// object is a JSON object.
type object = map[string]any

// arguments is a struct, whose fields and their tags make a tool's input schema.
type arguments interface {
	// variables returns those of the tool's operation, for a caller in the tenant.
	variables(tenantID string) object
}

// tool is one GraphQL operation with one root field, and no fragments. A mutation is taken to spend money.
type tool struct {
	name, title, description string
	takes                    arguments
	operation                string
	// single is the noun for the one row that the tool picks out of a list. Unlike node, a list names a missing permission.
	single string
}

type compiledTool struct {
	tool
	definition *ast.OperationDefinition
	input      *input
	output     shape
	listing    *sdk.Tool
}

var compiledTools = sync.OnceValues(func() (all []*compiledTool, err error) {
	for _, t := range slices.Concat(billingTools, invoiceTools, creditTools, fieldworkTools, subscriberTools) {
		compiled, err := compile(t)
		if err != nil {
			return nil, fmt.Errorf("the MCP tool %s: %w", t.name, err)
		}
		all = append(all, compiled)
	}
	return all, nil
})

func compile(t tool) (*compiledTool, error) {
	t.operation = strings.Join(strings.Fields(t.operation), " ") // Its layout is then no part of its hash.
	document, err := api.Parse(t.operation)
	if err != nil {
		return nil, err
	}
	c := &compiledTool{tool: t, definition: document.Operations[0]}
	if c.input, err = inputOf(reflect.TypeOf(t.takes)); err != nil {
		return nil, err
	}
	c.output = resultOf(c.root(), t.single != "")
	c.listing = &sdk.Tool{
		Name: t.name, Title: t.title, Description: t.description, InputSchema: c.input.schema, OutputSchema: c.output.schema,
		// Spending cannot be undone, and hosts ask their user before a destructive tool.
		Annotations: &sdk.ToolAnnotations{ReadOnlyHint: !c.spends(), DestructiveHint: new(c.spends()), IdempotentHint: true, OpenWorldHint: new(false)},
	}
	return c, nil
}

func (t *compiledTool) root() *ast.Field { return t.definition.SelectionSet[0].(*ast.Field) }

func (t *compiledTool) spends() bool { return t.definition.Operation == ast.Mutation }

// Operations returns those that the tools run, for an operator to register.
func Operations(withSpending bool) (operations []registry.Operation, err error) {
	all, err := compiledTools()
	for _, t := range all {
		if withSpending || !t.spends() {
			operations = append(operations, registry.Operation{
				Hash: registry.Hash(t.operation), Name: t.definition.Name, Kind: string(t.definition.Operation), Body: t.operation,
			})
		}
	}
	return operations, err
}
