package api

import (
	"context"
	"io"
	"reflect"
	"strings"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/internal/scalar"
)

// resolveField writes a page's rows by itself if only stored values are selected of them. gqlgen would
// start a goroutine for each row and make two contexts for each value, which is most of the cost of a wide list.
func resolveField(ctx context.Context, next graphql.Resolver) (any, error) {
	result, err := next(ctx)
	if field := graphql.GetFieldContext(ctx); err == nil && field.Field.Name == "nodes" && strings.HasSuffix(field.Object, "Connection") {
		if rows := plainRowsOf(ctx, field, reflect.ValueOf(result)); rows != nil {
			return rows, nil
		}
	}
	return result, err
}

type plainRows struct {
	rows reflect.Value
	// keys has what comes before each value, such as `,"name":`.
	keys   []string
	values []*plainValue
}

// plainValue is a field of a row's struct that gqlgen would write as it is.
type plainValue struct {
	index   []int
	marshal func(reflect.Value) graphql.Marshaler
}

type valueKey struct {
	row  reflect.Type
	name string
}

// plainValues has nil for a field that is not one.
var plainValues sync.Map

func plainRowsOf(ctx context.Context, list *graphql.FieldContext, rows reflect.Value) *plainRows {
	if rows.Kind() != reflect.Slice || rows.Len() == 0 {
		return nil
	}
	plain, before := &plainRows{rows: rows}, "{"
	for _, field := range graphql.CollectFieldsCtx(ctx, []string{list.Field.Definition.Type.Name(), "Node"}) {
		key := valueKey{rows.Type().Elem().Elem(), field.Name}
		known, ok := plainValues.Load(key)
		if !ok {
			known, _ = plainValues.LoadOrStore(key, plainValueOf(ctx, list, field, key.row))
		}
		value, _ := known.(*plainValue)
		if value == nil || field.IsDeferred() {
			return nil
		}
		plain.keys, plain.values, before = append(plain.keys, before+`"`+field.Alias+`":`), append(plain.values, value), ","
	}
	if plain.keys == nil {
		return nil
	}
	return plain
}

func plainValueOf(ctx context.Context, list *graphql.FieldContext, field graphql.CollectedField, row reflect.Type) *plainValue {
	if field.Name == "__typename" {
		return &plainValue{marshal: func(reflect.Value) graphql.Marshaler { return graphql.MarshalString(row.Name()) }}
	}
	stored, found := row.FieldByNameFunc(func(name string) bool { return strings.EqualFold(name, field.Name) })
	if !found || len(field.Definition.Arguments) > 0 || field.Definition.Type.Elem != nil {
		return nil
	}
	if bound, err := list.Child(ctx, field); err != nil || bound.IsMethod || bound.IsResolver {
		return nil
	}
	of, optional := stored.Type, stored.Type.Kind() == reflect.Pointer
	if optional {
		of = of.Elem()
	}
	marshal := marshalerFor(field.Definition.Type.NamedType, of)
	switch {
	case marshal == nil || optional && field.Definition.Type.NonNull:
		return nil
	case !optional:
		return &plainValue{stored.Index, marshal}
	}
	return &plainValue{stored.Index, func(v reflect.Value) graphql.Marshaler {
		if v.IsNil() {
			return graphql.Null
		}
		return marshal(v.Elem())
	}}
}

func marshalerFor(name string, of reflect.Type) func(reflect.Value) graphql.Marshaler {
	switch {
	case of.Kind() == reflect.String && of.Implements(reflect.TypeFor[graphql.Marshaler]()):
		return func(v reflect.Value) graphql.Marshaler { return v.Interface().(graphql.Marshaler) }
	case of.Kind() == reflect.String && (name == "String" || name == "ID"):
		return func(v reflect.Value) graphql.Marshaler { return scalar.MarshalString(v.String()) }
	case of.Kind() == reflect.Bool:
		return func(v reflect.Value) graphql.Marshaler { return graphql.MarshalBoolean(v.Bool()) }
	case of.Kind() == reflect.Int && name == "Int":
		return func(v reflect.Value) graphql.Marshaler { return graphql.MarshalInt(int(v.Int())) }
	case of.Kind() == reflect.Float64:
		return func(v reflect.Value) graphql.Marshaler { return scalar.MarshalFloat(v.Float()) }
	case of == reflect.TypeFor[time.Time]():
		return func(v reflect.Value) graphql.Marshaler { return scalar.MarshalTime(v.Interface().(time.Time)) }
	}
	return nil
}

// MarshalGQL writes into gqlgen's buffer, which cannot fail.
func (p *plainRows) MarshalGQL(w io.Writer) {
	between := "["
	for i := range p.rows.Len() {
		_, _ = io.WriteString(w, between)
		for j, value := range p.values {
			_, _ = io.WriteString(w, p.keys[j])
			value.marshal(p.rows.Index(i).Elem().FieldByIndex(value.index)).MarshalGQL(w)
		}
		between = "},"
	}
	_, _ = io.WriteString(w, "}]")
}
