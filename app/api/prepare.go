package api

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/parser"
	"github.com/vektah/gqlparser/v2/validator"
	"github.com/vektah/gqlparser/v2/validator/rules"

	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/limits"
	"github.com/teleops/teleops/internal/logging"
	"github.com/teleops/teleops/internal/viewer"
)

const (
	cachedDocuments = 500
	// Longer queries are not cached, which bounds the cache's memory.
	longestCachedQuery = 8 << 10
	validationErrors   = 20
)

// Request is an operation as a client sends it.
type Request struct {
	Query         string         `json:"query"`
	OperationName string         `json:"operationName"`
	Variables     map[string]any `json:"variables"`
	Extensions    map[string]any `json:"extensions"`
}

// Operation is a request that is valid and within the limits.
type Operation struct{ gqlgen *graphql.OperationContext }

// Kind tells a query from a mutation or a subscription.
func (o *Operation) Kind() ast.Operation { return o.gqlgen.Operation.Operation }

// firstField names the operation by a word of the schema's, where its own name is the caller's to choose.
func (o *Operation) firstField() string {
	if field, ok := o.gqlgen.Operation.SelectionSet[0].(*ast.Field); ok {
		return field.Name
	}
	return "fragment"
}

// NeedsNoCaller reports whether the operation has only mutations such as login, so that an old
// token sent along with it is no reason to refuse it.
func (o *Operation) NeedsNoCaller() bool {
	if o.Kind() != ast.Mutation {
		return false
	}
	for _, field := range graphql.CollectFields(o.gqlgen, o.gqlgen.Operation.SelectionSet, []string{"Mutation"}) {
		if traits[field.Name]&public == 0 && field.Name != "__typename" {
			return false
		}
	}
	return true
}

// requestErrors is all that validation found.
type requestErrors []error

func (e requestErrors) Error() string { return errors.Join(e...).Error() }

func coded(code fault.Code, err error) error {
	coded := gqlerror.WrapIfUnwrapped(err)
	coded.Err = fault.New(code, "GRAPHQL_INVALID", "{problem}", coded.Message)
	return coded
}

// Prepare parses a request, and checks it against the limits and what its caller's credential may run.
func (e *Executor) Prepare(ctx context.Context, request Request) (_ *Operation, err error) {
	if request.Query, err = e.queryOf(ctx, request); err != nil {
		return nil, err
	}
	operation, err := e.prepare(ctx, request)
	if err != nil {
		return operation, err
	}
	if v := viewer.From(ctx); v != nil && v.ReadOnly && operation.Kind() == ast.Mutation {
		return nil, fault.New(fault.Forbidden, "API_KEY_READ_ONLY", "this API key is read-only, and can run no mutation")
	}
	if err := requireSecondFactor(ctx, operation.gqlgen.Operation.SelectionSet); err != nil {
		return nil, err
	}
	return operation, nil
}

func (e *Executor) prepare(ctx context.Context, request Request) (*Operation, error) {
	document, err := e.document(request.Query)
	if err != nil {
		return nil, err
	}
	definition := document.Operations.ForName(request.OperationName)
	if definition == nil {
		return nil, fault.New(fault.ValidationFailed, "OPERATION_NAME_UNKNOWN", "operationName is {name}, and must name one of the query's operations", fault.Quoted(request.OperationName))
	}
	if definition.Name != "" {
		logging.Set(ctx, "operation", definition.Name)
	}
	variables, err := coerceVariables(definition, request.Variables)
	if err != nil {
		return nil, err
	}
	surcharge, middleware := func(string) int { return 0 }, resolveField
	if definition.Operation == ast.Mutation {
		surcharge, middleware = mutationCost, e.resolveMutationField
	}
	if err := limits.Cost(definition, variables, surcharge); err != nil {
		return nil, err
	}
	return &Operation{&graphql.OperationContext{
		RawQuery: request.Query, OperationName: request.OperationName, Variables: variables,
		Doc: document, Operation: definition,
		RecoverFunc:            recovered,
		ResolverMiddleware:     middleware,
		RootResolverMiddleware: func(ctx context.Context, next graphql.RootResolver) graphql.Marshaler { return next(ctx) },
	}}, nil
}

func (e *Executor) document(query string) (*ast.QueryDocument, error) {
	if document, ok := e.documents.Get(query); ok {
		return document, nil
	}
	document, err := Parse(query)
	if err == nil && len(query) <= longestCachedQuery {
		e.documents.Add(query, document)
	}
	return document, err
}

// Parse returns the document of a query that is within the limits, and valid for the schema.
func Parse(query string) (*ast.QueryDocument, error) {
	if err := limits.Text(query); err != nil {
		return nil, err
	}
	document, err := parser.ParseQuery(&ast.Source{Input: query})
	if err != nil {
		return nil, coded(fault.ParseFailed, err)
	}
	if len(document.Operations) == 0 {
		return nil, fault.New(fault.ValidationFailed, "OPERATION_MISSING", "the query has no operation")
	}
	if err := limits.Shape(document); err != nil {
		return nil, err
	}
	if err := validate(document); err != nil {
		return nil, err
	}
	return document, nil
}

// validate stops after some errors. The library goes on to the end, and looks for a
// suggestion for each of thousands.
func validate(document *ast.QueryDocument) (err error) {
	var found requestErrors
	type enough struct{}
	defer func() {
		if r := recover(); r != nil && r != (enough{}) {
			panic(r)
		}
		if found != nil {
			err = found
		}
	}()
	report := func(options ...validator.ErrorOption) {
		failure := &gqlerror.Error{}
		for _, option := range options {
			option(failure)
		}
		if found = append(found, coded(fault.ValidationFailed, failure)); len(found) == validationErrors {
			panic(enough{})
		}
	}
	observers := &validator.Events{}
	for _, rule := range validationRules {
		rule(observers, report)
	}
	validator.Walk(graph.Schema(), document, observers)
	return nil
}

var validationRules = func() (all []validator.RuleFunc) {
	byName := rules.NewDefaultRules().GetInner()
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		all = append(all, byName[name])
	}
	return all
}()

func coerceVariables(definition *ast.OperationDefinition, given map[string]any) (variables map[string]any, err error) {
	if err := limits.Variables(given); err != nil {
		return nil, err
	}
	defer func() {
		// The library uses reflection on what it is given, and panics on some misplaced nulls.
		if recover() != nil {
			err = fault.New(fault.ValidationFailed, "VARIABLES_INVALID", "the variables do not fit their types")
		}
	}()
	variables, err = validator.VariableValues(graph.Schema(), definition, given)
	if failure, ok := errors.AsType[*gqlerror.Error](err); ok {
		return nil, fault.New(fault.ValidationFailed, "VARIABLE_INVALID", "{variable}: {problem}", failure.Path, failure.Message)
	}
	return variables, err
}
