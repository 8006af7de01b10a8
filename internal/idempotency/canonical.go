package idempotency

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"reflect"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/internal/scalar"
)

// defaults says what becomes of a value that is the schema's default.
type defaults bool

const (
	withDefaults    defaults = true
	withoutDefaults defaults = false
)

// canonicalizer writes values so that two ways to say one thing come out the same: a null and
// an absent field, 10 and "10.00", one item and a list of it, or one moment in two zones.
type canonicalizer struct {
	schema   *ast.Schema
	defaults defaults
}

// arguments returns the request's arguments in their canonical form.
func (r Request) arguments(keep defaults) (map[string]any, error) {
	var fields ast.FieldList
	for _, argument := range r.Field.Definition.Arguments {
		fields = append(fields, &ast.FieldDefinition{Name: argument.Name, Type: argument.Type, DefaultValue: argument.DefaultValue})
	}
	return canonicalizer{r.Schema, keep}.object(fields, r.Field.ArgumentMap(r.Variables))
}

func (c canonicalizer) object(fields ast.FieldList, given map[string]any) (map[string]any, error) {
	object := map[string]any{}
	for _, field := range fields {
		usual, err := c.defaultOf(field)
		if err != nil {
			return nil, fmt.Errorf("the default of %s: %w", field.Name, err)
		}
		value := usual
		if raw, isGiven := given[field.Name]; isGiven {
			value, err = c.value(field.Type, raw)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", field.Name, err)
		}
		if c.defaults == withDefaults || !reflect.DeepEqual(value, usual) {
			object[field.Name] = value
		}
	}
	return object, nil
}

// defaultOf returns nil for a field that has no default.
func (c canonicalizer) defaultOf(field *ast.FieldDefinition) (any, error) {
	raw, err := field.DefaultValue.Value(nil)
	if err != nil {
		return nil, err
	}
	return c.value(field.Type, raw)
}

func (c canonicalizer) value(of *ast.Type, raw any) (any, error) {
	if raw == nil {
		return nil, nil //nolint:nilnil // Null is a value.
	}
	if of.Elem != nil {
		return c.list(of.Elem, graphql.CoerceList(raw))
	}
	if object, ok := raw.(map[string]any); ok {
		return c.object(c.schema.Types[of.NamedType].Fields, object)
	}
	return leaf(of.NamedType, raw)
}

func (c canonicalizer) list(of *ast.Type, items []any) ([]any, error) {
	list := make([]any, len(items))
	for i, item := range items {
		value, err := c.value(of, item)
		if err != nil {
			return nil, err
		}
		list[i] = value
	}
	return list, nil
}

// leaf returns a scalar or an enum's value.
func leaf(typeName string, raw any) (any, error) {
	switch typeName {
	case "ID":
		return scalar.UnmarshalID(raw)
	case "Int", "Int64":
		return graphql.UnmarshalInt64(raw)
	case "Float":
		return scalar.UnmarshalFloat(raw)
	case "Time":
		return scalar.UnmarshalTime(raw)
	case "Decimal":
		number, err := scalar.UnmarshalDecimal(raw)
		return number.String(), err
	case "Upload":
		return fileHash(raw)
	}
	return raw, nil
}

// fileHash returns the SHA-256 of an upload, and leaves the file where its reader had it.
func fileHash(raw any) (string, error) {
	upload, err := graphql.UnmarshalUpload(raw)
	if err != nil {
		return "", err
	}
	position, err := upload.File.Seek(0, io.SeekCurrent)
	if err != nil {
		return "", err
	}
	if _, err := upload.File.Seek(0, io.SeekStart); err != nil {
		return "", err
	}
	sum := sha256.New()
	if _, err := io.Copy(sum, upload.File); err != nil {
		return "", err
	}
	_, err = upload.File.Seek(position, io.SeekStart)
	return hex.EncodeToString(sum.Sum(nil)), err
}
