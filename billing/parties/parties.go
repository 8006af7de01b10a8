// Package parties says whose a new row of an account is.
package parties

import (
	"github.com/teleops/teleops/ent"
)

// Of gives a new row its account, that account's parties, and its currency if the row has one.
func Of[B interface{ Mutation() M }, M ent.Mutation](account *ent.BillingAccount, create B) B {
	for column, value := range map[string]*string{
		"account_id": &account.ID, "seller_id": &account.SellerID, "payer_id": account.PayerID, "customer_id": account.CustomerID, "currency": &account.Currency,
	} {
		if value != nil {
			_ = create.Mutation().SetField(column, *value) // It fails only for a column that the entity lacks.
		}
	}
	return create
}
