package catalog

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
	"go.yaml.in/yaml/v3"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/scalar"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/validate"
)

const (
	mostBytes = 1 << 20
	// An alias is read each time that it is used, so the file's size alone does not bound the work.
	mostValues = 200_000
)

// Examples has the price lists that ship with the program.
//
//go:embed examples/*.yaml
var Examples embed.FS

// Read reads YAML or JSON, and reports every misspelt name and malformed value with its line.
func Read(file io.Reader) (*PriceList, error) {
	raw, err := io.ReadAll(io.LimitReader(file, mostBytes+1))
	if err != nil {
		return nil, err
	}
	if len(raw) > mostBytes {
		return nil, fault.OverLimit("priceListBytes", mostBytes, "PRICE_LIST_TOO_LARGE", "a price list may have at most 1 MiB")
	}
	text, err := sheets.Text(raw)
	if err != nil {
		return nil, fault.Invalid("file", "PRICE_LIST_NOT_TEXT", "must be YAML or JSON text")
	}
	var root, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
		return nil, fault.Invalid("file", "FILE_EMPTY", "is empty")
	} else if err != nil {
		return nil, fault.Invalid("file", "PRICE_LIST_SYNTAX", "is not YAML or JSON: {problem}", strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].ShortTag() != "!!null") {
		return nil, fault.Invalid("file", "PRICE_LIST_SEVERAL_DOCUMENTS", "must be one YAML document, and has more after it")
	}
	r, list := &reader{left: mostValues}, &PriceList{}
	if r.read("", root.Content[0], reflect.ValueOf(list).Elem()); r.left < 0 {
		return nil, fault.OverLimit("priceListValues", mostValues, "PRICE_LIST_TOO_MANY_VALUES", "a price list may have {maximum} values, with its aliases written out", mostValues)
	}
	return list, r.faults.Err()
}

// reader fills Go values from the text of the nodes, so that no amount goes through a float.
type reader struct {
	faults fault.Fields
	left   int
}

func (r *reader) refuse(path string, node *yaml.Node, cause fault.Cause) {
	r.faults.Add(cmp.Or(strings.TrimPrefix(path, "."), "file"), "AT_LINE", "{cause} (line {line})", cause, node.Line)
}

func (r *reader) read(path string, node *yaml.Node, into reflect.Value) {
	if r.left--; r.left < 0 {
		return
	}
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.ShortTag() == "!!null" {
		return
	}
	if into.Kind() == reflect.Pointer {
		into.Set(reflect.New(into.Type().Elem()))
		into = into.Elem()
	}
	switch isNumber := into.Type() == reflect.TypeFor[decimal.Decimal](); {
	case into.Kind() == reflect.Struct && !isNumber:
		r.readFields(path, node, into)
	case into.Kind() == reflect.Slice:
		r.readList(path, node, into)
	case node.Kind != yaml.ScalarNode:
		r.refuse(path, node, fault.Because("PRICE_LIST_VALUE_EXPECTED", "must be a single value"))
	default:
		if err := setScalar(strings.TrimSpace(node.Value), into); err != nil {
			r.refuse(path, node, fault.Because("PRICE_LIST_VALUE_WRONG", "is {value}, and {problem}", fault.Quoted(node.Value), err.Error()))
		}
	}
}

func (r *reader) readFields(path string, node *yaml.Node, into reflect.Value) {
	if node.Kind != yaml.MappingNode {
		r.refuse(path, node, fault.Because("PRICE_LIST_MAPPING_EXPECTED", "must be names with values"))
		return
	}
	var names []string
	for field := range into.Type().Fields() {
		names = append(names, validate.NameOf(field))
	}
	seen := map[int]bool{}
	for pair := range slices.Chunk(node.Content, 2) {
		name := pair[0].Value
		at := slices.IndexFunc(names, func(known string) bool { return strings.EqualFold(known, strings.ReplaceAll(name, "_", "")) })
		switch r.left--; {
		case r.left < 0:
			return
		case at < 0:
			r.refuse(path, pair[0], fault.Because("PRICE_LIST_NAME_UNKNOWN", "has {name}, which is not {allowed}", fault.Quoted(name), fault.OneOf(names)))
		case seen[at]:
			r.refuse(path+"."+names[at], pair[0], fault.Because("GIVEN_TWICE", "is given twice"))
		default:
			seen[at] = true
			r.read(path+"."+names[at], pair[1], into.Field(at))
		}
	}
}

func (r *reader) readList(path string, node *yaml.Node, into reflect.Value) {
	if node.Kind != yaml.SequenceNode {
		r.refuse(path, node, fault.Because("PRICE_LIST_LIST_EXPECTED", "must be a list"))
		return
	}
	for i, item := range node.Content {
		if r.left < 0 {
			return
		}
		value := reflect.New(into.Type().Elem()).Elem()
		if r.read(fmt.Sprint(path, ".", i), item, value); value.Kind() == reflect.Pointer && value.IsNil() {
			r.refuse(fmt.Sprint(path, ".", i), item, fault.Because("EMPTY", "must not be empty"))
		}
		into.Set(reflect.Append(into, value))
	}
}

// A comma is taken only where it can be nothing but a separator of thousands or lakhs.
var grouped = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d+)?$`)

func setScalar(text string, into reflect.Value) error {
	digits := text
	if grouped.MatchString(text) {
		digits = strings.ReplaceAll(text, ",", "")
	}
	switch into.Kind() {
	case reflect.Struct:
		number, err := scalar.UnmarshalDecimal(digits)
		if into.Set(reflect.ValueOf(number)); err != nil {
			return errors.New("must be a number such as 1234.50")
		}
	case reflect.Int:
		number, err := strconv.ParseInt(digits, 10, 32)
		if into.SetInt(number); err != nil {
			return errors.New("must be a whole number")
		}
	case reflect.Bool:
		yes, known := map[string]bool{"true": true, "yes": true, "false": false, "no": false}[strings.ToLower(text)]
		if into.SetBool(yes); !known {
			return errors.New("must be true or false")
		}
	default:
		if into.Type() != reflect.TypeFor[string]() { // An enum.
			text = strings.ToUpper(text)
		}
		into.SetString(text)
		_, err := scalar.UnmarshalString(text)
		return err
	}
	return nil
}
