package mcp

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"runtime/debug"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/logging"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// call gives a failure as the tool's result, since a model sees those, and not the protocol's errors.
func (t *compiledTool) call(ctx context.Context, executor *api.Executor, given json.RawMessage) (result *sdk.CallToolResult) {
	defer func() {
		if value := recover(); value != nil { // The SDK calls from a goroutine of its own, where a panic would end the process.
			result = t.failure(executor.Present(ctx, fmt.Errorf("panic: %v\n%s", value, debug.Stack())))
		}
	}()
	logging.Set(ctx, "tool", t.name)
	answer, refusal, err := t.run(ctx, executor, given)
	if err != nil {
		refusal = executor.Present(ctx, err)
	}
	if refusal != nil {
		logging.Set(ctx, "tool_error", fmt.Sprint(refusal.Extensions["code"]))
		return t.failure(refusal)
	}
	return &sdk.CallToolResult{Content: asText(answer), StructuredContent: answer}
}

// run returns a refusal for an error that the executor has worded already.
func (t *compiledTool) run(ctx context.Context, executor *api.Executor, given json.RawMessage) (answer any, refusal *gqlerror.Error, err error) {
	if t.spends() {
		if _, err := viewer.Require(ctx, permission.MCPSpend); err != nil {
			return nil, nil, err
		}
	}
	taken, err := t.input.read(given)
	if err != nil {
		return nil, nil, err
	}
	request := api.Request{Query: t.operation}
	if err := convert(taken.variables(viewer.From(ctx).TenantID), &request.Variables); err != nil {
		return nil, nil, err
	}
	operation, err := executor.Prepare(ctx, request)
	if err != nil {
		return nil, nil, err
	}
	response := executor.Run(ctx, operation)
	if len(response.Errors) > 0 {
		return nil, response.Errors[0], nil
	}
	var data object
	if err := convert(response.Data, &data); err != nil {
		return nil, nil, err
	}
	answer = t.output.compact(data[t.root().Alias])
	if rows, whole := answer.([]any); whole {
		answer, err = taken.(interface{ cut([]any) (object, error) }).cut(rows)
	}
	if answer == nil {
		err = fault.Missing(t.single)
	}
	return answer, nil, err
}

// convert goes through JSON as a request does, and keeps numbers as they were written.
func convert(from, into any) error {
	text, err := json.Marshal(from)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	return decoder.Decode(into)
}

// asText is for hosts that show a model only the content.
func asText(value any) []sdk.Content {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err) // It holds only what came from JSON, or goes to it on /graphql.
	}
	return []sdk.Content{&sdk.TextContent{Text: string(bytes.TrimSpace(text.Bytes()))}}
}
