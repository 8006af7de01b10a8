schema: ../graph/schema.graphql
operations: [operations/*.graphql]
generated: operations.generated.go
package: client
# Nil is sent as null, which the server takes as left out. With omitempty, an empty `idIn` would match every row.
optional: pointer
bindings:
  Cursor: { type: string }
  Date: { type: cloud.google.com/go/civil.Date }
  Decimal: { type: github.com/shopspring/decimal.Decimal }
  Int64: { type: int64 }
  Time: { type: time.Time }
  Money: { type: github.com/teleops/teleops/client.Money, expect_exact_fields: "{ amount currency }" }
  MoneyInput: { type: github.com/teleops/teleops/client.Money }
  PageInfo: { type: github.com/teleops/teleops/client.PageInfo, expect_exact_fields: "{ hasNextPage endCursor }" }
