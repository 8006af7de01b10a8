package app_test

import (
	"maps"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/schema/permission"
)

func init() {
	maps.Copy(billingOperations, map[string]arrangement{
		"invoicesWithoutSellerDetails": fixed(call{by: "vendor", needs: readBills}),
		"reissueInvoice":               bySeller(func(s *Server) V { return because(invoiceThatIs(s, "ISSUED")) }, permission.BillingManage),
		"reissueInvoices": bySeller(func(s *Server) V {
			return because(V{"invoiceIDs": []any{invoiceThatIs(s, "ISSUED")["invoiceID"]}})
		}, permission.BillingManage),
	})
}
