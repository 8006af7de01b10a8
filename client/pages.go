package client

import (
	"context"
	"iter"

	"github.com/Khan/genqlient/graphql"
)

// pageSize is the most that the server gives.
const pageSize = 200

// PageInfo says whether a list goes on, and from where.
type PageInfo struct {
	HasNextPage bool    `json:"hasNextPage"`
	EndCursor   *string `json:"endCursor"`
}

// Pages goes through every row of a list, and fetches a page only when the loop comes to it. An error is the last thing that it yields.
func Pages[Row any](fetch func(after *string) ([]Row, PageInfo, error)) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for page := (PageInfo{HasNextPage: true}); page.HasNextPage; {
			rows, next, err := fetch(page.EndCursor)
			if err != nil {
				yield(*new(Row), err)
				return
			}
			for _, row := range rows {
				if !yield(row, nil) {
					return
				}
			}
			page = next
		}
	}
}

// list is Pages for a generated function.
func list[Row, Where, Response any](ctx context.Context, c *Client, where *Where,
	query func(context.Context, graphql.Client, *Where, int, *string) (Response, error), page func(Response) ([]Row, PageInfo),
) iter.Seq2[Row, error] {
	return Pages(func(after *string) ([]Row, PageInfo, error) {
		response, err := query(ctx, c, where, pageSize, after)
		rows, info := page(response)
		return rows, info, err
	})
}
