package api

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/viewer"
)

// auditOperator records an operator's query or subscription before it runs. If that fails, so does the read.
func (e *Executor) auditOperator(ctx context.Context, operation *Operation) error {
	v := viewer.From(ctx)
	if v == nil || !v.Operator && !v.Inspecting {
		return nil
	}
	var names []string
	paths := idPaths{}
	for _, field := range graphql.CollectFields(operation.gqlgen, operation.gqlgen.Operation.SelectionSet, []string{"Query", "Subscription"}) {
		if !strings.HasPrefix(field.Name, "__") && (field.Name != "viewer" || v.Inspecting) {
			names = append(names, field.Name)
			paths.collectArguments(field.Field, operation.gqlgen.Variables)
		}
	}
	if names == nil {
		return nil
	}
	return e.tenancy.RecordOperatorRead(origin.WithOperation(ctx, strings.Join(names, " ")), slices.Sorted(maps.Keys(paths)))
}

// Query runs one for the server's own use, as the context's caller, and decodes its data.
func (e *Executor) Query(ctx context.Context, query string, variables map[string]any, into any) error {
	operation, err := e.prepare(ctx, Request{Query: query, Variables: variables})
	if err != nil {
		return err
	}
	response := e.Run(ctx, operation)
	if len(response.Errors) > 0 {
		code, _ := response.Errors[0].Extensions["code"].(fault.Code)
		reason, _ := response.Errors[0].Extensions["reason"].(fault.Reason)
		params, _ := response.Errors[0].Extensions["params"].(fault.Params)
		return &fault.Error{Code: code, Cause: fault.Cause{Message: response.Errors[0].Message, Reason: reason, Params: params}}
	}
	return json.Unmarshal(response.Data, into)
}
