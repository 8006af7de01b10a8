package apptest

import (
	"fmt"
	"strings"
)

// Oversized is a request past one limit.
type Oversized struct {
	Name, Limit, Query string
	Variables          V
}

func numbered(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func nested(levels int, open, inner, closing string) string {
	return strings.Repeat(open, levels) + inner + strings.Repeat(closing, levels)
}

// OversizedRequests has at least one request for each limit that needs no database to refuse.
func OversizedRequests() []Oversized {
	deep := any(V{})
	for range 5000 {
		deep = V{"not": deep}
	}
	const filtered = `query($where: SiteWhereInput) { sites(where: $where) { totalCount } }`
	return []Oversized{
		{"body", "bodyBytes", filtered, V{"where": V{"name": strings.Repeat("x", 1<<20)}}},
		{"query text", "queryBytes", "{ __typename } #" + strings.Repeat("x", 100<<10), nil},
		{"tokens", "tokens", "{ __typename" + strings.Repeat("@a", 8000) + "}", nil},
		{"long name", "nameLength", "{" + strings.Repeat("n", 201) + "}", nil},
		{"nested lists", "nesting", "{ nodes(ids: " + nested(5000, "[", "", "]") + ") { id } }", nil},
		{"nested variables", "nesting", filtered, V{"where": deep}},
		{"depth", "depth", "{ viewer { tenant " + nested(18, "{ corporate ", "{ id }", "}") + "} }", nil},
		{"aliases", "aliases", "{" + numbered(101, "a%[1]d: __typename ") + "}", nil},
		{"one field repeated", "repeats", "{" + strings.Repeat("__typename ", 9000) + "}", nil},
		{"fragments", "fragments", "{ __typename }" + numbered(201, "fragment F%[1]d on Query { __typename }"), nil},
		{
			"40 doubling fragments", "repeats",
			"{ ...F0 }" + numbered(40, "fragment F%[1]d on Query { ...F%[2]d ...F%[2]d }") + "fragment F40 on Query { __typename }", nil,
		},
		{
			"40 doubling fragments that end in nothing", "selections",
			"{ ...F0 }" + numbered(40, "fragment F%[1]d on Query { ...F%[2]d ...F%[2]d }"), nil,
		},
		{
			"40 doubling fragments that nothing uses", "repeats",
			"{ __typename }" + numbered(40, "fragment F%[1]d on Query { ...F%[2]d ...F%[2]d }") + "fragment F40 on Query { __typename }", nil,
		},
		{"page", "pageSize", "{ sites(first: 201) { totalCount } }", nil},
		{"nested page by variable", "pageSize", "query($n: Int) { tasks { nodes { sites(last: $n) { totalCount } } } }", V{"n": 201}},
		{"pages within pages", "cost", "{ tasks(first: 200) { nodes { sites(first: 200) { nodes { tasks(first: 200) { nodes { id } } } } } } }", nil},
		{"mutations", "cost", "mutation {" + numbered(52, `m%[1]d: createTeam(input: {name: "%[1]d"}) { id } `) + "}", nil},
		{"password guesses", "cost", "mutation {" + numbered(2, `m%[1]d: login(input: {email: "a", password: "%[1]d"}) { accessToken } `) + "}", nil},
	}
}
