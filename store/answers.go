package store

import (
	"context"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/system"
)

// keptAnswer is the first answer to a request with an idempotency key.
type keptAnswer struct {
	Answer json.RawMessage `json:"answer"`
	// Exact has, by their paths, what the JSON loses and a caller can see: a decimal's trailing
	// zeros, and text that a row keeps out of its JSON, such as the token of an invoice's link.
	// It is nil in an answer that the first release kept.
	Exact map[string]*string `json:"exact"`
}

// row is any entity.
type row interface {
	NodeID() string
	Attach(*ent.Client)
}

func packAnswer(answer any) ([]byte, error) {
	body, err := json.Marshal(answer)
	if err != nil {
		return nil, err
	}
	kept := keptAnswer{Answer: body, Exact: map[string]*string{}}
	walk(reflect.ValueOf(answer), "", false, func(part any, path string, hidden bool) {
		if number, ok := part.(*decimal.Decimal); ok {
			kept.Exact[path] = new(number.StringFixed(max(-number.Exponent(), 0)))
		}
		if text, ok := part.(**string); ok && hidden {
			kept.Exact[path] = *text
		}
	})
	return json.Marshal(kept)
}

func (db *DB) openAnswer(key *ent.IdempotencyKey) (keptAnswer, error) {
	if len(key.SealedAnswer) == 0 {
		return keptAnswer{Answer: key.Answer}, nil
	}
	var kept keptAnswer
	packed, err := db.answerKeys.Open(key.SealedAnswer, key.ID)
	if err != nil {
		return kept, err
	}
	err = json.Unmarshal(packed, &kept)
	return kept, err
}

func (db *DB) unpackAnswer(ctx context.Context, kept keptAnswer, answer any) error {
	if err := json.Unmarshal(kept.Answer, answer); err != nil {
		return err
	}
	var rows []row
	walk(reflect.ValueOf(answer), "", false, func(part any, _ string, _ bool) {
		if r, ok := part.(row); ok {
			r.Attach(db.Client)
			rows = append(rows, r)
		}
	})
	if err := db.loadHiddenColumns(ctx, rows); err != nil {
		return err
	}
	walk(reflect.ValueOf(answer), "", false, func(part any, path string, _ bool) {
		exact, isKept := kept.Exact[path]
		if number, ok := part.(*decimal.Decimal); ok && exact != nil {
			*number = decimal.RequireFromString(*exact)
		}
		if text, ok := part.(**string); ok && isKept {
			*text = exact
		}
	})
	return nil
}

// loadHiddenColumns gives rows the present values of the columns that their JSON leaves out.
// A sealed column is not kept with the answer, where rotating the keys would miss it.
func (db *DB) loadHiddenColumns(ctx context.Context, rows []row) error {
	for _, r := range rows {
		kept := reflect.ValueOf(r).Elem()
		hidden := hiddenFields(kept.Type())
		if len(hidden) == 0 {
			continue
		}
		found, err := db.Noders(system.Context(ctx), []string{r.NodeID()})
		if err != nil {
			return err
		}
		if found[0] == nil {
			continue // It has been deleted since.
		}
		for _, i := range hidden {
			kept.Field(i).Set(reflect.ValueOf(found[0]).Elem().Field(i))
		}
	}
	return nil
}

func hiddenFields(of reflect.Type) (indexes []int) {
	for i := range of.NumField() {
		if field := of.Field(i); field.IsExported() && field.Tag.Get("json") == "-" {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// walk calls visit with a pointer to each part of a value, and says whether JSON leaves that part out.
// It passes over a row's edges, which are loaded afresh.
func walk(value reflect.Value, path string, hidden bool, visit func(part any, path string, hidden bool)) {
	if value.CanAddr() {
		visit(value.Addr().Interface(), path, hidden)
	}
	switch value.Kind() {
	case reflect.Pointer:
		if !value.IsNil() {
			walk(value.Elem(), path, hidden, visit)
		}
	case reflect.Slice:
		if value.Type().Elem().Kind() == reflect.Uint8 {
			return
		}
		for i := range value.Len() {
			walk(value.Index(i), path+"."+strconv.Itoa(i), hidden, visit)
		}
	case reflect.Struct:
		for i := range value.NumField() {
			field := value.Type().Field(i)
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if !field.IsExported() || name == "edges" {
				continue
			}
			isHidden := name == "-"
			if isHidden || name == "" {
				name = field.Name
			}
			walk(value.Field(i), path+"."+name, isHidden, visit)
		}
	}
}
