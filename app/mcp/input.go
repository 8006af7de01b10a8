package mcp

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
)

// The types of arguments that allow less than their Go type does.
type (
	day              string
	shortText        string
	pageSize         int
	packCount        int
	invoiceStatus    string
	invoiceDirection string
	taskStatus       string
	subscriberStatus string
	grouping         string
)

func argumentSchemas() map[reflect.Type]*jsonschema.Schema {
	return map[reflect.Type]*jsonschema.Schema{
		reflect.TypeFor[day]():              {Type: "string", Format: "date"},
		reflect.TypeFor[shortText]():        {Type: "string", MaxLength: new(200)},
		reflect.TypeFor[pageSize]():         {Type: "integer", Minimum: new(1.0), Maximum: new(float64(largestPage))},
		reflect.TypeFor[packCount]():        {Type: "integer", Minimum: new(1.0), Maximum: new(1e6)},
		reflect.TypeFor[invoiceDirection](): {Type: "string", Enum: []any{string(received), string(sent)}},
		reflect.TypeFor[invoiceStatus]():    enumOf("InvoiceStatus"),
		reflect.TypeFor[taskStatus]():       enumOf("TaskStatus"),
		reflect.TypeFor[subscriberStatus](): enumOf("SubscriberStatus"),
		reflect.TypeFor[grouping]():         enumOf("PerformanceGrouping"),
	}
}

func enumOf(name string) *jsonschema.Schema {
	schema := &jsonschema.Schema{Type: "string"}
	for _, value := range graph.Schema().Types[name].EnumValues {
		schema.Enum = append(schema.Enum, value.Name)
	}
	return schema
}

// input checks a tool's arguments. The SDK can too, but it stops at the first fault and gives no code.
type input struct {
	of         reflect.Type
	schema     *jsonschema.Schema
	properties map[string]*jsonschema.Resolved
}

func inputOf(of reflect.Type) (*input, error) {
	schema, err := jsonschema.ForType(of, &jsonschema.ForOptions{TypeSchemas: argumentSchemas()})
	if err != nil {
		return nil, err
	}
	in := &input{of, schema, map[string]*jsonschema.Resolved{}}
	for name, property := range schema.Properties {
		if in.properties[name], err = property.Resolve(nil); err != nil {
			return nil, err
		}
	}
	return in, nil
}

func (in *input) read(text json.RawMessage) (arguments, error) {
	var given object
	if len(text) > 0 && json.Unmarshal(text, &given) != nil {
		return nil, fault.New(fault.InvalidInput, "ARGUMENTS_NOT_AN_OBJECT", "the arguments must be a JSON object")
	}
	// Models often fill in what they mean to leave out.
	maps.DeleteFunc(given, func(_ string, value any) bool { return value == nil || value == "" })
	var faults fault.Fields
	for _, name := range in.schema.Required {
		if given[name] == nil {
			faults.Add(name, "REQUIRED", "is required")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if property := in.properties[name]; property == nil {
			faults.Add(fault.Quote(name), "ARGUMENT_UNKNOWN", "is not an argument: use {allowed}", fault.OneOf(in.schema.PropertyOrder))
		} else if !fits(property, given[name]) {
			faults.Add(name, "ARGUMENT_INVALID", "must be {expected}", inWords(property.Schema()))
		}
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	taken := reflect.New(in.of).Interface()
	return taken.(arguments), convert(given, taken)
}

func fits(property *jsonschema.Resolved, value any) bool {
	err := property.Validate(value)
	if err == nil && property.Schema().Format == "date" { // The library checks no format.
		_, err = time.Parse(time.DateOnly, value.(string))
	}
	return err == nil
}

func inWords(schema *jsonschema.Schema) string {
	switch {
	case schema.Enum != nil:
		return fmt.Sprint("one of ", schema.Enum)
	case schema.Format == "date":
		return "a day such as 2026-01-31"
	case schema.Maximum != nil:
		return fmt.Sprintf("a whole number from %.0f to %.0f", *schema.Minimum, *schema.Maximum)
	case schema.MaxLength != nil:
		return fmt.Sprintf("a string of at most %d characters", *schema.MaxLength)
	}
	return "a " + schema.Type
}
