package mcp

import (
	"cmp"
	"maps"
	"reflect"
	"strconv"
	"strings"

	"github.com/teleops/teleops/internal/fault"
)

// Pages are smaller than the API's, since every row takes up some of a model's context.
const usualPage, largestPage = 10, 50

// pageFields go in the selection of a connection.
const pageFields = "totalCount pageInfo { hasNextPage endCursor }"

// paging is part of the arguments of each tool that gives a list.
type paging struct {
	Limit pageSize `json:"limit,omitempty" jsonschema:"The most rows to give. 10 by default."`
	After string   `json:"after,omitempty" jsonschema:"The nextCursor of the page before."`
}

func (p paging) size() int { return int(cmp.Or(p.Limit, usualPage)) }

// matching returns the variables for a page of a connection.
func (p paging) matching(conditions object) object {
	return withoutZeros(object{"first": p.size(), "after": p.After, "where": withoutZeros(conditions)})
}

// cut makes a page of a list that the API gives whole.
func (p paging) cut(rows []any) (object, error) {
	start, err := strconv.Atoi(cmp.Or(p.After, "0"))
	if err != nil || start < 0 {
		return nil, fault.Invalid("after", "CURSOR_INVALID", "must be the nextCursor of the page before")
	}
	start = min(start, len(rows))
	end := min(start+p.size(), len(rows))
	page := object{"items": rows[start:end], "totalCount": len(rows)}
	if end < len(rows) {
		page["nextCursor"] = strconv.Itoa(end)
	}
	return page, nil
}

// withoutZeros leaves out what comes from an argument that was not given.
func withoutZeros(fields object) object {
	maps.DeleteFunc(fields, func(_ string, value any) bool { return reflect.ValueOf(value).IsZero() })
	return fields
}

// withID is the condition of an edge filter, or none for no id.
func withID(id string) object {
	if id == "" {
		return nil
	}
	return object{"id": id}
}

// containing is the alternatives of an "or", or none for no text. A place is a field, after any edge filter and a dot.
func containing(text shortText, places ...string) (alternatives []object) {
	sought := strings.TrimSpace(string(text))
	if sought == "" {
		return nil
	}
	for _, place := range places {
		condition := object{place + "Contains": sought}
		if edge, field, ok := strings.Cut(place, "."); ok {
			condition = object{edge: object{field + "Contains": sought}}
		}
		alternatives = append(alternatives, condition)
	}
	return alternatives
}
